//! What a kind of derived stage has to provide.

use std::fmt::Debug;

use crate::base::{Column, Result};
use crate::cache::Work;
use crate::dataset::{Filter, Table, TableBuilder};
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
    /// The rows that pass `where`.
    pub from: &'a Table,
    pub reference: Option<&'a Table>,
    /// Whether `where` kept or dropped some row by a value that is in doubt.
    pub is_selection_in_doubt: bool,
    pub work: &'a Work<'a>,
}

pub(super) trait Operation: Debug + Send + Sync {
    fn columns(&self) -> Vec<Column>;

    /// Its lines in a canonical manifest. They must spell out all that shapes its rows.
    fn definition(&self) -> String;

    fn compute(&self, operands: &Operands, out: &mut TableBuilder) -> Result<()>;
}

/// The canonical line that lists `columns` under `key`.
pub(super) fn listing<'a>(key: &str, columns: impl IntoIterator<Item = &'a Column>) -> String {
    let names: Vec<String> = columns.into_iter().map(|column| quoted(&column.name)).collect();
    format!("{key} = [{}]\n", names.join(", "))
}

/// The positions of these columns.
pub(super) fn indices(table: &Table, columns: &[Column]) -> Result<Vec<usize>> {
    columns.iter().map(|column| table.index(&column.name)).collect()
}
