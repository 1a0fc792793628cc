//! Runs populations by a plan, and pools them.

use effcap_model::Error;
use serde::{Deserialize, Serialize};

use super::guide::Tilt;
use super::population::Population;
use crate::checks::invalid;
use crate::network::rules::Rules;
use crate::network::simulator::{Purpose, Simulator};
use crate::statistics::estimate::{Capacity, Estimate, moments};
use crate::statistics::precision::WIDEST_RELIABLE;

/// The trial x, step and population that a pilot run chose. Its serialised form is for caches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CloningPlan {
    pub(super) theta: f64,
    /// As a short plain run measured it.
    pub(super) throughput: f64,
    /// As in the rules of the channel.
    pub(super) corruption: u32,
    pub(super) tilt: Tilt,
    pub(super) copies: usize,
    /// Busy periods between two selections.
    pub(super) step: u32,
    /// Selections before the measurement, and during it.
    pub(super) burn_in: u32,
    pub(super) length: u32,
    /// Whether the pilot saw what it needed and its choices fit the limit on work.
    pub(super) is_sound: bool,
}

/// The record of one population. Its serialised form is for caches.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct CloningRun {
    log_growth: f64,
    /// The derivative of `log_growth` by x.
    seconds: f64,
}

impl Simulator {
    /// Runs one independent population, by a plan of this simulator.
    pub fn run_cloning(&self, plan: &CloningPlan, replication: u64) -> CloningRun {
        let rules = Rules { corruption: plan.corruption, ..self.rules.clone() };
        let mut population =
            Population::new(&rules, self.key(Purpose::Cloning, replication), plan.copies);
        population.evolve(&plan.tilt, plan.step, plan.burn_in);
        let stretch = population.evolve(&plan.tilt, plan.step, plan.length);
        CloningRun { log_growth: stretch.log_growth, seconds: stretch.seconds }
    }
}

impl CloningPlan {
    /// The copies of the network in one population.
    pub fn population(&self) -> usize {
        self.copies
    }

    /// The busy periods between two selections.
    pub fn step(&self) -> u32 {
        self.step
    }

    /// Pools the populations that were run by this plan.
    pub fn capacity(&self, runs: &[CloningRun]) -> Result<Capacity, Error> {
        if runs.is_empty() {
            return Err(invalid("replications", "must be at least 1"));
        }
        let count = runs.len() as f64;
        let (growth, variance) =
            moments(&runs.iter().map(|run| run.log_growth).collect::<Vec<_>>());
        let seconds = runs.iter().map(|run| run.seconds).sum::<f64>() / count;
        // Growth is unbiased and log-normal, so its logarithm is low by half its variance. The
        // interval allows for the error of that correction too. Where a population collapsed, it
        // is not log-normal, and the correction must not carry the mean past every run.
        let most = runs.iter().map(|run| run.log_growth).fold(f64::NEG_INFINITY, f64::max);
        let is_small = 0.5 * variance / seconds <= 0.03 * self.tilt.x;
        let shift =
            (growth + 0.5 * variance).min(if is_small { f64::INFINITY } else { most }) / seconds;
        let error =
            (variance / count + 0.5 * variance * variance / (count - 1.0)) / (seconds * seconds);
        let x = Estimate::with_variance(self.tilt.x - shift, error, runs.len());
        let corrections_are_small = is_small && shift.abs() <= 0.1 * x.value;
        let reliable =
            self.is_sound && corrections_are_small && x.relative_error() <= WIDEST_RELIABLE;
        let most = if reliable { f64::MAX } else { self.throughput };
        Ok(Capacity { bits_per_second: x.map(|x| x / self.theta).clamped(0.0, most), reliable })
    }
}
