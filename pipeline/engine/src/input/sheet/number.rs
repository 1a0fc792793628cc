//! Reading the numbers of a column, with either decimal mark.

use super::cells::{Sheet, SheetCell};
use crate::base::{Unit, excerpt};
use crate::syntax::numeral::Numeral;
use crate::syntax::quantity;
use crate::syntax::text::plain_symbols;

/// Whether the numeral can only be read with `mark` as its decimal mark.
fn shows_mark(numeral: &Numeral, mark: char) -> bool {
    let last = numeral.digits.chars().rfind(|&sign| sign == '.' || sign == ',');
    last == Some(mark) && !numeral.may_group_thousands(mark)
}

/// The decimal mark, if some cell of these columns shows it beyond doubt and none the other.
pub fn decimal_mark(sheet: &Sheet, columns: &[usize]) -> Option<char> {
    let (mut has_point, mut has_comma) = (false, false);
    for row in &sheet.rows {
        for cell in columns.iter().map(|&column| row.cell(column)).filter(|cell| !cell.is_number) {
            let numeral = Numeral::split(&cell.text);
            has_point |= shows_mark(&numeral, '.');
            has_comma |= shows_mark(&numeral, ',');
        }
    }
    match (has_point, has_comma) {
        (true, false) => Some('.'),
        (false, true) => Some(','),
        _ => None,
    }
}

/// How the cells of one column become numbers in SI units.
#[derive(Debug, Clone, Copy)]
pub struct NumberColumn<'a> {
    pub unit: Unit,
    /// The unit of a cell that has none of its own.
    pub symbol: &'a str,
    pub least: f64,
    pub most: f64,
    /// The file's decimal mark.
    pub mark: Option<char>,
}

impl NumberColumn<'_> {
    /// The infinity that a cell spells, if it does.
    pub fn infinity(cell: &SheetCell) -> Option<f64> {
        let text = plain_symbols(&cell.text).to_lowercase().replace('∞', "inf");
        text.trim_end_matches("db")
            .trim()
            .parse()
            .ok()
            .filter(|it: &f64| it.is_infinite() && text.contains("inf"))
    }

    /// `1,234` or `1.234` follows the file's decimal mark, or else the only reading that is within
    /// the limits.
    pub fn read(&self, cell: &SheetCell) -> Result<f64, String> {
        let shown = excerpt(&cell.text);
        let numeral = Numeral::split(cell.text.trim_start_matches('\''));
        if !numeral.has_digits() {
            return Err(format!("expected a finite number, found `{shown}`"));
        }
        let decimal = self.convert(&with_decimal_point(&numeral.digits), &numeral, &shown);
        let is_doubtful = numeral.may_group_thousands(',') && self.mark != Some(',')
            || numeral.may_group_thousands('.') && self.mark == Some(',') && !cell.is_number;
        if !is_doubtful {
            return decimal;
        }
        let grouped = numeral.digits.replace([',', '.'], "");
        if decimal.is_ok() && self.convert(&grouped, &numeral, &shown).is_ok() {
            return Err(format!(
                "`{shown}` is ambiguous: write {grouped}, or give it a fourth decimal"
            ));
        }
        decimal
    }

    /// The value of `digits`, with the numeral's exponent and unit.
    fn convert(&self, digits: &str, numeral: &Numeral, shown: &str) -> Result<f64, String> {
        let symbol = if numeral.symbol.is_empty() { self.symbol } else { &numeral.symbol };
        let exponent = numeral.exponent.map_or(String::new(), |exponent| format!("e{exponent}"));
        let value =
            quantity::parse(format!("{digits}{exponent} {symbol}").trim_end(), self.unit)?.value;
        let limits = self.least..=self.most;
        if limits.contains(&value) {
            return Ok(value);
        }
        let has_wrong_sign = self.unit == Unit::Decibels && limits.contains(&-value);
        Err(format!(
            "`{shown}` is outside the limits: expected {} to {}{}",
            self.least,
            self.most,
            if has_wrong_sign { "; a loss is positive and a gain negative" } else { "" }
        ))
    }
}

/// With both marks, the last is the decimal one. A mark that is repeated groups thousands.
fn with_decimal_point(digits: &str) -> String {
    match (digits.rfind('.'), digits.rfind(',')) {
        (Some(point), Some(comma)) if point > comma => digits.replace(',', ""),
        (Some(_), Some(_)) => digits.replace('.', "").replace(',', "."),
        _ if is_grouped(digits, ',') || is_grouped(digits, '.') => digits.replace([',', '.'], ""),
        _ => digits.replace(',', "."),
    }
}

fn is_grouped(digits: &str, mark: char) -> bool {
    digits.matches(mark).count() > 1 && digits.split(mark).skip(1).all(|group| group.len() == 3)
}
