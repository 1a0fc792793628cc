//! Checks of the model that share no formula with its solvers.

mod allocation;
mod capacity;
mod channels;
mod contention;
mod delay;
mod standard;
mod support;
