//! An attached table, once it is read.

use std::sync::Arc;

use super::schema::{InputField, TableSchema};
use super::trace_file::TraceFile;
use crate::base::{EngineError, Value};
use crate::input::sheet::{Remark, SheetSource};

#[derive(Debug, Clone)]
pub struct AttachedTable {
    pub schema: &'static TableSchema,
    /// The cells of each of the schema's fields, in SI units. An empty cell is null.
    columns: Vec<Vec<Value>>,
    /// For each field, whether every row has a value.
    is_filled: Vec<bool>,
    source: SheetSource,
    /// Where each row stands in the file.
    lines: Vec<u64>,
    /// What the user should know about how the file was read.
    pub notes: Vec<String>,
    /// The files that its cells name.
    pub traces: Vec<Arc<TraceFile>>,
}

impl AttachedTable {
    /// With rows at these lines, and every cell empty.
    pub(super) fn new(schema: &'static TableSchema, source: SheetSource, lines: Vec<u64>) -> Self {
        Self {
            schema,
            columns: vec![vec![Value::Null; lines.len()]; schema.fields.len()],
            is_filled: vec![false; schema.fields.len()],
            source,
            lines,
            notes: Vec::new(),
            traces: Vec::new(),
        }
    }

    pub fn height(&self) -> usize {
        self.lines.len()
    }

    pub fn cells(&self, field: &InputField) -> &[Value] {
        self.schema.position(field.name).map_or(&[], |index| &self.columns[index])
    }

    /// `cells` has one for each row.
    pub(super) fn set_cells(&mut self, field: &InputField, cells: Vec<Value>) {
        if let Some(index) = self.schema.position(field.name) {
            self.is_filled[index] = cells.iter().all(|cell| !cell.is_null());
            self.columns[index] = cells;
        }
    }

    /// Empties `field`, and fills the cells of `other` from those that had a number.
    pub(super) fn replace(
        &mut self,
        field: &InputField,
        other: &InputField,
        convert: fn(f64) -> f64,
    ) {
        let pairs = self.cells(field).iter().zip(self.cells(other));
        let cells = pairs
            .map(|(own, other)| own.number().map_or(other.clone(), |it| Value::Float(convert(it))));
        self.set_cells(other, cells.collect());
        self.clear(field);
    }

    pub(super) fn clear(&mut self, field: &InputField) {
        self.set_cells(field, vec![Value::Null; self.height()]);
    }

    pub fn number(&self, field: &InputField, row: usize) -> Option<f64> {
        self.cells(field).get(row)?.number()
    }

    /// Empty for an empty cell.
    pub fn text(&self, field: &InputField, row: usize) -> &str {
        self.cells(field).get(row).and_then(Value::text).unwrap_or_default()
    }

    /// Whether every row has a value in the field of this name.
    pub fn fills(&self, field: &str) -> bool {
        self.schema.position(field).is_some_and(|index| self.is_filled[index])
    }

    /// Whether every row has a value in one of the fields of these names.
    pub fn fills_one_of(&self, fields: &[&str]) -> bool {
        let positions = || fields.iter().filter_map(|field| self.schema.position(field));
        (0..self.height()).all(|row| positions().any(|it| !self.columns[it][row].is_null()))
    }

    /// Whether no row has a value in the field of this name.
    pub fn lacks(&self, field: &str) -> bool {
        self.schema.position(field).is_none_or(|it| self.columns[it].iter().all(Value::is_null))
    }

    pub fn has_any(&self, field: &InputField) -> bool {
        !self.lacks(field.name)
    }

    /// Where a row stands in its file, as in `line 3`.
    pub fn place_of(&self, row: usize) -> String {
        format!("{} {}", if self.source.is_binary { "row" } else { "line" }, self.lines[row])
    }

    /// A complaint about the whole table, with its file.
    pub fn error(&self, message: &str) -> EngineError {
        self.source.error(&message.to_owned().into())
    }

    /// A complaint about a row, with its file and line.
    pub fn error_in(&self, row: usize, message: String) -> EngineError {
        self.source.error(&Remark { line: Some(self.lines[row]), message })
    }

    /// A note about some rows, with their file and lines; `None` if there are none.
    pub fn note_on(&self, rows: impl IntoIterator<Item = usize>, message: &str) -> Option<String> {
        let lines: Vec<u64> = rows.into_iter().map(|row| self.lines[row]).collect();
        Remark::about_lines(&lines, message).map(|remark| self.source.describe(&remark))
    }
}
