//! What every format is given.

use std::fmt::Display;

use effcap_engine::base::EngineError;

use crate::figure::sketch::{Canvas, Xy};

#[derive(Debug, Clone, Copy)]
pub struct Artwork<'a> {
    pub canvas: &'a Canvas,
    pub title: &'a str,
}

impl Artwork<'_> {
    /// Its size on paper, to a thousandth of a point.
    pub fn size_in_points(&self) -> Xy {
        let ((width, height), scale) = (self.canvas.size(), self.canvas.points_per_unit());
        ((width * scale * 1e3).round() / 1e3, (height * scale * 1e3).round() / 1e3)
    }
}

pub fn cannot_draw(cause: impl Display) -> EngineError {
    EngineError::Failed(format!("cannot draw a figure: {cause}"))
}

/// A zlib stream. This compressor has one code path, so its bytes are the same everywhere.
pub fn deflated(bytes: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, 6)
}
