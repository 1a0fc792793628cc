//! Marks as pixels. `zeno` says how much of each pixel a shape covers, with `libm`'s functions.

use ttf_parser::OutlineBuilder;
use zeno::{Cap, Command, Fill, Join, Mask, Point, Stroke, Style};

use super::typeface::{GlyphRun, Typeface};
use crate::figure::sketch::{Ink, Lettered, Mark, Xy};

pub struct Raster {
    pub width: usize,
    pub height: usize,
    /// Red, green and blue, row after row.
    pub pixels: Vec<u8>,
    pixels_per_unit: f64,
}

fn pixel_at((x, y): Xy, pixels_per_unit: f64) -> Point {
    Point::new((x * pixels_per_unit) as f32, (y * pixels_per_unit) as f32)
}

/// Follows the outlines of a run's glyphs.
struct GlyphTracer<'a> {
    path: Vec<Command>,
    run: &'a GlyphRun,
    /// Where the present glyph starts along the baseline.
    pen: f64,
    /// The canvas's units to one of the font's.
    scale: f64,
    pixels_per_unit: f64,
}

impl GlyphTracer<'_> {
    fn point(&self, x: f32, y: f32) -> Point {
        let (along, above) = (self.pen + self.scale * f64::from(x), self.scale * f64::from(y));
        pixel_at(self.run.point(along, above), self.pixels_per_unit)
    }
}

impl OutlineBuilder for GlyphTracer<'_> {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.push(Command::MoveTo(self.point(x, y)));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.push(Command::LineTo(self.point(x, y)));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.push(Command::QuadTo(self.point(x1, y1), self.point(x, y)));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.push(Command::CurveTo(self.point(x1, y1), self.point(x2, y2), self.point(x, y)));
    }

    fn close(&mut self) {
        self.path.push(Command::Close);
    }
}

impl Raster {
    /// All white.
    pub fn new(width: usize, height: usize, pixels_per_unit: f64) -> Self {
        Self { width, height, pixels: vec![u8::MAX; 3 * width * height], pixels_per_unit }
    }

    pub fn draw(&mut self, mark: &Mark, typeface: &Typeface) {
        match mark {
            Mark::Stroke { points, ink, width } => {
                let mut stroke = Stroke::new((width * self.pixels_per_unit) as f32);
                stroke.join(Join::Round).cap(Cap::Butt);
                self.paint(&self.path_through(points), Style::Stroke(stroke), *ink, 1.0);
            }
            Mark::Fill { points, ink, opacity } => {
                let mut path = self.path_through(points);
                path.push(Command::Close);
                self.paint(&path, Style::Fill(Fill::NonZero), *ink, *opacity);
            }
            Mark::Text(line) => self.write(line, typeface),
        }
    }

    fn path_through(&self, points: &[Xy]) -> Vec<Command> {
        let mut pixels = points.iter().map(|&point| pixel_at(point, self.pixels_per_unit));
        let start = pixels.next().map(Command::MoveTo);
        start.into_iter().chain(pixels.map(Command::LineTo)).collect()
    }

    fn write(&mut self, line: &Lettered, typeface: &Typeface) {
        for run in &typeface.set(line) {
            let (scale, pixels_per_unit) = (typeface.relative(run.size), self.pixels_per_unit);
            let mut tracer =
                GlyphTracer { path: Vec::new(), run, pen: 0.0, scale, pixels_per_unit };
            for &(glyph, _) in &run.glyphs {
                typeface.face.outline_glyph(glyph, &mut tracer);
                tracer.pen += run.size * typeface.advance(glyph);
            }
            self.paint(&tracer.path, Style::Fill(Fill::NonZero), line.ink, 1.0);
        }
    }

    fn paint(&mut self, path: &[Command], style: Style, ink: Ink, opacity: f64) {
        let bounds = zeno::bounds(path, style, None);
        let (left, top) = (bounds.min.x.floor() as usize, bounds.min.y.floor() as usize);
        let right = (bounds.max.x.ceil() as usize).min(self.width);
        let bottom = (bounds.max.y.ceil() as usize).min(self.height);
        if left >= right || top >= bottom {
            return;
        }
        let (coverage, _) = Mask::new(path)
            .style(style)
            .offset([-(left as f32), -(top as f32)])
            .size((right - left) as u32, (bottom - top) as u32)
            .render();
        let opacity = (255.0 * opacity).round() as u32;
        for (row, covered) in (top..bottom).zip(coverage.chunks_exact(right - left)) {
            let start = 3 * (row * self.width + left);
            blend(&mut self.pixels[start..start + 3 * covered.len()], covered, ink, opacity);
        }
    }
}

/// Lays `ink` over a row of pixels. `covered` and `opacity` run up to 255.
fn blend(pixels: &mut [u8], covered: &[u8], ink: Ink, opacity: u32) {
    const FULL: u32 = 255 * 255;
    for (pixel, &covered) in pixels.chunks_exact_mut(3).zip(covered) {
        match u32::from(covered) * opacity {
            0 => {}
            FULL => pixel.copy_from_slice(&ink.channels()),
            share => {
                for (old, new) in pixel.iter_mut().zip(ink.channels()) {
                    let sum = u32::from(new) * share + u32::from(*old) * (FULL - share);
                    *old = ((sum + FULL / 2) / FULL) as u8;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shape_inks_what_it_covers_and_is_cut_at_the_edges() {
        let mut raster = Raster::new(4, 2, 2.0);
        let points = vec![(0.5, -3.0), (1.25, -3.0), (1.25, 0.5), (0.5, 0.5)];
        let mark = Mark::Fill { points, ink: Ink::BLACK, opacity: 1.0 };
        raster.draw(&mark, &Typeface::load().unwrap());
        let reds: Vec<u8> = raster.pixels.iter().step_by(3).copied().collect();
        // Half of 255 is 127.5.
        assert_eq!(reds, [255, 0, 128, 255, 255, 255, 255, 255]);
    }
}
