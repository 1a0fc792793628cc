//! From a file as people save it to the user's own columns.

use super::cells::{ColumnReader, ReadColumn};
use super::layout::AnyHeadings;
use super::naming::{FileColumn, find, name_columns};
use super::options::TableOptions;
use super::relations::check_intervals;
use crate::base::{Column, Result, Role, Type, Unit, excerpt};
use crate::input::sheet::{self, NumberStyle, Remark, Sheet, check_for_statistics};
use crate::syntax::MAX_ENTRIES;
use crate::vocabulary::Param;

/// The columns, and what the user should know about how they were read.
pub(super) fn read(
    name: &str,
    bytes: Vec<u8>,
    options: &TableOptions,
    known: &[Column],
) -> Result<(Vec<ReadColumn>, Vec<String>)> {
    let (source, mut sheet) = sheet::open(name, bytes, &AnyHeadings { known })?;
    let complain = |remark: Remark| source.error(&remark);
    check_extent(&mut sheet).map_err(complain)?;
    let mut named = name_columns(&source, &mut sheet, options, known)?;
    drop_unreadable(&mut sheet, &mut named, known).map_err(complain)?;
    let mut axes = Vec::new();
    for item in options.axes.unwrap_or_default() {
        axes.push(find(item.text()?, item, &named)?);
    }
    let mut columns = read_columns(&mut sheet, &named, known).map_err(complain)?;
    for (index, read) in columns.iter_mut().enumerate() {
        read.column.role = role(read, options.axes.map(|_| axes.contains(&index)));
    }
    note_empty_rows(&mut sheet, &columns);
    check_intervals(&mut sheet, &columns).map_err(complain)?;
    Ok((columns, sheet.notes.iter().map(|note| source.describe(note)).collect()))
}

fn check_extent(sheet: &mut Sheet) -> Result<(), Remark> {
    if sheet.rows.is_empty() {
        return Err(sheet.header.remark("this is taken for the header, and no rows follow it"));
    }
    if sheet.header.cells.len() > MAX_ENTRIES {
        return Err(format!("has more columns than the limit of {MAX_ENTRIES}").into());
    }
    if sheet.header.line > 1 {
        let note = "this is taken for the header, and what stands above it is not read";
        sheet.notes.insert(0, sheet.header.remark(note));
    }
    Ok(())
}

/// Leaves out a column, such as one of dates, whose name means nothing and of which no cell can
/// be read.
fn drop_unreadable(
    sheet: &mut Sheet,
    columns: &mut Vec<FileColumn>,
    known: &[Column],
) -> Result<(), Remark> {
    columns.retain(|column| {
        let cells = sheet.rows.iter().map(|row| row.cell(column.position));
        let mut filled = cells.filter(|cell| !cell.is_blank());
        let Some(fault) = filled.next().and_then(|cell| cell.fault.as_ref()) else { return true };
        if column.known(known).is_some() || filled.any(|cell| cell.fault.is_none()) {
            return true;
        }
        let note = format!("`{}` is left out: {fault}", excerpt(&column.text));
        sheet.notes.push(sheet.header.remark(note));
        false
    });
    if columns.is_empty() {
        Err("has no column that can be read".to_owned().into())
    } else {
        Ok(())
    }
}

/// The end of an interval that gives no unit has that of its estimate.
fn share_units(sheet: &mut Sheet, readers: &mut [ColumnReader]) {
    for index in 0..readers.len() {
        let file = readers[index].file;
        let estimate = readers.iter().find(|it| Some(it.file.name()) == file.estimate());
        let Some(estimate) = estimate.filter(|it| it.column.is_numeric()) else { continue };
        let (unit, symbol, name) = (estimate.column.unit, estimate.symbol, estimate.file.name());
        let end = &mut readers[index];
        if !end.column.is_numeric() || end.column.unit != Unit::None {
            continue;
        }
        end.column.unit = unit;
        if file.symbol().is_none() && !symbol.is_empty() {
            end.symbol = symbol;
            let note = format!("`{}` is read in {symbol}, like `{name}`", file.name());
            sheet.notes.push(sheet.header.remark(note));
        }
    }
}

fn read_columns(
    sheet: &mut Sheet,
    named: &[FileColumn],
    known: &[Column],
) -> Result<Vec<ReadColumn>, Remark> {
    let readers = named.iter().map(|file| ColumnReader::new(sheet, file, known));
    let mut readers = readers.collect::<Result<Vec<_>, _>>()?;
    share_units(sheet, &mut readers);
    let numeric = readers.iter().filter(|reader| reader.column.is_numeric());
    if let Some(result) = numeric.clone().rfind(|it| it.column.role == Role::Result) {
        check_for_statistics(sheet, None, result.file.position, "measurement")?;
    }
    let style = NumberStyle::of(sheet, &numeric.map(|it| it.file.position).collect::<Vec<_>>());
    readers.into_iter().map(|reader| reader.read(sheet, style)).collect()
}

fn note_empty_rows(sheet: &mut Sheet, columns: &[ReadColumn]) {
    let rows = sheet.rows.iter().enumerate();
    let empty = rows.filter(|(index, _)| columns.iter().all(|it| it.values[*index].is_null()));
    let lines: Vec<u64> = empty.map(|(_, row)| row.line).collect();
    sheet.note_lines(&lines, "no cell of the row has a value");
}

/// `is_listed` says whether it stands under `axes`, if the stage has that key.
fn role(ReadColumn { column, values }: &ReadColumn, is_listed: Option<bool>) -> Role {
    let describes_a_point = match column.role {
        // The axis of a tail, `delay`, is more often what was measured.
        Role::Axis => column.holds != Type::Float || Param::named(&column.name).is_some(),
        Role::Setting => is_listed.is_none(),
        Role::Result => false,
    };
    let varies = values.iter().any(|value| *value != values[0]);
    match is_listed {
        Some(true) => Role::Axis,
        _ if describes_a_point && varies => Role::Axis,
        _ if describes_a_point => Role::Setting,
        _ => Role::Result,
    }
}

/// The parameters that have a column, and then the `results`.
pub(super) fn known_columns(results: &[Column]) -> Vec<Column> {
    let parameters = Param::all().filter(|param| !param.is_file());
    parameters.map(|param| param.column(Role::Axis)).chain(results.iter().cloned()).collect()
}
