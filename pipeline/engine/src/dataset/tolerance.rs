//! How far two values may differ and still count as the same result.

use std::collections::BTreeMap;

use crate::base::Column;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tolerance {
    pub relative: f64,
    /// Without one, a column's own noise floor holds.
    pub absolute: Option<f64>,
}

impl Tolerance {
    pub fn relative(relative: f64) -> Self {
        Self { relative, absolute: None }
    }

    /// Whether it allows a `gap` between values whose larger magnitude is `scale`.
    pub(super) fn allows(self, gap: f64, scale: f64) -> bool {
        gap <= self.absolute.unwrap_or(0.0).max(self.relative * scale)
    }
}

impl Default for Tolerance {
    fn default() -> Self {
        Self::relative(1e-9)
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Tolerances {
    pub default: Tolerance,
    pub columns: BTreeMap<String, Tolerance>,
}

impl Tolerances {
    pub(super) fn of(&self, column: &Column) -> Tolerance {
        let floor = column.meaning.noise_floor;
        let (relative, absolute) = match self.columns.get(&column.name) {
            Some(own) => (own.relative, own.absolute.unwrap_or(floor)),
            None => (self.default.relative, self.default.absolute.unwrap_or(0.0).max(floor)),
        };
        Tolerance { relative, absolute: Some(absolute) }
    }
}
