//! An experiment's datasets, as a page selects, groups and reduces them.

mod groups;
mod read;
mod results;
mod wording;

pub(crate) use self::groups::{
    RowGroup, group_rows, has_repeats, separating_among, separating_axes,
};
pub(crate) use self::read::{ReadCells, reduce};
pub(crate) use self::results::PageData;
pub(crate) use self::wording::Wording;
