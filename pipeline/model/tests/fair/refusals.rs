//! Demands that cannot be met.

use effcap_model::DelayModel;
use effcap_model::allocation::{Objective, Scheme, Split, UnmetDemands};
use effcap_model::units::Watts;

use crate::scene::{
    BASELINES, FairScene, Subscriber, assert_near, capacities, delay, exponent, proposed_schemes,
};

fn greedy_scene() -> FairScene {
    FairScene::new(&[
        Subscriber::at(125.0, exponent(1e-5)).needing(3.5e6),
        Subscriber::at(95.0, exponent(1e-6)),
        Subscriber::at(128.0, delay(0.5, 0.01, DelayModel::Bound)).needing(3e6),
        Subscriber::at(90.0, exponent(1e-4)).needing(1e3),
    ])
}

#[test]
fn the_power_that_a_refusal_names_is_just_enough() {
    for scheme in proposed_schemes() {
        let mut scene = greedy_scene();
        let Err(UnmetDemands::TooLittlePower { needed, .. }) = scene.admit(scheme) else {
            panic!("{scheme:?} fits")
        };
        scene.cell.total_power = needed;
        assert!(scene.admit(scheme).unwrap().short_users.is_empty());
        scene.cell.total_power = Watts(needed.0 * (1.0 - 1e-7));
        assert!(scene.admit(scheme).is_err(), "{scheme:?}");
    }
}

#[test]
fn the_capacities_of_one_allocation_can_be_the_least_rates_of_the_next() {
    let mut free = greedy_scene();
    free.demand_shares(&[0.0; 4]);
    for scheme in proposed_schemes() {
        let Scheme::Proposed(_, split) = scheme else { unreachable!() };
        let reached = capacities(&free.optimum(Objective::Proportional, split));
        let mut scene = free.clone();
        for (subscriber, &capacity) in scene.subscribers.iter_mut().zip(&reached) {
            subscriber.min_rate = capacity;
        }
        for (again, &before) in capacities(&scene.admit(scheme).unwrap()).into_iter().zip(&reached)
        {
            assert_near(again, before, 1e-6);
        }
    }
}

#[test]
fn users_that_no_power_satisfies_are_named() {
    let strict = Subscriber::at(90.0, exponent(1e-3));
    let ceiling = FairScene::new(&[strict]).capacity(0, 1.0, 1e12);
    let scene = FairScene::new(&[
        strict.needing(0.999 * ceiling),
        strict.needing(1.001 * ceiling),
        Subscriber::at(f64::INFINITY, exponent(0.0)).needing(1.0),
        Subscriber::at(90.0, delay(1e-3, 1e-3, DelayModel::Bound)).needing(1.0),
    ]);
    let overflowing = FairScene::new(&[Subscriber::at(90.0, exponent(0.0)).needing(1e13), strict]);
    for scheme in proposed_schemes() {
        for (scene, expected) in [(&scene, &[1, 2, 3][..]), (&overflowing, &[0])] {
            let unmet = scene.admit(scheme).unwrap_err();
            assert!(matches!(unmet, UnmetDemands::OutOfReach { users, .. } if users == expected));
        }
    }
}

#[test]
fn every_user_that_must_be_served_needs_a_subchannel() {
    let user = Subscriber::at(100.0, exponent(1e-5));
    let scene = FairScene::new(&[user.needing(1e3), user.needing(1e3), user, user.weighing(0.0)]);
    for (objective, fewest) in [
        (Objective::Capacity, 2),
        (Objective::Efficiency, 2),
        (Objective::Power, 2),
        (Objective::Proportional, 3),
        (Objective::MaxMin, 3),
    ] {
        let outcome = scene.admit(Scheme::Proposed(objective, Split::Subchannels(fewest - 1)));
        let Err(UnmetDemands::TooFewSubchannels { needed, .. }) = outcome else {
            panic!("{outcome:?}")
        };
        assert_eq!(needed, fewest);
        assert_eq!(
            scene.optimum(objective, Split::Subchannels(fewest)).users_served(),
            fewest as usize
        );
    }
}

#[test]
fn allocate_turns_a_refusal_into_an_error_that_says_why() {
    let scene = greedy_scene();
    let error = scene
        .allocator()
        .allocate(&scene.users(), Scheme::Proposed(Objective::Capacity, Split::Equal));
    let message = error.unwrap_err().to_string();
    assert!(
        message.starts_with("`total_power` allows no allocation: the least rates need "),
        "{message}"
    );
}

#[test]
fn baselines_ignore_least_rates_and_list_who_is_short() {
    let (scene, mut free) = (greedy_scene(), greedy_scene());
    free.demand_shares(&[0.0; 4]);
    for scheme in BASELINES {
        let (demanding, content) = (scene.admit(scheme).unwrap(), free.admit(scheme).unwrap());
        assert_eq!(demanding.grants, content.grants);
        assert_eq!((demanding.short_users, content.short_users), (vec![0, 2], vec![]));
    }
}
