//! A smooth concave curve through measured points of x = θC against y = θ × the bits of a burst.
//!
//! It is Schumaker's quadratic spline through the points' concave hull, so its slope falls from
//! the frequency of bursts and stays above 0, as the optimizers need.

use libm::{expm1, log, log1p};

use crate::response::Response;

/// A knot's slope keeps this share of their distance from the chords on its two sides.
const SLOPE_MARGIN: f64 = 0.02;
/// Past its last point the curve rises by this share, and levels off.
const LAST_RISE: f64 = 1e-3;
/// Slopes that differ by a smaller share make no corner.
const LEAST_BEND: f64 = 1e-6;

/// The slope is linear between one knot and the next.
#[derive(Debug, Clone, Copy)]
struct Knot {
    y: f64,
    x: f64,
    slope: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct MeasuredCurve {
    /// From y = 0; at least two.
    knots: Vec<Knot>,
}

fn chord((y, x): (f64, f64), (next_y, next_x): (f64, f64)) -> f64 {
    (next_x - x) / (next_y - y)
}

/// The origin, and the points that bend the curve down while it still rises.
fn concave_hull(frequency: f64, points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let mut hull = vec![(0.0, 0.0)];
    for &(y, x) in points {
        let point = (y, x.min(frequency * y * (1.0 - LEAST_BEND)));
        if point.1 <= hull[hull.len() - 1].1 * (1.0 + LEAST_BEND) {
            continue;
        }
        while let [.., before, last] = hull[..]
            && chord(last, point) >= chord(before, last) * (1.0 - LEAST_BEND)
        {
            hull.pop();
        }
        hull.push(point);
    }
    hull
}

/// The slope at the middle one of three points, by a parabola through their logarithms.
fn inner_slope([before, point, after]: [(f64, f64); 3]) -> f64 {
    let (steep, flat) = (chord(before, point), chord(point, after));
    let logs = |(y, x): (f64, f64)| (log(y), log(x));
    let right = log(after.0 / point.0);
    // Towards the origin, ln(x/y) is linear in y.
    let (left, left_elasticity) = match before.0 > 0.0 {
        true => (log(point.0 / before.0), chord(logs(before), logs(point))),
        false => (right, 1.0),
    };
    let elasticity =
        (right * left_elasticity + left * chord(logs(point), logs(after))) / (left + right);
    let margin = SLOPE_MARGIN * (steep - flat);
    (elasticity * point.1 / point.0).clamp(flat + margin, steep - margin)
}

impl MeasuredCurve {
    /// `points` are (y, x) in order of y. `None` unless one has an x above 0.
    pub fn through(frequency: f64, points: &[(f64, f64)]) -> Option<Self> {
        let hull = concave_hull(frequency, points);
        let [.., before, last] = hull[..] else { return None };
        let has_levelled = points.last()?.0 > last.0;
        let last_slope = chord(before, last) * if has_levelled { 0.1 } else { 0.9 };
        let inner = hull.windows(3).map(|three| inner_slope([three[0], three[1], three[2]]));
        let mut knots = vec![Knot { y: 0.0, x: 0.0, slope: frequency }];
        for (&(y, x), slope) in hull[1..].iter().zip(inner.chain([last_slope])) {
            let from = knots[knots.len() - 1];
            let mean = chord((from.y, from.x), (y, x));
            let reach = (y - from.y) * (mean - slope) / (from.slope - slope);
            let rise = 0.5 * reach * (from.slope + mean);
            knots.push(Knot { y: from.y + reach, x: from.x + rise, slope: mean });
            knots.push(Knot { y, x, slope });
        }
        Some(Self { knots })
    }

    pub fn frequency(&self) -> f64 {
        self.knots[0].slope
    }

    /// The knot before `next`, and the curvature up to that one; `None` past the last.
    fn piece(&self, next: usize) -> (Knot, Option<f64>) {
        let from = self.knots[next - 1];
        (from, self.knots.get(next).map(|to| (to.slope - from.slope) / (to.y - from.y)))
    }

