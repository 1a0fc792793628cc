//! Collecting rows into a table. A row that does not fit the columns is an error.

use std::sync::Arc;

use super::cells_builder::{CellsBuilder, misfit};
use super::table::Table;
use crate::base::{Column, EngineError, Result, Value};

pub struct TableBuilder {
    columns: Arc<[Column]>,
    cells: Vec<CellsBuilder>,
    height: usize,
}

/// Some new rows, which are filled column by column from the left.
pub struct RowBlock<'a> {
    table: &'a mut TableBuilder,
    rows: usize,
    filled: usize,
}

impl TableBuilder {
    pub fn new(columns: Arc<[Column]>) -> Self {
        Self::with_capacity(columns, 0)
    }

    pub fn with_capacity(columns: Arc<[Column]>, rows: usize) -> Self {
        let cells = columns.iter().map(|column| CellsBuilder::new(column.holds, rows)).collect();
        Self { columns, cells, height: 0 }
    }

    pub fn append(&mut self, rows: usize) -> RowBlock<'_> {
        RowBlock { table: self, rows, filled: 0 }
    }

    /// Appends one row.
    pub fn push(&mut self, row: impl IntoIterator<Item = Value>) -> Result<()> {
        let mut block = self.append(1);
        for cell in row {
            block.repeat(&cell)?;
        }
        block.finish()
    }

    pub fn finish(self) -> Table {
        let cells = self.cells.into_iter().map(CellsBuilder::finish).collect();
        Table::new(self.columns, cells, self.height)
    }
}

impl RowBlock<'_> {
    /// Gives every row the same value in the next column.
    pub fn repeat(&mut self, value: &Value) -> Result<()> {
        let cells = self.table.cells.get_mut(self.filled);
        let fits = cells.is_some_and(|cells| cells.repeat(value, self.rows));
        self.advance(fits)
    }

    /// Gives each row its own number in the next column.
    pub fn each(&mut self, numbers: &[f64]) -> Result<()> {
        let cells = self.table.cells.get_mut(self.filled);
        let fits = numbers.len() == self.rows && cells.is_some_and(|cells| cells.extend(numbers));
        self.advance(fits)
    }

    pub fn finish(self) -> Result<()> {
        self.table.height += self.rows;
        if self.filled == self.table.columns.len() { Ok(()) } else { Err(self.misfit()) }
    }

    fn advance(&mut self, fits: bool) -> Result<()> {
        if !fits {
            return Err(self.misfit());
        }
        self.filled += 1;
        Ok(())
    }

    #[cold]
    fn misfit(&self) -> EngineError {
        match self.table.columns.get(self.filled) {
            Some(column) => misfit(column),
            None => EngineError::Failed("a row has more cells than there are columns".to_owned()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vocabulary::headings::{FEASIBLE, THROUGHPUT};

    #[test]
    fn a_row_is_never_padded_cut_or_converted() {
        let (number, flag) = (Value::Float(1.0), Value::Bool(true));
        let rows = [
            (vec![number.clone(), flag.clone()], true),
            (vec![number.clone()], false),
            (vec![number.clone(), flag.clone(), flag], false),
            (vec![number.clone(), number], false),
        ];
        for (row, fits) in rows {
            let mut table = TableBuilder::new([THROUGHPUT.column(), FEASIBLE.column()].into());
            assert_eq!(table.push(row).is_ok(), fits);
        }
    }
}
