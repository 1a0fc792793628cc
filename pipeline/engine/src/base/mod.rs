//! What every floor needs: errors, cells and columns, hashes, progress and cancellation.

mod column;
mod error;
mod hash;
mod monitor;
mod paths;
mod powers;
mod unit;
mod value;
mod version;
mod words;

pub use self::column::{Column, Completeness, Flag, Meaning, Role, Showing};
pub use self::error::{EngineError, Result};
pub use self::hash::{file_sha256, is_hex, sha256};
pub use self::monitor::{Monitor, Quiet, Silent};
pub use self::paths::{entries, file_name, is_same_file};
pub use self::powers::UnitPowers;
pub use self::unit::Unit;
pub use self::value::{Type, Value, compare};
pub use self::version::{DATA_FORMAT, FINGERPRINT, ManifestFormat, VERSION, check_data_format};
pub use self::words::{counted, excerpt, printable};
