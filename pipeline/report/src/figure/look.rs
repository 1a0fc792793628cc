//! How a series looks. Colour, dash and marker all differ, so any one of them tells series apart.

use crate::spec::{LOOKS, Style};

use super::canvas::{Canvas, Ink, Xy};

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const INKS: [Ink; LOOKS] = [
    Ink(0, 114, 178),
    Ink(213, 94, 0),
    Ink(0, 158, 115),
    Ink(204, 121, 167),
    Ink(230, 159, 0),
    Ink(86, 180, 233),
    Ink(90, 90, 90),
];
const DASHES: [&[f64]; 6] = [
    &[],
    &[8.0, 4.0],
    &[2.0, 3.0],
    &[10.0, 3.0, 2.0, 3.0],
    &[16.0, 5.0],
    &[7.0, 3.0, 2.0, 3.0, 2.0, 3.0],
];
/// Regular polygons: corners, the turn of the first in degrees, and the radius.
const MARKERS: [(u32, f64, f64); 5] =
    [(16, 0.0, 3.9), (4, 45.0, 4.9), (3, 270.0, 5.4), (4, 0.0, 5.0), (3, 90.0, 5.4)];
pub(super) const BAND_OPACITY: f64 = 0.16;

/// The number of a series; `None` for a guide that belongs to none.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Look(pub Option<usize>);

impl Look {
    pub fn ink(self) -> Ink {
        self.0.map_or(Ink::BLACK, |number| INKS[number % INKS.len()])
    }

    pub fn line(self, canvas: &mut Canvas, points: &[Xy], style: Style) {
        let dashes = self.0.map_or(DASHES[0], |number| DASHES[number % DASHES.len()]);
        match style {
            Style::Points => {}
            Style::Guide => canvas.dashed(points, self.ink(), 0.9, dashes),
            Style::Line | Style::LinePoints => canvas.dashed(points, self.ink(), 2.0, dashes),
        }
    }

    pub fn marker(self, canvas: &mut Canvas, (x, y): Xy, is_filled: bool) {
        let (corners, turn, radius) = MARKERS[self.0.unwrap_or(0) % MARKERS.len()];
        let corner = |index: u32| {
            let (sin, cos) =
                libm::sincos((turn + 360.0 * f64::from(index) / f64::from(corners)).to_radians());
            (x + radius * cos, y + radius * sin)
        };
        let shape: Vec<Xy> = (0..corners).map(corner).collect();
        canvas.fill(shape.clone(), if is_filled { self.ink() } else { Ink::WHITE }, 1.0);
        if !is_filled {
            canvas.outline(&shape, self.ink(), 1.2);
        }
    }
}
