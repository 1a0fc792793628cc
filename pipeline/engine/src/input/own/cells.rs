//! What a column holds, and its cells as values.

use super::doubts::note_doubts;
use super::looks::{are_identifiers, written_unit};
use super::naming::FileColumn;
use super::options::StatedUnit;
use crate::base::{Column, Role, Type, Unit, Value, excerpt};
use crate::input::sheet::{NumberColumn, NumberStyle, Remark, Sheet, SheetCell};
use crate::syntax::Choice;
use crate::syntax::quantity::{is_written_as, unit_written};
use crate::vocabulary::{Domain, Param};

/// Up to here, every whole number is a floating-point number too.
const LARGEST_EXACT: f64 = 9e15;
const RENAME: &str = "if the column means something else, `rename` it";

fn flag(text: &str) -> Result<bool, String> {
    match text.to_lowercase().as_str() {
        "yes" | "1" => Ok(true),
        "no" | "0" => Ok(false),
        _ => bool::parse(text),
    }
}

fn has_no_number(cell: &SheetCell) -> bool {
    cell.is_missing_number() || NumberColumn::infinity(cell).is_some()
}

/// The type and the unit of a column whose name says nothing, by most of its cells.
fn inferred(sheet: &Sheet, column: &FileColumn) -> (Type, Unit) {
    let cells = sheet.rows.iter().map(|row| row.cell(column.position));
    let filled: Vec<&SheetCell> = cells.filter(|cell| !has_no_number(cell)).collect();
    let units: Vec<Unit> = filled.iter().filter_map(|cell| written_unit(cell)).collect();
    let of_cells = units.iter().copied().find(|&unit| unit != Unit::None);
    let stored = column.stored_unit.filter(|&unit| unit != Unit::None);
    let given = stored.or(column.symbol().and_then(unit_written).filter(|&it| it != Unit::None));
    let is_stated = column.stated.is_some() || given.is_some();
    if column.stated == Some(StatedUnit::Text)
        || !is_stated && of_cells.is_none() && are_identifiers(&filled)
    {
        (Type::Text, Unit::None)
    } else if is_stated || 2 * units.len() >= filled.len() {
        (Type::Float, given.or(of_cells).unwrap_or(Unit::None))
    } else if filled.iter().all(|cell| bool::parse(&cell.text).is_ok()) {
        (Type::Bool, Unit::None)
    } else {
        (Type::Text, Unit::None)
    }
}

/// One column of a file, and what it is to become.
pub(super) struct ColumnReader<'a> {
    pub file: &'a FileColumn,
    pub column: Column,
    is_known: bool,
    /// The unit of a bare number. It may be empty.
    pub symbol: &'a str,
}

impl<'a> ColumnReader<'a> {
    pub fn new(sheet: &Sheet, file: &'a FileColumn, known: &[Column]) -> Result<Self, Remark> {
        let symbol = file.symbol().unwrap_or_default();
        let Some(known) = file.known(known) else {
            let (holds, unit) = inferred(sheet, file);
            let role = if holds == Type::Text { Role::Setting } else { Role::Result };
            let column = Column::new(file.name(), &file.heading.label, holds, unit, role);
            return Ok(Self { file, column, is_known: false, symbol });
        };
        let fits = match file.stated {
            Some(StatedUnit::Text) => known.holds == Type::Text,
            _ => symbol.is_empty() || is_written_as(known.unit, symbol),
        };
        if !fits {
            let (text, name) = (excerpt(&file.text), &known.name);
            let complaint = format!("`{text}` has a unit that `{name}` cannot have; {RENAME}");
            return Err(sheet.header.remark(complaint));
        }
        Ok(Self { file, column: known.clone(), is_known: true, symbol })
    }

    fn number(&self, cell: &SheetCell, style: NumberStyle) -> Result<f64, String> {
        let Self { column: Column { name, unit, .. }, symbol, .. } = self;
        let (least, most) = (f64::MIN, f64::MAX);
        let number = NumberColumn { unit: *unit, symbol, least, most, style }.read(cell);
        number.map_err(|fault| match written_unit(cell) {
            Some(Unit::None) if symbol.is_empty() && !is_written_as(*unit, "") => format!(
                "{fault}; give it in the heading, in brackets, or in the stage, as in \
                 units = {{ {name} = \"{}\" }}",
                unit.symbol()
            ),
            None if !self.is_known && *unit == Unit::None => {
                format!("{fault}; for a column of text, say units = {{ {name} = \"text\" }}")
            }
            _ => fault,
        })
    }

    fn whole(&self, cell: &SheetCell, style: NumberStyle) -> Result<i64, String> {
        if let Ok(exact) = cell.text.parse() {
            return Ok(exact);
        }
        let number = self.number(cell, style)?;
        if number.fract() == 0.0 && number.abs() <= LARGEST_EXACT {
            return Ok(number as i64);
        }
        Err(format!("expected a whole number, found `{}`; {RENAME}", excerpt(&cell.text)))
    }

    /// `domain` is that of the parameter that it is named like.
    fn value(
        &self,
        cell: &SheetCell,
        domain: Option<Domain>,
        style: NumberStyle,
    ) -> Result<Value, String> {
        if let Some(fault) = &cell.fault {
            return Err(fault.clone());
        }
        let value = match (self.column.holds, domain) {
            (Type::Text, _) if cell.is_missing_text() => return Ok(Value::Null),
            (Type::Text, None) => Ok(cell.text.clone().into()),
            (Type::Text, Some(domain)) => domain.parse(&cell.text),
            _ if has_no_number(cell) => return Ok(Value::Null),
            (Type::Bool, _) => flag(&cell.text).map(Value::Bool),
            (Type::Int, _) => Ok(Value::Int(self.whole(cell, style)?)),
            (Type::Float, _) => Ok(self.number(cell, style)?.into()),
        };
        let checked = match domain {
            Some(domain) => value.and_then(|value| domain.check(value)),
            None => value,
        };
        checked.map_err(|fault| format!("{fault}; {RENAME}"))
    }

    fn values(&self, sheet: &Sheet, style: NumberStyle) -> Result<Vec<Value>, Remark> {
        let name = &self.column.name;
        let domain = Param::named(name).filter(|_| self.is_known).map(Param::domain);
        let mut values = Vec::with_capacity(sheet.rows.len());
        for row in &sheet.rows {
            let value = self.value(row.cell(self.file.position), domain, style);
            values.push(value.map_err(|fault| row.remark(format!("`{name}`: {fault}")))?);
        }
        Ok(values)
    }

    /// Plain numbers that are all whole become counts.
    pub fn read(mut self, sheet: &mut Sheet, style: NumberStyle) -> Result<ReadColumn, Remark> {
        let mut values = self.values(sheet, style)?;
        let is_plain = self.column.holds == Type::Float && self.column.unit == Unit::None;
        if is_plain && !self.is_known && values.iter().all(is_whole) {
            self.column.holds = Type::Int;
            match self.values(sheet, style) {
                Ok(counts) => values = counts,
                Err(_) => self.column.holds = Type::Float,
            }
        }
        note_doubts(sheet, self.file, &self.column, style);
        Ok(ReadColumn { column: self.column, values })
    }
}

fn is_whole(value: &Value) -> bool {
    value.number().is_none_or(|number| number.fract() == 0.0)
}

/// A column with a value for each row.
#[derive(Debug)]
pub(super) struct ReadColumn {
    pub column: Column,
    pub values: Vec<Value>,
}
