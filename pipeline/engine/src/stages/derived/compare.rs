//! `compare`: the error of one stage against another.

use std::collections::HashSet;

use super::flags::{JointFlags, Witness};
use super::frame::{groups, matches};
use super::measures::{ChangesFromZero, against, change_in, measures, parameters};
use super::operation::{Operands, Operation, Request, indices, listing};
use crate::base::{Column, EngineError, Result, Role, Value};
use crate::dataset::{Table, TableBuilder};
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

/// Where a compared column stands in the two tables.
struct Positions {
    tested: usize,
    reference: usize,
    interval: Option<[usize; 2]>,
}

/// The one value of a column, if it has one.
fn constant(table: &Table, name: &str) -> Option<Value> {
    table.constant(table.find(name)?).filter(|value| !value.is_null())
}

impl Compare {
    fn differing_settings(&self, tested: &Table, reference: &Table) -> Vec<String> {
        let mut remarks = Vec::new();
        for Column { name, .. } in &self.parameters {
            let values = constant(tested, name).zip(constant(reference, name));
            if let Some((ours, theirs)) = values.filter(|(ours, theirs)| ours != theirs) {
                remarks
                    .push(format!("`{name}` is {ours} in one stage and {theirs} in its reference"));
            }
        }
        remarks
    }

    fn pairs(&self, tested: &Table, reference: &Table) -> Result<Vec<(usize, usize)>> {
        let keys: Vec<&str> = self.keys.iter().map(String::as_str).collect();
        let pairs = matches(tested, reference, &keys)?;
        if pairs.is_empty() && tested.height() > 0 && reference.height() > 0 {
            return Err(EngineError::Input(format!(
                "the compared stages have no point in common; rows must agree in {}",
                keys.join(", ")
            )));
        }
        Ok(pairs)
    }

    fn positions(&self, tested: &Table, reference: &Table) -> Result<Vec<Positions>> {
        let mut positions = Vec::new();
        for measure in &self.measures {
            positions.push(Positions {
                tested: tested.index(&measure.tested.name)?,
                reference: reference.index(&measure.reference.name)?,
                interval: reference.interval_of(&measure.reference),
            });
        }
        Ok(positions)
    }

    /// For each parameter, the reference's column that stands in where it is null.
    fn stand_ins(&self, reference: &Table) -> Vec<Option<usize>> {
        let names = self.parameters.iter().map(|column| &column.name);
        names.map(|name| reference.find(name).filter(|_| self.keys.contains(name))).collect()
    }
}

fn unmatched_rows(tested: &Table, reference: &Table, pairs: &[(usize, usize)]) -> Option<String> {
    let (ours, theirs): (HashSet<usize>, HashSet<usize>) = pairs.iter().copied().unzip();
    let which = match (tested.height() - ours.len(), reference.height() - theirs.len()) {
        (0, 0) => return None,
        (ours, 0) => format!("{ours} of the stage's rows"),
        (0, theirs) => format!("{theirs} of the reference's rows"),
        (ours, theirs) => format!("{ours} of the stage's rows and {theirs} of the reference's"),
    };
    Some(format!("left out, since they have no partner: {which}"))
}

/// About the rows that no axis tells from an earlier one, as the user's own table may have.
fn alike_rows(table: &Table, whose: &str) -> Result<Option<String>> {
    let axes = table.with_role(Role::Axis).map(|axis| table.columns()[axis].name.as_str());
    let alike = table.height() - groups(&[table], &axes.collect::<Vec<_>>())?.len();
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
        listing("columns", self.measures.iter().map(|measure| &measure.tested))
    }

    fn compute(&self, operands: &Operands, out: &mut TableBuilder) -> Result<()> {
        let Operands { from: tested, reference: Some(reference), .. } = *operands else {
            return Err(EngineError::Failed("a comparison has no reference".to_owned()));
        };
        let pairs = self.pairs(tested, reference)?;
        let (parameters, extras) =
            (indices(tested, &self.parameters)?, indices(reference, &self.extras)?);
        let (stand_ins, measures) = (self.stand_ins(reference), self.positions(tested, reference)?);
        let ours = Witness::new(tested, self.measures.iter().map(|it| &it.tested));
        let theirs = Witness::new(reference, self.measures.iter().map(|it| &it.reference));
        let mut from_zero = ChangesFromZero::default();
        for &(row, other) in &pairs {
            let mut cells = Vec::new();
            for (&column, stand_in) in parameters.iter().zip(&stand_ins) {
                cells.push(match (tested.cell(row, column), *stand_in) {
                    (Value::Null, Some(stand_in)) => reference.cell(other, stand_in),
                    (own, _) => own,
                });
            }
            cells.extend(extras.iter().map(|&column| reference.cell(other, column)));
            let behind = [(&ours, row), (&theirs, other)].into_iter();
            cells.extend(self.flags.cells(behind, operands.is_selection_in_doubt));
            for at in &measures {
                let three =
                    against(&tested.cell(row, at.tested), &reference.cell(other, at.reference));
                from_zero.count(&three);
                cells.extend(three);
                cells.extend(at.interval.iter().flatten().map(|&end| reference.cell(other, end)));
            }
            out.push(cells)?;
        }
        let mut remarks = self.differing_settings(tested, reference);
        remarks.extend(unmatched_rows(tested, reference, &pairs));
        remarks.extend(alike_rows(tested, "stage's")?);
        remarks.extend(alike_rows(reference, "reference's")?);
        remarks.extend(from_zero.remark("error"));
        remarks.iter().for_each(|remark| operands.work.note(remark));
        Ok(())
    }
}
