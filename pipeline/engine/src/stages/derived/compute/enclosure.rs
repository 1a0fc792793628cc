//! Interval arithmetic: bounds on a formula while one of its columns runs through an interval.
//!
//! Whenever that interval holds the truth, so do the bounds. They are tight if the column occurs
//! once in the formula.

use super::arithmetic::{BinaryOperator, UnaryOperator};
use super::term::{Term, TermShape};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Enclosure {
    pub low: f64,
    pub high: f64,
}

impl Enclosure {
    /// The least that holds these, if all are finite.
    pub fn around(values: &[f64]) -> Option<Self> {
        let low = values.iter().copied().reduce(f64::min)?;
        let high = values.iter().copied().reduce(f64::max)?;
        values.iter().all(|value| value.is_finite()).then_some(Self { low, high })
    }

    fn holds_zero(self) -> bool {
        self.low <= 0.0 && self.high >= 0.0
    }

    /// Every operator is monotonic on either side of 0.
    fn turning_points(self) -> [f64; 3] {
        [self.low, self.high, if self.holds_zero() { 0.0 } else { self.low }]
    }

    fn unary(self, operator: UnaryOperator) -> Option<Self> {
        Self::around(&self.turning_points().map(|number| operator.apply(number)))
    }

    /// A pole at 0 gives a value that is not finite, and so no bounds.
    fn binary(self, operator: BinaryOperator, right: Self) -> Option<Self> {
        // A negative base has powers only for some exponents.
        if operator == BinaryOperator::Power && self.low < 0.0 && right.low < right.high {
            return None;
        }
        let rights = right.turning_points();
        let corners = self.turning_points().map(|left| rights.map(|it| operator.apply(left, it)));
        Self::around(corners.as_flattened())
    }

    /// `None` if a column has no bounds, or the formula has none within them.
    pub fn of(term: &Term, column: &dyn Fn(&str) -> Option<Self>) -> Option<Self> {
        match &term.shape {
            TermShape::Number(value) => Self::around(&[*value]),
            TermShape::Column(name) => column(name),
            TermShape::Unary(operator, operand) => Self::of(operand, column)?.unary(*operator),
            TermShape::Binary(operator, left, right) => {
                Self::of(left, column)?.binary(*operator, Self::of(right, column)?)
            }
        }
    }
}
