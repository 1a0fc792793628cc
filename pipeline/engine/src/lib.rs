//! From manifests to datasets: parsing, planning, the stages and the store.
//!
//! This crate serves the `effcap` command and is not a stable interface. Depend on the command,
//! its files, or the `effcap-model` and `effcap-sim` libraries.

pub mod dataset;
mod error;
pub mod input;
pub mod manifest;
pub mod plan;
pub mod run;
pub mod shard;
pub mod stages;
pub mod store;
mod value;
pub mod vocabulary;

pub use error::{Error, Result};
pub use value::{Column, Role, Type, Unit, Value};

/// The version of the formats of manifests, locks and datasets.
pub const FORMAT: i64 = 1;
/// The product's version.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
/// A hash of the code that computes. It never enters a committed file.
pub const FINGERPRINT: &str = env!("EFFCAP_FINGERPRINT");

/// Refuses a `format` that this version cannot read.
pub(crate) fn check_format(format: i64) -> std::result::Result<(), String> {
    match format {
        FORMAT => Ok(()),
        newer if newer > FORMAT => {
            Err(format!("format {newer} is newer than effcap {VERSION} reads (format {FORMAT}): upgrade effcap"))
        }
        other => Err(format!("there is no format {other}; expected {FORMAT}")),
    }
}
