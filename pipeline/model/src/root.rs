//! Safeguarded root finding in one variable.

use crate::error::Error;

pub(crate) const MAX_ITERATIONS: u32 = 400;

/// A point of a function.
pub(crate) type RootSample = (f64, f64);

/// The root of `f` between two points of opposite sign, by Chandrupatla's method: inverse
/// quadratic interpolation where it is safe, bisection elsewhere. The bracket ends within
/// rounding or `resolution`, and its ends are the latest evaluations of each sign.
pub(crate) fn bracketed(
    what: &'static str,
    mut f: impl FnMut(f64) -> Result<f64, Error>,
    (mut a, mut fa): RootSample,
    (mut b, mut fb): RootSample,
    resolution: f64,
) -> Result<f64, Error> {
    if fa == 0.0 || fb == 0.0 || (fa > 0.0) == (fb > 0.0) {
        // Only rounding gives equal signs: the root is at an end.
        return Ok(if fa.abs() <= fb.abs() { a } else { b });
    }
    let mut fraction = (fa / (fa - fb)).clamp(0.05, 0.95);
    for _ in 0..MAX_ITERATIONS {
        let x = a + if fraction.is_nan() { 0.5 } else { fraction } * (b - a);
        let fx = f(x)?;
        if fx.is_nan() {
            break;
        }
        let (c, fc) = if (fx > 0.0) == (fa > 0.0) { (a, fa) } else { (b, fb) };
        if (fx > 0.0) != (fa > 0.0) {
            (b, fb) = (a, fa);
        }
        (a, fa) = (x, fx);
        let best = if fa.abs() < fb.abs() { a } else { b };
        let margin = (f64::EPSILON * best.abs() + resolution) / (b - a).abs();
        if fx == 0.0 || margin >= 0.5 {
            return Ok(best);
        }
        let (xi, phi) = ((a - b) / (c - b), (fa - fb) / (fc - fb));
        fraction = if phi * phi < xi && (1.0 - phi) * (1.0 - phi) < 1.0 - xi {
            fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        } else {
            0.5
        }
        .clamp(margin, 1.0 - margin);
    }
    Err(Error::NoConvergence(what))
}

/// The root of an increasing `f`, searched outward from `start` in growing strides. If the sign
/// never changes within `range`, the end that was reached.
pub(crate) fn rising(
    what: &'static str,
    mut f: impl FnMut(f64) -> Result<f64, Error>,
    start: f64,
    range: (f64, f64),
) -> Result<f64, Error> {
    let start = start.clamp(range.0, range.1);
    let mut near = (start, f(start)?);
    let mut stride = if near.1 > 0.0 { -1.0 } else { 1.0 };
    while !near.1.is_nan() {
        let x = (near.0 + stride).clamp(range.0, range.1);
        if x == near.0 || near.1 == 0.0 {
            return Ok(near.0);
        }
        let far = (x, f(x)?);
        if !far.1.is_nan() && (far.1 > 0.0) != (near.1 > 0.0) {
            return bracketed(what, f, near, far, f64::EPSILON);
        }
        near = far;
        stride *= 2.0;
    }
    Err(Error::NoConvergence(what))
}

/// Keeps Newton-like steps inside a bracket, and bisects when they stop shrinking.
#[derive(Debug)]
pub(crate) struct Safeguard {
    low: f64,
    high: f64,
    /// The last two moves, latest first.
    moves: [f64; 2],
}

impl Safeguard {
    pub fn new(low: f64, high: f64) -> Self {
        Self { low, high, moves: [f64::INFINITY; 2] }
    }

    /// Where to look after `x`, which proved to be `above` the root or not.
    pub fn next(&mut self, x: f64, above: bool, step: f64) -> f64 {
        *(if above { &mut self.high } else { &mut self.low }) = x;
        let proposed = x + step;
        let next =
            if proposed > self.low && proposed < self.high && step.abs() <= 0.5 * self.moves[1] {
                proposed
            } else if self.high.is_infinite() {
                2.0 * x
            } else {
                0.5 * (self.low + self.high)
            };
        self.moves = [(next - x).abs(), self.moves[0]];
        next
    }

    /// Whether the bracket is down to rounding at the magnitude `scale`.
    pub fn is_closed(&self, scale: f64) -> bool {
        self.high - self.low <= 4.0 * f64::EPSILON * scale
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_smooth_root_takes_few_evaluations() {
        let mut evaluations = 0;
        let cube = |x: f64| {
            evaluations += 1;
            Ok(x * x * x - 2.0)
        };
        let root = bracketed("a cube root", cube, (0.0, -2.0), (2.0, 6.0), 0.0).unwrap();
        assert!((root - libm::cbrt(2.0)).abs() < 1e-15);
        assert_eq!(evaluations, 7);
    }

    #[test]
    fn a_jump_is_located_to_rounding() {
        let jump = |x: f64| Ok(if x < 37.5 { -1.0 } else { 3.0 });
        assert!((rising("a jump", jump, 0.0, (-1e3, 1e3)).unwrap() - 37.5).abs() < 1e-13);
    }

    #[test]
    fn a_function_without_a_value_is_an_error() {
        let broken = |x: f64| Ok(if x < 2.0 { -1.0 } else { f64::NAN });
        assert_eq!(rising("it", broken, 0.0, (-9.0, 9.0)), Err(Error::NoConvergence("it")));
    }
}
