//! What a kind of derived stage has to provide.

use std::fmt::Debug;
use std::sync::Arc;

use crate::base::{Column, Monitor, Result};
use crate::cache::Work;
use crate::dataset::{Cells, Filter, Sink, Table, View};
use crate::syntax::{Element, quoted};

/// What an operation is made from.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    /// The stage's own keys.
    pub table: &'a Element,
    /// The columns of the stage under `from`, and of the one under `reference`, if any.
    pub from: &'a [Column],
    pub reference: &'a [Column],
    /// The stage's `where`.
    pub filter: &'a Filter,
    /// The results that stages on a grid can have.
    pub results: &'a [Column],
}

/// What an operation computes from.
pub(super) struct Operands<'a> {
    /// All rows of the stage under `from`, and the `where` that they must pass.
    pub whole: &'a View,
    pub filter: &'a Filter,
    pub reference: Option<&'a View>,
    /// Whether `where` kept or dropped some row by a value that is in doubt.
    pub is_selection_in_doubt: bool,
    pub work: &'a Work<'a>,
}

impl Operands<'_> {
    pub fn selected(&self) -> Result<View> {
        self.whole.filter(self.filter)
    }

    pub fn note(&self, remarks: impl IntoIterator<Item = String>) {
        remarks.into_iter().for_each(|remark| self.work.note(&remark));
    }
}

/// Where an operation's rows go.
pub(super) struct Output<'a> {
    pub columns: &'a Arc<[Column]>,
    pub sink: &'a mut dyn Sink,
    pub monitor: &'a dyn Monitor,
}

impl Output<'_> {
    /// Takes some rows, as the cells of each column.
    pub fn write(&mut self, cells: Vec<Cells>, rows: usize) -> Result<()> {
        self.monitor.stop_if_cancelled()?;
        self.sink.write(Table::of_cells(self.columns, cells, rows)?)
    }
}

pub(super) trait Operation: Debug + Send + Sync {
    fn columns(&self) -> Vec<Column>;

    /// Its lines in a canonical manifest. They must spell out all that shapes its rows.
    fn definition(&self) -> String;

    fn compute(&self, operands: &Operands, out: &mut Output) -> Result<()>;
}

/// The canonical line that lists `columns` under `key`.
pub(super) fn listing<'a>(key: &str, columns: impl IntoIterator<Item = &'a Column>) -> String {
    let names: Vec<String> = columns.into_iter().map(|column| quoted(&column.name)).collect();
    format!("{key} = [{}]\n", names.join(", "))
}
