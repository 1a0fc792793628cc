//! Rare delays and the largest load, through the command.

use serde_json::Value;

use crate::support::{Folder, assert_close, assert_says, given, reference_cases};

/// The deepest case of each of the two reference networks.
fn deepest_cases() -> Vec<Value> {
    let cases = reference_cases("delay-tails");
    vec![cases[2].clone(), cases[5].clone()]
}

#[test]
fn a_share_of_one_in_a_billion_meets_the_exact_value() {
    for case in deepest_cases() {
        let arguments = format!("simulate{} arrival_rate={}bit/s", given(&case), case["load"]);
        let row = &Folder::empty().rows(&arguments)[0];
        assert_close(&row["late_share"], case["late_share"].as_f64().unwrap(), 0.25);
        assert!(row["delay_reliable"] == true && row["delay_method"] == "splitting");
    }
}

#[test]
fn the_largest_load_meets_the_exact_one() {
    for case in deepest_cases() {
        let arguments = format!("simulate{} violation={}", given(&case), case["late_share"]);
        let row = &Folder::empty().rows(&arguments)[0];
        assert_close(&row["admissible_rate"], case["load"].as_f64().unwrap(), 0.02);
        assert!(row["admissible_rate_low"].as_f64() < row["admissible_rate_high"].as_f64());
        assert_eq!([&row["feasible"], &row["delay_reliable"]], [true, true]);
    }
}

#[test]
fn an_infeasible_target_gives_the_shortest_delay_that_a_load_can_keep() {
    let (folder, target) = (Folder::empty(), "violation=0.001% precision=0.03 backoff=fcw");
    let refused = &folder.rows(&format!("simulate delay_bound=20ms {target}"))[0];
    assert!(refused["feasible"] == false && refused["admissible_rate"] == 0.0);
    assert!(refused["effective_capacity"].is_null());
    let longer = 1.2 * refused["shortest_delay"].as_f64().unwrap();
    let kept = &folder.rows(&format!("simulate delay_bound={longer}s {target}"))[0];
    assert!(kept["feasible"] == true && kept["admissible_rate_low"].as_f64() > Some(0.0));
}

#[test]
fn an_analysis_that_promises_nothing_does_not_say_that_no_load_can() {
    let said = Folder::empty().ok("analyze delay_bound=20ms violation=0.001%");
    assert_says(&said, &["promises no load", "may well keep the target"]);
}

#[test]
fn a_tail_goes_on_by_splitting_where_plain_runs_end() {
    let tail = "simulate laa_nodes=1 wifi_nodes=1 backoff=fcw arrival_rate=10Mbit/s rows=tail \
        duration=20s precision=0.03";
    let rows = Folder::empty().rows(tail);
    let shares: Vec<f64> = rows.iter().map(|row| row["late_share"].as_f64().unwrap()).collect();
    let last = &rows[rows.len() - 1];
    assert!(shares.is_sorted_by(|a, b| a >= b) && shares[shares.len() - 1] < 1e-9, "{shares:?}");
    assert!(rows[0]["delay_method"] == "direct" && last["delay_method"] == "splitting");
    let plain = Folder::empty().rows(&tail.replace("precision=0.03", "estimator=direct"));
    assert!(plain.len() < rows.len() && plain.iter().all(|row| row["delay_method"] == "direct"));
}

#[test]
fn a_packet_is_as_late_as_its_last_bit() {
    let rows = Folder::empty().rows(
        "simulate laa_nodes=1 wifi_nodes=1 traffic=poisson packet_size=20kB arrival_rate=5Mbit/s \
         duration=10s delay_of=bits,packets",
    );
    assert!(rows[0]["mean_delay_high"].as_f64() < rows[1]["mean_delay_low"].as_f64());
}

#[test]
fn splitting_shards_and_resumes_with_the_same_bytes() {
    let manifest = r#"format = 2
        parameters = { laa_nodes = 1, wifi_nodes = 1, backoff = "fcw", delay_bound = "20 ms", duration = "5 s", precision = 0.05, replications = 32 }
        stages.late = { kind = "simulation", arrival_rate = "10 Mbit/s" }
        stages.largest = { kind = "simulation", violation = 1e-6 }"#;
    let folder = Folder::with(manifest);
    folder.ok("run --shard 2/2");
    folder.ok("run --shard 1/2");
    assert_eq!(folder.ok("run").matches("pieces of work: 0 computed").count(), 2);
    assert_eq!(folder.results(), Folder::after_run(manifest).results());
    assert_eq!(folder.rows("export study/late")[0]["delay_method"], "splitting");
    assert_says(&folder.ok("reproduce study/late"), &["identical\n"]);
}

#[test]
fn a_rare_share_is_shown_without_a_per_cent_sign_and_an_upper_limit_with_its_zero() {
    let said = Folder::empty()
        .ok("simulate laa_nodes=1 wifi_nodes=1 backoff=fcw arrival_rate=10Mbit/s duration=5s \
         precision=0.05 delay_bound=20ms,1s --columns late_share");
    let lines: Vec<&str> = said.lines().map(str::trim).collect();
    assert!(lines[1].contains("e-") && !lines[1].contains("% ±"), "{said}");
    assert!(lines[2].starts_with("0 (0 to "), "{said}");
}
