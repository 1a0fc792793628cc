//! From rows to the points of a curve.

use effcap_engine::base::{Column, Result, Role};
use effcap_engine::dataset::{Doubt, Table};

use crate::data::{group_rows, has_repeats, separating_axes};
use crate::figure::layout::Categories;
use crate::spec::{Layer, Style};

#[derive(Debug, Clone, Copy)]
pub struct Sample {
    pub x: f64,
    /// A line breaks where there is none.
    pub y: Option<f64>,
    pub x_bar: Option<(f64, f64)>,
    pub y_bar: Option<(f64, f64)>,
    pub band: Option<(f64, f64)>,
    pub is_reliable: bool,
}

impl Sample {
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y: Some(y), x_bar: None, y_bar: None, band: None, is_reliable: true }
    }
}

/// How a kind of figure makes curves of a layer's rows.
pub trait Sampler {
    /// The columns that tell one curve from another. They start with the `named` ones.
    fn keys(&self, table: &Table, layer: &Layer, named: &[usize]) -> Result<Vec<usize>>;

    /// In the order in which a line joins them.
    fn samples(&self, table: &Table, layer: &Layer, rows: &[usize]) -> Result<Vec<Sample>>;
}

/// A point for each row. Along an axis with categories, a cell stands for the number of its slot.
#[derive(Debug)]
pub struct RowSampler {
    pub x_slots: Option<Categories>,
    pub y_slots: Option<Categories>,
}

pub fn has_markers(style: Style) -> bool {
    matches!(style, Style::Points | Style::LinePoints)
}

/// The values that some layers' `tables` have in their `columns`.
pub fn categories<'a>(
    tables: &[Table],
    columns: impl IntoIterator<Item = &'a Column>,
) -> Result<Categories> {
    let mut cells = Vec::new();
    for (table, column) in tables.iter().zip(columns) {
        cells.push(table.cells(table.index(&column.name)?));
    }
    Ok(Categories::new(cells.into_iter().flatten().filter(|cell| !cell.is_null())))
}

fn coordinate(table: &Table, row: usize, column: usize, slots: Option<&Categories>) -> Option<f64> {
    let cell = table.cell(row, column);
    match slots {
        Some(slots) => slots.slot(&cell).filter(|_| !cell.is_null()).map(|slot| slot as f64),
        None => cell.number(),
    }
}

fn ends(table: &Table, row: usize, columns: Option<[usize; 2]>) -> Option<(f64, f64)> {
    let [low, high] = columns?;
    table.cell(row, low).number().zip(table.cell(row, high).number())
}

impl RowSampler {
    /// The column that runs along a curve: one with categories, or `x` if that is an axis, or else
    /// the numeric axis that has the most values and is no series.
    fn running_column(&self, table: &Table, layer: &Layer) -> Result<usize> {
        if self.y_slots.is_some() {
            return table.index(&layer.y.name);
        }
        let x = table.index(&layer.x.name)?;
        if self.x_slots.is_some() || table.columns()[x].role == Role::Axis {
            return Ok(x);
        }
        let (mut running, mut most) = (x, 2);
        for axis in table.with_role(Role::Axis) {
            let column = &table.columns()[axis];
            if column.is_numeric() && !layer.series.iter().any(|it| it.name == column.name) {
                let values = group_rows(table, &[axis]).len();
                if values >= most {
                    (running, most) = (axis, values);
                }
            }
        }
        Ok(running)
    }
}

impl Sampler for RowSampler {
    fn keys(&self, table: &Table, layer: &Layer, named: &[usize]) -> Result<Vec<usize>> {
        let running = self.running_column(table, layer)?;
        // A measured `x` differs in every row, and would make one curve of all that was measured.
        if table.columns()[running].role != Role::Axis
            && self.x_slots.is_none()
            && has_repeats(table)
        {
            return Ok(separating_axes(table, named));
        }
        Ok(separating_axes(table, &[&[running], named].concat()).split_off(1))
    }

    fn samples(&self, table: &Table, layer: &Layer, rows: &[usize]) -> Result<Vec<Sample>> {
        let (x, y) = (table.index(&layer.x.name)?, table.index(&layer.y.name)?);
        let has_bars = has_markers(layer.style);
        let x_bar = table.interval_of(&layer.x).filter(|_| has_bars && self.x_slots.is_none());
        let y_bar = table.interval_of(&layer.y).filter(|_| has_bars);
        let band = match &layer.band {
            Some([low, high]) => table.find(&low.name).zip(table.find(&high.name)).map(Into::into),
            None => None,
        };
        let drawn = [&layer.x, &layer.y].into_iter().chain(layer.band.iter().flatten());
        let doubt = Doubt::of(table, drawn);
        let mut samples = Vec::new();
        for &row in rows {
            let Some(x) = coordinate(table, row, x, self.x_slots.as_ref()) else { continue };
            samples.push(Sample {
                x,
                y: coordinate(table, row, y, self.y_slots.as_ref()),
                x_bar: ends(table, row, x_bar),
                y_bar: ends(table, row, y_bar),
                band: ends(table, row, band),
                is_reliable: !doubt.holds_in(row),
            });
        }
        if self.y_slots.is_some() {
            samples.sort_by_key(|sample| sample.y.map(|slot| slot as usize));
        } else {
            samples.sort_by(|a, b| a.x.total_cmp(&b.x));
        }
        Ok(samples)
    }
}
