//! What other simulators have found. `fixtures/sites/README.md` says how.

use std::collections::BTreeSet;

use serde_json::Value;

use super::scene::{FILES, crowd, number, site};
use crate::support::{assert_close, fixture};

fn typed(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

fn csv(rows: &Value) -> String {
    let rows = rows.as_array().unwrap();
    let names: BTreeSet<&str> =
        rows.iter().flat_map(|row| row.as_object().unwrap().keys()).map(String::as_str).collect();
    let mut lines = vec![names.iter().copied().collect::<Vec<_>>().join(",")];
    for row in rows {
        lines.push(names.iter().map(|name| typed(&row[name])).collect::<Vec<_>>().join(","));
    }
    lines.join("\n")
}

/// The tolerances are of throughput over the fastest link's, of collisions, and of the delay.
fn assert_agrees(links: &[Value], expected: &Value, [rate, collisions, delay]: [f64; 3]) {
    let Some(expected) = expected.as_object() else { return };
    let fastest = expected.values().map(|link| number(link, "throughput")).fold(0.0, f64::max);
    for (name, wanted) in expected {
        let link = links.iter().find(|link| link["name"] == **name).unwrap();
        for (column, most) in
            [("throughput", rate * fastest), ("collision_probability", collisions)]
        {
            let error = number(link, column) - number(wanted, column);
            assert!(error.abs() <= most, "{name}: `{column}` is off by {error}");
        }
        if let Some(mean) = wanted["mean_delay"].as_f64() {
            assert_close(&link["mean_delay"], mean, delay);
        }
    }
}

#[test]
fn sites_match_a_plain_simulator_and_ns3() {
    let cases = std::fs::read_to_string(fixture("sites/sites.jsonl")).unwrap();
    assert_eq!(cases.lines().count(), 14);
    for line in cases.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        println!("{}", case["name"]);
        let given = case["given"].as_object().unwrap().iter();
        let given: String = given.map(|(key, value)| format!(" {key}={}", typed(value))).collect();
        let folder = site(&csv(&case["nodes"]), &csv(&case["losses"]));
        let links = folder.rows(&format!("{FILES}{given} rows=links duration=15s"));
        assert_eq!(links.len(), case["expect"].as_object().unwrap().len());
        assert_agrees(&links, &case["expect"], [0.02, 0.01, 0.08]);
        assert_agrees(&links, &case["ns3"], [0.07, 0.025, 0.15]);
    }
}

#[test]
fn gaps_cost_what_another_simulator_finds() {
    let cases = std::fs::read_to_string(fixture("sites/nru-gap.csv")).unwrap();
    assert_eq!(cases.lines().count(), 10);
    for line in cases.lines().skip(1) {
        let cells: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let row = &crowd(cells[0] as u32).rows(&format!(
            "{FILES} laa_class=3 laa_tx=6ms laa_alignment=gap laa_grid={}us wifi_access=dcf \
             wifi_max_window=64 wifi_defer=43us wifi_tx=5444us wifi_collision_tx=5400us \
             sensing_time=1us duration=10s replications=200",
            cells[1]
        ))[0];
        for (column, expected) in [("wifi_share", cells[2]), ("laa_share", cells[3])] {
            assert!((number(row, column) - expected).abs() <= 0.03, "{line}: {}", row[column]);
        }
    }
}

#[test]
fn a_room_in_which_sensing_takes_a_slot_is_the_standard_protocol() {
    let folder = crowd(3);
    for (settings, slot) in [
        ("theta=1e-7", "10us"),
        ("backoff=fcw laa_window=32 wifi_tx=2ms", "10us"),
        ("laa_class=3 wifi_access=dcf", "9us"),
    ] {
        let ours = format!("{FILES} {settings} sensing_time={slot} ack_timeout=0");
        let theirs = format!("simulate {settings} protocol=standard laa_nodes=3 wifi_nodes=3");
        let (ours, theirs) = (&folder.rows(&ours)[0], &folder.rows(&theirs)[0]);
        assert!(ours["laa_nodes"] == 3 && ours["rate"] == theirs["rate"]);
        for column in [
            "effective_capacity",
            "throughput",
            "laa_share",
            "wifi_share",
            "laa_collision_probability",
            "wifi_collision_probability",
        ] {
            let ends = |row| ["low", "high"].map(|end| number(row, &format!("{column}_{end}")));
            let ([low, high], [their_low, their_high]) = (ends(ours), ends(theirs));
            assert!(low <= their_high && their_low <= high, "{settings}: {column}");
            assert!(high - low < 0.05 * high, "{settings}: {column} is too vague to tell");
        }
    }
}
