//! The rows of another stage, with further columns.

use super::definition::{DefinedColumn, LABELLED};
use super::evaluate::NumberFrame;
use crate::base::{Column, Flag, Result, Value};
use crate::dataset::{Doubt, Table, TableBuilder};
use crate::stages::derived::operation::{Operands, Operation, Request, indices};
use crate::syntax::MAX_ENTRIES;
use crate::syntax::keys::{Form, Section, optional, required};
use crate::vocabulary::headings::of_flag;

pub(in crate::stages::derived) const KEYS: &Section = &Section {
    title: "Stages of the kind `compute`",
    keys: &[
        required("kind", Form::Text, "`compute`: each row, with further columns"),
        required("from", Form::Text, "The stage to add them to"),
        optional("where", Form::Filter, "The rows to use"),
        required(
            "define",
            Form::NamedValuesOr(LABELLED),
            "Each new column's formula, as in `{ total = \"laa_nodes * throughput\" }`: columns \
             and quantities with `+`, `-`, `*`, `/`, `^`, `min`, `max`, `abs`, `sqrt`, `exp`, \
             `ln`, `log2` and `log10`",
        ),
    ],
};

#[derive(Debug)]
pub(in crate::stages::derived) struct ComputeColumns {
    /// The input's columns but `input_reliable`.
    kept: Vec<Column>,
    defined: Vec<DefinedColumn>,
    /// The operands whose gaps `input_reliable` tells of.
    statistics: Vec<Column>,
    has_flag: bool,
}

/// Makes a column as incomplete as its operands. If they count different rows, one count cannot
/// say so, and it returns them.
fn share_completeness(defined: &mut DefinedColumn) -> Vec<Column> {
    let mut statistics = defined.operands.clone();
    statistics.retain(|operand| operand.meaning.completeness.is_some());
    let first = statistics.first().and_then(|operand| operand.meaning.completeness.clone());
    let is_shared = statistics.iter().all(|operand| operand.meaning.completeness == first);
    for column in &mut defined.columns {
        if is_shared {
            column.meaning.completeness = first.clone();
        } else {
            column.meaning.vouched_by.insert(Flag::InputReliable);
        }
    }
    if is_shared { Vec::new() } else { statistics }
}

pub(in crate::stages::derived) fn parse(request: Request) -> Result<ComputeColumns> {
    let Request { table, from, filter, results, .. } = request;
    let define = table.require("define")?;
    if !(1..=MAX_ENTRIES).contains(&define.entries()?.len()) {
        return Err(define.error(format!("expected from 1 to {MAX_ENTRIES} formulas")));
    }
    let (mut available, mut defined, mut statistics) = (from.to_vec(), Vec::new(), Vec::new());
    for (name, element) in define.entries()? {
        let mut new = DefinedColumn::parse(name, element, &available, results)?;
        statistics.extend(share_completeness(&mut new));
        available.extend(new.columns.clone());
        defined.push(new);
    }
    let mut kept = from.to_vec();
    kept.retain(|column| column.name != Flag::InputReliable.name());
    let has_flag = kept.len() < from.len()
        || !statistics.is_empty()
        || filter.columns().any(Column::may_be_in_doubt);
    Ok(ComputeColumns { kept, defined, statistics, has_flag })
}

impl ComputeColumns {
    fn frame(&self, table: &Table) -> NumberFrame {
        let mut frame = NumberFrame::new(table.height());
        for (index, column) in table.columns().iter().enumerate() {
            if self.defined.iter().flat_map(DefinedColumn::needs).any(|it| *it == column.name) {
                frame.insert(&column.name, table.cells(index));
            }
        }
        frame
    }

    /// The cells of the new columns.
    fn new_cells(&self, operands: &Operands) -> Result<Vec<Vec<Value>>> {
        let (mut frame, mut all) = (self.frame(operands.from), Vec::new());
        for defined in &self.defined {
            operands.work.monitor.stop_if_cancelled()?;
            let cells = defined.cells(&frame)?;
            defined.remarks(&frame, &cells).iter().for_each(|remark| operands.work.note(remark));
            for (column, cells) in defined.columns.iter().zip(&cells) {
                frame.insert(&column.name, cells.iter().cloned());
            }
            all.extend(cells);
        }
        Ok(all)
    }

    fn flag_cells(&self, operands: &Operands) -> Vec<Value> {
        let table = operands.from;
        let (gaps, earlier) =
            (Doubt::of(table, &self.statistics), table.find(Flag::InputReliable.name()));
        let is_in_doubt = |row: usize| {
            operands.is_selection_in_doubt
                || gaps.is_incomplete_in(row)
                || earlier.is_some_and(|column| table.cell(row, column) == false.into())
        };
        (0..table.height()).map(|row| (!is_in_doubt(row)).into()).collect()
    }
}

impl Operation for ComputeColumns {
    fn columns(&self) -> Vec<Column> {
        let new = self.defined.iter().flat_map(|defined| defined.columns.clone());
        let flag = self.has_flag.then(|| of_flag(Flag::InputReliable).column());
        self.kept.iter().cloned().chain(new).chain(flag).collect()
    }

    fn definition(&self) -> String {
        let entries: Vec<String> = self.defined.iter().map(DefinedColumn::definition).collect();
        format!("define = {{ {} }}\n", entries.join(", "))
    }

    fn compute(&self, operands: &Operands, out: &mut TableBuilder) -> Result<()> {
        let (table, mut new) = (operands.from, self.new_cells(operands)?);
        new.extend(self.has_flag.then(|| self.flag_cells(operands)));
        let kept = indices(table, &self.kept)?;
        for row in 0..table.height() {
            let old = kept.iter().map(|&column| table.cell(row, column));
            out.push(old.chain(new.iter().map(|cells| cells[row].clone())))?;
        }
        Ok(())
    }
}
