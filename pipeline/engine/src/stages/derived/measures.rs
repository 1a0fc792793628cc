//! The columns that a derived stage computes with.

use crate::base::{Column, Result, Role, Type, Unit};
use crate::syntax::{Element, columns};

/// A ratio less 1 keeps the rounding errors of a number near 1, however small it is.
const ROUNDING_OF_A_RATIO: f64 = 1e-12;

/// The columns under `columns`, or else the results among `offered` that are not themselves the
/// end of an interval. Flags count as 0 and 1.
pub(super) fn measures(table: &Element, offered: &[Column]) -> Result<Vec<Column>> {
    let Some(element) = table.get("columns") else {
        let results = offered.iter().filter(|it| it.role == Role::Result && it.is_numeric());
        return Ok(results.filter(|column| !column.is_interval_end()).cloned().collect());
    };
    let mut listed = columns::list(element, offered)?;
    for column in &mut listed {
        match column.holds {
            Type::Text => {
                return Err(element.error(format!("`{}` does not hold numbers", column.name)));
            }
            Type::Bool => column.unit = Unit::Fraction,
            Type::Int | Type::Float => {}
        }
    }
    Ok(listed)
}

/// The axes and the settings.
pub(super) fn parameters(columns: &[Column]) -> Vec<Column> {
    columns.iter().filter(|column| column.role != Role::Result).cloned().collect()
}

/// The column for how far `column` is above another value, as a share of that value.
pub(super) fn change_in(column: &Column, suffix: &str, prefix: &str) -> Column {
    let mut change = Column { unit: Unit::Fraction, ..column.derived(suffix, prefix) };
    change.meaning.is_change = true;
    change.meaning.noise_floor = ROUNDING_OF_A_RATIO;
    change
}
