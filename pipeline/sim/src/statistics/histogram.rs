//! A histogram on logarithmic bins, 64 to the octave. A site has thousands of them, so each holds
//! only the bins between its least and its largest value.

use serde::{Deserialize, Serialize};

use super::marks::Marks;

/// A float's bin is its exponent and first six binary digits.
const DIGITS_DROPPED: u32 = 46;
/// Values below this count as zero. In seconds, it is less than the simulators' tick.
const SMALLEST: f64 = 5e-10;

fn bin_of(value: f64) -> usize {
    (value.to_bits() >> DIGITS_DROPPED) as usize
}

fn lower_edge(bin: usize) -> f64 {
    f64::from_bits((bin as u64) << DIGITS_DROPPED)
}

/// The lower edge of the bin that holds `value`.
pub(crate) fn bin_start(value: f64) -> f64 {
    lower_edge(bin_of(value.max(0.0)))
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct LogHistogram {
    /// From the bin of `least` to that of `most`.
    masses: Vec<f64>,
    /// By how much the density of the stretches that cover a bin whole exceeds that of the next
    /// bin. So a stretch of any length takes constant time. It is empty until there is one.
    steps: Vec<f64>,
    least: f64,
    most: f64,
    at_zero: f64,
    /// The sum of each value times its mass.
    moment: f64,
    marks: Marks,
}

impl LogHistogram {
    /// One that knows the mass above each of these ascending values exactly.
    pub fn exact_at(marks: &[f64]) -> Self {
        Self { marks: Marks::new(marks), ..Self::default() }
    }

    /// `None` unless it is exact at `mark`.
    pub fn exactly_above(&self, mark: f64) -> Option<f64> {
        self.marks.mass_above(mark)
    }

    /// Makes room for values from `least` to `most`.
    #[inline]
    fn cover(&mut self, least: f64, most: f64) {
        if self.masses.is_empty() || least < self.least || most > self.most {
            self.grow(least, most);
        }
    }

    #[cold]
    fn grow(&mut self, least: f64, most: f64) {
        if self.masses.is_empty() {
            (self.least, self.most, self.masses) = (least, least, vec![0.0]);
        }
        let (least, most) = (least.min(self.least), most.max(self.most));
        for bins in [&mut self.masses, &mut self.steps].into_iter().filter(|it| !it.is_empty()) {
            bins.splice(..0, std::iter::repeat_n(0.0, bin_of(self.least) - bin_of(least)));
            bins.resize(bin_of(most) + 1 - bin_of(least), 0.0);
        }
        (self.least, self.most) = (least, most);
    }

    #[inline]
    pub fn add(&mut self, value: f64, mass: f64) {
        self.add_evenly(value, value, mass);
    }

    /// Spreads `mass` evenly from `low` to `high`.
    #[inline]
    pub fn add_evenly(&mut self, mut low: f64, high: f64, mut mass: f64) {
        if mass <= 0.0 {
            return;
        }
        self.moment += 0.5 * (low + high) * mass;
        self.marks.add(low, high, mass);
        if low < SMALLEST {
            let share = if high > SMALLEST { (SMALLEST - low) / (high - low) } else { 1.0 };
            self.at_zero += share * mass;
            (low, mass) = (SMALLEST, (1.0 - share) * mass);
            if mass == 0.0 {
                return;
            }
        }
        self.cover(low.min(high), high);
        let (first, last, offset) = (bin_of(low), bin_of(high), bin_of(self.least));
        if first >= last {
            self.masses[last - offset] += mass;
            return;
        }
        let density = mass / (high - low);
        self.masses[first - offset] += density * (lower_edge(first + 1) - low);
        self.masses[last - offset] += density * (high - lower_edge(last));
        self.steps.resize(self.masses.len(), 0.0);
        self.steps[last - 1 - offset] += density;
        self.steps[first - offset] -= density;
    }

    pub fn merge(&mut self, other: &Self) {
        self.at_zero += other.at_zero;
        self.moment += other.moment;
        self.marks.merge(&other.marks);
        if other.masses.is_empty() {
            return;
        }
        self.cover(other.least, other.most);
        let offset = bin_of(other.least) - bin_of(self.least);
        for (held, mass) in self.masses[offset..].iter_mut().zip(other.bin_masses()) {
            *held += mass;
        }
        self.masses.shrink_to_fit();
    }

    /// The same histogram in the least memory.
    pub fn compacted(&self) -> Self {
        Self { masses: self.bin_masses(), steps: Vec::new(), marks: self.marks.clone(), ..*self }
    }

    /// Densities are summed from the top, where they are least, so that a far tail stays exact.
    fn bin_masses(&self) -> Vec<f64> {
        let (mut masses, mut density) = (self.masses.clone(), 0.0);
        for (index, step) in self.steps.iter().enumerate().rev() {
            let bin = bin_of(self.least) + index;
            density += step;
            masses[index] += f64::max(density, 0.0) * (lower_edge(bin + 1) - lower_edge(bin));
        }
        masses
    }

    /// The largest value in it.
    pub fn most(&self) -> f64 {
        self.most
    }

    pub fn survival(&self) -> Survival {
        self.survival_within(self)
    }

    /// Takes values to reach as far as those of `whole`, so that the survivals of its parts add up.
    pub fn survival_within(&self, whole: &Self) -> Survival {
        let mut above = self.bin_masses();
        above.push(0.0);
        for index in (1..above.len()).rev() {
            above[index - 1] += above[index];
        }
        Survival {
            mass: above[0] + self.at_zero,
            above,
            first_bin: bin_of(self.least),
            least: whole.least,
            most: whole.most,
            moment: self.moment,
            marks: self.marks.clone(),
        }
    }
}

/// The mass of a histogram that lies above each value. It is taken to be even within a bin.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Survival {
    /// From each bin's lower edge on, and last 0.
    above: Vec<f64>,
    first_bin: usize,
    marks: Marks,
    least: f64,
    pub most: f64,
    pub mass: f64,
    /// The sum of each value times its mass.
    pub moment: f64,
}

