//! What a slot holds when nodes attempt independently.

use crate::network::Network;

/// The attempt probabilities v_L and v_W.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Attempts {
    pub laa: f64,
    pub wifi: f64,
}

/// An outcome's probability and its duration in seconds.
pub(crate) type Outcome = (f64, f64);

/// ln((1 − v)^nodes), which is 0 for no nodes even at v = 1.
pub(super) fn log_silent(v: f64, nodes: f64) -> f64 {
    if nodes == 0.0 { 0.0 } else { nodes * libm::log1p(-v) }
}

/// 1 − e^log, without the sign that zero would get.
pub(super) fn complement(log: f64) -> f64 {
    0.0 - libm::expm1(log)
}

pub(super) fn mean(outcomes: &[Outcome]) -> f64 {
    outcomes.iter().map(|(probability, duration)| probability * duration).sum()
}

/// The distribution of a slot in which `stations` LAA stations and all Wi-Fi nodes may transmit:
/// idle, LAA only, Wi-Fi success, Wi-Fi collision, both kinds.
pub(super) fn slot_outcomes(network: &Network, v: Attempts, stations: u32) -> [Outcome; 5] {
    let wifi_nodes = f64::from(network.wifi.count);
    let (log_laa, log_wifi) = (log_silent(v.laa, stations.into()), log_silent(v.wifi, wifi_nodes));
    let (no_laa, no_wifi) = (libm::exp(log_laa), libm::exp(log_wifi));
    let (some_laa, some_wifi) = (complement(log_laa), complement(log_wifi));
    let (one_wifi, several_wifi) = if wifi_nodes < 2.0 {
        (some_wifi, 0.0)
    } else {
        let one = wifi_nodes * v.wifi * libm::exp(log_silent(v.wifi, wifi_nodes - 1.0));
        (one, (some_wifi - one).max(0.0))
    };
    let (defer, collision) = (network.shortest_defer().0, network.wifi_collision().0);
    [
        (no_laa * no_wifi, network.slot.0),
        (some_laa * no_wifi, network.laa.tx.0 + defer),
        (no_laa * one_wifi, network.wifi.tx.0 + defer),
        (no_laa * several_wifi, collision + defer),
        (some_laa * some_wifi, network.laa.tx.0.max(collision) + defer),
    ]
}
