//! A figure's size on paper, and its file formats.

use effcap_engine::base::{Result, Unit, excerpt};
use effcap_engine::syntax::numeral::Numeral;
use effcap_engine::syntax::{Choice, Element, quantity};

/// Each with its size in points, of which an inch has 72.
const LENGTHS: [(&str, f64); 4] =
    [("in", 72.0), ("cm", 72.0 / 2.54), ("mm", 72.0 / 25.4), ("pt", 1.0)];
const USUAL_FONT_SIZE: f64 = 8.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FigureFormat {
    Svg,
    Pdf,
    Png,
}

/// A name is also the file's extension.
impl Choice for FigureFormat {
    const OPTIONS: &'static [(&'static str, Self)] =
        &[("svg", Self::Svg), ("pdf", Self::Pdf), ("png", Self::Png)];
}

impl FigureFormat {
    /// SVG comes first, and always: the page shows it.
    pub(super) fn of(figure: &Element) -> Result<Vec<Self>> {
        let listed = figure.get("formats").map_or(&[][..], Element::items);
        let asked = listed.iter().map(Element::choice).collect::<Result<Vec<Self>>>()?;
        Ok(Self::all().filter(|format| *format == Self::Svg || asked.contains(format)).collect())
    }
}

/// All in points. A side that is not given follows from the contents.
#[derive(Debug, Clone, Copy)]
pub struct PrintSize {
    pub width: Option<f64>,
    pub height: Option<f64>,
    pub font_size: f64,
}

/// In points. `bare` is the size of a number without a unit, if that is allowed.
fn length(text: &str, bare: Option<f64>) -> Result<f64, String> {
    let Numeral { digits, exponent, symbol } = Numeral::split(text);
    let named = LENGTHS.iter().find(|length| length.0.eq_ignore_ascii_case(&symbol));
    let size = if symbol.is_empty() { bare } else { named.map(|length| length.1) };
    match size.filter(|_| exponent.is_none() && !digits.is_empty()) {
        Some(size) => Ok(size * quantity::parse(&digits, Unit::None)?.value),
        None => Err(format!(
            "expected a length with its unit (in, cm, mm or pt), found `{}`",
            excerpt(text)
        )),
    }
}

fn side(element: &Element) -> Result<f64> {
    match element.parse(|text| length(text, None))? {
        points if (72.0..=1440.0).contains(&points) => Ok(points),
        _ => Err(element.error("is outside the limits 1 in and 20 in")),
    }
}

fn font_size(element: &Element) -> Result<f64> {
    match element.parse(|text| length(text, Some(1.0)))? {
        points if (4.0..=36.0).contains(&points) => Ok(points),
        _ => Err(element.error("is outside the limits 4 pt and 36 pt")),
    }
}

impl PrintSize {
    /// `None` for a figure that is meant for the screen.
    pub(super) fn parse(figure: &Element) -> Result<Option<Self>> {
        let (width, height) = (figure.optional("width", side)?, figure.optional("height", side)?);
        let given_font = figure.optional("font_size", font_size)?;
        let size = Self { width, height, font_size: given_font.unwrap_or(USUAL_FONT_SIZE) };
        Ok(width.or(height).or(given_font).map(|_| size))
    }
}
