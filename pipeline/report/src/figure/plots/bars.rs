//! Bars in groups: a group for each value along x, and in it a bar for each series.

use super::curves::{self, Chart, Curve, Series};
use super::drawing::Drawing;
use super::lines::vertical_extent;
use super::look::Look;
use super::panel::{CAP, Panel};
use super::samples::{RowSampler, Sample, categories};
use crate::figure::blank::{Drawn, Undrawn};
use crate::figure::layout::{AxisSpec, Fit, KEY_WIDTH, Layout, Needs, Ruler, most_ticks};
use crate::figure::sketch::{Anchor, Canvas, FONT, Frame, Ink, Xy, is_inside};
use crate::spec::Layered;
use crate::text::human::NOTHING;

const MOST_BARS: usize = 400;
/// The share of its slot that a group takes.
const GROUP_WIDTH: f64 = 0.8;
const THINNEST_BAR: f64 = 3.0;
const DOUBT_MARK: &str = "†";

/// Where the bars of a panel stand within their groups.
#[derive(Debug)]
struct Grouping {
    /// The series that have a place in each group; none if no group has two bars.
    places: Vec<usize>,
}

impl Grouping {
    fn of(shown: &[(&Curve, &Series)]) -> Drawn<Self> {
        let mut bars: Vec<(usize, usize)> = Vec::new();
        for (curve, _) in shown {
            bars.extend(curve.samples.iter().map(|sample| (sample.x as usize, curve.series)));
        }
        bars.sort_unstable();
        if bars.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(Undrawn::several_rows("bar"));
        }
        let mut places = Vec::new();
        if bars.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            places.extend(bars.iter().map(|bar| bar.1));
            places.sort_unstable();
            places.dedup();
        }
        Ok(Self { places })
    }

    fn size(&self) -> usize {
        self.places.len().max(1)
    }

    /// The two sides of a series's bar, in slots from the middle of its group.
    fn sides(&self, series: usize) -> (f64, f64) {
        let place = self.places.binary_search(&series).unwrap_or(0) as f64;
        let width = GROUP_WIDTH / self.size() as f64;
        let left = place * width - 0.5 * GROUP_WIDTH;
        (left, left + width)
    }
}

/// A linear axis includes zero, where the bars stand. On any other they stand on the bottom, which
/// is below the least value so that its bar shows.
fn vertical_ruler(chart: &Chart, axis: AxisSpec, most: f64) -> Option<Ruler> {
    let values = chart.samples().flat_map(|sample| vertical_extent(sample, axis.scale));
    let mut values: Vec<f64> = values.collect();
    let foot = if axis.scale.shows_only_positive() {
        0.5 * values.iter().copied().filter(|&value| value > 0.0).reduce(f64::min)?
    } else {
        values.first().map(|_| 0.0)?
    };
    values.push(foot);
    Ruler::new(values, axis, Fit::Round, most)
}

/// Text beside a point: above it, or below it for a bar that hangs. It stays within the panel.
fn annotate(canvas: &mut Canvas, frame: &Frame, at: Xy, text: &str, hangs: bool) {
    let (x, y) = frame.at((at.0, at.1.clamp(0.0, 1.0)));
    let y = if hangs { y + 0.7 * FONT } else { y - 0.6 * FONT };
    let y = y.min(frame.top + frame.height - 0.6 * FONT).max(frame.top + 0.7 * FONT);
    canvas.text((x, y), text, Anchor::Middle);
}

fn draw_bar(canvas: &mut Canvas, panel: &Panel, sample: &Sample, sides: (f64, f64), look: Look) {
    let [left, right] = [sides.0, sides.1].map(|side| panel.x.position(sample.x + side));
    let (middle, foot) = (0.5 * (left + right), panel.y.position(0.0).clamp(0.0, 1.0));
    let Some(tip) = sample.y.map(|value| panel.y.position(value)).filter(|it| it.is_finite())
    else {
        return annotate(canvas, &panel.frame, (middle, foot), NOTHING, false);
    };
    let (shown_tip, hangs) = (tip.clamp(0.0, 1.0), tip < foot);
    let corner = panel.frame.at((left, shown_tip.max(foot)));
    let area = Frame {
        left: corner.0,
        top: corner.1,
        width: (right - left) * panel.frame.width,
        height: (shown_tip - foot).abs() * panel.frame.height,
    };
    look.bar(canvas, &area, sample.is_reliable);
    let mut reach = tip;
    if let Some((low, high)) = sample.band.or(sample.y_bar) {
        let ends = [low, high].map(|end| (middle, panel.y.position(end)));
        panel.error_bar(canvas, ends, (CAP.min(0.35 * area.width), 0.0), Ink::BLACK);
        reach = ends[usize::from(!hangs)].1;
    }
    if !sample.is_reliable {
        annotate(canvas, &panel.frame, (middle, reach), DOUBT_MARK, hangs);
    }
}

