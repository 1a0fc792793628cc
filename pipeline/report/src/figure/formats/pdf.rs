//! PDF: one page of the figure's size, with lines as paths and text as text.

use std::collections::BTreeSet;

use effcap_engine::base::Result;
use effcap_engine::project::GENERATED;
use pdf_writer::types::LineJoinStyle;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};

use super::artwork::{Artwork, deflated};
use super::pdf_font::FontSubset;
use super::typeface::Typeface;
use crate::figure::sketch::{Ink, Lettered, Mark, Xy, xml_safe};

const INFO: Ref = Ref::new(1);
const CATALOG: Ref = Ref::new(2);
const PAGES: Ref = Ref::new(3);
const PAGE: Ref = Ref::new(4);
const CONTENT: Ref = Ref::new(5);
const FONT: Ref = Ref::new(6);
const FIRST_FREE: Ref = Ref::new(7);
const FONT_RESOURCE: Name = Name(b"F");

/// Turns marks into the operators of a page.
struct PagePainter<'a> {
    content: Content,
    typeface: &'a Typeface,
    font: FontSubset<'a>,
    /// Those below 100% that are used, in percent.
    opacities: BTreeSet<u8>,
    points_per_unit: f64,
    page_height: f64,
}

fn rounded(number: f64) -> f32 {
    ((number * 1e3).round() / 1e3) as f32
}

fn shares(ink: Ink) -> [f32; 3] {
    ink.channels().map(|channel| rounded(f64::from(channel) / 255.0))
}

fn opacity_resource(percent: u8) -> String {
    format!("Opacity{percent}")
}

impl PagePainter<'_> {
    /// A page counts in points, from the bottom.
    fn on_page(&self, (x, y): Xy) -> (f32, f32) {
        (rounded(x * self.points_per_unit), rounded(self.page_height - y * self.points_per_unit))
    }

    fn trace(&mut self, points: &[Xy]) {
        for (index, &point) in points.iter().enumerate() {
            let (x, y) = self.on_page(point);
            if index == 0 {
                self.content.move_to(x, y)
            } else {
                self.content.line_to(x, y)
            };
        }
    }

    fn stroke(&mut self, points: &[Xy], ink: Ink, width: f64) {
        let [red, green, blue] = shares(ink);
        self.content.set_stroke_rgb(red, green, blue);
        self.content.set_line_width(rounded(width * self.points_per_unit));
        self.trace(points);
        self.content.stroke();
    }

    fn fill(&mut self, points: &[Xy], ink: Ink, opacity: f64) {
        let ([red, green, blue], percent) = (shares(ink), (100.0 * opacity).round() as u8);
        self.content.save_state().set_fill_rgb(red, green, blue);
        if percent < 100 {
            self.opacities.insert(percent);
            self.content.set_parameters(Name(opacity_resource(percent).as_bytes()));
        }
        self.trace(points);
        self.content.fill_nonzero().restore_state();
    }

    fn text(&mut self, line: &Lettered) {
        let [red, green, blue] = shares(line.ink);
        self.content.set_fill_rgb(red, green, blue).begin_text();
        for run in self.typeface.set(line) {
            let (x, y) = self.on_page(run.start);
            let (cos, sin) = if run.is_upright { (0.0, 1.0) } else { (1.0, 0.0) };
            self.content
                .set_font(FONT_RESOURCE, rounded(run.size * self.points_per_unit))
                .set_text_matrix([cos, sin, 0.0 - sin, cos, x, y])
                .show(Str(&self.font.encode(&run)));
        }
        self.content.end_text();
    }

    fn paint(&mut self, marks: &[Mark]) {
        self.content.set_line_join(LineJoinStyle::RoundJoin);
        for mark in marks {
            match mark {
                Mark::Stroke { points, ink, width } => self.stroke(points, *ink, *width),
                Mark::Fill { points, ink, opacity } => self.fill(points, *ink, *opacity),
                Mark::Text(line) => self.text(line),
            }
        }
    }
}

fn write_page(pdf: &mut Pdf, (width, height): Xy, opacities: &BTreeSet<u8>) {
    pdf.catalog(CATALOG).pages(PAGES);
    pdf.pages(PAGES).kids([PAGE]).count(1);
    let mut page = pdf.page(PAGE);
    page.parent(PAGES).media_box(Rect::new(0.0, 0.0, width as f32, height as f32));
    page.contents(CONTENT);
    let mut resources = page.resources();
    resources.fonts().pair(FONT_RESOURCE, FONT);
    let mut states = resources.ext_g_states();
    for &percent in opacities {
        let mut state = states.insert(Name(opacity_resource(percent).as_bytes())).dict();
        state.pair(Name(b"ca"), f32::from(percent) / 100.0);
        state.finish();
    }
}

pub fn pdf(artwork: Artwork) -> Result<Vec<u8>> {
    let (typeface, size) = (&Typeface::load()?, artwork.size_in_points());
    let mut painter = PagePainter {
        content: Content::new(),
        typeface,
        font: FontSubset::new(typeface),
        opacities: BTreeSet::new(),
        points_per_unit: artwork.canvas.points_per_unit(),
        page_height: size.1,
    };
    painter.paint(artwork.canvas.marks());

    let mut pdf = Pdf::new();
    // The first version with transparency. pdfTeX warns of figures that are newer than its output.
    pdf.set_version(1, 4);
    // The engine looks for its mark near the start of a file.
    let mut info = pdf.document_info(INFO);
    info.pair(Name(b"Comment"), Str(GENERATED.as_bytes()));
    info.creator(TextStr("effcap")).title(TextStr(&xml_safe(artwork.title)));
    info.finish();
    write_page(&mut pdf, size, &painter.opacities);
    pdf.stream(CONTENT, &deflated(&painter.content.finish())).filter(Filter::FlateDecode);
    painter.font.write(&mut pdf, FONT, FIRST_FREE)?;
    Ok(pdf.finish())
}
