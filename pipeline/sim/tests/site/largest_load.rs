//! The largest load that keeps the stations' links within a delay target.

use effcap_model::units::{Bits, Decibels, Seconds};
use effcap_model::{ErrorRate, Traffic};
use effcap_sim::Estimate;
use effcap_sim::site::*;

use crate::networks::known_tails;
use crate::support::*;

const PACKETS: Traffic = Traffic::Poisson { packet: Bits(12e3) };

fn question(drop: &SiteDrop, traffic: Traffic, bound: f64, violation: f64) -> SiteLoadQuestion {
    let links = drop.links_of(RadioKind::Laa);
    SiteLoadQuestion::new(&links, traffic, Seconds(bound), violation).unwrap()
}

fn largest_load(drop: &SiteDrop, traffic: Traffic, bound: f64, violation: f64) -> SiteLargestLoad {
    let (question, splitting) =
        (question(drop, traffic, bound, violation), SiteSplitting::new(0.01));
    let plan = drop.plan_largest_load(&question, splitting.unwrap(), || true).unwrap().unwrap();
    let runs = (0..16).map(|index| drop.run_largest_load(&question, &plan, index).unwrap());
    plan.largest_load(&runs.collect::<Vec<_>>()).unwrap()
}

#[test]
fn the_load_of_an_exact_share_is_found() {
    // At the second of these the delay hardly depends on the load, and bends sharply.
    for known in [2, 4].map(|case| known_tails().remove(case)) {
        let answer =
            largest_load(&known.drop(1), Traffic::Constant, known.bound.0, known.late_share);
        assert_eq!((answer.feasible, answer.doubt), (Some(true), None));
        let rate = answer.admissible_rate.unwrap();
        assert_near(rate.value, known.load, 0.02);
        assert_near(rate.value, known.load, 2.0 * rate.relative_error());
    }
}

#[test]
fn at_the_largest_load_plain_runs_find_the_worst_link_at_its_target() {
    let mut lossy = station(None);
    lossy.per = ErrorRate::new(0.2).unwrap();
    let mut site = room(vec![station(None), lossy, laptop(3e6)]);
    // A pair out of everyone's range comes first, so that the room's links have other indices.
    site.radios.splice(..0, [wifi("far", &["farther"]), wifi("farther", &[])]);
    site.losses.push(GivenLoss::new("far", "farther", Decibels(60.0)));
    let drop = first_drop(site);
    let answer = largest_load(&drop, PACKETS, 0.015, 1e-2);
    assert_eq!((answer.limiting_link, answer.doubt), (Some(2), None), "{answer:?}");

    // The share is steep in the load, so it is the load's interval that is put to the test.
    let rate = answer.admissible_rate.unwrap();
    let (low, high) = rate.interval.unwrap();
    let [lighter, heavier] = [low, high].map(|rate| plain_late_shares(&drop, rate));
    assert!(rate.relative_error() < 0.02 && heavier[0].value < 1e-2);
    assert!(lighter[1].interval.unwrap().0 < 1e-2 && 1e-2 < heavier[1].interval.unwrap().1);
}

/// The shares of links 1 and 2 that are later than 15 ms, when each is offered `rate`.
fn plain_late_shares(drop: &SiteDrop, rate: f64) -> [Estimate; 2] {
    let loaded = drop.with_load(&[1, 2], packets(rate)).unwrap();
    let links = each_link(&tally(&loaded, lasting(100.0), 16));
    [1, 2].map(|link| links[link].delays.as_ref().unwrap().late_share(Seconds(0.015)))
}

#[test]
fn a_loose_bound_admits_nearly_all_that_a_saturated_link_carries() {
    let site = room(vec![station(None), wifi("", &[]), wifi("", &[])]);
    let carried = simulate(site.clone(), 30.0)[0].throughput.value;
    let answer = largest_load(&first_drop(site), PACKETS, 2.0, 1e-3);
    let rate = answer.admissible_rate.unwrap();
    assert!(answer.feasible == Some(true) && covers(rate, 0.995 * carried), "{answer:?}");
    assert_near(rate.value, carried, 0.03);
}

#[test]
fn a_bound_that_no_load_meets_gives_the_shortest_one_that_does() {
    let known = known_tails().remove(3);
    let answer = largest_load(&known.drop(1), Traffic::Constant, 2e-3, 1e-3);
    assert_eq!((answer.feasible, answer.admissible_rate.unwrap().value), (Some(false), 0.0));
    // A bit waits for its own burst and up to a cycle more, and 1e-2 of them for two retries.
    assert!((1e-3 + 3.0 * 1.04e-3..known.bound.0).contains(&answer.shortest_delay.unwrap().value));
}

#[test]
fn a_link_that_can_never_succeed_admits_no_load() {
    let mut site = room(vec![station(None)]);
    site.losses[0].loss = Decibels(140.0);
    let answer = largest_load(&first_drop(site), PACKETS, 0.1, 1e-3);
    assert_eq!((answer.feasible, answer.doubt), (Some(false), Some(SiteDoubt::Starved)));
}

#[test]
fn a_search_can_be_cancelled_and_needs_a_link() {
    let drop = first_drop(room(vec![station(None)]));
    let (question, splitting) = (question(&drop, PACKETS, 0.1, 1e-3), SiteSplitting::new(0.01));
    assert_eq!(drop.plan_largest_load(&question, splitting.unwrap(), || false), Ok(None));
    assert!(SiteLoadQuestion::new(&[], PACKETS, Seconds(0.1), 1e-3).is_err());
}
