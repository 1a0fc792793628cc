//! Arrow's builder for each of our four types.

use std::sync::Arc;

use arrow_array::ArrayRef;
use arrow_array::builder::{BooleanBuilder, Float64Builder, Int64Builder, StringBuilder};

use crate::base::{Type, Value};

pub(super) enum ArrayBuilder {
    Bool(BooleanBuilder),
    Int(Int64Builder),
    Float(Float64Builder),
    Text(StringBuilder),
}

impl ArrayBuilder {
    pub fn new(holds: Type, rows: usize) -> Self {
        match holds {
            Type::Bool => Self::Bool(BooleanBuilder::with_capacity(rows)),
            Type::Int => Self::Int(Int64Builder::with_capacity(rows)),
            Type::Float => Self::Float(Float64Builder::with_capacity(rows)),
            Type::Text => Self::Text(StringBuilder::with_capacity(rows, 0)),
        }
    }

    pub fn repeat(&mut self, value: &Value, times: usize) {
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

    pub fn finish(self) -> ArrayRef {
        match self {
            Self::Bool(mut cells) => Arc::new(cells.finish()),
            Self::Int(mut cells) => Arc::new(cells.finish()),
            Self::Float(mut cells) => Arc::new(cells.finish()),
            Self::Text(mut cells) => Arc::new(cells.finish()),
        }
    }
}
