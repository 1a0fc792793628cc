//! What must hold of any optimum.

use effcap_model::allocation::{Allocation, Objective, Scheme, Split};
use effcap_model::{Contention, DelayModel, ErrorRate, LaaClass, Network, WifiAccess};
use proptest::prelude::*;

use crate::scene::{
    BASELINES, FairScene, OBJECTIVES, Subscriber, assert_near, capacities, decades, delay,
    exponent, fixed_cases,
};

/// A user's power and bandwidth, and the capacity that the analysis gives for them.
#[derive(Debug, Clone, Copy)]
struct Holding {
    power: f64,
    bandwidth: f64,
    capacity: f64,
}

impl Holding {
    fn new(scene: &FairScene, user: usize, power: f64, bandwidth: f64) -> Self {
        Self { power, bandwidth, capacity: scene.capacity(user, power, bandwidth) }
    }
}

fn holdings(scene: &FairScene, allocation: &Allocation) -> Vec<Holding> {
    let grants = allocation.grants.iter().enumerate();
    grants
        .map(|(user, grant)| Holding::new(scene, user, grant.power.0, grant.bandwidth.0))
        .collect()
}

/// A positive number that is higher for a better plan; `None` if the plan misses a least rate.
fn score(scene: &FairScene, objective: Objective, plan: &[Holding]) -> Option<f64> {
    let (mut sum, mut logs, mut weights, mut worst, mut power) =
        (0.0, 0.0, 0.0, f64::INFINITY, 0.0);
    for (subscriber, holding) in scene.subscribers.iter().zip(plan) {
        if holding.capacity < subscriber.min_rate {
            return None;
        }
        power += holding.power;
        if subscriber.weight > 0.0 {
            sum += subscriber.weight * holding.capacity;
            logs += subscriber.weight * libm::log(holding.capacity);
            weights += subscriber.weight;
            worst = worst.min(holding.capacity / subscriber.weight);
        }
    }
    Some(match objective {
        Objective::Capacity => sum,
        Objective::Efficiency => sum / (0.2 + scene.radiating() * (power / 0.1 - 0.1)),
        Objective::Proportional => libm::exp(logs / weights),
        Objective::MaxMin => worst,
        Objective::Power => 1.0 / power,
        other => panic!("no score for {other:?}"),
    })
}

