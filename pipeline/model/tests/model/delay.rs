use effcap_model::units::{BitRate, Bits, Seconds};
use effcap_model::{DelayModel, DelayTarget, Network, Traffic};
use libm::{exp, expm1};
use proptest::prelude::*;

use crate::support::{assert_close, error_rates, log_uniform, networks, seeded, service};

const RATE: BitRate = BitRate(50e6);

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_bound_never_promises_more_than_the_paper_and_both_invert(
        network in networks(),
        per in error_rates(),
        bound in log_uniform(1e-4, 100.0),
        violation in log_uniform(1e-9, 0.9),
    ) {
        let service = service(&network, per);
        let target = DelayTarget::new(Seconds(bound), violation).unwrap();
        let [proven, paper] = [DelayModel::Bound, DelayModel::Paper].map(|model| {
            let answer = service.delay_capacity(RATE, target, model).unwrap();
            let is_resolved =
                answer.capacity.0 > 1e-6 && network.laa.count + network.wifi.count > 1;
            if is_resolved {
                let late = service
                    .late_share(RATE, answer.capacity, Seconds(bound), model)
                    .unwrap()
                    .unwrap();
                assert_close(late.share, violation, 1e-5);
                assert_close(late.theta, answer.theta.unwrap(), 1e-5);
            }
            answer
        });
        prop_assert!(proven.capacity.0 <= paper.capacity.0 * (1.0 + 1e-12));
        prop_assert!(paper.capacity.0 <= service.throughput(RATE).unwrap().0 * (1.0 + 1e-12));
        prop_assert_eq!(
            proven.theta.is_some(),
            proven.shortest_delay.is_some_and(|shortest| shortest.0 <= bound)
        );
    }
}

#[test]
fn the_shortest_delay_is_the_least_that_any_decay_rate_promises() {
    let service = service(&Network::default(), 0.1);
    let (pole, gap) = (service.inverse_log_mgf(1e3).unwrap(), service.mean_gap().unwrap().0);
    let promised =
        |x: f64| libm::log(expm1(service.log_mgf(x).unwrap().unwrap()) / (x * gap * 1e-3)) / x;
    let scanned = (1..20_000)
        .map(|step| promised(pole * f64::from(step) / 20_000.0))
        .fold(f64::INFINITY, f64::min);
    let answer = |bound| {
        service
            .delay_capacity(
                RATE,
                DelayTarget::new(Seconds(bound), 1e-3).unwrap(),
                DelayModel::Bound,
            )
            .unwrap()
    };
    assert_close(answer(1.0).shortest_delay.unwrap().0, scanned, 1e-7);
    assert!(answer(scanned * 1.000_01).capacity.0 > 0.0);
    assert_eq!(answer(scanned * 0.999_99).capacity.0, 0.0);
}

#[test]
fn a_lighter_load_never_has_a_worse_bound_and_an_overload_has_none() {
    let service = service(&Network::default(), 0.0);
    let late =
        |load| service.late_share(RATE, BitRate(load), Seconds(0.5), DelayModel::Bound).unwrap();
    let shares: Vec<f64> =
        [1e3, 1e5, 1e6, 3e6, 5e6].iter().map(|&load| late(load).unwrap().share).collect();
    assert!(shares.is_sorted() && shares[0] < 1e-3 && shares[4] > 0.1, "{shares:?}");
    assert_eq!(late(5.3e6), None);
}

#[test]
fn the_admissible_rate_has_the_capacity_as_its_effective_bandwidth() {
    let (capacity, theta) = (2e6, 3e-5);
    let mean = |traffic: Traffic| traffic.admissible_rate(BitRate(capacity), theta).unwrap().0;
    assert_eq!(mean(Traffic::Constant), capacity);
    let packets = mean(Traffic::Poisson { packet: Bits(12e3) }) / 12e3;
    assert_close(packets * (exp(theta * 12e3) - 1.0) / theta, capacity, 1e-13);
    // The largest eigenvalue of the source's generator plus θ·diag(peak, 0).
    let (stop, start) = (1.0 / 0.02, 1.0 / 0.06);
    let peak = 4.0 * mean(Traffic::OnOff { on: Seconds(0.02), off: Seconds(0.06) });
    let (on, off) = (theta * peak - stop, -start);
    let eigenvalue = (on + off + ((on - off) * (on - off) + 4.0 * stop * start).sqrt()) / 2.0;
    assert_close(eigenvalue / theta, capacity, 1e-13);
}
