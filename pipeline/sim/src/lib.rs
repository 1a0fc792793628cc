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

mod blocks;
mod cloning;
mod direct;
mod estimate;
mod groups;
mod lanes;
mod measure;
mod plain;
mod precision;
mod queue;
mod rare;
mod replication;
mod rules;
mod simulator;
pub mod site;
mod splitting;

pub use cloning::{CloningPlan, CloningRun};
pub use estimate::{Capacity, Estimate};
pub use groups::{Mergeable, ReplicationGroups};
pub use measure::Summary;
pub use plain::{BusyPeriod, Node};
pub use queue::{DelayOf, Delays, Load, QueueRun};
pub use rare::{
    DelayDoubt, LargestLoad, LoadPlan, LoadQuestion, LoadRun, RareShare, SplittingPlan,
    SplittingRun,
};
pub use replication::Replication;
pub use rules::Protocol;
pub use simulator::Simulator;
