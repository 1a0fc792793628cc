//! The values of a formula in all rows, a column at a time, by Polars.

use std::collections::BTreeMap;

use polars_core::prelude::arity::{binary_elementwise, unary_elementwise};
use polars_core::prelude::{ChunkFull, Float64Chunked, NewChunkedArray};

use super::term::{Term, TermShape};
use crate::base::{EngineError, Result, Value};

/// Every whole number below this is a floating-point number too.
const LARGEST_COUNT: f64 = (1_u64 << 53) as f64;

/// Columns of numbers, all of one height.
pub(super) struct NumberFrame {
    pub height: usize,
    columns: BTreeMap<String, Float64Chunked>,
}

impl NumberFrame {
    pub fn new(height: usize) -> Self {
        Self { height, columns: BTreeMap::new() }
    }

    pub fn insert(&mut self, name: &str, cells: impl Iterator<Item = Value>) {
        let numbers = cells.map(|cell| cell.measure());
        self.columns.insert(name.to_owned(), Float64Chunked::from_iter_options("".into(), numbers));
    }

    pub fn number(&self, name: &str, row: usize) -> Option<f64> {
        self.columns.get(name)?.get(row)
    }

    /// A row is null if an operand is, or if any step has no finite value. For a count, every
    /// step must be exact.
    pub fn evaluate(&self, term: &Term, is_count: bool) -> Result<Vec<Value>> {
        let numbers = self.values(term, if is_count { LARGEST_COUNT } else { f64::INFINITY })?;
        let cells = numbers.iter().map(|number| match number {
            Some(count) if is_count => Value::Int(count as i64),
            number => number.into(),
        });
        Ok(cells.collect())
    }

    /// Polars's own operators may multiply by a reciprocal, or call the platform's functions, so
    /// it is given ours.
    fn values(&self, term: &Term, limit: f64) -> Result<Float64Chunked> {
        let within = |number: f64| (number.abs() < limit).then_some(number);
        Ok(match &term.shape {
            TermShape::Number(value) => Float64Chunked::full("".into(), *value, self.height),
            TermShape::Column(name) => {
                let lost =
                    || EngineError::Failed(format!("a formula has lost the column `{name}`"));
                let numbers = self.columns.get(name).ok_or_else(lost)?;
                unary_elementwise(numbers, |number: Option<f64>| within(number?))
            }
            TermShape::Unary(operator, operand) => {
                let numbers = self.values(operand, limit)?;
                unary_elementwise(&numbers, |number: Option<f64>| within(operator.apply(number?)))
            }
            TermShape::Binary(operator, left, right) => {
                let (left, right) = (self.values(left, limit)?, self.values(right, limit)?);
                binary_elementwise(&left, &right, |left: Option<f64>, right: Option<f64>| {
                    within(operator.apply(left?, right?))
                })
            }
        })
    }
}
