//! Delay targets, and users whose capacity levels off.

use effcap_model::allocation::Objective;
use effcap_model::units::BitRate;
use effcap_model::{DelayModel, QosExponent};

use crate::scene::{
    BASELINES, FairScene, SPLITS, Subscriber, assert_near, capacities, delay, exponent,
    proposed_schemes,
};

fn mixed_scene() -> FairScene {
    FairScene::new(&[
        Subscriber::at(110.0, delay(0.5, 0.01, DelayModel::Bound)).needing(1e6),
        Subscriber {
            per: 0.1,
            ..Subscriber::at(118.0, delay(0.5, 0.01, DelayModel::Bound)).needing(64e3)
        },
        Subscriber::at(115.0, delay(0.5, 0.01, DelayModel::Paper)).needing(64e3),
        Subscriber::at(105.0, exponent(1e-5)).needing(1e6),
    ])
}

#[test]
fn a_grants_theta_gives_its_capacity() {
    let scene = mixed_scene();
    for scheme in proposed_schemes().chain(BASELINES) {
        for (subscriber, grant) in scene.subscribers.iter().zip(scene.admit(scheme).unwrap().grants)
        {
            let theta = QosExponent::new(grant.theta.unwrap()).unwrap();
            let capacity =
                scene.service(subscriber.per).effective_capacity(grant.rate, theta).unwrap();
            assert_near(grant.effective_capacity.0, capacity.0, 1e-11);
        }
    }
}

#[test]
fn a_delay_target_that_no_load_keeps_gives_capacity_zero() {
    let hasty = Subscriber::at(90.0, delay(1e-3, 1e-3, DelayModel::Bound));
    let scene = FairScene::new(&[hasty, Subscriber::at(110.0, exponent(1e-5)).needing(1e5)]);
    for scheme in proposed_schemes().chain(BASELINES) {
        let allocation = scene.admit(scheme).unwrap();
        assert_eq!(
            (allocation.grants[0].effective_capacity, allocation.grants[0].theta),
            (BitRate(0.0), None)
        );
        assert_eq!((allocation.users_served(), &allocation.unservable_users[..]), (1, &[0][..]));
        assert_eq!(allocation.grants[0].power.0 == 0.0, allocation.optimality.is_some());
    }
}

#[test]
fn max_min_shares_what_a_pinned_user_leaves() {
    let user = Subscriber::at(112.0, exponent(1e-6));
    let scene = FairScene::new(&[
        Subscriber { loss: 100.0, ..user.needing(9e6) },
        user.weighing(2.0),
        user,
        user.needing(1e3),
    ]);
    for split in SPLITS {
        let allocation = scene.optimum(Objective::MaxMin, split);
        let capacities = capacities(&allocation);
        assert_near(capacities[0], 9e6, 1e-9);
        assert_near(capacities[1], 2.0 * capacities[2], 1e-9);
        assert_near(capacities[3], capacities[2], 1e-9);
        assert_near(allocation.transmit_power.0, scene.cell.total_power.0, 1e-9);
        assert_near(allocation.weighted_capacity.0, 9e6 + 6.0 * capacities[2], 1e-9);
    }
}

#[test]
fn max_min_shares_what_a_user_at_its_ceiling_cannot_use() {
    let strict = Subscriber::at(100.0, exponent(0.1));
    let scene = FairScene::new(&[
        strict,
        Subscriber::at(110.0, exponent(1e-6)),
        Subscriber::at(120.0, exponent(1e-5)),
    ]);
    let ceiling = scene.capacity(0, 1.0, 1e9);
    for split in SPLITS {
        let allocation = scene.optimum(Objective::MaxMin, split);
        let capacities = capacities(&allocation);
        assert_near(capacities[0], ceiling, 1e-11);
        assert_near(capacities[1], capacities[2], 1e-9);
        assert!(capacities[1] > 1e3 * ceiling);
        assert_near(allocation.transmit_power.0, scene.cell.total_power.0, 1e-9);

        let all_strict = FairScene::new(&[strict; 2]).optimum(Objective::MaxMin, split);
        assert_near(all_strict.effective_capacity.0, 2.0 * ceiling, 1e-11);
        assert!(all_strict.transmit_power.0 < 1e-3 && all_strict.optimality.unwrap().gap < 1e-11);
    }
}
