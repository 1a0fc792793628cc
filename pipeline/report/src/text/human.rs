//! Values in the units and digits that people read.

use std::collections::HashSet;

use effcap_engine::base::{Column, Role, Unit, Value};

use super::digits::{Medium, digits, magnitude, scientific, typed_digits};

/// What stands for a value that does not apply.
pub const NOTHING: &str = "–";

/// A power below this, in watts, is a threshold or a received one, and reads best in dBm.
pub(crate) const WEAK_POWER: f64 = 1e-6;

/// The multiple of `unit` that suits `number`: its size, and its symbol.
pub(crate) fn prefixed(unit: Unit, number: f64) -> (f64, String) {
    let (least, most) = match unit {
        Unit::Seconds => (-3, 0),
        Unit::Watts => (-3, 1),
        Unit::Hertz | Unit::BitRate | Unit::BitsPerJoule | Unit::Bits => (0, 3),
        Unit::Fraction => return (0.01, "%".to_owned()),
        _ => (0, 0),
    };
    let step =
        if number == 0.0 { 0 } else { magnitude(number, 3).div_euclid(3).clamp(least, most) };
    let (size, prefix) =
        [(1e-9, "n"), (1e-6, "µ"), (1e-3, "m"), (1.0, ""), (1e3, "k"), (1e6, "M"), (1e9, "G")]
            [(step + 3) as usize];
    (size, format!("{prefix}{}", unit.symbol()))
}

/// Whether a power is shown in dBm.
pub(super) fn is_weak(watts: f64) -> bool {
    0.0 < watts && watts < WEAK_POWER
}

/// Whether a share is so small that a per cent sign would be overlooked behind its exponent.
pub(super) fn is_rare(share: f64) -> bool {
    share != 0.0 && share.abs() < 1e-5
}

/// A number with the digits that its column and the medium call for.
#[derive(Clone, Copy)]
struct Precision {
    count: usize,
    /// A parameter is exact, so it needs no zeros at its end.
    is_parameter: bool,
    medium: Medium,
}

impl Precision {
    fn of(column: &Column, medium: Medium) -> Self {
        let is_parameter = column.role != Role::Result;
        let count = if medium == Medium::Terminal { 5 } else { 3 } + usize::from(is_parameter);
        Self { count, is_parameter, medium }
    }

    fn digits_of(self, value: f64) -> usize {
        if self.is_parameter { typed_digits(value, self.count) } else { self.count }
    }

    fn plain(self, value: f64) -> String {
        digits(value, self.digits_of(value), self.is_parameter, self.medium)
    }

    /// A change reads best with its sign, and a small one with fixed decimals.
    fn change(self, value: f64) -> String {
        if self.is_parameter || self.medium == Medium::Terminal || value.abs() >= 0.1 {
            return format!("{}{}%", if value > 0.0 { "+" } else { "" }, self.plain(100.0 * value));
        }
        if value.abs() < 5e-5 {
            return "0.00%".to_owned();
        }
        let decimals = if value.abs() < 0.01 { 2 } else { 1 };
        format!("{:+.decimals$}%", 100.0 * value).replace('-', "−")
    }

    fn share(mut self, value: f64) -> String {
        // What a share near 1 says is in the digits after its nines. The last are rounding.
        if (0.99..1.0 - 1e-12).contains(&value) {
            self.count = self.count.max((1 - magnitude(1.0 - value, 2)) as usize);
        }
        if !(1e-7..1e-4).contains(&value) {
            return format!("{}%", self.plain(100.0 * value));
        }
        // Small shares stay in the notation of their neighbours in a column or an interval.
        let decimals = (self.count as i32 - 1 - magnitude(100.0 * value, self.count)) as usize;
        format!("{:.decimals$}%", 100.0 * value)
    }
}

fn number(value: f64, column: &Column, precision: Precision) -> String {
    let medium = precision.medium;
    match column.unit {
        Unit::PerBit if value != 0.0 && value.abs() < 1.0 => {
            scientific(value, precision.digits_of(value), precision.is_parameter, medium)
        }
        Unit::PerBit | Unit::None => precision.plain(value),
        Unit::WattsPerHertz if value > 0.0 => {
            format!("{} dBm/Hz", precision.plain(10.0 * libm::log10(value) + 30.0))
        }
        Unit::Watts if is_weak(value) => {
            format!("{} dBm", precision.plain(10.0 * libm::log10(value) + 30.0))
        }
        Unit::Fraction if precision.is_parameter && value != 0.0 && value.abs() < 1e-4 => {
            precision.plain(value)
        }
        Unit::Fraction if column.meaning.is_change => precision.change(value),
        Unit::Fraction if is_rare(value) => precision.plain(value),
        Unit::Fraction => precision.share(value),
        unit => {
            let (size, symbol) = prefixed(unit, value);
            format!("{} {symbol}", precision.plain(value / size))
        }
    }
}

