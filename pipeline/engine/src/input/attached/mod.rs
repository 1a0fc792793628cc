//! Tables that a parameter names, whose columns have fixed meanings.

mod canonical;
mod columns;
mod degrees;
mod kinds;
pub mod losses;
mod matrix;
pub mod nodes;
mod read;
mod schema;
mod table;
mod units_row;
pub mod users;

pub use self::kinds::{GivenFile, load};
pub use self::schema::{InputField, TableSchema};
pub use self::table::AttachedTable;
