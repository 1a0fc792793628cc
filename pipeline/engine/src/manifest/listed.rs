//! The parameters that the user's own table passes on, as a list of points.

use std::collections::HashSet;

use super::heritage::Heritage;
use super::settings::{GivenAs, Precedence, Setting};
use crate::base::{Role, Value, compare};
use crate::dataset::Table;
use crate::input::Axis;
use crate::plan::FedParameter;
use crate::syntax::Place;
use crate::vocabulary::Param;

/// Each value once, the least first.
fn distinct(cells: impl Iterator<Item = Value>) -> Vec<Value> {
    let mut seen = HashSet::new();
    let mut values: Vec<Value> =
        cells.filter(|cell| !cell.is_null() && seen.insert(cell.to_string())).collect();
    values.sort_by(|a, b| match a.number().zip(b.number()) {
        Some((a, b)) => a.total_cmp(&b),
        None => compare(a, b).unwrap_or(std::cmp::Ordering::Equal),
    });
    values
}

/// `place` is that of the stage.
pub(super) fn heritage(rows: &Table, place: &Place) -> Heritage {
    let mut heritage = Heritage { may_repeat: true, ..Heritage::default() };
    for (index, column) in rows.columns().iter().enumerate() {
        let Some(param) = Param::named(&column.name).filter(|it| !it.is_file()) else { continue };
        let values = distinct(rows.cells(index));
        if values.is_empty() {
            continue;
        }
        let samples = Axis::List(values);
        let given = match column.role {
            Role::Axis => {
                let (column, place) = (column.clone(), place.clone());
                GivenAs::Fed(Box::new(FedParameter { column, is_taken: false, samples, place }))
            }
            Role::Setting | Role::Result => GivenAs::Axis(samples),
        };
        let setting = Setting { given, place: place.clone(), precedence: Precedence::Own };
        heritage.direct.insert(param, setting);
    }
    heritage
}
