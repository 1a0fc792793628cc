//! What a manifest says about its page: text, values, tables, figures and claims.

mod claim;
mod figure;
mod figure_keys;
mod keys;
mod listing;
mod page;
mod reading;
mod template;

pub(crate) use self::claim::{Claim, ClaimTest, Expected};
pub(crate) use self::figure::{Figure, Heatmap, LOOKS, Layer, Lines, Plot, Scale};
pub(crate) use self::figure_keys::Style;
pub use self::keys::{MANIFEST, sections};
pub(crate) use self::listing::{ListedColumn, Listing};
pub use self::page::Page;
pub(crate) use self::reading::{Reading, Selection, Statistic};
pub(crate) use self::template::{Piece, Template};
