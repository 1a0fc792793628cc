//! Numbers with units, counts and choices, as people type them.

use effcap_model::units::Decibels;

use super::text::plain_symbols;
use super::{excerpt, suggest};
use crate::value::{Unit, Value};

/// How a number in some unit becomes SI.
#[derive(Debug, Clone, Copy)]
enum Scale {
    /// A power of ten, applied to the digits so that `1000 us` is exactly `1 ms`.
    Decimal(i32),
    Times(f64),
    /// Decibels, with this many added to refer them to a watt.
    Level(f64),
}

use Scale::{Decimal, Level, Times};

#[rustfmt::skip]
fn spellings(unit: Unit) -> &'static [(&'static str, Scale)] {
    match unit {
        Unit::None => &[("", Decimal(0))],
        Unit::Fraction => &[("", Decimal(0)), ("%", Decimal(-2))],
        Unit::PerBit => &[("", Decimal(0)), ("/bit", Decimal(0))],
        Unit::Seconds => &[("s", Decimal(0)), ("ms", Decimal(-3)), ("us", Decimal(-6)), ("ns", Decimal(-9)),
            ("min", Times(60.0)), ("h", Times(3600.0))],
        Unit::Watts => &[("W", Decimal(0)), ("dBm", Level(-30.0)), ("mW", Decimal(-3)), ("uW", Decimal(-6)),
            ("kW", Decimal(3)), ("dBW", Level(0.0))],
        Unit::WattsPerHertz => &[("dBm/Hz", Level(-30.0)), ("W/Hz", Decimal(0)), ("mW/Hz", Decimal(-3)),
            ("dBW/Hz", Level(0.0))],
        Unit::Hertz => &[("Hz", Decimal(0)), ("kHz", Decimal(3)), ("MHz", Decimal(6)), ("GHz", Decimal(9))],
        Unit::Meters => &[("m", Decimal(0)), ("km", Decimal(3))],
        Unit::Decibels => &[("dB", Decimal(0))],
        Unit::Bits => &[("bit", Decimal(0)), ("B", Times(8.0)), ("kbit", Decimal(3)), ("Mbit", Decimal(6)),
            ("kB", Times(8e3)), ("bits", Decimal(0)), ("byte", Times(8.0)), ("bytes", Times(8.0))],
        Unit::BitRate => &[("bit/s", Decimal(0)), ("kbit/s", Decimal(3)), ("Mbit/s", Decimal(6)), ("Gbit/s", Decimal(9)),
            ("bps", Decimal(0)), ("kbps", Decimal(3)), ("Mbps", Decimal(6)), ("Gbps", Decimal(9)),
            ("b/s", Decimal(0)), ("kb/s", Decimal(3)), ("Mb/s", Decimal(6)), ("Gb/s", Decimal(9))],
        Unit::BitsPerJoule => &[("bit/J", Decimal(0)), ("kbit/J", Decimal(3)), ("Mbit/J", Decimal(6)), ("Gbit/J", Decimal(9))],
    }
}

/// Case is forgiven, except where it tells bits from bytes or milliwatts from megawatts.
fn scale(unit: Unit, typed: &str) -> Option<Scale> {
    let lone_b = |symbol: &str| {
        symbol.to_lowercase().contains('b')
            && !["bit", "byte", "db"].iter().any(|word| symbol.to_lowercase().contains(word))
    };
    let matches = |symbol: &str| {
        symbol.eq_ignore_ascii_case(typed)
            && !(lone_b(symbol) && symbol.contains('B') != typed.contains('B'))
            && !(symbol.starts_with("mW") && typed.starts_with('M'))
    };
    spellings(unit).iter().find(|(symbol, _)| matches(symbol)).map(|spelling| spelling.1)
}

/// Whether `symbol` is a way to write `unit`.
pub(super) fn is_symbol_of(unit: Unit, symbol: &str) -> bool {
    scale(unit, symbol).is_some()
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Quantity {
    pub value: f64,
    /// The level in dBW, if a power was typed in decibels.
    pub level: Option<f64>,
}

/// Whether the `separator` in these digits could as well mark thousands, as in `1,234`.
pub(super) fn may_group_thousands(digits: &str, separator: char) -> bool {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    digits.trim_start_matches(['-', '+']).split_once(separator).is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && is_digits(whole)
            && is_digits(rest)
    })
}

