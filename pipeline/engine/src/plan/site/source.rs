//! Where a radio's values come from: its row, or else the stage.

use std::collections::{BTreeMap, BTreeSet};

use effcap_model::WifiAccess;

use crate::base::Value;
use crate::input::attached::{AttachedTable, InputField};
use crate::plan::grid::Grid;
use crate::plan::point::Point;
use crate::syntax::Choice;
use crate::vocabulary::Param;

/// What has been read in describing a site. What is given and never read has no effect.
#[derive(Debug, Default)]
pub(super) struct InputsRead {
    pub parameters: BTreeSet<Param>,
    /// By the stem of the file, the name of the column, and the row.
    pub cells: BTreeSet<(&'static str, &'static str, usize)>,
    /// The rows whose own `access` or `tx` puts them past that preset's TXOP limit.
    pub past_txop: BTreeMap<usize, WifiAccess>,
}

impl InputsRead {
    pub fn absorb(&mut self, mut other: Self) {
        self.parameters.extend(other.parameters);
        self.cells.extend(other.cells);
        self.past_txop.append(&mut other.past_txop);
    }

    pub fn has_cell(&self, table: &AttachedTable, field: &InputField, row: usize) -> bool {
        self.cells.contains(&(table.schema.stem, field.name, row))
    }
}

pub(super) struct RadioSource<'a, 'r> {
    pub grid: &'a Grid,
    pub point: &'a Point,
    /// `None` for a radio that is in no file.
    pub row: Option<(&'a AttachedTable, usize)>,
    pub read: &'r mut InputsRead,
}

pub(super) fn real(value: &Value) -> f64 {
    value.number().unwrap_or(0.0)
}

/// Counts of radios are limited to 32 bits.
pub(super) fn whole(value: &Value) -> u32 {
    real(value) as u32
}

pub(super) fn chosen<T: Choice>(value: &Value) -> Option<T> {
    T::named(value.text()?)
}

impl<'a> RadioSource<'a, '_> {
    /// The same source, which tells another record what it reads.
    pub fn reading_into<'r>(&self, read: &'r mut InputsRead) -> RadioSource<'a, 'r> {
        RadioSource { grid: self.grid, point: self.point, row: self.row, read }
    }

    /// This does not count as reading it.
    pub fn has_cell(&self, field: &InputField) -> bool {
        self.row
            .is_some_and(|(table, row)| table.cells(field).get(row).is_some_and(|it| !it.is_null()))
    }

    /// `None` if it is empty.
    pub fn cell(&mut self, field: &InputField) -> Option<&'a Value> {
        let (table, row) = self.row?;
        let cell = table.cells(field).get(row).filter(|cell| !cell.is_null())?;
        self.read.cells.insert((table.schema.stem, field.name, row));
        Some(cell)
    }

    pub fn parameter(&mut self, param: Param) -> &'a Value {
        self.read.parameters.insert(param);
        self.point.get(param)
    }

    pub fn value(&mut self, field: &InputField, param: Param) -> &'a Value {
        self.cell(field).unwrap_or_else(|| self.parameter(param))
    }

    pub fn number(&mut self, field: &InputField, param: Param) -> f64 {
        real(self.value(field, param))
    }

    /// The cell, or else the parameter if it is given. Either wins over a preset.
    pub fn outright(&mut self, field: &InputField, param: Param) -> Option<&'a Value> {
        self.cell(field).or_else(|| self.grid.is_given(param).then(|| self.parameter(param)))
    }
}
