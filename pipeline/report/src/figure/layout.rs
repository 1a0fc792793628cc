//! Where the title, the panels, their labels and the legend go.

use super::axis::Tick;
use super::canvas::{Anchor, Canvas, FONT, Ink, Xy, text_width, wrap};

const LINE: f64 = 19.0;
const MARGIN: f64 = 10.0;
pub(super) const KEY_WIDTH: f64 = 38.0;
/// The limit on the panels of a figure.
pub(super) const MOST_PANELS: usize = 24;

/// The plotting area of a panel.
#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    /// From positions between 0 and 1, with y upwards.
    pub fn at(&self, (x, y): Xy) -> Xy {
        (self.left + x * self.width, self.top + (1.0 - y) * self.height)
    }

    pub fn corners(&self) -> [Xy; 4] {
        [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(|corner| self.at(corner))
    }
}

/// What a figure needs room for.
#[derive(Debug, Clone, Copy)]
pub(super) struct Needs<'a> {
    pub title: Option<&'a String>,
    /// One for each panel; they may be empty.
    pub captions: &'a [String],
    pub x_label: &'a str,
    pub y_label: &'a str,
    pub x_ticks: &'a [Tick],
    pub y_ticks: &'a [Tick],
    pub legend: &'a [String],
    /// To the right of the panels.
    pub aside: f64,
}

pub(super) struct Layout {
    pub canvas: Canvas,
    pub frames: Vec<Frame>,
    /// The left end of each legend entry's key. Its text is drawn already.
    pub keys: Vec<Xy>,
}

/// The columns of panels, and the size of one.
pub(super) fn panel_grid(panels: usize) -> (usize, f64, f64) {
    match panels {
        0 | 1 => (1, 430.0, 280.0),
        2 | 4 => (2, 370.0, 260.0),
        _ => (3, 270.0, 220.0),
    }
}

pub(super) fn widest(ticks: &[Tick]) -> f64 {
    ticks
        .iter()
        .filter_map(|tick| tick.label.as_ref())
        .map(|label| text_width(label, FONT))
        .fold(0.0, f64::max)
}

/// Lines of text, the first at `at`, stacked down or, if upright, to the right.
pub(super) fn block(canvas: &mut Canvas, at: Xy, lines: &[String], anchor: Anchor) {
    for (index, line) in lines.iter().enumerate() {
        let offset = index as f64 * LINE;
        canvas.text(
            if anchor == Anchor::Upright { (at.0 + offset, at.1) } else { (at.0, at.1 + offset) },
            line,
            anchor,
        );
    }
}

pub(super) fn thickness(lines: &[String]) -> f64 {
    lines.len() as f64 * LINE
}

impl Layout {
    /// Draws everything but the panels' contents, their borders and the legend's keys.
    pub fn new(needs: Needs) -> Self {
        let (columns, panel_width, panel_height) = panel_grid(needs.captions.len());
        let rows = needs.captions.len().div_ceil(columns);
        let captions: Vec<Vec<String>> =
            needs.captions.iter().map(|caption| wrap(caption, FONT, panel_width)).collect();
        let caption_height =
            captions.iter().map(|lines| thickness(lines)).fold(0.0, f64::max) + 8.0;
        let pitch = (
            panel_width + (widest(needs.x_ticks) + 4.0).max(24.0),
            panel_height + caption_height + 30.0,
        );
        let span = (
            pitch.0 * (columns - 1) as f64 + panel_width,
            pitch.1 * (rows - 1) as f64 + panel_height,
        );
        let (x_label, y_label) =
            (wrap(needs.x_label, FONT, span.0), wrap(needs.y_label, FONT, span.1 + 20.0));
        let left = MARGIN + thickness(&y_label) + widest(needs.y_ticks) + 14.0;
        let width = left + span.0 + needs.aside.max(0.5 * widest(needs.x_ticks)) + MARGIN;
        let title = needs.title.map_or(Vec::new(), |title| wrap(title, FONT, width - 2.0 * MARGIN));
        let top = MARGIN + thickness(&title) + caption_height;
        let legend_top = top + span.1 + 32.0 + thickness(&x_label) + 8.0;

        // The legend fills columns of equal width, top to bottom.
        let entries: Vec<Vec<String>> =
            needs.legend.iter().map(|entry| wrap(entry, FONT, width - KEY_WIDTH - 50.0)).collect();
        let entry_width = KEY_WIDTH
            + 24.0
            + entries.iter().flatten().map(|line| text_width(line, FONT)).fold(0.0, f64::max);
        let entry_height = entries.iter().map(|lines| thickness(lines)).fold(LINE, f64::max) + 2.0;
        let legend_rows = entries.len().div_ceil(((width / entry_width) as usize).max(1));
        let legend_width = entries.len().div_ceil(legend_rows.max(1)) as f64 * entry_width - 16.0;
        let legend_left =
            (left + 0.5 * (span.0 - legend_width)).min(width - legend_width - 4.0).max(MARGIN);

        let mut canvas = Canvas::new(width, legend_top + legend_rows as f64 * entry_height + 4.0);
        block(&mut canvas, (0.5 * width, MARGIN + 0.5 * LINE), &title, Anchor::Middle);
        block(&mut canvas, (left + 0.5 * span.0, top + span.1 + 40.0), &x_label, Anchor::Middle);
        block(&mut canvas, (MARGIN + 0.5 * LINE, top + 0.5 * span.1), &y_label, Anchor::Upright);
        let mut frames = Vec::new();
        for (index, caption) in captions.iter().enumerate() {
            let (column, row) = ((index % columns) as f64, (index / columns) as f64);
            let frame = Frame {
                left: left + column * pitch.0,
                top: top + row * pitch.1,
                width: panel_width,
                height: panel_height,
            };
            block(
                &mut canvas,
                (frame.left + 0.5 * panel_width, frame.top - thickness(caption) + 6.0),
                caption,
                Anchor::Middle,
            );
            draw_ticks(&mut canvas, &frame, needs, column == 0.0);
            frames.push(frame);
        }
        let mut keys = Vec::new();
        for (index, lines) in entries.iter().enumerate() {
            let key = (
                legend_left + (index / legend_rows) as f64 * entry_width,
                legend_top + ((index % legend_rows) as f64 + 0.4) * entry_height,
            );
            block(&mut canvas, (key.0 + KEY_WIDTH + 7.0, key.1), lines, Anchor::Start);
            keys.push(key);
        }
        Self { canvas, frames, keys }
    }

    /// Draws the borders over the panels' contents.
    pub fn finish(mut self) -> Canvas {
        self.frames.iter().for_each(|frame| self.canvas.outline(&frame.corners(), Ink::BLACK, 1.0));
        self.canvas
    }
}

fn draw_ticks(canvas: &mut Canvas, frame: &Frame, needs: Needs, names_y: bool) {
    let length = |tick: &Tick| if tick.label.is_some() { 5.0 } else { 2.5 };
    for tick in needs.x_ticks {
        let (x, y) = frame.at((tick.position, 0.0));
        canvas.stroke(&[(x, y), (x, y + length(tick))], Ink::BLACK, 1.0);
        tick.label.iter().for_each(|label| canvas.text((x, y + 18.0), label, Anchor::Middle));
    }
    for tick in needs.y_ticks {
        let (x, y) = frame.at((0.0, tick.position));
        canvas.stroke(&[(x, y), (x - length(tick), y)], Ink::BLACK, 1.0);
        tick.label
            .iter()
            .filter(|_| names_y)
            .for_each(|label| canvas.text((x - 8.0, y), label, Anchor::End));
    }
}
