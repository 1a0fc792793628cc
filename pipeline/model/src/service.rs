//! Effective capacity: Theorems 1 and 2.

use libm::{exp, expm1, log, log1p};

use crate::contention::Contention;
use crate::cycle::{Cycle, Excess};
use crate::error::{Error, within};
use crate::jet::Jet;
use crate::link::{ErrorRate, QosExponent, checked_rate};
use crate::root::{MAX_ITERATIONS, Safeguard};
use crate::units::{BitRate, Seconds};

/// The bursts that one station delivers: a renewal process of gaps G.
///
/// With x = θC and y = θ·rate·`laa_tx`, Theorem 1 reads A(x) e^(−y) + B(x) = 1, and Theorem 2
/// reads F(x) = y, where e^F is the moment generating function of G.
///
/// # Precision
///
/// Results hold about 14 digits for any θ. F has a pole that x reaches to the last bit once y
/// passes 50 or so; [`Service::inverse_log_mgf`] stays exact there, and its inverse cannot.
#[derive(Debug, Clone)]
pub struct Service {
    cycle: Cycle,
    error_rate: f64,
    burst_seconds: f64,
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

/// How x answers y.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Response {
    pub x: f64,
    /// ln(dx/dy), which stays finite where dx/dy underflows.
    pub log_slope: f64,
    /// The derivative of `log_slope` by y; never positive.
    pub decay: f64,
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
fn convex_root<T>(mut f: impl FnMut(f64) -> (Jet, T), start: f64, high: f64) -> Result<(f64, T, f64), Error> {
    let mut guard = Safeguard::new(0.0, high);
    let mut x = start;
    for _ in 0..MAX_ITERATIONS {
        #[cfg(test)]
        tests::EVALUATIONS.set(tests::EVALUATIONS.get() + 1);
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

impl Service {
    /// The service of one of the network's stations, on a link with this error rate.
    pub fn new(contention: &Contention, error_rate: ErrorRate) -> Result<Self, Error> {
        let network = contention.network();
        if network.laa.count == 0 {
            return Err(Error::invalid("laa_nodes", "is 0, so there is no station to serve anyone"));
        }
        let cycle = Cycle::new(contention);
        let mut service = Self {
            origin: cycle.excess(0.0),
            cycle,
            error_rate: error_rate.probability(),
            burst_seconds: network.laa.tx.0,
            pole: None,
            saturation: f64::INFINITY,
        };
        if !service.cycle.is_alone() && !service.is_starved() {
            let pole = service.solve(f64::INFINITY)?;
            // The pole less x is A e^(−y) / B′, and e^(−40) is below rounding.
            let b_slope = service.error_rate * pole.excess.sent.slope + pole.excess.dropped.slope;
            let a = (1.0 - service.error_rate) * (service.cycle.sent + pole.excess.sent.value);
            service.saturation = 40.0 + log(a / (b_slope * pole.x)).max(0.0);
            service.pole = Some(pole);
        }
        Ok(service)
    }

    /// The mean rate delivered, which is the effective capacity without a guarantee.
    pub fn throughput(&self, rate: BitRate) -> Result<BitRate, Error> {
        self.effective_capacity(rate, QosExponent::NONE)
    }

    /// The highest constant arrival rate whose queue has the tail e^(−θq): the paper's C_k.
    pub fn effective_capacity(&self, rate: BitRate, theta: QosExponent) -> Result<BitRate, Error> {
        self.capacity(checked_rate(rate)?, theta.per_bit()).map(BitRate)
    }

    /// The mean gap between two delivered bursts, `E[G]`; `None` if every burst collides.
    pub fn mean_gap(&self) -> Option<Seconds> {
        (!self.is_starved()).then(|| Seconds(1.0 / self.burst_frequency()))
    }

    /// Theorem 2's F(x) = ln E[e^(xG)], with x per second; `None` from its pole on.
    pub fn log_mgf(&self, x: f64) -> Result<Option<f64>, Error> {
        let x = within("x", x, 0.0, 1e100)?;
        if self.cycle.is_alone() && self.error_rate == 0.0 {
            return Ok(Some(self.cycle.log_alone(x).value));
        }
        let Excess { sent, dropped } = self.cycle.excess(x);
        let headroom = (1.0 - self.error_rate) * self.cycle.sent - self.error_rate * sent.value - dropped.value;
        Ok((headroom > 0.0).then(|| log1p((sent.value + dropped.value) / headroom)))
    }

    /// Theorem 2's F⁻¹(y), per second.
    ///
    /// ```
    /// use effcap_model::{Contention, ErrorRate, Network, Service};
    ///
    /// let service = Service::new(&Contention::solve(&Network::default())?, ErrorRate::ZERO)?;
    /// let x = service.inverse_log_mgf(0.5)?;
    /// assert!((service.log_mgf(x)?.unwrap() - 0.5).abs() < 1e-12);
    /// # Ok::<(), effcap_model::Error>(())
    /// ```
    pub fn inverse_log_mgf(&self, y: f64) -> Result<f64, Error> {
        self.decay_rate(within("y", y, 0.0, 1e100)?)
    }

    /// Whether bursts get through too rarely for floating point to tell from never.
    pub(crate) fn is_starved(&self) -> bool {
        self.cycle.sent < 1e-200
    }

    /// `laa_tx`, which turns a rate into the bits of a burst.
    pub(crate) fn burst_seconds(&self) -> f64 {
        self.burst_seconds
    }

    /// 1/E[G]
    pub(crate) fn burst_frequency(&self) -> f64 {
        (1.0 - self.error_rate) * self.cycle.sent / (self.origin.sent.slope + self.origin.dropped.slope)
    }

    pub(crate) fn capacity(&self, rate: f64, theta: f64) -> Result<f64, Error> {
        let bits = rate * self.burst_seconds;
        let (throughput, y) = (bits * self.burst_frequency(), theta * bits);
        if y < 1e-60 {
            return Ok(throughput);
        }
        Ok((self.decay_rate(y)? / theta).min(throughput))
    }

    fn decay_rate(&self, y: f64) -> Result<f64, Error> {
        if self.is_starved() {
            Ok(0.0)
        } else if self.cycle.is_alone() {
            Ok(self.response_alone(y)?.x)
        } else {
            Ok(self.solve(y)?.x)
        }
    }

    /// x(y) with dx/dy = A e^(−y) / (A′ e^(−y) + B′). The service must not be starved.
    pub(crate) fn response(&self, y: f64) -> Result<Response, Error> {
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
        Discount { delivered, kept: self.error_rate + delivered, lost: (1.0 - self.error_rate) * gone }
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
        Ok(Solution { x: x.min(pole), excess: Excess { sent: sent.shifted(step), dropped: dropped.shifted(step) } })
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
pub(crate) mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::network::{Backoff, Network};

    thread_local! {
        pub static EVALUATIONS: Cell<u32> = const { Cell::new(0) };
    }

    fn service(backoff: Backoff, others: u32, error_rate: f64) -> Service {
        let mut network = Network { backoff, ..Network::default() };
        (network.laa.count, network.wifi.count) = (others + 1, others);
        Service::new(&Contention::solve(&network).unwrap(), ErrorRate::new(error_rate).unwrap()).unwrap()
    }

    #[test]
    fn a_hundred_exponents_take_a_pinned_number_of_evaluations() {
        let evaluations = [Backoff::Fcw, Backoff::Vcw].map(|backoff| {
            let service = service(backoff, 5, 0.0);
            EVALUATIONS.set(0);
            for step in 0..100 {
                service.solve(libm::exp10(-4.0 + 0.06 * f64::from(step))).unwrap();
            }
            EVALUATIONS.get()
        });
        assert_eq!(evaluations, [167, 221]);
    }

    #[test]
    fn derivatives_match_finite_differences() {
        for (others, error_rate) in [(5, 0.0), (2, 0.3), (0, 0.0), (0, 0.2)] {
            let service = service(Backoff::Vcw, others, error_rate);
            for y in [1e-3, 0.3, 2.0, 8.0] {
                let h = 1e-4 * y;
                let [left, here, right] = [y - h, y, y + h].map(|y| service.response(y).unwrap());
                let slope = (right.x - left.x) / (2.0 * h);
                assert!((log(slope) - here.log_slope).abs() < 1e-5, "{others} others, y = {y}");
                let decay = (right.log_slope - left.log_slope) / (2.0 * h);
                assert!((decay - here.decay).abs() < 1e-4 * here.decay.abs() + 1e-8, "{others} others, y = {y}");
            }
        }
    }
}
