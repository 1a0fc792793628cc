//! One planned measurement by splitting: its replications, and the shares that they show.

use effcap_model::StreamKey;
use libm::exp;
use serde::{Deserialize, Serialize};

use super::doubt::DelayDoubt;
use super::scout::ScoutedTail;
use super::tagged::{Outlook, TaggedStation};
use crate::estimate::Estimate;
use crate::precision::{NOMINAL_REPLICATIONS, STANDARD_ERRORS};
use crate::rules::Rules;
use crate::splitting::{Forest, Harvest, Pace, QueueFeed, RunQuota, WeightLevels};

/// The least work of a replication, and the multiple of its most work at which it is given up.
const LEAST_WORK: f64 = 4e6;
const OVERRUN: f64 = 4.0;
/// No replication is given up before this much work.
const LEAST_LIMIT: f64 = 1e9;
/// A replication's plain path must outlast so many memories, and have so many spells.
const FEWEST_MEMORIES: f64 = 4.0;
const FEWEST_SPELLS: f64 = 50.0;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Climb {
    outlook: Outlook,
    pace: Pace,
    levels: WeightLevels,
    pub feed: QueueFeed,
    /// Ascending.
    pub delays: Vec<f64>,
    /// That of one replication: what its precision takes, what it is expected to take in order to
    /// settle too, and the most that it may.
    work: f64,
    expected_work: f64,
    most_work: f64,
}

/// How well a climb should measure.
#[derive(Debug, Clone, Copy)]
pub(super) struct ClimbEffort {
    /// The relative half-width of the share at the top, from the nominal replications.
    pub precision: f64,
    /// The limit on their work together.
    pub most_work: f64,
}

impl Climb {
    /// Splits up to the delay `top`, and counts late bits at `delays`.
    pub fn new(scouted: ScoutedTail, top: f64, delays: Vec<f64>, effort: ClimbEffort) -> Self {
        let ScoutedTail { outlook, pace, feed, survey } = scouted;
        let error = effort.precision / STANDARD_ERRORS;
        let precise = survey.unit_work() / (error * error) / NOMINAL_REPLICATIONS;
        let settled = FEWEST_MEMORIES * pace.memory.max(feed.law.memory()) * survey.work_rate();
        let most_work = effort.most_work / NOMINAL_REPLICATIONS;
        let work = precise.max(LEAST_WORK).min(most_work);
        let (levels, expected_work) = (survey.levels(top), settled.clamp(work, most_work));
        Self { outlook, pace, levels, feed, delays, work, expected_work, most_work }
    }

    /// The channel time that a replication's plain path must outlast.
    fn settling_seconds(&self) -> f64 {
        FEWEST_MEMORIES * self.pace.memory.max(self.feed.law.memory())
    }

    /// About the seconds of a processor that a replication takes.
    pub fn seconds(&self) -> f64 {
        self.expected_work * 1e-9
    }

    pub fn run(&self, rules: &Rules, key: StreamKey) -> Harvest {
        let access = TaggedStation { rules, outlook: &self.outlook };
        let quota = RunQuota {
            work: self.work as u64,
            seconds: self.settling_seconds(),
            spells: FEWEST_SPELLS,
            most_work: self.most_work as u64,
            limit: (OVERRUN * self.most_work).max(LEAST_LIMIT) as u64,
        };
        Forest::new(&access, &self.feed, self.pace, &self.levels, &self.delays, key).grow(quota)
    }

    /// Whether a harvest has the shape that this climb gives.
    pub fn fits(&self, harvest: &Harvest) -> bool {
        harvest.bits.len() == self.feed.loads.len()
            && harvest.bits.iter().all(|bits| bits.1.len() == self.delays.len())
    }

    /// What speaks against every share of these replications.
    pub fn doubt(&self, harvests: &[&Harvest]) -> Option<DelayDoubt> {
        let count = harvests.len() as f64;
        let seconds = harvests.iter().map(|harvest| harvest.seconds).sum::<f64>() / count;
        let spells = harvests.iter().map(|harvest| harvest.spells).sum::<f64>() / count;
        let has_settled = seconds >= self.settling_seconds() && spells >= FEWEST_SPELLS;
        (!has_settled || harvests.iter().any(|harvest| harvest.was_cut_short))
            .then_some(DelayDoubt::Unsettled)
    }
}

/// The share of the bits of a load that are later than a delay; `None` if there was none. Such
/// sums lean to the right, so the interval is symmetric in the logarithm.
pub(super) fn pooled_share(harvests: &[&Harvest], load: usize, delay: usize) -> Option<Estimate> {
    let terms: Vec<[f64; 2]> =
        harvests.iter().map(|run| [run.bits[load].1[delay], run.bits[load].0]).collect();
    let share =
        Estimate::of_sums(&terms, |[late, all]| late / all).filter(|share| share.value > 0.0)?;
    let factor = exp(share.relative_error());
    let interval = share.interval.map(|_| (share.value / factor, share.value * factor));
    Some(Estimate { value: share.value, interval }.clamped(0.0, 1.0))
}

/// Half the width of a share's interval in the logarithm; infinite if it has none.
pub(super) fn log_error(share: Estimate) -> f64 {
    share.interval.map_or(f64::INFINITY, |(low, _)| libm::log(share.value / low))
}
