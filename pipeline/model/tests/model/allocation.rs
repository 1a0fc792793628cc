use effcap_model::allocation::{
    Allocation, Allocator, Cell, EnergyAccounting, Objective, Scheme, Split, User,
};
use effcap_model::units::{BitRate, Decibels, Hertz, Watts};
use effcap_model::{Backoff, Contention, ErrorRate, Network, Service};
use proptest::prelude::*;

use crate::support::{assert_close, log_uniform, network, seeded, service, theta};

/// Path loss, θ and error rate.
type LossThetaPer = (f64, f64, f64);

const BASELINES: [Scheme; 3] = [Scheme::WaterFilling, Scheme::ChannelInversion, Scheme::EqualPower];

/// A cell and its users, scored without the optimizers.
struct ScoredCell {
    network: Network,
    cell: Cell,
    rows: Vec<LossThetaPer>,
    services: Vec<Service>,
    radiating: f64,
}

impl ScoredCell {
    fn new(network: Network, rows: &[LossThetaPer]) -> Self {
        let mut cell = Cell::default();
        cell.bandwidth = Hertz(20e6);
        let clear = 1.0 - Contention::solve(&network).unwrap().laa().unwrap().collision_probability;
        let radiating = network.laa.tx.0 / (clear * service(&network, 0.0).mean_gap().unwrap().0);
        let services = rows.iter().map(|row| service(&network, row.2)).collect();
        Self { network, cell, rows: rows.to_vec(), services, radiating }
    }

    fn allocate(&self, scheme: Scheme) -> Allocation {
        let user = |&(loss, exponent, per): &LossThetaPer| {
            User::new(Decibels(loss), theta(exponent), ErrorRate::new(per).unwrap())
        };
        let users: Vec<User> = self.rows.iter().map(|row| user(row).unwrap()).collect();
        let allocator =
            Allocator::new(&Contention::solve(&self.network).unwrap(), self.cell).unwrap();
        allocator.allocate(&users, scheme).unwrap()
    }

    fn score(&self, objective: Objective, shares: &[(f64, f64)]) -> f64 {
        let mut capacity = 0.0;
        for ((&(loss, exponent, _), service), &(power, bandwidth)) in
            self.rows.iter().zip(&self.services).zip(shares)
        {
            let snr = power * libm::exp10(-loss / 10.0) / (self.cell.noise_density.0 * bandwidth);
            let rate = bandwidth * libm::log1p(snr) / std::f64::consts::LN_2;
            if rate > 1e-30 {
                capacity += service.effective_capacity(BitRate(rate), theta(exponent)).unwrap().0;
            }
        }
        let power: f64 = shares.iter().map(|share| share.0).sum();
        let drawn = 0.1 + (1.0 - self.radiating) * 0.1 + self.radiating * power / 0.1;
        if objective == Objective::Capacity { capacity } else { capacity / drawn }
    }

    /// The best score on these bandwidths, by moving power between pairs, the unspent included.
    fn climb(&self, objective: Objective, bandwidths: &[f64]) -> f64 {
        let mut powers =
            vec![self.cell.total_power.0 / (bandwidths.len() + 1) as f64; bandwidths.len() + 1];
        let score = |powers: &[f64]| {
            self.score(
                objective,
                &powers.iter().copied().zip(bandwidths.iter().copied()).collect::<Vec<_>>(),
            )
        };
        let (mut best, mut step) = (score(&powers), powers[0]);
        while step > 1e-8 {
            let before = best;
            for (from, to) in
                (0..powers.len()).flat_map(|from| (0..=bandwidths.len()).map(move |to| (from, to)))
            {
                let (mut moved, amount) = (powers.clone(), step.min(powers[from]));
                moved[from] -= amount;
                moved[to] += amount;
                if score(&moved) > best * (1.0 + 1e-14) {
                    (best, powers) = (score(&moved), moved);
                }
            }
            step *= if best > before { 1.0 } else { 0.5 };
        }
        best
    }
}

