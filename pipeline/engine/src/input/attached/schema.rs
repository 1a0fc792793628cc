//! How a kind of attached table declares its columns.

use crate::base::Unit;
use crate::input::sheet::{Expectation, SheetRow, bare};
use crate::syntax::is_symbol_of;
use crate::syntax::text::plain_symbols;
use crate::vocabulary::Domain;

/// A column that means something.
#[derive(Debug, Clone, Copy)]
pub struct InputField {
    pub name: &'static str,
    /// The ways to head it, without punctuation and unit.
    pub spellings: &'static [&'static str],
    pub domain: Domain,
    /// The unit that it has if neither the header nor the cell gives one.
    pub assumed_symbol: Option<&'static str>,
    /// A value outside these gets a note.
    pub plausible: (f64, f64),
    /// The infinity that it may hold.
    pub infinity: Option<f64>,
    /// A word that stands for that infinity.
    pub word: Option<&'static str>,
    /// Whether the canonical file has it even if it is empty.
    pub is_always_written: bool,
    /// A field that says the same. Beside a column for that, this one's is not used.
    pub second_to: Option<&'static str>,
}

impl InputField {
    pub(super) const fn new(
        name: &'static str,
        spellings: &'static [&'static str],
        domain: Domain,
    ) -> Self {
        Self {
            name,
            spellings,
            domain,
            assumed_symbol: None,
            plausible: (f64::NEG_INFINITY, f64::INFINITY),
            infinity: None,
            word: None,
            is_always_written: false,
            second_to: None,
        }
    }

    pub(super) const fn assuming(self, symbol: &'static str) -> Self {
        Self { assumed_symbol: Some(symbol), ..self }
    }

    pub(super) const fn plausible(self, least: f64, most: f64) -> Self {
        Self { plausible: (least, most), ..self }
    }

    pub(super) const fn or(self, infinity: f64) -> Self {
        Self { infinity: Some(infinity), ..self }
    }

    pub(super) const fn called(self, word: &'static str) -> Self {
        Self { word: Some(word), ..self }
    }

    pub(super) const fn second_to(self, field: &'static str) -> Self {
        Self { second_to: Some(field), ..self }
    }

    pub(super) const fn always_written(self) -> Self {
        Self { is_always_written: true, ..self }
    }

    pub(super) fn holds_numbers(&self) -> bool {
        matches!(self.domain, Domain::Count(..) | Domain::Real(..))
    }

    /// The unit that `header` gives bare numbers, if it heads this field. It may be empty.
    fn symbol_in(&self, header: &str) -> Option<String> {
        let mut rests = self.spellings.iter().filter_map(|spelling| after(header, spelling));
        rests.find_map(|rest| symbol(rest, self.domain.unit()))
    }
}

/// What follows the letters of `spelling` in a header that starts with them.
fn after<'a>(header: &'a str, spelling: &str) -> Option<&'a str> {
    let mut wanted = spelling.chars().peekable();
    for (offset, letter) in header.char_indices() {
        if wanted.peek().is_none() {
            return Some(&header[offset..]);
        }
        if letter.is_alphanumeric() && letter.to_lowercase().next() != wanted.next() {
            return None;
        }
    }
    wanted.peek().is_none().then_some("")
}

/// The symbol in the end of a header, such as ` (dB)`, `_mbit_s` or ` in %`.
fn symbol(rest: &str, unit: Unit) -> Option<String> {
    let rest = plain_symbols(rest);
    let inner = rest.trim_matches(|sign: char| !sign.is_alphanumeric() && sign != '%');
    let inner = inner.strip_prefix("in ").or(inner.strip_prefix("in_")).unwrap_or(inner);
    let symbol = match bare(inner).as_str() {
        "" => return Some(String::new()),
        "1bit" | "bit" | "perbit" if unit == Unit::PerBit => return Some(String::new()),
        "deg" | "degrees" if unit == Unit::None => return Some(String::new()),
        "percent" | "pct" => "%".to_owned(),
        _ => inner.replace("_per_", "/").replace(['_', '.'], "/").replace(' ', ""),
    };
    is_symbol_of(unit, &symbol).then_some(symbol)
}

#[derive(Debug)]
pub struct TableSchema {
    /// What a row describes, as in `user`.
    pub noun: &'static str,
    /// How the canonical file's name starts.
    pub stem: &'static str,
    pub fields: &'static [InputField],
    /// A table needs a field from each of these groups, and every row a value in one of them.
    pub needs: &'static [&'static [&'static str]],
    /// Pairs of fields that say the same, so that a table may have only one.
    pub exclusive: &'static [[&'static str; 2]],
    /// The field that names the rows, if one does.
    pub names: Option<&'static str>,
    pub most_rows: usize,
}

impl TableSchema {
    pub(super) fn position(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }

    /// The position of the field that a header names, and the unit that it gives bare numbers.
    pub(super) fn field_under(&self, header: &str) -> Option<(usize, String)> {
        self.fields.iter().enumerate().find_map(|(index, it)| Some((index, it.symbol_in(header)?)))
    }

    /// The first group of needs that none of these fields meets.
    pub(super) fn unmet_need(&self, present: &[usize]) -> Option<&'static [&'static str]> {
        let names: Vec<&str> = present.iter().map(|&index| self.fields[index].name).collect();
        self.needs.iter().copied().find(|group| !group.iter().any(|name| names.contains(name)))
    }
}

pub(super) fn no_column_for(group: &[&str]) -> String {
    let names: Vec<String> = group.iter().map(|name| format!("`{name}`")).collect();
    match names.split_last() {
        Some((last, others @ [_, ..])) => {
            format!("no column is headed {} or {last}", others.join(", "))
        }
        _ => format!("no column is headed {}", names.concat()),
    }
}

impl Expectation for TableSchema {
    fn score(&self, row: &SheetRow) -> usize {
        let fields = row.cells.iter().filter_map(|cell| self.field_under(&cell.text));
        let present: Vec<usize> = fields.map(|(index, _)| index).collect();
        let is_met =
            self.needs.first().is_none_or(|first| self.unmet_need(&present) != Some(first));
        if is_met { present.len() } else { 0 }
    }

    fn holds_numbers(&self, header: &str) -> bool {
        self.field_under(header).is_some_and(|(index, _)| self.fields[index].holds_numbers())
    }

    fn lacking(&self) -> String {
        no_column_for(self.needs.first().copied().unwrap_or_default())
    }

    fn most_rows(&self) -> usize {
        self.most_rows
    }
}
