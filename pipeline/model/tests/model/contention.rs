use effcap_model::units::Seconds;
use effcap_model::{Backoff, Contention, Error, LaaClass, Network, WifiAccess};
use libm::pow;
use proptest::prelude::*;

use crate::support::{assert_close, network, networks, seeded};

fn attempt_probability(windows: &[u32], p: f64) -> f64 {
    let weights =
        || windows.iter().zip(0..).map(|(&window, j)| (pow(p, f64::from(j)), f64::from(window)));
    weights().map(|(weight, _)| weight).sum::<f64>()
        / weights().map(|(weight, w)| weight * (w + 1.0) / 2.0).sum::<f64>()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_solution_satisfies_the_fixed_point_equations(
        network in networks(),
        hidden in proptest::option::of((0..4u32, 0..4u32)),
    ) {
        let mut network = network;
        (network.laa.hidden, network.wifi.hidden) = hidden.unwrap_or((0, 0));
        let contention = Contention::solve(&network).unwrap();
        let laa = contention.laa().unwrap();
        assert_close(
            laa.attempt_probability,
            attempt_probability(&network.laa_windows(), laa.collision_probability),
            1e-11,
        );
        let mut silent = pow(1.0 - laa.attempt_probability, f64::from(network.laa.count - 1));
        if let Some(wifi) = contention.wifi() {
            assert_close(
                wifi.attempt_probability,
                attempt_probability(&network.wifi_windows(), wifi.collision_probability),
                1e-11,
            );
            silent *= pow(1.0 - wifi.attempt_probability, network.wifi.count.into());
            prop_assert!(laa.airtime + wifi.airtime <= 1.0 + 1e-12);
        }
        let hidden_loss = silent - (1.0 - laa.collision_probability);
        prop_assert!(hidden_loss > -1e-12 && (hidden.is_some() || hidden_loss < 1e-12));
    }
}

#[test]
fn stations_that_behave_like_wifi_are_exactly_fair() {
    let mut network = Network::default();
    network.laa = network.wifi;
    assert_close(
        Contention::solve(&network).unwrap().wifi_fairness().unwrap().unwrap(),
        1.0,
        1e-12,
    );
}

#[test]
fn a_fixed_window_is_less_fair_than_a_doubling_one() {
    let fairness = |backoff| {
        Contention::solve(&network(5, 5, backoff)).unwrap().wifi_fairness().unwrap().unwrap()
    };
    assert!(fairness(Backoff::Fcw) < fairness(Backoff::Vcw) && fairness(Backoff::Vcw) < 1.0);
}

#[test]
fn a_lone_node_has_the_airtime_of_its_cycle() {
    let wifi = Contention::solve(&network(0, 1, Backoff::Vcw)).unwrap();
    assert_eq!((wifi.laa(), wifi.wifi_fairness()), (None, Ok(None)));
    assert_close(wifi.wifi().unwrap().airtime, 1000.0 / (1000.0 + 50.0 + 15.5 * 10.0), 1e-14);
    let laa = Contention::solve(&network(1, 0, Backoff::Vcw)).unwrap();
    assert_close(laa.laa().unwrap().airtime, 1000.0 / (1000.0 + 34.0 + 7.5 * 10.0), 1e-14);
}

#[test]
fn a_network_that_either_kind_can_capture_says_so() {
    let mut network = network(1, 1, Backoff::Vcw);
    assert!(Contention::solve(&network).unwrap().is_unique());
    (network.laa.window, network.wifi.window, network.laa.attempts, network.wifi.attempts) =
        (2, 2, 12, 12);
    let contention = Contention::solve(&network).unwrap();
    assert!(!contention.is_unique());
    assert!(contention.laa().unwrap().airtime < 0.5 * contention.wifi().unwrap().airtime);
}

#[test]
fn presets_match_the_standards() {
    let classes = [
        (LaaClass::One, 25, 4, 8, 2),
        (LaaClass::Two, 25, 8, 16, 3),
        (LaaClass::Three, 43, 16, 64, 8),
        (LaaClass::Four, 79, 16, 1024, 8),
    ];
    for (class, defer, window, cap, burst) in classes {
        let mut network = Network::default();
        class.apply(&mut network);
        assert_eq!(
            (network.slot, network.laa.defer),
            (Seconds(9e-6), Seconds(f64::from(defer) / 1e6))
        );
        assert_eq!((network.laa.window, network.laa.max_window), (window, Some(cap)));
        assert_eq!(class.longest_burst(), Seconds(f64::from(burst) / 1e3));
    }
    let categories = [
        (WifiAccess::Dcf, 34, 16, 1024),
        (WifiAccess::Voice, 34, 4, 8),
        (WifiAccess::Video, 34, 8, 16),
        (WifiAccess::BestEffort, 43, 16, 1024),
        (WifiAccess::Background, 79, 16, 1024),
    ];
    for (access, defer, window, cap) in categories {
        let mut network = Network::default();
        access.apply(&mut network);
        assert_eq!(
            (network.slot, network.wifi.defer),
            (Seconds(9e-6), Seconds(f64::from(defer) / 1e6))
        );
        assert_eq!((network.wifi.window, network.wifi.max_window), (window, Some(cap)));
        let is_dcf = access == WifiAccess::Dcf;
        assert_eq!(network.wifi_countdown == effcap_model::Countdown::AfterSlot, is_dcf);
        assert_eq!(network.wifi.attempts, 7);
    }
}

#[test]
fn a_bad_network_names_its_parameter() {
    let named = |change: fn(&mut Network)| {
        let mut network = Network::default();
        change(&mut network);
        match Contention::solve(&network) {
            Err(Error::Invalid { parameter, .. }) => parameter,
            other => panic!("{other:?}"),
        }
    };
    assert_eq!(named(|network| network.slot = Seconds(f64::NAN)), "slot");
    assert_eq!(named(|network| network.wifi.window = 0), "wifi_window");
    assert_eq!(named(|network| network.laa.max_window = Some(15)), "laa_max_window");
    assert_eq!(named(|network| network.laa.attempts = 40), "laa_attempts");
    assert_eq!(named(|network| (network.laa.count, network.wifi.count) = (0, 0)), "laa_nodes");
}
