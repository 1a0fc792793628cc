//! `gain`: each row against the row that differs from it only in one axis.

use rayon::prelude::*;

use super::flags::JointFlags;
use super::matching::{matches, rows_without};
use super::measures::{change_in, measures, parameters};
use super::operation::{Operands, Operation, Output, Request, listing};
use super::pairs::{Pairs, changes_from_zero};
use crate::base::{Column, EngineError, Meaning, Result, Role, counted, excerpt};
use crate::dataset::{CodedColumn, Codes, Filter, Groups, Row, View};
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

    fn keys(&self) -> Vec<&Column> {
        self.parameters.iter().filter(|column| self.is_shared(column)).collect()
    }

    /// Refuses baselines that the keys and their own value do not tell apart.
    fn check_baselines(&self, baselines: &View, coded: &[CodedColumn]) -> Result<()> {
        let mut alike = Codes::alike(baselines.height());
        for Codes { of_row, count } in coded.iter().map(|column| &column.codes) {
            alike.refine(of_row[of_row.len() - baselines.height()..].iter().copied(), *count);
        }
        let alike = Groups::of(&alike);
        let Some(rows) = alike.iter().find(|rows| rows.len() > 1) else { return Ok(()) };
        let value = baselines.take([rows[0]]).load([&self.axis])?.cell(0, 0);
        Err(EngineError::Input(format!(
            "{} rows with `{}` {} could be the baseline of the same row: choose one with \
             `where`, name an axis that tells them apart, or take their `summary` first",
            rows.len(),
            self.axis.name,
            excerpt(&value.to_string())
        )))
    }

    /// Each row with each of its baselines but itself, and how many rows have none, not even that.
    fn pairs(&self, tested: &View, baselines: &View) -> Result<(Vec<(Row, Row)>, usize)> {
        let columns = [&self.axis].into_iter().chain(self.keys());
        let coded = CodedColumn::read_all(&[tested, baselines], columns)?;
        self.check_baselines(baselines, &coded)?;
        let mut pairs = matches(&coded[1..], tested.height(), baselines.height());
        let alone = rows_without(pairs.iter().map(|pair| pair.0), tested.height());
        let (ours, theirs) = coded[0].codes.of_row.split_at(tested.height());
        pairs.retain(|&(row, other)| ours[row as usize] != theirs[other as usize]);
        Ok((pairs, alone))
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

    fn compute(&self, operands: &Operands, out: &mut Output) -> Result<()> {
        let from = operands.selected()?;
        let (tested, baselines) = (from.filter(&self.only)?, from.filter(&self.baseline)?);
        let (rows, alone) = self.pairs(&tested, &baselines)?;
        let ours = from.with_companions(self.parameters.iter().chain(&self.measures));
        let theirs = self.keys().into_iter().chain([&self.axis]).chain(&self.measures);
        let theirs = from.with_companions(theirs);
        let mut from_zero = 0;
        for pairs in Pairs::batches(&rows, (&tested, ours), (&baselines, theirs)) {
            let (pairs, mut cells) = (pairs?, Vec::new());
            for column in &self.parameters {
                // An axis that only the baseline uses says which baseline that is.
                cells.push(match self.is_shared(column) {
                    true => pairs.key(column)?,
                    false => pairs.ours.cells_of(column)?.clone(),
                });
            }
            cells.push(pairs.theirs.cells_of(&self.axis)?.clone());
            let mut flags = self.flags.tally(pairs.count(), operands.is_selection_in_doubt);
            flags.add(&pairs.ours, &self.measures, |row| row);
            flags.add(&pairs.theirs, &self.measures, |row| row);
            cells.extend(flags.finish());
            let contrasts = self.measures.par_iter().map(|measure| pairs.against(measure));
            for contrast in contrasts.collect::<Result<Vec<_>>>()? {
                from_zero += contrast.from_zero;
                cells.extend(contrast.cells);
            }
            out.write(cells, pairs.count())?;
        }
        let left_out = || format!("it leaves out {} without a baseline", counted(alone, "row"));
        operands.note((alone > 0).then(left_out));
        operands.note(changes_from_zero(from_zero, "gain"));
        Ok(())
    }
}
