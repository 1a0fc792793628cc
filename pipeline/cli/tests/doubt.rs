//! Doubt follows a value everywhere, and nothing is lost between stages.

use crate::support::{Folder, assert_close, assert_says};

#[test]
fn a_claim_that_rests_on_unreliable_values_is_undecided_and_fails_the_check() {
    let manifest = r#"format = 2
        claims.on_time = { statement = "Few are late.", stage = "queue", column = "late_share", at_most = "0.001%" }
        [stages.queue]
        kind = "simulation"
        arrival_rate = "3 Mbit/s"
        delay_bound = "600 ms"
        duration = "2 s"
        estimator = "direct""#;
    let folder = Folder::after_run(manifest);
    assert_says(&folder.read("reports/study.md"), &["undecided"]);
    assert_says(&folder.exits(1, "check"), &["`on_time`", "undecided"]);

    // Splitting finds the 0.036% that these short runs miss.
    folder.edit("estimator = \"direct\"", "");
    folder.ok("run");
    assert_says(&folder.read("reports/study.md"), &["**fails**"]);
    let share = folder.rows("export study/queue")[0]["late_share"].as_f64().unwrap();
    assert!((2.7e-4..4.8e-4).contains(&share), "{share}");
}

#[test]
fn every_estimate_of_an_unreliable_row_is_marked() {
    let said = Folder::empty().ok("simulate replications=1 duration=10ms");
    for column in ["effective_capacity", "throughput", "laa_share", "wifi_collision_probability"] {
        let line = said.lines().find(|line| line.starts_with(column)).unwrap();
        assert_says(line, &["not reliable"]);
    }
}

#[test]
fn a_percentile_of_a_few_packets_is_withheld() {
    let few = "simulate arrival_rate=10kbps traffic=poisson duration=5s replications=2 laa_nodes=1";
    let folder = Folder::empty();
    assert!(folder.rows(few)[0]["delay_p999"].is_null());
    assert_says(&folder.ok(few), &["too few long delays", "even when their queues are empty"]);
}

#[test]
fn a_statistic_says_what_it_leaves_out() {
    let folder = Folder::after_run(
        r#"format = 2
        summary = "The largest gain is {{largest}}."
        stages.loads = { kind = "analysis", delay_bound = ["250 ms", "800 ms"], violation = "1%", backoff = ["fcw", "vcw"] }
        stages.gain = { kind = "gain", from = "loads", baseline = { backoff = "vcw" } }
        values.largest = { stage = "gain", column = "effective_capacity_gain", statistic = "max" }"#,
    );
    assert_says(&folder.read("reports/study.md"), &["30.3% (leaving out 1 of 2 rows"]);
}

#[test]
fn a_given_parameter_never_falls_back_to_its_default() {
    let folder = Folder::with(
        r#"format = 2
        stages.grid = { kind = "analysis", backoff = "fcw", wifi_nodes = [1, 10], laa_window = "20..80" }
        stages.best = { kind = "best", from = "grid", by = "wifi_nodes", maximize = "throughput", subject_to = { wifi_fairness = ">= 1" } }
        stages.pooled = { kind = "summary", from = "best", by = [] }
        stages.next = { kind = "analysis", from = "pooled", wifi_nodes = 5 }"#,
    );
    assert_says(&folder.exits(2, "run"), &["no value for `laa_window`"]);
}

#[test]
fn each_row_meets_each_baseline_and_an_empty_stage_is_noted() {
    let folder = Folder::with(
        r#"format = 2
        stages.cell = { kind = "allocation", users = 3, bandwidth_split = ["subchannels", "equal"], subchannels = [6, 9] }
        stages.gain = { kind = "gain", from = "cell", baseline = { bandwidth_split = "subchannels" } }
        stages.none = { kind = "summary", from = "cell", where = { users = 4 } }"#,
    );
    assert_says(&folder.ok("run"), &["stage none: it is empty"]);
    let rows = folder.rows("export study/gain");
    assert_eq!([&rows[0]["subchannels"], &rows[1]["subchannels"]], [6, 9]);
}

