//! Computed columns.

use effcap_engine::dataset::Dataset;
use serde_json::{Value, json};

use super::helpers::{column, project, rows_of};
use crate::support::{Folder, assert_close, assert_says};

const FILE: &str = "\
laa_nodes,laa_tx (ms),throughput (Mbit/s),x,x_low,x_high,power (W),snr (dB),tool,reliable
2,2,6,4,1,9,0.5,20,a,true
4,8,,0,-1,2,0.25,30,b,false
";

/// `define` holds the lines of that table.
fn computing(define: &str) -> Folder {
    let own = "[stages.own]\nkind = \"table\"\nfile = \"own.csv\"";
    let more = "[stages.more]\nkind = \"compute\"\nfrom = \"own\"\n[stages.more.define]";
    project(&format!("{own}\n{more}\n{define}"), FILE)
}

/// The columns `f0`, `f1` and so on, and what the run said. They must reproduce.
fn computed<'a>(formulas: impl Iterator<Item = &'a str>) -> (Folder, Vec<Value>, String) {
    let lines = formulas.enumerate().map(|(index, formula)| format!("f{index} = \"{formula}\"\n"));
    let folder = computing(&lines.collect::<String>());
    let said = folder.ok("run");
    assert_says(&folder.ok("reproduce study/more"), &["identical"]);
    let rows = rows_of(&folder, "more");
    (folder, rows, said)
}

#[test]
fn values_and_units_follow_from_the_operands() {
    let longest = format!("1{}", "^1".repeat(100));
    let cases = [
        ("laa_nodes * throughput", 12e6, "bit/s"),
        ("f0 * laa_tx + 1 kB", 32e3, "bit"),
        ("throughput / power", 12e6, "bit/J"),
        ("power * laa_tx + 2 mJ", 3e-3, "J"),
        ("power / throughput", 0.5 / 6e6, "J/bit"),
        ("throughput / 20 MHz", 0.3, "bit/s/Hz"),
        ("5 MHz * 1 bit * log2(1 + 3) - throughput", 4e6, "bit/s"),
        ("-174 dBm/Hz * 1 Hz / -174 dBm", 1.0, ""),
        ("power - 20 dBm", 0.4, "W"),
        ("1 / laa_tx", 500.0, "Hz"),
        ("laa_tx ** 2", 4e-6, "s^2"),
        ("sqrt(f10 + (1.5 ms)^2)", 2.5e-3, "s"),
        ("1ms/laa_tx", 0.5, ""),
        ("exp(-1e-6 /bit * throughput * 1 s)", libm::exp(-6.0), ""),
        ("10^(snr / 10 dB)", 100.0, ""),
        ("10 dB * log10(power / 5 mW) + snr", 40.0, "dB"),
        ("max(0, min(laa_tx, 5 ms, 1500 µs))", 1.5e-3, "s"),
        ("-2^2 + 2^3^2 - 8 / 4 / 2 - 3 - abs(−1) + ln(1) + 50%", 503.5, ""),
        (&longest, 1.0, ""),
    ];
    let (folder, rows, _) = computed(cases.iter().map(|case| case.0));
    let dataset = Dataset::open(&folder.path(&folder.dataset("more"))).unwrap();
    for (index, (formula, value, unit)) in cases.into_iter().enumerate() {
        let name = format!("f{index}");
        assert_close(&rows[0][&name], value, 1e-14);
        let stored = dataset.columns.iter().find(|it| it.name == name).unwrap();
        assert_eq!(stored.unit.symbol(), unit, "{formula}");
    }
}

#[test]
fn a_step_without_a_finite_value_gives_a_null_and_a_note() {
    let formulas =
        ["max(throughput, 0)", "min(1 / x, 5)", "ln(x)", "sqrt(x - 1)", "x * 1e9 * 1e9 - 1"];
    let (_, rows, said) = computed(formulas.into_iter());
    assert_eq!(column(&rows, "f0"), json!([6e6, null]));
    assert_eq!(column(&rows, "f1"), json!([0.25, null]));
    assert_eq!(column(&rows, "f4"), json!([null, -1]));
    for name in ["f1", "f2", "f3", "f4"] {
        assert_says(&said, &[&format!("`{name}` is left empty in 1 row")]);
    }
    assert!(!said.contains("`f0`"), "{said}");
}

