//! From given parameters to the points that a stage computes.

mod grid;
mod point;
mod remarks;
mod usage;
mod views;

pub use grid::{Grid, Link, Linked, Site, Sites};
pub use point::Point;
pub(crate) use usage::RIVALS;
