//! The largest load against exact tails, and against the late share at that load.

use effcap_model::units::{Bits, Seconds};
use effcap_model::{Backoff, LaaClass, Traffic, WifiAccess};
use effcap_sim::{DelayDoubt, DelayOf, Estimate, LargestLoad, LoadQuestion, Protocol, Simulator};
use libm::{exp, log};

use crate::exact_tails::{ExactTail, LINK, exact_tails};
use crate::rare_delays::{late, load, metronome, reliable};
use crate::support::{RATE, assert_close, covers, errors, network, slotted};

fn answer(simulator: &Simulator, question: &LoadQuestion, precision: f64) -> LargestLoad {
    let plan = simulator.plan_largest_load(question, precision, || true).unwrap().unwrap();
    plan.largest_load(
        &(0..16).map(|number| simulator.run_largest_load(&plan, number)).collect::<Vec<_>>(),
    )
    .unwrap()
}

fn question(traffic: Traffic, per: f64, bound: f64, violation: f64) -> LoadQuestion {
    LoadQuestion::new(traffic, RATE, errors(per), Seconds(bound), violation).unwrap()
}

#[track_caller]
fn admissible(answer: LargestLoad) -> Estimate {
    assert_eq!((answer.feasible, answer.doubt), (Some(true), None), "{answer:?}");
    answer.admissible_rate.unwrap()
}

fn find_exact(case: &ExactTail, seed: u64, precision: f64) -> Estimate {
    let question =
        LoadQuestion::new(Traffic::Constant, LINK, case.errors, case.bound, case.late_share)
            .unwrap();
    admissible(answer(&slotted(&case.network, seed), &question, precision))
}

#[test]
fn the_loads_of_exact_tails_are_found() {
    for case in exact_tails() {
        assert_close(find_exact(&case, 1, 0.01).value, case.load, 0.02);
    }
}

/// Of 45 intervals, fewer than 38 cover with a probability of 0.2%.
#[test]
fn intervals_cover_the_exact_load() {
    let cases = exact_tails();
    let covered = (0..45).filter(|&seed| {
        let case = &cases[seed as usize % cases.len()];
        covers(find_exact(case, seed, 0.03), case.load)
    });
    assert!(covered.count() >= 38);
}

#[test]
fn random_traffic_at_the_load_found_is_as_late_as_allowed() {
    let simulator = Simulator::new(&network(2, 2, Backoff::Fcw), Protocol::Standard, 1).unwrap();
    for traffic in [
        Traffic::Poisson { packet: Bits(80e3) },
        Traffic::OnOff { on: Seconds(0.01), off: Seconds(0.02) },
    ] {
        let question = question(traffic, 0.1, 0.1, 1e-5).with_delay_of(DelayOf::Packets);
        let rate = admissible(answer(&simulator, &question, 0.01)).value;
        let load = load(traffic, rate, 0.1).with_delay_of(DelayOf::Packets);
        assert_close(reliable(late(&simulator, &load, 0.1, 0.01)).value, 1e-5, 0.3);
    }
}

#[test]
fn an_infeasible_target_gives_the_shortest_delay() {
    // With a tenth of the bursts lost, 0.55e-6 of a trickle waits longer than 6.5 ms.
    let found =
        answer(&slotted(&metronome(), 1), &question(Traffic::Constant, 0.1, 5e-3, 0.55e-6), 0.01);
    assert_eq!(
        (found.feasible, found.doubt, found.admissible_rate.unwrap().value),
        (Some(false), None, 0.0)
    );
    assert_close(found.shortest_delay.unwrap().value, 6.5e-3, 0.01);
}

#[test]
fn a_load_too_near_the_throughput_to_simulate_is_extrapolated() {
    // The tail falls as e^(−x·delay), where 0.5 e^(x·1 ms) / (1 − 0.5 e^(x·1 ms)) = e^(x·bits /
    // load).
    let (simulator, x) = (slotted(&metronome(), 1), log(1e6) / 10.0);
    let exact = 50e3 * x / log(0.5 * exp(x * 1e-3) / (1.0 - 0.5 * exp(x * 1e-3)));
    let question = question(Traffic::Constant, 0.5, 10.0, 1e-6);
    assert!(
        simulator.plan_largest_load(&question, 0.1, || true).unwrap().unwrap().is_extrapolated()
    );
    let found = admissible(answer(&simulator, &question, 0.1));
    assert!(covers(found, exact), "{found:?} against {exact}");
    assert_close(found.value, exact, 0.005);
}

#[test]
fn an_extrapolation_covers_the_load_where_rivals_change_slowly() {
    // Wi-Fi's long backoffs make the delay rise far faster near the throughput than below it. A
    // measurement at a precision of 0.002 gives 45.1 Mbit/s.
    let mut slow = network(1, 2, Backoff::Vcw);
    LaaClass::One.apply(&mut slow);
    WifiAccess::Dcf.apply(&mut slow);
    let simulator = Simulator::new(&slow, Protocol::Standard, 1).unwrap();
    let found = answer(&simulator, &question(Traffic::Constant, 0.0, 0.02, 0.01), 0.05);
    assert!(covers(admissible(found), 45.1e6), "{found:?}");
}

#[test]
fn a_bound_just_below_the_shortest_delay_takes_no_search() {
    // The shortest delay is 6.5 ms. A search would take a dozen steps.
    let (question, mut steps) = (question(Traffic::Constant, 0.1, 6.2e-3, 0.55e-6), 0);
    let count = || {
        steps += 1;
        true
    };
    slotted(&metronome(), 1).plan_largest_load(&question, 0.01, count).unwrap();
    assert!(steps <= 3, "{steps}");
}

#[test]
fn a_starved_station_says_so_and_a_search_can_be_cancelled() {
    let mut starved = network(1, 2, Backoff::Vcw);
    (starved.laa.defer, starved.wifi.max_window) = (Seconds(1e-3), Some(32));
    let question = question(Traffic::Constant, 0.0, 0.1, 1e-5);
    let found = answer(&Simulator::new(&starved, Protocol::Standard, 1).unwrap(), &question, 0.1);
    assert_eq!(
        (found.admissible_rate.unwrap().value, found.doubt),
        (0.0, Some(DelayDoubt::Starved))
    );

    let mut steps = 0;
    let plan = slotted(&network(2, 2, Backoff::Fcw), 1).plan_largest_load(&question, 0.01, || {
        steps += 1;
        steps < 2
    });
    assert_eq!((plan.unwrap(), steps), (None, 2));
}
