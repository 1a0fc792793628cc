//! The `[tolerances]` table.

use super::keys::TOLERANCE;
use crate::base::{Column, Result, Unit};
use crate::dataset::{Tolerance, Tolerances};
use crate::syntax::{Element, columns};

fn tolerance(element: &Element, unit: Unit) -> Result<Tolerance> {
    if !element.is_table() {
        return element.non_negative(Unit::Fraction).map(Tolerance::relative);
    }
    TOLERANCE.check(element)?;
    Ok(Tolerance {
        relative: element
            .optional("relative", |it| it.non_negative(Unit::Fraction))?
            .unwrap_or(0.0),
        absolute: element.optional("absolute", |it| it.non_negative(unit))?,
    })
}

/// `known` has the columns of every stage.
pub(super) fn parse(table: &Element, known: &[Column]) -> Result<Tolerances> {
    let mut tolerances = Tolerances::default();
    for (name, element) in table.entries()? {
        if name == "default" {
            tolerances.default = tolerance(element, Unit::None)?;
        } else {
            let unit = columns::named(name, element, known)?.unit;
            tolerances.columns.insert(name.clone(), tolerance(element, unit)?);
        }
    }
    Ok(tolerances)
}
