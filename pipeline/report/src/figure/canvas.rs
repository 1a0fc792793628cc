//! The only module that knows `plotters`. It adds what that lacks: fractional coordinates (it
//! draws large and scales by `viewBox`), dash patterns, superscripts and the width of text.

use effcap_engine::base::{EngineError, Result};
use effcap_engine::project::GENERATED;
use plotters::prelude::*;
use plotters::style::colors::colormaps::ViridisRGB;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub(super) type Xy = (f64, f64);

/// Units of the backend to a pixel.
const FINE: f64 = 10.0;
/// The backend divides a font's size by this.
const BACKEND_FONT_SCALE: f64 = 1.24;
pub(super) const FONT: f64 = 15.0;
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Ink(pub u8, pub u8, pub u8);

impl Ink {
    pub const BLACK: Self = Self(0, 0, 0);
    pub const WHITE: Self = Self(255, 255, 255);

    /// A scale from 0 to 1 that brightens steadily, so it survives grey print.
    pub fn viridis(position: f64) -> Self {
        let RGBColor(red, green, blue) = ViridisRGB::get_color(position.clamp(0.0, 1.0));
        Self(red, green, blue)
    }

    pub fn mixed(self, other: Self, share: f64) -> Self {
        let mix =
            |a: u8, b: u8| (f64::from(a) + share * (f64::from(b) - f64::from(a))).round() as u8;
        Self(mix(self.0, other.0), mix(self.1, other.1), mix(self.2, other.2))
    }

    /// Black or white, whichever shows on this.
    pub fn contrast(self) -> Self {
        let luma =
            0.299 * f64::from(self.0) + 0.587 * f64::from(self.1) + 0.114 * f64::from(self.2);
        if luma > 135.0 { Self::BLACK } else { Self::WHITE }
    }

    fn color(self) -> RGBColor {
        RGBColor(self.0, self.1, self.2)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and read from the bottom up.
    Upright,
}

enum Mark {
    Stroke(Vec<Xy>, Ink, f64),
    Fill(Vec<Xy>, Ink, f64),
    Text(Xy, String, Anchor, f64, Ink),
}

pub(super) struct Canvas {
    size: Xy,
    marks: Vec<Mark>,
}

/// The width of text in Helvetica, a little over.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    let width = |character: char| match character {
        'i' | 'j' | 'l' | '\'' | '|' => 0.24,
        ' ' | 'f' | 't' | 'r' | 'I' | '.' | ',' | ':' | ';' | '/' | '(' | ')' | '-' => 0.32,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 0.9,
        'A'..='Z' | '&' => 0.72,
        _ if RAISED.contains(character) => 0.42,
        _ if character > '\u{2e7f}' => 1.0,
        _ => 0.57,
    };
    size * text.chars().map(width).sum::<f64>()
}

/// Lines no wider than `width`; a word that is wider still is broken.
pub(super) fn wrap(text: &str, size: f64, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}"), size) <= width => line.push(' '),
            _ => lines.push(String::new()),
        }
        for character in word.chars() {
            match lines.last_mut() {
                Some(line) if text_width(line, size) + 0.5 * size <= width => line.push(character),
                _ => lines.push(character.into()),
            }
        }
    }
    lines
}

