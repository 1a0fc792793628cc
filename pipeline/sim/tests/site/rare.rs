//! Late shares by splitting.

use effcap_model::units::{BitRate, Bits, Seconds};
use effcap_model::{ErrorRate, LaaClass, Network, Traffic, WifiAccess};
use effcap_sim::site::*;
use effcap_sim::{Load, Protocol, Simulator};

use crate::networks::{known_tails, with_tagged_station};
use crate::support::*;

/// Twice the joint half-width of two shares that each have the ±10% of the usual precision.
const AS_PROMISED: f64 = 0.3;

fn plan(drop: &SiteDrop, link: usize, bound: Seconds) -> LinkTailPlan {
    drop.plan_late_share(link, bound, SiteSplitting::new(0.01).unwrap()).unwrap()
}

fn late_share(drop: &SiteDrop, link: usize, bound: Seconds) -> LinkLateShare {
    let plan = plan(drop, link, bound);
    let runs: Vec<_> = (0..16).map(|index| drop.run_late_share(&plan, index).unwrap()).collect();
    plan.late_share(&runs, bound).unwrap()
}

#[test]
fn shares_down_to_a_billionth_match_exact_ones() {
    for known in known_tails() {
        let late = late_share(&known.drop(1), 0, known.bound);
        assert_eq!(late.doubt, None);
        assert_near(late.share.unwrap().value, known.late_share, 0.2);
    }
}

/// Sites whose first link has a load, each with a delay that is rare but that plain runs can see.
fn varied_sites() -> Vec<(SiteDescription, f64)> {
    let spurts = Traffic::OnOff { on: Seconds(0.01), off: Seconds(0.03) };
    let mut gapped = station(packets(3e6));
    gapped.grid = Some(SlotGrid::new(micros(250.0), GridAlignment::Gap));
    let mut cell = station(packets(3e6));
    (cell.name, cell.to) = ("cell".into(), vec!["phone".into(), "tablet".into()]);
    let mut hidden = laptop(2e6);
    (hidden.name, hidden.to) = ("laptop".into(), vec!["router".into()]);
    let radios =
        [cell, hidden].into_iter().chain(["phone", "tablet", "router"].map(|name| wifi(name, &[])));
    let pairs = [("cell", "phone"), ("cell", "tablet"), ("laptop", "router"), ("laptop", "phone")];
    vec![
        (room(vec![station(packets(8e6)), wifi("", &[]), wifi("", &[])]), 15e-3),
        (room(vec![station(Some(OfferedLoad::new(spurts, BitRate(8e6)))), laptop(6e6)]), 5e-3),
        (room(vec![gapped, laptop(4e6), laptop(4e6)]), 3.4e-3),
        (site_of(radios.collect(), &pairs.map(|(from, to)| (from, to, 70.0))), 2.5e-3),
    ]
}

#[test]
fn shares_that_plain_runs_can_see_are_theirs() {
    for (site, bound) in varied_sites() {
        let (drop, bound) = (first_drop(site), Seconds(bound));
        let plain = tally(&drop, lasting(300.0), 16).link(0, &[]).unwrap().delays.unwrap();
        let late = late_share(&drop, 0, bound);
        assert!(late.doubt.is_none() && plain.is_reliable(Some(bound)), "{bound:?} {late:?}");
        assert_agree(late.share.unwrap(), plain.late_share(bound), AS_PROMISED);
    }
}

#[test]
fn a_rare_share_in_a_crowd_is_that_of_the_simulator_of_networks() {
    let mut network = Network::default();
    LaaClass::Three.apply(&mut network);
    WifiAccess::Dcf.apply(&mut network);
    (network.laa.count, network.wifi.count) = (2, 3);
    let simulator = Simulator::new(&network, Protocol::Standard, 1).unwrap();
    let load = Load::new(Traffic::Constant, BitRate(4e6), BitRate(50e6), ErrorRate::ZERO).unwrap();
    let plan = simulator.plan_late_share(&load, Seconds(0.28), 0.01).unwrap();
    let runs: Vec<_> = (0..16).map(|index| simulator.run_splitting(&plan, index)).collect();
    let known = plan.late_shares(&runs).unwrap()[0].share.unwrap();
    let late = late_share(
        &with_tagged_station(&network, 50e6, 0.0, 4e6).draw(1, 0).unwrap(),
        0,
        Seconds(0.281),
    );
    assert!(late.doubt.is_none() && known.value < 1e-8);
    assert_agree(late.share.unwrap(), known, AS_PROMISED);
}

#[test]
fn a_link_that_is_never_late_gets_an_upper_limit_at_little_cost() {
    let drop =
        first_drop(room(vec![station(Some(OfferedLoad::new(Traffic::Constant, BitRate(1e7))))]));
    let (late, plan) = (late_share(&drop, 0, Seconds(0.005)), plan(&drop, 0, Seconds(0.005)));
    let share = late.share.unwrap();
    assert!(
        share.value == 0.0 && share.interval.is_some_and(|ends| ends.0 == 0.0 && ends.1 < 1e-4)
    );
    assert!(late.doubt == Some(SiteDoubt::Unreached) && plan.replication_cost() < 0.1);
}

#[test]
fn an_overloaded_link_has_no_share_and_a_saturated_one_is_refused() {
    let drop = first_drop(room(vec![station(packets(60e6)), wifi("", &[])]));
    let late = late_share(&drop, 0, Seconds(0.1));
    assert_eq!((late.share, late.doubt), (None, Some(SiteDoubt::Overloaded)));
    let error = drop.plan_late_share(1, Seconds(0.1), SiteSplitting::new(0.01).unwrap());
    assert!(error.unwrap_err().to_string().contains("arrival_rate"));
}

#[test]
fn a_neighbour_that_wakes_too_seldom_to_be_met_is_a_doubt() {
    let mut sleeper = wifi("", &[]);
    sleeper.load = Some(OfferedLoad::new(Traffic::Poisson { packet: Bits(4e6) }, BitRate(4e3)));
    let drop = first_drop(room(vec![station(packets(8e6)), laptop(4e6), sleeper]));
    let plan = drop.plan_late_share(0, Seconds(4e-3), SiteSplitting::new(0.1).unwrap()).unwrap();
    let runs = [0, 1].map(|index| drop.run_late_share(&plan, index).unwrap());
    assert_eq!(plan.late_share(&runs, Seconds(4e-3)).unwrap().doubt, Some(SiteDoubt::Unsettled));
}

#[test]
fn plans_and_replications_depend_on_their_numbers_alone() {
    let known = known_tails().remove(1);
    let (drop, bound) = (known.drop(1), known.bound);
    let (first, again) = (plan(&drop, 0, bound), plan(&drop, 0, bound));
    let run = |plan, index| drop.run_late_share(plan, index).unwrap();
    assert!(first == again && run(&first, 5) == run(&again, 5) && run(&first, 5) != run(&first, 6));
    assert!(first.late_share(&[], bound).is_err());
    assert!(first.late_share(&[run(&first, 0)], bound).unwrap().doubt.is_some());
}
