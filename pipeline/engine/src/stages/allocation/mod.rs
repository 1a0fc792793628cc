//! The allocation stage: a scheme on each drop of users.

mod cell;
mod columns;
mod drops;
mod outcome;
mod population;
mod remarks;
mod stage;

pub(super) use self::stage::AllocationStage;
