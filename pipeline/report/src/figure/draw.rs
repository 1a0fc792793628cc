//! From a figure's description to its files.

use effcap_engine::base::{Result, excerpt};
use effcap_engine::project::ReportFile;
use effcap_engine::syntax::Choice;

use super::blank::{Drawn, Undrawn};
use super::formats::{self, Artwork};
use super::plots::{Drawing, bars, cdf, heatmap, lines, map};
use super::sketch::{Anchor, Canvas, FONT, LINE, wrap};
use crate::data::PageData;
use crate::spec::{Figure, FigureFormat, Plot};

const BLANK_WIDTH: f64 = 640.0;

fn sketch(drawing: &Drawing) -> Drawn<Canvas> {
    match &drawing.figure.plot {
        Plot::Lines(spec) => lines::draw(drawing, spec),
        Plot::Bars(spec) => bars::draw(drawing, spec),
        Plot::Cdf(spec) => cdf::draw(drawing, spec),
        Plot::Heatmap(spec) => heatmap::draw(drawing, spec),
        Plot::Map(spec) => map::draw(drawing, spec),
    }
}

fn blank(reason: &str) -> Canvas {
    let lines = wrap(&format!("This figure {reason}."), FONT, BLANK_WIDTH);
    let height = 60.0 + (lines.len() - 1) as f64 * LINE;
    let mut canvas = Canvas::new((BLANK_WIDTH, height), None);
    canvas.block((0.5 * BLANK_WIDTH, 30.0), &lines, Anchor::Middle);
    canvas
}

fn note_missing_glyphs(drawing: &Drawing, canvas: &Canvas) -> Result<()> {
    let missing = formats::missing_glyphs(canvas)?;
    if !missing.is_empty() {
        drawing.note(&format!(
            "has characters that the font of PDF and PNG lacks, and shows a box for each: {}",
            excerpt(&missing)
        ));
    }
    Ok(())
}

/// A file for each format. A figure that the data cannot fill says why, in place and in a warning.
pub(crate) fn files(data: &PageData, figure: &Figure) -> Result<Vec<ReportFile>> {
    let drawing = Drawing::new(data, figure);
    let canvas = match sketch(&drawing) {
        Ok(canvas) => canvas,
        Err(Undrawn::Failed(error)) => return Err(error),
        Err(Undrawn::Blank(reason)) => {
            data.warn(&format!("the figure `{}` {reason}", figure.name));
            blank(&reason)
        }
    };
    if figure.formats != [FigureFormat::Svg] {
        note_missing_glyphs(&drawing, &canvas)?;
    }
    let artwork = Artwork { canvas: &canvas, title: figure.title.as_ref().unwrap_or(&figure.name) };
    let mut files = Vec::new();
    for format in &figure.formats {
        let bytes = match format {
            FigureFormat::Svg => formats::svg(artwork)?.into_bytes(),
            FigureFormat::Pdf => formats::pdf(artwork)?,
            FigureFormat::Png => formats::png(artwork)?,
        };
        files.push(ReportFile { path: data.file_path(&figure.name, format.name()), bytes });
    }
    Ok(files)
}
