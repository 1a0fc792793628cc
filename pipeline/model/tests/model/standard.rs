//! What must hold of the analysis of the standard protocol on any network.

use effcap_model::units::{BitRate, Seconds};
use effcap_model::{
    Backoff, Contention, DelayModel, DelayTarget, Error, ErrorRate, LaaClass, Network, Roughness,
    Service, WifiAccess,
};
use proptest::prelude::*;

use crate::support::{assert_close, error_rates, network, networks, seeded, service, theta};

const RATE: BitRate = BitRate(50e6);

fn solved(network: &Network, per: f64) -> Result<(Contention, Service), Error> {
    let per = ErrorRate::new(per)?;
    let contention = Contention::solve_standard(network, per)?;
    let service = Service::new(&contention, per)?;
    Ok((contention, service))
}

fn capacity(service: &Service, exponent: f64) -> f64 {
    service.effective_capacity(RATE, theta(exponent)).unwrap().0
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_network_gets_a_falling_capacity_or_a_refusal_that_names_a_parameter(
        network in networks(),
        per in error_rates(),
    ) {
        let (contention, service) = match solved(&network, per) {
            Ok(solution) => solution,
            Err(error) => {
                prop_assert!(matches!(error, Error::Invalid { .. }), "{error}");
                return Ok(());
            }
        };
        let shares = [contention.laa(), contention.wifi()];
        let airtime: f64 = shares.iter().flatten().map(|share| share.airtime).sum();
        prop_assert!((0.0..=1.0 + 1e-9).contains(&airtime), "{shares:?}");
        let mut looser = capacity(&service, 0.0);
        for decade in -12..=1 {
            let stricter = capacity(&service, libm::exp10(decade.into()));
            prop_assert!((0.0..=looser * (1.0 + 1e-9)).contains(&stricter), "at 1e{decade}");
            looser = stricter;
        }
        let target = DelayTarget::new(Seconds(0.5), 1e-3).unwrap();
        for model in [DelayModel::Bound, DelayModel::Paper] {
            let carried = service.delay_capacity(RATE, target, model).unwrap().capacity.0;
            prop_assert!((0.0..=capacity(&service, 0.0) * (1.0 + 1e-9)).contains(&carried));
        }
    }
}

#[test]
fn a_lone_station_doubles_its_window_after_an_error() {
    // With half of the bursts lost, six attempts with windows 16, 32 and then 64 have a mean
    // counter of (7.5 + 15.5 / 2 + 31.5 × 15 / 32) / (63 / 32).
    let mut alone = network(1, 0, Backoff::Vcw);
    LaaClass::Three.apply(&mut alone);
    let counter = (7.5 + 7.75 + 31.5 * 15.0 / 32.0) / (63.0 / 32.0);
    let (contention, service) = solved(&alone, 0.5).unwrap();
    assert_close(capacity(&service, 0.0), 0.5 * 50e3 / (1043e-6 + counter * 9e-6), 1e-9);
    assert_eq!(contention.roughness(), None);
}

#[test]
fn with_fixed_windows_and_one_rule_it_is_the_slotted_analysis() {
    // Stations with a fixed window attempt independently, so the slotted throughput is exact.
    let stations = network(6, 0, Backoff::Fcw);
    let (slotted, standard) = (service(&stations, 0.1), solved(&stations, 0.1).unwrap().1);
    assert_close(capacity(&standard, 0.0), capacity(&slotted, 0.0), 1e-4);
    assert_close(capacity(&standard, 1e-5), capacity(&slotted, 1e-5), 0.02);
}

#[test]
fn wifi_that_is_shut_out_gets_zeros_and_leaves_the_station_alone() {
    let mut network = network(1, 3, Backoff::Vcw);
    LaaClass::One.apply(&mut network);
    WifiAccess::Background.apply(&mut network);
    let (contention, service) = solved(&network, 0.0).unwrap();
    assert_eq!(contention.wifi().unwrap().airtime, 0.0);
    assert_eq!(contention.wifi_fairness().unwrap(), Some(0.0));
    assert_close(capacity(&service, 0.0), 50e3 / (1025e-6 + 1.5 * 9e-6), 1e-9);
}

#[test]
fn tiny_windows_are_called_rough_and_hidden_nodes_are_refused() {
    let mut network = network(2, 2, Backoff::Vcw);
    network.laa.window = 2;
    assert_eq!(solved(&network, 0.0).unwrap().0.roughness(), Some(Roughness::TinyWindow));
    network.wifi.hidden = 1;
    let refusal = solved(&network, 0.0).unwrap_err();
    assert!(matches!(refusal, Error::Invalid { parameter: "hidden_wifi", .. }), "{refusal}");
}
