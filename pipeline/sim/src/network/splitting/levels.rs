//! The weight that a copy should have at each height, and how a falling curve is learnt.

use serde::{Deserialize, Serialize};

/// Heights in cells of one width. The last cell holds everything above it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct WeightLevels {
    pub(super) cells_a_second: f64,
    /// `thinning` times the chance that a spell reaches each cell, and at most 1. So all high cells
    /// see as many copies: one for `thinning` spells, which are far cheaper.
    pub(super) weights: Vec<f64>,
    pub(super) thinning: f64,
}

impl WeightLevels {
    pub(super) fn cell(&self, height: f64) -> usize {
        ((height * self.cells_a_second) as usize).min(self.weights.len() - 1)
    }
}

/// A guess weighs as much as this many copies.
const GUESS_COPIES: f64 = 2.0;

/// A curve that falls from 1, pooled from several runs by the ratios of neighbouring cells. A run
/// thus has a say just where it had copies.
#[derive(Debug, Clone)]
pub(super) struct FallingCurve {
    /// For each cell, the copies that were there, and that number times the ratio to the next.
    steps: Vec<(f64, f64)>,
}

impl FallingCurve {
    pub fn new(cells: usize, guessed_ratio: f64) -> Self {
        Self { steps: vec![(GUESS_COPIES, GUESS_COPIES * guessed_ratio); cells] }
    }

    /// Takes in a multiple of the curve, as so many `copies` in each cell measured it.
    pub fn learn(&mut self, values: &[f64], copies: &[f64]) {
        for ((step, pair), &copies) in self.steps.iter_mut().zip(values.windows(2)).zip(copies) {
            if pair[0] > 0.0 {
                *step = (step.0 + copies, step.1 + copies * pair[1] / pair[0]);
            }
        }
    }

    pub fn values(&self) -> impl Iterator<Item = f64> + use<'_> {
        self.steps.iter().scan(1.0, |value: &mut f64, (copies, passed)| {
            Some(std::mem::replace(value, (*value * passed / copies).max(f64::MIN_POSITIVE)))
        })
    }

    /// The place, in cells, where the curve falls to `level`; its end if it does not.
    pub fn place_of(&self, level: f64) -> f64 {
        let mut above = 1.0;
        for (cell, value) in self.values().enumerate().skip(1) {
            if value < level {
                return (cell - 1) as f64
                    + (libm::log(above / level) / libm::log(above / value)).max(0.0);
            }
            above = value;
        }
        (self.steps.len() - 1) as f64
    }
}
