//! Distributions on logarithmic bins, 64 to the octave. A site has thousands of them, so each
//! holds only the bins between its least and its largest value.

use serde::{Deserialize, Serialize};

use crate::estimate::Estimate;

/// A float's bin is its exponent and first six binary digits.
const DIGITS_DROPPED: u32 = 46;
/// Values below this count as zero.
const SMALLEST: f64 = 1e-12;

fn bin_of(value: f64) -> usize {
    (value.to_bits() >> DIGITS_DROPPED) as usize
}

fn lower_edge(bin: usize) -> f64 {
    f64::from_bits((bin as u64) << DIGITS_DROPPED)
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct LogHistogram {
    /// From the bin of `least` to that of `most`.
    masses: Vec<f64>,
    least: f64,
    most: f64,
    at_zero: f64,
    /// The sum of each value times its mass.
    moment: f64,
}

impl LogHistogram {
    /// Makes room for values from `least` to `most`.
    #[inline]
    fn cover(&mut self, least: f64, most: f64) {
        if self.masses.is_empty() {
            (self.least, self.most, self.masses) = (least, least, vec![0.0]);
        }
        if least < self.least {
            self.masses.splice(..0, std::iter::repeat_n(0.0, bin_of(self.least) - bin_of(least)));
            self.least = least;
        }
        if most > self.most {
            self.masses.resize(bin_of(most) + 1 - bin_of(self.least), 0.0);
            self.most = most;
        }
    }

    #[inline]
    pub fn add(&mut self, value: f64, mass: f64) {
        if value < SMALLEST {
            self.at_zero += mass;
            return;
        }
        self.cover(value, value);
        self.masses[bin_of(value) - bin_of(self.least)] += mass;
        self.moment += value * mass;
    }

    /// Spreads `mass` evenly from `low` to `high`.
    pub fn add_evenly(&mut self, low: f64, high: f64, mass: f64) {
        let low = low.max(SMALLEST);
        if high <= low {
            return self.add(high, mass);
        }
        self.cover(low, high);
        let (density, first) = (mass / (high - low), bin_of(self.least));
        for (bin, held) in
            (bin_of(low)..).zip(&mut self.masses[bin_of(low) - first..=bin_of(high) - first])
        {
            *held += density * (lower_edge(bin + 1).min(high) - lower_edge(bin).max(low));
        }
        self.moment += 0.5 * (low + high) * mass;
    }

    pub fn merge(&mut self, other: &Self) {
        self.at_zero += other.at_zero;
        self.moment += other.moment;
        if !other.masses.is_empty() {
            self.cover(other.least, other.most);
            let offset = bin_of(other.least) - bin_of(self.least);
            for (held, mass) in self.masses[offset..].iter_mut().zip(&other.masses) {
                *held += mass;
            }
        }
    }

    /// Gives back the memory that growing has left over.
    pub fn shrink(&mut self) {
        self.masses.shrink_to_fit();
    }

    pub fn mass(&self) -> f64 {
        self.at_zero + self.masses.iter().sum::<f64>()
    }

    /// A bin's ends, as far as values were seen in it.
    fn ends(&self, index: usize) -> (f64, f64) {
        let bin = bin_of(self.least) + index;
        (lower_edge(bin).max(self.least), lower_edge(bin + 1).min(self.most))
    }

    /// Mass is taken to be even within a bin.
    fn mass_above(&self, value: f64) -> f64 {
        if self.masses.is_empty() || value >= self.most {
            return 0.0;
        }
        if value < self.least {
            return self.masses.iter().sum();
        }
        let index = bin_of(value) - bin_of(self.least);
        let (low, high) = self.ends(index);
        self.masses[index] * (high - value) / (high - low)
            + self.masses[index + 1..].iter().sum::<f64>()
    }

    /// The value that `share` of the mass exceeds; NaN if there is no mass.
    fn exceeded_by(&self, share: f64) -> f64 {
        let mut beyond = share * self.mass();
        for (index, &mass) in self.masses.iter().enumerate().rev() {
            if mass > beyond {
                let (low, high) = self.ends(index);
                return high - (high - low) * beyond / mass;
            }
            beyond -= mass;
        }
        if self.mass() > 0.0 { 0.0 } else { f64::NAN }
    }
}

/// The histograms of independent groups of runs.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct HistogramGroups {
    groups: Vec<LogHistogram>,
    all: LogHistogram,
}

impl HistogramGroups {
    pub fn new(groups: Vec<LogHistogram>) -> Self {
        let all = merged(groups.iter());
        Self { groups, all }
    }

    pub fn mass(&self) -> f64 {
        self.all.mass()
    }

    pub fn largest(&self) -> f64 {
        self.all.most
    }

    /// The lower edge of the bin that holds `value`.
    pub fn bin_start(value: f64) -> f64 {
        lower_edge(bin_of(value.max(0.0)))
    }

    /// The share of the groups that have any mass above `value`.
    pub fn share_reaching(&self, value: f64) -> f64 {
        self.groups.iter().filter(|group| group.most > value).count() as f64
            / self.groups.len() as f64
    }

    fn ratio(&self, numerator: impl Fn(&LogHistogram) -> f64) -> Option<Estimate> {
        let terms: Vec<[f64; 2]> =
            self.groups.iter().map(|group| [numerator(group), group.mass()]).collect();
        Estimate::of_sums(&terms, |[part, mass]| part / mass)
    }

    pub fn mean(&self) -> Option<Estimate> {
        self.ratio(|group| group.moment).map(|mean| mean.clamped(0.0, f64::MAX))
    }

    pub fn share_above(&self, value: f64) -> Option<Estimate> {
        self.ratio(|group| group.mass_above(value)).map(|share| share.clamped(0.0, 1.0))
    }

    /// The value that `share` of the mass exceeds, for a share strictly between 0 and 1.
    ///
    /// The jackknife is erratic for a quantile. So the interval is Woodruff's: that of the share
    /// above the quantile, read back through the distribution.
    pub fn exceeded_by(&self, share: f64) -> Option<Estimate> {
        let value = self.all.exceeded_by(share);
        if !(share > 0.0 && share < 1.0 && value.is_finite()) {
            return None;
        }
        let interval = self.ratio(|group| group.mass_above(value))?.interval.map(|(low, high)| {
            let half_width = 0.5 * (high - low);
            (
                self.all.exceeded_by(share + half_width),
                self.all.exceeded_by((share - half_width).max(0.0)),
            )
        });
        Some(Estimate { value, interval })
    }
}

fn merged<'a>(histograms: impl Iterator<Item = &'a LogHistogram>) -> LogHistogram {
    let mut all = LogHistogram::default();
    for histogram in histograms {
        all.merge(histogram);
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn even_mass_and_zeros_give_exact_shares_and_quantiles() {
        let (mut upper, mut lower) = (LogHistogram::default(), LogHistogram::default());
        upper.add_evenly(3.1, 9.0, 5.9);
        lower.add_evenly(1.0, 3.1, 2.1);
        lower.add(0.0, 2.0);
        upper.merge(&lower);
        for value in [1.001, 3.1, 4.0, 8.99] {
            assert!((upper.mass_above(value) - (9.0 - value)).abs() < 1e-12, "{value}");
            assert!((upper.exceeded_by((9.0 - value) / 10.0) - value).abs() < 1e-12, "{value}");
        }
        assert_eq!((upper.exceeded_by(0.81), upper.mass_above(9.0)), (0.0, 0.0));
        assert!(
            (upper.moment - 40.0).abs() < 1e-12
                && LogHistogram::default().exceeded_by(0.5).is_nan()
        );
    }
}
