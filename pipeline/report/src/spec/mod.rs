//! What a manifest says about its page: text, values, tables, figures and claims.

mod claim;
mod color;
mod figure;
mod figure_keys;
mod keys;
mod layers;
mod listing;
mod map;
mod page;
mod print;
mod reading;
mod scale;
mod template;

pub(crate) use self::claim::{Claim, ClaimTest, Expected};
pub(crate) use self::color::ColorSpec;
pub(crate) use self::figure::{CdfSpec, Figure, Heatmap, Plot};
pub(crate) use self::figure_keys::Style;
pub use self::keys::{MANIFEST, sections};
pub(crate) use self::layers::{LOOKS, Layer, Layered};
pub(crate) use self::listing::{ListedColumn, Listing};
pub(crate) use self::map::{MapSpec, link_columns};
pub use self::page::Page;
pub(crate) use self::print::FigureFormat;
pub(crate) use self::reading::{Reading, Selection, Statistic};
pub(crate) use self::scale::Scale;
pub(crate) use self::template::{Piece, Template};
