//! `reliability`, which is another way to give `violation`.

use crate::base::{Result, Unit};
use crate::syntax::quantity::complement;
use crate::syntax::{Element, Shape};
use crate::vocabulary::Param;

pub(super) const KEY: &str = "reliability";

fn as_violation(element: &mut Element) -> Result<()> {
    match &mut element.shape {
        Shape::List(items) => items.iter_mut().try_for_each(as_violation),
        Shape::Scalar(text) if !text.contains("..") => {
            let share = element.number(Unit::Fraction)?;
            if !(share > 0.0 && share < 1.0) {
                return Err(element.error("must lie between 0 and 100%, as in \"99.999%\""));
            }
            element.shape = Shape::Scalar(format!("{:e}", complement(share)));
            Ok(())
        }
        _ => Err(element.error("takes no range: list the values, or give a range of `violation`")),
    }
}

/// Rewrites a table of parameters.
pub(super) fn respell(table: &mut Element) -> Result<()> {
    let has_both = table.get(Param::Violation.name()).is_some();
    let Shape::Table(entries) = &mut table.shape else { return Ok(()) };
    for (key, element) in entries.iter_mut().filter(|entry| entry.0 == KEY) {
        if has_both {
            return Err(element.error("contradicts `violation`: give one of them"));
        }
        as_violation(element)?;
        Param::Violation.name().clone_into(key);
    }
    Ok(())
}

/// Rewrites the shared parameters of a manifest, and those of its stages.
pub(super) fn respell_all(root: &mut Element) -> Result<()> {
    let Shape::Table(sections) = &mut root.shape else { return Ok(()) };
    for (name, section) in sections {
        match (name.as_str(), &mut section.shape) {
            ("stages", Shape::Table(stages)) => {
                stages.iter_mut().try_for_each(|it| respell(&mut it.1))?
            }
            ("parameters", _) => respell(section)?,
            _ => {}
        }
    }
    Ok(())
}
