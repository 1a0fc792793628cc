//! What is too large is refused at once.

use crate::support::{Folder, assert_says};

#[test]
fn a_stage_that_is_too_large_for_its_reader_is_refused_before_it_is_computed() {
    let folder = Folder::with(
        r#"format = 2
        stages.grid = { kind = "analysis", laa_nodes = "1..60", theta = "1e-8..1e-2:1000000:log" }
        stages.mean = { kind = "summary", from = "grid" }"#,
    );
    for command in ["status", "run"] {
        assert_says(&folder.exits(2, command), &["60000000 rows", "a later stage"]);
    }
}

#[test]
fn the_limit_on_rows_counts_users() {
    let said = Folder::empty().exits(2, "allocate users=100000 drops=100000 rows=users");
    assert_says(&said, &["rows", "limit"]);
}

#[test]
fn more_replications_than_are_kept_apart_all_count() {
    let rows = Folder::empty().rows("simulate duration=0.2s replications=512,1024");
    let attempts = [0, 1].map(|row| rows[row]["attempts"].as_f64().unwrap());
    assert!((attempts[1] / attempts[0] - 2.0).abs() < 0.01, "{attempts:?}");
}
