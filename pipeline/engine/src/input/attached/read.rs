//! From a file as people save it to an attached table.

use super::columns::{ColumnPlan, UsedColumn};
use super::schema::TableSchema;
use super::table::AttachedTable;
use super::{losses, matrix, units_row};
use crate::base::{Result, Unit, Value, excerpt};
use crate::input::sheet::{
    self, NumberColumn, NumberStyle, Remark, Sheet, SheetCell, SheetRow, SheetSource,
    check_for_statistics,
};
use crate::syntax::numeral::Numeral;
use crate::vocabulary::Domain;

pub(super) const UNUSED_COLUMNS: &str = "these columns are not used";

pub(super) fn read(
    schema: &'static TableSchema,
    name: &str,
    bytes: Vec<u8>,
) -> Result<AttachedTable> {
    let spare = (schema.stem == losses::SCHEMA.stem).then(|| bytes.clone());
    let listed = sheet::open(name, bytes, schema);
    let (source, sheet) = match &listed {
        Ok((_, sheet)) if ColumnPlan::new(&sheet.header, schema).is_ok() => listed?,
        _ => spare.and_then(|bytes| matrix::as_list(name, bytes)).map_or(listed, Ok)?,
    };
    from_sheet(schema, &source, sheet).map_err(|remark| source.error(&remark))
}

/// Leaves out the pairs that a losses file has no loss for.
fn drop_idle_pairs(sheet: &mut Sheet, plan: &ColumnPlan) {
    let value = plan.used.iter().find(|used| used.field.holds_numbers()).map(|used| used.position);
    if let [Some(from), Some(to), Some(value)] =
        [plan.position_of(losses::FROM.name), plan.position_of(losses::TO.name), value]
    {
        sheet.rows.retain(|row| !losses::says_nothing(row, [from, to, value]));
    }
}

fn from_sheet(
    schema: &'static TableSchema,
    source: &SheetSource,
    mut sheet: Sheet,
) -> Result<AttachedTable, Remark> {
    let mut plan = ColumnPlan::new(&sheet.header, schema).map_err(|it| sheet.header.remark(it))?;
    units_row::take(&mut sheet, &mut plan);
    if schema.stem == losses::SCHEMA.stem {
        drop_idle_pairs(&mut sheet, &plan);
    }
    if sheet.rows.is_empty() {
        return Err(format!("has a header but no {}s", schema.noun).into());
    }
    let numeric = plan.used.iter().filter(|used| used.field.holds_numbers());
    let numeric: Vec<usize> = numeric.map(|used| used.position).collect();
    let names = schema.names.and_then(|field| plan.position_of(field));
    let needed = schema.needs.concat().into_iter().filter_map(|field| plan.position_of(field));
    if let Some(numbers) = needed.chain(numeric.iter().copied()).find(|it| numeric.contains(it)) {
        check_for_statistics(&mut sheet, names, numbers, schema.noun)?;
    }
    let lines = sheet.rows.iter().map(|row| row.line).collect();
    let mut table = AttachedTable::new(schema, source.clone(), lines);
    let style = NumberStyle::of(&sheet, &numeric);
    for used in &plan.used {
        let cells = read_column(&sheet, used, style)?;
        note_implausible(&mut sheet, used, &cells);
        table.set_cells(used.field, cells);
    }
    for row in &sheet.rows {
        check_needs(row, &plan, schema)?;
    }
    if !plan.ignored.is_empty() {
        sheet.notes.push(format!("{UNUSED_COLUMNS}: {}", plan.ignored.join(", ")).into());
    }
    table.notes = sheet.notes.iter().map(|note| source.describe(note)).collect();
    Ok(table)
}

fn read_column(sheet: &Sheet, used: &UsedColumn, style: NumberStyle) -> Result<Vec<Value>, Remark> {
    let mut cells = Vec::with_capacity(sheet.rows.len());
    for row in &sheet.rows {
        let cell = row.cell(used.position);
        let value = match cell.is_failed_lookup() {
            true => Err(format!(
                "the cell {} holds {}, as after a failed lookup: give a value, or leave it empty",
                row.cell_name(used.position),
                cell.text
            )),
            false => read_cell(cell, used, style),
        };
        cells.push(value.map_err(|fault| row.remark(format!("`{}`: {fault}", used.field.name)))?);
    }
    Ok(cells)
}

