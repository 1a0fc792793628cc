//! `compare`: the error of one stage against another.

use rayon::prelude::*;

use super::flags::JointFlags;
use super::matching::{matches, rows_without};
use super::measures::{change_in, measures, parameters};
use super::operation::{Operands, Operation, Output, Request, listing};
use super::pairs::{Pairs, changes_from_zero};
use crate::base::{Column, EngineError, Result, Role, Value};
use crate::dataset::{CodedColumn, Codes, Row, View};
use crate::syntax::keys::{Form, Section, optional, required};

pub(super) const KEYS: &Section = &Section {
    title: "Stages of the kind `compare`",
    keys: &[
        required(
            "kind",
            Form::Text,
            "`compare`: the rows of two stages matched on their shared axes, with `_reference` \
             and `_error` (their ratio less 1) of each column",
        ),
        required("from", Form::Text, "The stage under test"),
        required("reference", Form::Text, "The stage that is taken as true"),
        optional("where", Form::Filter, "The rows of `from` to use"),
        optional("columns", Form::Names, "The columns to compare; by default every result of both"),
    ],
};

/// A column that both stages have.
#[derive(Debug)]
struct ComparedColumn {
    tested: Column,
    reference: Column,
}

#[derive(Debug)]
pub(super) struct Compare {
    parameters: Vec<Column>,
    /// The parameters of both stages that are an axis of either.
    keys: Vec<String>,
    /// The reference's own axes.
    extras: Vec<Column>,
    flags: JointFlags,
    measures: Vec<ComparedColumn>,
}

fn namesake<'a>(column: &Column, others: &'a [Column]) -> Option<&'a Column> {
    others.iter().find(|other| other.name == column.name)
}

fn is_key(column: &Column, other: &Column) -> bool {
    let is_alike = other.holds == column.holds || other.is_numeric() && column.is_numeric();
    is_alike && (column.role == Role::Axis || other.role == Role::Axis)
}

pub(super) fn parse(request: Request) -> Result<Compare> {
    let Request { table, from, reference, .. } = request;
    let mut parameters = parameters(from);
    let mut keys = Vec::new();
    for column in &mut parameters {
        if namesake(column, reference).is_some_and(|other| is_key(column, other)) {
            column.role = Role::Axis;
            keys.push(column.name.clone());
        }
    }
    let extras = reference.iter().filter(|it| it.role == Role::Axis && !keys.contains(&it.name));
    let mut in_both = from.to_vec();
    in_both.retain(|it| namesake(it, reference).is_some_and(|other| other.unit == it.unit));
    let mut compared = Vec::new();
    for tested in measures(table, &in_both)? {
        let reference = namesake(&tested, reference).unwrap_or(&tested).clone();
        compared.push(ComparedColumn { tested, reference });
    }
    Ok(Compare {
        parameters,
        extras: extras.cloned().collect(),
        keys,
        flags: JointFlags::new(request, compared.iter().flat_map(|it| [&it.tested, &it.reference])),
        measures: compared,
    })
}

impl ComparedColumn {
    /// The value, the reference, the error, and the ends of the reference's interval if it has one.
    fn columns(&self) -> Vec<Column> {
        let mut both = self.tested.clone();
        both.meaning.vouched_by.extend(self.reference.as_measure().meaning.vouched_by);
        let (reference, error) =
            (both.derived("reference", "Reference"), change_in(&both, "error", "Error in"));
        if self.reference.meaning.interval.is_none() {
            return vec![both.as_measure(), reference, error];
        }
        let [reference, low, high] = reference.with_interval();
        vec![both.as_measure(), reference, error, low, high]
    }
}

/// The one value of a column, if the view has the column and it has one.
fn constant(view: &View, column: &Column) -> Result<Option<Value>> {
    let mut common = None;
    for batch in view.batches([column]) {
        let batch = batch?;
        let value = batch.find(&column.name).and_then(|at| batch.constant(at));
        if value.is_none() || common.is_some() && common != value {
            return Ok(None);
        }
        common = value;
    }
    Ok(common.filter(|value| !value.is_null()))
}

impl Compare {
    fn is_key(&self, column: &Column) -> bool {
        self.keys.contains(&column.name)
    }

    fn differing_settings(&self, tested: &View, reference: &View) -> Result<Vec<String>> {
        let mut remarks = Vec::new();
        for column in &self.parameters {
            let values = constant(tested, column)?.zip(constant(reference, column)?);
            if let Some((ours, theirs)) = values.filter(|(ours, theirs)| ours != theirs) {
                let name = &column.name;
                remarks
                    .push(format!("`{name}` is {ours} in one stage and {theirs} in its reference"));
            }
        }
        Ok(remarks)
    }

