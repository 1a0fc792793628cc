//! From users and a scheme to an allocation.

use std::collections::btree_map::Entry;

use super::admission::{Admitted, admit};
use super::baselines::{channel_inversion, equal_power, water_filling};
use super::cell::Cell;
use super::cell_users::{CellUsers, CurveFinder, ServiceTable, service_key};
use super::checked::defined;
use super::energy::Consumption;
use super::measurements::Measurements;
use super::optimum::solve;
use super::outcome::{Allocation, Grant, Optimality};
use super::problem::{Plan, Problem};
use super::scheme::{Objective, Scheme, Split};
use super::unmet::UnmetDemands;
use super::user::User;
use crate::contention::Contention;
use crate::error::{Error, within};
use crate::link::ErrorRate;
use crate::service::Service;
use crate::units::{BitRate, BitsPerJoule, Hertz, Watts};

/// One station in its network, ready to allocate for any set of users.
#[derive(Debug, Clone)]
pub struct Allocator {
    contention: Contention,
    cell: Cell,
    consumption: Consumption,
    measurements: Option<Measurements>,
}

impl Allocator {
    /// The limit on the users of one station.
    pub const MAX_USERS: u32 = 100_000;

    /// Fails if every burst of the station collides, since then all allocations are alike. One
    /// that its rivals never let transmit is accepted, and its users get capacity 0.
    pub fn new(contention: &Contention, cell: Cell) -> Result<Self, Error> {
        cell.validate(Scheme::EqualPower)?;
        let collides = contention.laa().is_some_and(|share| share.collision_probability > 0.5);
        if Service::new(contention, ErrorRate::ZERO)?.is_starved() && collides {
            let requirement = "is too small for this network: every burst collides, so there is \
                nothing to allocate";
            return Err(Error::invalid("laa_window", requirement));
        }
        Ok(Self {
            contention: contention.clone(),
            cell,
            consumption: Consumption::new(contention, &cell),
            measurements: None,
        })
    }

    /// The same station, whose users get these capacities in place of the analysis's.
    #[doc(hidden)]
    #[must_use]
    pub fn with_measurements(self, measurements: Measurements) -> Self {
        Self { measurements: Some(measurements), ..self }
    }

    /// Divides the cell among `users`. Demands that cannot be met are an error here; to handle
    /// them, use [`Allocator::admit`].
    pub fn allocate(&self, users: &[User], scheme: Scheme) -> Result<Allocation, Error> {
        self.admit(users, scheme)?.map_err(UnmetDemands::into_error)
    }

    /// Divides the cell among `users`, or says why their demands cannot be met. The outer error
    /// is for bad input. A baseline never refuses: it lists the [`Allocation::short_users`].
    ///
    /// ```
    /// use effcap_model::allocation::{Allocator, Cell, Objective, Scheme, Split};
    /// use effcap_model::allocation::{UnmetDemands, User};
    /// use effcap_model::units::{BitRate, Decibels};
    /// use effcap_model::{Contention, ErrorRate, Network, QosExponent};
    ///
    /// let allocator = Allocator::new(&Contention::solve(&Network::default())?, Cell::default())?;
    /// let near = User::new(Decibels(95.0), QosExponent::new(1e-5)?, ErrorRate::ZERO)?;
    /// let far = User::new(Decibels(125.0), QosExponent::new(1e-5)?, ErrorRate::ZERO)?;
    /// let scheme = Scheme::Proposed(Objective::Capacity, Split::Equal);
    ///
    /// let modest = [near, far.with_min_rate(BitRate(250e3))?];
    /// let allocation = allocator.admit(&modest, scheme)?.unwrap();
    /// assert!(allocation.grants[1].effective_capacity >= BitRate(250e3));
    ///
    /// let greedy = [near, far.with_min_rate(BitRate(1e6))?];
    /// let unmet = allocator.admit(&greedy, scheme)?.unwrap_err();
    /// assert!(matches!(unmet, UnmetDemands::TooLittlePower { needed, .. } if needed.0 > 0.2));
    /// assert_eq!(allocator.allocate(&greedy, Scheme::WaterFilling)?.short_users, [1]);
    /// # Ok::<(), effcap_model::Error>(())
    /// ```
    pub fn admit(
        &self,
        users: &[User],
        scheme: Scheme,
    ) -> Result<Result<Allocation, UnmetDemands>, Error> {
        self.cell.validate(scheme)?;
        within("users", users.len() as f64, 1.0, Self::MAX_USERS.into())?;
        let services = self.services(if self.measurements.is_some() { &[] } else { users })?;
        let mut analysis = CurveFinder::new(&services);
        let cell_users = CellUsers::new(&self.cell, users, |user| match &self.measurements {
            Some(measurements) => measurements.curve(user),
            None => analysis.curve(user),
        })?;
        let baseline = match scheme {
            Scheme::Proposed(objective, split) => {
                return self.proposed(&cell_users, objective, split);
            }
            Scheme::WaterFilling => water_filling,
            Scheme::ChannelInversion => channel_inversion,
            Scheme::EqualPower => equal_power,
        };
        self.baseline(&cell_users, baseline).map(Ok)
    }

    fn services(&self, users: &[User]) -> Result<ServiceTable, Error> {
        let mut table = ServiceTable::new();
        for user in users {
            if let Entry::Vacant(slot) = table.entry(service_key(user.error_rate)) {
                slot.insert(Service::new(&self.contention, user.error_rate)?);
            }
        }
        Ok(table)
    }

