//! Capacities that were measured, to take the place of the analysis.

use super::cell_users::{ServiceTable, service_key};
use super::curve::CapacityCurve;
use super::user::{Guarantee, User};
use crate::error::Error;
use crate::link::ErrorRate;
use crate::service::Service;

/// What a station carries for its users, by their guarantees and error rates.
#[derive(Debug, Clone, Default)]
pub struct Measurements {
    services: ServiceTable,
    shares: Vec<(Guarantee, ErrorRate, f64)>,
}

impl Measurements {
    /// Serves the users that have this error rate, at every θ. See [`Service::measured`].
    pub fn add_service(&mut self, error_rate: ErrorRate, service: Service) {
        self.services.insert(service_key(error_rate), service);
    }

    /// A user with this guarantee and error rate gets this `share` of its rate.
    pub fn add_share(&mut self, guarantee: Guarantee, error_rate: ErrorRate, share: f64) {
        self.shares.push((guarantee, error_rate, share));
    }

    pub(super) fn curve(&self, user: &User) -> Result<CapacityCurve<'_>, Error> {
        let share = self.shares.iter().find(|it| (it.0, it.1) == (user.guarantee, user.error_rate));
        match (share, user.guarantee, self.services.get(&service_key(user.error_rate))) {
            (Some(&(.., slope)), ..) if slope > 0.0 => {
                Ok(CapacityCurve::Linear { slope, theta_by_rate: None })
            }
            (Some(_), ..) => Ok(CapacityCurve::Zero),
            (None, _, Some(service)) if service.is_starved() => Ok(CapacityCurve::Zero),
            (None, Guarantee::Exponent(theta), Some(service)) => {
                Ok(CapacityCurve::Exponent { service, theta: theta.per_bit() })
            }
            _ => Err(Error::invalid("capacity_from", "has no measurement for a user's guarantee")),
        }
    }
}
