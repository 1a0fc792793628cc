use effcap_model::units::Seconds;
use effcap_model::{Backoff, Contention, ErrorRate, Network, QosExponent, Service};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn seeded(cases: u32) -> ProptestConfig {
    let cases =
        std::env::var("PROPTEST_CASES").ok().and_then(|text| text.parse().ok()).unwrap_or(cases);
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2017),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn network(stations: u32, wifi_nodes: u32, backoff: Backoff) -> Network {
    let mut network = Network::default();
    (network.laa.count, network.wifi.count, network.backoff) = (stations, wifi_nodes, backoff);
    network
}

pub fn service(network: &Network, error_rate: f64) -> Service {
    Service::new(&Contention::solve(network).unwrap(), ErrorRate::new(error_rate).unwrap()).unwrap()
}

pub fn theta(per_bit: f64) -> QosExponent {
    QosExponent::new(per_bit).unwrap()
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance * expected.abs(),
        "{actual:e} is not {expected:e} within {tolerance:e}"
    );
}

pub fn log_uniform(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (libm::log(low)..libm::log(high)).prop_map(libm::exp)
}

pub fn error_rates() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), log_uniform(1e-12, 0.99)]
}

/// Networks of every shape, the degenerate ones included.
pub fn networks() -> impl Strategy<Value = Network> {
    let kind = || {
        let count = prop_oneof![0..3u32, 0..30u32, 0..400u32];
        let window = prop_oneof![1 => 1..4u32, 6 => 4..65u32, 1 => 65..5000u32];
        (count, window, proptest::option::of(1..70u32), 1..13u32, 20..10_000u32, 0..100u32)
    };
    (kind(), kind(), any::<bool>(), 5..30u32, proptest::option::of(20..500u32)).prop_map(
        |(laa, wifi, fixed, slot, collision)| {
            let micros = |count: u32| Seconds(f64::from(count) / 1e6);
            let mut network = network(0, 0, if fixed { Backoff::Fcw } else { Backoff::Vcw });
            for (nodes, (count, window, cap, attempts, tx, defer)) in
                [(&mut network.laa, laa), (&mut network.wifi, wifi)]
            {
                (nodes.count, nodes.window, nodes.max_window) =
                    (count, window, cap.map(|factor| factor * window));
                (nodes.attempts, nodes.tx, nodes.defer) = (attempts, micros(tx), micros(defer));
            }
            network.laa.count += 1;
            (network.slot, network.wifi_collision_tx) = (micros(slot), collision.map(micros));
            network
        },
    )
}
