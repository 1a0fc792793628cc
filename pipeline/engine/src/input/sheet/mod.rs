//! A table as people save it, reduced to a header and rows of text.
//!
//! Whatever cannot be read with certainty is refused or noted, with its line.

mod cells;
mod delimited;
mod header;
mod number;
mod open;
mod parquet;
mod row_names;
mod statistics;
mod tidy;
mod workbook;

pub use self::cells::{Remark, Sheet, SheetCell, SheetRow, SheetSource};
pub use self::header::{Expectation, bare};
pub use self::number::{NumberColumn, NumberStyle};
pub use self::open::open;
pub use self::statistics::check_for_statistics;