pub fn value(value: &Value, column: &Column, medium: Medium) -> String {
    match value {
        Value::Null => NOTHING.to_owned(),
        Value::Bool(flag) if medium == Medium::Print => if *flag { "yes" } else { "no" }.to_owned(),
        Value::Float(float) => number(*float, column, Precision::of(column, medium)),
        Value::Text(text) if medium == Medium::Print => match (column.name.as_str(), text.as_ref())
        {
            ("backoff" | "wifi_access" | "baseline", "fcw" | "vcw" | "dcf") => text.to_uppercase(),
            ("scheme" | "baseline", "equal") => "equal power".to_owned(),
            ("scheme" | "baseline", "channel-inversion") => "channel inversion".to_owned(),
            ("node_kind", "laa") => "LAA".to_owned(),
            ("node_kind", "wifi") => "Wi-Fi".to_owned(),
            ("fading", "rayleigh") => "Rayleigh".to_owned(),
            _ => text.to_string(),
        },
        other => other.to_string(),
    }
}

/// The values of a column, with as many digits as tell them apart.
pub(crate) fn distinct_values(cells: &[Value], column: &Column) -> Vec<String> {
    let mut precision = Precision::of(column, Medium::Print);
    let different = cells.iter().map(Value::to_string).collect::<HashSet<_>>().len();
    loop {
        let text = |cell: &Value| match cell {
            Value::Float(float) => number(*float, column, precision),
            other => value(other, column, Medium::Print),
        };
        let texts: Vec<String> = cells.iter().map(text).collect();
        if precision.count >= f64::DIGITS as usize
            || HashSet::<_>::from_iter(&texts).len() == different
        {
            return texts;
        }
        precision.count += 1;
    }
}

/// A value with as much of its column's label as it needs to stand alone: `N = 5`, `FCW`.
pub(crate) fn labelled(cell: &Value, column: &Column) -> String {
    with_label(value(cell, column, Medium::Print), cell, column)
}

/// As [`labelled`], for a cell that reads as `text`.
pub(crate) fn with_label(text: String, cell: &Value, column: &Column) -> String {
    match column.label.rsplit(' ').next() {
        _ if matches!(column.name.as_str(), "backoff" | "scheme" | "name" | "node_kind") => text,
        _ if column.name == "baseline" => format!("over {text}"),
        Some(symbol) if symbol.chars().count() == 1 => format!("{symbol} = {text}"),
        _ => format!(
            "{}{} {text}",
            column.label_in_sentence(),
            if cell.number().is_some() { "" } else { ":" }
        ),
    }
}

#[cfg(test)]
mod tests {
    use effcap_engine::base::Type;

    use super::*;

    #[test]
    fn numbers_get_a_fitting_prefix_and_their_digits() {
        let cases = [
            (Unit::BitRate, Role::Result, "it", 5_205_352.6, "5.21 Mbit/s", "5.2054 Mbit/s"),
            (Unit::BitRate, Role::Result, "it", 999_960.0, "1.00 Mbit/s", "0.99996 Mbit/s"),
            (Unit::Seconds, Role::Axis, "it", 9e-6, "9 µs", "9 µs"),
            (Unit::PerBit, Role::Axis, "it", 1e-6, "10⁻⁶", "1e-6"),
            (Unit::PerBit, Role::Axis, "it", 2.5e-3, "2.5×10⁻³", "2.5e-3"),
            (Unit::Fraction, Role::Axis, "it", 1e-3, "0.1%", "0.1%"),
            (Unit::Fraction, Role::Axis, "it", 1e-6, "10⁻⁶", "1e-6"),
            (Unit::Fraction, Role::Result, "it", 8.05e-5, "0.00805%", "0.0080500%"),
            (Unit::Fraction, Role::Result, "it", 8.05e-12, "8.05×10⁻¹²", "8.0500e-12"),
            (Unit::Fraction, Role::Result, "it_gain", 0.627, "+62.7%", "+62.700%"),
            (Unit::Fraction, Role::Result, "it_error", -0.0834, "−8.3%", "-8.3400%"),
            (Unit::Watts, Role::Axis, "it", 1e-10, "−70 dBm", "-70 dBm"),
            (Unit::WattsPerHertz, Role::Setting, "it", 1e-20, "−170 dBm/Hz", "-170 dBm/Hz"),
        ];
        for (unit, role, name, number, print, terminal) in cases {
            let mut column = Column::new(name, "", Type::Float, unit, role);
            column.meaning.is_change = name != "it";
            assert_eq!(
                [Medium::Print, Medium::Terminal].map(|medium| value(
                    &number.into(),
                    &column,
                    medium
                )),
                [print, terminal]
            );
        }
    }
}
