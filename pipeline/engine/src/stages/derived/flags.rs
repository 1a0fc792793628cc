//! A derived row is reliable only if all the rows behind it are.

use super::operation::Request;
use crate::base::{Column, Flag, Value};
use crate::dataset::{Cells, Doubt, Table};
use crate::vocabulary::headings;

/// The flags of a derived stage.
#[derive(Debug)]
pub(super) struct JointFlags(Vec<Flag>);

/// The flags of some derived rows, as far as the rows behind them have been seen.
pub(super) struct FlagTally<'a> {
    flags: &'a [Flag],
    /// For each flag and row; `None` while no row has said.
    verdicts: Vec<Vec<Option<bool>>>,
}

impl FlagTally<'_> {
    /// Takes the rows of an input, of which the stage reads the `measures`. `derived` tells the
    /// row that each is behind.
    pub fn add<'c>(
        &mut self,
        table: &Table,
        measures: impl IntoIterator<Item = &'c Column>,
        derived: impl Fn(usize) -> usize,
    ) {
        let doubt = Doubt::of(table, measures);
        for (&flag, verdicts) in self.flags.iter().zip(&mut self.verdicts) {
            let column = table.find(flag.name());
            for row in 0..table.height() {
                let is_reliable = match column.map(|column| table.cell(row, column)) {
                    _ if flag == Flag::InputReliable && doubt.is_incomplete_in(row) => false,
                    Some(Value::Bool(is_reliable)) => is_reliable,
                    _ => continue,
                };
                *verdicts[derived(row)].get_or_insert(true) &= is_reliable;
            }
        }
    }

    pub fn finish(self) -> impl Iterator<Item = Cells> + use<> {
        self.verdicts.into_iter().map(|verdicts| Cells::of_flags(verdicts.into_iter()))
    }
}

impl JointFlags {
    /// Those of either input, and `input_reliable` if the `measures` or `where` call for it.
    pub fn new<'c>(request: Request, measures: impl IntoIterator<Item = &'c Column>) -> Self {
        let names = || request.from.iter().chain(request.reference).map(|column| &column.name);
        let may_be_incomplete = measures.into_iter().any(|it| it.meaning.completeness.is_some());
        let needs_own = may_be_incomplete || request.filter.columns().any(Column::may_be_in_doubt);
        let mut flags = Flag::ALL.to_vec();
        flags.retain(|&flag| {
            names().any(|name| name == flag.name()) || flag == Flag::InputReliable && needs_own
        });
        Self(flags)
    }

    /// Without those that the stage has among these columns already.
    pub fn except(mut self, columns: &[Column]) -> Self {
        self.0.retain(|flag| columns.iter().all(|column| column.name != flag.name()));
        self
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> {
        self.0.iter().map(|&flag| headings::of_flag(flag).column())
    }

    /// Each flag of these derived rows is false if it is in any row behind them.
    pub fn tally(&self, rows: usize, is_selection_in_doubt: bool) -> FlagTally<'_> {
        let own = |flag| (flag == Flag::InputReliable).then_some(!is_selection_in_doubt);
        let verdicts = self.0.iter().map(|&flag| vec![own(flag); rows]).collect();
        FlagTally { flags: &self.0, verdicts }
    }
}
