//! A rectangle on the canvas, in which positions run from 0 to 1.

use super::canvas::Xy;

#[derive(Debug, Clone, Copy)]
pub struct Frame {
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

    pub fn overlaps(&self, other: &Self) -> bool {
        self.left < other.left + other.width
            && other.left < self.left + self.width
            && self.top < other.top + other.height
            && other.top < self.top + self.height
    }

    pub fn contains(&self, other: &Self) -> bool {
        self.left <= other.left
            && self.top <= other.top
            && other.left + other.width <= self.left + self.width
            && other.top + other.height <= self.top + self.height
    }
}

/// Whether a position lies between 0 and 1, but for rounding.
pub fn is_inside(position: f64) -> bool {
    (-1e-9..=1.0 + 1e-9).contains(&position)
}

fn between(from: Xy, to: Xy, share: f64) -> Xy {
    if share == 1.0 {
        return to;
    }
    (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1))
}

/// The part of a segment that lies within the unit square (Liang and Barsky).
pub fn clip(from: Xy, to: Xy) -> Option<(Xy, Xy)> {
    let (mut enter, mut leave) = (0.0f64, 1.0f64);
    for (start, step) in [(from.0, to.0 - from.0), (from.1, to.1 - from.1)] {
        let stays_outside = step == 0.0 && !(0.0..=1.0).contains(&start);
        if stays_outside || !start.is_finite() || !step.is_finite() {
            return None;
        }
        if step != 0.0 {
            let (at_zero, at_one) = (-start / step, (1.0 - start) / step);
            enter = enter.max(at_zero.min(at_one));
            leave = leave.min(at_zero.max(at_one));
        }
    }
    (enter <= leave).then(|| (between(from, to, enter), between(from, to, leave)))
}

#[cfg(test)]
mod tests {
    use super::clip;

    #[test]
    fn a_segment_is_cut_at_the_border_and_not_bent_to_it() {
        assert_eq!(clip((0.0, 0.5), (1.0, 2.5)), Some(((0.0, 0.5), (0.25, 1.0))));
        assert_eq!(clip((0.0, 1.5), (1.0, 2.5)), None);
        assert_eq!(clip((0.0, 0.5), (1.0, f64::NEG_INFINITY)), None);
    }
}
