//! How much traffic an LAA or NR-U station can carry beside Wi-Fi under a delay guarantee.
//!
//! This is the model of Cui, Gu, Ni and Liu, *Effective Capacity of Licensed-Assisted Access in
//! Unlicensed Spectrum for 5G* (2017). A [`Network`] settles at a [`Contention`] point, which
//! with a packet error rate gives one station's [`Service`]; that answers for a QoS exponent or
//! a [`DelayTarget`]. [`allocation`] divides power and bandwidth among a station's users, and
//! [`channel`] places them. [`Contention::solve_standard`] replaces the paper's slots by the
//! standards' own defers and countdown rules, and all the rest then answers for those.
//!
//! ```
//! use effcap_model::units::BitRate;
//! use effcap_model::{Contention, ErrorRate, Network, QosExponent, Service};
//!
//! // The paper's network: five LAA stations and five Wi-Fi nodes.
//! let contention = Contention::solve(&Network::default())?;
//! let service = Service::new(&contention, ErrorRate::ZERO)?;
//! let capacity = service.effective_capacity(BitRate(50e6), QosExponent::new(1e-5)?)?;
//! assert!((capacity.0 - 1.906e6).abs() < 1e3);
//! # Ok::<(), effcap_model::Error>(())
//! ```
//!
//! # Precision
//!
//! Transcendental functions come from `libm` and sums run in a fixed order, so a result has the
//! same bits on every processor. A solver that does not converge returns an error.

#![deny(missing_docs)]

pub mod allocation;
pub mod channel;
mod contention;
mod cycle;
mod delay;
mod error;
mod jet;
mod link;
mod measured_curve;
mod network;
mod presets;
mod renewal;
mod response;
mod root;
mod roughness;
mod service;
mod standard;
mod stream;
mod traffic;
pub mod units;

pub use contention::{Contention, Share};
pub use delay::{DelayCapacity, DelayModel, DelayTarget, LateShare};
pub use error::Error;
pub use link::{ErrorRate, QosExponent, shannon_rate};
pub use network::{Backoff, Countdown, Network, Nodes};
pub use presets::{LaaClass, WifiAccess};
pub use roughness::Roughness;
pub use service::Service;
pub use stream::StreamKey;
pub use traffic::Traffic;
