//! Tables for people, fitted to the terminal.

use std::io::Write;

use effcap_engine::base::{Result, Role, printable};
use effcap_engine::dataset::Table;
use effcap_report::text::brief::{column_texts, informative_columns};
use unicode_width::UnicodeWidthStr;

use crate::terminal::aligned;

/// The spaces between two columns.
const GAP: usize = 2;

struct PrintedColumn {
    /// Its name, and then a cell for each row.
    cells: Vec<String>,
    is_key: bool,
    is_numeric: bool,
}

impl PrintedColumn {
    fn new(table: &Table, index: usize) -> Self {
        let column = &table.columns()[index];
        let cells =
            [printable(&column.name)].into_iter().chain(column_texts(table, index)).collect();
        Self { cells, is_key: column.role != Role::Result, is_numeric: column.is_numeric() }
    }

    fn width(&self) -> usize {
        GAP + self.cells.iter().map(|cell| cell.width()).max().unwrap_or(0)
    }
}

/// How many of the `results` fit beside the `keys`; one at least, if there is one.
fn fitting(keys: &[PrintedColumn], results: &[PrintedColumn], room: usize) -> usize {
    let mut used: usize = keys.iter().map(PrintedColumn::width).sum();
    for (count, column) in results.iter().enumerate() {
        used += column.width();
        if used - GAP > room && count > 0 {
            return count;
        }
    }
    results.len()
}

fn side_by_side(columns: &[&PrintedColumn], height: usize) -> String {
    let lines: Vec<Vec<String>> = (0..=height)
        .map(|line| columns.iter().map(|it| it.cells[line].clone()).collect())
        .collect();
    aligned(&lines, |index| columns[index].is_numeric)
}

/// One row is listed downwards. More are set across, in as many blocks as the terminal's width
/// takes. Without `chosen` columns, it has those that say something.
pub fn write_table(out: &mut impl Write, table: &Table, chosen: Option<&[usize]>) -> Result<()> {
    let shown = chosen.map_or_else(|| informative_columns(table), <[usize]>::to_vec);
    let columns = shown.into_iter().map(|index| PrintedColumn::new(table, index));
    let (keys, results): (Vec<_>, Vec<_>) = columns.partition(|column| column.is_key);
    if table.height() == 1 {
        let lines: Vec<Vec<String>> = keys.into_iter().chain(results).map(|it| it.cells).collect();
        return Ok(out.write_all(aligned(&lines, |_| false).as_bytes())?);
    }
    let room = console::Term::stdout().size_checked().map_or(usize::MAX, |size| size.1.into());
    let mut rest = &results[..];
    loop {
        let (block, later) = rest.split_at(fitting(&keys, rest, room));
        let columns: Vec<&PrintedColumn> = keys.iter().chain(block).collect();
        out.write_all(side_by_side(&columns, table.height()).as_bytes())?;
        if later.is_empty() {
            return Ok(());
        }
        writeln!(out)?;
        rest = later;
    }
}
