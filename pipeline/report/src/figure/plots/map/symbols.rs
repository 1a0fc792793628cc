//! What a map draws, in its panels and in its legend.

use super::floor_plan::MappedKind;
use crate::figure::layout::KEY_WIDTH;
use crate::figure::plots::look::MarkerShape;
use crate::figure::sketch::{Canvas, Ink, Xy};

const GREY: Ink = Ink(130, 130, 130);
/// Around a link, so that a light one shows on white.
const CASING: Ink = Ink(60, 60, 60);
/// No colour scale has it.
const UNHEARD: Ink = Ink(200, 30, 60);
/// How far an arrow bows to its right, relative to its length.
const BOW: f64 = 0.12;
const BOW_STEPS: u32 = 16;
/// An arrow stops this far short of a radio.
const CLEARANCE: f64 = 8.0;
const HEAD: Xy = (9.0, 3.2);

/// An entry of the legend.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MapSymbol {
    /// With what it sends as, if it sends.
    Radio(Option<MappedKind>),
    Unheard,
    DoubtfulLink,
    LinkWithoutValue,
}

impl MapSymbol {
    pub const ALL: [Self; 6] = [
        Self::Radio(Some(MappedKind::Laa)),
        Self::Radio(Some(MappedKind::Wifi)),
        Self::Radio(None),
        Self::Unheard,
        Self::DoubtfulLink,
        Self::LinkWithoutValue,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::Radio(Some(MappedKind::Laa)) => "LAA sender",
            Self::Radio(Some(MappedKind::Wifi)) => "Wi-Fi sender",
            Self::Radio(None) => "receiver",
            Self::Unheard => "cannot hear",
            Self::DoubtfulLink => "not reliable",
            Self::LinkWithoutValue => "no value",
        }
    }

    pub fn draw_key(self, canvas: &mut Canvas, (left, y): Xy) {
        let ends = [(left, y), (left + KEY_WIDTH, y)];
        match self {
            Self::Radio(kind) => radio(canvas, (left + 0.5 * KEY_WIDTH, y), kind, 1.0),
            Self::Unheard => arrow(canvas, &ends),
            Self::DoubtfulLink => link(canvas, ends, Some(GREY), false, 1.0),
            Self::LinkWithoutValue => link(canvas, ends, None, true, 1.0),
        }
    }
}

fn distance(from: Xy, to: Xy) -> f64 {
    libm::hypot(to.0 - from.0, to.1 - from.1)
}

/// The point that is so far `ahead` of `to` and to the `right` of it, coming `from`.
pub fn beside(from: Xy, to: Xy, ahead: f64, right: f64) -> Xy {
    let length = distance(from, to).max(1e-9);
    let (dx, dy) = ((to.0 - from.0) / length, (to.1 - from.1) / length);
    (to.0 + ahead * dx - right * dy, to.1 + ahead * dy + right * dx)
}

/// `weight` is 1, or less on a crowded map.
pub fn radio(canvas: &mut Canvas, at: Xy, sends_as: Option<MappedKind>, weight: f64) {
    let marker = match sends_as {
        Some(MappedKind::Laa) => MarkerShape::TRIANGLE.scaled(1.4),
        Some(MappedKind::Wifi) => MarkerShape::SQUARE.scaled(1.25),
        None => MarkerShape::CIRCLE.scaled(0.8),
    };
    if sends_as.is_none() {
        return marker.scaled(weight.max(0.7)).draw(canvas, at, Ink::BLACK, false);
    }
    // A white rim sets a sender off from the dark links that meet in it.
    let marker = marker.scaled(weight.sqrt());
    canvas.outline(&marker.around(at), Ink::WHITE, 2.5);
    marker.draw(canvas, at, Ink::BLACK, true);
}

/// A link without an `ink` has no value.
pub fn link(canvas: &mut Canvas, ends: [Xy; 2], ink: Option<Ink>, is_reliable: bool, weight: f64) {
    let Some(ink) = ink else { return canvas.dashed(&ends, GREY, 1.2, &[1.5, 2.5]) };
    let dashes: &[f64] = if is_reliable { &[] } else { &[7.0, 3.0] };
    canvas.dashed(&ends, CASING, 3.2 * weight + 0.8, dashes);
    canvas.dashed(&ends, ink, 3.2 * weight, dashes);
}

fn arrow(canvas: &mut Canvas, path: &[Xy]) {
    let [.., before, tip] = *path else { return };
    let mut shaft: Vec<Xy> = path.to_vec();
    shaft.retain(|&point| distance(point, tip) > HEAD.0);
    shaft.push(beside(before, tip, -HEAD.0, 0.0));
    canvas.dashed(&shaft, UNHEARD, 1.1, &[5.0, 2.5]);
    let [left, right] = [-HEAD.1, HEAD.1].map(|side| beside(before, tip, -HEAD.0, side));
    canvas.fill(vec![tip, left, right], UNHEARD, 1.0);
}

/// From a sender to one that it cannot hear. The arrow is bowed, so that it hides neither a link
/// nor the arrow that comes back.
pub fn unheard(canvas: &mut Canvas, from: Xy, to: Xy) {
    let length = distance(from, to);
    let clearance = CLEARANCE.min(0.25 * length);
    let mut path = Vec::new();
    for step in 0..=BOW_STEPS {
        let along = (length - clearance) * f64::from(step) / f64::from(BOW_STEPS);
        let share = along / length;
        path.push(beside(from, to, along - length, 4.0 * BOW * length * share * (1.0 - share)));
    }
    arrow(canvas, &path);
}
