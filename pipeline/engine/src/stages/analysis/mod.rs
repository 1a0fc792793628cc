//! The analysis stage: the model on a grid.

mod answer;
mod columns;
mod stage;

pub(super) use self::stage::AnalysisStage;
