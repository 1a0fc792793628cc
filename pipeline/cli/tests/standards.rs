//! The standards' constants and rules, and the analysis that follows them.

use crate::support::{Folder, assert_close, assert_says};

#[test]
fn presets_have_the_standards_constants() {
    let presets = [
        ("dcf", 34e-6, 16, 1024),
        ("voice", 34e-6, 4, 8),
        ("video", 34e-6, 8, 16),
        ("best-effort", 43e-6, 16, 1024),
        ("background", 79e-6, 16, 1024),
        ("ap-voice", 25e-6, 4, 8),
        ("ap-video", 25e-6, 8, 16),
        ("ap-best-effort", 43e-6, 16, 64),
        ("ap-background", 79e-6, 16, 1024),
    ];
    let folder = Folder::empty();
    for (name, defer, window, cap) in presets {
        let row = &folder.rows(&format!("analyze laa_class=4 wifi_access={name}"))[0];
        assert_eq!(row["wifi_defer"], defer, "{name}");
        assert_eq!([&row["wifi_window"], &row["wifi_max_window"]], [window, cap], "{name}");
        assert_eq!([&row["wifi_attempts"], &row["laa_attempts"]], [7, 7], "{name}");
    }
}

#[test]
fn a_corrupted_burst_widens_the_window_under_the_standard_protocol_only() {
    let folder = Folder::empty();
    for command in ["analyze", "simulate"] {
        let rows = folder.rows(&format!(
            "{command} protocol=standard,slotted laa_class=3 laa_nodes=1 wifi_nodes=0 per=0.5 \
             rate=1Mbit/s"
        ));
        assert_close(&rows[0]["throughput"], 423.7e3, 3e-3);
        assert_close(&rows[1]["throughput"], 450.2e3, 3e-3);
    }
}

#[test]
fn a_transmission_past_its_categorys_limit_is_noted() {
    assert_says(
        &Folder::empty().ok("analyze wifi_access=voice wifi_tx=100ms"),
        &["2.08 ms", "TXOP"],
    );
}

#[test]
fn the_standard_analysis_meets_the_simulator_where_the_slotted_one_is_far_off() {
    let (folder, network) = (Folder::empty(), "laa_class=4 wifi_access=dcf wifi_nodes=3");
    let measured = &folder.rows(&format!("simulate protocol=standard {network}"))[0];
    let rows = folder.rows(&format!("analyze protocol=slotted,standard {network}"));
    for column in ["throughput", "laa_share", "wifi_share", "wifi_fairness"] {
        assert_close(&rows[1][column], measured[column].as_f64().unwrap(), 0.06);
    }
    assert!(rows[0]["throughput"].as_f64() > measured["throughput"].as_f64().map(|it| 3.0 * it));
    assert!(rows[0]["reliable"].is_null() && rows[1]["reliable"] == true);
    assert_says(&folder.ok(&format!("analyze {network}")), &["`protocol = \"standard\"`"]);
}

#[test]
fn a_starved_station_gets_nothing_and_its_row_says_that_it_is_rough() {
    let (folder, network) = (Folder::empty(), "protocol=standard laa_class=4 wifi_access=ap-voice");
    for command in ["analyze theta=0,1e-4", "allocate users=2"] {
        let arguments = format!("{command} {network} wifi_nodes=1");
        for row in folder.rows(&arguments) {
            assert_eq!(row["effective_capacity"], 0.0);
            assert!(row["reliable"] == false && row["roughness"].is_string());
        }
        assert_says(&folder.ok(&arguments), &["rough", "starved"]);
    }
}

#[test]
fn an_allocation_follows_its_protocol() {
    let (folder, network) =
        (Folder::empty(), "protocol=standard laa_class=2 wifi_access=dcf per=0.2");
    let user = &folder.rows(&format!("allocate users=1 theta=1e-5 rows=users {network}"))[0];
    let alone = format!("analyze theta=1e-5 rate={}bit/s {network}", user["user_rate"]);
    let expected = folder.rows(&alone)[0]["effective_capacity"].as_f64().unwrap();
    assert_close(&user["effective_capacity"], expected, 1e-12);
}

#[test]
fn the_standard_analysis_refuses_hidden_nodes() {
    let said = Folder::empty().exits(2, "analyze protocol=standard hidden_wifi=1");
    assert_says(&said, &["`hidden_wifi`", "`nodes_file`"]);
}
