//! Rows in memory.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::{Array, ArrayRef, RecordBatch};
use arrow_schema::{DataType, Field, Schema, SchemaRef};

use super::cells::Cells;
use super::cells_builder::{CellsBuilder, misfit};
use crate::base::{Column, EngineError, Result, Role, Type, Value};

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
    let metadata: HashMap<_, _> =
        unit.map(|symbol| ("unit".to_owned(), symbol.to_owned())).into_iter().collect();
    Field::new(&column.name, holds, true).with_metadata(metadata)
}

pub(super) fn arrow_schema(columns: &[Column]) -> SchemaRef {
    Arc::new(Schema::new(columns.iter().map(arrow_field).collect::<Vec<_>>()))
}

/// One column of several tables, one below the other.
fn joined(parts: &[Table], column: usize) -> Result<Cells> {
    if parts.iter().all(|part| part.height == 0) {
        return Ok(Cells::Same(Value::Null));
    }
    if let Some(value) = Table::constant_across(parts, column) {
        return Ok(Cells::Same(value));
    }
    let arrays: Vec<ArrayRef> = parts.iter().map(|part| part.array(column)).collect();
    let arrays: Vec<&dyn Array> = arrays.iter().map(AsRef::as_ref).collect();
    Ok(Cells::of_array(&arrow_select::concat::concat(&arrays)?))
}

impl Table {
    /// The cells must have the types of the columns, and this height.
    pub(super) fn new(columns: Arc<[Column]>, cells: Vec<Cells>, height: usize) -> Self {
        Self { columns, cells, height }
    }

    /// Cells that do not fit their columns are an error.
    pub(crate) fn of_cells(
        columns: &Arc<[Column]>,
        cells: Vec<Cells>,
        height: usize,
    ) -> Result<Self> {
        if cells.len() != columns.len() {
            return Err(EngineError::Failed("a table has not one array a column".to_owned()));
        }
        match columns.iter().zip(&cells).find(|(column, cells)| !cells.fit(column.holds, height)) {
            Some((column, _)) => Err(misfit(column)),
            None => Ok(Self::new(columns.clone(), cells, height)),
        }
    }

    pub fn concat(columns: Arc<[Column]>, parts: &[Self]) -> Result<Self> {
        let cells =
            (0..columns.len()).map(|column| joined(parts, column)).collect::<Result<_>>()?;
        Ok(Self { columns, cells, height: parts.iter().map(Self::height).sum() })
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
        self.find(name).ok_or_else(|| {
            EngineError::Failed(format!(
                "the dataset has no column `{name}`: run the experiment again"
            ))
        })
    }

    /// The positions of the columns with this role.
    pub fn with_role(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(move |&index| self.columns[index].role == role)
    }

    pub(crate) fn cells_at(&self, column: usize) -> &Cells {
        &self.cells[column]
    }

    /// The cells of the column of that name.
    pub(crate) fn cells_of(&self, column: &Column) -> Result<&Cells> {
        Ok(&self.cells[self.index(&column.name)?])
    }

    #[inline]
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
        let mut values =
            parts.iter().filter(|part| part.height > 0).map(|part| part.constant(column));
        values.next()?.filter(|first| values.all(|value| value.as_ref() == Some(first)))
    }

    /// The columns at these positions, in this order.
    pub fn select(&self, columns: &[usize]) -> Self {
        let cells = columns.iter().map(|&column| self.cells[column].clone()).collect();
        Self::new(
            columns.iter().map(|&column| self.columns[column].clone()).collect(),
            cells,
            self.height,
        )
    }

    /// These rows, in this order.
    pub fn take(&self, rows: &[usize]) -> Self {
        let taken = self.columns.iter().zip(&self.cells).map(|(column, cells)| {
            let mut taken = CellsBuilder::new(column.holds, rows.len());
            taken.copy(cells, rows.iter().map(|&row| row..row + 1));
            taken.finish()
        });
        Self::new(self.columns.clone(), taken.collect(), rows.len())
    }

    /// The positions of the two ends of a column's interval, if the table has them.
    pub fn interval_of(&self, column: &Column) -> Option<[usize; 2]> {
        let [low, high] = column.meaning.interval.as_ref()?;
        Some([self.find(low)?, self.find(high)?])
    }

    pub(super) fn array(&self, column: usize) -> ArrayRef {
        self.cells[column].array(self.columns[column].holds, self.height)
    }

    pub fn batch(&self) -> Result<RecordBatch> {
        let arrays = (0..self.columns.len()).map(|column| self.array(column)).collect();
        Ok(RecordBatch::try_new(arrow_schema(&self.columns), arrays)?)
    }
}
