//! Tables for people: the columns that vary and the results, in human units.

use std::io::Write;

use effcap_engine::dataset::Table;
use effcap_engine::{Result, Role, Unit, Value};
use effcap_report::human::{self, Medium};
use unicode_width::UnicodeWidthStr;

/// Prints a line of a report. A reader that has left changes neither the work nor the exit code.
pub fn say(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stdout(), "{line}");
}

/// Text from a file must not move the cursor.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Lines of cells in aligned columns.
pub fn aligned(rows: &[Vec<String>], is_right: impl Fn(usize) -> bool) -> String {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let widths: Vec<usize> = (0..columns)
        .map(|column| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.width()).max().unwrap_or(0))
        .collect();
    let pad = |(column, cell): (usize, &String)| {
        let space = " ".repeat(widths[column] - cell.width());
        if is_right(column) { space + cell } else { cell.clone() + &space }
    };
    rows.iter()
        .map(|row| row.iter().enumerate().map(pad).collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n")
        .collect()
}

/// A column of the printed table: its name, then a cell for each row.
struct Printed {
    cells: Vec<String>,
    is_key: bool,
    is_numeric: bool,
}

impl Printed {
    fn new(table: &Table, index: usize) -> Self {
        let column = &table.columns()[index];
        let ends = table.find(&format!("{}_low", column.name)).zip(table.find(&format!("{}_high", column.name)));
        let cell = |row: usize| {
            let text = human::value(&table.cell(row, index), column, Medium::Terminal);
            let width =
                ends.and_then(|(low, high)| Some(table.cell(row, high).number()? - table.cell(row, low).number()?));
            match width.zip(table.cell(row, index).number()).filter(|(_, value)| *value != 0.0) {
                // After a percentage, a relative ± would be read as points.
                Some((width, _)) if column.unit == Unit::Fraction => {
                    format!("{text} ±{} pt", human::digits(50.0 * width, 2, false, Medium::Terminal))
                }
                Some((width, value)) => format!("{text} ±{:.2}%", 50.0 * width / value.abs()),
                None => printable(&text),
            }
        };
        let cells = [printable(&column.name)].into_iter().chain((0..table.height()).map(cell)).collect();
        Self { cells, is_key: column.role != Role::Result, is_numeric: column.is_numeric() }
    }

    fn width(&self) -> usize {
        2 + self.cells.iter().map(|cell| cell.width()).max().unwrap_or(0)
    }
}

fn is_shown(table: &Table, index: usize) -> bool {
    let (column, constant) = (&table.columns()[index], table.constant(index));
    let is_end = ["_low", "_high"]
        .iter()
        .any(|end| column.name.strip_suffix(end).is_some_and(|name| table.find(name).is_some()));
    let repeats = |name: &str| table.find(name).is_some_and(|other| table.cells(other).eq(table.cells(index)));
    match column.name.as_str() {
        _ if column.role != Role::Result => constant.is_none(),
        // These say something only when they are out of the ordinary.
        "unique_fixed_point" => constant != Some(Value::Bool(true)),
        "admissible_rate" => !repeats("effective_capacity"),
        _ => !is_end && constant != Some(Value::Null),
    }
}

/// One row is listed downwards. More are set across, in as many blocks as the terminal's width takes.
pub fn write_table(out: &mut impl Write, table: &Table, shows_all: bool) -> Result<()> {
    let shown = (0..table.columns().len()).filter(|&index| shows_all || is_shown(table, index));
    let (keys, results): (Vec<Printed>, Vec<Printed>) =
        shown.map(|index| Printed::new(table, index)).partition(|column| column.is_key);
    if table.height() == 1 {
        let rows: Vec<Vec<String>> = keys.into_iter().chain(results).map(|column| column.cells).collect();
        return Ok(out.write_all(aligned(&rows, |_| false).as_bytes())?);
    }
    let room = console::Term::stdout().size_checked().map_or(usize::MAX, |size| usize::from(size.1));
    let mut rest = &results[..];
    loop {
        let mut used: usize = keys.iter().map(Printed::width).sum();
        let fits = |column: &&Printed| {
            used += column.width();
            used - 2 <= room
        };
        let (block, later) = rest.split_at(rest.iter().take_while(fits).count().max(1).min(rest.len()));
        let columns: Vec<&Printed> = keys.iter().chain(block).collect();
        let rows: Vec<Vec<String>> =
            (0..=table.height()).map(|row| columns.iter().map(|column| column.cells[row].clone()).collect()).collect();
        out.write_all(aligned(&rows, |index| columns[index].is_numeric).as_bytes())?;
        if later.is_empty() {
            return Ok(());
        }
        writeln!(out)?;
        rest = later;
    }
}
