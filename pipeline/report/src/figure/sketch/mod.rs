//! A figure as a list of strokes, fills and texts, in no file format.

mod canvas;
mod frame;
mod ink;
mod lettering;

pub use self::canvas::{Anchor, Canvas, Lettered, Mark, Xy};
pub use self::frame::{Frame, clip, is_inside};
pub use self::ink::Ink;
pub use self::lettering::{
    FONT, LINE, RAISED_SIZE, RISE, text_width, thickness, widest, wrap, xml_safe,
};
