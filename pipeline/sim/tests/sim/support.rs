use effcap_model::units::{BitRate, Seconds};
use effcap_model::{Backoff, Contention, ErrorRate, Network, QosExponent, Service};
use effcap_sim::{Capacity, Estimate, Protocol, Replication, Simulator};

pub const RATE: BitRate = BitRate(50e6);

pub fn network(stations: u32, wifi_nodes: u32, backoff: Backoff) -> Network {
    let mut network = Network::default();
    (network.laa.count, network.wifi.count, network.backoff) = (stations, wifi_nodes, backoff);
    network
}

pub fn slotted(network: &Network, seed: u64) -> Simulator {
    Simulator::new(network, Protocol::Slotted, seed).unwrap()
}

pub fn numbers(count: u64) -> Vec<u64> {
    (0..count).collect()
}

pub fn errors(probability: f64) -> ErrorRate {
    ErrorRate::new(probability).unwrap()
}

pub fn theta(per_bit: f64) -> QosExponent {
    QosExponent::new(per_bit).unwrap()
}

pub fn measure(simulator: &Simulator, seconds: f64, per: f64) -> Vec<Replication> {
    simulator.measure(Seconds(seconds), errors(per), &numbers(16)).unwrap()
}

pub fn clone(simulator: &Simulator, exponent: f64, per: f64, precision: f64) -> Capacity {
    let plan = simulator.plan_cloning(RATE, theta(exponent), errors(per), precision).unwrap();
    plan.capacity(&(0..16).map(|number| simulator.run_cloning(&plan, number)).collect::<Vec<_>>())
        .unwrap()
}

pub fn service(network: &Network, per: f64) -> Service {
    Service::new(&Contention::solve(network).unwrap(), errors(per)).unwrap()
}

pub fn covers(estimate: Estimate, truth: f64) -> bool {
    estimate.interval.is_some_and(|(low, high)| (low..=high).contains(&truth))
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance * expected.abs(),
        "{actual:e} is not {expected:e} within {tolerance}"
    );
}
