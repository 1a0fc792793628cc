//! R writes a name before each row, and no heading above those names.

use super::cells::SheetRow;
use super::header::Expectation;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum RowNames {
    Absent,
    Present,
    /// They could as well be the whole parts of numbers with decimal commas.
    Doubtful,
}

/// Whether the rows' first cells count up from 0 or 1.
fn are_numbered(rows: &[SheetRow]) -> bool {
    let numbers: Vec<Option<u64>> = rows.iter().map(|row| row.cell(0).text.parse().ok()).collect();
    let Some(&Some(first @ (0 | 1))) = numbers.first() else { return false };
    numbers.into_iter().zip(first..).all(|(number, expected)| number == Some(expected))
}

pub(super) fn row_names(
    header: &SheetRow,
    rows: &[SheetRow],
    delimiter: u8,
    expectation: &dyn Expectation,
) -> RowNames {
    let width = header.cells.len();
    let have_one_more = rows.iter().all(|row| row.cells.len() == width + 1)
        && rows.iter().any(|row| !row.cell(width).is_blank());
    if !have_one_more {
        return RowNames::Absent;
    }
    let starts_with_numbers = expectation.holds_numbers(&header.cell(0).text);
    let are_quoted = rows.iter().all(|row| row.cell(0).is_quoted);
    let are_whole = rows.iter().all(|row| row.cell(0).text.parse::<u64>().is_ok());
    // A number with its unit, such as `98 dB`, is no name with a number.
    let are_words = rows.iter().all(|row| row.cell(0).text.starts_with(char::is_alphabetic));
    if are_quoted && are_whole || (are_quoted || are_words) && starts_with_numbers {
        RowNames::Present
    } else if !are_numbered(rows) {
        RowNames::Absent
    } else if delimiter == b',' && expectation.may_hold_numbers(&header.cell(0).text) {
        RowNames::Doubtful
    } else {
        RowNames::Present
    }
}
