//! What is recomputed after a change, and what `status` says about it.

use crate::support::{Folder, STUDY, assert_says};

/// The stages that a run computes.
fn computed(folder: &Folder) -> Vec<String> {
    let said = folder.ok("run");
    said.lines()
        .filter_map(|line| {
            Some(line.strip_prefix("computed study/")?.split_once(':')?.0.to_owned())
        })
        .collect()
}

#[test]
fn a_second_run_does_nothing() {
    let folder = Folder::with(STUDY);
    assert_says(&folder.ok("status"), &["study/theory would be computed: it has no dataset yet"]);
    assert_eq!(folder.files().len(), 2);
    assert_eq!(computed(&folder), ["theory", "measured", "cell", "mean"]);
    let before = folder.files();
    assert_eq!(folder.ok("run"), "nothing to do: data/ and reports/ are up to date\n");
    assert_eq!(folder.ok("status"), "study is up to date\n");
    assert!(folder.files() == before);
}

#[test]
fn what_changes_no_value_computes_nothing() {
    let folder = Folder::after_run(STUDY);
    let edits = [
        ("[parameters]", "# A comment.\n[parameters]"),
        ("\"1 ms\"", "\"1000 us\"\nlaa_nodes = 5"),
        ("[1e-6, 1e-5]", "{ from = 1e-6, to = 1e-5, points = 2, scale = \"log\" }"),
        ("fading = \"rayleigh\"\ndrops = 10", "drops = 10\nfading = \"Rayleigh\""),
        ("[stages.measured]", "[stages.renamed]"),
        ("x_scale = \"log\"", "title = \"New\""),
    ];
    for (old, new) in edits {
        folder.edit(old, new);
        assert_eq!(computed(&folder), [""; 0], "{new}");
    }
    folder.write(
        "experiments/users.csv",
        "Theta;Name;Path loss (dB)\r\n0,00001;near;95,5\r\n1E-4;far;121,25\r\n",
    );
    assert_eq!(computed(&folder), [""; 0]);
    assert_says(&folder.read("reports/figures/study.capacity.svg"), &["New"]);
    assert_eq!(
        folder.results(),
        Folder::after_run(&folder.read("experiments/study.toml")).results()
    );
}

#[test]
fn a_changed_value_or_file_recomputes_just_what_depends_on_it() {
    let folder = Folder::after_run(STUDY);
    folder.edit("[1e-6, 1e-5]", "[1e-6, 2e-5]");
    assert_eq!(folder.ok("status"), "study/theory would be computed: `theta` changed\n");
    assert_eq!(computed(&folder), ["theory"]);
    folder.replace("experiments/users.csv", "95.5", "95.6");
    assert_says(
        &folder.ok("status"),
        &[
            "cell would be computed: `users_file` changed",
            "mean would be computed: a stage that it reads",
        ],
    );
    assert_eq!(computed(&folder), ["cell", "mean"]);
    folder.edit("2e-5", "1e-5");
    assert_says(&folder.ok("status"), &["theory would be restored from the cache"]);
    assert_eq!(computed(&folder), [""; 0]);
}

#[test]
fn a_default_that_overrides_a_preset_is_not_taken_for_absent() {
    let folder = Folder::after_run("format = 1\n[stages.it]\nkind = \"analysis\"\nlaa_class = 3\n");
    folder.edit("laa_class = 3", "laa_class = 3\nslot = \"10 us\"");
    assert_eq!(computed(&folder), ["it"]);
    assert_says(&folder.ok("reproduce study/it"), &["identical"]);
}

#[test]
fn other_code_is_never_trusted_and_its_fingerprint_is_never_committed() {
    let folder = Folder::after_run(STUDY);
    let (ours, other) = (effcap_engine::base::FINGERPRINT, "0".repeat(32));
    for (path, bytes) in folder.files() {
        let text = String::from_utf8_lossy(&bytes);
        assert_eq!(text.contains(ours), path.starts_with(".effcap/stages/"), "{path}");
        if text.contains(ours) {
            folder.replace(&path, ours, &other);
        }
        std::fs::rename(folder.path(&path), folder.path(&path.replace(ours, &other))).unwrap();
    }
    assert_says(
        &folder.ok("status"),
        &["study/mean would be computed: the code that computes has changed"],
    );
    assert_says(
        &folder.ok("run"),
        &["theory", "16 computed, 0 reused", "10 computed, 0 reused", "had these results already"],
    );
}

#[test]
fn more_replications_drops_and_points_compute_only_the_new_ones() {
    let folder = Folder::after_run(STUDY);
    folder.edit("replications = 16", "replications = 21");
    folder.edit("drops = 10", "drops = 13");
    assert_says(
        &folder.ok("run"),
        &[
            "measured: 1 row (pieces of work: 5 computed, 16 reused)",
            "cell: 13 rows (pieces of work: 3 computed, 10 reused)",
        ],
    );
    folder.edit("theta = [1e-7]", "theta = [1e-7]\nwifi_nodes = [4, 5]");
    assert_says(&folder.ok("run"), &["measured: 2 rows (pieces of work: 21 computed, 21 reused)"]);
    assert_eq!(
        folder.results(),
        Folder::after_run(&folder.read("experiments/study.toml")).results()
    );
}

#[test]
fn a_grid_of_many_points_takes_few_files() {
    let grids = "format = 1\n[parameters]\ntheta = \"1e-8..1e-2:500:log\"\n[stages.a]\nkind = \"analysis\"\n[stages.b]\nkind = \"allocation\"\n";
    assert!(Folder::after_run(grids).files().len() < 20);
}

#[test]
fn an_extended_experiment_runs_only_by_name_and_leaves_the_others_alone() {
    let folder = Folder::with(STUDY);
    folder
        .write("experiments/extended/long.toml", "format = 1\n[stages.it]\nkind = \"analysis\"\n");
    folder.ok("run");
    let mut before = folder.results();
    assert!(!before.contains_key("reports/long.md"));
    assert_says(&folder.ok("run long"), &["computed long/it"]);
    folder.ok("check extended/long experiments/study.toml");
    before.retain(|path, hash| folder.results()[path] != *hash);
    assert_eq!(before.len(), 0);
}
