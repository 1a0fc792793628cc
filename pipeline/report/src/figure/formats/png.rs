//! PNG. The usual encoder compresses with whichever zlib the build happens to have, so the few
//! chunks are written here, around a compressor that always gives the same bytes.

use effcap_engine::base::{EngineError, Result, excerpt};
use effcap_engine::project::GENERATED;

use super::artwork::{Artwork, deflated};
use super::raster::Raster;
use super::typeface::Typeface;

const PIXELS_PER_INCH: f64 = 300.0;
const MOST_PIXELS: usize = 50_000_000;
const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// 8 bits for each of red, green and blue; the one compression and filtering; no interlacing.
const PIXEL_FORMAT: [u8; 5] = [8, 2, 0, 0, 0];
/// It precedes a row that is stored as it is.
const NO_FILTER: u8 = 0;
const PER_METER: u8 = 1;

fn rasterise(artwork: Artwork) -> Result<Raster> {
    let pixels_per_point = PIXELS_PER_INCH / 72.0;
    let [width, height] = <[f64; 2]>::from(artwork.size_in_points())
        .map(|points| (points * pixels_per_point).round() as usize);
    if width.saturating_mul(height) > MOST_PIXELS {
        return Err(EngineError::Input(format!(
            "the figure `{}` has more pixels than PNG's limit of {MOST_PIXELS}: make it smaller, \
             or use PDF",
            excerpt(artwork.title)
        )));
    }
    let (canvas, typeface) = (artwork.canvas, Typeface::load()?);
    let mut raster = Raster::new(width, height, pixels_per_point * canvas.points_per_unit());
    for mark in canvas.marks() {
        raster.draw(mark, &typeface);
    }
    Ok(raster)
}

fn add_chunk(file: &mut Vec<u8>, kind: &[u8; 4], parts: &[&[u8]]) {
    let checked = [kind, &parts.concat()[..]].concat();
    file.extend(((checked.len() - kind.len()) as u32).to_be_bytes());
    file.extend(&checked);
    file.extend(crc32fast::hash(&checked).to_be_bytes());
}

pub fn png(artwork: Artwork) -> Result<Vec<u8>> {
    let raster = rasterise(artwork)?;
    let mut rows = Vec::with_capacity(raster.pixels.len() + raster.height);
    for row in raster.pixels.chunks_exact(3 * raster.width) {
        rows.push(NO_FILTER);
        rows.extend_from_slice(row);
    }
    let [width, height] = [raster.width, raster.height].map(|side| (side as u32).to_be_bytes());
    let density = ((PIXELS_PER_INCH / 0.0254).round() as u32).to_be_bytes();
    let mut file = SIGNATURE.to_vec();
    add_chunk(&mut file, b"IHDR", &[&width, &height, &PIXEL_FORMAT]);
    // The engine looks for its mark near the start of a file.
    add_chunk(&mut file, b"tEXt", &[b"Comment\0", GENERATED.as_bytes()]);
    add_chunk(&mut file, b"pHYs", &[&density, &density, &[PER_METER]]);
    add_chunk(&mut file, b"IDAT", &[&deflated(&rows)]);
    add_chunk(&mut file, b"IEND", &[]);
    Ok(file)
}
