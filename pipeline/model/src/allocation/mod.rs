//! Dividing a station's power and bandwidth among its users (the paper's Section V).
//!
//! A [`User`] has a [`Guarantee`], and may have a weight and a least rate. [`Allocator::admit`]
//! finds the optimum of an [`Objective`], or says which [`UnmetDemands`] stand in the way.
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

mod admission;
mod allocator;
mod baselines;
mod buyer;
mod cell;
mod cell_users;
mod checked;
mod comb;
mod continuous;
mod curve;
mod energy;
mod exchange;
mod least_power;
mod market;
mod max_min;
mod measurements;
mod optimum;
mod outcome;
mod problem;
mod ranked;
mod relaxation;
mod scheme;
mod subchannels;
mod unmet;
mod user;

pub use allocator::Allocator;
pub use cell::{Cell, EnergyAccounting};
#[doc(hidden)]
pub use measurements::Measurements;
pub use outcome::{Allocation, Grant, Optimality};
pub use scheme::{Objective, Scheme, Split};
pub use unmet::UnmetDemands;
pub use user::{Guarantee, User};
