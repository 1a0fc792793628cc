//! What the measurement of rare delays needs from a simulator.
//!
//! Work is in processor seconds, by fixed prices and never by a clock, so that results repeat.

use std::fmt::Debug;

use effcap_model::{Error, StreamKey};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::statistics::doubt::DelayDoubt;
use crate::statistics::estimate::Estimate;
use crate::statistics::histogram::LogHistogram;
use crate::statistics::precision::Precision;

/// Some queues of a simulator, whose long delays it can make common.
pub trait Sampler: Sync {
    /// How it multiplies the copies that head for a long delay.
    type Splitting: Splitting;
    /// What a pilot run learns.
    type Pilot: Pilot<Splitting = Self::Splitting>;
    /// The loads at which a largest one is measured, in steps from the expected answer.
    const PROBE_STEPS: &'static [f64];
    /// The log-odds of the load that stands for a vanishing one.
    const LIGHTEST_ODDS: f64;

    /// What its replications run on.
    fn host(&self) -> &<Self::Splitting as Splitting>::Host;

    /// The most that each of its queues can be offered at once, from `effort` times the least work.
    fn throughput(&self, effort: f64) -> Result<Estimate, Error>;

    /// The delay that no bit can exceed, if one is known. `None` is the queues' own load.
    fn longest_delay(&self, _load: Option<f64>) -> Option<f64> {
        None
    }

    /// Roughly how fast the tail falls at a load, per second, on its way down to e^(−`depth`). It
    /// only tells a search where to begin.
    fn decay(&self, _load: f64, _throughput: f64, _depth: f64) -> Option<f64> {
        None
    }

    /// Runs a pilot on the queues' own load, or else on `loads`.
    fn pilot(&self, loads: Option<&TrialLoads>, aim: PilotAim) -> Result<Self::Pilot, DelayDoubt>;
}

/// A mean rate, and the factor that scales its delays to those of the first of its list.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct ProbeLoad {
    pub(crate) rate: f64,
    pub(crate) delay_scale: f64,
}

impl ProbeLoad {
    pub(crate) fn at(rate: f64) -> Self {
        Self { rate, delay_scale: 1.0 }
    }
}

/// The loads of a pilot in a search. It is guided for the first, and may leave out the others.
#[derive(Debug, Clone)]
pub struct TrialLoads {
    pub(crate) loads: Vec<ProbeLoad>,
    pub(crate) throughput: f64,
}

/// How far a pilot goes, and how well.
#[derive(Debug, Clone, Copy)]
pub struct PilotAim {
    /// Its top is this delay or the one that this share exceeds, whichever is shorter.
    pub(crate) delay: f64,
    pub(crate) share: f64,
    /// The delay that matters, if any. Shorter ones should be told from it.
    pub(crate) bound: Option<f64>,
    /// It ends once it has this effective sample size at the top, or has done its `work`.
    pub(crate) samples: f64,
    pub(crate) work: f64,
    pub(crate) precision: Precision,
    /// Names its random numbers, below those of the host.
    pub(crate) stream: StreamKey,
}

/// A rough tail of the worst queue, and what it costs to know it better.
pub trait Pilot {
    /// What it plans.
    type Splitting;

    /// The delay that `share` of the bits exceed.
    fn delay_at(&self, share: f64) -> f64;

    /// The standard error of ln of its share at the top.
    fn error(&self) -> f64;

    /// The work that would bring that error to 1.
    fn unit_work(&self) -> f64;

    /// The work in which the nominal replications together forget their starts.
    fn settling_work(&self) -> f64;

    /// ln of the share at the top under its first load over that under its second.
    fn contrast(&self) -> Option<f64> {
        None
    }

    /// Whether other loads than its own need a pilot of their own, however near they are.
    fn depends_on_loads(&self) -> bool {
        false
    }

    /// Splitting up to the delay `top`, on its own first load or else on `loads`. The shares at the
    /// ascending `marks` are counted exactly.
    fn splitting(&self, top: f64, marks: &[f64], loads: Option<&[ProbeLoad]>) -> Self::Splitting;
}

/// The work of one replication.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Quota {
    /// What its precision takes.
    pub(crate) precise: f64,
    /// What it is expected to take in order to settle too.
    pub(crate) expected: f64,
    /// The most that it may plan to take.
    pub(crate) most: f64,
}

/// A way to multiply copies, which leaves their weighted delays unbiased.
pub trait Splitting:
    Debug + Clone + PartialEq + Serialize + DeserializeOwned + Send + Sync
{
    /// The simulator.
    type Host;

    /// The number of its loads, and of the queues that it watches under each.
    fn shape(&self) -> (usize, usize);

    /// The work that a replication takes in all.
    fn cost(&self, quota: Quota) -> f64;

    /// One replication. On a host that it was not made for, it has no delays.
    fn run(&self, host: &Self::Host, quota: Quota, stream: StreamKey) -> Sample;

    /// Whether the plain paths of these replications were long enough.
    fn has_settled(&self, samples: &[&Sample]) -> bool;
}

/// What a replication found.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    /// For each load and watched queue, its weighted bits by their delay.
    pub(crate) delays: Vec<Vec<LogHistogram>>,
    /// The simulated time of the plain path, and the spells that began on it.
    pub(crate) seconds: f64,
    pub(crate) spells: f64,
    /// Whether copies were given up at the limit on work, so that late bits are missing.
    pub(crate) was_cut_short: bool,
}

/// What the random numbers of splitting are for. The numbers are part of every result.
#[derive(Debug, Clone, Copy)]
pub(crate) enum RareStream {
    LatePilot = 0,
    LateShare = 1,
    LoadPilot = 2,
    ShortestDelay = 3,
    LargestLoad = 4,
}

impl RareStream {
    pub fn key(self, number: u64) -> StreamKey {
        StreamKey::new(self as u64).child(number)
    }
}
