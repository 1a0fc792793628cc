//! Figures for print: sized for a journal's column, with the legend outside the data.
//!
//! `plots` turns rows into the marks of a `sketch`, in the frames that `layout` gives it, and
//! `formats` writes the marks out.

mod blank;
mod draw;
mod formats;
mod layout;
mod plots;
mod sketch;

pub(crate) use self::draw::files;
