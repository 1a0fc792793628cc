//! Numbers with units, and counts, as people type them.

use effcap_model::units::Decibels;

use super::numeral::Numeral;
use super::spellings::{self, Conversion, is_symbol_of};
use crate::base::{Unit, Value, excerpt};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Quantity {
    pub value: f64,
    /// The level in dBW, if a power was typed in decibels.
    pub level: Option<f64>,
}

/// The number times ten to the `shift`, rounded once.
fn shifted(numeral: &Numeral, shift: i32) -> Option<f64> {
    let exponent = numeral.exponent.unwrap_or(0) + shift;
    format!("{}e{exponent}", numeral.digits.replace(',', ".")).parse().ok()
}

/// The prefixes that a compound unit may have if it starts with the joule.
const ENERGY_PREFIXES: [(&str, i32); 5] = [("p", -12), ("n", -9), ("u", -6), ("m", -3), ("k", 3)];

/// The compound unit that a symbol writes, and its power of ten.
fn compound(symbol: &str) -> Option<(Unit, i32)> {
    let prefixed = ENERGY_PREFIXES.iter().find_map(|&(prefix, shift)| {
        Some((symbol.strip_prefix(prefix).filter(|rest| rest.starts_with('J'))?, shift))
    });
    let (symbol, shift) = prefixed.unwrap_or((symbol, 0));
    Unit::with_symbol(symbol).filter(|unit| matches!(unit, Unit::Compound(_))).zip(Some(shift))
}

fn conversion(unit: Unit, symbol: &str) -> Option<Conversion> {
    match unit {
        Unit::Compound(_) => {
            compound(symbol).filter(|it| it.0 == unit).map(|it| Conversion::Decimal(it.1))
        }
        _ => spellings::conversion(unit, symbol),
    }
}

fn usual_symbols(unit: Unit) -> String {
    match unit {
        Unit::Compound(_) => unit.symbol().to_owned(),
        _ => spellings::usual_symbols(unit),
    }
}

/// Whether a number in `unit`, be that a compound one, can be followed by `symbol`.
pub fn is_written_as(unit: Unit, symbol: &str) -> bool {
    conversion(unit, symbol).is_some()
}

/// The unit of a number that is followed by `symbol`, where any unit could be.
pub fn unit_written(symbol: &str) -> Option<Unit> {
    // `5M` is more likely five million than five metres, and `in` or `ft` may be words.
    let is_other_length =
        is_symbol_of(Unit::Meters, symbol) && !["m", "km"].contains(&&*symbol.to_lowercase());
    if matches!(symbol, "M" | "S" | "H") || is_other_length {
        return None;
    }
    let named = Unit::NAMED.into_iter().find(|&unit| is_symbol_of(unit, symbol));
    named.or_else(|| Some(compound(symbol)?.0))
}

fn unit_complaint(text: &str, symbol: &str, unit: Unit) -> String {
    let shown = excerpt(text);
    if symbol.is_empty() {
        format!("`{shown}` needs a unit: {}", usual_symbols(unit))
    } else if is_symbol_of(unit, "") {
        format!("expected a number without a unit, found `{shown}`")
    } else {
        format!("`{shown}` has the wrong unit: expected {}", usual_symbols(unit))
    }
}

pub fn parse(text: &str, unit: Unit) -> Result<Quantity, String> {
    let numeral = Numeral::split(text);
    if numeral.may_group_thousands(',') {
        let (grouped, decimal) =
            (numeral.digits.replace(',', ""), numeral.digits.replace(',', "."));
        return Err(format!("`{}` is ambiguous: write {grouped} or {decimal}", excerpt(text)));
    }
    let Some(number) = shifted(&numeral, 0) else {
        return Err(format!("expected a finite number, found `{}`", excerpt(text)));
    };
    let (value, level) = match conversion(unit, &numeral.symbol) {
        Some(Conversion::Decimal(0)) => (number, None),
        Some(Conversion::Decimal(shift)) => (shifted(&numeral, shift).unwrap_or(f64::NAN), None),
        Some(Conversion::Times(factor)) => (number * factor, None),
        Some(Conversion::FromDecibels(offset)) => {
            (Decibels(number + offset).ratio(), Some(number + offset))
        }
        // No time is no time in any unit.
        None if numeral.symbol.is_empty() && number == 0.0 && unit == Unit::Seconds => (0.0, None),
        None => return Err(unit_complaint(text, &numeral.symbol, unit)),
    };
    let has_vanished = value == 0.0 && numeral.digits.contains(|digit| matches!(digit, '1'..='9'));
    if !value.is_finite() || has_vanished {
        return Err(format!("`{}` is beyond the limit of floating-point numbers", excerpt(text)));
    }
    Ok(Quantity { value, level })
}

