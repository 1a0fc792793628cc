//! The unit that a figure counts in, where a dataset has SI.

use effcap_engine::base::{Unit, excerpt};
use effcap_engine::syntax::numeral::Numeral;
use effcap_engine::syntax::quantity;
use effcap_engine::syntax::text::plain_symbols;

use super::digits::{Medium, digits, typed_digits};
use super::human::{WEAK_POWER, prefixed};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Counting {
    /// In multiples of this many SI units.
    Multiples(f64),
    /// In decibels, from a reference that is this many decibels above the SI unit.
    Level(f64),
}

#[derive(Debug, Clone, PartialEq)]
pub struct ShownUnit {
    pub symbol: String,
    counting: Counting,
}

impl ShownUnit {
    /// Numbers as they are.
    pub fn plain() -> Self {
        Self { symbol: String::new(), counting: Counting::Multiples(1.0) }
    }

    /// The way to write `unit` that suits values from `low` to `high`.
    pub fn suiting(unit: Unit, low: f64, high: f64) -> Self {
        if unit == Unit::Watts && 0.0 < low && high < WEAK_POWER {
            return Self { symbol: "dBm".to_owned(), counting: Counting::Level(-30.0) };
        }
        let (size, symbol) = prefixed(unit, low.abs().max(high.abs()));
        Self { symbol, counting: Counting::Multiples(size) }
    }

    /// The way to write `unit` that `text` names, such as `ms` or `dBm`.
    pub fn parse(text: &str, unit: Unit) -> Result<Self, String> {
        let typed = text.trim();
        if typed == unit.symbol() {
            return Ok(Self { symbol: typed.to_owned(), ..Self::plain() });
        }
        let one = format!("1 {typed}");
        let numeral = Numeral::split(&one);
        let is_bare = numeral.digits == "1" && numeral.exponent.is_none();
        let Some(quantity) = quantity::parse(&one, unit).ok().filter(|_| is_bare) else {
            return Err(format!("`{}` is the wrong unit: {}", excerpt(typed), expectation(unit)));
        };
        if let Some(level) = quantity.level {
            let reference = level - 1.0;
            let prefix = if reference == 0.0 { "dBW" } else { "dBm" };
            let symbol = unit.symbol().replacen('W', prefix, 1);
            return Ok(Self { symbol, counting: Counting::Level(reference) });
        }
        // `us` and `MS` are printed as they should be; `Mbps` stays as it is.
        let usual = prefixed(unit, quantity.value).1;
        let is_usual = plain_symbols(&usual).eq_ignore_ascii_case(&plain_symbols(typed));
        let symbol = if is_usual { usual } else { typed.to_owned() };
        Ok(Self { symbol, counting: Counting::Multiples(quantity.value) })
    }

    /// Whether it counts in decibels, and so can show only what is positive.
    pub fn is_level(&self) -> bool {
        matches!(self.counting, Counting::Level(_))
    }

    /// An SI value in this unit; minus infinity for what a level cannot show.
    pub fn count(&self, value: f64) -> f64 {
        match self.counting {
            Counting::Multiples(size) => value / size,
            // Rounded, so that what was typed as 0 dBm is 0 again.
            Counting::Level(reference) => {
                ((10.0 * libm::log10(value.max(0.0)) - reference) * 1e9).round() / 1e9
            }
        }
    }

    /// The SI value of a number in this unit.
    pub fn value(&self, count: f64) -> f64 {
        match self.counting {
            Counting::Multiples(size) => size * count,
            Counting::Level(reference) => libm::exp10(0.1 * (count + reference)),
        }
    }

    /// An SI value as a number in this unit, without the symbol.
    pub fn numeral(&self, value: f64) -> String {
        match self.count(value) {
            count if count.is_finite() => {
                digits(count, typed_digits(count, 4), true, Medium::Print)
            }
            count => if count < 0.0 { "−∞" } else { "∞" }.to_owned(),
        }
    }
}

fn expectation(unit: Unit) -> String {
    match unit {
        Unit::None => "the column holds plain numbers".to_owned(),
        Unit::Fraction => {
            "the column holds a share, so expected `%`, or `\"\"` for none".to_owned()
        }
        Unit::Watts => "the column holds a power, so expected W, mW or dBm".to_owned(),
        unit => format!("the column is in {}, so expected that or a multiple of it", unit.symbol()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_counted_in_the_unit_that_was_typed() {
        let cases = [
            ("us", Unit::Seconds, 9e-6, "9", "µs"),
            ("MS", Unit::Seconds, 0.25, "250", "ms"),
            ("min", Unit::Seconds, 90.0, "1.5", "min"),
            ("Mbps", Unit::BitRate, 5.5e6, "5.5", "Mbps"),
            ("dbm", Unit::Watts, 1e-3, "0", "dBm"),
            ("dBW", Unit::Watts, 0.1, "−10", "dBW"),
            ("dBm/Hz", Unit::WattsPerHertz, 1e-20, "−170", "dBm/Hz"),
            ("kB", Unit::Bits, 12e3, "1.5", "kB"),
            ("%", Unit::Fraction, 0.25, "25", "%"),
            ("", Unit::Fraction, 0.25, "0.25", ""),
            ("1/bit", Unit::PerBit, 0.5, "0.5", "1/bit"),
        ];
        for (typed, unit, value, numeral, symbol) in cases {
            let shown = ShownUnit::parse(typed, unit).unwrap();
            assert_eq!((shown.numeral(value).as_str(), shown.symbol.as_str()), (numeral, symbol));
            assert!((shown.value(shown.count(value)) / value - 1.0).abs() < 1e-9, "{typed}");
        }
    }

    #[test]
    fn a_unit_of_another_dimension_is_refused() {
        let cases = [
            ("ms", Unit::BitRate),
            ("dBm", Unit::Decibels),
            ("MB/s", Unit::BitRate),
            ("", Unit::Seconds),
            ("000 ms", Unit::Seconds),
            ("%", Unit::None),
        ];
        for (typed, unit) in cases {
            assert!(ShownUnit::parse(typed, unit).unwrap_err().contains("wrong unit"), "{typed}");
        }
    }
}
