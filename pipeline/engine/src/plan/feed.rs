//! How the rows of another stage become points.

use std::collections::{BTreeMap, HashSet};

use super::point::Point;
use crate::base::{Column, Flag, Meaning, Result, Value, counted};
use crate::dataset::{Doubt, Filter, Table};
use crate::input::Axis;
use crate::syntax::Place;
use crate::vocabulary::{Param, headings};

/// A parameter whose value comes from each row of another stage.
#[derive(Debug, Clone)]
pub struct FedParameter {
    pub column: Column,
    /// Whether `take` asked for it; otherwise it varies in the other stage.
    pub is_taken: bool,
    /// Values that it may have, for planning before that stage has run.
    pub samples: Axis,
    pub place: Place,
}

#[derive(Debug, Clone, Default)]
pub struct Feed {
    pub filter: Filter,
    pub parameters: BTreeMap<Param, FedParameter>,
    /// The other stage's axes that are no parameters here. They still tell rows apart: each has
    /// its name there, and its column here.
    pub carried: Vec<(String, Column)>,
    /// Whether several rows may be the same point, which then counts once.
    pub may_repeat: bool,
    /// Whether the other stage's own points may rest on values in doubt.
    pub passes_on_doubt: bool,
}

/// What one row of the other stage gives.
#[derive(Debug, Clone, Default)]
pub(super) struct FedRow {
    pub point: Point,
    /// The cells under [`Feed::columns`].
    pub carried: Vec<Value>,
    /// The parameters that were given there, and have no value in this row.
    pub blank: Vec<Param>,
}

/// The pairing of another stage's axis, kept apart from those of the stage that it feeds.
pub(super) fn fed_pairing(column: &Column) -> Option<String> {
    column.meaning.pairing.as_ref().map(|pairing| format!("from {pairing}"))
}

impl Feed {
    /// The other stage's columns that choose or make a point.
    fn sources(&self) -> impl Iterator<Item = &Column> {
        self.parameters.values().map(|fed| &fed.column).chain(self.filter.columns())
    }

    /// Whether a point can rest on a value that is in doubt.
    pub fn may_be_in_doubt(&self) -> bool {
        self.passes_on_doubt || self.sources().any(Column::may_be_in_doubt)
    }

    /// The columns that it adds to a stage, after the parameters.
    pub(super) fn columns(&self) -> impl Iterator<Item = Column> {
        let flag = self.may_be_in_doubt().then(|| headings::of_flag(Flag::InputReliable).column());
        let carried = self.carried.iter().map(|(_, column)| {
            let meaning = Meaning { pairing: fed_pairing(column), ..column.meaning.clone() };
            Column { meaning, ..column.clone() }
        });
        carried.chain(flag)
    }

    /// The rows of `input` that have something to follow up, and notes on the others.
    pub(super) fn rows(
        &self,
        input: &Table,
        constants: &Point,
    ) -> Result<(Vec<FedRow>, Vec<String>)> {
        let selected = self.filter.rows(input)?;
        let feasible = input.find(headings::FEASIBLE.name);
        let doubt = Doubt::of(input, self.sources());
        let earlier = input.find(Flag::InputReliable.name());
        let is_false = |flag: Option<usize>, row| {
            flag.is_some_and(|column| input.cell(row, column) == Value::Bool(false))
        };
        let (mut rows, mut infeasible, mut valueless) = (Vec::new(), 0, 0);
        for &row in &selected {
            if is_false(feasible, row) {
                infeasible += 1;
                continue;
            }
            let Some(mut fed) = self.row(input, row, constants)? else {
                valueless += 1;
                continue;
            };
            if self.may_be_in_doubt() {
                fed.carried.push(Value::Bool(!doubt.holds_in(row) && !is_false(earlier, row)));
            }
            rows.push(fed);
        }
        let repeated = if self.may_repeat { self.drop_repeats(&mut rows) } else { 0 };
        let mut notes = Vec::new();
        for (count, reason) in [
            (infeasible, "not `feasible`"),
            (valueless, "no value to `take`"),
            (repeated, "the same point as an earlier row"),
        ] {
            if count > 0 {
                let all = counted(selected.len(), "row");
                notes.push(format!("it leaves out {count} of the {all} under `from`: {reason}"));
            }
        }
        Ok((rows, notes))
    }

    /// Returns how many it drops.
    fn drop_repeats(&self, rows: &mut Vec<FedRow>) -> usize {
        let (before, mut seen) = (rows.len(), HashSet::new());
        rows.retain(|row| {
            let cells = self.parameters.keys().map(|&it| row.point.get(it)).chain(&row.carried);
            seen.insert(cells.map(Value::to_string).collect::<Vec<_>>())
        });
        before - rows.len()
    }

    /// `None` if the row has a null to take.
    fn row(&self, input: &Table, row: usize, constants: &Point) -> Result<Option<FedRow>> {
        let mut fed = FedRow { point: constants.clone(), ..FedRow::default() };
        for (&param, source) in &self.parameters {
            match input.cell(row, input.index(&source.column.name)?) {
                Value::Null if source.is_taken => return Ok(None),
                // A user without power has no link.
                Value::Float(0.0) if source.is_taken && param == Param::Rate => return Ok(None),
                Value::Null => fed.blank.push(param),
                value => {
                    let value = param.domain().check(value);
                    fed.point.set(param, value.map_err(|message| source.place.error(message))?);
                }
            }
        }
        for (name, _) in &self.carried {
            fed.carried.push(input.cell(row, input.index(name)?));
        }
        Ok(Some(fed))
    }
}