    fn pairs(&self, tested: &View, reference: &View) -> Result<Vec<(Row, Row)>> {
        let keys = self.parameters.iter().filter(|column| self.is_key(column));
        let keys = CodedColumn::read_all(&[tested, reference], keys)?;
        let pairs = matches(&keys, tested.height(), reference.height());
        if pairs.is_empty() && tested.height() > 0 && reference.height() > 0 {
            return Err(EngineError::Input(format!(
                "the compared stages have no point in common; rows must agree in {}",
                self.keys.join(", ")
            )));
        }
        Ok(pairs)
    }

    fn tested(&self) -> impl Iterator<Item = &Column> {
        self.measures.iter().map(|measure| &measure.tested)
    }

    fn references(&self) -> impl Iterator<Item = &Column> {
        self.measures.iter().map(|measure| &measure.reference)
    }

    /// Returns how many errors are against 0.
    fn write(&self, pairs: &Pairs, operands: &Operands, out: &mut Output) -> Result<usize> {
        let (mut cells, mut from_zero) = (Vec::new(), 0);
        for column in &self.parameters {
            cells.push(match self.is_key(column) {
                true => pairs.key(column)?,
                false => pairs.ours.cells_of(column)?.clone(),
            });
        }
        for column in &self.extras {
            cells.push(pairs.theirs.cells_of(column)?.clone());
        }
        let mut flags = self.flags.tally(pairs.count(), operands.is_selection_in_doubt);
        flags.add(&pairs.ours, self.tested(), |row| row);
        flags.add(&pairs.theirs, self.references(), |row| row);
        cells.extend(flags.finish());
        let contrasts = self.measures.par_iter().map(|measure| pairs.against(&measure.tested));
        for (contrast, reference) in
            contrasts.collect::<Result<Vec<_>>>()?.into_iter().zip(self.references())
        {
            from_zero += contrast.from_zero;
            cells.extend(contrast.cells);
            let ends = pairs.theirs.interval_of(reference).into_iter().flatten();
            cells.extend(ends.map(|end| pairs.theirs.cells_at(end).clone()));
        }
        out.write(cells, pairs.count())?;
        Ok(from_zero)
    }
}

fn unmatched_rows(tested: &View, reference: &View, pairs: &[(Row, Row)]) -> Option<String> {
    let ours = rows_without(pairs.iter().map(|pair| pair.0), tested.height());
    let theirs = rows_without(pairs.iter().map(|pair| pair.1), reference.height());
    let which = match (ours, theirs) {
        (0, 0) => return None,
        (ours, 0) => format!("{ours} of the stage's rows"),
        (0, theirs) => format!("{theirs} of the reference's rows"),
        (ours, theirs) => format!("{ours} of the stage's rows and {theirs} of the reference's"),
    };
    Some(format!("left out, since they have no partner: {which}"))
}

/// About the rows that no axis tells from an earlier one, as the user's own table may have.
fn alike_rows(view: &View, whose: &str) -> Result<Option<String>> {
    let axes = view.columns().iter().filter(|column| column.role == Role::Axis);
    let alike = view.height() - Codes::read(&[view], axes)?.count;
    Ok((alike > 0).then(|| {
        format!(
            "no axis tells {alike} of the {whose} rows from an earlier one, so they get the same \
             partners; if a column should match them, `rename` it like its parameter"
        )
    }))
}

impl Operation for Compare {
    fn columns(&self) -> Vec<Column> {
        let mut columns = [&self.parameters[..], &self.extras].concat();
        columns.extend(self.flags.columns());
        columns.extend(self.measures.iter().flat_map(ComparedColumn::columns));
        columns
    }

    fn definition(&self) -> String {
        listing("columns", self.tested())
    }

    fn compute(&self, operands: &Operands, out: &mut Output) -> Result<()> {
        let Some(reference) = operands.reference else {
            return Err(EngineError::Failed("a comparison has no reference".to_owned()));
        };
        let tested = &operands.selected()?;
        let rows = self.pairs(tested, reference)?;
        let ours = tested.with_companions(self.parameters.iter().chain(self.tested()));
        let keys = self.parameters.iter().filter(|column| self.is_key(column));
        let theirs = reference.with_companions(keys.chain(&self.extras).chain(self.references()));
        let mut from_zero = 0;
        for pairs in Pairs::batches(&rows, (tested, ours), (reference, theirs)) {
            from_zero += self.write(&pairs?, operands, out)?;
        }
        operands.note(self.differing_settings(tested, reference)?);
        operands.note(unmatched_rows(tested, reference, &rows));
        operands.note(alike_rows(tested, "stage's")?);
        operands.note(alike_rows(reference, "reference's")?);
        operands.note(changes_from_zero(from_zero, "error"));
        Ok(())
    }
}
