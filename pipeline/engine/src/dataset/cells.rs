//! The cells of one column. Most columns of a grid hold one value, and take no memory for it.

use std::sync::Arc;

use arrow_array::builder::{BooleanBuilder, Float64Builder, Int64Builder, StringBuilder};
use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{Array, ArrayRef};
use arrow_schema::DataType;

use crate::base::{Type, Value};

#[derive(Debug, Clone)]
pub(super) enum Cells {
    Same(Value),
    /// Of one of the four types of [`Type`].
    Array(ArrayRef),
}

impl Cells {
    pub fn get(&self, row: usize) -> Value {
        match self {
            Self::Same(value) => value.clone(),
            Self::Array(array) if array.is_null(row) => Value::Null,
            Self::Array(array) => match array.data_type() {
                DataType::Boolean => Value::Bool(array.as_boolean().value(row)),
                DataType::Int64 => Value::Int(array.as_primitive::<Int64Type>().value(row)),
                DataType::Float64 => Value::Float(array.as_primitive::<Float64Type>().value(row)),
                _ => array.as_string::<i32>().value(row).to_owned().into(),
            },
        }
    }

    /// The value of all `rows` cells, if they have one. There must be a row.
    pub fn constant(&self, rows: usize) -> Option<Value> {
        let is_constant = match self {
            Self::Same(_) => true,
            Self::Array(array) if array.null_count() > 0 => array.null_count() == rows,
            Self::Array(array) => {
                array.slice(1, rows - 1).to_data() == array.slice(0, rows - 1).to_data()
            }
        };
        is_constant.then(|| self.get(0))
    }

    pub fn array(&self, holds: Type, rows: usize) -> ArrayRef {
        match self {
            Self::Array(array) => array.clone(),
            Self::Same(value) => {
                let mut builder = ArrayBuilder::new(holds, rows);
                builder.repeat(value, rows);
                builder.finish()
            }
        }
    }
}

enum ArrayBuilder {
    Bool(BooleanBuilder),
    Int(Int64Builder),
    Float(Float64Builder),
    Text(StringBuilder),
}

impl ArrayBuilder {
    fn new(holds: Type, rows: usize) -> Self {
        match holds {
            Type::Bool => Self::Bool(BooleanBuilder::with_capacity(rows)),
            Type::Int => Self::Int(Int64Builder::with_capacity(rows)),
            Type::Float => Self::Float(Float64Builder::with_capacity(rows)),
            Type::Text => Self::Text(StringBuilder::with_capacity(rows, 0)),
        }
    }

    fn repeat(&mut self, value: &Value, times: usize) {
        match (self, value) {
            (Self::Bool(cells), Value::Bool(flag)) => cells.append_n(times, *flag),
            (Self::Int(cells), Value::Int(count)) => cells.append_value_n(*count, times),
            (Self::Float(cells), Value::Float(number)) => cells.append_value_n(*number, times),
            (Self::Text(cells), Value::Text(text)) => cells.append_value_n(text, times),
            (Self::Bool(cells), _) => cells.append_nulls(times),
            (Self::Int(cells), _) => cells.append_nulls(times),
            (Self::Float(cells), _) => cells.append_nulls(times),
            (Self::Text(cells), _) => cells.append_nulls(times),
        }
    }

    fn finish(self) -> ArrayRef {
        match self {
            Self::Bool(mut cells) => Arc::new(cells.finish()),
            Self::Int(mut cells) => Arc::new(cells.finish()),
            Self::Float(mut cells) => Arc::new(cells.finish()),
            Self::Text(mut cells) => Arc::new(cells.finish()),
        }
    }
}

/// Collects a column, and starts an array only when a second value comes.
pub(super) struct CellsBuilder {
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
        if self.rows == 0 {
            self.first = value.clone();
        } else if self.several.is_some() || self.first != *value {
            self.builder().repeat(value, times);
        }
        self.rows += times;
        true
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
        self.several.map_or(Cells::Same(self.first), |builder| Cells::Array(builder.finish()))
    }
}
