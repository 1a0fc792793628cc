//! A dataset that is sent alone, and files of every format.

use crate::support::{Folder, STUDY, assert_close, assert_says, files_below, fixture};

/// An empty folder with one dataset of a project in it.
fn alone(project: &Folder, stage: &str) -> Folder {
    let folder = Folder::empty();
    folder.write("sent.parquet", &project.files()[&project.dataset(stage)]);
    folder
}

#[test]
fn a_dataset_explains_itself() {
    let project = Folder::after_run(STUDY);
    let words = |stage| {
        alone(&project, stage)
            .ok("show sent.parquet")
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
    };
    let version = format!("version effcap {}", effcap_engine::base::VERSION);
    assert_says(
        &words("measured"),
        &["format 1", &version, "seed 1", "slot 10 µs", "duration 20 s", "throughput result bit/s"],
    );
    assert_says(
        &words("mean"),
        &[
            &format!("from sha256 {}", project.results()[&project.dataset("cell")]),
            "carried in this file",
        ],
    );
}

#[test]
fn every_kind_of_dataset_reproduces_from_itself_and_a_doctored_one_does_not() {
    let project = Folder::after_run(STUDY);
    for stage in ["theory", "measured", "cell", "mean"] {
        let folder = alone(&project, stage);
        let said = folder.ok("reproduce sent.parquet");
        assert_eq!((said.lines().next(), folder.files().len()), (Some("identical"), 1));
    }
    project.perturb("mean", 0, "effective_capacity_mean", 1.001);
    assert_says(
        &alone(&project, "mean").exits(1, "reproduce sent.parquet"),
        &["drifted", "effective_capacity_mean"],
    );
}

#[test]
fn exports_keep_every_digit() {
    let folder = Folder::after_run(STUDY);
    let row = &folder.rows("export study/theory")[0];
    let csv = folder.ok("export study/theory");
    let [names, cells] =
        [0, 1].map(|line| csv.lines().nth(line).unwrap().split(',').collect::<Vec<_>>());
    assert_eq!(csv.lines().count(), 5);
    for (name, cell) in names.iter().zip(cells) {
        assert_eq!(
            (cell.parse::<f64>().ok(), cell.is_empty()),
            (row[name].as_f64(), row[name].is_null()),
            "{name}"
        );
    }
    folder.ok("export study/theory --output it.arrow");
    assert_says(
        &String::from_utf8_lossy(&folder.files()["it.arrow"]),
        &["ARROW1", "effcap.recipe"],
    );
}

#[test]
fn names_that_look_like_formulas_stay_text_in_csv() {
    let folder = Folder::empty();
    folder.write(
        "u.csv",
        "name,path_loss_db\n=1+1,100\n@a,101\n-2,102\n\"+b,\"\"c\"\"\",103\nplain,104\n",
    );
    folder.ok("allocate users_file=u.csv rows=users --output it.parquet");
    assert_says(
        &folder.ok("export it.parquet"),
        &[",'=1+1,", ",'@a,", ",'-2,", ",\"'+b,\"\"c\"\"\",", ",plain,"],
    );
    assert_eq!(folder.rows("export it.parquet")[0]["name"], "=1+1");
    assert_eq!(folder.ok("reproduce it.parquet"), "identical\n");
}

fn stored_project(name: &str) -> Folder {
    let folder = Folder::empty();
    files_below(&fixture(name)).iter().for_each(|(path, bytes)| folder.write(path, bytes));
    folder
}

fn first_format() -> Folder {
    stored_project("format-1")
}

#[test]
fn a_project_of_format_2_opens_whole() {
    let folder = stored_project("format-2");
    assert_says(&folder.ok("verify"), &["verified 8 datasets"]);
    for stage in ["theory", "largest", "late", "cell", "links", "measured", "total", "error"] {
        assert_says(&folder.ok(&format!("show study/{stage}")), &["effcap 0.1.1"]);
        folder.ok(&format!("reproduce study/{stage}"));
    }
    assert!(!folder.ok("run").contains("warning"));
}

