//! Effective capacity under strict QoS, by guided population dynamics.
//!
//! x = θC is the rate at which E[e^(x·time − y·bursts)] neither grows nor shrinks. A population
//! of copies of the network is cloned and pruned by that weight, at a trial x near the answer.
//! Its growth, and the time that its ancestry has lived, give the correction to the trial.

mod guide;
mod pilot;
mod plan;
mod population;

pub(crate) use self::guide::{BurstWeight, Probe, Tilt};
pub use self::plan::{CloningPlan, CloningRun};
