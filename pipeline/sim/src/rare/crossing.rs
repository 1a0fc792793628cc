//! Where measured shares cross a target, with the interval that theirs give.

use libm::log;

use crate::statistics::estimate::Estimate;

/// Shares at ascending places; `None` where none was seen.
pub(crate) struct ShareCurve {
    pub places: Vec<f64>,
    pub shares: Vec<Option<Estimate>>,
}

/// Where a share that rises with the place passes the target; `None` if not among the places.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Crossing {
    pub value: Option<f64>,
    pub low: Option<f64>,
    pub high: Option<f64>,
    /// The index of the first share above the target.
    pub first_above: Option<usize>,
}

/// The last point of `range` at which `holds` does, if it holds up to some point.
pub(crate) fn last_holding(range: (f64, f64), halvings: u32, holds: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = range;
    for _ in 0..halvings {
        let middle = 0.5 * (low + high);
        *(if holds(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}

impl ShareCurve {
    pub fn crossing(&self, target: f64) -> Crossing {
        let excesses = |read: fn(Estimate) -> Option<f64>| -> Option<Vec<f64>> {
            self.shares
                .iter()
                .map(|share| Some(log(share.map_or(Some(0.0), read)? / target)))
                .collect()
        };
        let root = |read, towards_unseen| self.root(&excesses(read)?, towards_unseen);
        Crossing {
            value: root(|share| Some(share.value), 0.5),
            low: root(|share| share.high(), 1.0),
            high: root(|share| share.low(), 0.0),
            first_above: self.shares.iter().position(|it| it.is_some_and(|it| it.value > target)),
        }
    }

    /// Where `excesses` last turn positive. Next to a place where nothing was seen there is nothing
    /// to interpolate, so the root is put that part of the way `towards_unseen`.
    fn root(&self, excesses: &[f64], towards_unseen: f64) -> Option<f64> {
        let below = excesses
            .iter()
            .rposition(|&excess| excess <= 0.0)
            .filter(|&index| index + 1 < excesses.len())?;
        let (start, end) = (self.places[below], self.places[below + 1]);
        if !excesses[below].is_finite() {
            return Some(end + towards_unseen * (start - end));
        }
        // A parabola through the two places and the nearer of their neighbours.
        let slope = |from: usize, to: usize| {
            (excesses[to] - excesses[from]) / (self.places[to] - self.places[from])
        };
        let chord = slope(below, below + 1);
        let distance = |index: &usize| (self.places[*index] - 0.5 * (start + end)).abs();
        let third = [below.wrapping_sub(1), below + 2]
            .into_iter()
            .filter(|&index| excesses.get(index).is_some_and(|excess| excess.is_finite()))
            .min_by(|first, second| distance(first).total_cmp(&distance(second)));
        let bend = third
            .map_or(0.0, |third| (slope(below + 1, third) - chord) / (self.places[third] - start));
        let excess =
            |place: f64| excesses[below] + (place - start) * (chord + bend * (place - end));
        Some(last_holding((start, end), 50, |place| excess(place) <= 0.0))
    }
}

#[cfg(test)]
mod tests {
    use libm::exp;

    use super::*;

    #[test]
    fn a_parabola_in_the_logarithm_is_inverted_exactly_with_its_interval() {
        let places = vec![0.0, 1.0, 2.0, 4.0];
        let share = |place: &f64| {
            let value = exp(place * place - 20.0);
            Some(Estimate { value, interval: Some((value / exp(1.0), value * exp(1.0))) })
        };
        let curve = ShareCurve { shares: places.iter().map(share).collect(), places };
        let Crossing { value, low, high, .. } = curve.crossing(exp(-16.5));
        for (found, square) in [(value, 3.5), (low, 2.5), (high, 4.5)] {
            assert!((found.unwrap() - f64::sqrt(square)).abs() < 1e-9);
        }
        let edge = curve.crossing(exp(-19.5));
        assert!(edge.low.is_none() && edge.value.is_some() && curve.crossing(0.5).value.is_none());
    }
}