#[test]
fn a_project_of_format_1_opens_whole() {
    let folder = first_format();
    assert_says(&folder.ok("verify"), &["verified 8 datasets"]);
    for stage in ["theory", "measured", "error", "cell", "gain", "mean", "best", "tail"] {
        assert_says(&folder.ok(&format!("show study/{stage}")), &["effcap 0.1.0"]);
        folder.ok(&format!("reproduce study/{stage}"));
    }
    assert_close(
        &folder.rows("export study/theory")[0]["effective_capacity"],
        5_893_252.834_506,
        1e-9,
    );
    assert!(!folder.ok("run").contains("warning"));
}

#[test]
fn datasets_of_another_version_agree_within_their_error() {
    let folder = first_format();
    assert_says(&folder.ok("reproduce study/cell"), &["identical", "this version adds"]);
    let said = folder.ok("reproduce study/tail");
    assert_says(&said, &["agrees with effcap 0.1.0", "gives more values of", "delay"]);
    // The fixture has no pages, which is all that the check finds.
    let said = folder.exits(1, "check");
    assert!(!said.contains("drifted") && !said.contains("stale"), "{said}");
}

/// Makes a dataset of this version pass for one of an earlier one.
fn backdate(folder: &Folder) {
    let mut bytes = folder.files()["sent.parquet"].clone();
    let key = bytes.windows(14).position(|window| window == b"effcap.version").unwrap();
    bytes[key + 16..key + 21].copy_from_slice(b"0.0.9");
    folder.write("sent.parquet", bytes);
}

#[test]
fn between_versions_only_estimates_may_differ_and_only_by_their_error() {
    for (stage, column, factor, code) in [
        ("measured", "throughput", 1.004, 0),
        ("measured", "throughput", 1.2, 1),
        ("measured", "attempts", 2.0, 1),
        ("theory", "throughput", 1.000_001, 1),
    ] {
        let project = Folder::after_run(STUDY);
        project.perturb(stage, 0, column, factor);
        let folder = alone(&project, stage);
        folder.exits(1, "reproduce sent.parquet");
        backdate(&folder);
        let said = folder.exits(code, "reproduce sent.parquet");
        assert_says(&said, &[if code == 0 { "within statistical error" } else { column }]);
    }
}

#[test]
fn a_value_that_this_version_withholds_is_named_and_is_no_drift() {
    let project = Folder::after_run(STUDY);
    project.set("measured", 0, "delay_p99", |_| 0.69);
    let folder = alone(&project, "measured");
    backdate(&folder);
    assert_says(&folder.ok("reproduce sent.parquet"), &["withholds values of 1 column: delay_p99"]);
}

#[test]
fn a_newer_format_is_refused_and_left_alone() {
    let folder = first_format();
    let mut bytes = folder.files()[&folder.dataset("theory")].clone();
    // The value follows the key, after its own field header and length.
    let key = bytes.windows(13).position(|window| window == b"effcap.format").unwrap();
    bytes[key + 15] = b'2';
    folder.write("newer.parquet", bytes);
    folder.replace("data/study/lock.toml", "format = 1", "format = 2");
    let before = folder.results();
    for command in [
        "show newer.parquet",
        "export newer.parquet",
        "reproduce newer.parquet",
        "run",
        "check",
        "status",
        "verify",
        "gc",
        "show study/theory",
    ] {
        assert_says(&folder.exits(2, command), &["format 2 is newer", "upgrade effcap"]);
    }
    assert_eq!(folder.results(), before);
}

#[test]
fn a_damaged_dataset_is_an_error_wherever_the_damage_is() {
    let folder = first_format();
    let whole = folder.files()[&folder.dataset("theory")].clone();
    let mut refused = 0;
    for position in (0..whole.len()).step_by(61) {
        let mut bytes = whole.clone();
        bytes[position] ^= 0x55;
        folder.write("it.parquet", bytes);
        let output = folder.command("export it.parquet").output().unwrap();
        assert!(
            matches!(output.status.code(), Some(0 | 2))
                && !String::from_utf8_lossy(&output.stderr).contains("panicked"),
            "{position}: {output:?}"
        );
        refused += u32::from(!output.status.success());
    }
    assert!(refused > 20);
}
