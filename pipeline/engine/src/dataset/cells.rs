//! The cells of one column. Most columns of a grid hold one value, and take no memory for it.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, BooleanArray, Float64Array, Int64Array, StringArray};
use arrow_schema::DataType;

use super::array_builder::ArrayBuilder;
use crate::base::{Type, Value};

#[derive(Debug, Clone)]
pub(crate) enum Cells {
    Same(Value),
    Bool(BooleanArray),
    Int(Int64Array),
    Float(Float64Array),
    Text(StringArray),
}

impl Cells {
    /// `array` has one of the four types of [`Type`].
    pub fn of_array(array: &dyn Array) -> Self {
        match array.data_type() {
            DataType::Boolean => Self::Bool(array.as_boolean().clone()),
            DataType::Int64 => Self::Int(array.as_primitive().clone()),
            DataType::Float64 => Self::Float(array.as_primitive().clone()),
            _ => Self::Text(array.as_string().clone()),
        }
    }

    /// A number that is not finite becomes null.
    pub fn of_numbers(numbers: impl Iterator<Item = Option<f64>>) -> Self {
        let finite = numbers.map(|number| number.filter(|it| it.is_finite()).map(|it| it + 0.0));
        Self::Float(finite.collect())
    }

    pub fn of_flags(flags: impl Iterator<Item = Option<bool>>) -> Self {
        Self::Bool(flags.collect())
    }

    /// Whether they can be a column of this type and height.
    pub fn fit(&self, holds: Type, rows: usize) -> bool {
        match (self, holds) {
            (Self::Bool(flags), Type::Bool) => flags.len() == rows,
            (Self::Int(counts), Type::Int) => counts.len() == rows,
            (Self::Float(numbers), Type::Float) => numbers.len() == rows,
            (Self::Text(texts), Type::Text) => texts.len() == rows,
            (Self::Same(Value::Null), _)
            | (Self::Same(Value::Bool(_)), Type::Bool)
            | (Self::Same(Value::Int(_)), Type::Int)
            | (Self::Same(Value::Float(_)), Type::Float)
            | (Self::Same(Value::Text(_)), Type::Text) => true,
            _ => false,
        }
    }

    pub fn has_nulls(&self) -> bool {
        match self {
            Self::Same(value) => value.is_null(),
            Self::Bool(flags) => flags.null_count() > 0,
            Self::Int(counts) => counts.null_count() > 0,
            Self::Float(numbers) => numbers.null_count() > 0,
            Self::Text(texts) => texts.null_count() > 0,
        }
    }

    #[inline(always)]
    pub fn is_null(&self, row: usize) -> bool {
        match self {
            Self::Same(value) => value.is_null(),
            Self::Bool(flags) => flags.nulls().is_some_and(|nulls| nulls.is_null(row)),
            Self::Int(counts) => counts.is_null(row),
            Self::Float(numbers) => numbers.is_null(row),
            Self::Text(texts) => texts.is_null(row),
        }
    }

    #[inline(always)]
    pub fn get(&self, row: usize) -> Value {
        match self {
            Self::Same(value) => value.clone(),
            _ if self.is_null(row) => Value::Null,
            Self::Bool(flags) => Value::Bool(flags.values().value(row)),
            Self::Int(counts) => Value::Int(counts.value(row)),
            Self::Float(numbers) => Value::Float(numbers.value(row)),
            Self::Text(texts) => texts.value(row).to_owned().into(),
        }
    }

    /// A cell as a number, where a flag counts as 0 or 1.
    #[inline]
    pub fn measure(&self, row: usize) -> Option<f64> {
        match self {
            Self::Float(numbers) => numbers.is_valid(row).then(|| numbers.value(row)),
            _ => self.get(row).measure(),
        }
    }

    /// Whether a cell has the very same value as one of `other`.
    #[inline]
    pub fn agrees(&self, row: usize, other: &Self, other_row: usize) -> bool {
        match (self.is_null(row), other.is_null(other_row), self, other) {
            (false, false, Self::Float(ours), Self::Float(theirs)) => {
                ours.value(row).to_bits() == theirs.value(other_row).to_bits()
            }
            (false, false, Self::Text(ours), Self::Text(theirs)) => {
                ours.value(row) == theirs.value(other_row)
            }
            (false, false, ..) => self.get(row) == other.get(other_row),
            (ours, theirs, ..) => ours == theirs,
        }
    }

    /// Where the run of equal cells ends that starts at `row`.
    fn end_of_run(&self, row: usize, rows: usize) -> usize {
        let mut later = row + 1..rows;
        let end = match self {
            Self::Same(_) => None,
            Self::Int(all) if all.null_count() == 0 => {
                later.find(|&it| all.value(it) != all.value(row))
            }
            Self::Float(all) if all.null_count() == 0 => {
                later.find(|&it| all.value(it).to_bits() != all.value(row).to_bits())
            }
            Self::Text(all) if all.null_count() == 0 => {
                later.find(|&it| all.value(it) != all.value(row))
            }
            _ => later.find(|&it| !self.agrees(it, self, row)),
        };
        end.unwrap_or(rows)
    }

    /// The value of all `rows` cells, if they have one. There must be a row.
    pub fn constant(&self, rows: usize) -> Option<Value> {
        (self.end_of_run(0, rows) == rows).then(|| self.get(0))
    }

    /// What `convert` makes of each of `rows` cells. It is asked once for a run of equal ones.
    pub fn map<T: Copy>(&self, rows: usize, mut convert: impl FnMut(&Value) -> T) -> Vec<T> {
        let mut converted = Vec::with_capacity(rows);
        while converted.len() < rows {
            let row = converted.len();
            converted.resize(self.end_of_run(row, rows), convert(&self.get(row)));
        }
        converted
    }

    pub fn array(&self, holds: Type, rows: usize) -> ArrayRef {
        match self {
            Self::Bool(flags) => Arc::new(flags.clone()),
            Self::Int(counts) => Arc::new(counts.clone()),
            Self::Float(numbers) => Arc::new(numbers.clone()),
            Self::Text(texts) => Arc::new(texts.clone()),
            Self::Same(value) => {
                let mut builder = ArrayBuilder::new(holds, rows);
                builder.repeat(value, rows);
                builder.finish()
            }
        }
    }
}
