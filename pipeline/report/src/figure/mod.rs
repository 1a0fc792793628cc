//! Figures for print: sized for a journal's column, with the legend outside the data.

mod axis;
mod canvas;
mod curves;
mod heatmap;
mod layout;
mod lines;
mod look;

use effcap_engine::Result;
use effcap_engine::manifest::figures::{Figure, Plot};

use self::canvas::{Anchor, Canvas};
use crate::results::Results;

/// Why a figure has nothing to draw.
struct Blank(String);

/// The SVG of a figure. One that the data cannot fill says why, since the data are still good.
pub(crate) fn draw(results: &Results, figure: &Figure) -> Result<String> {
    let drawn = match &figure.plot {
        Plot::Lines(spec) => lines::draw(results, figure, spec)?,
        Plot::Heatmap(spec) => heatmap::draw(results, figure, spec)?,
    };
    let canvas = drawn.unwrap_or_else(|Blank(reason)| {
        results.warn(&format!("the figure `{}` {reason}", figure.name));
        let mut canvas = Canvas::new(640.0, 60.0);
        canvas.text((320.0, 30.0), &format!("This figure {reason}."), Anchor::Middle);
        canvas
    });
    canvas.into_svg(figure.title.as_ref().unwrap_or(&figure.name))
}
