//! What a parameter can be given: an axis of values, or a table in a file; and the user's own rows.

pub mod attached;
mod axis;
pub mod own;
mod range;
pub mod sheet;

pub use self::axis::Axis;
pub use self::range::{AxisRange, MAX_ROWS, Spacing};
