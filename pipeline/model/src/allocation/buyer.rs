//! One user's answer to a price.
//!
//! Prices are logarithms throughout. Under strict QoS a user's marginal return is e^(−y), with
//! y in the thousands.

use std::f64::consts::LN_2;

use libm::{exp, expm1, log, log1p};

use super::checked::defined;
use super::problem::{UserLink, Utility};
use crate::error::Error;
use crate::root::{MAX_ITERATIONS, Safeguard};

/// How spending turns into rate. A buyer's `level` is the variable in which its logarithmic
/// marginal return is closest to a straight line.
#[derive(Debug, Clone, Copy)]
pub(super) enum Tariff {
    /// Power into a fixed bandwidth; the level is ln(1 + SNR).
    Power { bandwidth: f64 },
    /// A fixed cost for each bit a second; the level is the rate.
    Flat { cost: f64 },
}

/// A buyer's level, and there its logarithmic marginal return with that return's slope.
#[derive(Debug, Clone, Copy)]
struct Margin {
    level: f64,
    value: f64,
    slope: f64,
}

/// A user who buys its least rate at any price, and more until its marginal return is the price.
#[derive(Debug, Clone)]
pub(super) struct Buyer<'a> {
    link: &'a UserLink<'a>,
    tariff: Tariff,
    /// What the least rate costs.
    pub least: f64,
    /// The margins at the least rate and at the most allowed, and the latest found between.
    first: Margin,
    last: Margin,
    latest: Margin,
}

impl<'a> Buyer<'a> {
    /// No buyer may take more than twice the `budget`, which keeps every demand finite. The least
    /// rate must be within that.
    pub fn new(link: &'a UserLink<'a>, tariff: Tariff, budget: f64) -> Result<Self, Error> {
        let (least, least_level) = match tariff {
            Tariff::Power { bandwidth } => {
                (link.least_power(bandwidth), link.least_rate * LN_2 / bandwidth)
            }
            Tariff::Flat { cost } => (link.least_rate * cost, link.least_rate),
        };
        let first = margin(link, tariff, least_level)?;
        let last = margin(link, tariff, level_of(link, tariff, 2.0 * budget))?;
        let latest = if first.value.is_finite() { first } else { last };
        Ok(Self { link, tariff, least, first, last, latest })
    }

    /// Whether any price makes the buyer take more than its least rate.
    pub fn is_valued(&self) -> bool {
        self.link.is_valued()
    }

    /// The logarithmic marginal return on the most that the buyer may take.
    pub fn last_return(&self) -> f64 {
        self.last.value
    }

    /// The logarithmic marginal return at `extra` above the least. The next demand starts there.
    pub fn try_extra(&mut self, extra: f64) -> Result<f64, Error> {
        self.latest =
            margin(self.link, self.tariff, level_of(self.link, self.tariff, self.least + extra))?;
        Ok(self.latest.value)
    }

    /// What the buyer spends above the least at a price, and the derivative of that by the price.
    pub fn demand(&mut self, log_price: f64) -> Result<(f64, f64), Error> {
        if log_price >= self.first.value {
            return Ok((0.0, 0.0));
        }
        let (level, sensitivity) = if log_price <= self.last.value {
            (self.last.level, 0.0)
        } else {
            (self.level_at(log_price)?, 1.0 / self.latest.slope)
        };
        let (amount, slope) = match self.tariff {
            Tariff::Flat { cost } => (cost * level, cost * sensitivity),
            Tariff::Power { bandwidth } => {
                let (noise, snr) = (bandwidth / self.link.gain, expm1(level));
                (noise * snr, noise * (1.0 + snr) * sensitivity)
            }
        };
        Ok((defined("a user's demand", amount - self.least)?.max(0.0), slope))
    }

    /// What the buyer adds to the objective when it spends `extra` above the least.
    pub fn worth(&self, extra: f64) -> Result<f64, Error> {
        let amount = self.least + extra;
        self.link.worth(match self.tariff {
            Tariff::Power { bandwidth } => self.link.rate(amount, bandwidth),
            Tariff::Flat { cost } => amount / cost,
        })
    }

    fn level_at(&mut self, log_price: f64) -> Result<f64, Error> {
        let mut guard = Safeguard::new(self.first.level, self.last.level);
        for _ in 0..MAX_ITERATIONS {
            let Margin { level, value, slope } = self.latest;
            let surplus = value - log_price;
            let step = match self.link.utility {
                Utility::Linear => -surplus / slope,
                Utility::Logarithmic => logarithmic_step(self.latest, surplus),
            };
            // Newton's next error is about the square of this step.
            if step.abs() <= 1e-7 * level && surplus.abs() <= 1e-7 {
                return Ok((level + step).min(self.last.level));
            }
            let next = guard.next(level, surplus < 0.0, step);
            if surplus.abs() <= 4.0 * f64::EPSILON * log_price.abs() || guard.is_closed(level) {
                return Ok(level);
            }
            self.latest = margin(self.link, self.tariff, next)?;
        }
        Err(Error::NoConvergence("a user's demand"))
    }
}

/// The step that takes `surplus` off a return like −ln(level) − c·level, which is how the return
/// on a logarithm falls: steeply near 0, and in a straight line far out.
fn logarithmic_step(margin: Margin, surplus: f64) -> f64 {
    let elasticity = -margin.slope * margin.level;
    // With δ = ln(next/level), solve δ + linear·(e^δ − 1) = surplus by Newton's method from above.
    let linear = elasticity - 1.0;
    let mut delta = surplus / elasticity;
    if linear > 0.0 && delta.abs() > 1e-3 {
        if surplus > 0.0 {
            delta = delta.min(log1p(surplus / linear));
        }
        for _ in 0..3 {
            let growth = expm1(delta);
            delta -= (delta + linear * growth - surplus) / (elasticity + linear * growth);
        }
    }
    // A longer fall would be rounded to the whole level.
    margin.level * expm1(if delta < -30.0 { -30.0 } else { delta })
}

fn level_of(link: &UserLink, tariff: Tariff, amount: f64) -> f64 {
    match tariff {
        Tariff::Power { bandwidth } => log1p(link.gain * amount / bandwidth),
        Tariff::Flat { cost } => amount / cost,
    }
}

/// The worth of one more bit a second, times the rate that one more unit of spending buys.
fn margin(link: &UserLink, tariff: Tariff, level: f64) -> Result<Margin, Error> {
    const WHAT: &str = "a user's marginal return";
    if !link.is_valued() {
        return Ok(Margin { level, value: f64::NEG_INFINITY, slope: 0.0 });
    }
    let (rate_per_level, first_unit, saturation) = match tariff {
        Tariff::Power { bandwidth } => (bandwidth / LN_2, link.gain / LN_2, 1.0),
        Tariff::Flat { cost } => (1.0, 1.0 / cost, 0.0),
    };
    let point = link.curve.at(rate_per_level, level)?;
    let mut value =
        point.log_slope + log(link.weight * point.scale * first_unit) - saturation * level;
    let mut slope = point.decay - saturation;
    if link.utility == Utility::Logarithmic {
        value -= log(point.capacity);
        slope -= exp(point.log_slope) * point.scale * rate_per_level / point.capacity;
    }
    Ok(Margin { level, value: defined(WHAT, value)?, slope: defined(WHAT, slope)? })
}

/// The logarithm of the worth that one more unit of spending adds, at `amount`.
pub(super) fn log_return(link: &UserLink, tariff: Tariff, amount: f64) -> Result<f64, Error> {
    Ok(margin(link, tariff, level_of(link, tariff, amount))?.value)
}
