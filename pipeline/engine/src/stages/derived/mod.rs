//! Stages that make a table from other stages' tables.

mod best;
mod common;
mod compare;
mod compute;
mod contest;
mod flags;
mod gain;
mod kinds;
mod matching;
mod measures;
mod operation;
mod pairs;
mod summary;

pub use self::compute::LABELLED;
pub use self::kinds::{Derived, DerivedKind};
