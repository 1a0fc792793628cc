//! The room that text takes.

use crate::text::digits::lowered;

/// The size of text, in a canvas's units. On paper the whole canvas is scaled to the font's size.
pub const FONT: f64 = 15.0;
/// From one line of text to the next.
pub const LINE: f64 = 19.0;
/// Few fonts have all the superscript digits, so they become ordinary ones of this relative size.
pub const RAISED_SIZE: f64 = 0.72;
/// How far they are raised, relative to the size of the text around them.
pub const RISE: f64 = 0.396;

/// Relative to the font's size.
fn character_width(character: char) -> f64 {
    match character {
        'i' | 'j' | 'l' | '\'' | '|' => 0.24,
        ' ' | 'f' | 't' | 'r' | 'I' | '.' | ',' | ':' | ';' | '/' | '(' | ')' | '-' => 0.32,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 0.9,
        'A'..='Z' | '&' => 0.72,
        _ if lowered(character).is_some() => 0.42,
        _ if character > '\u{2e7f}' => 1.0,
        _ => 0.57,
    }
}

/// The width of text in Helvetica, a little over. The embedded font has Helvetica's widths.
pub fn text_width(text: &str, size: f64) -> f64 {
    size * text.chars().map(character_width).sum::<f64>()
}

pub fn widest<'a>(texts: impl IntoIterator<Item = &'a String>) -> f64 {
    texts.into_iter().map(|text| text_width(text, FONT)).fold(0.0, f64::max)
}

/// The room that lines of text take across their direction.
pub fn thickness(lines: &[String]) -> f64 {
    lines.len() as f64 * LINE
}

/// Lines no wider than `width`; a word that is wider still is broken.
pub fn wrap(text: &str, size: f64, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}"), size) <= width => line.push(' '),
            _ => lines.push(String::new()),
        }
        for character in word.chars() {
            match lines.last_mut() {
                Some(line) if text_width(line, size) + 0.5 * size <= width => line.push(character),
                _ => lines.push(character.into()),
            }
        }
    }
    lines
}

fn is_unfit_for_xml(character: char) -> bool {
    character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}')
}

/// With spaces for the characters that XML cannot hold.
pub fn xml_safe(text: &str) -> String {
    text.replace(is_unfit_for_xml, " ")
}
