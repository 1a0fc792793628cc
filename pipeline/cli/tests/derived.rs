//! Stages that read other stages.

use serde_json::{Value, json};

use crate::support::{Folder, assert_close, assert_says};

fn project(stages: &str) -> Folder {
    Folder::after_run(&format!("format = 1\n[stages]\n{stages}"))
}

fn column(rows: &[Value], name: &str) -> Vec<f64> {
    rows.iter().map(|row| row[name].as_f64().unwrap()).collect()
}

#[test]
fn a_summary_has_the_mean_interval_and_quantiles_of_each_group() {
    let folder = project(
        r#"drops = { kind = "allocation", scheme = ["equal", "proposed"], drops = 5 }
        mean = { kind = "summary", from = "drops" }"#,
    );
    let (drops, summary) = (folder.rows("export study/drops"), folder.rows("export study/mean"));
    let mut values = column(&drops[5..], "effective_capacity");
    values.sort_by(f64::total_cmp);
    let mean = values.iter().sum::<f64>() / 5.0;
    let half = 2.776_445_105
        * (values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / 20.0).sqrt();
    let between = |low: f64, high: f64, share: f64| low + share * (high - low);
    let expected = [
        ("mean", mean),
        ("mean_low", mean - half),
        ("mean_high", mean + half),
        ("min", values[0]),
        ("p05", between(values[0], values[1], 0.2)),
        ("median", values[2]),
        ("p95", between(values[3], values[4], 0.8)),
        ("max", values[4]),
    ];
    expected.iter().for_each(|(name, value)| {
        assert_close(&summary[1][format!("effective_capacity_{name}")], *value, 1e-12)
    });
    assert_eq!(
        [&summary[1]["scheme"], &summary[1]["count"], &summary[1]["users"]],
        [&json!("proposed"), &json!(5), &json!(20)]
    );
    assert!(summary[0]["optimality_gap_mean"].is_null());
}

#[test]
fn a_gain_pairs_each_row_with_the_baseline_of_its_own_drop() {
    let folder = project(
        r#"drops = { kind = "allocation", users = 3, drops = 2, bandwidth_split = ["subchannels", "equal"], subchannels = [6, 9] }
        gain = { kind = "gain", from = "drops", baseline = { bandwidth_split = "equal" } }"#,
    );
    let (capacities, gains) = (
        column(&folder.rows("export study/drops"), "effective_capacity"),
        folder.rows("export study/gain"),
    );
    assert_eq!((capacities.len(), gains.len()), (6, 4));
    for (index, row) in gains.iter().enumerate() {
        assert_close(
            &row["effective_capacity_gain"],
            capacities[index] / capacities[4 + index % 2] - 1.0,
            1e-12,
        );
    }
}

#[test]
fn a_comparison_keeps_the_points_of_both_and_the_references_own_axes() {
    let folder = project(
        r#"theory = { kind = "analysis", laa_nodes = "1..4" }
        measured = { kind = "simulation", laa_nodes = 3, protocol = ["slotted", "standard"], duration = "5 s" }
        error = { kind = "compare", from = "theory", reference = "measured", columns = ["throughput"] }"#,
    );
    let [theory, measured, error] =
        ["theory", "measured", "error"].map(|stage| folder.rows(&format!("export study/{stage}")));
    assert_eq!(error.len(), 2);
    for (row, reference) in error.iter().zip(&measured) {
        assert_eq!(
            [&row["protocol"], &row["throughput_reference_low"]],
            [&reference["protocol"], &reference["throughput_low"]]
        );
        assert_close(
            &row["throughput_error"],
            column(&theory, "throughput")[2] / reference["throughput"].as_f64().unwrap() - 1.0,
            1e-9,
        );
    }
    folder.edit("laa_nodes = 3", "laa_nodes = [3, 9], per = 0.1");
    assert_says(
        &folder.ok("run"),
        &["`per` is 0.0 in one stage and 0.1", "3 of the stage's rows and 2 of the reference's"],
    );
    folder.edit("laa_nodes = [3, 9]", "laa_nodes = 9");
    assert_says(&folder.exits(2, "run"), &["study/error", "no point in common", "laa_nodes"]);
}

#[test]
fn best_obeys_its_constraints_and_a_later_stage_follows_up_the_feasible_winners() {
    let folder = project(
        r#"designs = { kind = "analysis", backoff = "fcw", wifi_nodes = [1, 40], laa_window = "8..48", theta = 1e-6 }
        best = { kind = "best", from = "designs", by = "wifi_nodes", maximize = "throughput", subject_to = { wifi_fairness = [">= 1", "<= 1.1"] } }
        least = { kind = "best", from = "designs", minimize = "throughput", where = { wifi_nodes = 1, laa_window = "< 20" } }
        checked = { kind = "simulation", from = "best", take = { arrival_rate = "effective_capacity" }, duration = "5 s", estimator = "direct" }"#,
    );
    let [designs, best, least, checked] = ["designs", "best", "least", "checked"]
        .map(|stage| folder.rows(&format!("export study/{stage}")));
    let fair = designs.iter().filter(|row| {
        row["wifi_nodes"] == 1 && (1.0..=1.1).contains(&row["wifi_fairness"].as_f64().unwrap())
    });
    let winner = fair
        .max_by(|a, b| {
            a["throughput"].as_f64().unwrap().total_cmp(&b["throughput"].as_f64().unwrap())
        })
        .unwrap();
    assert_eq!(
        [&best[0]["laa_window"], &best[0]["feasible"]],
        [&winner["laa_window"], &json!(true)]
    );
    assert_eq!(
        [&best[1]["wifi_nodes"], &best[1]["laa_window"], &best[1]["feasible"]],
        [&json!(40), &Value::Null, &json!(false)]
    );
    assert_eq!((least.len(), &least[0]["laa_window"]), (1, &json!(8)));
    assert_eq!(checked.len(), 1);
    assert!(
        ["laa_window", "backoff", "theta", "wifi_nodes"]
            .iter()
            .all(|name| checked[0][name] == winner[name])
    );
    assert_eq!(checked[0]["arrival_rate"], winner["effective_capacity"]);
    assert_says(&folder.ok("reproduce study/checked"), &["identical\n"]);
}

#[test]
fn a_stages_own_parameter_wins_over_the_shared_one_and_its_rival() {
    let folder = project(
        r#"shared = { kind = "analysis" }
        own = { kind = "analysis", rate = "1 Mbit/s", laa_nodes = 2 }
        [parameters]
        snr = "0 dB"
        laa_nodes = 3"#,
    );
    let cells = |stage| {
        ["rate", "laa_nodes"]
            .map(|name| column(&folder.rows(&format!("export study/{stage}")), name)[0])
    };
    assert_eq!([cells("shared"), cells("own")], [[5e6, 3.0], [1e6, 2.0]]);
}
