//! What each kind of stage computes. No stage sees a manifest.

mod allocation;
mod analysis;
mod batches;
mod computation;
mod delays;
pub mod derived;
mod fields;
mod grid_stage;
mod on_grid;
mod roughness;
mod simulation;
mod site;

pub use self::computation::{Computation, all_headings};
pub(crate) use self::grid_stage::Task;
pub(crate) use self::on_grid::{is_costly, result_columns, tasks};
