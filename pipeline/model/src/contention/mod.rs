//! The fixed point of attempt and collision probabilities.

mod point;
mod share;
mod slots;
mod slotted;
mod solver;

pub use point::Contention;
pub(crate) use point::OperatingPoint;
pub use share::Share;
pub(crate) use slots::Outcome;
pub(crate) use slotted::SlottedPoint;
