//! The empirical distribution of a column, or its complement, as steps.

use effcap_engine::base::{Column, Result, Role};
use effcap_engine::dataset::{Doubt, Table};

use super::curves::{self, Chart};
use super::drawing::{Drawing, present};
use super::lines::draw_chart;
use super::samples::{Sample, Sampler};
use crate::data::{has_repeats, separating_among};
use crate::figure::blank::{Drawn, Undrawn};
use crate::figure::layout::{Fit, Ruler, most_ticks};
use crate::figure::sketch::Canvas;
use crate::spec::{CdfSpec, Layer, link_columns};
use crate::text::unit::ShownUnit;

/// The axes that number the members of a population, where others set parameters.
const POPULATION_AXES: [&str; 4] = ["drop", "user", link_columns::SENDER, link_columns::RECEIVER];

struct StepSampler<'a> {
    drawing: &'a Drawing<'a>,
    spec: &'a CdfSpec,
}

/// Two corners for each distinct value: at the share of values below it, and up to it. Each value
/// comes with whether it is reliable.
fn steps(mut values: Vec<(f64, bool)>, is_complement: bool) -> Vec<Sample> {
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    let total = values.len();
    let share =
        |count: usize| if is_complement { total - count } else { count } as f64 / total as f64;
    let (mut corners, mut below) = (Vec::new(), 0);
    for ties in values.chunk_by(|a, b| a.0 == b.0) {
        let mut step = [below, below + ties.len()].map(|count| Sample::at(ties[0].0, share(count)));
        // The higher corner is marked, since a logarithmic axis cannot show a share of 0.
        step[usize::from(!is_complement)].is_reliable = ties.iter().all(|tie| tie.1);
        corners.extend(step);
        below += ties.len();
    }
    corners
}

impl StepSampler<'_> {
    /// Rows without a population are all pooled, which may mix what the author meant to compare.
    fn note_pooled(&self, table: &Table, pooled: &[usize]) {
        let names: Vec<String> =
            pooled.iter().map(|&axis| format!("`{}`", table.columns()[axis].name)).collect();
        if names.len() > 1 {
            let (names, advice) = (names.join(", "), "say so with `over`, or name `series`");
            self.drawing.note(&format!("pools its rows over {names}: {advice}"));
        }
    }
}

impl Sampler for StepSampler<'_> {
    fn keys(&self, table: &Table, layer: &Layer, named: &[usize]) -> Result<Vec<usize>> {
        let x = table.index(&layer.x.name)?;
        let mut varying: Vec<usize> = table.with_role(Role::Axis).collect();
        varying.retain(|&axis| axis != x && table.constant(axis).is_none());
        let mut pooled = varying.clone();
        pooled.retain(|&axis| POPULATION_AXES.contains(&table.columns()[axis].name.as_str()));
        if let Some(over) = &self.spec.over {
            pooled = present(table, over);
        }
        if pooled.is_empty() && !has_repeats(table) {
            varying.retain(|axis| !named.contains(axis));
            self.note_pooled(table, &varying);
            return Ok(named.to_vec());
        }
        varying.retain(|axis| !pooled.contains(axis));
        Ok(separating_among(table, named, varying))
    }

    fn samples(&self, table: &Table, layer: &Layer, rows: &[usize]) -> Result<Vec<Sample>> {
        let (column, doubt) = (table.index(&layer.x.name)?, Doubt::of(table, [&layer.x]));
        let mut values = Vec::new();
        for &row in rows {
            let value = table.cell(row, column).number().filter(|value| value.is_finite());
            values.extend(value.map(|value| (value, !doubt.holds_in(row))));
        }
        Ok(steps(values, self.spec.is_complement))
    }
}

/// Leaving rows out changes a distribution, so the figure itself says so.
fn remark_on_nulls(layers: &[Layer], tables: &[Table]) -> Result<Option<String>> {
    let (mut nulls, mut rows) = (0, 0);
    for (layer, table) in layers.iter().zip(tables) {
        let cells = table.cells(table.index(&layer.x.name)?);
        nulls += cells.filter(|cell| !cell.number().is_some_and(f64::is_finite)).count();
        rows += table.height();
    }
    Ok((nulls > 0).then(|| format!("leaves out {nulls} of {rows} rows that have no value")))
}

pub fn draw(drawing: &Drawing, spec: &CdfSpec) -> Drawn<Canvas> {
    let (layered, first) = (&spec.layered, &spec.layered.layers[0]);
    let tables = curves::select(drawing, layered)?;
    let chart = Chart::new(drawing, layered, &tables, &StepSampler { drawing, spec })?;
    let most = most_ticks(drawing.figure, chart.panels.len());

    let x_scale = drawing.scale(&layered.x, layered.layers.iter().map(|layer| &layer.x));
    let values = chart.samples().map(|sample| sample.x);
    let x = Ruler::new(values, drawing.x_axis(&first.x, &x_scale), Fit::Snug, most.0);
    let label = if spec.is_complement { "Complementary CDF" } else { "CDF" };
    let share = Column { label: label.to_owned(), ..first.y.clone() };
    let mut y_scale = layered.y.clone();
    y_scale.unit.get_or_insert_with(ShownUnit::plain);
    let shares = chart.samples().filter_map(|sample| sample.y);
    let y = Ruler::new(shares, drawing.y_axis(&share, &y_scale), Fit::Snug, most.1);
    let (x, y) = x.zip(y).ok_or_else(Undrawn::nothing_to_show)?;

    let remark = remark_on_nulls(&layered.layers, &tables)?;
    if let Some(remark) = &remark {
        drawing.note(remark);
    }
    let (low, high) = x_scale.range.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
    if chart.samples().all(|it| it.x < low) || chart.samples().all(|it| it.x > high) {
        return Err(Undrawn::Blank("has no values within its ranges".to_owned()));
    }
    draw_chart(drawing, &chart, (&x, &y), remark)
}

#[cfg(test)]
mod tests {
    use super::steps;

    #[test]
    fn a_step_rises_by_the_share_of_its_ties() {
        let values = vec![(3.0, true), (1.0, true), (3.0, false), (2.0, true)];
        let shares = [0.0, 0.25, 0.25, 0.5, 0.5, 1.0];
        for is_complement in [false, true] {
            let corners = steps(values.clone(), is_complement);
            let along: Vec<f64> = corners.iter().map(|corner| corner.x).collect();
            assert_eq!(along, [1.0, 1.0, 2.0, 2.0, 3.0, 3.0]);
            let up: Vec<f64> = corners.iter().filter_map(|corner| corner.y).collect();
            assert_eq!(up, shares.map(|share| if is_complement { 1.0 - share } else { share }));
            let doubtful = corners.iter().position(|corner| !corner.is_reliable);
            assert_eq!(doubtful, Some(if is_complement { 4 } else { 5 }));
        }
    }
}
