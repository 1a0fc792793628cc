//! From rows to marks, for each kind of figure.

pub mod bars;
pub mod cdf;
mod coloring;
mod curves;
mod drawing;
pub mod heatmap;
pub mod lines;
mod look;
pub mod map;
mod panel;
mod samples;

pub use self::drawing::Drawing;
