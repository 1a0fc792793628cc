//! Real radios: their reference values, and what sites do with them.

use std::collections::BTreeSet;

use serde_json::Value;

use super::scene::{FILES, number, room, site};
use crate::support::{Folder, assert_close, assert_says, given, reference_cases};

/// A cell that a row lacks is empty.
fn csv(rows: &Value) -> String {
    let rows = rows.as_array().unwrap();
    let names: BTreeSet<&str> =
        rows.iter().flat_map(|row| row.as_object().unwrap().keys()).map(String::as_str).collect();
    let line = |row: &Value| {
        let cell =
            |name: &&str| row.get(name).map_or(String::new(), |it| it.to_string().replace('"', ""));
        names.iter().map(cell).collect::<Vec<_>>().join(",") + "\n"
    };
    Vec::from_iter(names.iter().copied()).join(",")
        + "\n"
        + &rows.iter().map(line).collect::<String>()
}

fn links_of(case: &Value) -> Vec<Value> {
    let folder = site(&csv(&case["nodes"]), &csv(&case["losses"]));
    folder.write("flows.csv", csv(&case["flows"]));
    // The phases of periodic flows hold for a whole replication.
    let is_periodic = case["flows"][0]["traffic"] == "periodic";
    let runs =
        if is_periodic { "duration=2s replications=400" } else { "duration=40s replications=32" };
    folder.rows(&format!(
        "{FILES} flows_file=flows.csv rows=links estimator=direct {runs}{}",
        given(case)
    ))
}

fn assert_like_ns3(name: &str, link: usize, row: &Value, controls: &Value) {
    let theirs =
        controls.as_object().unwrap().values().map(|links| number(&links[link], "throughput"));
    let (least, most) = theirs.fold((f64::MAX, 0.0), |(low, high), it| (it.min(low), it.max(high)));
    let ours = number(row, "throughput");
    assert!(least - 10e6 <= ours && ours <= most + 10e6, "{name}, link {link}: {ours}");
    if let Some(delay) = controls["ThompsonSampling"][link]["mean_delay"].as_f64() {
        assert_close(&row["mean_delay"], delay, 0.15);
    }
}

#[test]
fn sites_agree_with_a_separately_written_simulator_and_with_ns3() {
    for case in reference_cases("radios") {
        let (name, rows) = (case["name"].as_str().unwrap(), links_of(&case));
        let expected = case["expect"].as_array().unwrap();
        let fastest = expected.iter().map(|link| number(link, "throughput")).fold(0.0, f64::max);
        assert_eq!(rows.len(), expected.len(), "{name}");
        for (link, (row, expected)) in rows.iter().zip(expected).enumerate() {
            let allowed = (0.03 * fastest).max(0.5e6) + 4.0 * number(expected, "standard_error");
            let error = number(row, "throughput") - number(expected, "throughput");
            assert!(error.abs() <= allowed, "{name}, link {link}: off by {error}");
            for (column, tolerance) in [("mean_delay", 0.1), ("late_share", 0.25)] {
                let Some(value) = expected[column].as_f64() else { continue };
                assert!(
                    (number(row, column) / value - 1.0).abs() <= tolerance,
                    "{name}: {column} in {row}"
                );
            }
            if case["ns3"].is_object() {
                assert_like_ns3(name, link, row, &case["ns3"]);
            }
        }
    }
}

#[test]
fn a_technology_is_complete_and_generic_radios_say_that_they_are_ideal() {
    // The rate in Mbit/s of the top level with two streams, and that level.
    for (technology, rate, level) in
        [("wifi5", 156.0, 8), ("wifi6", 286.76, 11), ("laa", 149.31, 14), ("nr-u", 218.34, 14)]
    {
        let folder = room(&format!("name,technology,to\na,{technology},b\nb,,\n"));
        let command = format!("{FILES} rows=links duration=2s");
        assert!(!folder.ok(&command).contains("note"), "{technology}");
        let link = &folder.rows(&command)[0];
        assert_close(&link["link_rate"], rate * 1e6, 1e-4);
        assert_close(&link["mean_mcs"], level.into(), 1e-9);
        assert!((0.8..0.99).contains(&(number(link, "throughput") / (rate * 1e6))), "{link}");
        assert_eq!([&link["bandwidth"], &link["noise_figure"], &link["slot"]], [20e6, 7.0, 9e-6]);
    }
    let said =
        room("name,kind,to\na,wifi,b\nb,wifi,\n").ok(&format!("{FILES} duration=1s seed=1,2"));
    assert_eq!(said.matches("are ideal").count(), 1, "{said}");
}

