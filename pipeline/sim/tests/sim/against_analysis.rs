//! Where the independence assumption holds the two must agree; elsewhere they differ by a known
//! amount.

use effcap_model::{Backoff, Contention, Network};

use crate::support::{
    RATE, assert_close, clone, covers, measure, network, service, slotted, theta,
};

/// The analysis over the simulation, less 1.
fn overstatement(network: &Network, exponent: f64, precision: f64) -> f64 {
    let simulated = clone(&slotted(network, 1), exponent, 0.0, precision);
    assert!(
        simulated.reliable && simulated.bits_per_second.relative_error() < 1.75 * precision,
        "{simulated:?}"
    );
    service(network, 0.0).effective_capacity(RATE, theta(exponent)).unwrap().0
        / simulated.bits_per_second.value
        - 1.0
}

#[test]
fn collisions_and_throughput_agree_within_three_in_a_thousand() {
    for backoff in [Backoff::Fcw, Backoff::Vcw] {
        let network = network(5, 5, backoff);
        let (simulator, contention) = (slotted(&network, 1), Contention::solve(&network).unwrap());
        let summary = simulator.summarize(&measure(&simulator, 2000.0, 0.1), RATE).unwrap();
        let (laa, wifi) = (contention.laa().unwrap(), contention.wifi().unwrap());
        assert_close(
            summary.throughput.unwrap().value,
            service(&network, 0.1).throughput(RATE).unwrap().0,
            3e-3,
        );
        assert_close(
            summary.laa_collision_probability.unwrap().value,
            laa.collision_probability,
            3e-3,
        );
        assert_close(
            summary.wifi_collision_probability.unwrap().value,
            wifi.collision_probability,
            3e-3,
        );
        assert_close(summary.laa_share.unwrap().value, laa.airtime, 3e-3);
        assert_close(summary.wifi_share.unwrap().value, wifi.airtime, 1e-2);
        assert_close(
            summary.wifi_fairness.unwrap().value,
            contention.wifi_fairness().unwrap().unwrap(),
            1e-2,
        );
    }
}

#[test]
fn capacity_under_a_fixed_window_agrees_within_six_in_a_thousand() {
    for exponent in [1e-6, 1e-5, 1e-4] {
        let error = overstatement(&network(5, 5, Backoff::Fcw), exponent, 0.001);
        assert!(error.abs() < 0.006, "{error} at {exponent}");
    }
}

#[test]
fn the_analysis_overstates_capacity_under_a_doubling_window() {
    // 2% and 8 to 9%, each to the nearest per cent.
    for (exponent, expected) in [(1e-6, 0.015..0.025), (1e-5, 0.075..0.095), (1e-4, 0.075..0.095)] {
        let error = overstatement(&network(5, 5, Backoff::Vcw), exponent, 0.003);
        assert!(expected.contains(&error), "{error} at {exponent}");
    }
}

#[test]
fn for_a_lone_station_the_analysis_is_exact_at_any_theta() {
    let alone = network(1, 0, Backoff::Vcw);
    for (exponent, per) in
        [(1e-15, 0.0), (1e-4, 0.0), (1e-3, 0.1), (1e-2, 0.0), (10.0, 0.0), (10.0, 0.3)]
    {
        let exact = service(&alone, per).effective_capacity(RATE, theta(exponent)).unwrap().0;
        assert_close(
            clone(&slotted(&alone, 1), exponent, per, 0.01).bits_per_second.value,
            exact,
            1e-3,
        );
    }
}

#[test]
fn the_direct_estimate_is_reliable_only_under_loose_qos() {
    let simulator = slotted(&Network::default(), 1);
    let runs = measure(&simulator, 100.0, 0.0);
    let direct = |exponent| simulator.direct_capacity(&runs, RATE, theta(exponent)).unwrap();
    let reliable =
        [0.0, 1e-15, 1e-7, 1e-6, 6e-6, 2e-5, 1e-4, 10.0].map(|exponent| direct(exponent).reliable);
    assert_eq!(reliable, [true, true, true, true, false, false, false, false]);
    assert_close(direct(1e-15).bits_per_second.value, direct(0.0).bits_per_second.value, 1e-9);
    assert_close(
        direct(1e-6).bits_per_second.value,
        clone(&simulator, 1e-6, 0.0, 0.004).bits_per_second.value,
        0.015,
    );
}

#[test]
fn service_that_hardly_varies_does_not_fool_the_direct_estimate() {
    let mut alone = network(1, 0, Backoff::Vcw);
    for (window, per) in [(2, 0.0), (4, 0.0), (4, 1e-7)] {
        alone.laa.window = window;
        let simulator = slotted(&alone, 1);
        let runs = measure(&simulator, 100.0, per);
        let direct = |exponent| simulator.direct_capacity(&runs, RATE, theta(exponent)).unwrap();
        assert!(!direct(1e-3).reliable && direct(1e-5).reliable);
        assert!(covers(
            direct(1e-5).bits_per_second,
            service(&alone, per).effective_capacity(RATE, theta(1e-5)).unwrap().0
        ));
    }
}
