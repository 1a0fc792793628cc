//! The legend. It fills columns of equal width below the panels, top to bottom.

use crate::figure::sketch::{Anchor, Canvas, FONT, LINE, Xy, thickness, widest, wrap};

/// The width of the sample of a series that precedes its name.
pub const KEY_WIDTH: f64 = 38.0;
const KEY_GAP: f64 = 7.0;

#[derive(Debug)]
pub struct Legend {
    /// The lines of each entry.
    entries: Vec<Vec<String>>,
    rows: usize,
    /// From one entry to the next.
    pitch: Xy,
}

impl Legend {
    /// For a figure of this `width`.
    pub fn new(entries: &[String], width: f64) -> Self {
        let entries: Vec<Vec<String>> =
            entries.iter().map(|entry| wrap(entry, FONT, width - KEY_WIDTH - 50.0)).collect();
        let pitch = (
            KEY_WIDTH + 24.0 + widest(entries.iter().flatten()),
            entries.iter().map(|lines| thickness(lines)).fold(LINE, f64::max) + 2.0,
        );
        let columns = ((width / pitch.0) as usize).max(1);
        Self { rows: entries.len().div_ceil(columns), entries, pitch }
    }

    pub fn width(&self) -> f64 {
        self.entries.len().div_ceil(self.rows.max(1)) as f64 * self.pitch.0 - 16.0
    }

    pub fn height(&self) -> f64 {
        self.rows as f64 * self.pitch.1
    }

    /// Draws the names, and returns the left end of each one's key.
    pub fn draw(&self, canvas: &mut Canvas, (left, top): Xy) -> Vec<Xy> {
        let mut keys = Vec::new();
        for (index, lines) in self.entries.iter().enumerate() {
            let (column, row) = ((index / self.rows) as f64, (index % self.rows) as f64);
            let key = (left + column * self.pitch.0, top + (row + 0.4) * self.pitch.1);
            canvas.block((key.0 + KEY_WIDTH + KEY_GAP, key.1), lines, Anchor::Start);
            keys.push(key);
        }
        keys
    }

    /// How far the lines of its last row may reach below its height.
    pub fn overhang(&self) -> f64 {
        (0.4 * self.pitch.1 - 0.5 * LINE - 2.0).max(0.0)
    }
}
