//! The marks of a figure, in the order in which they cover each other.

use super::ink::Ink;
use super::lettering::{FONT, LINE, xml_safe};

/// From the top left corner. On a screen, a unit is a pixel.
pub type Xy = (f64, f64);

/// The points of paper that CSS gives a pixel.
const POINTS_PER_PIXEL: f64 = 0.75;

/// Which part of a text lies at its position. Across its direction, it is always centred.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// Its middle, and it is read from the bottom up.
    Upright,
    /// Its end, and it is read from the bottom up.
    UprightEnd,
}

impl Anchor {
    pub fn is_upright(self) -> bool {
        matches!(self, Self::Upright | Self::UprightEnd)
    }
}

/// One line of text.
#[derive(Debug, Clone)]
pub struct Lettered {
    pub at: Xy,
    pub text: String,
    pub anchor: Anchor,
    pub size: f64,
    pub ink: Ink,
}

#[derive(Debug, Clone)]
pub enum Mark {
    Stroke { points: Vec<Xy>, ink: Ink, width: f64 },
    Fill { points: Vec<Xy>, ink: Ink, opacity: f64 },
    Text(Lettered),
}

#[derive(Debug)]
pub struct Canvas {
    size: Xy,
    /// In points, if it is meant for paper.
    font_size: Option<f64>,
    marks: Vec<Mark>,
}

fn are_finite(points: &[Xy]) -> bool {
    points.iter().all(|(x, y)| x.is_finite() && y.is_finite())
}

impl Canvas {
    /// White, so that it reads on a dark page too.
    pub fn new(size: Xy, font_size: Option<f64>) -> Self {
        let mut canvas = Self { size, font_size, marks: Vec::new() };
        canvas.rectangle((0.0, 0.0), size, Ink::WHITE);
        canvas
    }

    pub fn size(&self) -> Xy {
        self.size
    }

    pub fn marks(&self) -> &[Mark] {
        &self.marks
    }

    pub fn is_for_print(&self) -> bool {
        self.font_size.is_some()
    }

    pub fn points_per_unit(&self) -> f64 {
        self.font_size.map_or(POINTS_PER_PIXEL, |font_size| font_size / FONT)
    }

    pub fn stroke(&mut self, points: &[Xy], ink: Ink, width: f64) {
        if points.len() > 1 && are_finite(points) {
            self.marks.push(Mark::Stroke { points: points.to_vec(), ink, width });
        }
    }

    /// `pattern` has the lengths of dashes and gaps in turn; an empty one is solid.
    pub fn dashed(&mut self, points: &[Xy], ink: Ink, width: f64, pattern: &[f64]) {
        if !are_finite(points) {
            return;
        }
        let (mut phase, mut left) = (0, pattern.first().copied().unwrap_or(f64::INFINITY));
        let mut dash: Vec<Xy> = points.iter().copied().take(1).collect();
        for pair in points.windows(2) {
            let (from, to) = (pair[0], pair[1]);
            let (dx, dy) = (to.0 - from.0, to.1 - from.1);
            let (length, mut done) = ((dx * dx + dy * dy).sqrt(), 0.0);
            while length - done > left {
                done += left;
                dash.push((from.0 + dx * done / length, from.1 + dy * done / length));
                if phase % 2 == 0 {
                    self.stroke(&dash, ink, width);
                }
                dash.drain(..dash.len() - 1);
                phase += 1;
                left = pattern[phase % pattern.len()];
            }
            left -= length - done;
            dash.push(to);
        }
        if phase % 2 == 0 {
            self.stroke(&dash, ink, width);
        }
    }

    pub fn fill(&mut self, points: Vec<Xy>, ink: Ink, opacity: f64) {
        if are_finite(&points) {
            self.marks.push(Mark::Fill { points, ink, opacity });
        }
    }

    pub fn rectangle(&mut self, (left, top): Xy, (right, bottom): Xy, ink: Ink) {
        self.fill(vec![(left, top), (right, top), (right, bottom), (left, bottom)], ink, 1.0);
    }

    /// A closed line. It runs on past its start, so that the first corner is joined too.
    pub fn outline(&mut self, points: &[Xy], ink: Ink, width: f64) {
        let around: Vec<Xy> = points.iter().cycle().take(points.len() + 2).copied().collect();
        self.stroke(&around, ink, width);
    }

    pub fn text(&mut self, at: Xy, text: &str, anchor: Anchor) {
        self.styled_text(at, text, anchor, FONT, Ink::BLACK);
    }

    pub fn styled_text(&mut self, at: Xy, text: &str, anchor: Anchor, size: f64, ink: Ink) {
        if are_finite(&[at]) {
            self.marks.push(Mark::Text(Lettered { at, text: xml_safe(text), anchor, size, ink }));
        }
    }

    /// Lines of text, the first at `at`, stacked down or, if upright, to the right.
    pub fn block(&mut self, (x, y): Xy, lines: &[String], anchor: Anchor) {
        for (index, line) in lines.iter().enumerate() {
            let offset = index as f64 * LINE;
            let at = if anchor.is_upright() { (x + offset, y) } else { (x, y + offset) };
            self.text(at, line, anchor);
        }
    }
}
