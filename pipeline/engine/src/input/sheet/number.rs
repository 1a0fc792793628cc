//! Reading the numbers of a column, with either decimal mark.

use super::cells::{Sheet, SheetCell};
use crate::base::{Unit, excerpt};
use crate::syntax::numeral::Numeral;
use crate::syntax::quantity;
use crate::syntax::text::plain_symbols;

/// What the numbers of a file show beyond doubt about their points and commas.
#[derive(Debug, Clone, Copy, Default)]
pub struct NumberStyle {
    point: MarkUse,
    comma: MarkUse,
}

#[derive(Debug, Clone, Copy, Default)]
struct MarkUse {
    is_decimal: bool,
    groups_thousands: bool,
}

impl MarkUse {
    fn learn(&mut self, numeral: &Numeral, mark: char) {
        let last = numeral.digits.chars().rfind(|&sign| sign == '.' || sign == ',');
        if is_grouped(&numeral.digits, mark) || last != Some(mark) && numeral.digits.contains(mark)
        {
            self.groups_thousands = true;
        } else if last == Some(mark) && !numeral.may_group_thousands(mark) {
            self.is_decimal = true;
        }
    }
}

impl NumberStyle {
    pub fn of(sheet: &Sheet, columns: &[usize]) -> Self {
        let mut style = Self::default();
        for row in &sheet.rows {
            for cell in columns.iter().map(|&column| row.cell(column)).filter(|it| !it.is_number) {
                let numeral = Numeral::split(&cell.text);
                style.point.learn(&numeral, '.');
                style.comma.learn(&numeral, ',');
            }
        }
        style
    }

    /// Whether nothing tells what a point means.
    pub fn is_unknown(self) -> bool {
        ![self.point, self.comma].iter().any(|mark| mark.is_decimal || mark.groups_thousands)
    }

    /// Whether the one mark of `1,234` or `1.234` groups thousands; `None` if that is open. Where
    /// nothing speaks against it, a point is a decimal point.
    fn groups(self, mark: char) -> Option<bool> {
        let (own, other) =
            if mark == '.' { (self.point, self.comma) } else { (self.comma, self.point) };
        match (own.groups_thousands, own.is_decimal || other.groups_thousands) {
            (true, false) => Some(true),
            (false, true) if !other.is_decimal => Some(false),
            (false, false) if mark == '.' && !other.is_decimal => Some(false),
            _ => None,
        }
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
    pub style: NumberStyle,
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

    /// `1,234` or `1.234` follows the file's other numbers, or else the only reading that is within
    /// the limits.
    pub fn read(&self, cell: &SheetCell) -> Result<f64, String> {
        let shown = excerpt(&cell.text);
        let numeral = Numeral::split(cell.text.trim_start_matches('\''));
        if !numeral.has_digits() {
            return Err(format!("expected a finite number, found `{shown}`"));
        }
        let decimal = self.convert(&with_decimal_point(&numeral.digits), &numeral, &shown);
        let mark = ['.', ','].into_iter().find(|&mark| numeral.may_group_thousands(mark));
        let grouped = numeral.digits.replace([',', '.'], "");
        match mark.filter(|_| !cell.is_number).map_or(Some(false), |it| self.style.groups(it)) {
            Some(false) => return decimal,
            Some(true) => return self.convert(&grouped, &numeral, &shown),
            None => {}
        }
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
        let unit =
            if self.unit == Unit::None && symbol == "%" { Unit::Fraction } else { self.unit };
        let value = quantity::parse(format!("{digits}{exponent} {symbol}").trim_end(), unit)?.value;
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
