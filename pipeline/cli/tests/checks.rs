//! `check`, `diff` and `verify`.

use crate::support::{Folder, STUDY, assert_says};

#[test]
fn an_untouched_project_passes_and_nothing_is_written() {
    let folder = Folder::after_run(STUDY);
    std::fs::remove_dir_all(folder.path(".effcap")).unwrap();
    let before = folder.files();
    assert_says(
        &folder.ok("check"),
        &["study/theory: identical\n", "study/mean: identical\n", "1 claim as expected"],
    );
    assert_says(&folder.ok("verify"), &["verified 4 datasets"]);
    assert!(folder.files() == before);
}

#[test]
fn a_change_of_a_thousandth_fails_although_the_cache_is_warm() {
    let folder = Folder::after_run(STUDY);
    folder.perturb("theory", 2, "throughput", 1.001);
    folder.ok("verify");
    assert_says(
        &folder.exits(1, "check"),
        &[
            "study/theory: drifted in 1 row",
            "backoff=vcw theta=1e-6: throughput was",
            "9.99e-4",
            "1 problem",
        ],
    );
}

#[test]
fn a_change_within_tolerance_passes_and_the_manifest_sets_the_tolerance() {
    let folder = Folder::after_run(STUDY);
    folder.perturb("theory", 0, "throughput", 1.0 + 5e-10);
    assert_says(&folder.ok("check"), &["study/theory: within tolerance"]);
    folder.perturb("theory", 0, "throughput", 1.0 + 1e-9);
    folder.exits(1, "check");
    for (tolerance, code) in [
        ("laa_share = 1e-6", 1),
        ("throughput = 1e-6", 0),
        ("default = 1e-6", 0),
        ("throughput = { absolute = \"1 bit/s\" }", 0),
    ] {
        folder.write("experiments/study.toml", format!("{STUDY}[tolerances]\n{tolerance}\n"));
        folder.exits(code, "check");
    }
}

#[test]
fn added_and_missing_rows_columns_and_stages_are_noticed() {
    let folder = Folder::after_run(STUDY);
    folder.edit("[1e-6, 1e-5]", "[1e-6, 1e-4]");
    folder.edit("[\"effective_capacity\"]", "[\"jain_index\"]");
    folder.edit("[stages.measured]", "[stages.other]");
    let phrases = [
        "added 2 rows: backoff=fcw theta=0.0001",
        "missing 2 rows: backoff=fcw theta=1e-5",
        "added 9 columns: jain_index_count",
        "missing 9 columns",
    ];
    let said = folder.exits(1, "check");
    assert_says(&said, &phrases);
    assert_says(&said, &["study/other: missing", "study/measured: stale"]);
}

#[test]
fn stale_missing_and_leftover_pages_are_noticed_and_a_run_mends_them() {
    let folder = Folder::after_run(STUDY);
    let before = folder.results();
    folder.replace("reports/study.md", "The best", "The worst");
    folder
        .write("reports/figures/study.old.svg", folder.read("reports/figures/study.capacity.svg"));
    std::fs::remove_file(folder.path("reports/README.md")).unwrap();
    let phrases = ["study.md is stale", "README.md is missing", "study.old.svg is stale"];
    assert_says(&folder.exits(1, "check"), &phrases);
    assert_says(&folder.ok("status"), &phrases);
    assert_says(&folder.ok("run"), &["updated 3 files"]);
    assert_eq!(folder.results(), before);
}

#[test]
fn a_claim_that_turns_fails_the_check_unless_it_is_a_recorded_finding() {
    let folder = Folder::with(&STUDY.replace("falls_with", "rises_with"));
    assert_says(&folder.ok("run"), &["warning: study: the claim `falls` fails"]);
    assert_says(&folder.exits(1, "check"), &["the claim `falls` fails", "0 of 2 curves"]);
    folder.edit("rises_with", "expect = \"fails\"\nrises_with");
    folder.ok("check");
    folder.edit("rises_with", "falls_with");
    folder.ok("run");
    assert_says(&folder.exits(1, "check"), &["holds, but is expected to fail"]);
}

#[test]
fn diff_matches_rows_by_their_parameters_in_any_order() {
    let folder = Folder::after_run(STUDY);
    folder.ok("analyze theta=1e-5,1e-6 backoff=vcw,fcw --output turned.parquet");
    assert_says(&folder.ok("diff study/theory turned.parquet"), &["identical values"]);
    folder.ok("analyze theta=1e-6,1e-5 backoff=fcw,vcw snr=30.0001dB --output near.parquet");
    assert_says(&folder.exits(1, "diff study/theory near.parquet"), &["drifted in 4 rows"]);
    assert_says(
        &folder.ok("diff study/theory near.parquet --tolerance 1e-5"),
        &["within tolerance"],
    );
    folder.exits(1, "diff study/theory near.parquet --tolerance 1e-5 --tolerance throughput=1e-7");
    folder.exits(2, "diff study/theory near.parquet --tolerance throughpt=1e-7");
}

#[test]
fn verify_and_check_notice_damaged_and_missing_files() {
    let folder = Folder::after_run(STUDY);
    folder.write(&folder.dataset("theory"), "PAR1");
    std::fs::remove_file(folder.path(&folder.dataset("mean"))).unwrap();
    for command in ["verify", "check"] {
        assert_says(
            &folder.exits(1, command),
            &["does not have the hash in its lock", "is missing"],
        );
    }
    folder.write("data/study/lock.toml", "<<<<<<<");
    assert_says(&folder.exits(1, "verify"), &["lock.toml is damaged"]);
}

#[test]
fn a_clone_with_windows_line_ends_passes() {
    let folder = Folder::after_run(STUDY);
    for (path, bytes) in folder.files() {
        if !path.ends_with(".parquet") && !path.starts_with(".effcap") {
            folder.write(&path, String::from_utf8(bytes).unwrap().replace('\n', "\r\n"));
        }
    }
    assert_says(&folder.ok("check"), &["check passed"]);
}

#[test]
fn a_run_from_inside_the_experiments_folder_uses_the_enclosing_project() {
    let folder = Folder::with(STUDY);
    let mut run = std::process::Command::new(crate::support::EFFCAP);
    run.current_dir(folder.path("experiments")).args(["run", "study.toml"]);
    assert!(run.output().unwrap().status.success());
    assert!(folder.path("data/study").is_dir() && !folder.path("experiments/data").exists());
}
