//! Stages that make a table from other stages' tables.

mod best;
mod compare;
mod compute;
mod flags;
mod frame;
mod gain;
mod kinds;
mod measures;
mod operation;
mod summary;

pub use self::compute::LABELLED;
pub use self::kinds::{Derived, DerivedKind};
