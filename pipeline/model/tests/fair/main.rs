//! Allocations with weights, least rates, delay targets and fair objectives.

mod extremes;
mod guarantees;
mod properties;
mod reference;
mod refusals;
mod released;
mod scene;
