//! Axes that step side by side.

use serde_json::json;

use super::helpers::{column, project, rows_of};
use crate::support::{Folder, assert_says};

const CLASSES: &str = r#"
[parameters]
laa_tx = ["2 ms", "3 ms", "8 ms", "8 ms"]

[stages.theory]
kind = "analysis"
laa_class = "1..4"
wifi_nodes = [1, 5]
together = ["laa_tx", "laa_class"]
"#;

#[test]
fn paired_axes_give_those_rows_of_the_product_that_are_in_step() {
    let folder = Folder::empty();
    for (command, first, second) in [
        ("analyze theta=0,1e-5", "laa_nodes=1,2,3", "wifi_nodes=1,2,3"),
        ("analyze backoff=fcw,vcw", "per=0,0.1", "theta=0,0.1"),
        ("simulate duration=1s estimator=direct", "per=0,1e-6", "theta=0,1e-6"),
        ("allocate", "users=2,3", "drops=2,3"),
    ] {
        let [a, b] = [first, second].map(|it| it.split_once('=').unwrap().0);
        let mut expected = folder.rows(&format!("{command} {first} {second}"));
        expected.retain(|row| row[a] == row[b]);
        assert!(expected.len() > 1);
        assert_eq!(folder.rows(&format!("{command} {first} {second} together={b},{a}")), expected);
    }
}

#[test]
fn several_groups_multiply_and_are_reproduced() {
    let folder = project(
        r#"[stages.theory]
        kind = "analysis"
        laa_nodes = [1, 2]
        wifi_nodes = [3, 4]
        laa_window = [8, 8, 32]
        wifi_window = [16, 64, 64]
        together = [["wifi_window", "laa_window"], ["laa_nodes", "wifi_nodes"]]"#,
        "",
    );
    folder.ok("run");
    let rows = rows_of(&folder, "theory");
    assert_eq!(column(&rows, "wifi_nodes"), json!([3, 3, 3, 4, 4, 4]));
    assert_eq!(column(&rows, "laa_window"), json!([8, 8, 32, 8, 8, 32]));
    assert_eq!(column(&rows, "wifi_window"), json!([16, 64, 64, 16, 64, 64]));
    assert_says(&folder.ok("reproduce study/theory"), &["identical"]);
    let before = folder.dataset("theory");
    folder.edit(r#"["wifi_window", "laa_window"]"#, r#""laa_window, wifi_window""#);
    folder.ok("run");
    assert_eq!(folder.dataset("theory"), before);
}

#[test]
fn later_stages_take_a_pair_for_one_axis() {
    let later = r#"
        [stages.again]
        kind = "analysis"
        from = "theory"
        per = 0.1

        [stages.gain]
        kind = "gain"
        from = "again"
        baseline = { laa_class = 3 }
        columns = ["throughput"]

        [stages.mean]
        kind = "summary"
        from = "theory"
        by = ["laa_class"]"#;
    let folder = project(&format!("{CLASSES}{later}"), "");
    assert!(!folder.ok("run").contains("without a baseline"));
    let (again, gain) = (rows_of(&folder, "again"), rows_of(&folder, "gain"));
    assert_eq!(again.len(), 8);
    assert_eq!(column(&gain, "laa_class"), json!([1, 2, 4, 1, 2, 4]));
    assert_eq!(gain[3]["throughput_baseline"], again[6]["throughput"]);
    assert_eq!(column(&rows_of(&folder, "mean"), "laa_tx"), json!([2e-3, 3e-3, 8e-3, 8e-3]));
    assert_says(&folder.ok("reproduce study/gain"), &["identical"]);
    folder.edit("{ laa_class = 3 }", "{ laa_tx = \"8 ms\" }");
    assert_says(&folder.exits(2, "run"), &["2 rows with `laa_tx` 0.008 could be the baseline"]);
}

#[test]
fn only_steps_that_are_empty_or_say_nothing_new_are_left_out() {
    let folder = Folder::empty();
    let crossed = "analyze laa_nodes=0,5 wifi_nodes=5,0 together=laa_nodes,wifi_nodes";
    assert_eq!(folder.rows(crossed).len(), 2);
    assert!(!folder.ok(crossed).contains("left out"));
    assert_says(&folder.ok(&crossed.replace("5,0", "0,5")), &["left out"]);
    let rows = folder.rows(
        "analyze delay_bound=1s violation=0.01 traffic=constant,poisson per=0,0,0.1 \
         packet_size=100B,200B,200B together=per,packet_size",
    );
    assert_eq!(column(&rows, "packet_size"), json!([null, 800.0, 1600.0, null, 1600.0]));
}

#[test]
fn the_limit_on_rows_counts_a_pair_once() {
    let folder = Folder::empty();
    let axes = "analyze laa_window=1..2000 wifi_window=1..2000 per=0..0.5:2000";
    assert_says(&folder.exits(2, axes), &["more rows than the limit"]);
    assert_eq!(folder.rows(&format!("{axes} together=laa_window,wifi_window,per")).len(), 2000);
}

#[test]
fn what_cannot_be_paired_is_refused_with_its_cause() {
    let pair = r#"["laa_tx", "laa_class"]"#;
    for (old, new, cause) in [
        ("1..4", "1..3", "`laa_class` has 3 and `laa_tx` has 4"),
        ("\"1..4\"", "[1, 2, 3, 3]", "`laa_class` 3 with `laa_tx` 0.008 s is given twice"),
        ("\"1..4\"", "3", "`laa_class` is no axis of this stage: it has one value"),
        (pair, r#"["laa_tx", "laa_clas"]"#, "did you mean `laa_class`?"),
        (pair, r#"["laa_tx", "per"]"#, "`per` is no axis"),
        (pair, r#"["laa_tx"]"#, "two or more"),
        (pair, "[]", "two or more"),
        (pair, r#"[["laa_tx", "laa_class"], ["laa_tx", "per"]]"#, "`laa_tx` is listed twice"),
        (pair, r#"[["laa_tx", "laa_class"], "per"]"#, "a list of such lists"),
        (pair, &format!("{pair}\n[stages.other]\nkind = \"analysis\""), "0.008 is given twice"),
    ] {
        let said = project(&CLASSES.replace(old, new), "").exits(2, "run");
        assert_says(&said, &["study.toml:", cause]);
    }
}
