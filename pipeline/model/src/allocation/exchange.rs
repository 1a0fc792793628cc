//! The cheapest mix of power and bandwidth, when a hertz is worth ρ watts.

use std::f64::consts::LN_2;

use libm::{exp, expm1, log};

use crate::error::Error;
use crate::root::MAX_ITERATIONS;

/// What one bit a second takes at a user's cheapest SNR.
#[derive(Debug, Clone, Copy)]
pub(super) struct CheapestMix {
    pub watts: f64,
    pub hertz: f64,
    /// ln(1 + SNR)
    level: f64,
}

impl CheapestMix {
    pub fn new(gain: f64, log_rho: f64) -> Result<Self, Error> {
        let level = cheapest_level(log_rho + log(gain))?;
        let hertz = LN_2 / level;
        Ok(Self { watts: hertz * expm1(level) / gain, hertz, level })
    }

    /// The cost of the mix, in watts.
    pub fn cost(&self, rho: f64) -> f64 {
        self.watts + rho * self.hertz
    }

    /// The derivative of `hertz` by ln ρ.
    pub fn hertz_slope(&self) -> f64 {
        -self.hertz / (self.level * log_exchange(self.level).1)
    }
}

/// The ln ρ at which `level` is the cheapest ln(1 + SNR) for a user with this gain.
pub(super) fn log_rho_for(gain: f64, level: f64) -> f64 {
    log_exchange(level).0 - log(gain)
}

/// ln(1 + (s − 1) e^s) and its derivative: ln(ρ·gain) if s = ln(1 + SNR) is the cheapest level.
fn log_exchange(s: f64) -> (f64, f64) {
    // s − 1 + e^(−s), by its series where it would cancel.
    let rest = if s < 1e-2 {
        s * s * (3..=8).rev().fold(1.0, |sum, n| 1.0 - sum * s / f64::from(n)) / 2.0
    } else {
        s + expm1(-s)
    };
    (s + log(rest), s / rest)
}

/// The inverse of [`log_exchange`], by Newton's method in ln s, where the function is convex.
fn cheapest_level(target: f64) -> Result<f64, Error> {
    let mut s = if target < 1.0 { exp(0.5 * (target + LN_2)) } else { target };
    for _ in 0..MAX_ITERATIONS {
        let (value, slope) = log_exchange(s);
        let step = (target - value) / (slope * s);
        s *= exp(step);
        if step.abs() < 1e-9 {
            return Ok(s);
        }
    }
    Err(Error::NoConvergence("a user's cheapest SNR"))
}