#[test]
fn an_interval_is_carried_only_where_it_still_holds() {
    let cases = [
        ("laa_nodes * x", json!([[2.0, -4.0], [18.0, 8.0]])),
        ("10 - f0", json!([[-8.0, 2.0], [8.0, 14.0]])),
        ("x^2", json!([[1.0, 0.0], [81.0, 4.0]])),
        ("abs(x - 2)", json!([[0.0, 0.0], [7.0, 3.0]])),
        ("8 / (x - 1 + laa_nodes / 2 - 1 / 2)", json!([[8.0 / 8.5, null], [16.0, null]])),
    ];
    let (_, rows, said) = computed(cases.iter().map(|it| it.0).chain(["x + f0", "x * power"]));
    for (index, (formula, expected)) in cases.iter().enumerate() {
        let ends = ["low", "high"].map(|end| column(&rows, &format!("f{index}_{end}")));
        assert_eq!(json!(ends), *expected, "{formula}");
    }
    assert!(rows[0].get("f5_low").is_none() && rows[0].get("f6_low").is_none());
    assert_says(&said, &["`f4` has no interval in 1 row", "`f5` has no interval, since"]);
}

#[test]
fn doubt_follows_the_operands() {
    let folder = computing(
        r#"twice = "2 * x"
        nodes = { formula = "2 * laa_nodes", label = "Twice N" }

        [stages.by_result]
        kind = "analysis"
        from = "more"
        take = { wifi_nodes = "twice" }

        [stages.by_parameter]
        kind = "analysis"
        from = "more"
        take = { wifi_nodes = "nodes" }

        [stages.mean]
        kind = "summary"
        from = "own"
        by = []

        [stages.ratio]
        kind = "compute"
        from = "mean"
        define = { ratio = "throughput_mean / power_mean" }"#,
    );
    folder.ok("run");
    assert_eq!(column(&rows_of(&folder, "by_result"), "input_reliable"), json!([true, false]));
    let by_parameter = rows_of(&folder, "by_parameter");
    assert_eq!(column(&by_parameter, "wifi_nodes"), json!([4, 8]));
    assert!(by_parameter[0].get("input_reliable").is_none());
    // One of the two rows has no throughput.
    assert_eq!(column(&rows_of(&folder, "ratio"), "input_reliable"), json!([false]));
    let more = Dataset::open(&folder.path(&folder.dataset("more"))).unwrap();
    assert_eq!(more.columns.last().unwrap().label, "Twice N");
    assert_says(&folder.ok("reproduce study/more"), &["identical"]);
}

#[test]
fn a_formula_that_makes_no_sense_is_refused_at_its_place() {
    let (nested, long) = ("(".repeat(5000), "1+".repeat(5000));
    for (name, formula, cause) in [
        ("f", "throughput + 1 ms", "character 12: `+` needs like units, but `throughput` is in"),
        ("f", "min(laa_tx, 1)", "`laa_tx` is in s and `1` is a pure number"),
        ("f", "throughput + snr", "`snr` is in dB"),
        ("f", "log2(1 + snr)", "needs like units"),
        ("f", "ln(power)", "`ln` needs a pure number"),
        ("f", "2 ^ laa_tx", "`^` needs a pure number"),
        ("f", "laa_tx ^ x", "must be a constant"),
        ("f", "sqrt(laa_tx)", "not whole"),
        ("f", "2 ms^2", "needs brackets"),
        ("f", "log(x)", "ln, log2, log10"),
        ("f", "max(x)", "a second value"),
        ("f", "2 * thruput", "character 5: the stage has no column `thruput`; did you mean"),
        ("f", "tool", "does not hold numbers"),
        ("f", "2 parsec", "found `parsec`"),
        ("f", "(x + 1", "expected `)`, found the end"),
        ("f", "", "found the end"),
        ("f", "1e999", "limit"),
        ("f", &nested, "limit"),
        ("f", &long, "limit"),
        ("x", "1", "of that name already"),
        ("wifi_nodes", "1", "a parameter's name"),
        ("effective_capacity", "laa_tx", "another unit"),
        ("\"a b\"", "1", "starts with a letter"),
    ] {
        let said = computing(&format!("{name} = \"{formula}\"")).exits(2, "run");
        assert_says(&said, &["study.toml:10:", cause]);
    }
}