    fn proposed(
        &self,
        cell_users: &CellUsers,
        objective: Objective,
        split: Split,
    ) -> Result<Result<Allocation, UnmetDemands>, Error> {
        let Admitted { problem, members, least } = match admit(cell_users, objective, split)? {
            Ok(admitted) => admitted,
            Err(unmet) => return Ok(Err(unmet)),
        };
        let (plan, optimality) = solve(&problem, least, self.consumption, objective, split)?;
        let allocation =
            self.report(cell_users, &cell_users.widen(&members, plan, split), Some(optimality))?;
        if !allocation.short_users.is_empty() {
            return Err(Error::NoConvergence("the least rates"));
        }
        Ok(Ok(allocation))
    }

    fn baseline(
        &self,
        cell_users: &CellUsers,
        divide: fn(&Problem) -> Plan,
    ) -> Result<Allocation, Error> {
        let covered: Vec<usize> =
            (0..cell_users.users.len()).filter(|&user| cell_users.is_covered(user)).collect();
        let plan = divide(
            &cell_users.problem(covered.iter().map(|&user| cell_users.links[user]).collect()),
        );
        self.report(cell_users, &cell_users.widen(&covered, plan, Split::Equal), None)
    }

    fn report(
        &self,
        cell_users: &CellUsers,
        plan: &Plan,
        optimality: Option<Optimality>,
    ) -> Result<Allocation, Error> {
        let grants = grants(cell_users, plan)?;
        let (mut capacity, mut weighted, mut short_users) = (0.0, 0.0, Vec::new());
        for (index, (user, grant)) in cell_users.users.iter().zip(&grants).enumerate() {
            capacity += grant.effective_capacity.0;
            weighted += user.weight * grant.effective_capacity.0;
            if user.is_short_at(grant.effective_capacity) {
                short_users.push(index);
            }
        }
        let transmit_power = defined("the transmit power", plan.total_power())?;
        let mean_power = defined("the mean power", self.consumption.mean_power(transmit_power))?;
        Ok(Allocation {
            grants,
            effective_capacity: BitRate(capacity),
            weighted_capacity: BitRate(weighted),
            transmit_power: Watts(transmit_power),
            mean_power: Watts(mean_power),
            energy_efficiency: BitsPerJoule(if capacity == 0.0 {
                0.0
            } else {
                capacity / mean_power
            }),
            optimality,
            short_users,
            unservable_users: (0..cell_users.users.len())
                .filter(|&user| !cell_users.is_servable(user))
                .collect(),
        })
    }
}

fn grants(cell_users: &CellUsers, plan: &Plan) -> Result<Vec<Grant>, Error> {
    let mut grants = Vec::with_capacity(cell_users.links.len());
    for (link, (power, bandwidth)) in cell_users.links.iter().zip(plan.shares()) {
        let rate = link.rate(power, bandwidth);
        grants.push(Grant {
            power: Watts(power),
            bandwidth: Hertz(bandwidth),
            rate: BitRate(rate),
            effective_capacity: BitRate(link.curve.capacity(rate)?),
            theta: link.curve.theta(rate),
        });
    }
    Ok(grants)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::QosExponent;
    use crate::network::Network;
    use crate::service::tests::EVALUATIONS;
    use crate::units::Decibels;

    #[test]
    fn twenty_users_take_a_pinned_number_of_evaluations() {
        let allocator =
            Allocator::new(&Contention::solve(&Network::default()).unwrap(), Cell::default())
                .unwrap();
        let theta = QosExponent::new(1e-3).unwrap();
        let user =
            |k| User::new(Decibels(90.0 + 2.3 * f64::from(k)), theta, ErrorRate::ZERO).unwrap();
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
    fn a_starved_station_gives_nothing_and_refuses_any_least_rate() {
        let mut network = Network::default();
        (network.laa.window, network.laa.max_window) = (1, Some(1));
        let (contention, cell) = (Contention::solve(&network).unwrap(), Cell::default());
        assert!(Allocator::new(&contention, cell).is_err());
        let allocator = Allocator {
            consumption: Consumption::new(&contention, &cell),
            contention,
            cell,
            measurements: None,
        };
        let user =
            User::new(Decibels(90.0), QosExponent::new(1e-5).unwrap(), ErrorRate::ZERO).unwrap();
        let needy = user.with_min_rate(BitRate(1.0)).unwrap();
        for objective in
            [Objective::Capacity, Objective::Efficiency, Objective::Proportional, Objective::MaxMin]
        {
            for split in [Split::Equal, Split::Continuous, Split::Subchannels(1)] {
                let scheme = Scheme::Proposed(objective, split);
                let allocation = allocator.allocate(&[user; 2], scheme).unwrap();
                assert_eq!(
                    (allocation.transmit_power, allocation.unservable_users),
                    (Watts(0.0), vec![0, 1])
                );
                let refusal = UnmetDemands::OutOfReach { users: vec![1] };
                assert_eq!(allocator.admit(&[user, needy], scheme), Ok(Err(refusal)));
            }
        }
    }

    #[test]
    fn few_subchannels_take_a_pinned_amount_of_branching() {
        let allocator =
            Allocator::new(&Contention::solve(&Network::default()).unwrap(), Cell::default())
                .unwrap();
        EVALUATIONS.set(0);
        for cell in 0..40 {
            let theta =
                |k: u32| QosExponent::new([1e-6, 1e-5, 1e-4][(k + cell) as usize % 3]).unwrap();
            let user = |k| {
                User::new(
                    Decibels(112.0 + f64::from((7 * k * (cell + 1)) % 23)),
                    theta(k),
                    ErrorRate::ZERO,
                )
                .unwrap()
            };
            let users: Vec<User> = (0..8).map(user).collect();
            allocator
                .allocate(&users, Scheme::Proposed(Objective::Capacity, Split::Subchannels(5)))
                .unwrap();
        }
        assert_eq!(EVALUATIONS.get(), 20_664);
    }
}
