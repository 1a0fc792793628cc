//! Dividing a station's power and bandwidth among its users (the paper's Section V).
//!
//! ```
//! use effcap_model::allocation::{Allocator, Cell, Objective, Scheme, Split, User};
//! use effcap_model::units::Decibels;
//! use effcap_model::{Contention, ErrorRate, Network, QosExponent};
//!
//! let allocator = Allocator::new(&Contention::solve(&Network::default())?, Cell::default())?;
//! let theta = QosExponent::new(1e-3)?;
//! let users = [
//!     User::new(Decibels(95.0), theta, ErrorRate::ZERO)?,
//!     User::new(Decibels(135.0), theta, ErrorRate::ZERO)?,
//! ];
//! let best = allocator.allocate(&users, Scheme::Proposed(Objective::Capacity, Split::Equal))?;
//! let classic = allocator.allocate(&users, Scheme::WaterFilling)?;
//! assert!(best.effective_capacity > classic.effective_capacity);
//! # Ok::<(), effcap_model::Error>(())
//! ```

mod allocator;
mod baselines;
mod continuous;
mod energy;
mod market;
mod optimum;
mod problem;
mod subchannels;

pub use allocator::Allocator;

use crate::error::{Error, within};
use crate::link::{ErrorRate, QosExponent};
use crate::units::{BitRate, BitsPerJoule, Decibels, Hertz, Watts, WattsPerHertz};

/// One user of a station.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct User {
    path_loss: Decibels,
    theta: QosExponent,
    error_rate: ErrorRate,
}

impl User {
    /// A user whose channel gain G_k is `path_loss` below 1, shadowing and fading included.
    pub fn new(path_loss: Decibels, theta: QosExponent, error_rate: ErrorRate) -> Result<Self, Error> {
        within("path_loss_db", path_loss.0, -100.0, 500.0)?;
        Ok(Self { path_loss, theta, error_rate })
    }
}

/// How the share of time that a station radiates is counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum EnergyAccounting {
    /// From the contention fixed point.
    Exact,
    /// With the paper's counts of collisions and slots, both of which are slips.
    Paper,
}

/// A station's resources and running costs. The default is the paper's, with 5 MHz.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// The bandwidth to divide: B.
    pub bandwidth: Hertz,
    /// The transmit power to divide: P_tot.
    pub total_power: Watts,
    /// Thermal noise.
    pub noise_density: WattsPerHertz,
    /// What a user's receiver adds to the noise.
    pub noise_figure: Decibels,
    /// Power drawn at all times.
    pub static_power: Watts,
    /// Power drawn while sensing the channel.
    pub idle_power: Watts,
    /// The share of the amplifier's power that is radiated: ξ.
    pub amplifier_efficiency: f64,
    /// How radiating time is counted.
    pub energy_accounting: EnergyAccounting,
}

impl Default for Cell {
    fn default() -> Self {
        Self {
            bandwidth: Hertz(5e6),
            total_power: Watts::from_dbm(23.0),
            noise_density: WattsPerHertz(Watts::from_dbm(-174.0).0),
            noise_figure: Decibels(0.0),
            static_power: Watts(0.1),
            idle_power: Watts(0.1),
            amplifier_efficiency: 0.1,
            energy_accounting: EnergyAccounting::Exact,
        }
    }
}

impl Cell {
    /// Checks every field against its limits, and that `scheme` has an answer in this cell.
    pub fn validate(&self, scheme: Scheme) -> Result<(), Error> {
        within("bandwidth", self.bandwidth.0, 1.0, 1e12)?;
        within("total_power", self.total_power.0, 1e-12, 1e6)?;
        within("noise_density", self.noise_density.0, 1e-30, 1e-3)?;
        within("noise_figure", self.noise_figure.0, 0.0, 100.0)?;
        within("static_power", self.static_power.0, 0.0, 1e6)?;
        within("idle_power", self.idle_power.0, 0.0, 1e6)?;
        within("amplifier_efficiency", self.amplifier_efficiency, 1e-6, 1.0)?;
        let Scheme::Proposed(objective, split) = scheme else { return Ok(()) };
        if let Split::Subchannels(count) = split {
            within("subchannels", count.into(), 1.0, Split::MAX_SUBCHANNELS.into())?;
        }
        if objective == Objective::Efficiency && self.static_power.0 + self.idle_power.0 < 1e-9 {
            let requirement = "is under 1 nW together with `idle_power`, so efficiency is highest at no power at all";
            return Err(Error::invalid("static_power", requirement));
        }
        Ok(())
    }
}

/// What the proposed scheme maximises.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The sum of effective capacities: problem P1.
    Capacity,
    /// That sum over the station's mean power: problem P3.
    Efficiency,
}

/// How the proposed scheme may divide the bandwidth.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Split {
    /// Every user has the same share.
    Equal,
    /// In any proportions.
    Continuous,
    /// In this many equal subchannels, each whole to one user.
    Subchannels(u32),
}

impl Split {
    /// The limit on subchannels.
    pub const MAX_SUBCHANNELS: u32 = 10_000;
}

/// A way to allocate. The baselines spend the whole budget on equal shares of the bandwidth.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// The global optimum.
    Proposed(Objective, Split),
    /// The highest sum of rates, whatever the users' QoS.
    WaterFilling,
    /// The same SNR for every user.
    ChannelInversion,
    /// The same power for every user.
    EqualPower,
}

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
}

/// The evidence that an allocation is the optimum.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Optimality {
    /// How much better any allocation could be, relative to this one, by a dual bound.
    pub gap: f64,
    /// How far the logarithms of the users' marginal returns on power are from equal, relative
    /// to their size where that exceeds 1.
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
    /// Σ P_k
    pub transmit_power: Watts,
    /// What the station draws on average: P̄.
    pub mean_power: Watts,
    /// Σ C_k / P̄
    pub energy_efficiency: BitsPerJoule,
    /// Present for the proposed scheme.
    pub optimality: Option<Optimality>,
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
