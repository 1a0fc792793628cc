//! Columns of cells in memory.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::builder::{BooleanBuilder, Float64Builder, Int64Builder, StringBuilder};
use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{Array, ArrayRef, RecordBatch, UInt64Array};
use arrow_schema::{DataType, Field, Schema, SchemaRef};

use crate::error::{Error, Result};
use crate::value::{Column, Role, Type, Value};

#[derive(Debug, Clone)]
pub struct Table {
    columns: Arc<[Column]>,
    arrays: Vec<ArrayRef>,
}

pub(super) fn arrow_schema(columns: &[Column]) -> SchemaRef {
    let field = |column: &Column| {
        let holds = match column.holds {
            Type::Bool => DataType::Boolean,
            Type::Int => DataType::Int64,
            Type::Float => DataType::Float64,
            Type::Text => DataType::Utf8,
        };
        let unit = Some(column.unit.symbol()).filter(|symbol| !symbol.is_empty());
        let metadata: HashMap<_, _> = unit.map(|symbol| ("unit".to_owned(), symbol.to_owned())).into_iter().collect();
        Field::new(&column.name, holds, true).with_metadata(metadata)
    };
    Arc::new(Schema::new(columns.iter().map(field).collect::<Vec<_>>()))
}

impl Table {
    /// The arrays must have the types of the columns, and one length.
    pub(super) fn new(columns: Arc<[Column]>, arrays: Vec<ArrayRef>) -> Self {
        Self { columns, arrays }
    }

    pub fn concat(columns: Arc<[Column]>, parts: &[Self]) -> Result<Self> {
        if parts.is_empty() {
            return Ok(TableBuilder::new(columns).finish());
        }
        let joined = |index: usize| {
            arrow_select::concat::concat(&parts.iter().map(|part| part.arrays[index].as_ref()).collect::<Vec<_>>())
        };
        Ok(Self { arrays: (0..columns.len()).map(joined).collect::<Result<_, _>>()?, columns })
    }

    pub fn columns(&self) -> &Arc<[Column]> {
        &self.columns
    }

    pub(crate) fn arrays(&self) -> &[ArrayRef] {
        &self.arrays
    }

