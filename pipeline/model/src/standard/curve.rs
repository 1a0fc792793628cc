//! F⁻¹ as a table, so that a capacity costs no more than an exponential.
//!
//! # Precision
//!
//! The table holds ln(dx/dy) as a falling broken line, and x is its integral. So x is concave and
//! agrees with its derivative to rounding, whatever the error of the knots.

use libm::{exp, expm1, log, log1p};

use super::field::{Knot, MeanField};
use crate::error::Error;
use crate::response::Response;
use crate::root::bracketed;

const FIRST_KNOT: f64 = 1.0 / 32.0;
/// Beyond this y, e^(−y) leaves too little of the range of a float.
const LAST_KNOT: f64 = 400.0;
/// The knots end where x has no more than this part of itself to gain.
const NEAR_POLE: f64 = 2e-3;
/// How often a stride that finds no fixed point may be shortened, over the whole curve.
const MOST_RETRIES: u32 = 6;
/// Where x gains less than this part of itself, the slopes tell the gain better than x does.
const LEAST_TOLD_GAIN: f64 = 0.01;
/// ln(dx/dy) falls at least this fast, so that x is strictly concave.
const LEAST_DECAY: f64 = 1e-9;

/// A stretch on which ln(dx/dy) is linear, by its start.
#[derive(Debug, Clone, Copy)]
struct CurvePiece {
    y: f64,
    start: Response,
}

impl CurvePiece {
    fn at(&self, y: f64) -> Response {
        let Response { x, log_slope, decay } = self.start;
        let fall = decay * (y - self.y);
        Response { x: x + exp(log_slope) * expm1(fall) / decay, log_slope: log_slope + fall, decay }
    }

    /// The piece that follows this one from `y` on.
    fn then(&self, y: f64, decay: f64) -> Self {
        Self { y, start: Response { decay, ..self.at(y) } }
    }
}

/// x as a function of y.
#[derive(Debug)]
pub(crate) struct ResponseCurve {
    /// The last runs on to the pole.
    pieces: Vec<CurvePiece>,
    frequency: f64,
    /// The y up to which the mean field settled; infinite if it did up to the pole.
    settled_to: f64,
}

impl ResponseCurve {
    /// Follows a settled field, in which a station delivers `frequency` bursts a second.
    pub(super) fn trace(field: &MeanField, frequency: f64) -> Result<Self, Error> {
        let mut field = field.tagged();
        let mut curve = Self::memoryless(frequency);
        let (mut last, mut stride, mut retries) =
            (Knot { y: 0.0, x: 0.0, slope: frequency }, FIRST_KNOT, 0);
        while retries <= MOST_RETRIES && last.y < LAST_KNOT {
            let mut next_field = field.clone();
            let Ok(knot) = next_field.tilt(last.y + stride, curve.forecast(last, stride)) else {
                (stride, retries) = (stride / 3.0, retries + 1);
                continue;
            };
            curve.extend(knot)?;
            if knot.slope <= NEAR_POLE * knot.x && knot.y >= 1.0 {
                return Ok(curve);
            }
            // Strides grow fast while the slope holds, and never so long as to miss its fall.
            let growth = if knot.slope > 0.9 * last.slope { 3.0 } else { 1.2 };
            stride = (growth * knot.y).min(3.0 * stride).min(2.0 + 0.25 * knot.y);
            (field, last) = (next_field, knot);
        }
        Ok(Self { settled_to: last.y, ..curve })
    }

    /// The curve of exponential gaps. Every curve ends as this one does.
    fn memoryless(frequency: f64) -> Self {
        let start = Response { x: 0.0, log_slope: log(frequency), decay: -1.0 };
        Self { pieces: vec![CurvePiece { y: 0.0, start }], frequency, settled_to: f64::INFINITY }
    }

    /// The x one `stride` after the `last` knot, if the slope goes on falling as it has.
    fn forecast(&self, last: Knot, stride: f64) -> f64 {
        let decay = self.pieces[self.pieces.len().saturating_sub(2)].start.decay;
        last.x + last.slope * expm1(decay * stride) / decay
    }

    /// Replaces the tail by two pieces that reach the slope of `knot`, and its x if they can.
    fn extend(&mut self, knot: Knot) -> Result<(), Error> {
        let tail = self.pieces[self.pieces.len() - 1];
        let stride = knot.y - tail.y;
        let decay = ((log(knot.slope.max(f64::MIN_POSITIVE)) - tail.start.log_slope) / stride)
            .min(-LEAST_DECAY);
        let pieces = |first_part: f64| {
            let first = tail.then(tail.y, 2.0 * first_part * decay);
            let second = first.then(tail.y + 0.5 * stride, 2.0 * (1.0 - first_part) * decay);
            [first, second, second.then(knot.y, -1.0)]
        };
        let excess = |first_part: f64| pieces(first_part)[2].start.x - knot.x;
        let first_part = if tail.at(knot.y).x < (1.0 + LEAST_TOLD_GAIN) * tail.start.x {
            0.5
        } else {
            let [least, most] = [0.05, 0.95].map(|part| (part, excess(part)));
            bracketed("the capacity curve", |part| Ok(excess(part)), least, most, 1e-6)?
        };
        self.pieces.pop();
        self.pieces.extend(pieces(first_part));
        Ok(())
    }

    /// dx/dy at 0: the bursts that arrive in a second.
    pub fn frequency(&self) -> f64 {
        self.frequency
    }

    pub fn is_settled_at(&self, y: f64) -> bool {
        y <= self.settled_to
    }

    pub fn response(&self, y: f64) -> Response {
        self.pieces[self.pieces.partition_point(|piece| piece.y <= y).saturating_sub(1)].at(y)
    }

    /// F(x); `None` from its pole on.
    pub fn log_mgf(&self, x: f64) -> Option<f64> {
        let CurvePiece { y, start } =
            self.pieces[self.pieces.partition_point(|piece| piece.start.x <= x).saturating_sub(1)];
        let fall = (x - start.x) * start.decay / exp(start.log_slope);
        (fall > -1.0).then(|| y + log1p(fall) / start.decay)
    }
}