fn draw_panel(canvas: &mut Canvas, panel: &Panel, shown: &[(&Curve, &Series)], groups: &Grouping) {
    panel.grid(canvas);
    for (curve, series) in shown {
        for sample in &curve.samples {
            draw_bar(canvas, panel, sample, groups.sides(curve.series), series.look);
        }
    }
    let zero = panel.y.position(0.0);
    if 0.0 < zero && zero < 1.0 {
        canvas.stroke(&[(0.0, zero), (1.0, zero)].map(|end| panel.frame.at(end)), Ink::BLACK, 1.0);
    }
}

fn key_area((left, middle): Xy) -> Frame {
    Frame { left: left + 12.0, top: middle - 7.0, width: KEY_WIDTH - 12.0, height: 14.0 }
}

/// A bar that ends at the border would be read as having that value.
fn note_cut_bars(drawing: &Drawing, chart: &Chart, y: &Ruler) {
    let tips = chart.samples().filter_map(|sample| sample.y).map(|value| y.position(value));
    match tips.filter(|&tip| !is_inside(tip)).count() {
        0 => {}
        cut => drawing.note(&format!("cannot show the ends of {cut} of its bars on its axis")),
    }
}

pub fn draw(drawing: &Drawing, spec: &Layered) -> Drawn<Canvas> {
    let (tables, first) = (curves::select(drawing, spec)?, &spec.layers[0]);
    let slots = categories(&tables, spec.layers.iter().map(|layer| &layer.x))?;
    let x_scale = drawing.scale(&spec.x, spec.layers.iter().map(|layer| &layer.x));
    let (x, groups) = (slots.ruler(drawing.x_axis(&first.x, &x_scale)), slots.count());
    let sampler = RowSampler { x_slots: Some(slots), y_slots: None };
    let chart = Chart::new(drawing, spec, &tables, &sampler)?;
    let y_scale = drawing.scale(&spec.y, spec.layers.iter().map(|layer| &layer.y));
    let most = most_ticks(drawing.figure, chart.panels.len()).1;
    let y = vertical_ruler(&chart, drawing.y_axis(&first.y, &y_scale), most)
        .ok_or_else(Undrawn::nothing_to_show)?;

    let panels: Vec<_> = chart.panels.iter().map(|panel| chart.curves_in(panel)).collect();
    let groupings = panels.iter().map(|it| Grouping::of(it)).collect::<Drawn<Vec<_>>>()?;
    let bars = groups * groupings.iter().map(Grouping::size).max().unwrap_or(1);
    if bars > MOST_BARS {
        return Err(Undrawn::over_limit("bars in a panel", MOST_BARS));
    }
    note_cut_bars(drawing, &chart, &y);

    let (named, captions) = (chart.named_series(), chart.captions());
    let has_doubt = chart.samples().any(|sample| !sample.is_reliable);
    let mut legend: Vec<String> = named.iter().map(|series| series.label()).collect();
    legend.extend(has_doubt.then(|| format!("{DOUBT_MARK} hollow: not reliable")));
    let mut layout = Layout::new(Needs {
        legend: &legend,
        least_width: bars as f64 * THINNEST_BAR / GROUP_WIDTH,
        ..Needs::new(drawing.figure, &captions, &x, &y)
    })?;
    for ((shown, grouping), &frame) in panels.iter().zip(&groupings).zip(&layout.frames) {
        draw_panel(&mut layout.canvas, &Panel { x: &x, y: &y, frame }, shown, grouping);
    }
    for (index, &key) in layout.keys.iter().enumerate() {
        let look = named.get(index).map_or(Look(None), |series| series.look);
        look.bar(&mut layout.canvas, &key_area(key), index < named.len());
    }
    Ok(layout.finish())
}
