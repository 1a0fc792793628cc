//! The simulation stage: replications, the choice of estimator, and queues.

mod capacity;
mod columns;
mod queue;
mod rows;
mod runs;
mod stage;
mod station;
mod tasks;

pub(super) use self::stage::SimulationStage;
pub(super) use self::station::SimulatedStation;
