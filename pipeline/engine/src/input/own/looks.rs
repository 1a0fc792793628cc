//! What a cell looks like, before it is known what its column holds.

use std::collections::HashMap;
use std::net::Ipv4Addr;

use super::heading::symbol;
use crate::base::Unit;
use crate::input::sheet::SheetCell;
use crate::syntax::numeral::Numeral;
use crate::syntax::quantity::unit_written;

/// The unit of a cell that looks like a number: [`Unit::None`] for a bare one.
pub(super) fn written_unit(cell: &SheetCell) -> Option<Unit> {
    if cell.is_number && cell.text.parse::<f64>().is_ok() {
        return Some(Unit::None);
    }
    let numeral = Numeral::split(cell.text.trim_start_matches('\''));
    let is_dotted = numeral.digits.matches('.').count() > 1
        && (cell.text.parse::<Ipv4Addr>().is_ok()
            || numeral.digits.split('.').skip(1).any(|group| group.len() < 3));
    // `1_2` is rather a name than 12.
    if !numeral.has_digits() || is_dotted || cell.text.contains('_') {
        return None;
    }
    unit_written(&numeral.symbol)
}

/// The unit that a cell holds on its own, with or without brackets.
pub(super) fn lone_symbol(cell: &SheetCell) -> Option<String> {
    symbol(cell.text.trim_matches(['(', ')', '[', ']']))
}

/// Whether numbers would lose what tells these cells apart, as of `007`, or of `1.10` beside `1.1`.
pub(super) fn are_identifiers(cells: &[&SheetCell]) -> bool {
    let mut spellings: HashMap<u64, &str> = HashMap::new();
    cells.iter().filter(|cell| !cell.is_number).any(|cell| {
        let (text, Some(number)) = (cell.text.as_str(), cell.plain_number()) else { return false };
        let is_whole = text.bytes().all(|byte| byte.is_ascii_digit());
        if is_whole {
            return text.len() > 1 && text.starts_with('0') || text.parse::<i64>().is_err();
        }
        *spellings.entry(number.to_bits()).or_insert(text) != text
    })
}
