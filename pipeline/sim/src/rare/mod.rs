//! Rare delays and the largest load of a station on the shared channel, by `splitting`.

mod climb;
mod doubt;
mod kind_roster;
mod largest;
mod planner;
mod question;
mod roster;
#[cfg(test)]
mod roster_tests;
mod scout;
mod shares;
mod tagged;

pub use self::doubt::DelayDoubt;
pub use self::largest::{LoadPlan, LoadRun};
pub use self::question::{LargestLoad, LoadQuestion};
pub use self::shares::{RareShare, SplittingPlan, SplittingRun};
