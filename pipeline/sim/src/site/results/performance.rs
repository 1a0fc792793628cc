//! The result of a link, or of all links of a kind.

use super::delays::SiteDelays;
use super::files::FileThroughput;
use super::record::LinkRecord;
use super::run::WARM_UP_SHARE;
use crate::statistics::delays::Delays;
use crate::statistics::estimate::{Capacity, Estimate};

/// Fewer successes than this are too few for an interval.
const ENOUGH_SUCCESSES: u64 = 100;
/// A link is overloaded if this share of its runs ends far behind the arrivals.
const OVERLOADED_RUNS: f64 = 0.25;

/// Whether a link keeps up with what it is offered.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum QueueCondition {
    /// It has no load but always has data, and so no delays.
    Saturated,
    /// Its queue empties again and again.
    Stable,
    /// In a quarter of the runs or more, its queue never emptied in the second half. Its load is
    /// above what it can carry, or too near to that for runs of this duration.
    Overloaded,
}

/// What a link achieves, or the links of a kind together. Intervals are 95%.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LinkPerformance {
    /// Bits a second; of several links, their mean.
    pub throughput: Estimate,
    /// The share of time in successful bursts; of several links, their sum, which can pass 1.
    pub share: Estimate,
    /// The share of attempts that fail, for any reason; `None` if there were none.
    pub collision_probability: Option<Estimate>,
    /// The attempts measured.
    pub attempts: u64,
    /// Whether there are runs and successes enough for the intervals, and the runs are long
    /// beside the times for which a saturated link delivers nothing.
    pub reliable: bool,
    /// The effective capacity at each θ that was asked for; of several links, their mean. It is
    /// empty unless they are saturated, as a link with a load does not show what it could carry.
    pub capacities: Vec<Capacity>,
    /// Of several links: overloaded if any is, and saturated if all are.
    pub condition: QueueCondition,
    /// `None` unless stable. Of several links, those with a load count.
    pub delays: Option<SiteDelays>,
    /// `None` unless files were recorded.
    pub files: Option<FileThroughput>,
    /// The share of the load that is lost; `None` if it is saturated, or can lose nothing.
    #[doc(hidden)]
    pub lost_share: Option<Estimate>,
    /// The mean level of a real radio's bursts or transport blocks.
    #[doc(hidden)]
    pub mean_mcs: Option<Estimate>,
}

/// How the queues behind a result fared.
#[derive(Debug, Clone, Copy)]
pub(crate) struct QueueVerdict {
    pub condition: QueueCondition,
    pub has_settled: bool,
}

fn total(groups: &[LinkRecord], term: impl Fn(&LinkRecord) -> f64) -> f64 {
    groups.iter().map(term).sum()
}

/// Whether the longest of some `episodes` in a run is short enough for the warm-up to hide the
/// start. It is several times as long as a typical one.
fn is_brief(groups: &[LinkRecord], episodes: impl Fn(&LinkRecord) -> f64) -> bool {
    total(groups, episodes) <= 2.0 * WARM_UP_SHARE * total(groups, |group| group.seconds)
}

impl QueueVerdict {
    pub const SATURATED: Self = Self { condition: QueueCondition::Saturated, has_settled: true };

    pub fn of_link(groups: &[LinkRecord]) -> Self {
        if groups.iter().all(|group| group.queue.is_none()) {
            return Self::SATURATED;
        }
        let stuck = total(groups, |group| {
            group.queue.as_ref().map_or(0.0, |queue| queue.stuck_runs as f64)
        });
        if stuck >= OVERLOADED_RUNS * total(groups, |group| group.runs as f64) {
            return Self { condition: QueueCondition::Overloaded, has_settled: false };
        }
        let has_settled = is_brief(groups, |group| {
            group.queue.as_ref().map_or(0.0, |queue| queue.longest_spells)
        });
        Self { condition: QueueCondition::Stable, has_settled }
    }

    /// The verdict on these links and `other` together.
    pub fn with(self, other: Self) -> Self {
        let condition = match (self.condition, other.condition) {
            (QueueCondition::Overloaded, _) | (_, QueueCondition::Saturated) => self.condition,
            _ => other.condition,
        };
        Self { condition, has_settled: self.has_settled && other.has_settled }
    }
}

fn ratio(groups: &[LinkRecord], terms: impl Fn(&LinkRecord) -> [f64; 2]) -> Option<Estimate> {
    Estimate::of_ratio(groups.iter().map(terms))
}

/// A run holds a whole number of bursts. Where they come regularly, all runs may hold as many by
/// chance, so an interval allows for three more or fewer among all `successes`.
fn allowing_for_whole_bursts(estimate: Estimate, successes: u64) -> Estimate {
    let least = 3.0 * estimate.value / successes.max(1) as f64;
    let half_width = estimate.high().map_or(0.0, |high| high - estimate.value);
    estimate.widened((least - half_width).max(0.0))
}

impl LinkPerformance {
    /// From independent `groups` of runs, each the sum over this many `links`, without capacities.
    pub(crate) fn new(groups: &[LinkRecord], links: usize, verdict: QueueVerdict) -> Option<Self> {
        let successes: u64 = groups.iter().map(|group| group.successes).sum();
        let failures = ratio(groups, |group| {
            [(group.attempts - group.successes) as f64, group.attempts as f64]
        });
        let is_stable = verdict.condition == QueueCondition::Stable;
        let queues = || groups.iter().filter_map(|group| group.queue.as_deref());
        let delays =
            || Delays::with_losses(queues().map(|it| (&it.delays, it.lost)), verdict.has_settled);
        let lost_share = Estimate::of_ratio(queues().map(|it| [it.lost, it.settled]));
        let links = links as f64;
        let of_bursts = |estimate| allowing_for_whole_bursts(estimate, successes);
        Some(Self {
            throughput: of_bursts(ratio(groups, |group| [group.bits, group.seconds])?)
                .clamped(0.0, f64::MAX),
            share: of_bursts(ratio(groups, |group| [group.airtime * links, group.seconds])?)
                .clamped(0.0, links),
            collision_probability: failures.map(|share| share.clamped(0.0, 1.0)),
            attempts: groups.iter().map(|group| group.attempts).sum(),
            reliable: groups.len() > 1
                && successes >= ENOUGH_SUCCESSES
                && is_brief(groups, |it| it.longest_lulls),
            capacities: Vec::new(),
            condition: verdict.condition,
            delays: is_stable.then(|| SiteDelays(delays())),
            lost_share: lost_share.map(|share| share.clamped(0.0, 1.0)),
            mean_mcs: ratio(groups, |it| [it.mcs_sum as f64, it.with_mcs as f64])
                .map(|it| it.clamped(0.0, f64::MAX)),
            files: FileThroughput::new(groups, verdict.has_settled),
        })
    }
}
