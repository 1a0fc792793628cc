//! From given parameters to the points that a stage computes.

mod cases;
mod dimension;
mod feed;
mod grid;
mod network;
mod point;
mod remarks;
mod resolve;
mod site;
mod site_defaults;
mod site_files;
mod usage;

pub use self::cases::{Case, Cases, RowCount};
pub use self::dimension::repeated_step;
pub use self::feed::{FedParameter, Feed};
pub use self::grid::Grid;
pub use self::point::{Point, invalid};
pub use self::remarks::remarks;
pub(crate) use self::site::{FlowTarget, SiteBlueprint, about_part, idle_inputs};
