//! The allocation stage: a scheme on each drop of users.

mod cell;
mod columns;
mod drops;
mod population;
mod stage;

pub(super) use self::stage::AllocationStage;
