//! What a figure needs room for.

use super::ruler::Ruler;
use crate::spec::Figure;

pub const MOST_PANELS: usize = 24;

#[derive(Debug, Clone, Copy)]
pub struct Needs<'a> {
    pub figure: &'a Figure,
    /// One for each panel; they may be empty.
    pub captions: &'a [String],
    pub x: &'a Ruler,
    pub y: &'a Ruler,
    pub legend: &'a [String],
    pub color_bar: Option<&'a Ruler>,
    /// A panel's height over its width, if that is fixed.
    pub aspect: Option<f64>,
    /// Below this, a panel's contents run together.
    pub least_width: f64,
}

impl<'a> Needs<'a> {
    /// Of panels with nothing beside them.
    pub fn new(figure: &'a Figure, captions: &'a [String], x: &'a Ruler, y: &'a Ruler) -> Self {
        Self {
            figure,
            captions,
            x,
            y,
            legend: &[],
            color_bar: None,
            aspect: None,
            least_width: 0.0,
        }
    }

    pub fn is_for_print(&self) -> bool {
        self.figure.print.is_some()
    }
}
