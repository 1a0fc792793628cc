//! From what replications record to estimates with intervals. Nothing here knows a simulator.

pub(crate) mod blocks;
pub(crate) mod capacity;
pub(crate) mod delays;
pub(crate) mod distribution;
pub(crate) mod doubt;
pub(crate) mod estimate;
pub(crate) mod groups;
pub(crate) mod histogram;
mod marks;
pub(crate) mod precision;
pub(crate) mod spells;
