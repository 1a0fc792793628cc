//! A table at a glance: the columns that vary and the results, each estimate with its interval.

use effcap_engine::base::{Column, Role, Showing, Unit, Value, printable};
use effcap_engine::dataset::{Doubt, Table};

use super::digits::{Medium, digits};
use super::human;

/// What follows a value that cannot be trusted.
pub const NOT_RELIABLE: &str = "(not reliable)";

fn is_informative(table: &Table, index: usize) -> bool {
    let (column, constant) = (&table.columns()[index], table.constant(index));
    if column.role != Role::Result {
        return constant.is_none();
    }
    match column.meaning.showing {
        _ if constant == Some(Value::Null) => false,
        Showing::UnlessEmpty => true,
        Showing::UnlessTrue => constant != Some(Value::Bool(true)),
        Showing::UnlessSameAs(name) => {
            table.find(name).is_none_or(|other| !table.cells(other).eq(table.cells(index)))
        }
        Showing::Never => false,
    }
}

/// The positions of the columns that are worth showing.
pub fn informative_columns(table: &Table) -> Vec<usize> {
    (0..table.columns().len()).filter(|&index| is_informative(table, index)).collect()
}

/// An interval that reaches this many times further one way is given by its ends.
const LOPSIDED: f64 = 2.0;

/// Half of the width of a value's interval, relative to the value; or else the interval's ends.
fn margin(
    table: &Table,
    row: usize,
    (index, column): (usize, &Column),
    ends: [usize; 2],
) -> Option<String> {
    let [low, high] = ends.map(|end| table.cell(row, end).number());
    let (low, value, high) = (low?, table.cell(row, index).number()?, high?);
    let (below, above) = (value - low, high - value);
    let is_a_level = column.unit == Unit::Watts && human::is_weak(value) && low < high;
    if is_a_level || below.max(above) > LOPSIDED * below.min(above) {
        let [low, high] =
            [low, high].map(|end| human::value(&end.into(), column, Medium::Terminal));
        return Some(format!(" ({low} to {high})"));
    }
    if value == 0.0 {
        return None;
    }
    // After a percentage, a relative ± would be read as points.
    Some(if column.unit == Unit::Fraction {
        format!(" ±{} pt", digits(50.0 * (high - low), 2, false, Medium::Terminal))
    } else {
        format!(" ±{:.2}%", 50.0 * (high - low) / value.abs())
    })
}

/// The cells of one column, as text.
pub fn column_texts(table: &Table, index: usize) -> Vec<String> {
    let mut column = table.columns()[index].clone();
    let is_rare = |cell: Value| cell.number().is_some_and(human::is_rare);
    if column.unit == Unit::Fraction && !column.meaning.is_change && table.cells(index).any(is_rare)
    {
        // A column has one form, so all its shares are then plain numbers.
        column.unit = Unit::None;
    }
    let column = &column;
    let (interval, doubt) = (table.interval_of(column), Doubt::of(table, [column]));
    let mut texts = Vec::with_capacity(table.height());
    for row in 0..table.height() {
        let cell = table.cell(row, index);
        let mut text = printable(&human::value(&cell, column, Medium::Terminal));
        text.extend(interval.and_then(|ends| margin(table, row, (index, column), ends)));
        if doubt.holds_in(row) && !cell.is_null() {
            text += &format!(" {NOT_RELIABLE}");
        }
        texts.push(text);
    }
    texts
}
