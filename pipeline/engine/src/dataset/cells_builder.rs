//! Collecting the cells of one column.

use std::ops::Range;

use arrow_array::Array;

use super::array_builder::ArrayBuilder;
use super::cells::Cells;
use crate::base::{Column, EngineError, Result, Type, Value};

#[cold]
pub(super) fn misfit(column: &Column) -> EngineError {
    EngineError::Failed(format!("a row has no value that fits the column `{}`", column.name))
}

/// Collects a column, and starts an array only when a second value comes.
pub(crate) struct CellsBuilder {
    holds: Type,
    capacity: usize,
    first: Value,
    rows: usize,
    several: Option<ArrayBuilder>,
}

impl CellsBuilder {
    pub fn new(holds: Type, capacity: usize) -> Self {
        Self { holds, capacity, first: Value::Null, rows: 0, several: None }
    }

    pub fn collect(column: &Column, values: impl IntoIterator<Item = Value>) -> Result<Cells> {
        let mut cells = Self::new(column.holds, 0);
        let all_fit = values.into_iter().all(|value| cells.repeat(&value, 1));
        if all_fit { Ok(cells.finish()) } else { Err(misfit(column)) }
    }

    fn builder(&mut self) -> &mut ArrayBuilder {
        self.several.get_or_insert_with(|| {
            let mut builder = ArrayBuilder::new(self.holds, self.capacity);
            builder.repeat(&self.first, self.rows);
            builder
        })
    }

    /// A float may come as a count. Returns whether the column can hold the value.
    #[must_use]
    pub fn repeat(&mut self, value: &Value, times: usize) -> bool {
        let value = match (self.holds, value) {
            (Type::Float, Value::Int(count)) => &Value::Float(*count as f64),
            (_, Value::Null)
            | (Type::Bool, Value::Bool(_))
            | (Type::Int, Value::Int(_))
            | (Type::Float, Value::Float(_))
            | (Type::Text, Value::Text(_)) => value,
            _ => return false,
        };
        self.add(value, times);
        true
    }

    fn add(&mut self, value: &Value, times: usize) {
        if self.rows == 0 && self.several.is_none() {
            self.first = value.clone();
        } else if self.several.is_some() || self.first != *value {
            self.builder().repeat(value, times);
        }
        self.rows += times;
    }

    /// Appends these rows of `cells`, which have the column's type.
    pub fn copy(&mut self, cells: &Cells, runs: impl Iterator<Item = Range<usize>> + Clone) {
        let count = runs.clone().map(|rows| rows.len()).sum();
        if let Cells::Same(value) = cells {
            return self.add(value, count);
        }
        match (self.builder(), cells) {
            (ArrayBuilder::Float(to), Cells::Float(from)) if from.null_count() == 0 => {
                runs.for_each(|rows| to.append_slice(&from.values()[rows]));
            }
            (ArrayBuilder::Int(to), Cells::Int(from)) if from.null_count() == 0 => {
                runs.for_each(|rows| to.append_slice(&from.values()[rows]));
            }
            (ArrayBuilder::Text(to), Cells::Text(from)) => {
                let text = |row| from.is_valid(row).then(|| from.value(row));
                runs.flatten().for_each(|row| to.append_option(text(row)));
            }
            (to, _) => runs.flatten().for_each(|row| to.repeat(&cells.get(row), 1)),
        }
        self.rows += count;
    }

    /// Returns whether the column holds floats, and these are finite.
    #[must_use]
    pub fn extend(&mut self, numbers: &[f64]) -> bool {
        let ArrayBuilder::Float(cells) = self.builder() else { return false };
        cells.append_slice(numbers);
        self.rows += numbers.len();
        numbers.iter().all(|number| number.is_finite())
    }

    pub fn finish(self) -> Cells {
        self.several.map_or(Cells::Same(self.first), |builder| Cells::of_array(&builder.finish()))
    }
}
