//! Result columns, each with the way to get it from what a stage has computed.

use effcap_sim::Estimate;

use crate::base::{Column, Flag, Result, Value};
use crate::dataset::RowBlock;
use crate::vocabulary::Heading;

enum Getter<R> {
    Value(fn(&R) -> Value),
    /// A number for each row of a block, or none at all.
    Numbers(fn(&R) -> &[f64]),
    Estimate(fn(&R) -> Option<Estimate>),
    /// Its value alone.
    Exact(fn(&R) -> Option<Estimate>),
}

/// A column of a stage whose results are of the type `R`.
pub(super) struct Field<R> {
    heading: Heading,
    getter: Getter<R>,
    vouched_by: &'static [Flag],
}

// Deriving these would ask the same of `R`.
impl<R> Copy for Getter<R> {}
impl<R> Copy for Field<R> {}

impl<R> Clone for Getter<R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Clone for Field<R> {
    fn clone(&self) -> Self {
        *self
    }
}

/// A column without an interval.
pub(super) const fn value<R>(heading: Heading, get: fn(&R) -> Value) -> Field<R> {
    Field { heading, getter: Getter::Value(get), vouched_by: &[] }
}

/// A column without an interval, which is in doubt where one of the flags is false.
pub(super) const fn vouched<R>(
    heading: Heading,
    vouched_by: &'static [Flag],
    get: fn(&R) -> Value,
) -> Field<R> {
    Field { heading, getter: Getter::Value(get), vouched_by }
}

/// A column that differs among the rows that one result fills.
pub(super) const fn numbers<R>(heading: Heading, get: fn(&R) -> &[f64]) -> Field<R> {
    Field { heading, getter: Getter::Numbers(get), vouched_by: &[] }
}

/// A column, and the two ends of its interval. It is in doubt where one of the flags is false.
pub(super) const fn estimate<R>(
    heading: Heading,
    vouched_by: &'static [Flag],
    get: fn(&R) -> Option<Estimate>,
) -> Field<R> {
    Field { heading, getter: Getter::Estimate(get), vouched_by }
}

/// The same fields for results that come from formulas, and so have no intervals.
pub(super) fn exact<R>(fields: &[Field<R>]) -> Vec<Field<R>> {
    let exact = |&field: &Field<R>| match field.getter {
        Getter::Estimate(get) => Field { getter: Getter::Exact(get), ..field },
        _ => field,
    };
    fields.iter().map(exact).collect()
}

pub(super) fn headings<R>(fields: &[Field<R>]) -> impl Iterator<Item = Heading> {
    fields.iter().map(|field| field.heading)
}

pub(super) fn columns<R>(fields: &[Field<R>]) -> Vec<Column> {
    let mut columns = Vec::new();
    for field in fields {
        let mut column = field.heading.column();
        column.meaning.vouched_by.extend(field.vouched_by);
        column.meaning.is_sampled |= matches!(field.getter, Getter::Estimate(_));
        match field.getter {
            Getter::Value(_) | Getter::Numbers(_) | Getter::Exact(_) => columns.push(column),
            Getter::Estimate(_) => columns.extend(column.with_interval()),
        }
    }
    columns
}

/// Fills the last columns of some rows.
pub(super) fn finish<R>(mut rows: RowBlock, fields: &[Field<R>], result: &R) -> Result<()> {
    fill(&mut rows, fields, result)?;
    rows.finish()
}

/// Fills the next columns of some rows.
pub(super) fn fill<R>(rows: &mut RowBlock, fields: &[Field<R>], result: &R) -> Result<()> {
    for field in fields {
        match field.getter {
            Getter::Value(get) => rows.repeat(&get(result))?,
            Getter::Exact(get) => rows.repeat(&get(result).map(|it| it.value).into())?,
            Getter::Numbers(get) => match get(result) {
                [] => rows.repeat(&Value::Null)?,
                numbers => rows.each(numbers)?,
            },
            Getter::Estimate(get) => {
                for cell in estimate_cells(get(result)) {
                    rows.repeat(&cell)?;
                }
            }
        }
    }
    Ok(())
}

/// The value, and the ends of its interval.
pub(super) fn estimate_cells(estimate: Option<Estimate>) -> [Value; 3] {
    let (low, high) = estimate.and_then(|estimate| estimate.interval).unzip();
    [estimate.map(|it| it.value).into(), low.into(), high.into()]
}
