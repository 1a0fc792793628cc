//! Values that were computed without effcap; see `fixtures/README.md`.

use crate::support::{Folder, assert_close, fixture, given, reference_cases, users_csv};

fn meets(name: &str, command: &str, count: usize, tolerance: f64) {
    let (folder, cases) = (Folder::empty(), reference_cases(name));
    assert_eq!(cases.len(), count);
    for case in cases {
        let mut arguments = given(&case);
        if case["users"].is_array() {
            folder.write("users.csv", users_csv(&case["users"]));
            arguments += " users_file=users.csv";
        }
        let row = &folder.rows(&format!("{command}{arguments}"))[0];
        println!("{arguments}");
        for (column, expected) in case["expect"].as_object().unwrap() {
            assert_close(&row[column], expected.as_f64().unwrap(), tolerance);
        }
        assert_ne!(row["reliable"], false);
    }
}

#[test]
fn the_analysis_meets_fifty_digit_arithmetic() {
    meets("analysis", "analyze", 40, 1e-9);
    meets("hidden-nodes", "analyze", 4, 1e-9);
}

#[test]
fn both_delay_models_meet_fifty_digit_arithmetic() {
    meets("delay-paper", "analyze", 8, 1e-7);
    meets("delay-bound", "analyze", 8, 1e-7);
}

#[test]
fn allocations_meet_other_optimizers() {
    meets("allocation", "allocate", 25, 1e-6);
    meets("joint-allocation", "allocate", 4, 1e-5);
}

#[test]
fn the_simulator_with_its_defaults_meets_the_exact_chains() {
    meets("exact-chain", "simulate", 6, 2e-2);
}

#[test]
fn the_standard_protocol_meets_ns3() {
    let text = std::fs::read_to_string(fixture("reference/ns3-80211a.csv")).unwrap();
    assert_eq!(text.lines().count(), 5);
    for line in text.lines().skip(1) {
        let [stations, attempts, megabits, collisions] =
            line.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>()[..]
        else {
            panic!("{line}")
        };
        let network = format!(
            "laa_nodes=0 wifi_nodes={stations} wifi_attempts={attempts} wifi_access=dcf wifi_tx=292us wifi_collision_tx=248us"
        );
        let row =
            &Folder::empty().rows(&format!("simulate protocol=standard duration=20s {network}"))[0];
        // A success carries 12,000 bits in 292 µs.
        assert_close(&row["wifi_share"], megabits * 292.0 / 12_000.0, 0.015);
        assert_close(&row["wifi_collision_probability"], collisions, 0.012 / collisions);
        assert!(
            row["effective_capacity"].is_null()
                && row["laa_share"].is_null()
                && row["reliable"] == true
        );
    }
}
