//! A distribution on logarithmic bins, 64 to the octave, whose size is fixed.

use serde::{Deserialize, Serialize};

/// The bits of a float below its exponent and first six binary digits.
const FINE_BITS: u32 = 46;
/// Bin 0 holds everything below 2⁻²⁰, and the last bin everything from 2⁷⁰.
const FIRST: u64 = ((1023 - 20) << 6) - 1;
const BINS: usize = 90 * 64 + 2;

fn bin(value: f64) -> usize {
    ((value.max(0.0).to_bits() >> FINE_BITS & 0x1_ffff).saturating_sub(FIRST) as usize)
        .min(BINS - 1)
}

/// The lower edge of a bin.
fn edge(bin: usize) -> f64 {
    if bin == 0 { 0.0 } else { f64::from_bits((FIRST + bin as u64) << FINE_BITS) }
}

/// The lower edge of the bin that holds `value`.
pub(super) fn bin_start(value: f64) -> f64 {
    edge(bin(value))
}

/// Collects point masses, and stretches that all have one density.
#[derive(Debug, Clone)]
pub(super) struct Recorder {
    density: f64,
    mass: Vec<f64>,
    /// How many more stretches cover a bin whole than cover the one below.
    cover: Vec<i64>,
    largest: f64,
}

impl Recorder {
    pub fn new(density: f64) -> Self {
        Self { density, mass: vec![0.0; BINS], cover: vec![0; BINS], largest: 0.0 }
    }

    pub fn add_point(&mut self, value: f64, mass: f64) {
        self.mass[bin(value)] += mass;
        self.largest = self.largest.max(value);
    }

    pub fn add_stretch(&mut self, low: f64, high: f64) {
        let (first, last) = (bin(low), bin(high));
        self.add_point(high, self.density * (high - edge(last).max(low)));
        if first < last {
            self.mass[first] += self.density * (edge(first + 1) - low);
            self.cover[first + 1] += 1;
            self.cover[last] -= 1;
        }
    }

    pub fn finish(&self) -> Tail {
        let mut above = vec![0.0; bin(self.largest) + 1];
        let (mut covering, mut total) = (0, 0.0);
        for (bin, above) in above.iter_mut().enumerate().rev() {
            total += self.mass[bin] + covering as f64 * self.density * (edge(bin + 1) - edge(bin));
            covering -= self.cover[bin];
            *above = total;
        }
        let skipped = above.iter().take_while(|&&mass| mass == total).count() - 1;
        Tail { skipped, above: above.split_off(skipped), largest: self.largest }
    }
}

/// The mass at or above each bin's lower edge, without the first `skipped` bins, which are empty.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Tail {
    skipped: usize,
    above: Vec<f64>,
    largest: f64,
}

impl Tail {
    fn at_edge(&self, bin: usize) -> f64 {
        self.above.get(bin.saturating_sub(self.skipped)).copied().unwrap_or(0.0)
    }

    /// Adds the mass of `other`.
    pub fn merge(&mut self, other: &Self) {
        let (skipped, largest) = (self.skipped.min(other.skipped), self.largest.max(other.largest));
        let above =
            (skipped..=bin(largest)).map(|bin| self.at_edge(bin) + other.at_edge(bin)).collect();
        *self = Self { skipped, above, largest };
    }
}

/// The tails of several replications. Every answer can leave one of them out.
#[derive(Debug, Clone)]
pub(super) struct Pooled {
    tails: Vec<Tail>,
    above: Vec<f64>,
    pub largest: f64,
}

impl Pooled {
    pub fn new(tails: Vec<Tail>) -> Self {
        let largest = tails.iter().map(|tail| tail.largest).fold(0.0, f64::max);
        let above = (0..=bin(largest) + 1)
            .map(|bin| tails.iter().map(|tail| tail.at_edge(bin)).sum())
            .collect();
        Self { tails, above, largest }
    }

    fn share_at_edge(&self, bin: usize, left_out: Option<usize>) -> f64 {
        let mass = |bin: usize| {
            self.above[bin] - left_out.map_or(0.0, |index| self.tails[index].at_edge(bin))
        };
        mass(bin).max(0.0) / mass(0)
    }

    /// A bin's ends, and the shares above them. Between the ends, shares are interpolated.
    fn corners(&self, bin: usize, left_out: Option<usize>) -> [(f64, f64); 2] {
        [
            (edge(bin), self.share_at_edge(bin, left_out)),
            (edge(bin + 1).min(self.largest), self.share_at_edge(bin + 1, left_out)),
        ]
    }

    pub fn share_above(&self, value: f64, left_out: Option<usize>) -> f64 {
        if value >= self.largest {
            return 0.0;
        }
        let [(low, more), (high, less)] = self.corners(bin(value), left_out);
        more + (less - more) * (value - low) / (high - low)
    }

    /// The value that `share` of the mass exceeds.
    pub fn exceeded_by(&self, share: f64, left_out: Option<usize>) -> f64 {
        let (mut inside, mut beyond) = (0, self.above.len() - 1);
        while beyond - inside > 1 {
            let middle = (inside + beyond) / 2;
            *(if self.share_at_edge(middle, left_out) > share {
                &mut inside
            } else {
                &mut beyond
            }) = middle;
        }
        let [(low, more), (high, less)] = self.corners(inside, left_out);
        low + (high - low) * (more - share) / (more - less)
    }

    /// The mean excess over the first bin edge above `value`, of the mass beyond that edge.
    pub fn mean_excess(&self, value: f64, left_out: Option<usize>) -> f64 {
        let first = (bin(value) + 1).min(self.above.len() - 1);
        let area = |bin| {
            let [(low, more), (high, less)] = self.corners(bin, left_out);
            0.5 * (more + less) * (high - low)
        };
        (first..self.above.len() - 1).map(area).sum::<f64>() / self.share_at_edge(first, left_out)
    }

    /// How many replications have any mass above `value`.
    pub fn reaching(&self, value: f64) -> usize {
        self.tails.iter().filter(|tail| tail.largest > value).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_uniform_stretch_has_a_straight_tail() {
        let mut recorder = Recorder::new(2.0);
        recorder.add_stretch(0.0, 0.3);
        recorder.add_stretch(0.3, 0.300_01);
        recorder.add_stretch(0.300_01, 5.3);
        let pooled = Pooled::new(vec![recorder.finish()]);
        for value in [1e-9, 0.01, 0.3, 2.0, 5.29] {
            assert!(
                (pooled.share_above(value, None) - (1.0 - value / 5.3)).abs() < 1e-12,
                "{value}"
            );
            assert!((pooled.exceeded_by(1.0 - value / 5.3, None) - value).abs() < 1e-12, "{value}");
        }
        assert_eq!(pooled.share_above(5.3, None), 0.0);
        assert!((pooled.mean_excess(3.999, None) - 0.65).abs() < 1e-12);
        assert!(pooled.mean_excess(9.0, None).is_nan(), "nothing lies beyond");
    }
}
