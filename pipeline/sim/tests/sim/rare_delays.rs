//! Splitting against exact tails and against plain runs.

use effcap_model::units::{BitRate, Bits, Seconds};
use effcap_model::{Backoff, LaaClass, Network, Traffic, WifiAccess};
use effcap_sim::{
    DelayDoubt, DelayOf, Delays, Estimate, Load, Protocol, RareShare, Simulator, SplittingPlan,
};
use libm::{exp, log, pow};

use crate::exact_tails::{ExactTail, LINK, exact_tails};
use crate::support::{RATE, assert_close, covers, errors, network, numbers, slotted};

fn shares(simulator: &Simulator, plan: &SplittingPlan, replications: u64) -> Vec<RareShare> {
    let runs: Vec<_> =
        (0..replications).map(|number| simulator.run_splitting(plan, number)).collect();
    plan.late_shares(&runs).unwrap()
}

pub fn late(simulator: &Simulator, load: &Load, bound: f64, precision: f64) -> RareShare {
    shares(simulator, &simulator.plan_late_share(load, Seconds(bound), precision).unwrap(), 16)[0]
}

#[track_caller]
pub fn reliable(late: RareShare) -> Estimate {
    assert_eq!(late.doubt, None, "{late:?}");
    late.share.unwrap()
}

pub fn load(traffic: Traffic, arrival_rate: f64, per: f64) -> Load {
    Load::new(traffic, BitRate(arrival_rate), RATE, errors(per)).unwrap()
}

fn measure_exact(case: &ExactTail, seed: u64, precision: f64) -> Estimate {
    let load = Load::new(Traffic::Constant, BitRate(case.load), LINK, case.errors).unwrap();
    reliable(late(&slotted(&case.network, seed), &load, case.bound.0, precision))
}

/// Within 3.5 standard errors of each other, and precise enough for that to mean something.
#[track_caller]
fn assert_agree(split: Estimate, plain: Estimate) {
    let error = libm::hypot(split.relative_error(), plain.relative_error());
    assert!(
        error < 0.2 && log(split.value / plain.value).abs() < 1.65 * error,
        "{split:?} against {plain:?}"
    );
}

#[test]
fn exact_tails_are_met_down_to_one_in_a_billion() {
    for case in exact_tails() {
        let share = measure_exact(&case, 1, 0.01);
        assert_close(share.value, case.late_share, 0.1);
        assert!(share.relative_error() < 0.15, "{share:?}");
    }
}

/// Of 60 intervals, fewer than 51 cover with a probability of 0.07%.
#[test]
fn intervals_cover_the_exact_share() {
    let cases = exact_tails();
    let covered = (0..60).filter(|&seed| {
        let case = &cases[seed as usize % cases.len()];
        covers(measure_exact(case, seed, 0.025), case.late_share)
    });
    assert!(covered.count() >= 51);
}

fn assert_meets_plain_runs(simulator: &Simulator, load: &Load, bound: f64, seconds: f64) {
    let plain =
        Delays::pool(&simulator.run_queues(load, Seconds(seconds), &numbers(16)).unwrap()).unwrap();
    assert_agree(reliable(late(simulator, load, bound, 0.01)), plain.late_share(Seconds(bound)));
}

#[test]
fn plain_runs_agree_under_both_backoffs_and_light_and_heavy_load() {
    let cases = [
        (Backoff::Fcw, 0.5e6, 0.04),
        (Backoff::Fcw, 4.6e6, 0.1),
        (Backoff::Vcw, 0.5e6, 0.3),
        (Backoff::Vcw, 4e6, 0.6),
    ];
    for (backoff, arrival_rate, bound) in cases {
        assert_meets_plain_runs(
            &slotted(&network(5, 5, backoff), 1),
            &load(Traffic::Constant, arrival_rate, 0.0),
            bound,
            1500.0,
        );
    }
}

#[test]
fn plain_runs_agree_for_every_traffic_under_the_standard_protocol_with_errors() {
    let mut mixed = network(2, 3, Backoff::Vcw);
    LaaClass::Three.apply(&mut mixed);
    WifiAccess::Dcf.apply(&mut mixed);
    let simulator = Simulator::new(&mixed, Protocol::Standard, 1).unwrap();
    let large = Traffic::Poisson { packet: Bits(180e3) };
    for (load, bound) in [
        (load(Traffic::Constant, 3e6, 0.2), 0.1),
        (load(Traffic::Poisson { packet: Bits(12e3) }, 3e6, 0.2), 0.1),
        (load(Traffic::Poisson { packet: Bits(12e3) }, 5e4, 0.0), 0.04),
        (load(large, 1e6, 0.1), 0.1),
        (load(large, 1e6, 0.1).with_delay_of(DelayOf::Packets), 0.1),
        (load(Traffic::OnOff { on: Seconds(0.02), off: Seconds(0.06) }, 2e6, 0.1), 0.15),
    ] {
        assert_meets_plain_runs(&simulator, &load, bound, 800.0);
    }
}

