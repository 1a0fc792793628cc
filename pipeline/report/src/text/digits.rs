//! Plain numbers, to so many significant digits.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    /// Three digits, with a real minus sign and powers of ten.
    Print,
    /// Five digits, in characters that can be typed back in.
    Terminal,
}

/// The exponent of the leading digit, once rounded to so many digits.
pub(super) fn magnitude(number: f64, count: usize) -> i32 {
    let text = format!("{number:.*e}", count - 1);
    text.split_once('e').and_then(|(_, exponent)| exponent.parse().ok()).unwrap_or(0)
}

/// A number that has no more significant digits than this was typed, or is as good as typed.
const MOST_TYPED: usize = 10;

/// At least `least` digits, and all those of a number that was typed: rounding it could give it the
/// label of another.
pub(crate) fn typed_digits(number: f64, least: usize) -> usize {
    let is_exact = |count: &usize| {
        let rounded = format!("{number:.*e}", count - 1).parse::<f64>();
        rounded.is_ok_and(|rounded| (rounded - number).abs() <= 1e-14 * number.abs())
    };
    (least..=MOST_TYPED).find(is_exact).unwrap_or(least)
}

fn raised(sign: char) -> char {
    let digit = sign.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize));
    digit.unwrap_or('⁻')
}

/// The ordinary sign for a superscript one.
pub(crate) fn lowered(sign: char) -> Option<char> {
    let mut pairs = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789−".chars());
    pairs.find(|pair| pair.0 == sign).map(|pair| pair.1)
}

pub(crate) fn power_of_ten(exponent: i32) -> String {
    format!("10{}", exponent.to_string().chars().map(raised).collect::<String>())
}

fn trimmed(text: &str, trims: bool) -> &str {
    if trims && text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.')
    } else {
        text
    }
}

/// So many significant digits; `trims` drops the zeros at the end.
pub fn digits(number: f64, count: usize, trims: bool, medium: Medium) -> String {
    let exponent = magnitude(number, count);
    let text = if number == 0.0 {
        "0".to_owned()
    } else if (-2..6).contains(&exponent) {
        let decimals = (count as i32 - 1 - exponent).max(0) as usize;
        trimmed(&format!("{number:.decimals$}"), trims).to_owned()
    } else {
        scientific(number, count, trims, medium)
    };
    if medium == Medium::Print { text.replace('-', "−") } else { text }
}

pub(super) fn scientific(number: f64, count: usize, trims: bool, medium: Medium) -> String {
    let text = format!("{number:.*e}", count - 1);
    let mantissa = trimmed(text.split('e').next().unwrap_or(""), trims);
    let exponent = magnitude(number, count);
    match medium {
        Medium::Terminal => format!("{mantissa}e{exponent}"),
        Medium::Print if mantissa == "1" => power_of_ten(exponent),
        Medium::Print => format!("{mantissa}×{}", power_of_ten(exponent)),
    }
}
