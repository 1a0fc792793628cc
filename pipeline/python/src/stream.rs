//! Held rows as Arrow batches that share their memory.

use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
use effcap_engine::base::{Result, Value};
use effcap_engine::dataset::Table;

use crate::errors::without_panics;
use crate::held::HeldRows;
use crate::memory::MemoryWatch;

/// One column of a part. Unless the part keeps it as a constant, this is the part's own array.
fn column_array(part: &Table, column: usize) -> Result<ArrayRef> {
    Ok(part.select(&[column]).batch()?.column(0).clone())
}

pub fn arrow_schema(rows: &HeldRows) -> Result<SchemaRef> {
    Ok(Table::concat(rows.columns.clone(), &[])?.batch()?.schema())
}

pub struct BatchStream {
    rows: Arc<HeldRows>,
    schema: SchemaRef,
    next_part: usize,
    /// For each column, the last constant that was written out. Most columns are constants, so
    /// sharing these between batches saves most of the memory.
    repeated: Vec<Option<(Value, ArrayRef)>>,
    memory: MemoryWatch,
}

impl BatchStream {
    pub fn new(rows: Arc<HeldRows>) -> Result<Self> {
        let repeated = vec![None; rows.columns.len()];
        let (schema, memory) = (arrow_schema(&rows)?, MemoryWatch::default());
        Ok(Self { rows, schema, next_part: 0, repeated, memory })
    }

    fn array(&mut self, part: &Table, column: usize) -> Result<ArrayRef> {
        let Some(value) = part.constant(column) else { return column_array(part, column) };
        if let Some((earlier, array)) = &self.repeated[column]
            && *earlier == value
            && array.len() >= part.height()
        {
            return Ok(array.slice(0, part.height()));
        }
        self.memory.add(part.height())?;
        let array = column_array(part, column)?;
        self.repeated[column] = Some((value, array.clone()));
        Ok(array)
    }

    fn batch(&mut self, part: &Table) -> Result<RecordBatch> {
        let arrays = (0..self.repeated.len()).map(|column| self.array(part, column));
        let arrays = arrays.collect::<Result<_>>()?;
        Ok(RecordBatch::try_new(self.schema.clone(), arrays)?)
    }
}

impl Iterator for BatchStream {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        let part = self.rows.parts.get(self.next_part)?.clone();
        self.next_part += 1;
        // The reader calls this through C, where a panic would abort.
        let batch = without_panics(|| self.batch(&part));
        Some(batch.map_err(|error| ArrowError::ExternalError(error.to_string().into())))
    }
}

impl RecordBatchReader for BatchStream {
    fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }
}
