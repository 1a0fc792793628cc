//! A canvas as SVG, PDF or PNG. Nothing here reads the machine's fonts, clock or processor type.

mod artwork;
mod pdf;
mod pdf_font;
mod png;
mod raster;
mod svg;
mod typeface;

pub use self::artwork::Artwork;
pub use self::pdf::pdf;
pub use self::png::png;
pub use self::svg::svg;
pub use self::typeface::missing_glyphs;
