//! Lines, points with error bars, and bands.

use crate::spec::{Figure, Lines, Style};
use effcap_engine::base::Result;

use super::axis::{Fit, Ruler};
use super::blank::Blank;
use super::canvas::{Canvas, Ink, Xy};
use super::curves::{self, Identity, Sample, Series, is_within};
use super::layout::{Frame, KEY_WIDTH, Layout, MOST_PANELS, Needs};
use super::look::{BAND_OPACITY, Look};
use crate::data::PageData;

const MOST_SERIES: usize = 60;
const GRID: Ink = Ink(225, 225, 225);

fn is_inside(position: f64) -> bool {
    (-1e-9..=1.0 + 1e-9).contains(&position)
}

/// The part of a segment that lies within the unit square (Liang and Barsky).
fn clip(from: Xy, to: Xy) -> Option<(Xy, Xy)> {
    let (mut enter, mut leave) = (0.0f64, 1.0f64);
    for (start, step) in [(from.0, to.0 - from.0), (from.1, to.1 - from.1)] {
        if step == 0.0 && !(0.0..=1.0).contains(&start) || !start.is_finite() || !step.is_finite() {
            return None;
        }
        if step != 0.0 {
            let (a, b) = (-start / step, (1.0 - start) / step);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
    }
    let at = |share: f64| {
        if share == 1.0 {
            to
        } else {
            (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1))
        }
    };
    (enter <= leave).then(|| (at(enter), at(leave)))
}

/// One panel's axes and place.
struct Panel<'a> {
    x: &'a Ruler,
    y: &'a Ruler,
    frame: Frame,
}

impl Panel<'_> {
    fn position(&self, sample: &Sample) -> Option<Xy> {
        Some((self.x.position(sample.x), self.y.position(sample.y?)))
    }

    fn grid(&self, canvas: &mut Canvas) {
        let major = |axis: &Ruler| {
            axis.ticks
                .iter()
                .filter(|tick| tick.label.is_some())
                .map(|tick| tick.position)
                .collect::<Vec<_>>()
        };
        let verticals = major(self.x).into_iter().map(|x| [(x, 0.0), (x, 1.0)]);
        for ends in verticals.chain(major(self.y).into_iter().map(|y| [(0.0, y), (1.0, y)])) {
            canvas.stroke(&ends.map(|end| self.frame.at(end)), GRID, 0.8);
        }
    }

    fn band(&self, canvas: &mut Canvas, samples: &[Sample], look: Look) {
        let is_shown =
            |sample: &Sample| sample.band.is_some() && is_inside(self.x.position(sample.x));
        for run in samples.split(|sample| !is_shown(sample)).filter(|run| run.len() > 1) {
            let corner = |sample: &Sample, end: f64| {
                self.frame.at((self.x.position(sample.x), self.y.position(end).clamp(0.0, 1.0)))
            };
            let lower = run.iter().filter_map(|sample| Some(corner(sample, sample.band?.0)));
            let upper = run.iter().rev().filter_map(|sample| Some(corner(sample, sample.band?.1)));
            canvas.fill(lower.chain(upper).collect(), look.ink(), BAND_OPACITY);
        }
    }

    fn line(&self, canvas: &mut Canvas, samples: &[Sample], series: &Series) {
        let mut paths: Vec<Vec<Xy>> = Vec::new();
        for (from, to) in samples
            .windows(2)
            .filter_map(|pair| clip(self.position(&pair[0])?, self.position(&pair[1])?))
        {
            match paths.last_mut().filter(|path| path.last() == Some(&from)) {
                Some(path) => path.push(to),
                None => paths.push(vec![from, to]),
            }
        }
        // A value without a neighbour has no segment, and shows as a short level one.
        for run in samples
            .split(|sample| sample.y.is_none())
            .filter(|run| run.len() == 1 && !has_markers(series.layer.style))
        {
            paths.extend(
                self.position(&run[0])
                    .and_then(|(x, y)| clip((x - 0.02, y), (x + 0.02, y)))
                    .map(|ends| vec![ends.0, ends.1]),
            );
        }
        for path in paths {
            let mut points: Vec<Xy> = path.into_iter().map(|point| self.frame.at(point)).collect();
            points.dedup_by(|next, kept| (next.0 - kept.0).abs() + (next.1 - kept.1).abs() < 0.2);
            series.look.line(canvas, &points, series.layer.style);
        }
    }

    fn point(&self, canvas: &mut Canvas, sample: &Sample, look: Look) {
        let Some((x, y)) = self.position(sample).filter(|&(x, y)| is_inside(x) && is_inside(y))
        else {
            return;
        };
        let along_x = sample
            .x_bar
            .map(|(low, high)| ([low, high].map(|end| (self.x.position(end), y)), (0.0, 3.5)));
        let along_y = sample
            .y_bar
            .map(|(low, high)| ([low, high].map(|end| (x, self.y.position(end))), (3.5, 0.0)));
        for (ends, (dx, dy)) in along_x.into_iter().chain(along_y) {
            canvas.stroke(
                &ends.map(|(x, y)| self.frame.at((x.clamp(0.0, 1.0), y.clamp(0.0, 1.0)))),
                look.ink(),
                1.1,
            );
            for (x, y) in ends
                .into_iter()
                .filter(|&(x, y)| is_inside(x) && is_inside(y))
                .map(|end| self.frame.at(end))
            {
                canvas.stroke(&[(x - dx, y - dy), (x + dx, y + dy)], look.ink(), 1.1);
            }
        }
        look.marker(canvas, self.frame.at((x, y)), sample.is_reliable);
    }
}

