//! The delays of stable queues.

use effcap_model::units::Seconds;
use serde::{Deserialize, Serialize};

use super::distribution::Distribution;
use super::estimate::Estimate;
use super::histogram::{LogHistogram, bin_start};
use super::precision::{NOMINAL_REPLICATIONS, Precision};
use super::spells::WorstSpells;

/// The seconds that stand for the delay of what is lost. They are past any bound.
pub(crate) const LOST: f64 = 1e7;

/// Values that a queue has seen, such as its delays, with the spells that they came in.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SpellRecord {
    pub values: LogHistogram,
    pub spells: WorstSpells,
}

impl SpellRecord {
    pub fn merge(&mut self, other: &Self) {
        self.values.merge(&other.values);
        self.spells.merge(&other.spells);
    }

    pub fn compacted(&self) -> Self {
        Self { values: self.values.compacted(), spells: self.spells.clone() }
    }

    /// The distribution of independent `groups`, and the value below which spells enough went
    /// beyond each.
    pub fn pool<'a>(groups: impl Iterator<Item = &'a Self>) -> (Distribution, f64) {
        let mut spells = WorstSpells::default();
        let values = groups.inspect(|group| spells.merge(&group.spells)).map(|it| &it.values);
        (Distribution::new(values), spells.reach())
    }
}

/// The delays of a stable queue, from arrival to the end of the burst that delivers. Times are
/// seconds, interpolated within bins that are about 1% wide.
///
/// Bits that wait together are one observation. So an estimate is given, or called reliable, only
/// if the part of the distribution that it rests on was reached in ten separate spells, a spell
/// being the time between two emptyings of a queue.
#[derive(Debug, Clone, PartialEq)]
pub struct Delays {
    /// With what is lost.
    delays: Distribution,
    /// Without that, if there is any.
    arrived: Option<Box<Distribution>>,
    /// Enough spells went beyond any delay below this.
    reach: f64,
    pub(crate) has_settled: bool,
    pub(crate) theta: Option<Estimate>,
}

impl Delays {
    pub(crate) fn new<'a>(
        groups: impl Iterator<Item = &'a SpellRecord>,
        has_settled: bool,
    ) -> Self {
        let (delays, reach) = SpellRecord::pool(groups);
        Self { delays, arrived: None, reach, has_settled, theta: None }
    }

    /// Each group comes with what it lost. That is late at any bound, and no part of the mean.
    pub(crate) fn with_losses<'a>(
        groups: impl Iterator<Item = (&'a SpellRecord, f64)> + Clone,
        has_settled: bool,
    ) -> Self {
        let mut delays = Self::new(groups.clone().map(|group| group.0), has_settled);
        if groups.clone().any(|(_, lost)| lost > 0.0) {
            let with_lost = |(record, lost): (&SpellRecord, f64)| {
                let mut values = record.values.clone();
                values.add(LOST, lost);
                values
            };
            let all = Distribution::new(&groups.map(with_lost).collect::<Vec<_>>());
            delays.arrived = Some(Box::new(std::mem::replace(&mut delays.delays, all)));
        }
        delays
    }

    fn arrived(&self) -> &Distribution {
        self.arrived.as_deref().unwrap_or(&self.delays)
    }

    fn is_reached(&self, delay: &Estimate) -> bool {
        bin_start(delay.value) < self.reach
    }

    /// The mean delay; `None` if too few spells went beyond it.
    pub fn mean(&self) -> Option<Estimate> {
        self.arrived().mean().filter(|mean| self.is_reached(mean))
    }

    /// The longest delay seen.
    pub fn longest(&self) -> Seconds {
        Seconds(self.arrived().pooled.most)
    }

    /// The delay that the share `level` stays within, for a level strictly between 0 and 1. `None`
    /// if too few spells went beyond it.
    pub fn quantile(&self, level: f64) -> Option<Estimate> {
        let has_arrived =
            |quantile: &Estimate| quantile.high().unwrap_or(quantile.value) < 0.5 * LOST;
        self.delays.exceeded_by(1.0 - level).filter(|it| self.is_reached(it) && has_arrived(it))
    }

    /// The share that is later than `bound`. Where none was, it is 0 and has no interval.
    pub fn late_share(&self, bound: Seconds) -> Estimate {
        let share = (!bound.0.is_nan()).then(|| self.delays.share_above(bound.0)).flatten();
        share.map_or(Estimate { value: 0.0, interval: None }, |share| share.clamped(0.0, 1.0))
    }

    /// The QoS exponent that the queue shows, per bit: one over the mean excess of the longest 1%
    /// of the backlogs. It tends to θ as the tail becomes exponential, which it is near saturation.
    /// `None` if too few spells reached that tail, and on a site.
    pub fn measured_theta(&self) -> Option<Estimate> {
        self.theta
    }

    /// Whether the queues had time to settle and, given a `bound`, whether enough spells and at
    /// least half of the replications saw later bits, and the interval of their share stays above
    /// zero.
    pub fn is_reliable(&self, bound: Option<Seconds>) -> bool {
        let is_well_seen = |bound: Seconds| {
            bound.0 < self.reach
                && self.delays.is_widely_reached(bound.0)
                && self.late_share(bound).low().is_some_and(|low| low > 0.0)
        };
        self.has_settled
            && self.mean().is_some_and(|mean| mean.interval.is_some())
            && bound.is_none_or(is_well_seen)
    }

    /// Whether these runs see too little of the delays past `bound`, so that splitting should
    /// measure their share. They do if it is not reliable, or further off than as many
    /// replications of splitting at this `precision` would be.
    pub fn needs_splitting(&self, bound: Seconds, precision: f64) -> bool {
        let fewness = (NOMINAL_REPLICATIONS / self.delays.groups() as f64).sqrt().max(1.0);
        let allowed = Precision::new(precision).map_or(0.0, Precision::of_share) * fewness;
        !self.is_reliable(Some(bound)) || self.late_share(bound).relative_error() > allowed
    }
}
