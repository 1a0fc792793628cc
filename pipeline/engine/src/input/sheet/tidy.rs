//! Telling the rows of a table from what else stands among them.

use super::cells::{Remark, Sheet, SheetRow};
use super::header::Expectation;
use super::row_names::{RowNames, row_names};

/// For text, whose rows may also have names, or too few cells.
pub(super) fn tidy_text(
    sheet: &mut Sheet,
    delimiter: u8,
    expectation: &dyn Expectation,
) -> Result<(), Remark> {
    drop_other_rows(sheet);
    match row_names(&sheet.header, &sheet.rows, delimiter, expectation) {
        RowNames::Absent => {}
        RowNames::Present => drop_row_names(sheet),
        RowNames::Doubtful => {
            return Err(sheet.rows[0].remark(
                "each row has one cell more than the header, so its first is either a row number \
                 or the start of a number with a decimal comma: give that column a heading, or \
                 use decimal points",
            ));
        }
    }
    check_widths(sheet, delimiter)?;
    note_unheaded_columns(sheet);
    Ok(())
}

/// For a workbook, whose cells cannot slip into another column.
pub(super) fn tidy_grid(sheet: &mut Sheet) {
    drop_other_rows(sheet);
    note_unheaded_columns(sheet);
    for row in &mut sheet.rows {
        row.cells.truncate(sheet.header.cells.len());
    }
}

fn is_comment(row: &SheetRow) -> bool {
    let Some(first) = row.cells.iter().find(|cell| !cell.is_blank()) else { return false };
    let is_marked = first.text.starts_with(['#', '%']) || first.text.starts_with("//");
    // A spreadsheet's errors, such as `#N/A` and `#REF!`, start in the same way.
    let is_error =
        first.is_missing_number() || first.text.ends_with(['!', '?']) && !first.text.contains(' ');
    is_marked && !first.is_quoted && !is_error
}

/// A line of dashes, as below the header of a Markdown table.
fn is_rule(row: &SheetRow) -> bool {
    row.cells.iter().all(|cell| cell.text.chars().all(|sign| "-=:+".contains(sign)))
        && row.cells.iter().any(|cell| cell.text.len() >= 3)
}

fn repeats(header: &SheetRow, row: &SheetRow) -> bool {
    let width = header.cells.len().max(row.cells.len());
    (0..width).all(|column| row.cell(column).text == header.cell(column).text)
}

/// Drops comments, rules and repetitions of the header.
fn drop_other_rows(sheet: &mut Sheet) {
    sheet.rows.retain(|row| !is_rule(row) && !repeats(&sheet.header, row));
    // Where every row starts with `#`, those are names.
    if sheet.rows.iter().all(is_comment) {
        return;
    }
    let comments: Vec<u64> =
        sheet.rows.iter().filter(|row| is_comment(row)).map(|row| row.line).collect();
    sheet.rows.retain(|row| !is_comment(row));
    sheet.note_lines(&comments, "the line starts like a comment, and is left out");
}

fn drop_row_names(sheet: &mut Sheet) {
    for row in &mut sheet.rows {
        row.cells.remove(0);
    }
    sheet.notes.push(sheet.header.remark(
        "each row has one cell more than the header; the first is taken for a row name, as R \
         writes them, and is not used",
    ));
}

fn check_widths(sheet: &mut Sheet, delimiter: u8) -> Result<(), Remark> {
    let width = sheet.header.cells.len();
    let headed =
        sheet.header.cells.iter().rposition(|cell| !cell.is_blank()).map_or(0, |it| it + 1);
    let mut short = Vec::new();
    for row in &sheet.rows {
        if row.cells.iter().skip(width).any(|cell| !cell.is_blank()) {
            return Err(row.remark(match delimiter {
                b',' => {
                    "the row has more cells than the header; with decimal commas, separate cells \
                     by semicolons"
                }
                _ => {
                    "the row has more cells than the header; put a cell in quotes if it holds the \
                      separator"
                }
            }));
        }
        if row.cells.len() < headed && delimiter == b' ' {
            return Err(row.remark(
                "the row has fewer cells than the header, and spaces do not show which is \
                 missing: write NA for it",
            ));
        }
        if row.cells.len() < headed {
            short.push(row.line);
        }
    }
    sheet.note_lines(&short, "the line is short: it has fewer cells than the header, and those at its end count as empty");
    Ok(())
}

/// A first column without a heading is an index. Any other may hold what slipped out of a cell.
fn note_unheaded_columns(sheet: &mut Sheet) {
    let first_headed = sheet.header.cells.iter().position(|cell| !cell.is_blank()).unwrap_or(0);
    let mut lines = Vec::new();
    for row in &sheet.rows {
        let mut columns = first_headed..row.cells.len();
        if columns.any(|it| sheet.header.cell(it).is_blank() && !row.cell(it).is_blank()) {
            lines.push(row.line);
        }
    }
    sheet.note_lines(&lines, "a cell has no heading above it, and is not used");
}
