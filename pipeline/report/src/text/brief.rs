//! A table at a glance: the columns that vary and the results, each estimate with its interval.

use effcap_engine::base::{Role, Showing, Unit, Value, printable};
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

/// Half of the width of a value's interval, relative to the value.
fn margin(table: &Table, row: usize, index: usize, [low, high]: [usize; 2]) -> Option<String> {
    let width = table.cell(row, high).number()? - table.cell(row, low).number()?;
    let value = table.cell(row, index).number().filter(|&value| value != 0.0)?;
    // After a percentage, a relative ± would be read as points.
    Some(if table.columns()[index].unit == Unit::Fraction {
        format!(" ±{} pt", digits(50.0 * width, 2, false, Medium::Terminal))
    } else {
        format!(" ±{:.2}%", 50.0 * width / value.abs())
    })
}

/// The cells of one column, as text.
pub fn column_texts(table: &Table, index: usize) -> Vec<String> {
    let column = &table.columns()[index];
    let (interval, doubt) = (table.interval_of(column), Doubt::of(table, [column]));
    let mut texts = Vec::with_capacity(table.height());
    for row in 0..table.height() {
        let cell = table.cell(row, index);
        let mut text = printable(&human::value(&cell, column, Medium::Terminal));
        text.extend(interval.and_then(|ends| margin(table, row, index, ends)));
        if doubt.holds_in(row) && !cell.is_null() {
            text += &format!(" {NOT_RELIABLE}");
        }
        texts.push(text);
    }
    texts
}
