//! The glyphs that a PDF uses, embedded with their characters so that its text can be searched.

use std::collections::BTreeMap;

use effcap_engine::base::Result;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;
use ttf_parser::GlyphId;

use super::artwork::{cannot_draw, deflated};
use super::typeface::{FONT_FILE, FONT_NAME, GlyphRun, Typeface};

const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// The width of upright stems, which PDF asks for and TrueType does not record.
const STEM: f32 = 80.0;

pub struct FontSubset<'a> {
    typeface: &'a Typeface,
    numbering: GlyphRemapper,
    /// By the glyphs' numbers in the subset.
    characters: BTreeMap<u16, char>,
}

impl<'a> FontSubset<'a> {
    pub fn new(typeface: &'a Typeface) -> Self {
        Self { typeface, numbering: GlyphRemapper::new(), characters: BTreeMap::new() }
    }

    /// The string that shows a run, whose glyphs join the subset.
    pub fn encode(&mut self, run: &GlyphRun) -> Vec<u8> {
        let mut encoded = Vec::new();
        for &(glyph, character) in &run.glyphs {
            let number = self.numbering.remap(glyph.0);
            self.characters.entry(number).or_insert(character);
            encoded.extend(number.to_be_bytes());
        }
        encoded
    }

    /// Six capitals tell this subset from others, where several figures meet in one document.
    fn name(file: &[u8]) -> String {
        let (mut tag, mut rest) = (String::new(), crc32fast::hash(file));
        for _ in 0..6 {
            tag.push(char::from(b'A' + (rest % 26) as u8));
            rest /= 26;
        }
        format!("{tag}+{FONT_NAME}")
    }

    fn thousandths(&self, units: i16) -> f32 {
        (1e3 * self.typeface.relative(units)) as f32
    }

    fn describe(&self, pdf: &mut Pdf, id: Ref, name: Name, file: Ref) {
        let face = &self.typeface.face;
        let bounds = face.global_bounding_box();
        let [left, bottom, right, top] =
            [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(|it| self.thousandths(it));
        pdf.font_descriptor(id)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0)
            .ascent(self.thousandths(face.ascender()))
            .descent(self.thousandths(face.descender()))
            .cap_height(self.thousandths(face.capital_height().unwrap_or(face.ascender())))
            .stem_v(STEM)
            .font_file2(file);
    }

    fn character_map(&self) -> Vec<u8> {
        let mut map = UnicodeCmap::<u16>::new(Name(b"Characters"), IDENTITY);
        for (&number, &character) in &self.characters {
            map.pair(number, character);
        }
        map.finish().to_vec()
    }

    /// Writes the font as the object `id`, and its parts under the numbers from `free` on.
    pub fn write(self, pdf: &mut Pdf, id: Ref, mut free: Ref) -> Result<()> {
        let [glyphs, descriptor, characters, program] = [(); 4].map(|()| free.bump());
        let file = subsetter::subset(FONT_FILE, 0, &self.numbering).map_err(cannot_draw)?;
        let name = Self::name(&file);
        let name = Name(name.as_bytes());
        pdf.type0_font(id)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(characters);
        let advances = self.numbering.remapped_gids().map(|it| self.typeface.advance(GlyphId(it)));
        pdf.cid_font(glyphs)
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, advances.map(|advance| (1e3 * advance) as f32));
        self.describe(pdf, descriptor, name, program);
        pdf.stream(characters, &self.character_map());
        pdf.stream(program, &deflated(&file))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), file.len() as i32);
        Ok(())
    }
}
