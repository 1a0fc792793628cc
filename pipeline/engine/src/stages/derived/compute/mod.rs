//! `compute`: new columns from formulas over a stage's columns.

mod arithmetic;
mod definition;
mod enclosure;
mod evaluate;
mod parser;
mod stage;
mod term;
mod tokens;

pub use self::definition::LABELLED;
pub(super) use self::stage::{KEYS, parse};
