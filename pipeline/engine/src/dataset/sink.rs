//! Where rows go.

use super::table::Table;
use crate::base::Result;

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
