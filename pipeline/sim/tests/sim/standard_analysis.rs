//! The analysis of the standard protocol against the simulator, on the standards' presets.

use effcap_model::units::Seconds;
use effcap_model::{Backoff, Contention, LaaClass, Network, Roughness, Service, WifiAccess};
use effcap_sim::{Protocol, Simulator, Summary};

use crate::support::{RATE, assert_close, clone, errors, measure, network, theta};

const CLASSES: [LaaClass; 4] = [LaaClass::One, LaaClass::Two, LaaClass::Three, LaaClass::Four];
const CATEGORIES: [WifiAccess; 8] = [
    WifiAccess::Dcf,
    WifiAccess::Voice,
    WifiAccess::Video,
    WifiAccess::BestEffort,
    WifiAccess::Background,
    WifiAccess::ApVoice,
    WifiAccess::ApVideo,
    WifiAccess::ApBestEffort,
];

fn presets(class: LaaClass, access: WifiAccess, (stations, wifi_nodes): (u32, u32)) -> Network {
    let mut network = network(stations, wifi_nodes, Backoff::Vcw);
    class.apply(&mut network);
    access.apply(&mut network);
    network
}

fn simulator(network: &Network) -> Simulator {
    Simulator::new(network, Protocol::Standard, 1).unwrap()
}

fn simulated(network: &Network, per: f64, seconds: f64) -> Summary {
    let simulator = simulator(network);
    simulator.summarize(&measure(&simulator, seconds, per), RATE).unwrap()
}

fn analysed(network: &Network, per: f64) -> Service {
    Service::new(&Contention::solve_standard(network, errors(per)).unwrap(), errors(per)).unwrap()
}

/// Returns whether the analysis vouched for its throughput.
fn check_throughput(network: &Network, per: f64) -> bool {
    let (service, summary) = (analysed(network, per), simulated(network, per, 60.0));
    let (ours, real) = (service.throughput(RATE).unwrap().0, summary.throughput.unwrap().value);
    let airtime = summary.laa_share.unwrap().value / f64::from(network.laa.count);
    let roughness = service.roughness(RATE, theta(0.0));
    let holds = match roughness {
        None => (ours / real - 1.0).abs() < 0.06,
        Some(Roughness::FewTurns) => airtime < 0.04 && (ours / real - 1.0).abs() < 0.12,
        Some(_) => airtime < 0.011 && ours.is_finite(),
    };
    assert!(holds, "{ours} against {real}, {roughness:?}, at {per} in {network:?}");
    roughness.is_none()
}

#[test]
fn throughput_is_within_six_percent_or_called_rough_for_all_pairs_of_presets() {
    let mut vouched = 0;
    for class in CLASSES {
        for access in CATEGORIES {
            for nodes in [(1, 1), (1, 4), (2, 2), (5, 5), (12, 2), (3, 20)] {
                for per in [0.0, 0.2] {
                    vouched += u32::from(check_throughput(&presets(class, access, nodes), per));
                }
            }
        }
    }
    assert!(vouched > 200, "{vouched}");
}

#[test]
fn capacity_is_within_twelve_percent_of_cloning() {
    for (class, access, nodes, per) in [
        (LaaClass::One, WifiAccess::Voice, (1, 2), 0.0),
        (LaaClass::One, WifiAccess::Dcf, (3, 3), 0.1),
        (LaaClass::Two, WifiAccess::Video, (5, 5), 0.0),
        (LaaClass::Three, WifiAccess::Dcf, (5, 5), 0.1),
        (LaaClass::Three, WifiAccess::ApBestEffort, (1, 1), 0.0),
        (LaaClass::Four, WifiAccess::Dcf, (1, 1), 0.0),
    ] {
        let network = presets(class, access, nodes);
        let (service, simulator) = (analysed(&network, per), simulator(&network));
        for exponent in [1e-5, 1e-4] {
            let real = clone(&simulator, exponent, per, 0.03);
            assert!(real.reliable && service.roughness(RATE, theta(exponent)).is_none());
            let ours = service.effective_capacity(RATE, theta(exponent)).unwrap().0;
            assert_close(ours, real.bits_per_second.value, 0.12);
        }
    }
}

#[test]
fn defers_that_differ_by_part_of_a_slot_and_unequal_times_are_met() {
    for wifi_defer in [21e-6, 30e-6, 38e-6, 50e-6] {
        let mut network = network(3, 4, Backoff::Vcw);
        (network.wifi.defer, network.wifi.tx) = (Seconds(wifi_defer), Seconds(4e-4));
        network.wifi_collision_tx = Some(Seconds(2e-3));
        let ours = Contention::solve_standard(&network, errors(0.1)).unwrap();
        let (laa, wifi) = (ours.laa().unwrap(), ours.wifi().unwrap());
        let real = simulated(&network, 0.1, 50.0);
        assert_close(laa.airtime, real.laa_share.unwrap().value, 0.03);
        assert_close(wifi.airtime, real.wifi_share.unwrap().value, 0.03);
        let collisions = real.laa_collision_probability.unwrap().value;
        assert_close(laa.collision_probability, collisions, 0.03);
    }
}

#[test]
fn networks_that_the_analysis_misses_with_enough_air_are_called_rough() {
    // Long bursts give a station 1% of the air with a few turns.
    let mut seldom = presets(LaaClass::Four, WifiAccess::Dcf, (1, 12));
    (seldom.laa.tx, seldom.wifi.tx) = (Seconds(8e-3), Seconds(2e-3));
    let mut crowded = presets(LaaClass::One, WifiAccess::Voice, (2, 20));
    (crowded.laa.window, crowded.laa.max_window) = (64, None);
    (crowded.laa.defer, crowded.laa.tx) = (Seconds(7e-6), Seconds(8e-3));
    for (network, roughness) in [(seldom, Roughness::FewTurns), (crowded, Roughness::Crowded)] {
        let contention = Contention::solve_standard(&network, errors(0.0)).unwrap();
        let real = simulated(&network, 0.0, 500.0).laa_share.unwrap().value;
        assert!((contention.laa().unwrap().airtime / real - 1.0).abs() > 0.06, "{network:?}");
        assert_eq!(contention.roughness(), Some(roughness));
    }
}

#[test]
fn a_station_that_is_shut_out_gets_nothing_in_both() {
    let network = presets(LaaClass::Four, WifiAccess::Voice, (2, 1));
    let service = analysed(&network, 0.0);
    assert_eq!(simulated(&network, 0.0, 5.0).throughput.unwrap().value, 0.0);
    for exponent in [0.0, 1e-5, 1.0].map(theta) {
        assert_eq!(service.effective_capacity(RATE, exponent).unwrap().0, 0.0);
        assert_eq!(service.roughness(RATE, exponent), Some(Roughness::Starved));
    }
}