/// The least power that gives `user` this capacity on this bandwidth, or else about 1 W.
fn power_to_keep(scene: &FairScene, user: usize, capacity: f64, bandwidth: f64) -> f64 {
    let (mut low, mut high) = (-40.0, 0.0);
    for _ in 0..32 {
        let middle = 0.5 * (low + high);
        *(if scene.capacity(user, libm::exp(middle), bandwidth) < capacity {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    libm::exp(high)
}

/// Plans within the budget that differ from `plan` in what `giver` and `taker` hold.
fn neighbours(
    scene: &FairScene,
    plan: &[Holding],
    split: Split,
    giver: usize,
    taker: usize,
) -> Vec<Vec<Holding>> {
    let (from, to) = (plan[giver], plan[taker]);
    let spare =
        (scene.cell.total_power.0 - plan.iter().map(|holding| holding.power).sum::<f64>()).max(0.0);
    let mut moves = vec![(0.0, 0.01 * spare, 0.0)];
    for watts in [1e-3 * from.power, 0.1 * from.power] {
        moves.extend([(watts, watts, 0.0), (watts, 0.0, 0.0)]);
    }
    let hertz = match split {
        Split::Continuous => 0.02 * from.bandwidth,
        Split::Subchannels(count) => from.bandwidth.min(scene.cell.bandwidth.0 / f64::from(count)),
        _ => 0.0,
    };
    if hertz > 0.0 {
        // Bandwidth moves alone, with its share of the power, or so that one of the two keeps its
        // capacity, or both do.
        let along = from.power * (hertz / from.bandwidth);
        let repaid =
            power_to_keep(scene, giver, from.capacity, from.bandwidth - hertz) - from.power;
        let freed = to.power - power_to_keep(scene, taker, to.capacity, to.bandwidth + hertz);
        moves.extend([0.0, along, -repaid, -freed].map(|watts| (watts, watts, hertz)));
        moves.push((-repaid, -freed, hertz));
    }
    let mut plans = Vec::new();
    for (taken, given, hertz) in moves {
        if taken <= from.power && -given <= to.power && given - taken <= spare {
            let mut moved = plan.to_vec();
            moved[giver] = Holding::new(scene, giver, from.power - taken, from.bandwidth - hertz);
            moved[taker] = Holding::new(scene, taker, to.power + given, to.bandwidth + hertz);
            plans.push(moved);
        }
    }
    plans
}

fn subscribers() -> impl Strategy<Value = Subscriber> {
    let guarantee = prop_oneof![
        1 => Just(exponent(0.0)),
        5 => decades(-7.0, -2.5).prop_map(exponent),
        1 => decades(0.0, 0.5).prop_map(|bound| delay(bound, 0.01, DelayModel::Bound)),
        1 => decades(-1.5, 0.0).prop_map(|bound| delay(bound, 0.01, DelayModel::Paper)),
    ];
    let weight = prop_oneof![1 => Just(0.0), 2 => Just(1.0), 4 => decades(-1.0, 1.0)];
    (
        prop_oneof![1 => Just(115.0), 4 => 85.0..140.0],
        guarantee,
        prop_oneof![Just(0.0), 0.01..0.3],
        weight,
    )
        .prop_map(|(loss, guarantee, per, weight)| Subscriber {
            loss,
            guarantee,
            per,
            weight,
            min_rate: 0.0,
        })
}

/// Cells that equal powers can satisfy, and in which the first user has a weight and a least rate.
fn scenes_in(contentions: impl Strategy<Value = Contention>) -> impl Strategy<Value = FairScene> {
    let shares = proptest::collection::vec(prop_oneof![Just(0.0), 0.5..0.99], 5);
    (proptest::collection::vec(subscribers(), 2..6), shares, contentions).prop_map(
        |(mut subscribers, mut shares, contention)| {
            subscribers[0].weight = subscribers[0].weight.max(0.1);
            shares[0] = f64::max(shares[0], 0.1);
            let mut scene = FairScene { contention, ..FairScene::new(&subscribers) };
            scene.demand_shares(&shares);
            scene
        },
    )
}

fn scenes() -> impl Strategy<Value = FairScene> {
    scenes_in(Just(FairScene::new(&[]).contention))
}

/// Networks of presets in which a station keeps a bound of a second.
fn standard_contentions() -> impl Strategy<Value = Contention> {
    let classes = proptest::sample::select(&[LaaClass::One, LaaClass::Two, LaaClass::Three][..]);
    let accesses = proptest::sample::select(&[WifiAccess::Dcf, WifiAccess::ApBestEffort][..]);
    (classes, accesses, 1..4u32, 0..5u32).prop_map(|(class, access, stations, wifi_nodes)| {
        let mut network = Network::default();
        class.apply(&mut network);
        access.apply(&mut network);
        (network.laa.count, network.wifi.count) = (stations, wifi_nodes);
        Contention::solve_standard(&network, ErrorRate::ZERO).unwrap()
    })
}

fn assert_locally_best(
    scene: &FairScene,
    objective: Objective,
    split: Split,
    plan: &[Holding],
    best: f64,
) {
    for giver in 0..plan.len() {
        for taker in (0..plan.len()).filter(|&taker| taker != giver) {
            for moved in neighbours(scene, plan, split, giver, taker) {
                let rival = score(scene, objective, &moved).unwrap_or(0.0);
                assert!(
                    rival <= best * (1.0 + 1e-8),
                    "{split:?}: {rival} beats {best} with {moved:?}"
                );
            }
        }
    }
}

/// Checks the optimum of each split, with `each` subchannels for a user, against its gap, the
/// baselines, the coarser splits and its neighbours.
fn assert_best(scene: &FairScene, objective: Objective, each: u32) {
    let mut floor: f64 = 0.0;
    for scheme in BASELINES {
        let plan = holdings(scene, &scene.admit(scheme).unwrap());
        floor = floor.max(score(scene, objective, &plan).unwrap_or(0.0));
    }
    let subchannels = Split::Subchannels(each * scene.subscribers.len() as u32);
    for split in [Split::Equal, subchannels, Split::Continuous] {
        let allocation = scene.optimum(objective, split);
        let plan = holdings(scene, &allocation);
        for (reported, holding) in capacities(&allocation).into_iter().zip(&plan) {
            assert_near(reported, holding.capacity, 1e-11);
        }
        let best = score(scene, objective, &plan).expect("every least rate is met");
        assert!(best >= floor * (1.0 - 1e-8), "{split:?}: {best} is below {floor}");
        floor = best;
        assert!(allocation.transmit_power <= scene.cell.total_power);
        assert!(plan.iter().map(|holding| holding.bandwidth).sum::<f64>() <= 20e6 * (1.0 + 1e-14));
        let optimality = allocation.optimality.unwrap();
        assert!(optimality.gap < 1e-8 && optimality.residual < 1e-6, "{split:?}: {optimality:?}");
        assert_locally_best(scene, objective, split, &plan, best);
    }
}

proptest! {
    #![proptest_config(fixed_cases(60))]

    #[test]
    fn every_objective_keeps_its_gap_under_the_standard_protocol(
        scene in scenes_in(standard_contentions()),
        each in 1..5u32,
    ) {
        for objective in OBJECTIVES {
            assert_best(&scene, objective, each);
        }
    }
}

proptest! {
    #![proptest_config(fixed_cases(300))]

    #[test]
    fn no_baseline_coarser_split_or_feasible_move_beats_the_optimum(
        scene in scenes(),
        objective in proptest::sample::select(&OBJECTIVES[..]),
        each in 1..5u32,
    ) {
        assert_best(&scene, objective, each);
    }

    #[test]
    fn the_order_of_the_users_and_the_unit_of_weight_change_no_score(
        scene in scenes(),
        objective in proptest::sample::select(&OBJECTIVES[..]),
        each in 1..9u32,
    ) {
        let scheme =
            Scheme::Proposed(objective, Split::Subchannels(each * scene.subscribers.len() as u32));
        let mut mirrored = scene.clone();
        mirrored.subscribers =
            scene.subscribers.iter().rev().map(|it| it.weighing(1e3 * it.weight)).collect();
        let mut plan = holdings(&mirrored, &mirrored.admit(scheme).unwrap());
        plan.reverse();
        let original = holdings(&scene, &scene.admit(scheme).unwrap());
        assert_near(
            score(&scene, objective, &plan).unwrap(),
            score(&scene, objective, &original).unwrap(),
            1e-8,
        );
    }
}
