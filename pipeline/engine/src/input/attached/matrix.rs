//! A square table of losses, with the senders down its side and the receivers across its top.

use super::losses::{FROM, LOSS, SCHEMA, TO};
use crate::input::sheet::{self, Expectation, Sheet, SheetCell, SheetRow, SheetSource};

struct AnyNames;

impl Expectation for AnyNames {
    fn score(&self, row: &SheetRow) -> usize {
        row.cells.iter().skip(1).filter(|cell| !cell.is_blank()).count()
    }

    /// The first row that has several names.
    fn choose_header(&self, rows: &[&SheetRow]) -> Option<(usize, usize)> {
        rows.iter().map(|row| self.score(row)).enumerate().find(|&(_, names)| names > 1)
    }

    fn holds_numbers(&self, _header: &str) -> bool {
        false
    }

    fn lacking(&self) -> String {
        SCHEMA.lacking()
    }

    fn most_rows(&self) -> usize {
        SCHEMA.most_rows.isqrt()
    }
}

fn label(text: &str) -> SheetCell {
    SheetCell { text: text.to_owned(), is_quoted: true, ..SheetCell::default() }
}

/// The file as a list of pairs; `None` unless most of its rows are named like columns. The cell in
/// the corner may say what it holds, such as `RSSI (dBm)`.
pub(super) fn as_list(name: &str, bytes: Vec<u8>) -> Option<(SheetSource, Sheet)> {
    let (source, Sheet { header, rows, notes, .. }) = sheet::open(name, bytes, &AnyNames).ok()?;
    let (corner, names) = header.cells.split_first()?;
    let is_a_column = |row: &&SheetRow| names.iter().any(|name| name.text == row.cell(0).text);
    if 2 * rows.iter().filter(is_a_column).count() <= rows.len() {
        return None;
    }
    let values = if SCHEMA.holds_numbers(&corner.text) { &corner.text } else { LOSS.name };
    let mut pairs = Vec::new();
    for row in &rows {
        for (to, cell) in names.iter().zip(&row.cells[1..]).filter(|it| !it.1.is_blank()) {
            let cells = vec![label(&row.cell(0).text), label(&to.text), cell.clone()];
            pairs.push(SheetRow { line: row.line, cells });
        }
    }
    let header =
        SheetRow { line: header.line, cells: [FROM.name, TO.name, values].map(label).into() };
    Some((source, Sheet { header, rows: pairs, notes, ..Sheet::default() }))
}
