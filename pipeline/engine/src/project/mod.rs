//! A project folder, and all that can be done in it.
//!
//! Nothing here depends on the working folder unless the project's root does, and nothing changes
//! the process. Every command takes a monitor, through which it can be cancelled.

mod build;
mod check;
mod datasets;
mod experiment;
mod folder;
mod gc;
mod guard;
mod listing;
mod lock;
mod marker;
mod pending;
mod publish;
mod reporter;
mod reports;
mod run;
mod shard;
mod single;
pub mod slurm;
mod status;
mod verify;

pub use self::build::Built;
pub use self::check::{CheckOutcome, check};
pub use self::datasets::{find_dataset, reproduce};
pub use self::folder::Project;
pub use self::gc::{Garbage, collect_garbage, find_garbage};
pub use self::reporter::{
    ClaimVerdict, Experiment, ExperimentResults, GENERATED, IndexEntry, Rendering, ReportFile,
    Reporter,
};
pub use self::run::{RunOutcome, run};
pub use self::shard::{MAX_SHARDS, Shard, run_shard};
pub use self::single::SingleStage;
pub use self::status::status;
pub use self::verify::{Verification, verify};
