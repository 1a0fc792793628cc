//! Cells that were read, though perhaps not as they were meant.

use super::looks::{are_identifiers, written_unit};
use super::naming::FileColumn;
use crate::base::{Column, Type, Unit};
use crate::input::sheet::{NumberColumn, NumberStyle, Sheet, SheetCell};
use crate::syntax::numeral::Numeral;

/// Notes the lines in which the column's cell `is_doubtful`.
fn note(sheet: &mut Sheet, file: &FileColumn, is_doubtful: fn(&SheetCell) -> bool, doubt: &str) {
    let rows = sheet.rows.iter().filter(|row| is_doubtful(row.cell(file.position)));
    let lines: Vec<u64> = rows.map(|row| row.line).collect();
    sheet.note_lines(&lines, &format!("`{}`: {doubt}", file.name()));
}

fn is_a_number(cell: &SheetCell) -> bool {
    written_unit(cell).is_some()
}

fn is_infinite(cell: &SheetCell) -> bool {
    NumberColumn::infinity(cell).is_some()
}

fn may_be_a_percentage(cell: &SheetCell) -> bool {
    cell.plain_number().is_some_and(|number| number > 1.0)
}

fn may_group_thousands(cell: &SheetCell) -> bool {
    !cell.is_number && Numeral::split(&cell.text).may_group_thousands('.')
}

fn has_no_point(cell: &SheetCell) -> bool {
    is_a_number(cell) && !cell.text.contains('.')
}

pub(super) fn note_doubts(sheet: &mut Sheet, file: &FileColumn, read: &Column, style: NumberStyle) {
    if read.holds == Type::Text {
        let cells: Vec<&SheetCell> = sheet.rows.iter().map(|row| row.cell(file.position)).collect();
        if file.stated.is_none() && are_identifiers(&cells) {
            let name = file.name();
            sheet.notes.push(sheet.header.remark(format!(
                "`{name}` is read as text, since numbers would not give it back as it is written; \
                 units = {{ {name} = \"\" }} reads numbers"
            )));
        } else if file.stated.is_none() {
            note(sheet, file, is_a_number, "the number is read as text, like most of its column");
        }
        return;
    }
    note(sheet, file, is_infinite, "an infinite value is left empty");
    if read.unit == Unit::Fraction && file.symbol().is_none() {
        let doubt = "the number has no %, so it is read as a fraction, of more than 100%";
        note(sheet, file, may_be_a_percentage, doubt);
    }
    // A program that prints three decimals prints them in every row.
    if style.is_unknown() && sheet.rows.iter().any(|row| has_no_point(row.cell(file.position))) {
        let doubt = "the point is read as a decimal point, though it may mark thousands";
        note(sheet, file, may_group_thousands, doubt);
    }
}
