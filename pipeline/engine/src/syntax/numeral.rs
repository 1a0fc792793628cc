//! A typed number, taken apart.

use super::text::plain_symbols;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Numeral {
    /// With their sign, points and commas.
    pub digits: String,
    pub exponent: Option<i32>,
    /// What follows the number, without spaces.
    pub symbol: String,
}

impl Numeral {
    pub fn split(text: &str) -> Self {
        let text = plain_symbols(text);
        let text = text.trim();
        let (digits, rest) = text.split_at(digits_end(text));
        let (exponent, symbol) = match split_exponent(rest) {
            Some((exponent, symbol)) => (Some(exponent), symbol),
            None => (None, rest),
        };
        Self { digits: digits.replace(['_', ' '], ""), exponent, symbol: symbol.replace(' ', "") }
    }

    pub fn has_digits(&self) -> bool {
        self.digits.contains(|character: char| character.is_ascii_digit())
    }

    /// Whether the `separator` could as well mark thousands, as in `1,234`.
    pub fn may_group_thousands(&self, separator: char) -> bool {
        let unsigned = self.digits.trim_start_matches(['-', '+']);
        let Some((whole, rest)) = unsigned.split_once(separator) else { return false };
        self.exponent.is_none()
            && (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && whole.bytes().chain(rest.bytes()).all(|byte| byte.is_ascii_digit())
    }
}

/// The length of the sign and the digits that `text` starts with. A space may group thousands.
fn digits_end(text: &str) -> usize {
    for (index, character) in text.char_indices() {
        let belongs = match character {
            '0'..='9' | '.' | ',' | '_' => true,
            '+' | '-' => index == 0,
            ' ' => index > 0 && leading_digits(&text[index + 1..]) == 3,
            _ => false,
        };
        if !belongs {
            return index;
        }
    }
    text.len()
}

fn leading_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// The exponent that `text` starts with, and what follows it.
fn split_exponent(text: &str) -> Option<(i32, &str)> {
    let text = text.strip_prefix(['e', 'E'])?;
    let sign = usize::from(text.starts_with(['+', '-']));
    let (exponent, rest) = text.split_at(sign + leading_digits(&text[sign..]));
    Some((exponent.parse::<i16>().ok()?.into(), rest))
}
