//! An allocation problem in plain numbers, and a candidate answer.

use std::f64::consts::LN_2;

use libm::{expm1, log, log1p};

use super::curve::CapacityCurve;
use crate::error::Error;

/// What a user's capacity adds to the objective, before its weight.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Utility {
    Linear,
    Logarithmic,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct UserLink<'a> {
    pub curve: CapacityCurve<'a>,
    /// G_k/N₀: the SNR of one watt in one hertz.
    pub gain: f64,
    pub weight: f64,
    pub utility: Utility,
    /// The capacity that the user must get, and the rate that gives it.
    pub least_capacity: f64,
    pub least_rate: f64,
}

impl<'a> UserLink<'a> {
    /// A user that counts its capacity once, and demands nothing.
    pub fn plain(curve: CapacityCurve<'a>, gain: f64) -> Self {
        Self {
            curve,
            gain,
            weight: 1.0,
            utility: Utility::Linear,
            least_capacity: 0.0,
            least_rate: 0.0,
        }
    }

    /// R = w log₂(1 + G P / (N₀ w))
    pub fn rate(&self, power: f64, bandwidth: f64) -> f64 {
        if bandwidth == 0.0 { 0.0 } else { bandwidth * log1p(self.gain * power / bandwidth) / LN_2 }
    }

    /// The inverse of [`Self::rate`]; infinite where no power is enough.
    pub fn power_for(&self, rate: f64, bandwidth: f64) -> f64 {
        if rate == 0.0 {
            0.0
        } else if bandwidth == 0.0 {
            f64::INFINITY
        } else {
            bandwidth / self.gain * expm1(rate * LN_2 / bandwidth)
        }
    }

    pub fn least_power(&self, bandwidth: f64) -> f64 {
        self.power_for(self.least_rate, bandwidth)
    }

    pub fn capacity(&self, power: f64, bandwidth: f64) -> Result<f64, Error> {
        self.curve.capacity(self.rate(power, bandwidth))
    }

    /// Whether the objective gains from this user's capacity.
    pub fn is_valued(&self) -> bool {
        self.weight > 0.0
    }

    /// What the user adds to the objective at `rate`.
    pub fn worth(&self, rate: f64) -> Result<f64, Error> {
        if !self.is_valued() {
            return Ok(0.0);
        }
        let capacity = self.curve.capacity(rate)?;
        Ok(match self.utility {
            Utility::Linear => self.weight * capacity,
            Utility::Logarithmic => self.weight * log(capacity),
        })
    }

    /// Whether the two users are interchangeable.
    pub fn is_twin_of(&self, other: &Self) -> bool {
        self.gain == other.gain
            && self.weight == other.weight
            && self.least_rate == other.least_rate
            && self.curve.is_same_as(&other.curve)
    }
}

/// The users that take part, and what they share.
#[derive(Debug)]
pub(super) struct Problem<'a> {
    pub links: Vec<UserLink<'a>>,
    pub bandwidth: f64,
    /// One user's bandwidth under an equal split, which counts those that take no part too.
    pub equal_share: f64,
    pub power: f64,
    /// Whether the objective is worthless unless every user gets something.
    pub serves_everyone: bool,
}

impl Problem<'_> {
    pub fn equal_bandwidths(&self) -> Vec<f64> {
        vec![self.equal_share; self.links.len()]
    }

    pub fn has_least_rates(&self) -> bool {
        self.links.iter().any(|link| link.least_rate > 0.0)
    }

    pub fn least_rates(&self) -> Vec<f64> {
        self.links.iter().map(|link| link.least_rate).collect()
    }

    /// Whether no acceptable plan leaves `link` without bandwidth.
    pub fn must_serve(&self, link: &UserLink) -> bool {
        self.serves_everyone || link.least_rate > 0.0
    }

    /// The sum of what the users add to the objective.
    pub fn worth(&self, plan: &Plan) -> Result<f64, Error> {
        let users = self.links.iter().zip(plan.shares());
        users.map(|(link, (power, bandwidth))| link.worth(link.rate(power, bandwidth))).sum()
    }

    /// How much a plan of this `worth` gains, to first order, for each unit of relative growth in
    /// every capacity. Tolerances and gaps are measured in it.
    pub fn scale(&self, worth: f64) -> f64 {
        if self.links.iter().any(|link| link.utility == Utility::Logarithmic) {
            self.links.iter().map(|link| link.weight).sum()
        } else {
            worth
        }
    }
}

/// Each user's power and bandwidth.
#[derive(Debug, Clone, Default)]
pub(super) struct Plan {
    pub powers: Vec<f64>,
    pub bandwidths: Vec<f64>,
}

impl Plan {
    /// The point at `weight` of the way from this plan to `other`. Rates are concave in power and
    /// bandwidth together, so it meets any least rate that both meet.
    pub fn toward(&self, other: &Self, weight: f64) -> Self {
        Self {
            powers: blend(&self.powers, &other.powers, weight),
            bandwidths: blend(&self.bandwidths, &other.bandwidths, weight),
        }
    }

    /// Takes off what rounding has put above the budget.
    pub fn trim_to(&mut self, budget: f64) {
        if self.total_power() > budget {
            scale_to(&mut self.powers, budget);
        }
    }

    pub fn total_power(&self) -> f64 {
        self.powers.iter().sum()
    }

    pub fn shares(&self) -> impl Iterator<Item = (f64, f64)> {
        self.powers.iter().copied().zip(self.bandwidths.iter().copied())
    }
}

/// A plan for Σ worth − floor·Σ P_k, with a value that no feasible plan exceeds.
#[derive(Debug, Clone)]
pub(super) struct Bounded {
    pub plan: Plan,
    pub bound: f64,
}

/// Scales `amounts` so that they add up to `total`, and never to more.
pub(super) fn scale_to(amounts: &mut [f64], total: f64) {
    let mut factor = total / amounts.iter().sum::<f64>();
    while factor.is_finite() {
        amounts.iter_mut().for_each(|amount| *amount *= factor);
        let sum: f64 = amounts.iter().sum();
        if sum <= total {
            break;
        }
        factor = (total / sum).min(1.0 - f64::EPSILON);
    }
}

/// The point at `weight` of the way from `from` to `to`.
pub(super) fn blend(from: &[f64], to: &[f64], weight: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(a, b)| (1.0 - weight) * a + weight * b).collect()
}
