//! Sixteen copies of a network stepped together, one in each vector lane. It follows `plain`
//! exactly, in integers, so the instruction set that is chosen at run time changes nothing.

mod agenda;
mod draw;
mod periods;
mod state;
#[cfg(test)]
pub(crate) mod tests;
mod vectors;

pub(crate) use self::agenda::Agenda;
pub(crate) use self::periods::MAX_PERIODS;
pub(crate) use self::state::{Lanes, NEVER};
pub(crate) use self::vectors::LANES;
