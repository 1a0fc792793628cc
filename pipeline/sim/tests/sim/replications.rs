use effcap_model::units::{BitRate, Seconds};
use effcap_model::{Backoff, Error, Network, Traffic};
use effcap_sim::{Delays, Estimate, Load, Protocol, ReplicationGroups, Simulator};

use crate::support::{
    RATE, assert_close, clone, errors, measure, network, numbers, slotted, theta,
};

#[test]
fn a_replication_does_not_depend_on_its_company() {
    let simulator = slotted(&Network::default(), 7);
    let all = simulator.measure(Seconds(2.0), errors(0.1), &numbers(20)).unwrap();
    assert_eq!(
        simulator.measure(Seconds(2.0), errors(0.1), &[19, 3]).unwrap(),
        [all[19].clone(), all[3].clone()]
    );
    assert_ne!(all[0], all[1]);
}

#[test]
fn a_seed_gives_these_exact_numbers() {
    let simulator = slotted(&Network::default(), 1);
    assert_eq!(
        simulator.summarize(&measure(&simulator, 10.0, 0.0), RATE).unwrap().attempts,
        187_432
    );
    assert_eq!(clone(&simulator, 1e-5, 0.0, 0.05).bits_per_second.value, 1_774_709.850_874_561_8);
}

#[test]
fn one_replication_has_no_interval_and_is_not_reliable() {
    let simulator = slotted(&Network::default(), 1);
    let summary = simulator
        .summarize(&simulator.measure(Seconds(10.0), errors(0.0), &[0]).unwrap(), RATE)
        .unwrap();
    assert!(!summary.reliable && summary.throughput.unwrap().interval.is_none());
}

#[test]
fn a_station_that_never_gets_the_channel_carries_nothing_and_says_so() {
    let mut starved = network(1, 2, Backoff::Vcw);
    (starved.laa.defer, starved.wifi.max_window) = (Seconds(1e-3), Some(32));
    let simulator = Simulator::new(&starved, Protocol::Standard, 1).unwrap();
    let summary = simulator.summarize(&measure(&simulator, 5.0, 0.0), RATE).unwrap();
    assert_eq!(
        (summary.throughput.unwrap().value, summary.laa_collision_probability, summary.reliable),
        (0.0, None, false)
    );
    let cloned = clone(&simulator, 1e-4, 0.0, 0.1);
    assert!(!cloned.reliable && cloned.bits_per_second.value < 1.0, "{cloned:?}");
}

#[test]
fn what_is_not_modelled_is_refused() {
    let refused = |change: fn(&mut Network)| {
        let mut network = Network::default();
        change(&mut network);
        match Simulator::new(&network, Protocol::Slotted, 1) {
            Err(Error::Invalid { parameter, .. }) => parameter,
            other => panic!("{other:?}"),
        }
    };
    assert_eq!(refused(|network| network.wifi.hidden = 1), "hidden_wifi");
    assert_eq!(refused(|network| network.slot = Seconds(9.0005e-6)), "slot");
}

#[test]
fn runs_too_short_to_forget_their_start_are_not_reliable() {
    let mut crowd = network(50, 50, Backoff::Vcw);
    let is_reliable = |network: &Network| {
        let simulator = slotted(network, 1);
        simulator.summarize(&measure(&simulator, 20.0, 0.0), RATE).unwrap().reliable
    };
    assert!(is_reliable(&crowd));
    (crowd.laa.attempts, crowd.wifi.attempts) = (16, 16);
    assert!(!is_reliable(&crowd));
}

#[test]
fn cloning_that_never_saw_a_collision_is_not_reliable_and_stays_near_the_throughput() {
    let mut favoured = network(1, 1, Backoff::Fcw);
    (favoured.laa.window, favoured.wifi.defer) = (4, Seconds(1e-3));
    let cloned = clone(&Simulator::new(&favoured, Protocol::Standard, 1).unwrap(), 1e-4, 0.0, 0.01);
    assert!(!cloned.reliable);
    assert_close(cloned.bits_per_second.value, 50e6 / 1.049, 1e-3);
}

#[test]
fn a_coarse_precision_does_not_cut_the_work_that_a_crowd_needs() {
    assert!(clone(&slotted(&network(20, 20, Backoff::Vcw), 1), 1e-5, 0.0, 0.05).reliable);
}

#[track_caller]
fn assert_alike(grouped: Estimate, apart: Estimate) {
    assert_close(grouped.value, apart.value, 1e-9);
    assert_close(grouped.relative_error(), apart.relative_error(), 0.15);
}

#[test]
fn groups_keep_few_replications_as_they_are_and_the_estimates_of_many() {
    let simulator = slotted(&network(2, 1, Backoff::Fcw), 1);
    let runs = simulator.measure(Seconds(1.0), errors(0.1), &numbers(1300)).unwrap();
    let mut groups = ReplicationGroups::new();
    groups.extend(runs[..512].iter().cloned());
    assert_eq!(groups.records(), &runs[..512]);
    groups.extend(runs[512..].iter().cloned());
    assert_eq!(groups.records().len(), 512);
    let [grouped, apart] =
        [groups.records(), &runs].map(|runs| simulator.summarize(runs, RATE).unwrap());
    assert_eq!((grouped.attempts, grouped.reliable), (apart.attempts, apart.reliable));
    assert_alike(grouped.wifi_fairness.unwrap(), apart.wifi_fairness.unwrap());
    let [grouped, apart] = [groups.records(), &runs]
        .map(|runs| simulator.direct_capacity(runs, RATE, theta(1e-6)).unwrap());
    assert_alike(grouped.bits_per_second, apart.bits_per_second);

    let load = Load::new(Traffic::Constant, BitRate(8e6), RATE, errors(0.1)).unwrap();
    let runs = simulator.run_queues(&load, Seconds(1.0), &numbers(1300)).unwrap();
    let mut groups = ReplicationGroups::new();
    groups.extend(runs.iter().cloned());
    let [grouped, apart] = [groups.records(), &runs].map(|runs| Delays::pool(runs).unwrap());
    assert_alike(grouped.mean().unwrap(), apart.mean().unwrap());
    assert_alike(grouped.late_share(Seconds(0.01)), apart.late_share(Seconds(0.01)));
    assert_alike(grouped.measured_theta().unwrap(), apart.measured_theta().unwrap());
    assert_eq!(grouped.longest(), apart.longest());
}
