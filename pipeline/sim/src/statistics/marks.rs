//! The mass above a few values, exactly. Delays often come in steps, which a histogram smears.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Mark {
    value: f64,
    /// The mass of the parts that lie wholly above this mark, but not above the next.
    whole: f64,
    /// The mass above it of the parts that it cuts through.
    cut: f64,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Marks(Vec<Mark>);

impl Marks {
    /// `values` ascend.
    pub fn new(values: &[f64]) -> Self {
        Self(values.iter().map(|&value| Mark { value, whole: 0.0, cut: 0.0 }).collect())
    }

    /// Adds `mass` that is spread evenly from `low` to `high`.
    #[inline]
    pub fn add(&mut self, low: f64, high: f64, mass: f64) {
        let passed = self.0.partition_point(|mark| mark.value < high);
        for mark in self.0[..passed].iter_mut().rev() {
            if mark.value < low {
                mark.whole += mass;
                return;
            }
            mark.cut += mass * (high - mark.value) / (high - low);
        }
    }

    /// Keeps the marks of `other` if it is the first to have any.
    pub fn merge(&mut self, other: &Self) {
        if self.0.is_empty() {
            return self.clone_from(other);
        }
        for (own, others) in self.0.iter_mut().zip(&other.0) {
            (own.whole, own.cut) = (own.whole + others.whole, own.cut + others.cut);
        }
    }

    /// `None` unless `value` is a mark.
    pub fn mass_above(&self, value: f64) -> Option<f64> {
        let from = &self.0[self.0.iter().position(|mark| mark.value == value)?..];
        Some(from[0].cut + from.iter().map(|mark| mark.whole).sum::<f64>())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stretch_is_cut_at_the_marks_and_a_point_at_a_mark_is_not_above_it() {
        let mut marks = Marks::new(&[1.0, 2.0, 3.0, 9.0]);
        marks.add(1.5, 4.0, 5.0);
        marks.add(1.0, 1.0, 7.0);
        let above = [1.0, 2.0, 3.0, 9.0, 2.5].map(|value| marks.mass_above(value));
        assert_eq!(above, [Some(5.0), Some(4.0), Some(2.0), Some(0.0), None]);
    }
}
