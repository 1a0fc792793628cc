//! Splitting with the work of a replication.

use effcap_model::{Error, StreamKey};
use serde::{Deserialize, Serialize};

use super::sampler::{Pilot, Quota, Sample, Splitting};
use super::weighted::WeightedDelays;
use crate::checks::invalid;
use crate::statistics::doubt::DelayDoubt;
use crate::statistics::precision::{NOMINAL_REPLICATIONS, STANDARD_ERRORS};

/// The least work of a replication.
const LEAST_WORK: f64 = 0.004;
/// A pilot that ends with a larger error than this has stalled. More work would hardly help, so
/// its replications get only this share of the most.
const STALLED_ERROR: f64 = 0.64;
const STALLED_EFFORT: f64 = 0.15;

pub(crate) fn of_another_plan() -> Error {
    invalid("replications", "must be at least 1, and all of this plan")
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Planned<S> {
    splitting: S,
    quota: Quota,
}

/// The pooled replications of one splitting.
#[derive(Debug, Clone)]
pub(crate) struct Pooled {
    /// For each of its loads.
    pub delays: Vec<WeightedDelays>,
    /// What speaks against all of them.
    pub doubt: Option<DelayDoubt>,
}

impl<S: Splitting> Planned<S> {
    /// The nominal replications give the share at the pilot's top to within `share_precision`, if
    /// they can in `most_work`.
    pub fn new(pilot: &impl Pilot, splitting: S, share_precision: f64, most_work: f64) -> Self {
        let error = share_precision / STANDARD_ERRORS;
        let effort = if pilot.error() > STALLED_ERROR { STALLED_EFFORT } else { 1.0 };
        let precise = (pilot.unit_work() / (error * error)).min(effort * most_work);
        let expected = precise.max(pilot.settling_work()).min(most_work);
        let [precise, expected, most] =
            [precise, expected, most_work].map(|all| (all / NOMINAL_REPLICATIONS).max(LEAST_WORK));
        Self { splitting, quota: Quota { precise, expected, most } }
    }

    pub fn cost(&self) -> f64 {
        self.splitting.cost(self.quota)
    }

    pub fn run(&self, host: &S::Host, stream: StreamKey) -> Sample {
        self.splitting.run(host, self.quota, stream)
    }

    /// Whether a sample has the shape that this splitting gives.
    pub fn fits(&self, sample: &Sample) -> bool {
        let (loads, queues) = self.splitting.shape();
        sample.delays.len() == loads && sample.delays.iter().all(|delays| delays.len() == queues)
    }

    pub fn pool<'a>(&self, samples: impl Iterator<Item = &'a Sample>) -> Result<Pooled, Error> {
        let samples: Vec<&Sample> = samples.collect();
        if samples.is_empty() || !samples.iter().all(|sample| self.fits(sample)) {
            return Err(of_another_plan());
        }
        let is_unsettled = !self.splitting.has_settled(&samples)
            || samples.iter().any(|sample| sample.was_cut_short);
        let loads = 0..self.splitting.shape().0;
        Ok(Pooled {
            delays: loads.map(|load| WeightedDelays::new(&samples, load)).collect(),
            doubt: is_unsettled.then_some(DelayDoubt::Unsettled),
        })
    }
}
