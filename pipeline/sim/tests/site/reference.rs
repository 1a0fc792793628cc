//! Results that other simulators have given.

use effcap_model::units::{Decibels, Seconds};
use effcap_model::{LaaClass, WifiAccess};
use effcap_sim::site::*;

use crate::support::*;

/// A site of the fixture, and the words of its lines of results.
struct KnownSite {
    name: &'static str,
    site: SiteDescription,
    results: Vec<Vec<&'static str>>,
}

fn number(word: &str) -> f64 {
    word.parse().unwrap()
}

fn sender(words: &[&str]) -> Radio {
    let [name, kind, to, access, window, max_window, defer, tx, collision_tx, load] = *words else {
        panic!("{words:?}")
    };
    let mut sender =
        radio(name, if kind == "laa" { RadioKind::Laa } else { RadioKind::Wifi }, &[to]);
    match access {
        "dcf" => sender.apply_access(WifiAccess::Dcf),
        "best-effort" => sender.apply_access(WifiAccess::BestEffort),
        other => assert_eq!(other, "-"),
    }
    (sender.window, sender.max_window) = (window.parse().unwrap(), max_window.parse().ok());
    (sender.defer, sender.tx) = (micros(number(defer)), micros(number(tx)));
    sender.collision_tx = collision_tx.parse().ok().map(micros);
    sender.load = load.parse().ok().and_then(|megabits: f64| packets(1e6 * megabits));
    sender
}

fn known_sites() -> Vec<KnownSite> {
    let mut sites: Vec<KnownSite> = Vec::new();
    for line in include_str!("fixtures/sites.txt")
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let words: Vec<&str> = line.split(' ').collect();
        if let ["site", name] = words[..] {
            sites.push(KnownSite { name, site: SiteDescription::default(), results: Vec::new() });
            continue;
        }
        let known = sites.last_mut().unwrap();
        match words[..] {
            ["sender", ..] => known.site.radios.push(sender(&words[1..])),
            ["receiver", name] => known.site.radios.push(wifi(name, &[])),
            ["loss", from, to, loss] => {
                known.site.losses.push(GivenLoss::new(from, to, Decibels(number(loss))))
            }
            _ => known.results.push(words),
        }
    }
    sites
}

/// The errors of throughput over the fastest link's, of the collision probability, and of the
/// mean delay over itself.
fn errors(link: &LinkPerformance, expected: &[&str], fastest: f64) -> [f64; 3] {
    [
        (link.throughput.value - number(expected[0])) / fastest,
        link.collision_probability.unwrap().value - number(expected[1]),
        expected[2].parse().map_or(0.0, |delay: f64| mean_delay(link) / delay - 1.0),
    ]
}

#[test]
fn sites_match_an_independent_simulator_and_ns3() {
    let sites = known_sites();
    assert_eq!(sites.len(), 14);
    for KnownSite { name, site, results } in sites {
        let senders: Vec<String> = site.radios.iter().map(|radio| radio.name.clone()).collect();
        let links = simulate(site, 25.0);
        for (source, tolerances) in [("plain", [0.02, 0.01, 0.08]), ("ns3", [0.07, 0.025, 0.15])] {
            let lines: Vec<_> = results.iter().filter(|words| words[0] == source).collect();
            let fastest = lines.iter().map(|words| number(words[2])).fold(0.0, f64::max);
            for words in lines {
                let link = &links[senders.iter().position(|sender| sender == words[1]).unwrap()];
                let errors = errors(link, &words[2..], fastest);
                println!("{name} {source} {} {errors:.4?}", words[1]);
                assert!(
                    link.reliable
                        && errors.iter().zip(tolerances).all(|(error, most)| error.abs() <= most)
                );
            }
        }
    }
}

#[test]
fn gaps_cost_stations_what_another_simulator_finds() {
    for line in
        include_str!("fixtures/nru-gap.csv").lines().filter(|line| !line.starts_with('#')).skip(1)
    {
        let [nodes, grid, wifi_share, laa_share] =
            line.split(',').map(number).collect::<Vec<_>>()[..]
        else {
            panic!("{line}")
        };
        let mut station = radio("", RadioKind::Laa, &[]);
        station.apply_class(LaaClass::Three);
        (station.tx, station.grid) =
            (Seconds(6e-3), Some(SlotGrid::new(micros(grid), GridAlignment::Gap)));
        let mut node = wifi("", &[]);
        (node.max_window, node.defer) = (Some(64), micros(43.0));
        (node.tx, node.collision_tx) = (micros(5444.0), Some(micros(5400.0)));
        let mut site = room([vec![station; nodes as usize], vec![node; nodes as usize]].concat());
        site.settings.sensing_time = micros(1.0);

        let tally = tally(&first_drop(site), lasting(5.0), 200);
        let shares =
            [RadioKind::Wifi, RadioKind::Laa].map(|kind| pooled(&tally, kind, &[]).share.value);
        println!("{line} {shares:.3?}");
        assert!((shares[0] - wifi_share).abs() <= 0.03 && (shares[1] - laa_share).abs() <= 0.03);
    }
}
