//! A distribution as independent groups of runs have seen it.

use super::estimate::Estimate;
use super::histogram::{LogHistogram, Survival};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Distribution {
    groups: Vec<Survival>,
    /// The largest value of each group.
    peaks: Vec<f64>,
    pub pooled: Survival,
}

impl Distribution {
    pub fn new<'a>(groups: impl IntoIterator<Item = &'a LogHistogram>) -> Self {
        let (groups, mut all) = (Vec::from_iter(groups), LogHistogram::default());
        groups.iter().for_each(|group| all.merge(group));
        Self {
            groups: groups.iter().map(|group| group.survival_within(&all)).collect(),
            peaks: groups.iter().map(|group| group.most()).collect(),
            pooled: all.survival(),
        }
    }

    pub fn groups(&self) -> usize {
        self.groups.len()
    }

    /// Whether half of the groups or more have any mass above `value`.
    pub fn is_widely_reached(&self, value: f64) -> bool {
        2 * self.peaks.iter().filter(|&&peak| peak > value).count() >= self.groups.len()
    }

    fn ratio(&self, terms: impl Fn(&Survival) -> [f64; 2]) -> Option<Estimate> {
        Estimate::of_ratio(self.groups.iter().map(terms))
    }

    pub fn mean(&self) -> Option<Estimate> {
        Some(self.ratio(|group| [group.moment, group.mass])?.clamped(0.0, f64::MAX))
    }

    /// `None` if there is no mass above `value`. The interval may reach below 0.
    pub fn share_above(&self, value: f64) -> Option<Estimate> {
        self.ratio(|group| [group.mass_above(value), group.mass]).filter(|it| it.value > 0.0)
    }

    /// One over the mean excess of the mass above `value`.
    pub fn decay_rate(&self, value: f64) -> Option<Estimate> {
        let rate = self.ratio(|group| [group.mass_above(value), group.excess_over(value)])?;
        Some(rate.clamped(0.0, f64::MAX))
    }

    /// The value that `share` of the mass exceeds, for a share strictly between 0 and 1.
    ///
    /// The jackknife is erratic for a quantile. So the interval is Woodruff's (1952): that of the
    /// share above the quantile, read back through the distribution.
    pub fn exceeded_by(&self, share: f64) -> Option<Estimate> {
        let value = self.pooled.exceeded_by(share);
        if !(share > 0.0 && share < 1.0 && value.is_finite()) {
            return None;
        }
        let above = self.ratio(|group| [group.mass_above(value), group.mass])?;
        let interval = above.interval.map(|(low, high)| {
            let factor = libm::exp(0.5 * (high - low) / share);
            (self.pooled.exceeded_by(share * factor), self.pooled.exceeded_by(share / factor))
        });
        Some(Estimate { value, interval })
    }
}
