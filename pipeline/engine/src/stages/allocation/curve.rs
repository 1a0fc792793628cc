//! A station's capacity at every θ and rate, from a dozen measurements.
//!
//! Its share of the rate depends only on y, which is θ times the bits of a burst.

use effcap_model::Service;
use effcap_model::units::Seconds;
use effcap_sim::Capacity;
use rayon::prelude::*;

use crate::base::Result;
use crate::cache::Work;
use crate::stages::simulation::SimulatedStation;
use crate::vocabulary::Param;

const FIRST_POINTS: [f64; 7] = [0.0, 0.05, 0.25, 1.0, 4.0, 32.0, 1024.0];
const MOST_POINTS: usize = 24;
/// Two points whose θC differs by a smaller share show that the curve has levelled off.
const LEVEL: f64 = 0.02;

#[derive(Debug, Clone, Copy)]
struct CurvePoint {
    y: f64,
    measured: Capacity,
}

impl CurvePoint {
    fn share(&self) -> f64 {
        self.measured.bits_per_second.value
    }
}

#[derive(Debug)]
pub(super) struct CapacityCurve {
    /// In order, from y = 0.
    points: Vec<CurvePoint>,
    burst: Seconds,
    pub service: Service,
}

/// How well a capacity is known.
#[derive(Debug, Clone, Copy)]
pub(super) struct Accuracy {
    /// The half-width of its interval, over its value.
    pub error: f64,
    pub is_reliable: bool,
}

impl CapacityCurve {
    /// Points that are not reliable shape the curve only if there are no others.
    fn through(mut points: Vec<CurvePoint>, burst: Seconds) -> Self {
        points.sort_by(|a, b| a.y.total_cmp(&b.y));
        let has_reliable = points[1..].iter().any(|point| point.measured.reliable);
        let fitted = points[1..].iter().filter(|point| point.measured.reliable || !has_reliable);
        let shares: Vec<(f64, f64)> = fitted.map(|point| (point.y, point.share())).collect();
        Self { service: Service::measured(burst, points[0].share(), &shares), points, burst }
    }

    /// Adds points, two at a time, where the curve strays furthest from its chords.
    pub fn measure(station: &SimulatedStation, work: &Work) -> Result<Self> {
        let (burst, precision) =
            (station.point().seconds(Param::LaaTx), station.point().real(Param::Precision));
        let (mut points, mut wanted) = (Vec::new(), FIRST_POINTS.to_vec());
        loop {
            let measure = |&y: &f64| Ok(CurvePoint { y, measured: station.capacity(y, work)? });
            points.extend(wanted.par_iter().map(measure).collect::<Result<Vec<_>>>()?);
            let curve = Self::through(points.clone(), burst);
            let mut gaps = curve.gaps();
            gaps.retain(|&(bulge, _)| bulge > 2.0 * precision);
            gaps.sort_by(|a, b| b.0.total_cmp(&a.0));
            wanted = gaps.iter().take(2).map(|&(_, y)| y).collect();
            if wanted.is_empty() || points.len() >= MOST_POINTS {
                return Ok(curve);
            }
        }
    }

    /// θC.
    fn x(&self, y: f64) -> f64 {
        self.service.inverse_log_mgf(y).unwrap_or(0.0)
    }

    /// The share by which the curve is above the chord between two points. Being concave, the true
    /// curve is not below that.
    fn bulge(&self, y: f64, [from, to]: [f64; 2]) -> f64 {
        let chord = self.x(from) + (self.x(to) - self.x(from)) * (y - from) / (to - from);
        if self.x(y) > 0.0 { (1.0 - chord / self.x(y)).max(0.0) } else { 0.0 }
    }

    /// For each two neighbours of which one is reliable, the bulge between them, and where it is.
    fn gaps(&self) -> Vec<(f64, f64)> {
        let pairs = self.points.windows(2).filter(|it| it.iter().any(|it| it.measured.reliable));
        let gap = |pair: &[CurvePoint]| {
            let (from, to) = (pair[0].y, pair[1].y);
            let middle = if from > 0.0 { (from * to).sqrt() } else { to / 4.0 };
            (self.bulge(middle, [from, to]), middle)
        };
        pairs.map(gap).collect()
    }

    /// Of the capacity under `theta` at `rate`. Its interval has the errors of the two nearest
    /// measurements, the curve's distance from them, and half of its bulge between them.
    pub fn accuracy(&self, theta: f64, rate: f64) -> Accuracy {
        let y = theta * rate * self.burst.0;
        let next = self.points.partition_point(|point| point.y <= y).min(self.points.len() - 1);
        let (from, to) = (self.points[next - 1], self.points[next]);
        let error = |point: CurvePoint| {
            let measured = point.share() * point.y / self.burst.0;
            let misfit =
                if measured > 0.0 { (self.x(point.y) / measured - 1.0).abs() } else { 0.0 };
            libm::hypot(point.measured.bits_per_second.relative_error(), misfit).min(1.0)
        };
        let is_covered = y <= to.y || self.x(to.y) <= (1.0 + LEVEL) * self.x(from.y);
        let bulge = if y <= to.y { self.bulge(y, [from.y, to.y]) } else { 0.0 };
        Accuracy {
            error: (error(from).max(error(to)) + 0.5 * bulge).min(1.0),
            is_reliable: is_covered && from.measured.reliable && to.measured.reliable,
        }
    }
}
