use effcap_model::units::{BitRate, Seconds};
use effcap_model::{Backoff, Contention, Network};
use libm::{exp, pow};
use proptest::prelude::*;

use crate::support::{
    assert_close, error_rates, log_uniform, network, networks, seeded, service, theta,
};

/// The spectral radius of the paper's H = PΓ, from its own definitions: equal transmission
/// times, no defers, and every countdown summed term by term.
fn spectral_radius(network: &Network, error_rate: f64, x: f64, y: f64) -> f64 {
    let p = Contention::solve(network).unwrap().laa().unwrap().collision_probability;
    let burst = exp(x * network.laa.tx.0);
    let slot = (1.0 - p) * exp(x * network.slot.0) + p * burst;
    let (mut path, mut sent) = (1.0, 0.0);
    for window in network.laa_windows() {
        path *= (0..window).map(|count| pow(slot, count.into())).sum::<f64>() / f64::from(window);
        sent += (1.0 - p) * path;
        path *= p * burst;
    }
    let drop = pow(p, network.laa.attempts.into());
    let gamma = [sent / (1.0 - drop), path / drop, burst, burst * exp(-y)];
    let restart = [1.0 - drop, drop, 0.0, 0.0];
    let transitions = [[0.0, 0.0, error_rate, 1.0 - error_rate], restart, restart, restart];
    // Power iteration on H + I, which has no period.
    let (mut vector, mut growth) = ([1.0; 4], 0.0);
    for _ in 0..20_000 {
        let next: [f64; 4] = std::array::from_fn(|i| {
            vector[i] + (0..4).map(|j| transitions[i][j] * gamma[j] * vector[j]).sum::<f64>()
        });
        growth = next[1] / vector[1];
        vector = next.map(|entry| entry / next[1]);
    }
    growth - 1.0
}

#[test]
fn the_four_state_matrix_has_spectral_radius_one_at_the_solution() {
    for (backoff, window, error_rate) in
        [(Backoff::Fcw, 16, 0.0), (Backoff::Vcw, 16, 0.1), (Backoff::Vcw, 11, 0.4)]
    {
        let mut network = network(4, 3, backoff);
        (network.laa.window, network.laa.max_window) = (window, Some(100));
        (network.laa.defer, network.wifi.defer) = (Seconds(0.0), Seconds(0.0));
        for exponent in [1e-6, 1e-5, 1e-4, 1e-3] {
            let capacity = service(&network, error_rate)
                .effective_capacity(BitRate(50e6), theta(exponent))
                .unwrap()
                .0;
            let (x, y) = (exponent * capacity, exponent * 50e3);
            assert_close(spectral_radius(&network, error_rate, x, y), 1.0, 1e-11);
            assert!(spectral_radius(&network, error_rate, x * 1.001, y) > 1.0 + 1e-6);
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn capacity_falls_with_theta_from_the_throughput(
        network in networks(),
        per in error_rates(),
        rate in log_uniform(1e3, 1e10),
    ) {
        let service = service(&network, per);
        let mut previous = service.throughput(BitRate(rate)).unwrap().0;
        let share = Contention::solve(&network).unwrap().laa().unwrap().airtime
            / f64::from(network.laa.count);
        assert_close(previous, rate * share * (1.0 - per), 1e-11);
        for step in -44..=4 {
            let capacity = service
                .effective_capacity(BitRate(rate), theta(libm::exp10(f64::from(step) / 2.0)))
                .unwrap()
                .0;
            prop_assert!(
                capacity >= 0.0 && capacity <= previous * (1.0 + 1e-13),
                "{capacity} after {previous} at step {step}"
            );
            prop_assert!(step > -44 || previous < 1e-190 || capacity > previous * (1.0 - 1e-8));
            previous = capacity;
        }
    }

    #[test]
    fn capacity_is_increasing_and_concave_in_the_rate(
        network in networks(),
        per in error_rates(),
        rate in log_uniform(1e4, 1e9),
        exponent in log_uniform(1e-15, 10.0),
    ) {
        let service = service(&network, per);
        let [low, middle, high] = [0.5, 1.0, 1.5].map(|factor| {
            service.effective_capacity(BitRate(rate * factor), theta(exponent)).unwrap().0
        });
        prop_assert!(low <= middle * (1.0 + 1e-13) && middle <= high * (1.0 + 1e-13));
        prop_assert!(low + high <= 2.0 * middle * (1.0 + 1e-13));
    }

    #[test]
    fn f_undoes_its_inverse(
        network in networks(),
        per in error_rates(),
        y in log_uniform(1e-12, 5.0),
    ) {
        let service = service(&network, per);
        if service.mean_gap().is_some() {
            let x = service.inverse_log_mgf(y).unwrap();
            assert_close(service.log_mgf(x).unwrap().unwrap(), y, 1e-10);
        }
    }
}

#[test]
fn f_has_no_value_past_its_pole() {
    let service = service(&Network::default(), 0.0);
    let pole = service.inverse_log_mgf(1e6).unwrap();
    assert!(service.log_mgf(pole * 0.999_999).unwrap().unwrap() > 10.0);
    assert_eq!(service.log_mgf(pole * 1.000_001), Ok(None));
    assert_eq!(service.log_mgf(1e90), Ok(None));
}

#[test]
fn a_lone_station_under_the_strictest_qos_gets_a_burst_every_longest_gap() {
    let capacity = service(&network(1, 0, Backoff::Vcw), 0.0)
        .effective_capacity(BitRate(50e6), theta(10.0))
        .unwrap();
    assert_close(capacity.0, (50e3 + libm::log(16.0) / 10.0) / 1184e-6, 1e-14);
}

#[test]
fn stations_that_always_collide_carry_nothing() {
    let mut network = network(2, 0, Backoff::Fcw);
    network.laa.window = 1;
    let service = service(&network, 0.0);
    assert_eq!(service.mean_gap(), None);
    assert_eq!(service.effective_capacity(BitRate(1e6), theta(1e-4)), Ok(BitRate(0.0)));
}
