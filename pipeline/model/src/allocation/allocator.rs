//! From users and a scheme to an allocation.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::baselines::{channel_inversion, equal_power, water_filling};
use super::cell::Cell;
use super::energy::Consumption;
use super::optimum::solve;
use super::outcome::{Allocation, Grant};
use super::problem::{Plan, Problem, UserLink};
use super::scheme::Scheme;
use super::user::User;
use crate::contention::Contention;
use crate::error::{Error, within};
use crate::link::ErrorRate;
use crate::service::Service;
use crate::units::{BitRate, BitsPerJoule, Decibels, Hertz, Watts};

/// One station in its network, ready to allocate for any set of users.
#[derive(Debug, Clone)]
pub struct Allocator {
    contention: Contention,
    cell: Cell,
    consumption: Consumption,
}

impl Allocator {
    /// The limit on the users of one station.
    pub const MAX_USERS: u32 = 100_000;

    /// Fails if the station never gets a burst through, since then all allocations are alike.
    pub fn new(contention: &Contention, cell: Cell) -> Result<Self, Error> {
        cell.validate(Scheme::EqualPower)?;
        if Service::new(contention, ErrorRate::ZERO)?.is_starved() {
            let requirement = "is too small for this network: every burst collides, so there is nothing to allocate";
            return Err(Error::invalid("laa_window", requirement));
        }
        Ok(Self { contention: contention.clone(), cell, consumption: Consumption::new(contention, &cell) })
    }

    /// Divides the cell among `users`.
    pub fn allocate(&self, users: &[User], scheme: Scheme) -> Result<Allocation, Error> {
        self.cell.validate(scheme)?;
        within("users", users.len() as f64, 1.0, Self::MAX_USERS.into())?;
        let error_key = |user: &User| user.error_rate.probability().to_bits();
        let mut services = BTreeMap::new();
        for user in users {
            if let Entry::Vacant(slot) = services.entry(error_key(user)) {
                slot.insert(Service::new(&self.contention, user.error_rate)?);
            }
        }
        let link = |user: &User| UserLink {
            service: &services[&error_key(user)],
            theta: user.theta.per_bit(),
            gain: Decibels(-user.path_loss.0 - self.cell.noise_figure.0).ratio() / self.cell.noise_density.0,
        };
        let problem = Problem {
            links: users.iter().map(link).collect(),
            bandwidth: self.cell.bandwidth.0,
            power: self.cell.total_power.0,
        };
        let (plan, optimality) = match scheme {
            Scheme::Proposed(objective, split) => {
                let (plan, optimality) = solve(&problem, self.consumption, objective, split)?;
                (plan, Some(optimality))
            }
            Scheme::WaterFilling => (water_filling(&problem), None),
            Scheme::ChannelInversion => (channel_inversion(&problem), None),
            Scheme::EqualPower => (equal_power(&problem), None),
        };
        let grants = grants(&problem, &plan)?;
        let capacity: f64 = grants.iter().map(|grant| grant.effective_capacity.0).sum();
        let mean_power = self.consumption.mean_power(plan.total_power());
        Ok(Allocation {
            grants,
            effective_capacity: BitRate(capacity),
            transmit_power: Watts(plan.total_power()),
            mean_power: Watts(mean_power),
            energy_efficiency: BitsPerJoule(capacity / mean_power),
            optimality,
        })
    }
}

fn grants(problem: &Problem, plan: &Plan) -> Result<Vec<Grant>, Error> {
    let grant = |(link, (power, bandwidth)): (&UserLink, (f64, f64))| {
        Ok(Grant {
            power: Watts(power),
            bandwidth: Hertz(bandwidth),
            rate: BitRate(link.rate(power, bandwidth)),
            effective_capacity: BitRate(link.capacity(power, bandwidth)?),
        })
    };
    problem.links.iter().zip(plan.shares()).map(grant).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::allocation::scheme::{Objective, Split};
    use crate::link::QosExponent;
    use crate::network::Network;
    use crate::service::tests::EVALUATIONS;

    #[test]
    fn twenty_users_take_a_pinned_number_of_evaluations() {
        let allocator = Allocator::new(&Contention::solve(&Network::default()).unwrap(), Cell::default()).unwrap();
        let theta = QosExponent::new(1e-3).unwrap();
        let user = |k| User::new(Decibels(90.0 + 2.3 * f64::from(k)), theta, ErrorRate::ZERO).unwrap();
        let users: Vec<User> = (0..20).map(user).collect();
        let evaluations = [
            (Objective::Capacity, Split::Equal),
            (Objective::Efficiency, Split::Equal),
            (Objective::Capacity, Split::Continuous),
            (Objective::Capacity, Split::Subchannels(100)),
        ]
        .map(|(objective, split)| {
            EVALUATIONS.set(0);
            allocator.allocate(&users, Scheme::Proposed(objective, split)).unwrap();
            EVALUATIONS.get()
        });
        assert_eq!(evaluations, [772, 3064, 5247, 6593]);
    }

    #[test]
    fn few_subchannels_take_a_pinned_amount_of_branching() {
        let allocator = Allocator::new(&Contention::solve(&Network::default()).unwrap(), Cell::default()).unwrap();
        EVALUATIONS.set(0);
        for cell in 0..40 {
            let theta = |k: u32| QosExponent::new([1e-6, 1e-5, 1e-4][(k + cell) as usize % 3]).unwrap();
            let user = |k| {
                User::new(Decibels(112.0 + f64::from((7 * k * (cell + 1)) % 23)), theta(k), ErrorRate::ZERO).unwrap()
            };
            let users: Vec<User> = (0..8).map(user).collect();
            allocator.allocate(&users, Scheme::Proposed(Objective::Capacity, Split::Subchannels(5))).unwrap();
        }
        assert_eq!(EVALUATIONS.get(), 20_664);
    }
}
