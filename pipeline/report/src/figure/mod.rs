//! Figures for print: sized for a journal's column, with the legend outside the data.

mod axis;
mod blank;
mod canvas;
mod curves;
mod draw;
mod heatmap;
mod layout;
mod lines;
mod look;

pub(crate) use self::draw::draw;
