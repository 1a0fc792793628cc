//! The rows of another stage, with further columns.

use super::definition::{DefinedColumn, Gaps, LABELLED};
use super::evaluate::NumberFrame;
use crate::base::{Column, Flag, Result};
use crate::dataset::{Cells, CellsBuilder, Doubt, Table};
use crate::stages::derived::operation::{Operands, Operation, Output, Request};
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
    fn new_cells(&self, table: &Table, gaps: &mut [Gaps]) -> Result<Vec<Cells>> {
        let (mut frame, mut all) = (self.frame(table), Vec::new());
        for (defined, gaps) in self.defined.iter().zip(gaps) {
            let cells = defined.cells(&frame)?;
            defined.count_gaps(&frame, &cells, gaps);
            for (column, cells) in defined.columns.iter().zip(cells) {
                frame.insert(&column.name, cells.iter().cloned());
                all.push(CellsBuilder::collect(column, cells)?);
            }
        }
        Ok(all)
    }

    fn flag_cells(&self, table: &Table, operands: &Operands) -> Cells {
        let (gaps, earlier) =
            (Doubt::of(table, &self.statistics), table.find(Flag::InputReliable.name()));
        let is_in_doubt = |row: usize| {
            operands.is_selection_in_doubt
                || gaps.is_incomplete_in(row)
                || earlier.is_some_and(|column| table.cell(row, column) == false.into())
        };
        Cells::of_flags((0..table.height()).map(|row| Some(!is_in_doubt(row))))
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

    fn compute(&self, operands: &Operands, out: &mut Output) -> Result<()> {
        let mut gaps = vec![Gaps::default(); self.defined.len()];
        for batch in operands.whole.batches(operands.whole.columns().iter()) {
            let table = operands.filter.apply(&batch?)?;
            let kept = self.kept.iter().map(|column| table.cells_of(column).cloned());
            let mut cells = kept.collect::<Result<Vec<_>>>()?;
            cells.extend(self.new_cells(&table, &mut gaps)?);
            cells.extend(self.has_flag.then(|| self.flag_cells(&table, operands)));
            out.write(cells, table.height())?;
        }
        operands.note(self.defined.iter().zip(gaps).flat_map(|(it, gaps)| it.remarks(gaps)));
        Ok(())
    }
}
