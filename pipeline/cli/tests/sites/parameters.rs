//! No parameter is silently ignored, on a site or off one.

use std::collections::BTreeSet;

use effcap_engine::vocabulary::{GridKind, Param, SiteUse};
use serde_json::Value;

use super::scene::{FILES, PAIRS, crowd, number, room, site};
use crate::support::{Folder, assert_says};

/// Each has settings, and changes to them that must each change a result.
const CHANGES: [(&str, &str); 12] = [
    (
        "",
        "backoff=fcw laa_class=2 wifi_access=video laa_window=9 wifi_window=9 laa_max_window=16 \
         wifi_max_window=32 laa_attempts=1 wifi_attempts=1 slot=5us laa_tx=2ms wifi_tx=2ms \
         wifi_collision_tx=0.1ms laa_defer=1us wifi_defer=1us per=0.1 rate=9Mbps bandwidth=9MHz \
         duration=2s replications=3 seed=2 theta=1e-6 arrival_rate=1Mbps laa_arrival_rate=1Mbps \
         wifi_arrival_rate=1Mbps laa_as_wifi=true laa_power=10dBm wifi_power=10dBm \
         laa_threshold=-20dBm wifi_threshold=-20dBm sensing_time=20us ack_timeout=50ms \
         link_model=adaptive required_sinr=-5dB burst_size=1kB overhead=0.1ms laa_grid=1ms \
         noise_density=-170dBm/Hz noise_figure=3dB",
    ),
    ("laa_as_wifi=true wifi_threshold=-20dBm", "preamble_threshold=-20dBm"),
    ("link_model=adaptive laa_grid=1ms", "link_margin=60dB laa_alignment=gap"),
    ("arrival_rate=5Mbps", "traffic=poisson"),
    ("arrival_rate=5Mbps traffic=on-off", "on_time=1ms off_time=1ms"),
    (
        "arrival_rate=5Mbps traffic=poisson packet_size=20kB estimator=direct",
        "packet_size=1kB delay_of=packets delay_bound=5ms",
    ),
    ("", "laa_technology=laa wifi_technology=wifi5"),
    (
        "laa_technology=nr-u wifi_technology=wifi6 arrival_rate=20Mbps",
        "streams=1 mcs=3 aggregation=1 rts=true tti=1ms harq_delay=9ms link_margin=40dB",
    ),
    ("layout=3gpp-indoor wifi_technology=wifi5", "capture=true"),
    ("traffic=periodic period=10ms", "period=9ms phase=1ms jitter=1ms size_spread=0.2"),
    // With one phase, packets wait for one another.
    ("traffic=periodic period=10ms phase=0s", "discard_after=0.1ms"),
    ("layout=3gpp-indoor", "channel=3gpp-office carrier=6GHz drops=2 noise_figure=5dB"),
];

const REFUSED: [(&str, &str); 15] = [
    ("laa_nodes=3", "a site has the radios of"),
    ("wifi_nodes=3", "a site has the radios of"),
    ("hidden_laa=1", "a site has the radios of"),
    ("hidden_wifi=1", "a site has the radios of"),
    ("snr=20dB", "finds each link's SNR itself"),
    ("protocol=slotted", "must be \"standard\" on a site"),
    ("estimator=cloning", "cannot be \"cloning\""),
    ("rows=users", "on a site"),
    ("rows=tail", "needs a link with an `arrival_rate`"),
    ("layout=3gpp-indoor", "contradicts `layout`"),
    ("link_margin=3dB", "it needs `link_model"),
    ("rate=1Mbps burst_size=1kB", "`burst_size` is given"),
    ("rate=1Mbps link_model=adaptive", "follows from each link's SNR"),
    ("laa_alignment=gap", "it needs a `laa_grid`"),
    ("violation=0.1 delay_bound=1s arrival_rate=1Mbps", "`wifi_arrival_rate` loads Wi-Fi alone"),
];

/// Their effects are tested with the files and the results.
const ELSEWHERE: [&str; 4] = ["nodes_file", "losses_file", "flows_file", "precision"];

fn key(setting: &str) -> &str {
    setting.split('=').next().unwrap()
}