#[test]
fn the_order_of_the_radios_changes_nothing() {
    let mut radios = ["a,wifi6,b,0,0", "b,,,20,0", "c,nr-u,d,30,10", "d,,,45,10", "e,wifi5,b,5,25"];
    let mut throughputs = || {
        let nodes = format!("name,technology,to,x_m,y_m\n{}\n", radios.join("\n"));
        let command = "simulate nodes_file=nodes.csv channel=3gpp-office rows=links duration=1s \
            arrival_rate=20Mbps traffic=poisson";
        let rows = site(&nodes, "").rows(command);
        radios.reverse();
        rows.iter()
            .map(|row| format!("{} {}", row["name"], row["throughput"]))
            .collect::<BTreeSet<_>>()
    };
    assert_eq!(throughputs(), throughputs());
}

#[test]
fn stations_as_wifi_are_as_fast_as_the_sites_own_wifi() {
    let folder = room("name,technology,to\ncell,nr-u,phone\nphone,,\nap,wifi5,laptop\nlaptop,,\n");
    let rows = folder.rows(&format!("{FILES} laa_as_wifi=true rows=links duration=20s"));
    assert_close(&rows[0]["throughput"], number(&rows[1], "throughput"), 0.03);
}

fn lone_cell(flow: &str) -> Folder {
    let folder = room("name,technology\ncell,nr-u\nrobot,\n");
    folder.write("flows.csv", format!("from,to,traffic,period,packet_size\ncell,robot,{flow}\n"));
    folder
}

/// A packet that goes alone is late if its first tries fail, each with the chance `per`.
#[test]
fn splitting_finds_the_exact_chance_of_retransmissions_and_losses() {
    let folder = lone_cell("periodic,20 ms,200 B");
    let command =
        format!("{FILES} flows_file=flows.csv rows=links per=1% duration=20s precision=0.02");
    let rows = folder.rows(&format!("{command} delay_bound=2ms,5ms,7.5ms"));
    for (row, exact) in rows.iter().zip([1e-2, 1e-4, 1e-6]) {
        let [low, high] = ["low", "high"].map(|end| number(row, &format!("late_share_{end}")));
        assert!(
            (number(row, "late_share") - exact).abs() < high - low && high < 2.0 * low,
            "{row}"
        );
        assert_eq!(row["delay_reliable"], true);
    }
    let lossy = &folder.rows(&command.replace("per=1%", "per=50% delay_bound=1s"))[0];
    assert_close(&lossy["lost_share"], 0.0625, 0.1);
    assert_eq!(lossy["late_share"], lossy["lost_share"]);
}

#[test]
fn the_largest_load_keeps_a_flows_packets_and_meets_its_target() {
    let folder = room("name,technology,to\ncell,nr-u,robot\nrobot,,\nap,wifi6,laptop\nlaptop,,\n");
    let command = format!(
        "{FILES} traffic=periodic packet_size=10kB delay_bound=40ms precision=0.03 duration=20s"
    );
    let found = &folder.rows(&format!("{command} violation=2% wifi_arrival_rate=60Mbps"))[0];
    let load = number(found, "admissible_rate");
    let late = |share: f64| {
        let loads = format!("laa_arrival_rate={}bit/s wifi_arrival_rate=60Mbps", share * load);
        folder.rows(&format!("{command} {loads}"))[0]["late_share"].as_f64().unwrap_or(1.0)
    };
    assert!(late(0.93) < 0.02 && 0.02 < late(1.07), "{found}");
}

#[test]
fn what_a_real_radio_cannot_do_is_refused() {
    for (nodes, settings, cause) in [
        ("a,wifi5,,b", "mcs=9", "is above 8"),
        ("a,wifi6,,b", "bandwidth=30MHz", "20, 40, 80 or 160 MHz"),
        ("a,laa,,b", "laa_tx=1.5ms", "must hold a `tti`"),
        ("a,laa,wifi,b", "", "`technology` contradicts `kind`"),
        ("a,,,b\nc,wifi5,,b", "", "needs a `technology` or a `kind`"),
        ("a,laa,,b\nc,wifi5,,b", "", "is of another `kind`"),
        ("a,laa,,b", "wifi_technology=laa", "wifi5"),
    ] {
        let folder = room(&format!("name,technology,kind,to\n{nodes}\nb,,,\n"));
        assert_says(&folder.exits(2, &format!("{FILES} {settings}")), &[cause]);
    }
}
