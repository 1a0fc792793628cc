//! What a project keeps between runs: whole files, pieces of work, and finished datasets.

pub mod atomic;
mod datasets;
mod pieces;
mod work;

pub use self::datasets::{Cache, HashedDataset};
pub use self::pieces::{Family, Pieces};
pub use self::work::{Effort, Mode, Work};
