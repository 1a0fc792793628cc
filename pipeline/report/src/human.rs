//! Values in the units and digits that people read.

use effcap_engine::{Column, Role, Unit, Value};

/// What stands for a value that does not apply.
pub const NOTHING: &str = "–";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    /// Three digits, with a real minus sign and powers of ten.
    Print,
    /// Five digits, in characters that can be typed back in.
    Terminal,
}

/// The exponent of the leading digit, once rounded to so many digits.
fn magnitude(number: f64, digits: usize) -> i32 {
    format!("{number:.*e}", digits - 1).split_once('e').and_then(|parts| parts.1.parse().ok()).unwrap_or(0)
}

pub(crate) fn power_of_ten(exponent: i32) -> String {
    let raised =
        |digit: char| digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    format!("10{}", exponent.to_string().chars().map(raised).collect::<String>())
}

/// So many significant digits; `trims` drops the zeros at the end.
pub fn digits(number: f64, count: usize, trims: bool, medium: Medium) -> String {
    let trim = |text: String| {
        if trims && text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
    };
    let exponent = magnitude(number, count);
    let text = if number == 0.0 {
        "0".to_owned()
    } else if (-2..6).contains(&exponent) {
        trim(format!("{number:.*}", (count as i32 - 1 - exponent).max(0) as usize))
    } else {
        scientific(number, count, trims, medium)
    };
    if medium == Medium::Print { text.replace('-', "−") } else { text }
}

fn scientific(number: f64, count: usize, trims: bool, medium: Medium) -> String {
    let text = format!("{number:.*e}", count - 1);
    let mantissa = text.split('e').next().unwrap_or("");
    let mantissa =
        if trims && mantissa.contains('.') { mantissa.trim_end_matches('0').trim_end_matches('.') } else { mantissa };
    match (medium, magnitude(number, count)) {
        (Medium::Terminal, exponent) => format!("{mantissa}e{exponent}"),
        (Medium::Print, exponent) if mantissa == "1" => power_of_ten(exponent),
        (Medium::Print, exponent) => format!("{mantissa}×{}", power_of_ten(exponent)),
    }
}

/// The multiple of `unit` that suits `number`: its size, and its symbol.
pub(crate) fn prefixed(unit: Unit, number: f64) -> (f64, String) {
    let (least, most) = match unit {
        Unit::Seconds => (-3, 0),
        Unit::Watts => (-3, 1),
        Unit::Hertz | Unit::BitRate | Unit::BitsPerJoule | Unit::Bits => (0, 3),
        Unit::Fraction => return (0.01, "%".to_owned()),
        _ => (0, 0),
    };
    let step = if number == 0.0 { 0 } else { magnitude(number, 3).div_euclid(3).clamp(least, most) };
    let (size, prefix) =
        [(1e-9, "n"), (1e-6, "µ"), (1e-3, "m"), (1.0, ""), (1e3, "k"), (1e6, "M"), (1e9, "G")][(step + 3) as usize];
    (size, format!("{prefix}{}", unit.symbol()))
}

/// Whether the column holds a change, which reads best with its sign.
pub(crate) fn is_signed(column: &Column) -> bool {
    column.unit == Unit::Fraction && column.name.split('_').skip(1).any(|word| word == "gain" || word == "error")
}

fn number(value: f64, column: &Column, medium: Medium) -> String {
    let is_result = column.role == Role::Result;
    let count = if medium == Medium::Terminal { 5 } else { 3 } + usize::from(!is_result);
    let plain = |value: f64| digits(value, count, !is_result, medium);
    match column.unit {
        Unit::PerBit if value != 0.0 && value.abs() < 1.0 => scientific(value, count, !is_result, medium),
        Unit::PerBit | Unit::None => plain(value),
        Unit::WattsPerHertz if value > 0.0 => format!("{} dBm/Hz", plain(10.0 * libm::log10(value) + 30.0)),
        Unit::Fraction if is_signed(column) && is_result && medium == Medium::Print && value.abs() < 0.1 => {
            let text = format!("{:+.*}%", if value.abs() < 0.01 { 2 } else { 1 }, 100.0 * value);
            if value.abs() < 5e-5 { "0.00%".to_owned() } else { text.replace('-', "−") }
        }
        Unit::Fraction if !is_result && value != 0.0 && value.abs() < 1e-4 => plain(value),
        // Small shares stay in the notation of their neighbours in a column or an interval.
        Unit::Fraction if !is_signed(column) && (1e-7..1e-4).contains(&value) => {
            format!("{:.*}%", (count as i32 - 1 - magnitude(100.0 * value, count)) as usize, 100.0 * value)
        }
        Unit::Fraction => {
            format!("{}{}%", if is_signed(column) && value > 0.0 { "+" } else { "" }, plain(100.0 * value))
        }
        unit => {
            let (size, symbol) = prefixed(unit, value);
            format!("{} {symbol}", plain(value / size))
        }
    }
}

pub fn value(value: &Value, column: &Column, medium: Medium) -> String {
    match value {
        Value::Null => NOTHING.to_owned(),
        Value::Bool(flag) if medium == Medium::Print => if *flag { "yes" } else { "no" }.to_owned(),
        Value::Float(float) => number(*float, column, medium),
        Value::Text(text) if medium == Medium::Print => match (column.name.as_str(), text.as_ref()) {
            ("backoff" | "wifi_access" | "baseline", "fcw" | "vcw" | "dcf") => text.to_uppercase(),
            ("scheme" | "baseline", "equal") => "equal power".to_owned(),
            ("scheme" | "baseline", "channel-inversion") => "channel inversion".to_owned(),
            ("fading", "rayleigh") => "Rayleigh".to_owned(),
            _ => text.to_string(),
        },
        other => other.to_string(),
    }
}

/// A value with as much of its column's label as it needs to stand alone: `N = 5`, `FCW`.
pub(crate) fn labelled(cell: &Value, column: &Column) -> String {
    let text = value(cell, column, Medium::Print);
    match column.label.rsplit(' ').next() {
        _ if matches!(column.name.as_str(), "backoff" | "scheme" | "name") => text,
        _ if column.name == "baseline" => format!("over {text}"),
        Some(symbol) if symbol.chars().count() == 1 => format!("{symbol} = {text}"),
        _ => format!("{}{} {text}", column.label_in_sentence(), if cell.number().is_some() { "" } else { ":" }),
    }
}

#[cfg(test)]
mod tests {
    use effcap_engine::Type;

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
            (Unit::Fraction, Role::Result, "it", 8.05e-12, "8.05×10⁻¹⁰%", "8.0500e-10%"),
            (Unit::Fraction, Role::Result, "it_gain", 0.627, "+62.7%", "+62.700%"),
            (Unit::Fraction, Role::Result, "it_error", -0.0834, "−8.3%", "-8.3400%"),
            (Unit::WattsPerHertz, Role::Setting, "it", 1e-20, "−170 dBm/Hz", "-170 dBm/Hz"),
        ];
        for (unit, role, name, number, print, terminal) in cases {
            let column = Column { name: name.to_owned(), holds: Type::Float, unit, role, label: String::new() };
            assert_eq!(
                [Medium::Print, Medium::Terminal].map(|medium| value(&number.into(), &column, medium)),
                [print, terminal]
            );
        }
    }
}
