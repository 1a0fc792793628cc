//! The words of a formula.

use std::ops::Range;

use crate::base::Unit;
use crate::syntax::quantity::unit_written;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum TokenKind {
    /// With the unit that follows it.
    Number(Unit),
    Name,
    /// Any other character; `**` counts as `^`.
    Sign(char),
    End,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct FormulaToken {
    pub kind: TokenKind,
    pub span: Range<usize>,
}

fn length_while(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|letter| !belongs(letter)).unwrap_or(text.len())
}

fn is_in_a_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The length of the digits and the exponent that `text` starts with.
fn numeral_length(text: &str) -> usize {
    let digits = length_while(text, |letter| letter.is_ascii_digit() || letter == '.');
    let Some(exponent) = text[digits..].strip_prefix(['e', 'E']) else { return digits };
    let sign = usize::from(exponent.starts_with(['+', '-']));
    match length_while(&exponent[sign..], |letter| letter.is_ascii_digit()) {
        0 => digits,
        length => digits + 1 + sign + length,
    }
}

/// The longest unit that `text` starts with, and its length. In `ms/slot` that is `ms`.
fn leading_unit(text: &str) -> Option<(Unit, usize)> {
    let spaces = length_while(text, |letter| letter == ' ');
    let rest = &text[spaces..];
    let word = &rest[..length_while(rest, |it| is_in_a_name(it) || it == '/' || it == '%')];
    let ends = word.match_indices('/').map(|(end, _)| end).take(3).chain([word.len()]);
    let units =
        ends.filter(|&end| end > 0).filter_map(|end| Some((unit_written(&word[..end])?, end)));
    units.last().map(|(unit, end)| (unit, spaces + end))
}

fn first_token(text: &str, first: char) -> (TokenKind, usize) {
    if first.is_ascii_digit() || first == '.' {
        let numeral = numeral_length(text);
        let (unit, length) = leading_unit(&text[numeral..]).unwrap_or((Unit::None, 0));
        return (TokenKind::Number(unit), numeral + length);
    }
    match first {
        '*' if text.starts_with("**") => (TokenKind::Sign('^'), 2),
        '×' | '·' => (TokenKind::Sign('*'), first.len_utf8()),
        _ if is_in_a_name(first) => (TokenKind::Name, length_while(text, is_in_a_name)),
        _ => (TokenKind::Sign(first), first.len_utf8()),
    }
}

/// The token that follows `offset`.
pub(super) fn token_after(text: &str, offset: usize) -> FormulaToken {
    let start = offset + length_while(&text[offset..], char::is_whitespace);
    let rest = &text[start..];
    let (kind, length) =
        rest.chars().next().map_or((TokenKind::End, 0), |it| first_token(rest, it));
    FormulaToken { kind, span: start..start + length }
}
