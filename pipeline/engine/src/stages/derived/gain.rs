//! `gain`: each row against the row that differs from it only in one axis.

use std::cmp::Ordering;
use std::collections::HashSet;

use super::flags::{JointFlags, Witness};
use super::frame::{groups, matches};
use super::measures::{ChangesFromZero, against, change_in, measures, parameters};
use super::operation::{Operands, Operation, Request, indices, listing};
use crate::base::{Column, EngineError, Meaning, Result, Role, Value, compare, counted, excerpt};
use crate::dataset::{Filter, Table, TableBuilder};
use crate::syntax::keys::{Form, Section, optional, required};

pub(super) const KEYS: &Section = &Section {
    title: "Stages of the kind `gain`",
    keys: &[
        required(
            "kind",
            Form::Text,
            "`gain`: each row beside its baseline row, with `_baseline` and `_gain` (their ratio \
             less 1) of each column",
        ),
        required("from", Form::Text, "The stage that has both"),
        optional("where", Form::Filter, "The rows to use, baselines included"),
        required(
            "baseline",
            Form::Filter,
            "One axis and its baseline value, or several values, as in \
             `{ scheme = \"water-filling\" }`",
        ),
        optional(
            "only",
            Form::Filter,
            "The rows to set against the baselines; by default all others",
        ),
        optional("columns", Form::Names, "The columns to compare; by default every result"),
    ],
};

#[derive(Debug)]
pub(super) struct Gain {
    /// The axis in which a row and its baseline differ.
    axis: Column,
    baseline: Filter,
    only: Filter,
    parameters: Vec<Column>,
    flags: JointFlags,
    measures: Vec<Column>,
}

pub(super) fn parse(request: Request) -> Result<Gain> {
    let Request { table, from, .. } = request;
    let baseline = Filter::parse(table, "baseline", from)?;
    let axis = match baseline.conditions() {
        [only] if only.column.role == Role::Axis && only.lists_values() => only.column.clone(),
        _ => {
            return Err(table.require("baseline")?.error(
                "expected one of the stage's axes with its baseline value, as in \
                 { scheme = \"equal\" }",
            ));
        }
    };
    let measures = measures(table, from)?;
    Ok(Gain {
        axis,
        baseline,
        only: Filter::parse(table, "only", from)?,
        parameters: parameters(from),
        flags: JointFlags::new(request, &measures),
        measures,
    })
}

impl Gain {
    /// Whether it is an axis in which a row and its baseline agree.
    fn is_shared(&self, column: &Column) -> bool {
        column.role == Role::Axis
            && column.name != self.axis.name
            && !column.is_paired_with(&self.axis)
    }

    /// Refuses baselines that the `keys` and their own value do not tell apart.
    fn check_baselines(&self, baselines: &Table, keys: &[&str]) -> Result<()> {
        let name = self.axis.name.as_str();
        let alike = groups(&[baselines], &[keys, &[name]].concat())?;
        let Some(rows) = alike.iter().find(|rows| rows.len() > 1) else { return Ok(()) };
        let value = excerpt(&baselines.cell(rows[0], baselines.index(name)?).to_string());
        Err(EngineError::Input(format!(
            "{} rows with `{name}` {value} could be the baseline of the same row: choose one \
             with `where`, name an axis that tells them apart, or take their `summary` first",
            rows.len()
        )))
    }

    /// Each row with each of its baselines but itself.
    fn pairs(&self, table: &Table, baselines: &Table) -> Result<Vec<(usize, usize)>> {
        let axis = table.index(&self.axis.name)?;
        let shared = self.parameters.iter().filter(|column| self.is_shared(column));
        let keys: Vec<&str> = shared.map(|column| column.name.as_str()).collect();
        self.check_baselines(baselines, &keys)?;
        let mut pairs = matches(table, baselines, &keys)?;
        pairs.retain(|&(row, other)| {
            compare(&table.cell(row, axis), &baselines.cell(other, axis)) != Some(Ordering::Equal)
        });
        Ok(pairs)
    }

    /// About the rows that are in none of the `pairs`, and are no baselines themselves.
    fn remark(&self, table: &Table, pairs: &[(usize, usize)]) -> Result<Option<String>> {
        let mut accounted: HashSet<usize> = pairs.iter().map(|pair| pair.0).collect();
        accounted.extend(self.baseline.rows(table)?);
        let alone = table.height() - accounted.len();
        Ok((alone > 0)
            .then(|| format!("it leaves out {} without a baseline", counted(alone, "row"))))
    }

    /// A row's parameter. An axis that only its baseline uses says which baseline that is.
    fn parameter(&self, column: usize, row: (&Table, usize), baseline: (&Table, usize)) -> Value {
        let about = &row.0.columns()[column];
        match row.0.cell(row.1, column) {
            Value::Null if self.is_shared(about) => baseline.0.cell(baseline.1, column),
            own => own,
        }
    }
}

impl Operation for Gain {
    fn columns(&self) -> Vec<Column> {
        let mut columns = self.parameters.clone();
        let (name, label) = ("baseline".to_owned(), "Baseline".to_owned());
        let meaning = Meaning { pairing: None, ..self.axis.meaning.clone() };
        columns.push(Column { name, label, meaning, ..self.axis.clone() });
        columns.extend(self.flags.columns());
        for measure in &self.measures {
            columns.push(measure.as_measure());
            columns.push(measure.derived("baseline", "Baseline"));
            columns.push(change_in(measure, "gain", "Gain in"));
        }
        columns
    }

    fn definition(&self) -> String {
        self.baseline.definition("baseline")
            + &self.only.definition("only")
            + &listing("columns", &self.measures)
    }

    fn compute(&self, operands: &Operands, out: &mut TableBuilder) -> Result<()> {
        let (table, baselines) =
            (&self.only.apply(operands.from)?, &self.baseline.apply(operands.from)?);
        let axis = table.index(&self.axis.name)?;
        let (parameters, measures) =
            (indices(table, &self.parameters)?, indices(table, &self.measures)?);
        let (ours, theirs) =
            (Witness::new(table, &self.measures), Witness::new(baselines, &self.measures));
        let pairs = self.pairs(table, baselines)?;
        let mut from_zero = ChangesFromZero::default();
        for &(row, other) in &pairs {
            let own =
                parameters.iter().map(|&it| self.parameter(it, (table, row), (baselines, other)));
            let mut cells: Vec<Value> = own.collect();
            cells.push(baselines.cell(other, axis));
            let behind = [(&ours, row), (&theirs, other)].into_iter();
            cells.extend(self.flags.cells(behind, operands.is_selection_in_doubt));
            for &column in &measures {
                let three = against(&table.cell(row, column), &baselines.cell(other, column));
                from_zero.count(&three);
                cells.extend(three);
            }
            out.push(cells)?;
        }
        for remark in self.remark(table, &pairs)?.into_iter().chain(from_zero.remark("gain")) {
            operands.work.note(&remark);
        }
        Ok(())
    }
}
