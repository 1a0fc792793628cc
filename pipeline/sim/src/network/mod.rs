//! A network whose nodes are all in range of each other, and alike within a kind.

pub(crate) mod cloning;
mod direct;
mod lanes;
pub(crate) mod measure;
pub(crate) mod plain;
pub(crate) mod queue;
pub(crate) mod rare;
pub(crate) mod replication;
pub(crate) mod rules;
pub(crate) mod simulator;
pub(crate) mod splitting;
