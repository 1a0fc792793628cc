//! A cell and its users, scored without the optimizers.

use effcap_model::allocation::{
    Allocation, Allocator, Cell, Guarantee, Objective, Scheme, Split, UnmetDemands, User,
};
use effcap_model::units::{BitRate, Decibels, Hertz, Seconds};
use effcap_model::{Contention, DelayModel, DelayTarget, ErrorRate, Network, QosExponent, Service};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub const OBJECTIVES: [Objective; 5] = [
    Objective::Capacity,
    Objective::Efficiency,
    Objective::Proportional,
    Objective::MaxMin,
    Objective::Power,
];
pub const SPLITS: [Split; 3] = [Split::Equal, Split::Continuous, Split::Subchannels(12)];
pub const BASELINES: [Scheme; 3] =
    [Scheme::WaterFilling, Scheme::ChannelInversion, Scheme::EqualPower];

/// Every objective with every split.
pub fn proposed_schemes() -> impl Iterator<Item = Scheme> {
    OBJECTIVES
        .into_iter()
        .flat_map(|objective| SPLITS.map(|split| Scheme::Proposed(objective, split)))
}

pub fn exponent(per_bit: f64) -> Guarantee {
    Guarantee::Exponent(QosExponent::new(per_bit).unwrap())
}

pub fn delay(bound: f64, violation: f64, model: DelayModel) -> Guarantee {
    Guarantee::Delay(DelayTarget::new(Seconds(bound), violation).unwrap(), model)
}

/// What makes a [`User`], in plain sight.
#[derive(Debug, Clone, Copy)]
pub struct Subscriber {
    pub loss: f64,
    pub guarantee: Guarantee,
    pub per: f64,
    pub weight: f64,
    pub min_rate: f64,
}

impl Subscriber {
    pub fn at(loss: f64, guarantee: Guarantee) -> Self {
        Self { loss, guarantee, per: 0.0, weight: 1.0, min_rate: 0.0 }
    }

    pub fn needing(self, min_rate: f64) -> Self {
        Self { min_rate, ..self }
    }

    pub fn weighing(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    pub fn user(&self) -> User {
        let user = User::with_guarantee(
            Decibels(self.loss),
            self.guarantee,
            ErrorRate::new(self.per).unwrap(),
        );
        user.unwrap()
            .with_weight(self.weight)
            .unwrap()
            .with_min_rate(BitRate(self.min_rate))
            .unwrap()
    }
}

/// Two stations beside three Wi-Fi nodes, in 20 MHz.
#[derive(Debug, Clone)]
pub struct FairScene {
    pub contention: Contention,
    pub cell: Cell,
    pub subscribers: Vec<Subscriber>,
}

impl FairScene {
    pub fn new(subscribers: &[Subscriber]) -> Self {
        let mut network = Network::default();
        (network.laa.count, network.wifi.count) = (2, 3);
        let mut cell = Cell::default();
        cell.bandwidth = Hertz(20e6);
        Self {
            contention: Contention::solve(&network).unwrap(),
            cell,
            subscribers: subscribers.to_vec(),
        }
    }

    pub fn users(&self) -> Vec<User> {
        self.subscribers.iter().map(Subscriber::user).collect()
    }

    pub fn allocator(&self) -> Allocator {
        Allocator::new(&self.contention, self.cell).unwrap()
    }

    #[track_caller]
    pub fn admit(&self, scheme: Scheme) -> Result<Allocation, UnmetDemands> {
        self.allocator().admit(&self.users(), scheme).unwrap()
    }

    #[track_caller]
    pub fn optimum(&self, objective: Objective, split: Split) -> Allocation {
        self.admit(Scheme::Proposed(objective, split)).unwrap()
    }

    /// Gives each user the least rate that is this share of its capacity under equal powers.
    pub fn demand_shares(&mut self, shares: &[f64]) {
        let even = capacities(&self.admit(Scheme::EqualPower).unwrap());
        for ((subscriber, capacity), share) in self.subscribers.iter_mut().zip(even).zip(shares) {
            let min_rate = capacity * share;
            subscriber.min_rate = if (1e-6..=1e15).contains(&min_rate) { min_rate } else { 0.0 };
        }
    }

    pub fn service(&self, per: f64) -> Service {
        Service::new(&self.contention, ErrorRate::new(per).unwrap()).unwrap()
    }

    /// The share of the time that the station radiates.
    pub fn radiating(&self) -> f64 {
        let clear = 1.0 - self.contention.laa().unwrap().collision_probability;
        self.contention.network().laa.tx.0 / (clear * self.service(0.0).mean_gap().unwrap().0)
    }

    /// A user's capacity, by the analysis alone.
    pub fn capacity(&self, user: usize, power: f64, bandwidth: f64) -> f64 {
        let subscriber = self.subscribers[user];
        if power <= 0.0 || bandwidth <= 0.0 {
            return 0.0;
        }
        let snr =
            power * libm::exp10(-subscriber.loss / 10.0) / (self.cell.noise_density.0 * bandwidth);
        let rate = BitRate((bandwidth * libm::log1p(snr) / std::f64::consts::LN_2).max(1e-30));
        let service = self.service(subscriber.per);
        match subscriber.guarantee {
            Guarantee::Exponent(theta) => service.effective_capacity(rate, theta).unwrap().0,
            Guarantee::Delay(target, model) => {
                service.delay_capacity(rate, target, model).unwrap().capacity.0
            }
            other => panic!("no score for {other:?}"),
        }
    }
}

pub fn capacities(allocation: &Allocation) -> Vec<f64> {
    allocation.grants.iter().map(|grant| grant.effective_capacity.0).collect()
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    let error = (actual - expected).abs();
    assert!(
        error <= tolerance * expected.abs(),
        "{actual:e} is not {expected:e} within {tolerance:e}"
    );
}

/// Evenly spread in the exponent.
pub fn decades(lowest: f64, highest: f64) -> impl Strategy<Value = f64> {
    (lowest..highest).prop_map(libm::exp10)
}

pub fn fixed_cases(cases: u32) -> ProptestConfig {
    let mut config = ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    config
}
