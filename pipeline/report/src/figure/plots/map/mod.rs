//! The map of a site: its radios, its links coloured by a result, and who cannot hear whom.

mod floor_plan;
mod names;
mod plot;
mod symbols;

pub use self::plot::draw;
