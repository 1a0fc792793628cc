//! Tables that a parameter names, whose columns have fixed meanings.

mod canonical;
mod columns;
mod degrees;
pub mod flows;
mod given_file;
mod kinds;
pub mod losses;
mod matrix;
pub mod nodes;
mod read;
mod schema;
mod table;
mod trace_file;
mod traces;
mod units_row;
pub mod users;

pub use self::given_file::GivenFile;
pub use self::kinds::load;
pub use self::schema::{InputField, TableSchema};
pub use self::table::AttachedTable;
