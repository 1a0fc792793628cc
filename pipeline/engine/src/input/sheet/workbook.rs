//! A workbook of Excel or LibreOffice as a sheet.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{CellErrorType, Data, Reader, SheetType, SheetVisible, Sheets, Xlsx, XlsxError};

use super::cells::{MOST_CELLS, Remark, Sheet, SheetCell, SheetRow};
use super::header::{Expectation, find_header};
use super::tidy::tidy_grid;
use crate::base::excerpt;
use crate::dataset::contain_panics;

/// Cells further right are not read.
const MOST_COLUMNS: usize = 1000;

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// The filled cells of one worksheet, by row.
#[derive(Default)]
struct Worksheet {
    rows: BTreeMap<u32, Vec<SheetCell>>,
    cells: usize,
}

fn cell(data: &Data) -> SheetCell {
    match data {
        Data::Empty | Data::Error(CellErrorType::NA) => SheetCell::default(),
        Data::Int(count) => SheetCell::number(count),
        Data::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
            SheetCell::number(number)
        }
        Data::Float(number) => SheetCell::number(format!("{number:?}")),
        Data::String(text) => SheetCell::text(text, false),
        Data::Bool(flag) => SheetCell::text(&flag.to_string(), false),
        Data::Error(error) => SheetCell::faulty(format!("the cell holds the error {error}")),
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => SheetCell::faulty(
            "the workbook takes the cell for a date or a time: format it as a number or as text, \
             and type it again"
                .to_owned(),
        ),
    }
}

impl Worksheet {
    fn put(&mut self, (row, column): (u32, u32), cell: SheetCell) -> Result<(), String> {
        let column = column as usize;
        if cell.is_blank() || column >= MOST_COLUMNS {
            return Ok(());
        }
        let cells = self.rows.entry(row).or_default();
        if cells.len() <= column {
            self.cells += column + 1 - cells.len();
            cells.resize(column + 1, SheetCell::default());
        }
        cells[column] = cell;
        if self.cells > MOST_CELLS {
            Err(format!("it has more than the limit of {MOST_CELLS} cells"))
        } else {
            Ok(())
        }
    }

    /// Cell by cell, since one stray cell far away would make a dense range enormous.
    fn of_xlsx(book: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Self, String> {
        let complain = |error: XlsxError| error.to_string();
        let mut sheet = Self::default();
        let mut formulas = book.worksheet_cells_reader(name).map_err(complain)?;
        while let Some(formula) = formulas.next_formula().map_err(complain)? {
            if !formula.get_value().is_empty() {
                let fault = "the cell has a formula but no result: open the workbook and save it";
                sheet.put(formula.get_position(), SheetCell::faulty(fault.to_owned()))?;
            }
        }
        drop(formulas);
        let mut values = book.worksheet_cells_reader(name).map_err(complain)?;
        while let Some(value) = values.next_cell().map_err(complain)? {
            let data = Data::from(value.get_value().clone());
            if data != Data::Empty {
                sheet.clear(value.get_position());
                sheet.put(value.get_position(), cell(&data))?;
            }
        }
        Ok(sheet)
    }

    fn clear(&mut self, (row, column): (u32, u32)) {
        if let Some(cell) = self.rows.get_mut(&row).and_then(|it| it.get_mut(column as usize)) {
            *cell = SheetCell::default();
        }
    }

    fn read(book: &mut Workbook, name: &str) -> Result<Self, String> {
        if let Sheets::Xlsx(book) = book {
            return Self::of_xlsx(book, name);
        }
        let range = book.worksheet_range(name).map_err(|error| error.to_string())?;
        let (top, left) = range.start().unwrap_or_default();
        let mut sheet = Self::default();
        for (row, column, data) in range.used_cells() {
            sheet.put((top + row as u32, left + column as u32), cell(data))?;
        }
        Ok(sheet)
    }

    /// `None` if it has no header.
    fn into_sheet(self, expectation: &dyn Expectation) -> Option<Sheet> {
        let rows =
            self.rows.into_iter().map(|(row, cells)| SheetRow { line: u64::from(row) + 1, cells });
        let mut rows: Vec<SheetRow> = rows.filter(|row| !row.is_blank()).collect();
        let header = find_header(rows.iter(), expectation)?;
        let body = rows.split_off(header.index + 1);
        Some(Sheet { header: rows.pop()?, rows: body, ..Sheet::default() })
    }
}

/// The worksheets that have a header, each with its name; the visible ones first.
fn candidates(bytes: &[u8], expectation: &dyn Expectation) -> Result<Vec<(String, Sheet)>, String> {
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| {
        "is a zip archive or an Office document, but no workbook that can be read: unpack it, or \
         save it as CSV or as a workbook without a password"
            .to_owned()
    })?;
    let mut listed = book.sheets_metadata().to_vec();
    listed.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    listed.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
    let mut found = Vec::new();
    for calamine::Sheet { name, .. } in listed {
        let worksheet = Worksheet::read(&mut book, &name)
            .map_err(|cause| format!("its sheet `{}` cannot be read: {cause}", excerpt(&name)))?;
        found.extend(worksheet.into_sheet(expectation).map(|sheet| (excerpt(&name), sheet)));
    }
    Ok(found)
}

/// A cell that shows `10%` holds 0.1, and its format is out of our sight.
fn check_percentages(sheet: &Sheet, expectation: &dyn Expectation) -> Result<(), Remark> {
    for (column, heading) in sheet.header.cells.iter().enumerate() {
        if !heading.text.contains('%') || !expectation.holds_numbers(&heading.text) {
            continue;
        }
        let cells = sheet.rows.iter().map(|row| row.cell(column)).filter(|cell| cell.is_number);
        let largest = cells.filter_map(SheetCell::plain_number).fold(0.0, f64::max);
        if largest > 0.0 && largest < 1.0 {
            return Err(sheet.header.remark(format!(
                "the column `{}` holds only numbers below 1, which a workbook may show as \
                 percentages or not: take the % out of the heading, and give fractions",
                excerpt(&heading.text)
            )));
        }
    }
    Ok(())
}

pub(super) fn read(bytes: &[u8], expectation: &dyn Expectation) -> Result<Sheet, Remark> {
    let found = contain_panics(|| candidates(bytes, expectation));
    let mut found = found.ok_or_else(|| "is a damaged workbook".to_owned())??.into_iter();
    let Some((name, mut sheet)) = found.next() else {
        return Err(format!("{}, in any sheet", expectation.lacking()).into());
    };
    let others: Vec<String> = found.map(|(name, _)| format!("`{name}`")).collect();
    if !others.is_empty() {
        let note = format!("only the sheet `{name}` is read, and not {}", others.join(", "));
        sheet.notes.push(note.into());
    }
    tidy_grid(&mut sheet);
    check_percentages(&sheet, expectation)?;
    Ok(sheet)
}
