//! What one drop comes to, as far as a stage's rows show it.

use std::ops::Add;

use effcap_model::allocation::{Allocation, Grant, UnmetDemands};
use serde::{Deserialize, Serialize};

use super::population::{CellUsers, PlacedUser};
use crate::base::counted;
use crate::stages::roughness::Trust;
use effcap_sim::Estimate;

/// Whether the least rates are met.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Demands {
    /// Why not, if they are not.
    pub unmet: Option<String>,
    pub needed_power: Option<f64>,
}

/// A value, with an interval if it rests on measurements.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Bounded(f64, Option<(f64, f64)>);

impl Bounded {
    pub fn estimate(self) -> Estimate {
        Estimate::new(self.0, self.1)
    }
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct CellOutcome {
    pub capacity: Bounded,
    pub weighted_capacity: Bounded,
    pub least_capacity: Bounded,
    pub efficiency: Bounded,
    pub transmit_power: f64,
    pub mean_power: Option<f64>,
    pub users_served: u64,
    /// `None` if no user has a least rate.
    pub users_short: Option<u64>,
    pub jain_index: Option<f64>,
    pub residual: Option<f64>,
    pub gap: Option<f64>,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct UserGrant {
    pub capacity: f64,
    /// Of a measured capacity.
    pub interval: Option<(f64, f64)>,
    pub power: f64,
    pub bandwidth: f64,
    pub rate: f64,
    pub theta: Option<f64>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct UserOutcome {
    /// Infinite without coverage.
    pub loss: f64,
    /// `None` if there is no allocation.
    pub grant: Option<UserGrant>,
    /// `None` without a least rate, or if the user is not why there is no allocation.
    pub is_short: Option<bool>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) enum Details {
    /// `None` if there is no allocation.
    Cell(Option<CellOutcome>),
    Users(Vec<UserOutcome>),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct DropOutcome {
    pub demands: Demands,
    pub details: Details,
    pub trust: Trust,
    /// Each user's grant, if they are to be verified.
    pub promises: Vec<UserGrant>,
    /// Whether a user with coverage can get no capacity under any allocation.
    pub has_unservable_users: bool,
}

/// What the model said about the users with coverage.
pub(super) enum Admission {
    NobodyCovered,
    Allocated(Allocation),
    Refused(UnmetDemands),
}

/// A drop's users, with what the model said about them.
pub(super) struct DecidedDrop<'a> {
    pub users: CellUsers<'a>,
    pub placed: Vec<PlacedUser>,
    pub admission: Admission,
    /// One for each user. Those without coverage or allocation have an empty one.
    pub grants: Vec<UserGrant>,
    /// A baseline allocates whoever it leaves short.
    pub is_baseline: bool,
}

impl From<&Grant> for UserGrant {
    fn from(grant: &Grant) -> Self {
        Self {
            capacity: grant.effective_capacity.0,
            interval: None,
            power: grant.power.0,
            bandwidth: grant.bandwidth.0,
            rate: grant.rate.0,
            theta: grant.theta,
        }
    }
}

impl DecidedDrop<'_> {
    fn has_least_rate(&self, user: usize) -> bool {
        self.users.min_rate(user).is_some_and(|rate| rate > 0.0)
    }

    /// The users that a baseline leaves short, or that no power can satisfy, in order.
    fn short_users(&self) -> Vec<usize> {
        let among_covered: &[usize] = match &self.admission {
            Admission::Allocated(allocation) => &allocation.short_users,
            Admission::Refused(UnmetDemands::OutOfReach { users, .. }) => users,
            Admission::Refused(_) | Admission::NobodyCovered => &[],
        };
        let (covered, uncovered): (Vec<usize>, Vec<usize>) =
            (0..self.placed.len()).partition(|&user| self.placed[user].covered.is_some());
        let mut short: Vec<usize> = among_covered.iter().map(|&index| covered[index]).collect();
        short.extend(uncovered.into_iter().filter(|&user| self.has_least_rate(user)));
        short.sort_unstable();
        short
    }

    fn has_allocation(&self, short: &[usize]) -> bool {
        self.is_baseline || short.is_empty() && !matches!(self.admission, Admission::Refused(_))
    }

    pub fn demands(&self) -> Demands {
        let short = self.short_users();
        let mut needed_power = None;
        let unmet = match &self.admission {
            _ if !short.is_empty() && self.is_baseline => {
                Some(format!("the scheme leaves {} short", counted(short.len(), "user")))
            }
            _ if !short.is_empty() => {
                Some(format!("no power satisfies {}", self.users.named(&short)))
            }
            Admission::Refused(UnmetDemands::TooLittlePower { needed, .. }) => {
                needed_power = Some(needed.0);
                Some("the least rates need more than `total_power`".to_owned())
            }
            Admission::Refused(other) => Some(other.to_string()),
            Admission::Allocated(_) | Admission::NobodyCovered => None,
        };
        Demands { unmet, needed_power }
    }

    /// Joins the ends of the users' intervals, each times its weight. Users share their
    /// measurements, so their errors do not cancel.
    fn ends(&self, weight: impl Fn(usize) -> f64, join: fn(f64, f64) -> f64) -> Option<(f64, f64)> {
        self.grants.iter().find_map(|grant| grant.interval)?;
        let ends = self.grants.iter().enumerate().map(|(user, grant)| {
            let (low, high) = grant.interval.unwrap_or((grant.capacity, grant.capacity));
            (weight(user) * low, weight(user) * high)
        });
        ends.reduce(|one, other| (join(one.0, other.0), join(one.1, other.1)))
    }

    /// What is promised to each user; nothing if there is no allocation.
    pub fn promises(&self) -> Vec<UserGrant> {
        if self.has_allocation(&self.short_users()) { self.grants.clone() } else { Vec::new() }
    }

    pub fn of_cell(&self) -> Option<CellOutcome> {
        let (short, users) = (self.short_users(), self.placed.len());
        if !self.has_allocation(&short) {
            return None;
        }
        let users_short =
            (0..users).any(|user| self.has_least_rate(user)).then_some(short.len() as u64);
        let Admission::Allocated(allocation) = &self.admission else {
            return Some(CellOutcome { users_short, ..CellOutcome::default() });
        };
        let covered_share = allocation.grants.len() as f64 / users as f64;
        let (total, mean_power) = (self.ends(|_| 1.0, f64::add), allocation.mean_power.0);
        let weighted = self.ends(|user| self.users.own_weight(user).unwrap_or(1.0), f64::add);
        let least = self.grants.iter().map(|grant| grant.capacity).reduce(f64::min).unwrap_or(0.0);
        let efficiency = total.map(|(low, high)| (low / mean_power, high / mean_power));
        Some(CellOutcome {
            capacity: Bounded(allocation.effective_capacity.0, total),
            weighted_capacity: Bounded(allocation.weighted_capacity.0, weighted),
            least_capacity: Bounded(least, self.ends(|_| 1.0, f64::min)),
            efficiency: Bounded(allocation.energy_efficiency.0, efficiency),
            transmit_power: allocation.transmit_power.0,
            mean_power: Some(allocation.mean_power.0),
            users_served: allocation.users_served() as u64,
            users_short,
            jain_index: allocation.jain_index().map(|index| index * covered_share),
            residual: allocation.optimality.map(|optimality| optimality.residual),
            gap: allocation.optimality.map(|optimality| optimality.gap),
        })
    }

    pub fn of_users(&self) -> Vec<UserOutcome> {
        let short = self.short_users();
        let has_allocation = self.has_allocation(&short);
        let mut outcomes = Vec::with_capacity(self.placed.len());
        for (index, user) in self.placed.iter().enumerate() {
            let is_short = short.binary_search(&index).is_ok();
            let is_known = is_short || has_allocation && self.has_least_rate(index);
            outcomes.push(UserOutcome {
                loss: user.loss.0,
                grant: has_allocation.then_some(self.grants[index]),
                is_short: is_known.then_some(is_short),
            });
        }
        outcomes
    }
}
