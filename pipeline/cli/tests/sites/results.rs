//! What the rows of a site say.

use serde_json::Value;

use super::scene::{FILES, PAIRS, number, room, site};
use crate::support::{Folder, assert_close, assert_says};

const MIXED: &str = "name,kind,to,arrival_rate\nlight,laa,phone,2 Mbit/s\n\
    heavy,laa,phone,40 Mbit/s\ngreedy,wifi,router,saturated\nphone,laa,,\nrouter,wifi,,\n";

/// A lone station, whose delays come from the tenth of its bursts that fail.
fn lossy(settings: &str) -> Value {
    let folder = site("name,kind,to\na,laa,b\nb,laa,\n", "from,to,loss_db\na,b,60\n");
    folder.rows(&format!("{FILES} rate=50Mbps per=0.1 rows=links {settings}")).remove(0)
}

#[test]
fn a_link_says_whether_it_is_saturated_stable_or_overloaded() {
    let (folder, command) = (room(MIXED), format!("{FILES} duration=20s"));
    let links = folder.rows(&format!("{command} rows=links"));
    assert_eq!(
        [0, 1, 2].map(|it| links[it]["queue"].clone()),
        ["stable", "overloaded", "saturated"]
    );
    assert_eq!([0, 1, 2].map(|it| links[it]["mean_delay"].is_null()), [false, true, true]);
    assert_close(&links[0]["throughput"], 2e6, 0.01);
    assert_says(&folder.ok(&command), &["nodes.csv:3: the link from \"heavy\"", "overloaded"]);

    let summary = &folder.rows(&command)[0];
    assert!(summary["stable"] == false && summary["overloaded_links"] == 1);
    assert!(summary["worst_link"] == "light → phone" && summary["latest_link"] == "heavy → phone");
    let mean = (number(&links[0], "throughput") + number(&links[1], "throughput")) / 2.0;
    assert_close(&summary["throughput"], mean, 1e-9);
    assert_close(&summary["wifi_share"], number(&links[2], "share"), 1e-9);

    let tail = folder.rows(&format!("{command} rows=tail estimator=direct"));
    let (last, light) = tail.split_last().unwrap();
    assert!(last["name"] == "heavy" && last["stable"] == false && last["delay"].is_null());
    let shares: Vec<f64> = light.iter().map(|row| number(row, "late_share")).collect();
    assert!(shares[0] > 0.999 && shares.is_sorted_by(|a, b| a >= b) && shares.len() > 20);
}

#[test]
fn a_link_names_the_senders_that_it_cannot_hear() {
    let losses = "from,to,loss_db\ncell,phone,60\nlaptop,router,60\nlaptop,phone,60\n";
    let (folder, command) = (site(PAIRS, losses), format!("{FILES} rows=links duration=5s"));
    let links = folder.rows(&command);
    assert!(links[0]["cannot_hear"] == "laptop" && links[1]["cannot_hear"].is_null());
    assert!(links[0]["throughput"] == 0.0 && links[0]["reliable"] == true);
    assert_says(&folder.ok(&command), &["nodes.csv:2:", "delivers nothing"]);
}

#[test]
fn the_capacity_of_a_link_with_a_load_is_what_it_could_carry() {
    let saturated = lossy("duration=20s theta=1e-6");
    let loaded = lossy("duration=20s theta=1e-6 arrival_rate=1Mbps");
    assert_close(&loaded["throughput"], 1e6, 0.01);
    assert_close(&loaded["effective_capacity"], number(&saturated, "effective_capacity"), 1e-9);
    assert!(number(&saturated, "effective_capacity") < number(&saturated, "throughput"));
}

#[test]
fn splitting_agrees_with_plain_runs_and_reaches_beyond_them() {
    let load = "arrival_rate=20Mbps duration=20s precision=0.02";
    let direct = lossy("arrival_rate=20Mbps delay_bound=4ms estimator=direct");
    let split = lossy(&format!("{load} delay_bound=4ms estimator=splitting"));
    assert!(direct["delay_method"] == "direct" && split["delay_method"] == "splitting");
    assert_close(&split["late_share"], number(&direct, "late_share"), 0.3);

    let rare = lossy(&format!("{load} delay_bound=15ms"));
    assert!(rare["delay_method"] == "splitting" && rare["delay_reliable"] == true, "{rare}");
    assert!((1e-14..1e-6).contains(&number(&rare, "late_share")));
    let unseen = lossy("arrival_rate=20Mbps duration=20s delay_bound=15ms estimator=direct");
    assert_eq!(unseen["delay_reliable"], false);
}

