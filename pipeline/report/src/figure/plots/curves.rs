//! From the layers of a figure to its panels, series and curves.

use effcap_engine::base::Result;
use effcap_engine::dataset::Table;

use super::drawing::{Drawing, Identity, present};
use super::look::{LOOKS_IN_GREY, Look};
use super::samples::{Sample, Sampler};
use crate::data::group_rows;
use crate::figure::blank::{Drawn, Undrawn};
use crate::figure::layout::MOST_PANELS;
use crate::spec::{Layer, Layered, Style};

const MOST_SERIES: usize = 60;

#[derive(Debug, Clone)]
pub struct Curve {
    /// Empty for a layer that lacks the panels' columns, and so shows in all of them.
    panel: Identity,
    pub series: usize,
    pub samples: Vec<Sample>,
}

/// An entry of the legend.
#[derive(Debug, Clone)]
pub struct Series<'a> {
    pub layer: &'a Layer,
    identity: Identity,
    pub look: Look,
}

impl Series<'_> {
    pub fn label(&self) -> String {
        self.identity.iter().chain(&self.layer.label).cloned().collect::<Vec<_>>().join(", ")
    }
}

#[derive(Debug, Default)]
pub struct Chart<'a> {
    pub series: Vec<Series<'a>>,
    pub curves: Vec<Curve>,
    pub panels: Vec<Identity>,
}

/// The rows of each layer.
pub fn select(drawing: &Drawing, spec: &Layered) -> Result<Vec<Table>> {
    let select = |layer: &Layer| {
        let named = layer.series.iter().chain(layer.band.iter().flatten());
        drawing.select(&layer.selection, named.chain([&layer.x, &layer.y]))
    };
    spec.layers.iter().map(select).collect()
}

fn is_within(part: &Identity, whole: &Identity) -> bool {
    part.iter().all(|phrase| whole.contains(phrase))
}

/// Whether two series show the same rows, as far as both say.
fn are_kin(one: &Identity, other: &Identity) -> bool {
    one.is_empty() == other.is_empty() && (is_within(one, other) || is_within(other, one))
}

/// Whether two series of one look could be taken for each other.
fn look_alike(one: Style, other: Style) -> bool {
    let styles = [one, other];
    one == other || styles.contains(&Style::LinePoints) && !styles.contains(&Style::Guide)
}

impl<'a> Chart<'a> {
    /// `tables` has the rows of each layer.
    pub fn new(
        drawing: &Drawing,
        spec: &'a Layered,
        tables: &[Table],
        sampler: &impl Sampler,
    ) -> Drawn<Self> {
        let mut chart = Self::default();
        for (layer, table) in spec.layers.iter().zip(tables) {
            chart.add_layer(drawing, layer, table, sampler)?;
        }
        chart.find_panels()?;
        let looks = chart.series.iter().filter_map(|series| series.look.0).max();
        if drawing.figure.print.is_some() && looks.is_some_and(|last| last >= LOOKS_IN_GREY) {
            drawing
                .note(&format!("has more than {LOOKS_IN_GREY} looks, so some are alike in grey"));
        }
        Ok(chart)
    }

    fn add_layer(
        &mut self,
        drawing: &Drawing,
        layer: &'a Layer,
        table: &Table,
        sampler: &impl Sampler,
    ) -> Drawn<()> {
        let panels = present(table, &drawing.figure.panels);
        let named = [panels.clone(), present(table, &layer.series)].concat();
        let keys = sampler.keys(table, layer, &named)?;
        let first = self.series.len();
        for (cells, rows) in group_rows(table, &keys) {
            let own = drawing.identity(table, &keys[panels.len()..], &cells[panels.len()..]);
            let known = self.series[first..].iter().position(|series| series.identity == own);
            self.curves.push(Curve {
                panel: drawing.identity(table, &panels, &cells),
                series: known.map_or(self.series.len(), |offset| first + offset),
                samples: sampler.samples(table, layer, &rows)?,
            });
            if known.is_none() {
                let look = match layer.look {
                    Some(start) => Look(Some(start + self.series.len() - first)),
                    None => self.next_look(layer.style, &own),
                };
                self.series.push(Series { layer, identity: own, look });
            }
            if self.series.len() > MOST_SERIES {
                return Err(Undrawn::over_limit("series", MOST_SERIES));
            }
        }
        Ok(())
    }

    fn is_free(&self, look: Look, style: Style) -> bool {
        !self.series.iter().any(|it| it.look == look && look_alike(it.layer.style, style))
    }

    /// Series of the same rows share a look, as long as their styles tell them apart.
    fn next_look(&self, style: Style, identity: &Identity) -> Look {
        if style == Style::Guide && identity.is_empty() && self.is_free(Look(None), style) {
            return Look(None);
        }
        for series in &self.series {
            if are_kin(&series.identity, identity) && self.is_free(series.look, style) {
                return series.look;
            }
        }
        let last = self.series.iter().filter_map(|series| series.look.0).max();
        Look(Some(last.map_or(0, |last| last + 1)))
    }

    fn find_panels(&mut self) -> Drawn<()> {
        let fullest = self.curves.iter().map(|curve| curve.panel.len()).max().unwrap_or(0);
        for curve in self.curves.iter().filter(|curve| curve.panel.len() == fullest) {
            if !self.panels.contains(&curve.panel) {
                self.panels.push(curve.panel.clone());
            }
            if self.panels.len() > MOST_PANELS {
                return Err(Undrawn::over_limit("panels", MOST_PANELS));
            }
        }
        Ok(())
    }

    /// All that have a value.
    pub fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.curves.iter().flat_map(|curve| &curve.samples).filter(|sample| sample.y.is_some())
    }

    pub fn captions(&self) -> Vec<String> {
        self.panels.iter().map(|panel| panel.join(", ")).collect()
    }

    /// The series that the legend has.
    pub fn named_series(&self) -> Vec<&Series<'a>> {
        self.series.iter().filter(|series| !series.label().is_empty()).collect()
    }

    pub fn curves_in(&self, panel: &Identity) -> Vec<(&Curve, &Series<'a>)> {
        let shown = self.curves.iter().filter(|curve| is_within(&curve.panel, panel));
        shown.map(|curve| (curve, &self.series[curve.series])).collect()
    }
}
