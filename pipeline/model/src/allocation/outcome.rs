//! What an allocation gives.

use crate::units::{BitRate, BitsPerJoule, Hertz, Watts};

/// What one user is given and gets.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Grant {
    /// P_k
    pub power: Watts,
    /// w_k
    pub bandwidth: Hertz,
    /// The rate during a burst: R_k.
    pub rate: BitRate,
    /// C_k
    pub effective_capacity: BitRate,
    /// The QoS exponent behind C_k, per bit: the user's own, or the one that its delay target
    /// comes to at this rate. `None` if the station is starved, or a delay target carries no load.
    pub theta: Option<f64>,
}

/// The evidence that an allocation is the optimum.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Optimality {
    /// How much better any allocation could be, relative to this one, by a dual bound. Under the
    /// proportional objective it is a gain in the weighted geometric mean of the capacities.
    /// It holds up to rounding, so it is large where least rates leave the objective only crumbs.
    pub gap: f64,
    /// How far the logarithms of the users' marginal returns on power are from equal, relative
    /// to their size where that exceeds 1. Under the max-min and power objectives, how far a
    /// capacity is from its target, relative to it.
    pub residual: f64,
}

/// The outcome of a scheme.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Allocation {
    /// One grant for each user, in order.
    pub grants: Vec<Grant>,
    /// Σ C_k
    pub effective_capacity: BitRate,
    /// Σ weight × C_k
    pub weighted_capacity: BitRate,
    /// Σ P_k
    pub transmit_power: Watts,
    /// What the station draws on average: P̄.
    pub mean_power: Watts,
    /// Σ C_k / P̄
    pub energy_efficiency: BitsPerJoule,
    /// Present for the proposed scheme.
    pub optimality: Option<Optimality>,
    /// The users, counted from 0, that get less than their least rate by over one part in 10⁹.
    /// Only a baseline leaves any.
    pub short_users: Vec<usize>,
    /// The users to whom no allocation gives any capacity: those without coverage, under a starved
    /// service, or with a delay target that no load can keep. Objectives leave them out.
    pub unservable_users: Vec<usize>,
}

impl Allocation {
    /// The users that get any capacity.
    pub fn users_served(&self) -> usize {
        self.grants.iter().filter(|grant| grant.effective_capacity.0 > 0.0).count()
    }

    /// Jain's index of the users' capacities: 1 if all are equal, 1/K if one has everything.
    pub fn jain_index(&self) -> Option<f64> {
        let total = self.effective_capacity.0;
        let shares = self.grants.iter().map(|grant| grant.effective_capacity.0 / total);
        let squares: f64 = shares.map(|share| share * share).sum();
        (total > 0.0).then(|| (1.0 / (squares * self.grants.len() as f64)).min(1.0))
    }
}
