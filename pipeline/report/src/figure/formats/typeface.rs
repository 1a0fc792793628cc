//! The font that is built in for PDF and PNG, and text set in it.

use std::collections::BTreeSet;

use effcap_engine::base::Result;
use ttf_parser::{Face, GlyphId};

use super::artwork::cannot_draw;
use crate::figure::sketch::{Anchor, Canvas, Lettered, Mark, RAISED_SIZE, RISE, Xy};
use crate::text::digits::lowered;

/// Its licence is beside it.
pub const FONT_FILE: &[u8] = include_bytes!("../../../fonts/LiberationSans-Regular.ttf");
pub const FONT_NAME: &str = "LiberationSans";
/// What stands for a character that the font lacks.
const BOX: char = '\u{25a1}';
/// From the middle of a small letter down to the baseline, relative to the font's size.
const HALF_X_HEIGHT: f64 = 0.264;

pub struct Typeface {
    pub face: Face<'static>,
}

/// Glyphs of one size that follow each other on one baseline.
#[derive(Debug)]
pub struct GlyphRun {
    /// Each with the character that it shows.
    pub glyphs: Vec<(GlyphId, char)>,
    /// Where the baseline starts, on the canvas.
    pub start: Xy,
    pub size: f64,
    pub is_upright: bool,
}

impl GlyphRun {
    /// The point of the canvas that is so far `along` the baseline, and so far `above` it.
    pub fn point(&self, along: f64, above: f64) -> Xy {
        let (x, y) = self.start;
        if self.is_upright { (x - above, y - along) } else { (x + along, y - above) }
    }
}

impl Typeface {
    pub fn load() -> Result<Self> {
        Ok(Self { face: Face::parse(FONT_FILE, 0).map_err(cannot_draw)? })
    }

    /// A length in the font's own units, relative to its size.
    pub fn relative(&self, units: impl Into<f64>) -> f64 {
        units.into() / f64::from(self.face.units_per_em())
    }

    /// Relative to the font's size.
    pub fn advance(&self, glyph: GlyphId) -> f64 {
        self.relative(self.face.glyph_hor_advance(glyph).unwrap_or(0))
    }

    fn find(&self, character: char) -> Option<(GlyphId, char)> {
        let character = lowered(character).unwrap_or(character);
        self.face.glyph_index(character).map(|glyph| (glyph, character))
    }

    fn glyph(&self, character: char) -> (GlyphId, char) {
        self.find(character).or_else(|| self.find(BOX)).unwrap_or((GlyphId(0), BOX))
    }

    /// Sets a line as SVG viewers do, but without kerning.
    pub fn set(&self, line: &Lettered) -> Vec<GlyphRun> {
        let words: Vec<&str> = line.text.split(' ').filter(|word| !word.is_empty()).collect();
        let characters: Vec<char> = words.join(" ").chars().collect();
        let is_upright = line.anchor.is_upright();
        let (mut placed, mut length) = (Vec::new(), 0.0);
        for part in characters.chunk_by(|a, b| lowered(*a).is_some() == lowered(*b).is_some()) {
            let is_raised = lowered(part[0]).is_some();
            let (scale, rise) = if is_raised { (RAISED_SIZE, RISE) } else { (1.0, 0.0) };
            let glyphs: Vec<_> = part.iter().map(|&character| self.glyph(character)).collect();
            let run = GlyphRun { glyphs, start: line.at, size: scale * line.size, is_upright };
            let along = length;
            length += run.size * run.glyphs.iter().map(|it| self.advance(it.0)).sum::<f64>();
            placed.push((run, along, (rise - HALF_X_HEIGHT) * line.size));
        }
        let lead = match line.anchor {
            Anchor::Start => 0.0,
            Anchor::Middle | Anchor::Upright => 0.5 * length,
            Anchor::End | Anchor::UprightEnd => length,
        };
        let mut runs = Vec::new();
        for (run, along, above) in placed {
            runs.push(GlyphRun { start: run.point(along - lead, above), ..run });
        }
        runs
    }
}

/// The characters on a canvas that the font lacks, each once.
pub fn missing_glyphs(canvas: &Canvas) -> Result<String> {
    let typeface = Typeface::load()?;
    let mut missing = BTreeSet::new();
    for mark in canvas.marks() {
        if let Mark::Text(line) = mark {
            missing.extend(line.text.chars().filter(|&it| typeface.find(it).is_none()));
        }
    }
    Ok(missing.into_iter().collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::sketch::Ink;

    #[test]
    fn the_font_has_the_signs_of_our_labels_and_a_box_for_the_rest() {
        let typeface = Typeface::load().unwrap();
        for character in "θµμ−–†×±≤≥∞→éЖ⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().chain([BOX])
        {
            assert!(typeface.find(character).is_some(), "{character}");
        }
        assert_eq!(typeface.glyph('站'), typeface.find(BOX).unwrap());
    }

    #[test]
    fn a_line_ends_at_its_anchor_and_its_exponent_is_raised() {
        let text = "10⁻⁶".to_owned();
        let line =
            Lettered { at: (100.0, 50.0), text, anchor: Anchor::End, size: 10.0, ink: Ink::BLACK };
        let runs = Typeface::load().unwrap().set(&line);
        // In Helvetica a digit is 0.556 of the size wide, and a minus sign 0.584.
        let exponent = 7.2 * (0.584 + 0.556);
        assert!((runs[1].start.0 - (100.0 - exponent)).abs() < 0.01);
        assert!((runs[0].start.0 - (100.0 - exponent - 11.12)).abs() < 0.01);
        assert!((runs[0].start.1 - runs[1].start.1 - 3.96).abs() < 1e-9);
    }
}
