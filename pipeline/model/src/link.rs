//! What one user asks for, and what its link offers.

use serde::Serialize;

use crate::error::{Error, within};
use crate::units::{BitRate, Decibels, Hertz};

/// How fast the tail of the queue must fall, per bit: the paper's θ. Zero asks for nothing.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, Serialize)]
pub struct QosExponent(f64);

impl QosExponent {
    /// No guarantee: effective capacity is the throughput.
    pub const NONE: Self = Self(0.0);

    /// Accepts zero, and anything from 1e-30 to 1e6.
    pub fn new(per_bit: f64) -> Result<Self, Error> {
        if per_bit == 0.0 {
            return Ok(Self::NONE);
        }
        within("theta", per_bit, 1e-30, 1e6).map(Self)
    }

    /// The exponent as a number.
    pub fn per_bit(self) -> f64 {
        self.0
    }
}

/// The probability that the channel corrupts a collision-free burst: the paper's ε.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, Serialize)]
pub struct ErrorRate(f64);

impl ErrorRate {
    /// A channel that corrupts nothing.
    pub const ZERO: Self = Self(0.0);

    /// Accepts zero, and anything from 1e-30 up to but not including 1.
    pub fn new(probability: f64) -> Result<Self, Error> {
        if probability == 0.0 {
            return Ok(Self::ZERO);
        }
        if probability >= 1.0 {
            return Err(Error::invalid("per", "must be below 1, or nothing is ever delivered"));
        }
        within("per", probability, 1e-30, 1.0).map(Self)
    }

    /// The probability as a number.
    pub fn probability(self) -> f64 {
        self.0
    }
}

/// The rate of a link, B log₂(1 + SNR).
///
/// ```
/// use effcap_model::units::{Decibels, Hertz};
/// assert_eq!(effcap_model::shannon_rate(Hertz(5e6), Decibels(0.0)).0, 5e6);
/// ```
pub fn shannon_rate(bandwidth: Hertz, snr: Decibels) -> BitRate {
    BitRate(bandwidth.0 * (libm::log1p(snr.ratio()) / std::f64::consts::LN_2))
}

/// The rate as a number, if it is one that a link can have.
pub(crate) fn checked_rate(rate: BitRate) -> Result<f64, Error> {
    within("rate", rate.0, 1e-30, 1e15)
}
