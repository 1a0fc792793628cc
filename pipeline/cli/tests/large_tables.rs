//! Derived stages and `diff` on datasets of several row groups.

use effcap_engine::dataset::{Dataset, GROUP_ROWS, Table};

use crate::support::{Folder, assert_says};

const THETAS: usize = 9000;
const STUDY: &str = r#"format = 2
[stages.grid]
kind = "analysis"
laa_nodes = "1..4"
wifi_nodes = "1..3"
backoff = ["fcw", "vcw"]
theta = "1e-8..1e-3:9000:log"
[stages.gain]
kind = "gain"
from = "grid"
baseline = { laa_nodes = 4 }
columns = ["effective_capacity"]
[stages.best]
kind = "best"
from = "grid"
by = ["theta"]
minimize = "effective_capacity"
[stages.mean]
kind = "summary"
from = "grid"
by = ["theta"]
columns = ["effective_capacity"]
[stages.total]
kind = "compute"
from = "grid"
where = { backoff = "vcw" }
define = { total = "laa_nodes * effective_capacity" }
"#;

fn numbers(table: &Table, name: &str) -> Vec<f64> {
    table.cells(table.index(name).unwrap()).map(|cell| cell.number().unwrap()).collect()
}

#[test]
fn rows_find_each_other_across_row_groups_whatever_the_threads() {
    let (folder, single) = (Folder::after_run(STUDY), Folder::with(STUDY));
    single.ok("--jobs 1 run");
    assert_eq!(folder.results(), single.results());
    let load = |stage| Dataset::open(&folder.path(&folder.dataset(stage))).unwrap().load().unwrap();
    let capacity = numbers(&load("grid"), "effective_capacity");
    assert!(capacity.len() > 3 * GROUP_ROWS);

    let (rows, baselines) = capacity.split_at(capacity.len() / 4 * 3);
    let gains = rows.iter().zip(baselines.iter().cycle()).map(|(own, base)| (own - base) / base);
    assert!(gains.eq(numbers(&load("gain"), "effective_capacity_gain")));

    let at_theta = |theta| capacity.iter().copied().skip(theta).step_by(THETAS);
    let least: Vec<f64> = (0..THETAS).map(|it| at_theta(it).fold(f64::MAX, f64::min)).collect();
    assert!(least == numbers(&load("best"), "effective_capacity"));
    assert!(least == numbers(&load("mean"), "effective_capacity_min"));
    let means = (0..THETAS).map(|theta| at_theta(theta).sum::<f64>() / 24.0);
    assert!(means.eq(numbers(&load("mean"), "effective_capacity_mean")));

    let doubling = capacity.chunks(THETAS).enumerate().skip(1).step_by(2);
    let totals =
        doubling.flat_map(|(at, rows)| rows.iter().map(move |it| (at / 6 + 1) as f64 * it));
    assert!(totals.eq(numbers(&load("total"), "total")));
}

#[test]
fn diff_matches_rows_in_any_order() {
    let folder = Folder::empty();
    for (name, nodes) in [("a", "1,2,3"), ("b", "3,1,2"), ("c", "3,1")] {
        folder.ok(&format!(
            "analyze laa_nodes={nodes} theta=1e-8..1e-3:50000:log --output {name}.parquet"
        ));
    }
    assert_says(&folder.ok("diff a.parquet b.parquet"), &["identical values"]);
    let said = folder.exits(1, "diff a.parquet c.parquet");
    assert_says(&said, &["missing 50000 rows: laa_nodes=2 theta=1e-8; "]);
}