/// Without the characters that XML cannot hold.
fn printable(text: &str) -> String {
    text.replace(
        |character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}

/// Few fonts have all the superscript digits, so they become ordinary ones, small and raised.
fn raise_superscripts(svg: &str) -> String {
    let (mut raised, mut is_up) = (String::with_capacity(svg.len()), false);
    for character in svg.chars() {
        let lowered = RAISED
            .chars()
            .zip("0123456789−".chars())
            .find(|pair| pair.0 == character)
            .map(|pair| pair.1);
        match (is_up, lowered.is_some()) {
            (false, true) => raised.push_str("<tspan dy=\"-0.55em\" font-size=\"72%\">"),
            (true, false) => raised.push_str("</tspan><tspan dy=\"0.396em\">\u{200b}</tspan>"),
            _ => {}
        }
        is_up = lowered.is_some();
        raised.push(lowered.unwrap_or(character));
    }
    raised
}

impl Canvas {
    /// White, so that it reads on a dark page too.
    pub fn new(width: f64, height: f64) -> Self {
        let mut canvas = Self { size: (width.ceil(), height.ceil()), marks: Vec::new() };
        canvas.rectangle((0.0, 0.0), canvas.size, Ink::WHITE);
        canvas
    }

    pub fn stroke(&mut self, points: &[Xy], ink: Ink, width: f64) {
        if points.len() > 1 {
            self.marks.push(Mark::Stroke(points.to_vec(), ink, width));
        }
    }

    /// `pattern` has the lengths of dashes and gaps in turn; an empty one is solid.
    pub fn dashed(&mut self, points: &[Xy], ink: Ink, width: f64, pattern: &[f64]) {
        let (mut phase, mut left) = (0, pattern.first().copied().unwrap_or(f64::INFINITY));
        let mut dash: Vec<Xy> = points.iter().copied().take(1).collect();
        for pair in points.windows(2) {
            let (dx, dy) = (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
            let (length, mut done) = ((dx * dx + dy * dy).sqrt(), 0.0);
            while length - done > left {
                done += left;
                dash.push((pair[0].0 + dx * done / length, pair[0].1 + dy * done / length));
                if phase % 2 == 0 {
                    self.stroke(&dash, ink, width);
                }
                dash.drain(..dash.len() - 1);
                phase += 1;
                left = pattern[phase % pattern.len()];
            }
            left -= length - done;
            dash.push(pair[1]);
        }
        if phase % 2 == 0 {
            self.stroke(&dash, ink, width);
        }
    }

    pub fn fill(&mut self, points: Vec<Xy>, ink: Ink, opacity: f64) {
        self.marks.push(Mark::Fill(points, ink, opacity));
    }

    pub fn rectangle(&mut self, (left, top): Xy, (right, bottom): Xy, ink: Ink) {
        self.fill(vec![(left, top), (right, top), (right, bottom), (left, bottom)], ink, 1.0);
    }

    /// A closed outline.
    pub fn outline(&mut self, points: &[Xy], ink: Ink, width: f64) {
        self.stroke(
            &points.iter().cycle().take(points.len() + 2).copied().collect::<Vec<_>>(),
            ink,
            width,
        );
    }

    /// Centred vertically on `at`.
    pub fn text(&mut self, at: Xy, text: &str, anchor: Anchor) {
        self.styled_text(at, text, anchor, FONT, Ink::BLACK);
    }

    pub fn styled_text(&mut self, at: Xy, text: &str, anchor: Anchor, size: f64, ink: Ink) {
        self.marks.push(Mark::Text(at, printable(text), anchor, size, ink));
    }

    pub fn into_svg(self, title: &str) -> Result<String> {
        let fine = |&(x, y): &Xy| ((x * FINE).round() as i32, (y * FINE).round() as i32);
        let (width, height) = fine(&self.size);
        let mut body = String::new();
        let mut backend = SVGBackend::with_string(&mut body, (width as u32, height as u32));
        let drawn = self.marks.iter().try_for_each(|mark| match mark {
            Mark::Stroke(points, ink, width) => backend.draw_path(
                points.iter().map(fine),
                &ink.color().stroke_width((width * FINE) as u32),
            ),
            Mark::Fill(points, ink, opacity) => {
                backend.fill_polygon(points.iter().map(fine), &ink.color().mix(*opacity))
            }
            Mark::Text(at, text, anchor, size, ink) => {
                let (side, turn) = match anchor {
                    Anchor::Start => (HPos::Left, FontTransform::None),
                    Anchor::Middle => (HPos::Center, FontTransform::None),
                    Anchor::End => (HPos::Right, FontTransform::None),
                    Anchor::Upright => (HPos::Center, FontTransform::Rotate270),
                };
                let font = ("Helvetica, Arial, sans-serif", size * FINE * BACKEND_FONT_SCALE)
                    .into_font()
                    .transform(turn);
                backend.draw_text(
                    text,
                    &font.color(&ink.color()).pos(Pos::new(side, VPos::Center)),
                    fine(at),
                )
            }
        });
        drawn
            .and_then(|()| backend.present())
            .map_err(|error| EngineError::Failed(format!("cannot draw a figure: {error}")))?;
        drop(backend);
        let marks = raise_superscripts(body.split_once('\n').map_or("", |parts| parts.1))
            .replace(" opacity=\"1\"", "");
        let title =
            printable(title).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let (shown_width, shown_height) = self.size;
        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{shown_width}\" height=\"{shown_height}\" \
             viewBox=\"0 0 {width} {height}\" stroke-linejoin=\"round\" role=\"img\">\n{GENERATED}\n<title>{title}</title>\n{marks}"
        ))
    }
}
