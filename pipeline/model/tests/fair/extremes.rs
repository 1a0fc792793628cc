//! Users at the limits of what is accepted.

use effcap_model::allocation::{Allocation, Guarantee, Scheme, Split, User};
use effcap_model::units::{BitRate, Decibels, Hertz, Watts};
use effcap_model::{Contention, DelayModel, Error, ErrorRate, Network};
use proptest::prelude::*;

use crate::scene::{
    BASELINES, FairScene, Subscriber, assert_near, capacities, decades, delay, exponent,
    fixed_cases, proposed_schemes,
};

fn assert_sound(scene: &FairScene, allocation: &Allocation) {
    let mut numbers = vec![
        allocation.weighted_capacity.0,
        allocation.mean_power.0,
        allocation.energy_efficiency.0,
    ];
    numbers.extend(allocation.jain_index());
    numbers.extend(allocation.optimality.iter().flat_map(|it| [it.gap, it.residual]));
    for grant in &allocation.grants {
        numbers.extend([
            grant.power.0,
            grant.bandwidth.0,
            grant.rate.0,
            grant.effective_capacity.0,
        ]);
        numbers.extend(grant.theta);
    }
    assert!(numbers.iter().all(|number| number.is_finite() && *number >= 0.0), "{allocation:?}");
    assert!(allocation.transmit_power <= scene.cell.total_power);
    let bandwidth: f64 = allocation.grants.iter().map(|grant| grant.bandwidth.0).sum();
    assert!(bandwidth <= scene.cell.bandwidth.0 * (1.0 + 1e-14));
}

fn guarantees() -> impl Strategy<Value = Guarantee> {
    let model = prop_oneof![Just(DelayModel::Bound), Just(DelayModel::Paper)];
    prop_oneof![
        prop_oneof![Just(0.0), Just(1e-30), Just(1e6)].prop_map(exponent),
        decades(-30.0, 6.0).prop_map(exponent),
        decades(-7.0, -2.0).prop_map(exponent),
        (decades(-9.0, 6.0), decades(-30.0, -0.01), model)
            .prop_map(|(bound, late, model)| delay(bound, late, model)),
    ]
}

fn subscribers() -> impl Strategy<Value = Subscriber> {
    let loss = prop_oneof![
        Just(f64::INFINITY),
        Just(500.0),
        Just(-100.0),
        -100.0..500.0,
        80.0..140.0,
        80.0..140.0
    ];
    let per = prop_oneof![Just(0.0), Just(0.0), decades(-30.0, -0.001)];
    let weight = prop_oneof![Just(0.0), Just(1.0), decades(-9.0, 9.0)];
    (loss, guarantees(), per, weight).prop_map(|(loss, guarantee, per, weight)| Subscriber {
        loss,
        guarantee,
        per,
        weight,
        min_rate: 0.0,
    })
}

proptest! {
    #![proptest_config(fixed_cases(400))]

    #[test]
    fn any_cell_gets_a_sound_allocation_or_a_refusal(
        subscribers in proptest::collection::vec(subscribers(), 1..7),
        shares in proptest::collection::vec(
            prop_oneof![Just(0.0), 0.1..0.99, decades(-9.0, 1.0)],
            6,
        ),
        resources in proptest::option::of((decades(0.0, 12.0), decades(-12.0, 6.0))),
        is_alone in proptest::bool::weighted(0.2),
    ) {
        let mut scene = FairScene::new(&subscribers);
        if let Some((hertz, watts)) = resources {
            (scene.cell.bandwidth, scene.cell.total_power) = (Hertz(hertz), Watts(watts));
        }
        if is_alone {
            let mut network = Network::default();
            (network.laa.count, network.wifi.count) = (1, 0);
            scene.contention = Contention::solve(&network).unwrap();
        }
        scene.demand_shares(&shares);
        for scheme in proposed_schemes().chain(BASELINES) {
            match scene.admit(scheme) {
                Ok(allocation) => {
                    assert_sound(&scene, &allocation);
                    if let Some(optimality) = allocation.optimality {
                        prop_assert!(allocation.short_users.is_empty());
                        prop_assert!(optimality.gap < 1e-4, "{scheme:?}: {optimality:?}");
                    }
                }
                // Equal powers meet shares up to 1, and equal bandwidths are a continuous split.
                Err(unmet) => prop_assert!(
                    shares.iter().any(|share| *share > 1.0)
                        || matches!(scheme, Scheme::Proposed(_, Split::Subchannels(_))),
                    "{scheme:?}: {unmet}"
                ),
            }
        }
    }
}

#[test]
fn a_user_without_coverage_gets_no_power_and_costs_the_others_none() {
    let covered =
        [Subscriber::at(100.0, exponent(1e-5)).needing(1e6), Subscriber::at(120.0, exponent(1e-6))];
    let scene =
        FairScene::new(&[covered[0], Subscriber::at(f64::INFINITY, exponent(1e-5)), covered[1]]);
    for scheme in proposed_schemes().chain(BASELINES) {
        let mut without = FairScene::new(&covered);
        if !matches!(scheme, Scheme::Proposed(_, Split::Continuous | Split::Subchannels(_))) {
            without.cell.bandwidth = Hertz(20e6 * 2.0 / 3.0);
        }
        let (ours, theirs) =
            (scene.admit(scheme).unwrap(), capacities(&without.admit(scheme).unwrap()));
        assert_eq!((ours.grants[1].power, &ours.unservable_users[..]), (Watts(0.0), &[1][..]));
        assert_near(capacities(&ours)[0], theirs[0], 1e-9);
        assert_near(capacities(&ours)[2], theirs[1], 1e-9);
    }
}

#[test]
fn a_user_of_weight_zero_gets_its_least_rate_and_no_more() {
    let idle = Subscriber::at(100.0, exponent(1e-6)).weighing(0.0);
    let valued = Subscriber::at(120.0, exponent(1e-5));
    for scene in [
        FairScene::new(&[idle, idle.needing(2e6), valued]),
        FairScene::new(&[idle, idle.needing(2e6)]),
    ] {
        for scheme in proposed_schemes() {
            let capacities = capacities(&scene.admit(scheme).unwrap());
            assert_eq!(capacities[0], 0.0);
            assert_near(capacities[1], 2e6, 1e-9);
        }
    }
}

fn blamed<T: std::fmt::Debug>(result: Result<T, Error>) -> &'static str {
    match result {
        Err(Error::Invalid { parameter, .. }) => parameter,
        other => panic!("{other:?} is no refusal of the input"),
    }
}

#[test]
fn bad_input_names_its_parameter() {
    let subscriber = Subscriber::at(100.0, exponent(0.0));
    for bad in [-1.0, f64::NAN, f64::INFINITY, 1e-300] {
        assert_eq!(blamed(subscriber.user().with_weight(bad)), "weight");
        assert_eq!(blamed(subscriber.user().with_min_rate(BitRate(bad))), "min_rate");
    }
    for bad in [f64::NAN, f64::NEG_INFINITY, 501.0] {
        assert_eq!(
            blamed(User::with_guarantee(Decibels(bad), exponent(0.0), ErrorRate::ZERO)),
            "path_loss_db"
        );
    }
}