/// A typed number in parts: the digits with their sign, the exponent, and what follows.
pub(super) fn split(text: &str) -> (String, Option<i32>, String) {
    let text = plain_symbols(text);
    let text = text.trim();
    let is_numeric = |(index, character): &(usize, char)| match character {
        '0'..='9' | '.' | ',' | '_' => true,
        '+' | '-' => *index == 0,
        // A space may group thousands.
        ' ' => *index > 0 && text[index + 1..].bytes().take_while(u8::is_ascii_digit).count() == 3,
        _ => false,
    };
    let end = text.char_indices().find(|entry| !is_numeric(entry)).map_or(text.len(), |entry| entry.0);
    let (digits, rest) = (text[..end].replace(['_', ' '], ""), &text[end..]);
    let exponent = rest.strip_prefix(['e', 'E']).and_then(|rest| {
        let length =
            rest.char_indices().take_while(|&(index, c)| c.is_ascii_digit() || index == 0 && "+-".contains(c)).count();
        Some((i32::from(rest[..length].parse::<i16>().ok()?), &rest[length..]))
    });
    (digits, exponent.map(|parts| parts.0), exponent.map_or(rest, |parts| parts.1).replace(' ', ""))
}

pub fn parse(text: &str, unit: Unit) -> Result<Quantity, String> {
    let shown = excerpt(text);
    let (digits, exponent, symbol) = split(text);
    if exponent.is_none() && may_group_thousands(&digits, ',') {
        return Err(format!(
            "`{shown}` is ambiguous: write {} or {}",
            digits.replace(',', ""),
            digits.replace(',', ".")
        ));
    }
    let digits = digits.replace(',', ".");
    let shifted = |shift: i32| format!("{digits}e{}", exponent.unwrap_or(0) + shift).parse::<f64>().ok();
    let Some(number) = shifted(0) else {
        return Err(format!("expected a finite number, found `{shown}`"));
    };
    let symbols =
        || spellings(unit).iter().map(|it| it.0).filter(|it| !it.is_empty()).take(4).collect::<Vec<_>>().join(", ");
    let (value, level) = match scale(unit, &symbol) {
        Some(Decimal(shift)) => (shifted(shift).unwrap_or(f64::NAN), None),
        Some(Times(factor)) => (number * factor, None),
        Some(Level(offset)) => (Decibels(number + offset).ratio(), Some(number + offset)),
        // No time is no time in any unit.
        None if symbol.is_empty() && number == 0.0 && unit == Unit::Seconds => (0.0, None),
        None if symbol.is_empty() => return Err(format!("`{shown}` needs a unit: {}", symbols())),
        None if is_symbol_of(unit, "") => return Err(format!("expected a number without a unit, found `{shown}`")),
        None => return Err(format!("`{shown}` has the wrong unit: expected {}", symbols())),
    };
    let has_vanished = value == 0.0 && digits.contains(|digit| ('1'..='9').contains(&digit));
    if !value.is_finite() || has_vanished {
        return Err(format!("`{shown}` is beyond the limit of floating-point numbers"));
    }
    Ok(Quantity { value, level })
}

pub fn count(text: &str) -> Result<i64, String> {
    if let Ok(exact) = text.trim().parse() {
        return Ok(exact);
    }
    match parse(text, Unit::None)?.value {
        number if number.fract() != 0.0 => Err(format!("expected a whole number, found `{}`", excerpt(text))),
        number if number.abs() > 9e15 => Err(format!("`{}` is beyond the limit of whole numbers", excerpt(text))),
        number => Ok(number as i64),
    }
}

pub fn choice(text: &str, choices: &'static [&'static str]) -> Result<&'static str, String> {
    let bare = |text: &str| plain_symbols(text).to_lowercase().replace(['-', '_', ' '], "");
    choices.iter().copied().find(|choice| bare(choice) == bare(text)).ok_or_else(|| {
        let hint = Some(suggest(text, choices.iter().copied())).filter(|hint| hint.starts_with("did"));
        format!(
            "expected one of {}, found `{}`{}",
            choices.join(", "),
            excerpt(text),
            hint.map_or(String::new(), |hint| format!("; {hint}"))
        )
    })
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
                &["1 ms", "1000 us", "1000µs", "1 000 μs", "0.001s", "1e6 ns", "1,0 MS", "\u{a0}1E-3\u{202f}s"],
            ),
            (Unit::Seconds, 9e-6, &["9us", "0.009 ms", "9e−6 s"]),
            (Unit::BitRate, 5e7, &["50Mbit/s", "50 Mbps", "50 mbps", "0.05 Gb/s", "50_000 kbit / s"]),
            (Unit::Watts, 1.0, &["30 dBm", "1000 mW", "0 dBW", "+30 DBM"]),
            (Unit::Decibels, -3.5, &["−3.5 dB", "–3,5dB"]),
            (Unit::Fraction, 1e-3, &["0.1%", "0,001", ".001"]),
            (Unit::Bits, 12e3, &["1500 B", "12 kbit", "1500 bytes"]),
        ];
        for (unit, expected, texts) in groups {
            for text in texts {
                assert_eq!(parse(text, unit).map(|quantity| quantity.value), Ok(expected), "{text}");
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
        assert_eq!(["5", "5.0", "5,0", "1e3", "9223372036854775807"].map(count), [5, 5, 5, 1000, i64::MAX].map(Ok));
        assert!(count("5.5").unwrap_err().contains("whole"));
    }
}
