//! From a description to the tables that the simulator runs on.

pub(super) mod ceiling;
pub(super) mod cost;
pub(super) mod deployment;
pub(super) mod drop;
pub(super) mod footprint;
pub(super) mod islands;
pub(super) mod links;
pub(super) mod paths;
pub(super) mod rates;
pub(super) mod reach;
pub(super) mod remarks;
pub(super) mod rules;
pub(super) mod sources;
pub(super) mod streams;
