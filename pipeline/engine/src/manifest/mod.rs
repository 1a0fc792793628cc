//! Manifests: parsed, checked, and ordered into stages. What one says about its page is left to
//! whoever draws that.

mod document;
mod files;
mod grid;
mod heritage;
pub mod keys;
mod left_behind;
mod listed;
mod order;
mod recipe;
mod reliability;
pub mod schema;
mod settings;
mod stage;
mod stages;
mod together;
mod tolerances;

pub use self::document::Manifest;
pub use self::files::Files;
pub use self::stage::{Stage, StageInput, StageKind, find_stage};
