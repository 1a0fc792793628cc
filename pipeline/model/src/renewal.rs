//! Theorems 1 and 2 for independent gaps, from the generating functions of a packet's cycle.

use libm::{exp, expm1, log, log1p};

use crate::cycle::{Cycle, Excess};
use crate::error::Error;
use crate::jet::Jet;
use crate::response::Response;
use crate::root::{MAX_ITERATIONS, Safeguard};

/// Gaps that are made of independent cycles.
#[derive(Debug, Clone)]
pub(crate) struct Renewal {
    cycle: Cycle,
    error_rate: f64,
    origin: Excess,
    pole: Option<Solution>,
    /// The y from which x is the pole to the last bit.
    saturation: f64,
}

/// The x that solves Theorem 1, and the generating functions there.
#[derive(Debug, Clone, Copy)]
struct Solution {
    x: f64,
    excess: Excess,
}

/// How Theorem 1 weighs a collision-free burst: w = ε + (1 − ε) e^(−y).
#[derive(Debug, Clone, Copy)]
struct Discount {
    /// (1 − ε) e^(−y)
    delivered: f64,
    /// w
    kept: f64,
    /// 1 − w
    lost: f64,
}

/// The root of a convex, increasing `f` above 0, with what `f` returned there and the last step.
/// Convergence is cubic, so a step of 1e-6 leaves an error far below rounding.
fn convex_root<T>(
    mut f: impl FnMut(f64) -> (Jet, T),
    start: f64,
    high: f64,
) -> Result<(f64, T, f64), Error> {
    let mut guard = Safeguard::new(0.0, high);
    let mut x = start;
    for _ in 0..MAX_ITERATIONS {
        #[cfg(test)]
        EVALUATIONS.set(EVALUATIONS.get() + 1);
        let (jet, state) = f(x);
        let usable = jet.value.is_finite() && jet.bend.is_finite();
        let step = if usable { jet.step_to_root() } else { f64::NAN };
        if step.abs() <= 1e-6 * x {
            return Ok((x + step, state, step));
        }
        x = guard.next(x, jet.value > 0.0 || jet.value.is_nan(), step);
    }
    Err(Error::NoConvergence("effective capacity"))
}

impl Renewal {
    /// The channel corrupts the share `error_rate` of the bursts that end a cycle.
    pub fn new(cycle: Cycle, error_rate: f64) -> Result<Self, Error> {
        let mut renewal = Self {
            origin: cycle.excess(0.0),
            cycle,
            error_rate,
            pole: None,
            saturation: f64::INFINITY,
        };
        if !renewal.cycle.is_alone() && !renewal.is_starved() {
            let pole = renewal.solve(f64::INFINITY)?;
            // The pole less x is A e^(−y) / B′, and e^(−40) is below rounding.
            let b_slope = renewal.error_rate * pole.excess.sent.slope + pole.excess.dropped.slope;
            let a = (1.0 - renewal.error_rate) * (renewal.cycle.sent + pole.excess.sent.value);
            renewal.saturation = 40.0 + log(a / (b_slope * pole.x)).max(0.0);
            renewal.pole = Some(pole);
        }
        Ok(renewal)
    }

    /// F(x); `None` from its pole on.
    pub fn log_mgf(&self, x: f64) -> Option<f64> {
        if self.cycle.is_alone() && self.error_rate == 0.0 {
            return Some(self.cycle.log_alone(x).value);
        }
        let Excess { sent, dropped } = self.cycle.excess(x);
        let headroom = (1.0 - self.error_rate) * self.cycle.sent
            - self.error_rate * sent.value
            - dropped.value;
        (headroom > 0.0).then(|| log1p((sent.value + dropped.value) / headroom))
    }

    /// Whether bursts get through too rarely for floating point to tell from never.
    pub fn is_starved(&self) -> bool {
        self.cycle.sent < 1e-200
    }

    /// 1/E[G]
    pub fn burst_frequency(&self) -> f64 {
        (1.0 - self.error_rate) * self.cycle.sent
            / (self.origin.sent.slope + self.origin.dropped.slope)
    }

