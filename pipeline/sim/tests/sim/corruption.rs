//! Under the standard protocol a corrupted burst widens the window; in the paper's slots it does
//! not.

use effcap_model::units::{BitRate, Seconds};
use effcap_model::{Backoff, LaaClass, Traffic};
use effcap_sim::{Delays, Load, Protocol, Simulator};

use crate::support::{assert_close, errors, measure, network, numbers};

const RATE: BitRate = BitRate(1e6);

/// A lone station of class 3, with windows 16, 32 and then 64.
fn lone_station(protocol: Protocol) -> Simulator {
    let mut alone = network(1, 0, Backoff::Vcw);
    LaaClass::Three.apply(&mut alone);
    Simulator::new(&alone, protocol, 1).unwrap()
}

#[test]
fn errors_cost_throughput_through_wider_windows() {
    // With half of the bursts lost, the mean counter is 15.25 in place of 7.5.
    for (protocol, throughput) in [(Protocol::Standard, 423.7e3), (Protocol::Slotted, 450.2e3)] {
        let simulator = lone_station(protocol);
        let summary = simulator.summarize(&measure(&simulator, 400.0, 0.5), RATE).unwrap();
        assert_close(summary.throughput.unwrap().value, throughput, 2e-3);
        assert_eq!(summary.laa_collision_probability.unwrap().value, 0.0);
    }
}

#[test]
fn queues_feel_the_wider_windows() {
    let load = Load::new(Traffic::Constant, BitRate(435e3), RATE, errors(0.5)).unwrap();
    for (protocol, is_stable) in [(Protocol::Standard, false), (Protocol::Slotted, true)] {
        let runs = lone_station(protocol).run_queues(&load, Seconds(20.0), &numbers(16)).unwrap();
        assert_eq!(Delays::pool(&runs).is_some(), is_stable);
    }
}
