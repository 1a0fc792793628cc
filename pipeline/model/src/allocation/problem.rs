//! An allocation problem in plain numbers, and a candidate answer.

use std::f64::consts::LN_2;

use super::checked::defined;
use crate::error::Error;
use crate::service::Service;

#[derive(Debug, Clone, Copy)]
pub(super) struct UserLink<'a> {
    pub service: &'a Service,
    pub theta: f64,
    /// G_k/N₀: the SNR of one watt in one hertz.
    pub gain: f64,
}

impl UserLink<'_> {
    /// R = w log₂(1 + G P / (N₀ w))
    pub fn rate(&self, power: f64, bandwidth: f64) -> f64 {
        if bandwidth == 0.0 { 0.0 } else { bandwidth * libm::log1p(self.gain * power / bandwidth) / LN_2 }
    }

    pub fn capacity(&self, power: f64, bandwidth: f64) -> Result<f64, Error> {
        self.capacity_at(self.rate(power, bandwidth))
    }

    pub fn capacity_at(&self, rate: f64) -> Result<f64, Error> {
        let rate = defined("a user's rate", rate)?;
        defined("a user's capacity", self.service.capacity(rate, self.theta)?)
    }

    /// Whether the two users are interchangeable.
    pub fn is_twin_of(&self, other: &Self) -> bool {
        std::ptr::eq(self.service, other.service) && self.theta == other.theta && self.gain == other.gain
    }
}

#[derive(Debug)]
pub(super) struct Problem<'a> {
    pub links: Vec<UserLink<'a>>,
    pub bandwidth: f64,
    pub power: f64,
}

impl Problem<'_> {
    pub fn equal_bandwidths(&self) -> Vec<f64> {
        vec![self.bandwidth / self.links.len() as f64; self.links.len()]
    }

    pub fn capacity(&self, plan: &Plan) -> Result<f64, Error> {
        self.links.iter().zip(plan.shares()).map(|(link, (power, bandwidth))| link.capacity(power, bandwidth)).sum()
    }
}

/// Each user's power and bandwidth.
#[derive(Debug, Clone, Default)]
pub(super) struct Plan {
    pub powers: Vec<f64>,
    pub bandwidths: Vec<f64>,
}

impl Plan {
    pub fn total_power(&self) -> f64 {
        self.powers.iter().sum()
    }

    pub fn shares(&self) -> impl Iterator<Item = (f64, f64)> {
        self.powers.iter().copied().zip(self.bandwidths.iter().copied())
    }
}

/// A plan for Σ C_k − floor·Σ P_k, with a value that no feasible plan exceeds.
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
