//! Lines, bands, points and error bars within one pair of axes.

use super::curves::Series;
use super::look::{BAND_OPACITY, Look};
use super::samples::{Sample, has_markers};
use crate::figure::layout::Ruler;
use crate::figure::sketch::{Canvas, Frame, Ink, Xy, clip, is_inside};

const GRID: Ink = Ink(225, 225, 225);
/// Half the length of the line at the end of an error bar.
pub const CAP: f64 = 3.5;

#[derive(Debug)]
pub struct Panel<'a> {
    pub x: &'a Ruler,
    pub y: &'a Ruler,
    pub frame: Frame,
}

fn is_shown((x, y): Xy) -> bool {
    is_inside(x) && is_inside(y)
}

impl Panel<'_> {
    fn position(&self, sample: &Sample) -> Option<Xy> {
        Some((self.x.position(sample.x), self.y.position(sample.y?)))
    }

    /// On the canvas, and moved onto the border if it lies outside.
    fn clamped(&self, (x, y): Xy) -> Xy {
        self.frame.at((x.clamp(0.0, 1.0), y.clamp(0.0, 1.0)))
    }

    pub fn grid(&self, canvas: &mut Canvas) {
        for x in self.x.grid_lines() {
            canvas.stroke(&[self.frame.at((x, 0.0)), self.frame.at((x, 1.0))], GRID, 0.8);
        }
        for y in self.y.grid_lines() {
            canvas.stroke(&[self.frame.at((0.0, y)), self.frame.at((1.0, y))], GRID, 0.8);
        }
    }

    /// The low and the high edge of the band at a sample, if it shows there.
    fn band_edges(&self, sample: &Sample) -> Option<[Xy; 2]> {
        let x = Some(self.x.position(sample.x)).filter(|&x| is_inside(x))?;
        let ends = <[f64; 2]>::from(sample.band?);
        Some(ends.map(|end| self.frame.at((x, self.y.position(end).clamp(0.0, 1.0)))))
    }

    pub fn band(&self, canvas: &mut Canvas, samples: &[Sample], look: Look) {
        let edges: Vec<_> = samples.iter().map(|sample| self.band_edges(sample)).collect();
        for run in edges.split(Option::is_none).filter(|run| run.len() > 1) {
            let lower = run.iter().flatten().map(|edges| edges[0]);
            let upper = run.iter().flatten().rev().map(|edges| edges[1]);
            canvas.fill(lower.chain(upper).collect(), look.ink(), BAND_OPACITY);
        }
    }

    fn segment(&self, from: &Sample, to: &Sample) -> Option<(Xy, Xy)> {
        clip(self.position(from)?, self.position(to)?)
    }

    /// The unbroken parts of a line that lie within the panel.
    fn paths(&self, samples: &[Sample]) -> Vec<Vec<Xy>> {
        let mut paths: Vec<Vec<Xy>> = Vec::new();
        for (from, to) in samples.windows(2).filter_map(|pair| self.segment(&pair[0], &pair[1])) {
            match paths.last_mut().filter(|path| path.last() == Some(&from)) {
                Some(path) => path.push(to),
                None => paths.push(vec![from, to]),
            }
        }
        paths
    }

    /// A value without a neighbour has no segment, and shows as a short level one.
    fn stub(&self, run: &[Sample]) -> Option<Vec<Xy>> {
        let [alone] = run else { return None };
        let (x, y) = self.position(alone)?;
        let (from, to) = clip((x - 0.02, y), (x + 0.02, y))?;
        Some(vec![from, to])
    }

    pub fn line(&self, canvas: &mut Canvas, samples: &[Sample], series: &Series) {
        let mut paths = self.paths(samples);
        if !has_markers(series.layer.style) {
            let runs = samples.split(|sample| sample.y.is_none());
            paths.extend(runs.filter_map(|run| self.stub(run)));
        }
        for path in paths {
            let mut points: Vec<Xy> = path.into_iter().map(|point| self.frame.at(point)).collect();
            points.dedup_by(|next, kept| (next.0 - kept.0).abs() + (next.1 - kept.1).abs() < 0.2);
            series.look.line(canvas, &points, series.layer.style);
        }
    }

    /// Between two positions. An end that lies within the panel gets a line of twice `cap`.
    pub fn error_bar(&self, canvas: &mut Canvas, ends: [Xy; 2], cap: Xy, ink: Ink) {
        canvas.stroke(&ends.map(|end| self.clamped(end)), ink, 1.1);
        for end in ends.into_iter().filter(|&end| is_shown(end)) {
            let (x, y) = self.frame.at(end);
            canvas.stroke(&[(x - cap.0, y - cap.1), (x + cap.0, y + cap.1)], ink, 1.1);
        }
    }

    pub fn point(&self, canvas: &mut Canvas, sample: &Sample, look: Look) {
        let Some((x, y)) = self.position(sample).filter(|&at| is_shown(at)) else { return };
        if let Some((low, high)) = sample.x_bar {
            let ends = [low, high].map(|end| (self.x.position(end), y));
            self.error_bar(canvas, ends, (0.0, CAP), look.ink());
        }
        if let Some((low, high)) = sample.y_bar {
            let ends = [low, high].map(|end| (x, self.y.position(end)));
            self.error_bar(canvas, ends, (CAP, 0.0), look.ink());
        }
        look.marker(canvas, self.frame.at((x, y)), sample.is_reliable);
    }
}
