//! A derived row is reliable only if all the rows behind it are.

use super::operation::Request;
use crate::base::{Column, Flag, Value};
use crate::dataset::{Doubt, Table};
use crate::vocabulary::headings;

/// The flags of a derived stage.
#[derive(Debug)]
pub(super) struct JointFlags(Vec<Flag>);

/// An input, and the doubt about the columns that the stage reads from it.
pub(super) struct Witness<'a> {
    table: &'a Table,
    doubt: Doubt<'a>,
}

impl<'a> Witness<'a> {
    pub fn new<'c>(table: &'a Table, measures: impl IntoIterator<Item = &'c Column>) -> Self {
        Self { table, doubt: Doubt::of(table, measures) }
    }

    /// `None` if the row does not say.
    fn vouches(&self, flag: Flag, row: usize) -> Option<bool> {
        if flag == Flag::InputReliable && self.doubt.is_incomplete_in(row) {
            return Some(false);
        }
        match self.table.cell(row, self.table.find(flag.name())?) {
            Value::Bool(is_reliable) => Some(is_reliable),
            _ => None,
        }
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

    /// Each flag is false if it is in any of the `rows`.
    pub fn cells<'a>(
        &self,
        rows: impl Iterator<Item = (&'a Witness<'a>, usize)> + Clone,
        is_selection_in_doubt: bool,
    ) -> Vec<Value> {
        let mut cells = Vec::new();
        for &flag in &self.0 {
            let own = (flag == Flag::InputReliable).then_some(!is_selection_in_doubt);
            let answers = rows.clone().filter_map(|(witness, row)| witness.vouches(flag, row));
            cells.push(answers.chain(own).min().into());
        }
        cells
    }
}
