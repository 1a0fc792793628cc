//! What every kind of figure draws from.

use effcap_engine::base::{Column, Value};
use effcap_engine::dataset::Table;

use crate::data::{PageData, Wording};
use crate::figure::layout::AxisSpec;
use crate::spec::Selection;
use crate::spec::{Figure, Scale};
use effcap_engine::base::Result;

/// What sets some rows apart, in words: one phrase for each column.
pub type Identity = Vec<String>;

#[derive(Debug)]
pub struct Drawing<'a> {
    pub data: &'a PageData<'a>,
    pub figure: &'a Figure,
    pub wording: Wording,
}

impl<'a> Drawing<'a> {
    /// The selected rows, with the columns that are `shown` and those that make panels.
    pub fn select<'c>(
        &'c self,
        selection: &Selection,
        shown: impl IntoIterator<Item = &'c Column>,
    ) -> Result<Table> {
        self.data.select(selection, shown.into_iter().chain(&self.figure.panels))
    }

    pub fn new(data: &'a PageData<'a>, figure: &'a Figure) -> Self {
        Self { data, figure, wording: Wording::new(data.manifest, figure.plot.selections()) }
    }

    /// For what the figure shows only in part, in words that follow its name.
    pub fn note(&self, remark: &str) {
        self.data.note(&format!("the figure `{}` {remark}", self.figure.name));
    }

    pub fn identity(&self, table: &Table, columns: &[usize], cells: &[Value]) -> Identity {
        let mut phrases = Vec::new();
        for (&column, cell) in columns.iter().zip(cells).filter(|(_, cell)| !cell.is_null()) {
            phrases.push(self.wording.labelled(cell, &table.columns()[column]));
        }
        phrases
    }

    /// The scale of an axis, in decibels if one of the `columns` along it was given so.
    pub fn scale<'c>(&self, scale: &Scale, columns: impl IntoIterator<Item = &'c Column>) -> Scale {
        scale.or_in(columns.into_iter().find_map(|column| self.wording.level(column)))
    }

    pub fn x_axis<'s>(&'s self, column: &'s Column, scale: &'s Scale) -> AxisSpec<'s> {
        AxisSpec { column, label: self.figure.x_label.as_ref(), scale }
    }

    pub fn y_axis<'s>(&'s self, column: &'s Column, scale: &'s Scale) -> AxisSpec<'s> {
        AxisSpec { column, label: self.figure.y_label.as_ref(), scale }
    }
}

/// The positions of those `columns` that the table has.
pub fn present(table: &Table, columns: &[Column]) -> Vec<usize> {
    columns.iter().filter_map(|column| table.find(&column.name)).collect()
}
