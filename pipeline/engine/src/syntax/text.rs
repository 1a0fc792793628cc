//! Bytes to text, as editors and spreadsheets on any system save it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::{EngineError, Result};

/// The limit on a manifest or an attached table.
pub const MAX_FILE_BYTES: u64 = 32 << 20;

/// Reads an input file whole. Failing to is the user's to mend.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| EngineError::in_file(path, format!("cannot be read: {error}")))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        let complaint = format!("is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20);
        return Err(EngineError::in_file(path, complaint));
    }
    Ok(bytes)
}

/// Decodes UTF-8, UTF-16 or Windows-1252, and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let (encoding, mark) = match Encoding::for_bom(bytes) {
        Some(marked) => marked,
        None if has_many_zeros(bytes, 1) => (UTF_16LE, 0),
        None if has_many_zeros(bytes, 0) => (UTF_16BE, 0),
        None if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        None => (western_code_page(bytes)?, 0),
    };
    let decoded = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let Some(text) = decoded.filter(|text| !text.contains('\0')) else {
        return Err("is not text in UTF-8, UTF-16 or Windows-1252: save it as UTF-8".to_owned());
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// Whether most of every other byte is 0, from `offset` on, as in UTF-16.
fn has_many_zeros(bytes: &[u8], offset: usize) -> bool {
    4 * bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > bytes.len()
}

/// Beyond ASCII, and none of the quotes, dashes and spaces that part words.
fn is_special(byte: u8) -> bool {
    !byte.is_ascii() && !matches!(byte, 0x91..=0x94 | 0x96 | 0x97 | 0xa0)
}

/// Western text has accented letters one or two at a time, and symbols one at a time; other
/// scripts, and damaged UTF-8, have runs of them.
fn starts_foreign(bytes: &[u8]) -> bool {
    match bytes.iter().take(3).take_while(|&&byte| is_special(byte)).count() {
        0 => false,
        1 => matches!(bytes[0], 0x81..=0x83 | 0x8d | 0x8f | 0x90 | 0x9d),
        2 => bytes[0].min(bytes[1]) < 0xc0,
        _ => true,
    }
}

/// A code page does not name itself, so only a Western one is guessed.
fn western_code_page(bytes: &[u8]) -> Result<&'static Encoding, String> {
    let Some(offset) = (0..bytes.len()).find(|&offset| starts_foreign(&bytes[offset..])) else {
        return Ok(WINDOWS_1252);
    };
    let line = 1 + bytes[..offset].iter().filter(|&&byte| byte == b'\n').count();
    Err(format!(
        "line {line} is in a code page that cannot be told from others: save the file as UTF-8"
    ))
}

/// Replaces the minus signs, spaces and micro signs of word processors by the keyboard's.
pub fn plain_symbols(text: &str) -> String {
    text.chars().filter_map(plain_symbol).collect()
}

fn plain_symbol(character: char) -> Option<char> {
    match character {
        '\u{2212}' | '\u{2010}'..='\u{2014}' => Some('-'),
        '\u{a0}' | '\u{2009}' | '\u{202f}' => Some(' '),
        '\u{b5}' | '\u{3bc}' => Some('u'),
        '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}' => None,
        other => Some(other),
    }
}
