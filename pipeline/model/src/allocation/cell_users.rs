//! A cell's users as links, and the problems that some of them take part in.

use std::collections::BTreeMap;

use super::cell::Cell;
use super::curve::CapacityCurve;
use super::problem::{Plan, Problem, UserLink};
use super::scheme::Split;
use super::user::{Guarantee, User};
use crate::delay::{DelayModel, DelayTarget};
use crate::error::Error;
use crate::link::ErrorRate;
use crate::service::Service;
use crate::units::{BitRate, Decibels};

/// The service at each error rate, by [`service_key`].
pub(super) type ServiceTable = BTreeMap<u64, Service>;

pub(super) fn service_key(error_rate: ErrorRate) -> u64 {
    error_rate.probability().to_bits()
}

/// So many delay targets are remembered; a longer list would take quadratic time to search.
const REMEMBERED_TARGETS: usize = 64;

/// Finds users' curves, solving a delay target once for all who share it.
pub(super) struct CurveFinder<'a> {
    services: &'a ServiceTable,
    solved: Vec<(Guarantee, ErrorRate, CapacityCurve<'a>)>,
}

impl<'a> CurveFinder<'a> {
    /// `services` must hold every user's error rate.
    pub fn new(services: &'a ServiceTable) -> Self {
        Self { services, solved: Vec::new() }
    }

    pub fn curve(&mut self, user: &User) -> Result<CapacityCurve<'a>, Error> {
        let service = &self.services[&service_key(user.error_rate)];
        match user.guarantee {
            _ if service.is_starved() => Ok(CapacityCurve::Zero),
            Guarantee::Exponent(theta) => {
                Ok(CapacityCurve::Exponent { service, theta: theta.per_bit() })
            }
            Guarantee::Delay(target, model) => {
                let known =
                    self.solved.iter().find(|it| (it.0, it.1) == (user.guarantee, user.error_rate));
                if let Some(&(.., curve)) = known {
                    return Ok(curve);
                }
                let curve = delay_curve(service, target, model)?;
                if self.solved.len() < REMEMBERED_TARGETS {
                    self.solved.push((user.guarantee, user.error_rate, curve));
                }
                Ok(curve)
            }
        }
    }
}

fn delay_curve(
    service: &Service,
    target: DelayTarget,
    model: DelayModel,
) -> Result<CapacityCurve<'_>, Error> {
    let at_unit_rate = service.delay_capacity(BitRate(1.0), target, model)?;
    Ok(match at_unit_rate.theta {
        theta_by_rate @ Some(_) => {
            CapacityCurve::Linear { slope: at_unit_rate.capacity.0, theta_by_rate }
        }
        None => CapacityCurve::Zero,
    })
}

/// Every user of a cell.
pub(super) struct CellUsers<'a> {
    pub cell: &'a Cell,
    pub users: &'a [User],
    /// One for each user, as yet without weight or least rate.
    pub links: Vec<UserLink<'a>>,
}

impl<'a> CellUsers<'a> {
    pub fn new(
        cell: &'a Cell,
        users: &'a [User],
        mut curve: impl FnMut(&User) -> Result<CapacityCurve<'a>, Error>,
    ) -> Result<Self, Error> {
        let mut links = Vec::with_capacity(users.len());
        for user in users {
            let gain =
                Decibels(-user.path_loss.0 - cell.noise_figure.0).ratio() / cell.noise_density.0;
            links.push(UserLink::plain(curve(user)?, gain));
        }
        Ok(Self { cell, users, links })
    }

    pub fn is_covered(&self, user: usize) -> bool {
        self.links[user].gain != 0.0
    }

    /// Whether any power and bandwidth would give the user some capacity.
    pub fn is_servable(&self, user: usize) -> bool {
        self.is_covered(user) && !matches!(self.links[user].curve, CapacityCurve::Zero)
    }

    fn equal_share(&self) -> f64 {
        self.cell.bandwidth.0 / self.users.len() as f64
    }

    /// The problem of dividing the cell among `links`.
    pub fn problem(&self, links: Vec<UserLink<'a>>) -> Problem<'a> {
        Problem {
            links,
            bandwidth: self.cell.bandwidth.0,
            equal_share: self.equal_share(),
            power: self.cell.total_power.0,
            serves_everyone: false,
        }
    }

    /// Widens a `plan` for the users `members` to all. The others get no power, and bandwidth
    /// only from an equal split.
    pub fn widen(&self, members: &[usize], plan: Plan, split: Split) -> Plan {
        let users = self.users.len();
        if members.len() == users {
            return plan;
        }
        let idle = if split == Split::Equal { self.equal_share() } else { 0.0 };
        let mut whole = Plan { powers: vec![0.0; users], bandwidths: vec![idle; users] };
        for (&user, share) in members.iter().zip(plan.shares()) {
            (whole.powers[user], whole.bandwidths[user]) = share;
        }
        whole
    }
}
