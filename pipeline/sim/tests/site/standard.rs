//! With all in range, a sensing time of a slot, no timeout and no queues, a site follows the
//! standard protocol. The two simulators share no code that plays it.

use effcap_model::units::{BitRate, Seconds};
use effcap_model::{Backoff, ErrorRate, LaaClass, Network, QosExponent, WifiAccess};
use effcap_sim::site::RadioKind;
use effcap_sim::{Protocol, Simulator};

use crate::networks::site_like;
use crate::support::*;

const RATE: BitRate = BitRate(50e6);

fn with_presets(class: LaaClass, stations: u32, access: WifiAccess, nodes: u32) -> Network {
    let mut network = Network::default();
    class.apply(&mut network);
    access.apply(&mut network);
    (network.laa.count, network.wifi.count) = (stations, nodes);
    network
}

fn networks() -> Vec<Network> {
    let mut fixed = Network::default();
    // These defers put the kinds' slots out of step.
    (fixed.backoff, fixed.laa.defer, fixed.wifi.defer) = (Backoff::Fcw, micros(47.0), micros(31.0));
    let mut uneven = with_presets(LaaClass::Three, 2, WifiAccess::Dcf, 9);
    (uneven.wifi.tx, uneven.wifi_collision_tx) = (micros(292.0), Some(micros(248.0)));
    vec![
        Network::default(),
        fixed,
        uneven,
        with_presets(LaaClass::Two, 3, WifiAccess::Video, 3),
        with_presets(LaaClass::Four, 1, WifiAccess::BestEffort, 1),
    ]
}

#[test]
fn a_room_of_saturated_radios_follows_the_standard_protocol() {
    let (numbers, theta): (Vec<u64>, _) = ((0..16).collect(), QosExponent::new(1e-7).unwrap());
    for network in networks() {
        let simulator = Simulator::new(&network, Protocol::Standard, 1).unwrap();
        let runs = simulator.measure(Seconds(1000.0), ErrorRate::ZERO, &numbers).unwrap();
        let standard = simulator.summarize(&runs, RATE).unwrap();
        let tally = tally(&first_drop(site_like(&network)), lasting(400.0), 16);
        let stations = pooled(&tally, RadioKind::Laa, &[theta]);
        let nodes = pooled(&tally, RadioKind::Wifi, &[]);
        for (site, standard) in [
            (Some(stations.throughput), standard.throughput),
            (Some(stations.share), standard.laa_share),
            (Some(nodes.share), standard.wifi_share),
            (stations.collision_probability, standard.laa_collision_probability),
            (nodes.collision_probability, standard.wifi_collision_probability),
        ] {
            assert_agree(site.unwrap(), standard.unwrap(), 0.03);
        }
        let capacity = simulator.direct_capacity(&runs, RATE, theta).unwrap();
        assert_agree(stations.capacities[0].bits_per_second, capacity.bits_per_second, 0.03);
    }
}