#[test]
fn a_grid_leaves_out_its_empty_network_and_says_so() {
    let (folder, grid) = (Folder::empty(), "analyze laa_nodes=0..2 wifi_nodes=0..2");
    assert_eq!(folder.rows(grid).len(), 8);
    assert_says(&folder.ok(grid), &["both 0"]);
}

#[test]
fn a_shared_parameter_keeps_its_old_reach_under_format_1() {
    let manifest = r#"format = 1
        parameters = { protocol = "standard", laa_class = 4, wifi_access = "dcf", wifi_nodes = 2 }
        stages.theory = { kind = "analysis" }
        stages.measured = { kind = "simulation", duration = "5 s" }
        stages.error = { kind = "compare", from = "theory", reference = "measured" }"#;
    let folder = Folder::with(manifest);
    assert_says(&folder.ok("run"), &["`protocol`", "set `format = 2`"]);
    let error = |folder: &Folder| folder.rows("export study/error")[0]["throughput_error"].as_f64();
    assert!(error(&folder).unwrap() > 1.0);
    folder.edit("format = 1", "format = 2");
    folder.ok("run");
    assert!(error(&folder).unwrap().abs() < 0.1);
}

#[test]
fn doubt_follows_a_taken_value_through_every_later_stage() {
    let folder = Folder::after_run(
        r#"format = 2
        stages.rough = { kind = "analysis", protocol = "standard", laa_class = 4, wifi_access = "video" }
        stages.one = { kind = "analysis", from = "rough", laa_class = 2, take = { rate = "throughput" } }
        stages.two = { kind = "analysis", from = "one", rate = "1 kbit/s" }
        stages.twice = { kind = "compute", from = "one", define = { twice = "2 * rate" } }
        claims.taken = { statement = "Low.", stage = "one", column = "rate", at_most = "1 Mbit/s" }
        claims.later = { statement = "Low.", stage = "two", column = "throughput", at_most = "1 Mbit/s" }
        claims.computed = { statement = "Low.", stage = "twice", column = "twice", at_most = "1 Mbit/s" }"#,
    );
    assert_eq!(folder.read("reports/study.md").matches("**undecided**").count(), 3);
}

#[test]
fn a_site_is_never_replaced_by_the_default_network() {
    let folder = Folder::with(
        r#"format = 2
        stages.site = { kind = "simulation", layout = "3gpp-indoor", duration = "0.1 s", replications = 1 }
        stages.theory = { kind = "analysis", from = "site" }"#,
    );
    assert_says(&folder.exits(2, "run"), &["`stages.theory.from`", "is a site"]);
    folder.edit(
        "from = \"site\"",
        "from = \"site\", laa_nodes = 4, wifi_nodes = 4, protocol = \"standard\"",
    );
    folder.ok("run");
}

#[test]
fn a_users_own_value_that_stays_behind_is_noted() {
    let folder = Folder::with(
        r#"format = 2
        stages.cell = { kind = "allocation", users_file = "users.csv", rows = "users" }
        stages.alone = { kind = "analysis", from = "cell", take = { rate = "user_rate" } }"#,
    );
    assert_says(&folder.ok("run"), &["`take = { theta = \"user_theta\" }`"]);
    folder.edit("rate = ", "theta = \"user_theta\", rate = ");
    assert!(!folder.ok("run").contains("note"));
    let [cell, alone] = ["cell", "alone"].map(|it| folder.rows(&format!("export study/{it}")));
    let expected = cell[1]["effective_capacity"].as_f64().unwrap();
    assert_close(&alone[1]["effective_capacity"], expected, 1e-12);
}

#[test]
fn a_delay_target_that_format_1_withholds_from_a_simulation_is_noted() {
    let folder = Folder::with(
        r#"format = 1
        parameters = { delay_bound = "1 s", violation = "1%" }
        stages.theory = { kind = "analysis" }
        stages.measured = { kind = "simulation", duration = "5 s" }"#,
    );
    assert_says(&folder.ok("run"), &["stage measured: `violation`", "set `format = 2`"]);
}
