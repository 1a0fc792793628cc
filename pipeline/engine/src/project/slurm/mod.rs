//! Running the shards as a Slurm job array.

mod array;
mod options;
mod scheduler;
mod script;
mod watch;

pub use self::array::{ArrayRequest, run_array};
