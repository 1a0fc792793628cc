//! A user's effective capacity as a function of its rate: concave, and rising from 0.

use super::checked::defined;
use crate::error::Error;
use crate::service::Service;

/// No link is faster, so a capacity that takes more is out of reach.
const MAX_RATE: f64 = 1e15;
/// Below this y, capacity is the throughput to the last bit.
const NEGLIGIBLE_Y: f64 = 1e-60;

#[derive(Debug, Clone, Copy)]
pub(super) enum CapacityCurve<'a> {
    /// Theorem 2 at a fixed θ.
    Exponent { service: &'a Service, theta: f64 },
    /// A delay target fixes y, and with it C/R and θR. A measurement gives only the first.
    Linear { slope: f64, theta_by_rate: Option<f64> },
    /// Nothing at any rate: the station is starved, or no load keeps the delay target.
    Zero,
}

/// The curve about one rate. dC/dR is `scale`·e^`log_slope`, in two parts since it underflows.
#[derive(Debug, Clone, Copy)]
pub(super) struct CurvePoint {
    pub capacity: f64,
    pub scale: f64,
    pub log_slope: f64,
    /// The derivative of `log_slope` by the level.
    pub decay: f64,
}

/// Where a curve ends.
#[derive(Debug, Clone, Copy)]
pub(super) struct Saturation {
    /// No rate gives more.
    pub ceiling: f64,
    /// The ceiling to about 12 digits, which a finite rate still gives.
    pub capacity: f64,
    pub rate: f64,
}

impl CapacityCurve<'_> {
    pub fn capacity(&self, rate: f64) -> Result<f64, Error> {
        let rate = defined("a user's rate", rate)?;
        let capacity = match *self {
            Self::Exponent { service, theta } => service.capacity(rate, theta)?,
            Self::Linear { slope, .. } => slope * rate,
            Self::Zero => 0.0,
        };
        defined("a user's capacity", capacity)
    }

    /// The θ that applies at `rate`, if any does.
    pub fn theta(&self, rate: f64) -> Option<f64> {
        match *self {
            Self::Exponent { theta, .. } => Some(theta),
            Self::Linear { theta_by_rate, .. } => {
                Some(theta_by_rate? / rate).filter(|theta| theta.is_finite())
            }
            Self::Zero => None,
        }
    }

    /// The curve at the rate `rate_per_level`·`level`. At a fixed θ, dC/dR = `laa_tx`·dx/dy.
    pub fn at(&self, rate_per_level: f64, level: f64) -> Result<CurvePoint, Error> {
        let rate = rate_per_level * level;
        match *self {
            Self::Exponent { service, theta } => {
                let burst = service.burst_seconds();
                let y_per_level = theta * burst * rate_per_level;
                let y = y_per_level * level;
                let response = service.response(y)?;
                let capacity =
                    if y < NEGLIGIBLE_Y { rate * airtime(service) } else { response.x / theta };
                Ok(CurvePoint {
                    capacity,
                    scale: burst,
                    log_slope: response.log_slope,
                    decay: response.decay * y_per_level,
                })
            }
            Self::Linear { slope, .. } => {
                Ok(CurvePoint { capacity: slope * rate, scale: slope, log_slope: 0.0, decay: 0.0 })
            }
            Self::Zero => Ok(CurvePoint { capacity: 0.0, scale: 0.0, log_slope: 0.0, decay: 0.0 }),
        }
    }

    /// The least rate that gives `capacity`, if any does. At a fixed θ it is F(θC)/(θ·`laa_tx`).
    pub fn rate_for(&self, capacity: f64) -> Result<Option<f64>, Error> {
        if capacity == 0.0 {
            return Ok(Some(0.0));
        }
        let rate = match *self {
            Self::Exponent { service, theta }
                if theta * capacity < NEGLIGIBLE_Y * service.burst_frequency() =>
            {
                capacity / airtime(service)
            }
            Self::Exponent { service, theta } => match service.log_mgf(theta * capacity)? {
                Some(y) => y / (theta * service.burst_seconds()),
                None => return Ok(None),
            },
            Self::Linear { slope, .. } => capacity / slope,
            Self::Zero => return Ok(None),
        };
        Ok((defined("a user's least rate", rate)? <= MAX_RATE).then_some(rate))
    }

    pub fn saturation(&self) -> Result<Saturation, Error> {
        let ceiling = self.capacity(MAX_RATE)?;
        // The wider steps are for a service whose pole is known to fewer digits.
        for shortfall in [1e-12, 1e-10, 1e-8] {
            let capacity = ceiling * (1.0 - shortfall);
            if let Some(rate) = self.rate_for(capacity)? {
                return Ok(Saturation { ceiling, capacity, rate });
            }
        }
        Err(Error::NoConvergence("a user's highest capacity"))
    }

    /// Whether the two give the same capacity at every rate, as far as is cheap to tell.
    pub fn is_same_as(&self, other: &Self) -> bool {
        match (*self, *other) {
            (
                Self::Exponent { service, theta },
                Self::Exponent { service: other, theta: other_theta },
            ) => std::ptr::eq(service, other) && theta == other_theta,
            (Self::Linear { slope, .. }, Self::Linear { slope: other, .. }) => slope == other,
            _ => false,
        }
    }
}

/// The throughput over the rate.
fn airtime(service: &Service) -> f64 {
    service.burst_seconds() * service.burst_frequency()
}