fn shares(allocation: &Allocation) -> Vec<(f64, f64)> {
    allocation.grants.iter().map(|grant| (grant.power.0, grant.bandwidth.0)).collect()
}

fn cells() -> impl Strategy<Value = (Network, Vec<LossThetaPer>)> {
    let exponent =
        || prop_oneof![1 => Just(0.0), 3 => log_uniform(1e-15, 10.0), 4 => log_uniform(1e-7, 1e-2)];
    let loss = prop_oneof![8 => 70.0..150.0, 1 => Just(110.0), 1 => 0.0..260.0];
    let rows = proptest::collection::vec(
        (loss, exponent(), prop_oneof![Just(0.0), Just(0.1), 0.0..0.5]),
        1..9,
    );
    let backoff = prop_oneof![Just(Backoff::Fcw), Just(Backoff::Vcw)];
    (1..4u32, 0..4u32, backoff, rows, proptest::option::of(exponent())).prop_map(
        |(n, m, backoff, rows, common)| {
            (
                network(n, m, backoff),
                rows.iter().map(|row| (row.0, common.unwrap_or(row.1), row.2)).collect(),
            )
        },
    )
}

fn objectives() -> impl Strategy<Value = Objective> {
    prop_oneof![Just(Objective::Capacity), Just(Objective::Efficiency)]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_baseline_and_no_feasible_move_beats_the_optimum(
        (network, rows) in cells(),
        objective in objectives(),
        each in 1..5u32,
    ) {
        let case = ScoredCell::new(network, &rows);
        let mut floor = BASELINES
            .map(|scheme| case.score(objective, &shares(&case.allocate(scheme))))
            .into_iter()
            .fold(0.0, f64::max);
        for split in [Split::Equal, Split::Subchannels(each * rows.len() as u32), Split::Continuous]
        {
            let allocation = case.allocate(Scheme::Proposed(objective, split));
            let plan = shares(&allocation);
            let best = case.score(objective, &plan);
            let reported = if objective == Objective::Capacity {
                allocation.effective_capacity.0
            } else {
                allocation.energy_efficiency.0
            };
            assert_close(reported, best, 1e-11);
            prop_assert!(best >= floor * (1.0 - 1e-9), "{split:?}: {best} is below {floor}");
            floor = best;
            prop_assert!(allocation.transmit_power <= case.cell.total_power);
            prop_assert!(plan.iter().map(|share| share.1).sum::<f64>() <= 20e6 * (1.0 + 1e-14));
            let optimality = allocation.optimality.unwrap();
            prop_assert!(
                optimality.gap < 1e-8 && optimality.residual < 1e-6,
                "{split:?}: {optimality:?}"
            );
            let spare = case.cell.total_power.0 - allocation.transmit_power.0;
            for (from, to) in
                (0..plan.len()).flat_map(|from| (0..plan.len()).map(move |to| (from, to)))
            {
                let hertz = if split == Split::Continuous { 0.02 * plan[from].1 } else { 0.0 };
                let watts = 0.02 * plan[from].0;
                for (taken, given, hertz) in [
                    (watts, watts, 0.0),
                    (watts, watts, hertz),
                    (0.0, 0.0, hertz),
                    (watts, 0.0, 0.0),
                    (0.0, 0.01 * spare, 0.0),
                ] {
                    let mut moved = plan.clone();
                    moved[from] = (moved[from].0 - taken, moved[from].1 - hertz);
                    moved[to] = (moved[to].0 + given, moved[to].1 + hertz);
                    prop_assert!(
                        case.score(objective, &moved) <= best * (1.0 + 1e-9),
                        "{split:?}: from {from} to {to}"
                    );
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn branch_and_bound_finds_the_best_of_all_splits(
        rows in proptest::collection::vec(
            (
                prop_oneof![Just(125.0), 105.0..140.0],
                prop_oneof![Just(1e-5), log_uniform(1e-7, 1e-3)],
                Just(0.0),
            ),
            3,
        ),
        count in 1..7u32,
        objective in objectives(),
    ) {
        let case = ScoredCell::new(network(2, 3, Backoff::Vcw), &rows);
        let splits = (0..=count).flat_map(|a| (0..=count - a).map(move |b| [a, b, count - a - b]));
        let climbed = splits.map(|split| {
            case.climb(objective, &split.map(|n| 20e6 * f64::from(n) / f64::from(count)))
        });
        let plan = shares(&case.allocate(Scheme::Proposed(objective, Split::Subchannels(count))));
        assert_close(case.score(objective, &plan), climbed.fold(0.0, f64::max), 1e-7);
        for (_, bandwidth) in plan {
            let whole = bandwidth / 20e6 * f64::from(count);
            prop_assert!((whole - whole.round()).abs() < 1e-9);
        }
    }
}

#[test]
fn without_qos_the_optimum_is_water_filling() {
    let case = ScoredCell::new(
        Network::default(),
        &[(95.0, 0.0, 0.0), (120.0, 0.0, 0.0), (126.0, 0.0, 0.0), (150.0, 0.0, 0.0)],
    );
    let (best, classic) = (
        case.allocate(Scheme::Proposed(Objective::Capacity, Split::Equal)),
        case.allocate(Scheme::WaterFilling),
    );
    for (ours, theirs) in shares(&best).iter().zip(shares(&classic)) {
        assert_close(ours.0, theirs.0, 1e-10);
    }
    assert_eq!((best.users_served(), classic.optimality), (3, None));
}

#[test]
fn channel_inversion_gives_everyone_the_same_capacity() {
    let case = ScoredCell::new(
        Network::default(),
        &[(95.0, 1e-5, 0.0), (120.0, 1e-5, 0.0), (131.0, 1e-5, 0.0)],
    );
    assert_close(case.allocate(Scheme::ChannelInversion).jain_index().unwrap(), 1.0, 1e-14);
    let uneven = case.allocate(Scheme::EqualPower);
    let [a, b, c] = [0, 1, 2].map(|user| uneven.grants[user].effective_capacity.0);
    assert_close(
        uneven.jain_index().unwrap(),
        (a + b + c) * (a + b + c) / (3.0 * (a * a + b * b + c * c)),
        1e-14,
    );
}

#[test]
fn a_noise_figure_is_extra_path_loss() {
    let mut noisy = ScoredCell::new(Network::default(), &[(100.0, 1e-5, 0.0), (115.0, 1e-5, 0.0)]);
    noisy.cell.noise_figure = Decibels(9.0);
    let far = ScoredCell::new(Network::default(), &[(109.0, 1e-5, 0.0), (124.0, 1e-5, 0.0)]);
    assert_eq!(noisy.allocate(Scheme::WaterFilling), far.allocate(Scheme::WaterFilling));
}

#[test]
fn the_papers_accounting_follows_its_printed_line() {
    let mut case = ScoredCell::new(network(1, 4, Backoff::Vcw), &[(100.0, 1e-5, 0.0)]);
    (case.cell.energy_accounting, case.cell.idle_power) = (EnergyAccounting::Paper, Watts(0.3));
    let p = Contention::solve(&case.network).unwrap().laa().unwrap().collision_probability;
    let (collisions, sensing) =
        (p / ((1.0 - p) * (1.0 - p)), 17.0 / (2.0 * (1.0 - p)) * ((1.0 - p) * 10.0 + p * 1034.0));
    let amplifier = case.cell.total_power.0 / 0.1;
    let printed = (0.3 * sensing + amplifier * (collisions + 1.0) * 1000.0)
        / (sensing + (collisions + 1.0) * 1000.0)
        + 0.1;
    assert_close(case.allocate(Scheme::EqualPower).mean_power.0, printed, 1e-13);
}
