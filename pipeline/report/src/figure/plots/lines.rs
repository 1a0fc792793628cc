//! Lines, points with error bars, and bands.

use super::curves::{self, Chart, Series};
use super::drawing::Drawing;
use super::look::{BAND_OPACITY, Look};
use super::panel::Panel;
use super::samples::{RowSampler, Sample, categories, has_markers};
use crate::figure::blank::{Drawn, Undrawn};
use crate::figure::layout::{Fit, KEY_WIDTH, Layout, Needs, Ruler, most_ticks};
use crate::figure::sketch::{Canvas, Xy, is_inside};
use crate::spec::{Layered, Scale};

/// The values that the vertical axis must reach for a sample.
pub fn vertical_extent(sample: &Sample, scale: &Scale) -> impl Iterator<Item = f64> + use<> {
    // On a logarithmic axis an interval can reach towards zero without end, so it does not count.
    let interval = sample.y_bar.filter(|_| !scale.shows_only_positive());
    [interval, sample.band].into_iter().flatten().flat_map(<[f64; 2]>::from).chain(sample.y)
}

/// Beside names, nothing else widens the axis for an interval.
fn horizontal_extent(sample: &Sample, with_interval: bool) -> impl Iterator<Item = f64> + use<> {
    let interval = sample.x_bar.filter(|_| with_interval);
    interval.into_iter().flat_map(<[f64; 2]>::from).chain([sample.x])
}

fn rulers(
    drawing: &Drawing,
    spec: &Layered,
    chart: &Chart,
    sampler: &RowSampler,
) -> Option<(Ruler, Ruler)> {
    let x_scale = &drawing.scale(&spec.x, spec.layers.iter().map(|layer| &layer.x));
    let y_scale = &drawing.scale(&spec.y, spec.layers.iter().map(|layer| &layer.y));
    let first = &spec.layers[0];
    let (x_axis, y_axis) = (drawing.x_axis(&first.x, x_scale), drawing.y_axis(&first.y, y_scale));
    let most = most_ticks(drawing.figure, chart.panels.len());
    let x = match &sampler.x_slots {
        Some(slots) => slots.ruler(x_axis),
        None => {
            let with_intervals = sampler.y_slots.is_some() && !x_scale.shows_only_positive();
            let values = chart.samples().flat_map(|it| horizontal_extent(it, with_intervals));
            Ruler::new(values, x_axis, Fit::Snug, most.0)?
        }
    };
    let y = match &sampler.y_slots {
        Some(slots) => slots.ruler(y_axis),
        None => {
            let (low, high) = x_scale.range.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
            let in_view = chart.samples().filter(|sample| (low..=high).contains(&sample.x));
            let values = in_view.flat_map(|sample| vertical_extent(sample, y_scale));
            Ruler::new(values, y_axis, Fit::Round, most.1)?
        }
    };
    Some((x, y))
}

fn draw_key(canvas: &mut Canvas, (left, y): Xy, series: &Series) {
    let right = left + KEY_WIDTH;
    if series.layer.band.is_some() {
        let corners = vec![(left, y - 6.0), (right, y - 6.0), (right, y + 6.0), (left, y + 6.0)];
        canvas.fill(corners, series.look.ink(), BAND_OPACITY);
    }
    series.look.line(canvas, &[(left, y), (right, y)], series.layer.style);
    if has_markers(series.layer.style) {
        series.look.marker(canvas, (left + 0.5 * KEY_WIDTH, y), true);
    }
}

fn draw_panel(canvas: &mut Canvas, panel: &Panel, shown: &[(&curves::Curve, &Series)]) {
    panel.grid(canvas);
    for (curve, series) in shown {
        panel.band(canvas, &curve.samples, series.look);
    }
    for (curve, series) in shown {
        panel.line(canvas, &curve.samples, series);
    }
    for (curve, series) in shown {
        for sample in &curve.samples {
            if has_markers(series.layer.style) || !sample.is_reliable {
                panel.point(canvas, sample, series.look);
            }
        }
    }
}

pub fn is_visible(sample: &Sample, x: &Ruler, y: &Ruler) -> bool {
    is_inside(x.position(sample.x)) && sample.y.is_some_and(|value| is_inside(y.position(value)))
}

/// Draws curves on the given axes. A `remark` closes the legend.
pub fn draw_chart(
    drawing: &Drawing,
    chart: &Chart,
    (x, y): (&Ruler, &Ruler),
    remark: Option<String>,
) -> Drawn<Canvas> {
    let named = chart.named_series();
    let has_doubt = chart.samples().any(|sample| !sample.is_reliable && is_visible(sample, x, y));
    let mut legend: Vec<String> = named.iter().map(|series| series.label()).collect();
    legend.extend(has_doubt.then(|| "hollow: not reliable".to_owned()));
    legend.extend(remark);
    let captions = chart.captions();
    let mut layout =
        Layout::new(Needs { legend: &legend, ..Needs::new(drawing.figure, &captions, x, y) })?;
    for (identity, &frame) in chart.panels.iter().zip(&layout.frames) {
        draw_panel(&mut layout.canvas, &Panel { x, y, frame }, &chart.curves_in(identity));
    }
    for (series, &key) in named.iter().zip(&layout.keys) {
        draw_key(&mut layout.canvas, key, series);
    }
    if has_doubt {
        let (left, middle) = layout.keys[named.len()];
        Look(None).marker(&mut layout.canvas, (left + 0.5 * KEY_WIDTH, middle), false);
    }
    Ok(layout.finish())
}

pub fn draw(drawing: &Drawing, spec: &Layered) -> Drawn<Canvas> {
    let (tables, first) = (curves::select(drawing, spec)?, &spec.layers[0]);
    let mut sampler = RowSampler { x_slots: None, y_slots: None };
    if !first.x.is_numeric() {
        sampler.x_slots = Some(categories(&tables, spec.layers.iter().map(|layer| &layer.x))?);
    }
    if !first.y.is_numeric() {
        sampler.y_slots = Some(categories(&tables, spec.layers.iter().map(|layer| &layer.y))?);
    }
    let chart = Chart::new(drawing, spec, &tables, &sampler)?;
    let (x, y) = rulers(drawing, spec, &chart, &sampler).ok_or_else(Undrawn::nothing_to_show)?;
    if !chart.samples().any(|sample| is_visible(sample, &x, &y)) {
        return Err(Undrawn::Blank("has no values within its ranges".to_owned()));
    }
    draw_chart(drawing, &chart, (&x, &y), None)
}
