//! How a series looks. Colour, dash, marker and hatching all differ, so any one of them tells
//! series apart.

use crate::figure::sketch::{Canvas, Frame, Ink, Xy, clip};
use crate::spec::{LOOKS, Style};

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
/// So many series differ on paper without their colours.
pub const LOOKS_IN_GREY: usize = 8;
/// On a screen, colour tells apart the series that come after these.
const DASHES_ON_SCREEN: usize = 6;
const MARKERS_ON_SCREEN: usize = 5;
const DASHES: [&[f64]; LOOKS_IN_GREY] = [
    &[],
    &[8.0, 4.0],
    &[2.0, 3.0],
    &[10.0, 3.0, 2.0, 3.0],
    &[16.0, 5.0],
    &[7.0, 3.0, 2.0, 3.0, 2.0, 3.0],
    &[2.0, 2.0, 2.0, 8.0],
    &[4.0, 8.0],
];
const MARKERS: [MarkerShape; LOOKS_IN_GREY] = [
    MarkerShape::CIRCLE,
    MarkerShape::SQUARE,
    MarkerShape::TRIANGLE,
    MarkerShape::polygon(4, 0.0, 5.0),
    MarkerShape::polygon(3, 90.0, 5.4),
    MarkerShape { corners: 10, turn: 270.0, radius: 6.4, waist: 0.45 },
    MarkerShape { corners: 8, turn: 45.0, radius: 6.4, waist: 0.35 },
    MarkerShape::polygon(3, 0.0, 5.4),
];
const RISING: Xy = (1.0, 1.0);
const FALLING: Xy = (1.0, -1.0);
const LEVEL: Xy = (1.0, 0.0);
/// The directions of the lines across a bar. Of two with the same, one is dark and one light.
const HATCHINGS: [&[Xy]; LOOKS_IN_GREY] =
    [&[], &[], &[RISING], &[FALLING], &[RISING, FALLING], &[LEVEL], &[LEVEL], &[RISING]];
const HATCH_PITCH: f64 = 8.0;
pub const BAND_OPACITY: f64 = 0.16;

/// A regular polygon, or a star.
#[derive(Debug, Clone, Copy)]
pub struct MarkerShape {
    corners: u32,
    /// Of the first corner, in degrees.
    turn: f64,
    radius: f64,
    /// The radius of every second corner, relative to the others.
    waist: f64,
}

impl MarkerShape {
    pub const CIRCLE: Self = Self::polygon(16, 0.0, 3.9);
    pub const SQUARE: Self = Self::polygon(4, 45.0, 4.9);
    pub const TRIANGLE: Self = Self::polygon(3, 270.0, 5.4);

    const fn polygon(corners: u32, turn: f64, radius: f64) -> Self {
        Self { corners, turn, radius, waist: 1.0 }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { radius: factor * self.radius, ..self }
    }

    pub fn around(self, (x, y): Xy) -> Vec<Xy> {
        let mut shape = Vec::new();
        for index in 0..self.corners {
            let angle = self.turn + 360.0 * f64::from(index) / f64::from(self.corners);
            let (sin, cos) = libm::sincos(angle.to_radians());
            let radius = if index % 2 == 0 { self.radius } else { self.waist * self.radius };
            shape.push((x + radius * cos, y + radius * sin));
        }
        shape
    }

    pub fn draw(self, canvas: &mut Canvas, at: Xy, ink: Ink, is_filled: bool) {
        let shape = self.around(at);
        canvas.fill(shape.clone(), if is_filled { ink } else { Ink::WHITE }, 1.0);
        if !is_filled {
            canvas.outline(&shape, ink, 1.2);
        }
    }
}

/// The number of a series; `None` for a guide that belongs to none.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Look(pub Option<usize>);

/// Lines in a `direction`, which is given on the canvas with y upwards, all over an area.
fn hatch(canvas: &mut Canvas, area: &Frame, direction: Xy, ink: Ink) {
    let rise = direction.1 * area.width / direction.0;
    let lines = ((area.height + 2.0 * rise.abs()) / HATCH_PITCH) as usize;
    for line in 0..=lines {
        let start = (line as f64 + 0.5) * HATCH_PITCH - rise.abs();
        if let Some((from, to)) =
            clip((0.0, start / area.height), (1.0, (start + rise) / area.height))
        {
            canvas.stroke(&[area.at(from), area.at(to)], ink, 1.0);
        }
    }
}

impl Look {
    pub fn ink(self) -> Ink {
        self.0.map_or(Ink::BLACK, |number| INKS[number % INKS.len()])
    }

    /// For an area. These alternate between dark and light, so that they differ in grey too.
    pub fn area_ink(self) -> Ink {
        let is_dark = self.0.unwrap_or(0).is_multiple_of(2);
        self.ink().mixed(Ink::WHITE, if is_dark { 0.0 } else { 0.6 })
    }

    /// Its place in a list of patterns, of which a screen uses the first few.
    fn pattern(self, canvas: &Canvas, on_screen: usize) -> usize {
        self.0.unwrap_or(0) % if canvas.is_for_print() { LOOKS_IN_GREY } else { on_screen }
    }

    pub fn line(self, canvas: &mut Canvas, points: &[Xy], style: Style) {
        let dashes = DASHES[self.pattern(canvas, DASHES_ON_SCREEN)];
        match style {
            Style::Points => {}
            Style::Guide => canvas.dashed(points, self.ink(), 0.9, dashes),
            Style::Line | Style::LinePoints => canvas.dashed(points, self.ink(), 2.0, dashes),
        }
    }

    pub fn marker(self, canvas: &mut Canvas, at: Xy, is_filled: bool) {
        MARKERS[self.pattern(canvas, MARKERS_ON_SCREEN)].draw(canvas, at, self.ink(), is_filled);
    }

    pub fn bar(self, canvas: &mut Canvas, area: &Frame, is_filled: bool) {
        let ground = if is_filled { self.area_ink() } else { Ink::WHITE };
        canvas.fill(area.corners().to_vec(), ground, 1.0);
        for &direction in HATCHINGS[self.pattern(canvas, LOOKS_IN_GREY)] {
            hatch(canvas, area, direction, if is_filled { ground.contrast() } else { self.ink() });
        }
        let (ink, width) = if is_filled { (Ink::BLACK, 0.7) } else { (self.ink(), 1.5) };
        canvas.outline(&area.corners(), ink, width);
    }
}
