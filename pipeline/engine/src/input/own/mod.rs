//! The user's own rows: a table whose columns are whatever its file has.

mod carried;
mod cells;
mod doubts;
mod heading;
mod layout;
mod looks;
mod naming;
mod options;
mod read;
mod relations;
mod table;

pub use self::options::KEYS;
pub use self::table::OwnTable;
