//! Datasets: tables in memory, Parquet files that explain themselves, export and comparison.

mod cells;
pub mod diff;
pub mod export;
mod provenance;
mod read;
mod table;
mod write;

pub use provenance::{Input, Origin, Provenance, Recipe};
pub use read::Dataset;
pub use table::{Table, TableBuilder};
pub use write::ParquetSink;

use crate::error::Result;

/// Takes the rows of a stage, a table at a time and in order.
pub trait Sink {
    fn write(&mut self, rows: Table) -> Result<()>;
}

impl Sink for Vec<Table> {
    fn write(&mut self, rows: Table) -> Result<()> {
        self.push(rows);
        Ok(())
    }
}
