//! The simulation stage: replications, the choice of estimator, and queues.

mod capacity;
mod columns;
mod queue;
mod rows;
mod runs;
mod stage;
mod tasks;

pub(super) use self::stage::SimulationStage;
