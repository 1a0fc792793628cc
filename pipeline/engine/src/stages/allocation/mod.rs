//! The allocation stage: a scheme on each drop of users.

mod block;
mod cell;
mod columns;
mod curve;
mod drops;
mod measured;
mod need;
mod outcome;
mod population;
mod remarks;
mod stage;
mod unkept;
mod verify;

pub(super) use self::stage::AllocationStage;
