//! Writing rows as they come, in any format but Parquet.

use std::io::Write;
use std::sync::Arc;

use effcap_engine::base::{Column, Monitor, Result};
use effcap_engine::dataset::{ExportFormat, Exporter, Provenance, Sink, Table};
use effcap_report::text::tabular::LatexSink;

use crate::args::RowFormat;
use crate::destination::Destination;
use crate::progress::ProgressDisplay;
use crate::table::write_table;

/// A long table is printed in pages of about this many rows, each with its heading.
const PAGE_ROWS: usize = 50_000;

pub struct RowWriter<'a> {
    pub destination: &'a Destination<'a>,
    pub columns: &'a Arc<[Column]>,
    pub provenance: Option<&'a Provenance>,
    /// It is cleared before a table is printed.
    pub display: &'a ProgressDisplay,
}

/// Prints tables for people.
struct Pager<'a, W> {
    out: W,
    writer: &'a RowWriter<'a>,
    waiting: Vec<Table>,
    waiting_rows: usize,
}

impl<W: Write> Pager<'_, W> {
    fn print(&mut self) -> Result<()> {
        self.writer.display.clear();
        let page = Table::concat(self.writer.columns.clone(), &std::mem::take(&mut self.waiting))?;
        self.waiting_rows = 0;
        write_table(&mut self.out, &page, self.writer.destination.chosen.as_deref())
    }
}

impl<W: Write> Sink for Pager<'_, W> {
    fn write(&mut self, rows: Table) -> Result<()> {
        if self.waiting_rows >= PAGE_ROWS && rows.height() > 1 {
            self.print()?;
        }
        self.waiting_rows += rows.height();
        self.waiting.push(rows);
        Ok(())
    }
}

/// Passes on the columns at some positions.
struct ColumnPicker<'a>(&'a [usize], &'a mut dyn Sink);

impl Sink for ColumnPicker<'_> {
    fn write(&mut self, rows: Table) -> Result<()> {
        self.1.write(rows.select(self.0))
    }
}

impl RowWriter<'_> {
    /// Writes the rows that `produce` hands its sink.
    pub fn write(
        &self,
        mut out: impl Write,
        produce: impl FnOnce(&mut dyn Sink) -> Result<()>,
    ) -> Result<()> {
        let format = match self.destination.format {
            RowFormat::Csv => ExportFormat::Csv,
            RowFormat::Json => ExportFormat::Json,
            RowFormat::Arrow => ExportFormat::Arrow,
            RowFormat::Latex => {
                let mut table = LatexSink::new(self.columns.clone());
                produce(&mut table)?;
                self.display.clear();
                let notes = table.finish(&mut out, self.destination.chosen.as_deref())?;
                notes.iter().for_each(|note| self.display.note(&format!("the table {note}")));
                return Ok(());
            }
            RowFormat::Table | RowFormat::Parquet => {
                let mut pager = Pager { out, writer: self, waiting: Vec::new(), waiting_rows: 0 };
                produce(&mut pager)?;
                return pager.print();
            }
        };
        let positions =
            self.destination.chosen.clone().unwrap_or_else(|| (0..self.columns.len()).collect());
        let columns = positions.iter().map(|&position| self.columns[position].clone()).collect();
        let mut exporter = Exporter::new(&mut out, format, &columns, self.provenance)?;
        produce(&mut ColumnPicker(&positions, &mut exporter))?;
        exporter.finish()
    }
}