    pub fn response(&self, y: f64) -> Response {
        let (from, curvature) = self.piece(self.knots.partition_point(|knot| knot.y <= y).max(1));
        let past = y - from.y;
        let Some(curvature) = curvature else {
            let decay = -from.slope / (LAST_RISE * from.x);
            let x = from.x * (1.0 - LAST_RISE * expm1(decay * past));
            return Response { x, log_slope: log(from.slope) + decay * past, decay };
        };
        let slope = from.slope + curvature * past;
        let x = from.x + 0.5 * past * (from.slope + slope);
        Response { x, log_slope: log(slope), decay: curvature / slope }
    }

    /// The y at which the curve reaches `x`, if it does.
    pub fn log_mgf(&self, x: f64) -> Option<f64> {
        let (from, curvature) = self.piece(self.knots.partition_point(|knot| knot.x <= x).max(1));
        let rise = x - from.x;
        let Some(curvature) = curvature else {
            let room = LAST_RISE * from.x;
            return (rise < room).then(|| from.y - room / from.slope * log1p(-rise / room));
        };
        let slope = (from.slope * from.slope + 2.0 * curvature * rise).max(0.0).sqrt();
        Some(from.y + 2.0 * rise / (from.slope + slope))
    }
}

#[cfg(test)]
mod tests {
    use libm::exp;

    use super::*;
    use crate::{Backoff, Contention, ErrorRate, Network, Service};

    /// The middles of the gaps in which the curve is over 2% above its chord.
    fn bends(curve: &MeasuredCurve, points: &[(f64, f64)]) -> Vec<f64> {
        let bend = |pair: &[(f64, f64)]| {
            let middle = (pair[0].0 * pair[1].0).sqrt();
            let on_chord = pair[0].1 + chord(pair[0], pair[1]) * (middle - pair[0].0);
            (on_chord < 0.98 * curve.response(middle).x).then_some(middle)
        };
        points.windows(2).filter_map(bend).collect()
    }

    #[test]
    fn exact_points_added_where_the_curve_bends_give_it_between_them() {
        for (backoff, nodes) in [(Backoff::Fcw, 1), (Backoff::Vcw, 1), (Backoff::Vcw, 5)] {
            let mut network = Network { backoff, ..Network::default() };
            (network.laa.count, network.wifi.count) = (nodes, nodes);
            let contention = Contention::solve(&network).unwrap();
            let exact = Service::new(&contention, ErrorRate::ZERO).unwrap();
            let x = |y: f64| exact.inverse_log_mgf(y).unwrap();
            let ys = |per_step: i32| {
                (0..=11 * per_step)
                    .map(move |at| 0.01 * exp(0.7 * f64::from(at) / f64::from(per_step)))
            };
            let (mut points, mut wanted) = (Vec::new(), ys(1).collect::<Vec<_>>());
            let curve = loop {
                points.extend(wanted.iter().map(|&y| (y, x(y))));
                points.sort_by(|a, b| a.0.total_cmp(&b.0));
                let curve = MeasuredCurve::through(exact.burst_frequency(), &points).unwrap();
                wanted = bends(&curve, &points);
                if wanted.is_empty() {
                    break curve;
                }
            };
            assert!(points.len() <= 24, "{backoff:?} {nodes}");
            for y in ys(10) {
                let error = curve.response(y).x / x(y) - 1.0;
                assert!(error.abs() < 0.01, "{backoff:?} {nodes} at {y}: {error}");
            }
        }
    }

    #[test]
    fn noisy_points_give_a_rising_concave_curve_that_inverts() {
        let points = [(0.1, 10.3), (0.2, 17.0), (0.4, 36.0), (1.0, 50.0), (2.0, 49.0), (9.0, 49.5)];
        let curve = MeasuredCurve::through(100.0, &points).unwrap();
        let mut before = curve.response(0.0);
        for step in 1..1010 {
            let y = 1e-3 * f64::from(step);
            let at = curve.response(y);
            assert!(at.x > before.x && at.log_slope < before.log_slope && at.decay < 0.0, "{y}");
            assert!((curve.log_mgf(at.x).unwrap() / y - 1.0).abs() < 1e-9, "{y}");
            before = at;
        }
        assert_eq!(curve.log_mgf(50.1), None);
    }
}
