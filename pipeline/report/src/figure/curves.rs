//! From the layers of a figure to its panels, series and points.

use crate::spec::{Layer, Lines, Style};
use effcap_engine::base::{Column, Result, Role, Value};
use effcap_engine::dataset::{Doubt, Table};

use super::look::Look;
use crate::data::{PageData, group_rows, separating_axes};
use crate::text::human::labelled;

/// What sets some rows apart, in words: one phrase for each column.
pub(super) type Identity = Vec<String>;

#[derive(Debug, Clone, Copy)]
pub(super) struct Sample {
    pub x: f64,
    /// A line breaks where there is none.
    pub y: Option<f64>,
    pub x_bar: Option<(f64, f64)>,
    pub y_bar: Option<(f64, f64)>,
    pub band: Option<(f64, f64)>,
    pub is_reliable: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Curve {
    /// Empty for a layer that lacks the panels' columns, and so shows in all of them.
    pub panel: Identity,
    pub series: usize,
    pub samples: Vec<Sample>,
}

/// An entry of the legend.
#[derive(Debug, Clone)]
pub(super) struct Series<'a> {
    pub layer: &'a Layer,
    identity: Identity,
    pub look: Look,
}

impl Series<'_> {
    pub fn label(&self) -> String {
        self.identity.iter().chain(&self.layer.label).cloned().collect::<Vec<_>>().join(", ")
    }
}

pub(super) fn is_within(part: &Identity, whole: &Identity) -> bool {
    part.iter().all(|phrase| whole.contains(phrase))
}

pub(super) fn identity(table: &Table, columns: &[usize], cells: &[Value]) -> Identity {
    columns
        .iter()
        .zip(cells)
        .filter(|(_, cell)| !cell.is_null())
        .map(|(&column, cell)| labelled(cell, &table.columns()[column]))
        .collect()
}

/// Series of the same rows share a look, as long as their styles tell them apart.
fn choose_look(earlier: &[Series], layer: &Layer, identity: &Identity) -> Look {
    if let Some(first) = layer.look {
        return Look(Some(
            first + earlier.iter().filter(|series| std::ptr::eq(series.layer, layer)).count(),
        ));
    }
    let looks_alike = |style: Style| {
        style == layer.style
            || [style, layer.style].contains(&Style::LinePoints)
                && style != Style::Guide
                && layer.style != Style::Guide
    };
    let is_kin = |other: &Identity| {
        other.is_empty() == identity.is_empty()
            && (is_within(other, identity) || is_within(identity, other))
    };
    let is_free = |look: Look| {
        !earlier.iter().any(|series| series.look == look && looks_alike(series.layer.style))
    };
    match earlier.iter().find(|series| is_kin(&series.identity) && is_free(series.look)) {
        _ if layer.style == Style::Guide && identity.is_empty() && is_free(Look(None)) => {
            Look(None)
        }
        Some(kin) => kin.look,
        None => Look(Some(
            earlier.iter().filter_map(|series| series.look.0).max().map_or(0, |last| last + 1),
        )),
    }
}

fn samples(table: &Table, layer: &Layer, rows: &[usize]) -> Result<Vec<Sample>> {
    let (x, y) = (table.index(&layer.x.name)?, table.index(&layer.y.name)?);
    let has_bars = matches!(layer.style, Style::Points | Style::LinePoints);
    let [x_bar, y_bar] = [&layer.x, &layer.y]
        .map(|it| table.interval_of(it).filter(|_| has_bars).map(<(usize, usize)>::from));
    let doubt =
        Doubt::of(table, [&layer.x, &layer.y].into_iter().chain(layer.band.iter().flatten()));
    let band = layer
        .band
        .as_ref()
        .and_then(|[low, high]| table.find(&low.name).zip(table.find(&high.name)));
    let sample = |&row: &usize| {
        let number = |column| table.cell(row, column).number();
        let ends = |columns: Option<(usize, usize)>| {
            columns.and_then(|(low, high)| number(low).zip(number(high)))
        };
        let is_reliable = !doubt.holds_in(row);
        Some(Sample {
            x: number(x)?,
            y: number(y),
            x_bar: ends(x_bar),
            y_bar: ends(y_bar),
            band: ends(band),
            is_reliable,
        })
    };
    let mut samples: Vec<Sample> = rows.iter().filter_map(sample).collect();
    samples.sort_by(|a, b| a.x.total_cmp(&b.x));
    Ok(samples)
}

/// The column that runs along a curve: `x` if that is an axis, or else the numeric axis that has
/// the most values and is no series.
fn running_axis(table: &Table, layer: &Layer) -> Result<usize> {
    let x = table.index(&layer.x.name)?;
    let is_free = |&axis: &usize| {
        table.columns()[axis].is_numeric()
            && !layer.series.iter().any(|it| it.name == table.columns()[axis].name)
    };
    let candidates = table
        .with_role(Role::Axis)
        .filter(is_free)
        .filter(|_| table.columns()[x].role != Role::Axis);
    Ok(candidates
        .map(|axis| (group_rows(table, &[axis]).len(), axis))
        .max()
        .filter(|best| best.0 > 1)
        .map_or(x, |best| best.1))
}

/// `None` if there are more series than `most`.
pub(super) fn collect<'a>(
    results: &PageData,
    spec: &'a Lines,
    panels: &[Column],
    most: usize,
) -> Result<Option<(Vec<Series<'a>>, Vec<Curve>)>> {
    let (mut series, mut curves): (Vec<Series>, Vec<Curve>) = Default::default();
    for layer in &spec.layers {
        let table = results.select(&layer.selection)?;
        let present = |columns: &[Column]| {
            columns.iter().filter_map(|column| table.find(&column.name)).collect::<Vec<_>>()
        };
        let panels = present(panels);
        let keys = separating_axes(
            &table,
            &[vec![running_axis(&table, layer)?], panels.clone(), present(&layer.series)].concat(),
        )
        .split_off(1);
        for (cells, rows) in group_rows(&table, &keys) {
            let (panel, own) = (
                identity(&table, &panels, &cells),
                identity(&table, &keys[panels.len()..], &cells[panels.len()..]),
            );
            let known = series
                .iter()
                .position(|series| std::ptr::eq(series.layer, layer) && series.identity == own);
            curves.push(Curve {
                panel,
                series: known.unwrap_or(series.len()),
                samples: samples(&table, layer, &rows)?,
            });
            if known.is_none() {
                series.push(Series {
                    layer,
                    look: choose_look(&series, layer, &own),
                    identity: own,
                });
            }
            if series.len() > most {
                return Ok(None);
            }
        }
    }
    Ok(Some((series, curves)))
}