    pub fn height(&self) -> usize {
        self.arrays.first().map_or(0, Array::len)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name == name)
    }

    /// The position of a column that the plan promised.
    pub fn index(&self, name: &str) -> Result<usize> {
        self.find(name)
            .ok_or_else(|| Error::Failed(format!("the dataset has no column `{name}`: run the experiment again")))
    }

    /// The positions of the columns with this role.
    pub fn with_role(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(move |&index| self.columns[index].role == role)
    }

    pub fn cell(&self, row: usize, column: usize) -> Value {
        let array = &self.arrays[column];
        match self.columns[column].holds {
            _ if array.is_null(row) => Value::Null,
            Type::Bool => Value::Bool(array.as_boolean().value(row)),
            Type::Int => Value::Int(array.as_primitive::<Int64Type>().value(row)),
            Type::Float => Value::Float(array.as_primitive::<Float64Type>().value(row)),
            Type::Text => array.as_string::<i32>().value(row).to_owned().into(),
        }
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = Value> {
        (0..self.columns.len()).map(move |column| self.cell(row, column))
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = Value> {
        (0..self.height()).map(move |row| self.cell(row, column))
    }

    /// The value that every row has in this column, if there is one.
    pub fn constant(&self, column: usize) -> Option<Value> {
        let (array, rows) = (&self.arrays[column], self.height().checked_sub(1)?);
        let is_constant = match array.null_count() {
            0 => array.slice(1, rows).to_data() == array.slice(0, rows).to_data(),
            nulls => nulls > rows,
        };
        is_constant.then(|| self.cell(0, column))
    }

    /// These rows, in this order; `None` gives a row of nulls.
    pub fn take(&self, rows: impl Iterator<Item = Option<usize>>) -> Result<Self> {
        let rows: UInt64Array = rows.map(|row| row.map(|row| row as u64)).collect();
        let arrays = self.arrays.iter().map(|array| arrow_select::take::take(array, &rows, None));
        Ok(Self { columns: self.columns.clone(), arrays: arrays.collect::<Result<_, _>>()? })
    }

    pub(super) fn batch(&self) -> Result<RecordBatch> {
        Ok(RecordBatch::try_new(arrow_schema(&self.columns), self.arrays.clone())?)
    }
}

enum Cells {
    Bool(BooleanBuilder),
    Int(Int64Builder),
    Float(Float64Builder),
    Text(StringBuilder),
}

pub struct TableBuilder {
    columns: Arc<[Column]>,
    cells: Vec<Cells>,
}

impl TableBuilder {
    pub fn new(columns: Arc<[Column]>) -> Self {
        Self::with_capacity(columns, 0)
    }

    pub fn with_capacity(columns: Arc<[Column]>, rows: usize) -> Self {
        let cells = |column: &Column| match column.holds {
            Type::Bool => Cells::Bool(BooleanBuilder::with_capacity(rows)),
            Type::Int => Cells::Int(Int64Builder::with_capacity(rows)),
            Type::Float => Cells::Float(Float64Builder::with_capacity(rows)),
            Type::Text => Cells::Text(StringBuilder::with_capacity(rows, 0)),
        };
        Self { cells: columns.iter().map(cells).collect(), columns }
    }

    /// Appends a value to one column, so many times. Counts and flags may come as floats.
    fn repeat(&mut self, column: usize, value: &Value, times: usize) {
        match (&mut self.cells[column], value) {
            (Cells::Bool(cells), Value::Bool(flag)) => cells.append_n(times, *flag),
            (Cells::Int(cells), Value::Int(count)) => cells.append_value_n(*count, times),
            (Cells::Float(cells), Value::Float(number)) => cells.append_value_n(*number, times),
            (Cells::Float(cells), Value::Int(count)) => cells.append_value_n(*count as f64, times),
            (Cells::Int(cells), Value::Float(number)) => cells.append_value_n(*number as i64, times),
            (Cells::Bool(cells), Value::Float(number)) => cells.append_n(times, *number != 0.0),
            (Cells::Text(cells), Value::Text(text)) => cells.append_value_n(text, times),
            (Cells::Bool(cells), _) => cells.append_nulls(times),
            (Cells::Int(cells), _) => cells.append_nulls(times),
            (Cells::Float(cells), _) => cells.append_nulls(times),
            (Cells::Text(cells), _) => cells.append_nulls(times),
        }
    }

    /// Appends `rows` cells to one column: the finite `numbers` if there are any, or else one value.
    pub fn extend_or_repeat(&mut self, column: usize, numbers: &[f64], value: &Value, rows: usize) {
        match &mut self.cells[column] {
            Cells::Float(cells) if !numbers.is_empty() => cells.append_slice(numbers),
            _ => self.repeat(column, value, rows),
        }
    }

    /// Appends a row; columns beyond its end get null.
    pub fn push(&mut self, row: impl IntoIterator<Item = Value>) {
        let mut row = row.into_iter().fuse();
        for column in 0..self.cells.len() {
            self.repeat(column, &row.next().unwrap_or_default(), 1);
        }
    }

    pub fn finish(self) -> Table {
        let array = |cells: Cells| -> ArrayRef {
            match cells {
                Cells::Bool(mut cells) => Arc::new(cells.finish()),
                Cells::Int(mut cells) => Arc::new(cells.finish()),
                Cells::Float(mut cells) => Arc::new(cells.finish()),
                Cells::Text(mut cells) => Arc::new(cells.finish()),
            }
        };
        Table { columns: self.columns, arrays: self.cells.into_iter().map(array).collect() }
    }
}