/// One less a share, as a decimal: 99.999% leaves exactly 1e-5.
pub fn complement(share: f64) -> f64 {
    format!("{:.15}", 1.0 - share).parse().unwrap_or(1.0 - share)
}

pub fn count(text: &str) -> Result<i64, String> {
    if let Ok(exact) = text.trim().parse() {
        return Ok(exact);
    }
    let number = parse(text, Unit::None)?.value;
    if number.fract() != 0.0 {
        return Err(format!("expected a whole number, found `{}`", excerpt(text)));
    }
    if number.abs() > 9e15 {
        return Err(format!("`{}` is beyond the limit of whole numbers", excerpt(text)));
    }
    Ok(number as i64)
}

/// The text that reads back as exactly this value.
pub fn write(value: &Value, unit: Unit) -> String {
    if value.number().is_none() || is_symbol_of(unit, "") {
        value.to_string()
    } else {
        format!("{value} {}", unit.symbol())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_quantity_give_the_same_bits() {
        let groups: [(Unit, f64, &[&str]); 7] = [
            (
                Unit::Seconds,
                1e-3,
                &[
                    "1 ms",
                    "1000 us",
                    "1000µs",
                    "1 000 μs",
                    "0.001s",
                    "1e6 ns",
                    "1,0 MS",
                    "\u{a0}1E-3\u{202f}s",
                ],
            ),
            (Unit::Seconds, 9e-6, &["9us", "0.009 ms", "9e−6 s"]),
            (
                Unit::BitRate,
                5e7,
                &["50Mbit/s", "50 Mbps", "50 mbps", "0.05 Gb/s", "50_000 kbit / s"],
            ),
            (Unit::Watts, 1.0, &["30 dBm", "1000 mW", "0 dBW", "+30 DBM"]),
            (Unit::Decibels, -3.5, &["−3.5 dB", "–3,5dB"]),
            (Unit::Fraction, 1e-3, &["0.1%", "0,001", ".001"]),
            (Unit::Bits, 12e3, &["1500 B", "12 kbit", "1500 bytes"]),
        ];
        for (unit, expected, texts) in groups {
            for text in texts {
                assert_eq!(
                    parse(text, unit).map(|quantity| quantity.value),
                    Ok(expected),
                    "{text}"
                );
            }
        }
    }

    #[test]
    fn what_could_mean_two_things_is_refused() {
        let cases = [
            ("23", Unit::Watts, "needs a unit"),
            ("0", Unit::Watts, "needs a unit"),
            ("30", Unit::Decibels, "needs a unit"),
            ("1 MW", Unit::Watts, "wrong unit"),
            ("50 MB/s", Unit::BitRate, "wrong unit"),
            ("1500 b", Unit::Bits, "wrong unit"),
            ("5 MHz", Unit::Seconds, "wrong unit"),
            ("1,500 us", Unit::Seconds, "ambiguous"),
            ("nan", Unit::PerBit, "finite number"),
            ("1e999", Unit::PerBit, "limit"),
            ("1e-999", Unit::PerBit, "limit"),
            ("5 ms", Unit::None, "without a unit"),
        ];
        for (text, unit, cause) in cases {
            assert!(parse(text, unit).unwrap_err().contains(cause), "{text}");
        }
    }

    #[test]
    fn counts_may_be_written_as_decimals_but_must_be_whole() {
        assert_eq!(
            ["5", "5.0", "5,0", "1e3", "9223372036854775807"].map(count),
            [5, 5, 5, 1000, i64::MAX].map(Ok)
        );
        assert!(count("5.5").unwrap_err().contains("whole"));
    }
}
