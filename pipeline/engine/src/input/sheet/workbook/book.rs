//! Choosing and reading a worksheet.

use std::io::Cursor;

use calamine::{Data, Reader, SheetType, SheetVisible, Sheets, Xlsx, XlsxError};

use super::markup::{OdsLayout, awaits_calculation, ods_layouts};
use super::shown::{NumberFormat, shown};
use super::worksheet::Worksheet;
use crate::base::excerpt;
use crate::dataset::contain_panics;
use crate::input::sheet::cells::{Remark, Sheet, SheetCell};
use crate::input::sheet::header::Expectation;
use crate::input::sheet::tidy::tidy_grid;

const NO_RESULT: &str = "the cell has a formula but no result: open the workbook and save it";

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// Cell by cell, since one stray cell far away would make a dense range enormous. Where the workbook
/// `is_uncalculated`, a formula's 0 only holds the place of its result.
fn of_xlsx(
    book: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    is_uncalculated: bool,
) -> Result<Worksheet, String> {
    let complain = |error: XlsxError| error.to_string();
    let mut formulas = std::collections::BTreeSet::new();
    let mut cells = book.worksheet_cells_reader(name).map_err(complain)?;
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(complain)? {
        formulas.extend(cell.formula.is_some().then_some(cell.pos));
    }
    drop(cells);
    let mut sheet = Worksheet::default();
    sheet.merged = book.merge_cells_by_sheet_name(name).map_err(complain)?;
    let mut cells = book.worksheet_cells_reader(name).map_err(complain)?;
    let codes = cells.styles().iter().map(|style| Some(&style.number_format.as_ref()?.format_code));
    let formats: Vec<_> = codes.map(|code| NumberFormat::parse(code.map_or("", |it| it))).collect();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(complain)? {
        let (position, data) = (cell.get_position(), Data::from(cell.get_value().clone()));
        let is_placeholder = is_uncalculated && matches!(data, Data::Float(0.0) | Data::Int(0));
        let cell = match formulas.contains(&position) && (data == Data::Empty || is_placeholder) {
            true => SheetCell::faulty(NO_RESULT),
            false => shown(&data, formats.get(style).unwrap_or(&NumberFormat::Plain)),
        };
        sheet.put(position, cell)?;
    }
    Ok(sheet)
}

fn of_another_kind(
    book: &mut Workbook,
    name: &str,
    layout: OdsLayout,
) -> Result<Worksheet, String> {
    let mut sheet = Worksheet::default();
    sheet.merged = match book {
        Sheets::Xls(book) => book.merge_cells_by_sheet_name(name).map_err(|it| it.to_string())?,
        Sheets::Xlsb(book) => book.merge_cells_by_sheet_name(name).map_err(|it| it.to_string())?,
        _ => layout.merged,
    };
    let range = book.worksheet_range(name).map_err(|error| error.to_string())?;
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, data) in range.used_cells() {
        let position = (top + row as u32, left + column as u32);
        let is_percent = layout.percentages.contains(&position);
        let format = if is_percent { NumberFormat::Percent } else { NumberFormat::Plain };
        sheet.put(position, shown(data, &format))?;
    }
    Ok(sheet)
}

/// A worksheet that has a header.
struct Candidate {
    name: String,
    sheet: Sheet,
    /// Whether the formats of its cells could be read.
    has_formats: bool,
}

/// The visible ones come first.
fn candidates(bytes: &[u8], expectation: &dyn Expectation) -> Result<Vec<Candidate>, String> {
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| {
        "is a zip archive or an Office document, but no workbook that can be read: unpack it, or \
         save it as CSV or as a workbook without a password"
            .to_owned()
    })?;
    let mut listed: Vec<_> = book.sheets_metadata().iter().cloned().enumerate().collect();
    listed.retain(|(_, sheet)| sheet.typ == SheetType::WorkSheet);
    listed.sort_by_key(|(_, sheet)| sheet.visible != SheetVisible::Visible);
    let (mut layouts, is_uncalculated) = (ods_layouts(bytes), awaits_calculation(bytes));
    let has_formats = matches!(book, Sheets::Xlsx(_) | Sheets::Ods(_));
    let mut found = Vec::new();
    for (position, calamine::Sheet { name, .. }) in listed {
        let worksheet = match &mut book {
            Sheets::Xlsx(book) => of_xlsx(book, &name, is_uncalculated),
            book => of_another_kind(book, &name, layouts.remove(&position).unwrap_or_default()),
        };
        let name = excerpt(&name);
        let sheet = worksheet
            .and_then(|worksheet| worksheet.into_sheet(expectation))
            .map_err(|cause| format!("its sheet `{name}` cannot be read: {cause}"))?;
        found.extend(sheet.map(|sheet| Candidate { name, sheet, has_formats }));
    }
    Ok(found)
}

/// In an `.xls` or an `.xlsb`, a cell that shows `10%` holds 0.1, and its format is out of our sight.
fn check_percentages(sheet: &Sheet) -> Result<(), Remark> {
    for (column, heading) in sheet.header.cells.iter().enumerate() {
        let cells = sheet.rows.iter().map(|row| row.cell(column)).filter(|cell| cell.is_number);
        let is_small = |number: f64| number != 0.0 && number.abs() <= 1.0;
        let is_in_percent =
            ["%", "percent", "pct"].iter().any(|it| heading.text.to_lowercase().contains(it));
        if is_in_percent && cells.filter_map(SheetCell::plain_number).any(is_small) {
            return Err(sheet.header.remark(format!(
                "the column `{}` holds numbers up to 1, which this kind of workbook may show as \
                 percentages or not: save it as .xlsx",
                excerpt(&heading.text)
            )));
        }
    }
    Ok(())
}

pub(in crate::input::sheet) fn read(
    bytes: &[u8],
    expectation: &dyn Expectation,
) -> Result<Sheet, Remark> {
    let found = contain_panics(|| candidates(bytes, expectation));
    let mut found = found.ok_or_else(|| "is a damaged workbook".to_owned())??.into_iter();
    let Some(Candidate { name, mut sheet, has_formats }) = found.next() else {
        return Err(format!("{}, in any sheet", expectation.lacking()).into());
    };
    let others: Vec<String> = found.map(|other| format!("`{}`", other.name)).collect();
    if !others.is_empty() {
        let note = format!("only the sheet `{name}` is read, and not {}", others.join(", "));
        sheet.notes.push(note.into());
    }
    tidy_grid(&mut sheet);
    if !has_formats {
        check_percentages(&sheet)?;
    }
    Ok(sheet)
}
