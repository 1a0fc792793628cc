//! SVG, through `plotters`. That knows only whole coordinates, so it draws large, and `viewBox`
//! scales the result.

use effcap_engine::base::Result;
use effcap_engine::project::GENERATED;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::artwork::{Artwork, cannot_draw};
use crate::figure::sketch::{Anchor, Ink, Lettered, Mark, RAISED_SIZE, RISE, Xy, xml_safe};
use crate::text::digits::lowered;

/// Units of the backend to one of the canvas.
const FINE: f64 = 10.0;
/// The backend divides a font's size by this.
const BACKEND_FONT_SCALE: f64 = 1.24;
const FONT_FAMILY: &str = "Helvetica, Arial, sans-serif";

fn fine(&(x, y): &Xy) -> (i32, i32) {
    ((x * FINE).round() as i32, (y * FINE).round() as i32)
}

fn color(ink: Ink) -> RGBColor {
    RGBColor(ink.0, ink.1, ink.2)
}

fn draw_text(backend: &mut SVGBackend, text: &Lettered) -> Result<()> {
    let side = match text.anchor {
        Anchor::Start => HPos::Left,
        Anchor::Middle | Anchor::Upright => HPos::Center,
        Anchor::End | Anchor::UprightEnd => HPos::Right,
    };
    let turn =
        if text.anchor.is_upright() { FontTransform::Rotate270 } else { FontTransform::None };
    let font = (FONT_FAMILY, text.size * FINE * BACKEND_FONT_SCALE).into_font().transform(turn);
    let style = font.color(&color(text.ink)).pos(Pos::new(side, VPos::Center));
    backend.draw_text(&text.text, &style, fine(&text.at)).map_err(cannot_draw)
}

fn draw_mark(backend: &mut SVGBackend, mark: &Mark) -> Result<()> {
    match mark {
        Mark::Stroke { points, ink, width } => {
            let style = color(*ink).stroke_width((width * FINE) as u32);
            backend.draw_path(points.iter().map(fine), &style).map_err(cannot_draw)
        }
        Mark::Fill { points, ink, opacity } => {
            let style = color(*ink).mix(*opacity);
            backend.fill_polygon(points.iter().map(fine), &style).map_err(cannot_draw)
        }
        Mark::Text(text) => draw_text(backend, text),
    }
}

/// The elements of the marks, and the closing tag.
fn body(marks: &[Mark], (width, height): (i32, i32)) -> Result<String> {
    let mut document = String::new();
    let mut backend = SVGBackend::with_string(&mut document, (width as u32, height as u32));
    for mark in marks {
        draw_mark(&mut backend, mark)?;
    }
    backend.present().map_err(cannot_draw)?;
    drop(backend);
    let after_opening_tag = document.split_once('\n').map_or("", |parts| parts.1);
    Ok(raise_superscripts(after_opening_tag).replace(" opacity=\"1\"", ""))
}

fn raise_superscripts(svg: &str) -> String {
    let (lift, percent) = (RISE / RAISED_SIZE, 100.0 * RAISED_SIZE);
    let up = format!("<tspan dy=\"-{lift:.2}em\" font-size=\"{percent:.0}%\">");
    let down = format!("</tspan><tspan dy=\"{RISE}em\">\u{200b}</tspan>");
    let (mut raised, mut is_up) = (String::with_capacity(svg.len()), false);
    for character in svg.chars() {
        let ordinary = if character.is_ascii() { None } else { lowered(character) };
        match (is_up, ordinary.is_some()) {
            (false, true) => raised.push_str(&up),
            (true, false) => raised.push_str(&down),
            _ => {}
        }
        is_up = ordinary.is_some();
        raised.push(ordinary.unwrap_or(character));
    }
    raised
}

pub fn svg(artwork: Artwork) -> Result<String> {
    let canvas = artwork.canvas;
    let (view_width, view_height) = fine(&canvas.size());
    let ((width, height), unit) =
        if canvas.is_for_print() { (artwork.size_in_points(), "pt") } else { (canvas.size(), "") };
    let title =
        xml_safe(artwork.title).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}{unit}\" \
         height=\"{height}{unit}\" viewBox=\"0 0 {view_width} {view_height}\" \
         stroke-linejoin=\"round\" role=\"img\">\n{GENERATED}\n<title>{title}</title>\n{}",
        body(canvas.marks(), (view_width, view_height))?
    ))
}