fn is_missing(cell: &SheetCell, used: &UsedColumn) -> bool {
    if used.field.holds_numbers() { cell.is_missing_number() } else { cell.is_missing_text() }
}

fn read_cell(cell: &SheetCell, used: &UsedColumn, style: NumberStyle) -> Result<Value, String> {
    if let Some(fault) = &cell.fault {
        return Err(fault.clone());
    }
    if is_missing(cell, used) {
        return Ok(Value::Null);
    }
    if let Domain::Count(..) = used.field.domain
        && Numeral::split(&cell.text).may_group_thousands('.')
    {
        let plain =
            NumberColumn { unit: Unit::None, symbol: "", least: 0.0, most: f64::MAX, style };
        return used.field.domain.parse(&plain.read(cell)?.to_string());
    }
    let Domain::Real(unit, least, most) = used.field.domain else {
        return used.field.domain.parse(&cell.text);
    };
    let is_the_word = used.field.word.is_some_and(|word| word.eq_ignore_ascii_case(&cell.text));
    if let Some(infinity) =
        used.field.infinity.filter(|&it| is_the_word || NumberColumn::infinity(cell) == Some(it))
    {
        return Ok(Value::Float(infinity));
    }
    let assumed = used.field.assumed_symbol.filter(|_| used.symbol.is_empty());
    let symbol = assumed.unwrap_or(&used.symbol);
    let number = NumberColumn { unit, symbol, least, most, style }.read(cell);
    if assumed.is_some() && unit == Unit::Decibels && may_be_a_ratio(cell, &number) {
        return Err(format!(
            "`{}` may be a plain ratio, and its column has no unit: give decibels, and say so in \
             the heading, as in `{}`",
            excerpt(&cell.text),
            used.field.name
        ));
    }
    Ok(number?.into())
}

/// Whether a number without a unit is too small or too large to be decibels.
fn may_be_a_ratio(cell: &SheetCell, decibels: &Result<f64, String>) -> bool {
    let is_huge = cell.text.parse::<f64>().is_ok_and(|number| number.is_finite() && number >= 1e3);
    let is_tiny = decibels.as_ref().is_ok_and(|&number| number > 0.0 && number < 1.0);
    Numeral::split(&cell.text).symbol.is_empty() && (is_huge || is_tiny)
}

fn note_implausible(sheet: &mut Sheet, used: &UsedColumn, cells: &[Value]) {
    let (least, most) = used.field.plausible;
    let mut odd = sheet.rows.iter().zip(cells).filter(|(_, cell)| {
        cell.number().is_some_and(|number| number.is_finite() && !(least..=most).contains(&number))
    });
    let Some((first, _)) = odd.next() else { return };
    let message = format!(
        "`{}` is implausible for `{}`, but is used as it stands",
        excerpt(&first.cell(used.position).text),
        used.field.name
    );
    let lines: Vec<u64> = [first.line].into_iter().chain(odd.map(|(row, _)| row.line)).collect();
    sheet.note_lines(&lines, &message);
}

/// Refuses a row that has no value in any field of a group that every row needs.
fn check_needs(row: &SheetRow, plan: &ColumnPlan, schema: &TableSchema) -> Result<(), Remark> {
    for group in schema.needs {
        let mut columns = plan.used.iter().filter(|used| group.contains(&used.field.name));
        let Some(first) = columns.clone().next() else { continue };
        if columns.all(|used| is_missing(row.cell(used.position), used)) {
            let wanted = if first.field.holds_numbers() { "a finite number" } else { "a value" };
            let name = first.field.name;
            return Err(row.remark(format!("`{name}`: the cell is empty, and needs {wanted}")));
        }
    }
    Ok(())
}