/// The rows without the columns of parameters.
fn results(folder: &Folder, settings: &[&str]) -> Vec<Value> {
    let has = |name| settings.iter().any(|setting| key(setting) == name);
    let mut words = vec![if has("layout") { "simulate" } else { FILES }, "rows=links"];
    words.extend(["duration=1s", "replications=2"].into_iter().filter(|it| !has(key(it))));
    let mut rows = folder.rows(&[&words, settings].concat().join(" "));
    for row in &mut rows {
        row.as_object_mut()
            .unwrap()
            .retain(|name, _| name == "snr" || Param::named(name).is_none());
    }
    rows
}

#[test]
fn every_parameter_changes_a_sites_results() {
    let folder = crowd(2);
    for (base, changes) in CHANGES {
        let base: Vec<&str> = base.split_whitespace().collect();
        let before = results(&folder, &base);
        for change in changes.split_whitespace() {
            let kept = base.iter().copied().filter(|setting| key(setting) != key(change));
            let after = results(&folder, &kept.chain([change]).collect::<Vec<_>>());
            assert!(after != before, "{base:?}: {change}");
        }
    }
}

#[test]
fn what_a_site_cannot_use_is_refused() {
    let folder = room(PAIRS);
    for (settings, cause) in REFUSED {
        assert_says(&folder.exits(2, &format!("{FILES} {settings}")), &[cause]);
    }
}

#[test]
fn these_tests_know_every_parameter_of_a_simulation() {
    let settings = CHANGES.iter().map(|it| it.1).chain(REFUSED.iter().map(|it| it.0));
    let known: BTreeSet<&str> =
        settings.flat_map(str::split_whitespace).map(key).chain(ELSEWHERE).collect();
    assert_eq!(known, Param::of(GridKind::Simulation).map(Param::name).collect());
}

#[test]
fn what_no_radio_takes_gets_a_note() {
    let nodes = "name,kind,to,window\na,wifi,b,8\nb,wifi,,\n";
    let folder = site(nodes, "from,to,loss_db\na,b,60\n");
    let quiet = format!("{FILES} duration=1s rate=9Mbps wifi_technology=generic");
    assert!(!folder.ok(&quiet).contains("note"));
    for setting in [
        "laa_power=1W",
        "laa_as_wifi=true",
        "wifi_window=4",
        "traffic=poisson",
        "delay_bound=1s",
        "delay_of=packets",
        "channel=itu-inh",
        "drops=2",
        "precision=0.1",
        "theta=1e-6",
    ] {
        let note = format!("`{}` has no effect", key(setting));
        assert_says(&folder.ok(&format!("{quiet} {setting}")), &[&note]);
    }
}

#[test]
fn other_simulations_have_no_column_and_no_use_for_a_sites_parameters() {
    let folder = room(PAIRS);
    let row = &folder.rows("simulate duration=1s")[0];
    let of_sites = Param::all().filter(|it| it.declaration().site_use == SiteUse::OnlySites);
    assert_eq!(of_sites.map(Param::name).filter(|name| row.get(name).is_some()).count(), 0);
    for setting in
        ["laa_power=1W", "channel=itu-inh", "drops=2", "losses_file=losses.csv", "rows=links"]
    {
        assert_says(&folder.exits(2, &format!("simulate {setting}")), &["`nodes_file`"]);
    }
}

#[test]
fn the_yardstick_has_one_row_for_all_settings_of_the_stations() {
    let settings = "duration=20s laa_as_wifi=false,true laa_window=4,8";
    let rows = room(PAIRS).rows(&format!("{FILES} {settings}"));
    let yardsticks: Vec<&Value> = rows.iter().filter(|row| row["laa_as_wifi"] == true).collect();
    assert!(rows.len() == 3 && yardsticks.len() == 1 && yardsticks[0]["laa_window"].is_null());
    let ratio = number(yardsticks[0], "laa_share") / number(yardsticks[0], "wifi_share");
    assert!((ratio - 1.0).abs() < 0.02, "{ratio}");
}

#[test]
fn the_formula_for_hidden_nodes_comes_with_a_caution() {
    let folder = Folder::empty();
    for command in ["analyze hidden_wifi=1", "analyze hidden_laa=0,1", "allocate hidden_laa=1"] {
        assert_says(&folder.ok(command), &["the paper's formula", "13%", "`nodes_file`"]);
    }
    assert!(!folder.ok("analyze hidden_wifi=0").contains("note"));
}
