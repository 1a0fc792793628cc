//! Datasets: tables in memory, Parquet files that explain themselves, export and comparison.

mod account;
mod builder;
mod cells;
mod diff;
mod doubt;
mod export;
mod filter;
mod provenance;
mod read;
mod sampling_error;
mod sink;
mod table;
mod tolerance;
mod untrusted;
mod widen;
mod write;

pub use self::account::{Comparison, Recipes};
pub use self::builder::{RowBlock, TableBuilder};
pub use self::diff::Verdict;
pub use self::doubt::{Doubt, DoubtTally, flags_of};
pub use self::export::{ExportFormat, Exporter};
pub use self::filter::{Condition, Filter, parse_cell};
pub use self::provenance::{Input, Origin, Provenance, Recipe};
pub use self::read::{Dataset, LoadedBytes, MAX_LOADED_ROWS, Unreadable, load_bytes, read_bytes};
pub use self::sink::Sink;
pub use self::table::Table;
pub use self::tolerance::{Tolerance, Tolerances};
pub use self::untrusted::{contain_panics, is_containing_panics};
pub use self::write::{GROUP_ROWS, ParquetSink};