/// A burst every millisecond exactly.
pub fn metronome() -> Network {
    let mut network = network(1, 0, Backoff::Fcw);
    (network.laa.window, network.laa.defer) = (1, Seconds(0.0));
    network
}

#[test]
fn a_lone_packet_is_late_if_too_many_of_its_bursts_are_lost() {
    // A packet of two bursts is later than n ms if at most one of n gets through.
    let per: f64 = 1e-3;
    let packets = load(Traffic::Poisson { packet: Bits(1e5) }, 1e-3, per);
    let (none, one) = (pow(per, 4.0), 4.0 * (1.0 - per) * pow(per, 3.0));
    for (delay_of, share) in [(DelayOf::Packets, none + one), (DelayOf::Bits, none + 0.5 * one)] {
        assert_close(
            reliable(late(
                &slotted(&metronome(), 1),
                &packets.with_delay_of(delay_of),
                4e-3,
                0.005,
            ))
            .value,
            share,
            0.06,
        );
    }
}

#[test]
fn a_tail_runs_to_the_first_share_below_one_in_a_billion() {
    // Each millisecond more needs one more lost burst.
    let (simulator, trickle) = (slotted(&metronome(), 1), load(Traffic::Constant, 1.0, 0.2));
    let delays: Vec<Seconds> = (1..100).map(|millis| Seconds(f64::from(millis) * 1e-3)).collect();
    let tail = shares(&simulator, &simulator.plan_delay_tail(&trickle, &delays, 0.01).unwrap(), 16);
    assert!((13..=15).contains(&tail.len()), "{}", tail.len());
    for late in tail {
        assert_close(reliable(late).value, exp(late.delay.0 * 1e3 * log(0.2)), 0.1);
    }
}

#[test]
fn what_cannot_be_measured_says_why() {
    let (alone, shared) =
        (slotted(&network(1, 0, Backoff::Vcw), 1), slotted(&network(1, 1, Backoff::Fcw), 1));
    let steady = |arrival_rate| load(Traffic::Constant, arrival_rate, 0.0);
    // A lone station's longest gap is 1184 µs.
    assert_eq!(reliable(late(&alone, &steady(1e6), 1184e-6, 0.1)).interval, Some((0.0, 0.0)));
    assert_close(
        reliable(late(&alone, &steady(1e6), 1180e-6, 0.005)).value,
        4.0 / 16.0 / 1109.0,
        0.05,
    );

    let far = reliable(late(&shared, &steady(1e6), 10.0, 0.1));
    assert!(
        far.value == 0.0
            && far.interval.is_some_and(|(low, high)| low == 0.0 && high > 0.0 && high < 1e-11)
    );
    let overloaded = late(&shared, &steady(40e6), 1.0, 0.1);
    assert_eq!((overloaded.share, overloaded.doubt), (None, Some(DelayDoubt::Unstable)));
    let dust = load(Traffic::Poisson { packet: Bits(1.0) }, 1e6, 0.0);
    assert_eq!(late(&shared, &dust, 0.01, 0.1).doubt, Some(DelayDoubt::TooManyArrivals));
    let plan = shared.plan_late_share(&steady(1e6), Seconds(0.01), 0.1).unwrap();
    assert_eq!(shares(&shared, &plan, 1)[0].doubt, Some(DelayDoubt::Imprecise));
    assert!(
        plan.late_shares(&[]).is_err()
            && shared.plan_late_share(&steady(1e6), Seconds(f64::NAN), 0.1).is_err()
    );
}

#[test]
fn the_largest_windows_take_bounded_work() {
    let mut idle = network(2, 2, Backoff::Fcw);
    for nodes in [&mut idle.laa, &mut idle.wifi] {
        (nodes.window, nodes.attempts) = (Network::MAX_WINDOW, 1);
    }
    // A gap is uniform up to this, so a trickle waits longer than half of it a quarter of the time.
    let longest = f64::from(Network::MAX_WINDOW) * idle.slot.0;
    let trickle = load(Traffic::Constant, 1e-3, 0.0);
    let (simulator, half) = (slotted(&idle, 1), Seconds(0.5 * longest));
    let late = shares(&simulator, &simulator.plan_late_share(&trickle, half, 0.1).unwrap(), 2)[0];
    assert_close(late.share.unwrap().value, 0.25, 0.05);
}

#[test]
fn splitting_is_called_for_where_plain_runs_see_too_little() {
    let runs = slotted(&Network::default(), 1).run_queues(
        &load(Traffic::Constant, 1e6, 0.0),
        Seconds(100.0),
        &numbers(16),
    );
    let delays = Delays::pool(&runs.unwrap()).unwrap();
    assert_eq!(
        [0.05, 0.4, 1.0].map(|bound| delays.needs_splitting(Seconds(bound), 0.01)),
        [false, true, true]
    );
}

#[test]
fn a_seed_gives_this_exact_share() {
    assert_eq!(measure_exact(&exact_tails()[2], 1, 0.025).value, 9.505424879024931e-10);
}
