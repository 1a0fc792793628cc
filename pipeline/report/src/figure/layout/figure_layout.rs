//! Drawing what surrounds the panels.

use super::geometry::{COLOR_BAR_GAP, COLOR_BAR_WIDTH, FigureGeometry};
use super::needs::Needs;
use super::sizing::{self, GivenSides};
use crate::figure::blank::Drawn;
use crate::figure::sketch::{Anchor, Canvas, Frame, Ink, LINE, Xy, thickness};

const COLOR_STEPS: u32 = 64;

#[derive(Debug)]
pub struct Layout {
    pub canvas: Canvas,
    /// The plotting area of each panel.
    pub frames: Vec<Frame>,
    /// The left end of each legend entry's key. Its text is drawn already.
    pub keys: Vec<Xy>,
    geometry: FigureGeometry,
}

fn draw_labels(canvas: &mut Canvas, geometry: &FigureGeometry) {
    let FigureGeometry { panels, margin, page_width, size, .. } = *geometry;
    let first_line = margin + 0.5 * LINE;
    canvas.block((0.5 * page_width, first_line), &geometry.title, Anchor::Middle);
    let below = panels.top + panels.height + geometry.x_ticks.extra_depth() + 40.0;
    canvas.block((panels.left + 0.5 * panels.width, below), &geometry.x_label, Anchor::Middle);
    let beside = first_line + 0.5 * (page_width - size.0);
    canvas.block((beside, panels.top + 0.5 * panels.height), &geometry.y_label, Anchor::Upright);
}

impl Layout {
    /// Draws everything but the panels' contents and borders, the keys and the colour bar.
    pub fn new(needs: Needs) -> Drawn<Self> {
        let (geometry, given) = (sizing::geometry(&needs)?, GivenSides::of(needs.figure));
        let size = (
            given.width.unwrap_or(geometry.size.0.ceil()),
            given.height.unwrap_or(geometry.size.1.ceil()),
        );
        let mut canvas = Canvas::new(size, needs.figure.print.map(|print| print.font_size));
        draw_labels(&mut canvas, &geometry);
        let mut frames = Vec::new();
        for (index, caption) in geometry.captions.iter().enumerate() {
            let frame = geometry.frame(index);
            let above = (frame.left + 0.5 * frame.width, frame.top - thickness(caption) + 6.0);
            canvas.block(above, caption, Anchor::Middle);
            geometry.x_ticks.draw_below(&mut canvas, &frame);
            geometry.y_ticks.draw_left(&mut canvas, &frame, index % geometry.columns == 0);
            frames.push(frame);
        }
        let corner = (geometry.legend_left(), geometry.legend_top);
        let keys = geometry.legend.draw(&mut canvas, corner);
        Ok(Self { canvas, frames, keys, geometry })
    }

    /// Draws the colour bar, if there is one, beside the first row of panels. `ink` gives the
    /// colour at each position from 0 to 1.
    pub fn draw_color_bar(&mut self, ink: impl Fn(f64) -> Ink) {
        let Some(text) = &self.geometry.color_bar else { return };
        let last = self.frames[self.geometry.columns.min(self.frames.len()) - 1];
        let bar =
            Frame { left: last.left + last.width + COLOR_BAR_GAP, width: COLOR_BAR_WIDTH, ..last };
        for step in 0..COLOR_STEPS {
            let [low, middle] =
                [0.0, 0.5].map(|it| (f64::from(step) + it) / f64::from(COLOR_STEPS));
            // Each step reaches to the top, so that no seam shows between them.
            self.canvas.rectangle(bar.at((0.0, low)), bar.at((1.0, 1.0)), ink(middle));
        }
        self.canvas.outline(&bar.corners(), Ink::BLACK, 1.0);
        text.ticks.draw_right(&mut self.canvas, &bar);
        let beside = bar.left + COLOR_BAR_WIDTH + text.ticks.width() + 24.0;
        self.canvas.block((beside, bar.top + 0.5 * bar.height), &text.label, Anchor::Upright);
    }

    /// Draws the borders over the panels' contents.
    pub fn finish(mut self) -> Canvas {
        for frame in &self.frames {
            self.canvas.outline(&frame.corners(), Ink::BLACK, 1.0);
        }
        self.canvas
    }
}