impl Survival {
    /// A bin's ends, as far as values were seen in it.
    fn ends(&self, index: usize) -> (f64, f64) {
        let bin = self.first_bin + index;
        (lower_edge(bin).max(self.least), lower_edge(bin + 1).min(self.most))
    }

    pub fn mass_above(&self, value: f64) -> f64 {
        if let Some(mass) = self.marks.mass_above(value) {
            return mass;
        }
        if value < self.least.max(lower_edge(self.first_bin)) {
            return self.above[0];
        }
        let index = bin_of(value) - self.first_bin;
        if value >= self.most || index + 1 >= self.above.len() {
            return 0.0;
        }
        let ((low, high), beyond) = (self.ends(index), self.above[index + 1]);
        beyond + (self.above[index] - beyond) * (high - value) / (high - low)
    }

    /// The value that `share` of the mass exceeds; NaN if there is no mass.
    pub fn exceeded_by(&self, share: f64) -> f64 {
        let wanted = share * self.mass;
        let Some(index) = self.above.partition_point(|&mass| mass > wanted).checked_sub(1) else {
            return if self.mass > 0.0 { 0.0 } else { f64::NAN };
        };
        let ((low, high), beyond) = (self.ends(index), self.above[index + 1]);
        high - (high - low) * (wanted - beyond) / (self.above[index] - beyond)
    }

    /// The sum of each value's excess over `value` times its mass.
    pub fn excess_over(&self, value: f64) -> f64 {
        let bins = (0..self.above.len() - 1).map(|index| self.ends(index));
        let area = |(low, high): (f64, f64)| {
            let low = low.max(value);
            0.5 * (self.mass_above(low) + self.mass_above(high)) * (high - low).max(0.0)
        };
        bins.map(area).sum::<f64>() + self.above[0] * (self.ends(0).0 - value).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn even_mass_and_zeros_give_exact_shares_and_quantiles() {
        let (mut upper, mut lower) = (LogHistogram::default(), LogHistogram::default());
        upper.add_evenly(3.100_01, 9.0, 5.899_99);
        upper.add_evenly(3.1, 3.100_01, 0.000_01);
        lower.add_evenly(1.0, 3.1, 2.1);
        lower.add(0.0, 2.0);
        upper.merge(&lower);
        let all = upper.survival();
        for value in [1.001, 3.1, 4.0, 8.99] {
            assert!((all.mass_above(value) - (9.0 - value)).abs() < 1e-12, "{value}");
            assert!((all.exceeded_by((9.0 - value) / 10.0) - value).abs() < 1e-12, "{value}");
        }
        assert_eq!((all.exceeded_by(0.81), all.mass_above(9.0)), (0.0, 0.0));
        assert!((all.moment - 40.0).abs() < 1e-12 && (all.excess_over(5.0) - 8.0).abs() < 1e-12);
        assert!(LogHistogram::default().survival().exceeded_by(0.5).is_nan());
    }

    #[test]
    fn a_far_tail_is_not_lost_in_the_rounding_of_the_bulk() {
        let mut histogram = LogHistogram::default();
        histogram.add_evenly(0.0, 0.3, 1e9 / 7.0);
        histogram.add_evenly(0.1, 2.1, 2e-12);
        assert!((histogram.survival().mass_above(1.1) - 1e-12).abs() < 1e-24);
    }
}
