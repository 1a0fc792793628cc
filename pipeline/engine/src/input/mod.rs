//! What a parameter can be given: an axis of values, or a table in a file.

pub mod attached;
mod axis;
mod range;
pub mod sheet;

pub use self::axis::Axis;
pub use self::range::{AxisRange, MAX_ROWS, Spacing};
