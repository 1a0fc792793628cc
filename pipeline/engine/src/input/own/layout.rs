//! Finding the header of a table whose headings could be anything.

use std::cmp::Reverse;

use super::heading::{OwnHeading, symbol};
use super::looks::{lone_symbol, written_unit};
use crate::base::Column;
use crate::input::sheet::{Expectation, SheetCell, SheetRow};

pub(super) const MOST_ROWS: usize = 1_000_000;
/// A further heading counts for more than any number of known names.
const PER_HEADING: usize = 10_000;

pub(super) struct AnyHeadings<'a> {
    /// The parameters and the results.
    pub known: &'a [Column],
}

fn has_numbers(row: &SheetRow) -> bool {
    row.cells.iter().any(|cell| written_unit(cell).is_some())
}

fn words(row: &SheetRow) -> impl Iterator<Item = &SheetCell> {
    row.cells.iter().filter(|cell| cell.text.contains(char::is_alphanumeric))
}

impl AnyHeadings<'_> {
    fn known_under(&self, header: &str) -> Option<&Column> {
        let name = OwnHeading::parse(header, self.known).name;
        self.known.iter().find(|column| column.name == name)
    }

    fn score_within(&self, row: &SheetRow, width: usize) -> usize {
        if has_numbers(row) {
            return 0;
        }
        let known = words(row).take(width).filter(|cell| self.known_under(&cell.text).is_some());
        words(row).count().min(width) * PER_HEADING + known.count()
    }
}

impl Expectation for AnyHeadings<'_> {
    fn score(&self, row: &SheetRow) -> usize {
        self.score_within(row, usize::MAX)
    }

    /// The row of words that heads most columns. Of equals it is the first, since to take a title
    /// for the header ends in an error, while to take a row for it would lose that row.
    fn choose_header(&self, rows: &[&SheetRow]) -> Option<(usize, usize)> {
        let with_numbers = rows.iter().filter(|row| has_numbers(row));
        let width = with_numbers.map(|row| row.cells.len()).max().unwrap_or(usize::MAX);
        // Above a single column, a title looks just like the header.
        let is_single = rows.iter().all(|row| words(row).count() <= 1) || width == 1;
        if let Some(first) = rows.iter().position(|row| has_numbers(row)).filter(|_| is_single) {
            let index = rows[..first].iter().rposition(|row| words(row).any(is_a_name))?;
            return Some((index, self.score_within(rows[index], 1)));
        }
        let end = rows.iter().rposition(|row| has_numbers(row)).unwrap_or(rows.len());
        let index = (0..end).max_by_key(|&index| {
            let row = rows[index];
            let is_comment = row.cell(0).text.starts_with(['#', '%']);
            let is_adjacent = rows.get(index + 1).is_some_and(|next| next.line == row.line + 1);
            (self.score_within(row, width), !is_comment, is_adjacent, Reverse(index))
        })?;
        Some((index, self.score_within(rows[index], width))).filter(|best| best.1 > 0)
    }

    /// Not if the spaces only part the words of a heading, and a number from its unit.
    fn may_be_spaced(&self, header: &SheetRow, first: &SheetRow) -> bool {
        let is_divided = |cell: &SheetCell| !cell.is_quoted && cell.text.contains([',', ';', '|']);
        let is_a_unit = |cell: &SheetCell| symbol(&cell.text).is_some_and(|it| !it.is_empty());
        !header.cells.iter().any(is_divided)
            && !first.cells.windows(2).any(|it| written_unit(&it[0]).is_some() && is_a_unit(&it[1]))
    }

    fn holds_numbers(&self, header: &str) -> bool {
        OwnHeading::parse(header, self.known).symbol().is_some()
            || self.known_under(header).is_some_and(Column::is_numeric)
    }

    fn may_hold_numbers(&self, header: &str) -> bool {
        self.known_under(header).is_none_or(Column::is_numeric)
    }

    fn lacking(&self) -> String {
        "no row names the columns: put a header, without numbers, above them".to_owned()
    }

    fn most_rows(&self) -> usize {
        MOST_ROWS
    }
}

fn is_a_name(cell: &SheetCell) -> bool {
    let is_a_unit = cell.text.starts_with(['(', '[']) && lone_symbol(cell).is_some();
    !cell.is_missing_number() && !is_a_unit
}
