//! Rows in memory.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::{Array, ArrayRef, RecordBatch, UInt64Array};
use arrow_schema::{DataType, Field, Schema, SchemaRef};

use super::cells::{Cells, CellsBuilder};
use crate::error::{Error, Result};
use crate::value::{Column, Role, Type, Value};

#[derive(Debug, Clone)]
pub struct Table {
    columns: Arc<[Column]>,
    cells: Vec<Cells>,
    height: usize,
}

pub(super) fn arrow_field(column: &Column) -> Field {
    let holds = match column.holds {
        Type::Bool => DataType::Boolean,
        Type::Int => DataType::Int64,
        Type::Float => DataType::Float64,
        Type::Text => DataType::Utf8,
    };
    let unit = Some(column.unit.symbol()).filter(|symbol| !symbol.is_empty());
    let metadata: HashMap<_, _> = unit.map(|symbol| ("unit".to_owned(), symbol.to_owned())).into_iter().collect();
    Field::new(&column.name, holds, true).with_metadata(metadata)
}

pub(super) fn arrow_schema(columns: &[Column]) -> SchemaRef {
    Arc::new(Schema::new(columns.iter().map(arrow_field).collect::<Vec<_>>()))
}

impl Table {
    /// Whether the simulation says that a row's value in this column is not reliable.
    pub fn is_doubtful(&self, row: usize, column: &Column) -> bool {
        let flag = crate::vocabulary::reliability_flag(&column.name).and_then(|flag| self.find(flag));
        flag.is_some_and(|flag| self.cell(row, flag) == Value::Bool(false))
    }

    /// The cells must have the types of the columns, and this height.
    pub(super) fn new(columns: Arc<[Column]>, cells: Vec<Cells>, height: usize) -> Self {
        Self { columns, cells, height }
    }

    pub fn concat(columns: Arc<[Column]>, parts: &[Self]) -> Result<Self> {
        let height = parts.iter().map(Self::height).sum();
        let joined = |index: usize| {
            if let Some(value) = if height == 0 { Some(Value::Null) } else { Self::constant_across(parts, index) } {
                return Ok(Cells::Same(value));
            }
            let arrays: Vec<ArrayRef> = parts.iter().map(|part| part.array(index)).collect();
            arrow_select::concat::concat(&arrays.iter().map(AsRef::as_ref).collect::<Vec<&dyn Array>>())
                .map(Cells::Array)
        };
        Ok(Self { cells: (0..columns.len()).map(joined).collect::<Result<_, _>>()?, columns, height })
    }

    pub fn columns(&self) -> &Arc<[Column]> {
        &self.columns
    }

    pub fn height(&self) -> usize {
        self.height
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
        self.cells[column].get(row)
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = Value> {
        self.cells.iter().map(move |cells| cells.get(row))
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = Value> {
        (0..self.height).map(move |row| self.cell(row, column))
    }

    /// The value that every row has in this column, if there is one.
    pub fn constant(&self, column: usize) -> Option<Value> {
        if self.height == 0 { None } else { self.cells[column].constant(self.height) }
    }

    pub(super) fn constant_across(parts: &[Self], column: usize) -> Option<Value> {
        let mut values = parts.iter().filter(|part| part.height > 0).map(|part| part.constant(column));
        values.next()?.filter(|first| values.all(|value| value.as_ref() == Some(first)))
    }

    /// The columns at these positions, in this order.
    pub fn select(&self, columns: &[usize]) -> Self {
        let cells = columns.iter().map(|&column| self.cells[column].clone()).collect();
        Self::new(columns.iter().map(|&column| self.columns[column].clone()).collect(), cells, self.height)
    }

    /// These rows, in this order.
    pub fn take(&self, rows: &[usize]) -> Result<Self> {
        let indices = UInt64Array::from_iter_values(rows.iter().map(|&row| row as u64));
        let taken = |cells: &Cells| match cells {
            Cells::Array(array) => arrow_select::take::take(array, &indices, None).map(Cells::Array),
            same => Ok(same.clone()),
        };
        Ok(Self::new(self.columns.clone(), self.cells.iter().map(taken).collect::<Result<_, _>>()?, rows.len()))
    }

    pub(super) fn array(&self, column: usize) -> ArrayRef {
        self.cells[column].array(self.columns[column].holds, self.height)
    }

    pub(super) fn batch(&self) -> Result<RecordBatch> {
        let arrays = (0..self.columns.len()).map(|column| self.array(column)).collect();
        Ok(RecordBatch::try_new(arrow_schema(&self.columns), arrays)?)
    }
}

pub struct TableBuilder {
    columns: Arc<[Column]>,
    cells: Vec<CellsBuilder>,
}

impl TableBuilder {
    pub fn new(columns: Arc<[Column]>) -> Self {
        Self::with_capacity(columns, 0)
    }

    pub fn with_capacity(columns: Arc<[Column]>, rows: usize) -> Self {
        Self { cells: columns.iter().map(|column| CellsBuilder::new(column.holds, rows)).collect(), columns }
    }

    /// Appends `rows` cells to one column: the finite `numbers` if there are any, or else one value.
    pub fn extend_or_repeat(&mut self, column: usize, numbers: &[f64], value: &Value, rows: usize) {
        if numbers.is_empty() { self.cells[column].repeat(value, rows) } else { self.cells[column].extend(numbers) }
    }

    /// Appends a row; columns beyond its end get null.
    pub fn push(&mut self, row: impl IntoIterator<Item = Value>) {
        let mut row = row.into_iter().fuse();
        self.cells.iter_mut().for_each(|cells| cells.repeat(&row.next().unwrap_or_default(), 1));
    }

    pub fn finish(self) -> Table {
        let height = self.cells.first().map_or(0, |cells| cells.rows);
        Table::new(self.columns, self.cells.into_iter().map(CellsBuilder::finish).collect(), height)
    }
}