fn has_markers(style: Style) -> bool {
    matches!(style, Style::Points | Style::LinePoints)
}

fn draw_key(canvas: &mut Canvas, (x, y): Xy, series: &Series) {
    let (left, right) = (x, x + KEY_WIDTH);
    if series.layer.band.is_some() {
        canvas.fill(
            vec![(left, y - 6.0), (right, y - 6.0), (right, y + 6.0), (left, y + 6.0)],
            series.look.ink(),
            BAND_OPACITY,
        );
    }
    series.look.line(canvas, &[(left, y), (right, y)], series.layer.style);
    if has_markers(series.layer.style) {
        series.look.marker(canvas, (x + 0.5 * KEY_WIDTH, y), true);
    }
}

pub(super) fn draw(
    results: &PageData,
    figure: &Figure,
    spec: &Lines,
) -> Result<Result<Canvas, Blank>> {
    let Some((series, curves)) = curves::collect(results, spec, &figure.panels, MOST_SERIES)?
    else {
        return Ok(Err(Blank(format!(
            "has more series than the limit of {MOST_SERIES}: narrow it with `where`"
        ))));
    };
    let mut panels: Vec<&Identity> = Vec::new();
    let fullest = curves.iter().map(|curve| curve.panel.len()).max().unwrap_or(0);
    for curve in curves.iter().filter(|curve| curve.panel.len() == fullest) {
        if !panels.contains(&&curve.panel) {
            panels.push(&curve.panel);
        }
        if panels.len() > MOST_PANELS {
            return Ok(Err(Blank(format!("has more panels than the limit of {MOST_PANELS}"))));
        }
    }
    let samples =
        || curves.iter().flat_map(|curve| &curve.samples).filter(|sample| sample.y.is_some());
    let in_view =
        |sample: &&Sample| spec.x.range.is_none_or(|(low, high)| (low..=high).contains(&sample.x));
    // On a logarithmic axis an interval can reach towards zero without end, so only values count.
    let extent = |sample: &Sample| {
        [sample.y_bar.filter(|_| !spec.y.is_log), sample.band]
            .into_iter()
            .flatten()
            .flat_map(<[f64; 2]>::from)
            .chain(sample.y)
    };
    let (first, most) =
        (&spec.layers[0], if panels.len() > 2 && panels.len() != 4 { 5.0 } else { 7.0 });
    let x = Ruler::new(
        samples().map(|sample| sample.x),
        &first.x,
        figure.x_label.as_ref(),
        spec.x,
        Fit::Snug,
        most,
    );
    let y = Ruler::new(
        samples().filter(in_view).flat_map(extent),
        &first.y,
        figure.y_label.as_ref(),
        spec.y,
        Fit::Round,
        7.0,
    );
    let Some((x, y)) = x.zip(y) else {
        return Ok(Err(Blank("selects no values that it can show".to_owned())));
    };

    let named: Vec<&Series> = series.iter().filter(|series| !series.label().is_empty()).collect();
    let is_visible = |sample: &Sample| {
        [Some(x.position(sample.x)), sample.y.map(|it| y.position(it))]
            .into_iter()
            .all(|at| at.is_some_and(is_inside))
    };
    if !samples().any(is_visible) {
        return Ok(Err(Blank("has no values within its ranges".to_owned())));
    }
    let hollow = samples()
        .any(|sample| !sample.is_reliable && is_visible(sample))
        .then(|| "hollow: not reliable".to_owned());
    let mut layout = Layout::new(Needs {
        title: figure.title.as_ref(),
        captions: &panels.iter().map(|panel| panel.join(", ")).collect::<Vec<_>>(),
        x_label: &x.label,
        y_label: &y.label,
        x_ticks: &x.ticks,
        y_ticks: &y.ticks,
        legend: &named.iter().map(|series| series.label()).chain(hollow).collect::<Vec<_>>(),
        aside: 0.0,
    });
    let canvas = &mut layout.canvas;
    for (identity, &frame) in panels.iter().zip(&layout.frames) {
        let panel = Panel { x: &x, y: &y, frame };
        let shown = || {
            curves
                .iter()
                .filter(|curve| is_within(&curve.panel, identity))
                .map(|curve| (curve, &series[curve.series]))
        };
        panel.grid(canvas);
        shown().for_each(|(curve, series)| panel.band(canvas, &curve.samples, series.look));
        shown().for_each(|(curve, series)| panel.line(canvas, &curve.samples, series));
        for (curve, series) in shown() {
            let marked = curve
                .samples
                .iter()
                .filter(|sample| has_markers(series.layer.style) || !sample.is_reliable);
            marked.for_each(|sample| panel.point(canvas, sample, series.look));
        }
    }
    for (index, &key) in layout.keys.iter().enumerate() {
        match named.get(index) {
            Some(series) => draw_key(canvas, key, series),
            None => Look(None).marker(canvas, (key.0 + 0.5 * KEY_WIDTH, key.1), false),
        }
    }
    Ok(Ok(layout.finish()))
}

#[cfg(test)]
mod tests {
    use super::clip;

    #[test]
    fn a_segment_is_cut_at_the_border_and_not_bent_to_it() {
        assert_eq!(clip((0.0, 0.5), (1.0, 2.5)), Some(((0.0, 0.5), (0.25, 1.0))));
        assert_eq!(clip((0.0, 1.5), (1.0, 2.5)), None);
        assert_eq!(clip((0.0, 0.5), (1.0, f64::NEG_INFINITY)), None);
    }
}
