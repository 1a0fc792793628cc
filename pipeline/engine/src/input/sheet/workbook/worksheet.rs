//! The filled cells of one worksheet.

use std::collections::BTreeMap;

use calamine::Dimensions;

use crate::input::sheet::cells::{MOST_CELLS, Sheet, SheetCell, SheetRow};
use crate::input::sheet::header::{Expectation, find_header};

/// Cells further right are not read.
const MOST_COLUMNS: u32 = 1000;

#[derive(Default)]
pub(super) struct Worksheet {
    rows: BTreeMap<u32, SheetRow>,
    cells: usize,
    pub merged: Vec<Dimensions>,
}

impl Worksheet {
    pub fn put(&mut self, (row, column): (u32, u32), cell: SheetCell) -> Result<(), String> {
        if cell.is_blank() || column >= MOST_COLUMNS {
            return Ok(());
        }
        let (line, column) = (u64::from(row) + 1, column as usize);
        let cells = &mut self.rows.entry(row).or_insert(SheetRow { line, cells: vec![] }).cells;
        self.cells += (column + 1).saturating_sub(cells.len()).max(1);
        cells.resize(cells.len().max(column + 1), SheetCell::default());
        cells[column] = cell;
        if self.cells > MOST_CELLS {
            return Err(format!("it has more than the limit of {MOST_CELLS} cells"));
        }
        Ok(())
    }

    /// Gives each of some merged cells the value that they show together. A title's or a heading's
    /// stay as they are, and no row is made of an empty one.
    fn fill_merged(&mut self, header: u64) -> Result<(), String> {
        for Dimensions { start, end } in std::mem::take(&mut self.merged) {
            let first = self.rows.get(&start.0).filter(|row| row.line > header && start.0 <= end.0);
            let Some(cell) = first.map(|row| row.cell(start.1 as usize).clone()) else { continue };
            let rows: Vec<u32> = self.rows.range(start.0..=end.0).map(|(&row, _)| row).collect();
            for row in rows.into_iter().filter(|_| !cell.is_blank()) {
                for column in start.1..=end.1.min(MOST_COLUMNS) {
                    self.put((row, column), cell.clone())?;
                }
            }
        }
        Ok(())
    }

    /// `None` if it has no header.
    pub fn into_sheet(mut self, expectation: &dyn Expectation) -> Result<Option<Sheet>, String> {
        let Some(header) = find_header(self.rows.values(), expectation) else { return Ok(None) };
        self.fill_merged(header.line)?;
        let mut rows = self.rows.into_values().skip(header.index);
        Ok(rows.next().map(|header| Sheet { header, rows: rows.collect(), ..Sheet::default() }))
    }
}
