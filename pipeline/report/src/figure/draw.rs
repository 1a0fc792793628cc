//! From a figure's description to its file.

use effcap_engine::base::Result;

use super::blank::Blank;
use super::canvas::{Anchor, Canvas};
use super::{heatmap, lines};
use crate::data::PageData;
use crate::spec::{Figure, Plot};

/// The SVG of a figure. One that the data cannot fill says why, since the data are still good.
pub(crate) fn draw(results: &PageData, figure: &Figure) -> Result<String> {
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
