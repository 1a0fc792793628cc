//! Capacity for a delay target, and the share of late bits at a given load.
//!
//! Everything is solved in ln y: x stops moving at the pole of F while the capacity still falls.

use libm::{exp, expm1, log, log1p};

use crate::error::{Error, within};
use crate::link::checked_rate;
use crate::root::rising;
use crate::service::Service;
use crate::units::{BitRate, Seconds};

/// How the share of late bits follows from the service.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DelayModel {
    /// e^(−xD) (e^F(x) − 1) / (x E\[G\]): an upper bound when gaps are independent.
    Bound,
    /// (C / throughput) e^(−xD): the paper's approximation, which is optimistic.
    Paper,
}

/// At most the share `violation` of the bits may wait longer than `bound`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DelayTarget {
    bound: f64,
    violation: f64,
}

impl DelayTarget {
    /// The paper's D_max and P_th. The violation must lie strictly between 0 and 1.
    pub fn new(bound: Seconds, violation: f64) -> Result<Self, Error> {
        if violation >= 1.0 {
            return Err(Error::invalid("violation", "must be below 1, or it promises nothing"));
        }
        Ok(Self {
            bound: checked_bound(bound)?,
            violation: within("violation", violation, 1e-30, 1.0)?,
        })
    }
}

fn checked_bound(bound: Seconds) -> Result<f64, Error> {
    within("delay_bound", bound.0, 1e-9, 1e6)
}

/// What a station can carry under a [`DelayTarget`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct DelayCapacity {
    /// The highest constant arrival rate that meets the target; 0 if none does.
    pub capacity: BitRate,
    /// The QoS exponent, per bit, that gives this capacity; `None` if the target is infeasible.
    pub theta: Option<f64>,
    /// Under [`DelayModel::Bound`], the shortest delay that can be promised at this violation.
    pub shortest_delay: Option<Seconds>,
}

/// What a constant load below the throughput suffers.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LateShare {
    /// The share of bits that wait longer than the delay bound.
    pub share: f64,
    /// The QoS exponent, per bit, whose effective capacity is the load.
    pub theta: f64,
}

const LOG_Y_RANGE: (f64, f64) = (-130.0, 200.0);
/// Only a station that is alone has its best bound further out, and there it no longer moves.
const LOG_Y_OF_BEST_BOUND: (f64, f64) = (LOG_Y_RANGE.0, 27.0);
const WHAT: &str = "the delay target";

impl Service {
    /// The capacity at the loosest QoS exponent that meets `target`.
    ///
    /// ```
    /// use effcap_model::units::{BitRate, Seconds};
    /// use effcap_model::{Contention, DelayModel, DelayTarget, ErrorRate, Network, Service};
    ///
    /// let service = Service::new(&Contention::solve(&Network::default())?, ErrorRate::ZERO)?;
    /// let target = DelayTarget::new(Seconds(0.1), 1e-3)?;
    /// let answer = service.delay_capacity(BitRate(50e6), target, DelayModel::Bound)?;
    /// assert_eq!(answer.capacity, BitRate(0.0));
    /// assert!(answer.shortest_delay.unwrap() > Seconds(0.3));
    /// # Ok::<(), effcap_model::Error>(())
    /// ```
    pub fn delay_capacity(
        &self,
        rate: BitRate,
        target: DelayTarget,
        model: DelayModel,
    ) -> Result<DelayCapacity, Error> {
        let bits = checked_rate(rate)? * self.burst_seconds();
        let mut answer =
            DelayCapacity { capacity: BitRate(0.0), theta: None, shortest_delay: None };
        if self.is_starved() {
            return Ok(answer);
        }
        let log_violation = log(target.violation);
        let mut range = LOG_Y_RANGE;
        if model == DelayModel::Bound {
            // The delay that y can promise is (ln prefactor − ln P) / x; this is where it is least.
            range.1 = self.best_bound(|y, x| self.log_prefactor(model, y, x) - log_violation)?;
            let y = exp(range.1);
            let x = self.response(y)?.x;
            let shortest = (self.log_prefactor(model, y, x) - log_violation) / x;
            answer.shortest_delay = Some(Seconds(shortest));
            if target.bound < shortest {
                return Ok(answer);
            }
        }
        let slack = |log_y| {
            let y = exp(log_y);
            let x = self.response(y)?.x;
            Ok(log_violation + x * target.bound - self.log_prefactor(model, y, x))
        };
        let start = log(-log_violation / (target.bound * self.burst_frequency()));
        let y = exp(rising(WHAT, slack, start, range)?);
        answer.theta = Some(y / bits);
        answer.capacity = BitRate(bits * self.response(y)?.x / y);
        Ok(answer)
    }

    /// The inverse of [`Service::delay_capacity`]: how much of a constant load is later than
    /// `bound`. `None` if the load reaches the throughput, so that the queue is unstable.
    pub fn late_share(
        &self,
        rate: BitRate,
        load: BitRate,
        bound: Seconds,
        model: DelayModel,
    ) -> Result<Option<LateShare>, Error> {
        let bits = checked_rate(rate)? * self.burst_seconds();
        let (load, bound) = (within("arrival_rate", load.0, 1e-30, 1e15)?, checked_bound(bound)?);
        if self.is_starved() || load >= bits * self.burst_frequency() {
            return Ok(None);
        }
        let overload = |log_y| Ok(log(load / bits) + log_y - log(self.response(exp(log_y))?.x));
        let log_y = rising(WHAT, overload, 0.0, LOG_Y_RANGE)?;
        // No bit waits longer under a lighter load, so the bound of any heavier one holds too.
        let y = exp(match model {
            DelayModel::Bound => log_y.min(self.best_bound(|_, x| x * bound)?),
            DelayModel::Paper => log_y,
        });
        let x = self.response(y)?.x;
        let share = exp(self.log_prefactor(model, y, x) - x * bound).min(1.0);
        Ok(Some(LateShare { share, theta: exp(log_y) / bits }))
    }

    /// The logarithm of what multiplies e^(−xD).
    fn log_prefactor(&self, model: DelayModel, y: f64, x: f64) -> f64 {
        let per_burst = x / self.burst_frequency();
        match model {
            DelayModel::Paper => log(per_burst / y),
            DelayModel::Bound => y + log(-expm1(-y) / per_burst),
        }
    }

    /// The ln y where the bound is stationary: x / (1 − e^(−y)) = (1 + xD) dx/dy, with xD
    /// given by `exponent(y, x)`.
    fn best_bound(&self, exponent: impl Fn(f64, f64) -> f64) -> Result<f64, Error> {
        let gradient = |log_y| {
            let y = exp(log_y);
            let response = self.response(y)?;
            Ok(log(response.x / -expm1(-y)) - response.log_slope - log1p(exponent(y, response.x)))
        };
        rising(WHAT, gradient, 0.0, LOG_Y_OF_BEST_BOUND)
    }
}
