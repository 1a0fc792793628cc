//! The queues of several replications, pooled.

use effcap_model::units::Seconds;

use super::peaks::Peaks;
use super::run::QueueRun;
use super::tail::{Pooled, bin_start};
use crate::estimate::Estimate;
use crate::precision::{NOMINAL_REPLICATIONS, share_precision};

/// θ is measured on this share of the backlogs, the longest.
const TAIL_SHARE: f64 = 0.01;

/// The delays of a stable queue, queueing included. Times are seconds.
///
/// Bits that wait together are one observation. So an estimate is given, or called reliable, only
/// if the part of the distribution that it rests on was reached in ten separate spells, a spell
/// being the time between two emptyings of a queue.
#[derive(Debug, Clone)]
pub struct Delays {
    delays: Pooled,
    backlogs: Pooled,
    mean: Option<Estimate>,
    replications: usize,
    has_settled: bool,
    /// Enough spells went beyond any delay, and any backlog, below these.
    delay_reach: f64,
    backlog_reach: f64,
}

impl Delays {
    /// Pools runs of one load. `None` if the queue is unstable: the arrival rate is not below the
    /// whole confidence interval of the service rate.
    pub fn pool(runs: &[QueueRun]) -> Option<Self> {
        let served: Vec<[f64; 2]> = runs.iter().map(|run| [run.served, run.runs]).collect();
        let served = Estimate::of_sums(&served, |[served, runs]| served / runs)?;
        let offered = runs[0].offered;
        if offered >= served.interval.map_or(served.value, |interval| interval.0) {
            return None;
        }
        let terms: Vec<[f64; 2]> = runs.iter().map(|run| [run.bit_seconds, run.bits]).collect();
        let mean = Estimate::of_sums(&terms, |[bit_seconds, bits]| bit_seconds / bits);
        // A queue forgets its start in a few times its mean delay over its spare capacity.
        let relaxation =
            mean.map_or(f64::INFINITY, |mean| mean.value / (1.0 - offered / served.value));
        Some(Self {
            delays: Pooled::new(runs.iter().map(|run| run.delays.clone()).collect()),
            backlogs: Pooled::new(runs.iter().map(|run| run.backlogs.clone()).collect()),
            mean: mean.map(|mean| mean.clamped(0.0, f64::MAX)),
            replications: runs.len(),
            has_settled: 2.0 * relaxation <= runs[0].warm_up_seconds,
            delay_reach: Peaks::pooled(runs.iter().map(|run| &run.delay_peaks)).reach(),
            backlog_reach: Peaks::pooled(runs.iter().map(|run| &run.backlog_peaks)).reach(),
        })
    }

    /// The mean delay of a bit; `None` if too few spells went beyond it.
    pub fn mean(&self) -> Option<Estimate> {
        self.mean.filter(|mean| mean.value < self.delay_reach)
    }

    /// The longest delay seen.
    pub fn longest(&self) -> Seconds {
        Seconds(self.delays.largest)
    }

    /// The delay that the share `level` of the bits stays within, for a level strictly between 0
    /// and 1. `None` if too few spells went beyond it.
    pub fn quantile(&self, level: f64) -> Option<Estimate> {
        let quantile = Estimate::jackknife(self.replications, |left_out| {
            self.delays.exceeded_by(1.0 - level, left_out)
        });
        quantile
            .filter(|quantile| level > 0.0 && level < 1.0 && self.is_reached(quantile.value))
            .map(|quantile| quantile.clamped(0.0, f64::MAX))
    }

    /// The share of bits later than `bound`. Where none was, it is 0 and has no interval.
    pub fn late_share(&self, bound: Seconds) -> Estimate {
        let share = Estimate::jackknife(self.replications, |left_out| {
            self.delays.share_above(bound.0, left_out)
        });
        share
            .filter(|share| share.value > 0.0)
            .map_or(Estimate { value: 0.0, interval: None }, |share| share.clamped(0.0, 1.0))
    }

    /// The QoS exponent that the queue shows, per bit: one over the mean excess of the longest 1%
    /// of the backlogs. It tends to θ as the tail becomes exponential, which it is near saturation.
    /// `None` if too few spells reached that tail.
    pub fn measured_theta(&self) -> Option<Estimate> {
        let threshold = self.backlogs.exceeded_by(TAIL_SHARE, None);
        let theta = Estimate::jackknife(self.replications, |left_out| {
            1.0 / self.backlogs.mean_excess(threshold, left_out)
        });
        theta
            .filter(|_| bin_start(threshold) < self.backlog_reach)
            .map(|theta| theta.clamped(0.0, f64::MAX))
    }

    /// Whether the queues had time to settle and, given a `bound`, whether enough spells and at
    /// least half of the replications saw later bits, and the interval of their share stays above
    /// zero.
    pub fn is_reliable(&self, bound: Option<Seconds>) -> bool {
        let is_well_seen = |bound: Seconds| {
            bound.0 < self.delay_reach
                && 2 * self.delays.reaching(bound.0) >= self.replications
                && self.late_share(bound).interval.is_some_and(|(low, _)| low > 0.0)
        };
        self.has_settled
            && self.replications > 1
            && self.mean().is_some()
            && bound.is_none_or(is_well_seen)
    }

    /// Whether these runs see too little of the delays past `bound`, so that
    /// [`Simulator::plan_late_share`](crate::Simulator::plan_late_share) should measure their
    /// share. They do if it is not reliable, or further off than sixteen replications of splitting
    /// at this `precision` would be.
    pub fn needs_splitting(&self, bound: Seconds, precision: f64) -> bool {
        let allowed = share_precision(precision)
            * (NOMINAL_REPLICATIONS / self.replications as f64).sqrt().max(1.0);
        !self.is_reliable(Some(bound)) || self.late_share(bound).relative_error() > allowed
    }

    /// Whether enough spells reached a value that was interpolated within its bin.
    fn is_reached(&self, delay: f64) -> bool {
        bin_start(delay) < self.delay_reach
    }
}
