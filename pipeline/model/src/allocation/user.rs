//! What a user brings to an allocation.

use crate::delay::{DelayModel, DelayTarget};
use crate::error::{Error, within};
use crate::link::{ErrorRate, QosExponent};
use crate::units::{BitRate, Decibels};

/// The promise under which a user's capacity is counted.
///
/// ```
/// use effcap_model::allocation::{Guarantee, User};
/// use effcap_model::units::{BitRate, Decibels, Seconds};
/// use effcap_model::{DelayModel, DelayTarget, ErrorRate};
///
/// let call = Guarantee::Delay(DelayTarget::new(Seconds(0.1), 0.01)?, DelayModel::Bound);
/// let caller = User::with_guarantee(Decibels(110.0), call, ErrorRate::ZERO)?
///     .with_min_rate(BitRate(64e3))?
///     .with_weight(2.0)?;
/// assert!(caller.with_weight(-1.0).is_err());
/// # Ok::<(), effcap_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Guarantee {
    /// The queue's tail falls at this θ. Capacity levels off as the rate grows.
    Exponent(QosExponent),
    /// Few bits are late. This fixes θC, so capacity is proportional to the rate, and 0 if no
    /// load can keep the target.
    Delay(DelayTarget, DelayModel),
}

/// One user of a station.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct User {
    pub(super) path_loss: Decibels,
    pub(super) guarantee: Guarantee,
    pub(super) error_rate: ErrorRate,
    pub(super) weight: f64,
    pub(super) min_rate: BitRate,
}

impl User {
    /// A user whose channel gain G_k is `path_loss` below 1, shadowing and fading included.
    /// It has weight 1 and no least rate.
    pub fn new(
        path_loss: Decibels,
        theta: QosExponent,
        error_rate: ErrorRate,
    ) -> Result<Self, Error> {
        check_path_loss(path_loss)?;
        Self::with_guarantee(path_loss, Guarantee::Exponent(theta), error_rate)
    }

    /// As [`User::new`], under any [`Guarantee`], which has an example. An infinite `path_loss`
    /// is a user without coverage, who gets no power under any scheme.
    pub fn with_guarantee(
        path_loss: Decibels,
        guarantee: Guarantee,
        error_rate: ErrorRate,
    ) -> Result<Self, Error> {
        if path_loss.0 != f64::INFINITY {
            check_path_loss(path_loss)?;
        }
        Ok(Self { path_loss, guarantee, error_rate, weight: 1.0, min_rate: BitRate(0.0) })
    }

    /// Sets how much the user counts in the objective: zero, or from 1e-9 to 1e9. With weight
    /// zero it gets its least rate and no more. See [`Guarantee`] for an example.
    pub fn with_weight(self, weight: f64) -> Result<Self, Error> {
        Ok(Self { weight: zero_or_within("weight", weight, 1e-9, 1e9)?, ..self })
    }

    /// Sets the least effective capacity that the user must get: zero, or from 1e-6 to 1e15
    /// bit/s. See [`Guarantee`] for an example.
    pub fn with_min_rate(self, min_rate: BitRate) -> Result<Self, Error> {
        Ok(Self { min_rate: BitRate(zero_or_within("min_rate", min_rate.0, 1e-6, 1e15)?), ..self })
    }

    /// Whether `capacity` misses the least rate by more than rounding explains.
    pub(super) fn is_short_at(&self, capacity: BitRate) -> bool {
        capacity.0 < self.min_rate.0 * (1.0 - 1e-9)
    }
}

fn check_path_loss(path_loss: Decibels) -> Result<f64, Error> {
    within("path_loss_db", path_loss.0, -100.0, 500.0)
}

fn zero_or_within(parameter: &'static str, value: f64, low: f64, high: f64) -> Result<f64, Error> {
    if value == 0.0 { Ok(0.0) } else { within(parameter, value, low, high) }
}