#[test]
fn plain_runs_confirm_the_largest_load() {
    let found = lossy("duration=1s delay_bound=10ms violation=1e-3 precision=0.02");
    assert!(found["feasible"] == true && found["limits_load"] == true, "{found}");
    let late_share = |factor: f64| {
        let rate = factor * number(&found, "admissible_rate");
        let settings = format!("delay_bound=10ms estimator=direct arrival_rate={rate}bps");
        number(&lossy(&settings), "late_share")
    };
    assert!(late_share(0.96) < 1e-3 && late_share(1.04) > 1e-3);
    let hopeless = lossy("duration=1s delay_bound=10us violation=1e-3 precision=0.1");
    assert!(hopeless["feasible"] == false && hopeless["admissible_rate"] == 0.0, "{hopeless}");
}

#[test]
fn a_lone_file_goes_at_the_links_throughput() {
    let files = lossy("traffic=poisson packet_size=0.5MB arrival_rate=0.5Mbps duration=200s");
    let throughput = number(&lossy("duration=20s"), "throughput");
    assert_close(&files["file_throughput_p50"], throughput, 0.02);
    assert!(lossy("traffic=poisson arrival_rate=1Mbps duration=1s")["file_throughput"].is_null());
}

#[test]
fn the_hall_has_forty_links_in_each_drop() {
    let command = "simulate layout=3gpp-indoor rows=links duration=0.1s replications=1 drops=2";
    let links = Folder::empty().rows(command);
    assert_eq!(links.len(), 80);
    assert_eq!(links.iter().filter(|link| link["node_kind"] == "laa").count(), 40);
    assert!(links[0]["channel"] == "itu-inh" && links[0]["bandwidth"] == 20e6);
    assert_close(&links[0]["laa_power"], 0.0631, 1e-3);
    for link in &links {
        assert!(link["y_m"] == 25.0 && (0.0..120.0).contains(&number(link, "to_x_m")));
    }
    assert_ne!(links[0]["x_m"], links[40]["x_m"]);
}

#[test]
fn a_narrow_interval_of_a_load_is_never_called_too_wide() {
    let folder = site("name,kind,to\na,laa,b\nb,laa,\n", "from,to,loss_db\na,b,60\n");
    let command = format!(
        "{FILES} rate=50Mbps per=0.1 duration=1s delay_bound=20ms violation=1e-6 precision=0.03"
    );
    let mut narrow = 0;
    for replications in [2, 3, 4, 16] {
        let command = format!("{command} replications={replications}");
        let row = &folder.rows(&command)[0];
        let width = number(row, "admissible_rate_high") - number(row, "admissible_rate_low");
        let is_narrow = width <= 0.2 * number(row, "admissible_rate");
        assert_eq!(folder.ok(&command).contains("too wide"), !is_narrow, "{row}");
        narrow += u32::from(is_narrow);
    }
    assert!(narrow > 0);
}

#[test]
fn a_tail_goes_on_by_splitting_to_its_first_share_below_a_billionth() {
    let folder = site("name,kind,to\na,laa,b\nb,laa,\n", "from,to,loss_db\na,b,60\n");
    let load = "arrival_rate=20Mbps duration=20s precision=0.02";
    let command = format!("{FILES} rate=50Mbps per=0.1 rows=tail");
    let tail = folder.rows(&format!("{command} {load}"));
    let [first, .., before, last] = &tail[..] else { panic!("{tail:?}") };
    assert!(first["delay_method"] == "direct" && last["delay_method"] == "splitting");
    assert!(number(last, "late_share") < 1e-9 && number(before, "late_share") >= 1e-9);
    assert!(tail.iter().all(|row| row["delay_reliable"] == true), "{tail:?}");
    assert!(!folder.ok(&format!("{command} {load}")).contains("no effect"));
    let alone = lossy(&format!("{load} delay_bound={}s", before["delay"]));
    assert_close(&before["late_share"], number(&alone, "late_share"), 0.5);

    let direct = folder.rows(&format!("{command} arrival_rate=20Mbps estimator=direct"));
    let split = folder.rows(&format!("{command} {load} estimator=splitting"));
    assert!(direct.len() < split.len());
    let common = direct.iter().position(|row| number(row, "late_share") < 1e-3).unwrap();
    assert_eq!(split[common]["delay_method"], "splitting");
    assert_close(&split[common]["late_share"], number(&direct[common], "late_share"), 0.3);
}

#[test]
fn a_tail_of_many_links_splits_only_if_asked_to() {
    let folder = room("name,kind,to\na,laa,b\nb,laa,\n");
    let command = format!("{FILES} per=0.1 arrival_rate=1Mbps rows=tail duration=1s drops=25");
    let command = format!("{command} replications=2");
    assert!(folder.rows(&command).iter().all(|row| row["delay_method"] == "direct"));
    assert_says(&folder.ok(&command), &["more than 24 links"]);
}