    /// F⁻¹(y)
    pub fn decay_rate(&self, y: f64) -> Result<f64, Error> {
        if self.is_starved() {
            Ok(0.0)
        } else if self.cycle.is_alone() {
            Ok(self.response_alone(y)?.x)
        } else {
            Ok(self.solve(y)?.x)
        }
    }

    /// x(y) with dx/dy = A e^(−y) / (A′ e^(−y) + B′). The service must not be starved.
    pub fn response(&self, y: f64) -> Result<Response, Error> {
        if self.cycle.is_alone() {
            return self.response_alone(y);
        }
        let Solution { x, excess: Excess { sent, dropped } } = self.solve(y)?;
        let discount = self.discount(y);
        let (whole_sent, both) = (self.cycle.sent + sent.value, sent * discount.kept + dropped);
        let slope = discount.delivered * whole_sent / both.slope;
        let decay = slope * (2.0 * sent.slope / whole_sent - both.bend / both.slope) - 1.0;
        let log_slope = log((1.0 - self.error_rate) * whole_sent / both.slope) - y;
        Ok(Response { x, log_slope, decay: decay.min(0.0) })
    }

    fn discount(&self, y: f64) -> Discount {
        let (remaining, gone) = if y < 0.5 {
            let gone = -expm1(-y);
            (1.0 - gone, gone)
        } else {
            let remaining = exp(-y);
            (remaining, 1.0 - remaining)
        };
        let delivered = (1.0 - self.error_rate) * remaining;
        Discount {
            delivered,
            kept: self.error_rate + delivered,
            lost: (1.0 - self.error_rate) * gone,
        }
    }

    /// Theorem 1 as ln(w S(x) + D(x)) = 0, which is convex and smooth across the pole of F.
    fn solve(&self, y: f64) -> Result<Solution, Error> {
        if let Some(pole) = self.pole.filter(|_| y >= self.saturation) {
            return Ok(pole);
        }
        let discount = self.discount(y);
        let shortfall = discount.lost * self.cycle.sent;
        if shortfall == 0.0 {
            return Ok(Solution { x: 0.0, excess: self.origin });
        }
        let at_zero = discount.kept * self.cycle.sent + self.cycle.dropped;
        let equation = |excess: Excess| {
            let both = excess.sent * discount.kept + excess.dropped;
            let whole = at_zero + both.value;
            both.log_of(whole, if whole < 0.5 { log(whole) } else { log1p(both.value - shortfall) })
        };
        let pole = self.pole.map_or(f64::INFINITY, |pole| pole.x);
        let guess = equation(self.origin).step_to_root().min(pole);
        let start = if guess > 0.0 && guess.is_finite() { guess } else { 1.0 / self.cycle.burst() };
        let evaluate = |x| {
            let excess = self.cycle.excess(x);
            (equation(excess), excess)
        };
        let (x, Excess { sent, dropped }, step) = convex_root(evaluate, start, pole)?;
        Ok(Solution {
            x: x.min(pole),
            excess: Excess { sent: sent.shifted(step), dropped: dropped.shifted(step) },
        })
    }

    /// Without collisions Theorem 1 is ln S(x) = −ln w, and x may grow without bound.
    fn response_alone(&self, y: f64) -> Result<Response, Error> {
        let discount = self.discount(y);
        let target = match self.error_rate {
            0.0 => y,
            _ if discount.lost < 0.5 => -log1p(-discount.lost),
            _ => -log(discount.kept),
        };
        let evaluate = |x| {
            let jet = self.cycle.log_alone(x);
            (Jet { value: jet.value - target, ..jet }, jet)
        };
        let (x, jet, step) = convex_root(evaluate, target / self.origin.sent.slope, f64::INFINITY)?;
        let jet = jet.shifted(step);
        let log_delivered = log1p(-self.error_rate) + (target - y);
        let delivered = exp(log_delivered);
        let decay = delivered * (1.0 - jet.bend / (jet.slope * jet.slope)) - 1.0;
        Ok(Response { x, log_slope: log_delivered - log(jet.slope), decay: decay.min(0.0) })
    }
}

#[cfg(test)]
thread_local! {
    pub(crate) static EVALUATIONS: std::cell::Cell<u32> = const { std::cell::Cell::new(0) };
}
