//! Simulates LAA and Wi-Fi channel access with real backoff counters, and measures throughput,
//! effective capacity and delay.
//!
//! It shares its parameter types with [`effcap_model`] and estimates nothing by its formulas.
//! Work comes in replications, each a pure function of its number and the seed, so a caller can
//! spread them over threads, store them, and add more later.
//!
//! ```
//! use effcap_model::units::{BitRate, Seconds};
//! use effcap_model::{ErrorRate, Network, QosExponent};
//! use effcap_sim::{Protocol, Simulator};
//!
//! let simulator = Simulator::new(&Network::default(), Protocol::Slotted, 1)?;
//! let numbers: Vec<u64> = (0..16).collect();
//! let runs = simulator.measure(Seconds(100.0), ErrorRate::ZERO, &numbers)?;
//!
//! // Plain simulation has enough samples under loose QoS, and says when it has not.
//! let rate = BitRate(50e6);
//! assert!(simulator.direct_capacity(&runs, rate, QosExponent::new(1e-7)?)?.reliable);
//! let strict = QosExponent::new(1e-4)?;
//! assert!(!simulator.direct_capacity(&runs, rate, strict)?.reliable);
//!
//! // Cloning reaches there.
//! let plan = simulator.plan_cloning(rate, strict, ErrorRate::ZERO, 0.02)?;
//! let runs: Vec<_> = numbers.iter().map(|&number| simulator.run_cloning(&plan, number)).collect();
//! let capacity = plan.capacity(&runs)?;
//! assert!(capacity.reliable && (2.4e5..2.6e5).contains(&capacity.bits_per_second.value));
//! # Ok::<(), effcap_model::Error>(())
//! ```

#![deny(missing_docs)]

// The floors. Each imports only those above it.
mod checks;

mod interruption;

mod random;

mod time;

mod statistics;

mod rare;

mod network;

pub mod site;

pub use network::cloning::{CloningPlan, CloningRun};
pub use network::measure::Summary;
pub use network::plain::{BusyPeriod, Node};
pub use network::queue::{DelayOf, Load, QueueRun};
pub use network::rare::{LoadPlan, LoadQuestion, SplittingPlan, SplittingRun};
pub use network::replication::Replication;
pub use network::rules::Protocol;
pub use network::simulator::Simulator;
pub use rare::late::RareShare;
pub use rare::load::{LargestLoad, LoadRun};
pub use statistics::delays::Delays;
pub use statistics::doubt::DelayDoubt;
pub use statistics::estimate::{Capacity, Estimate};
pub use statistics::groups::{Mergeable, ReplicationGroups};

// For the engine alone, and no part of the stable interface.
#[doc(hidden)]
pub use {
    interruption::interruptible,
    rare::late::LatePlan,
    rare::load::LargestLoadPlan,
    rare::sampler::{Sample, Sampler},
    statistics::precision::Precision,
};
