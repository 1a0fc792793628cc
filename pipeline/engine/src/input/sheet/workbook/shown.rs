//! What a cell shows, given what it holds and its number format.

use calamine::{CellErrorType, Data};

use crate::input::sheet::cells::{NOT_AVAILABLE, SheetCell};
use crate::syntax::quantity::unit_written;
use crate::syntax::text::plain_symbols;

/// What a number format does to the meaning of a number. Rounding does nothing to it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) enum NumberFormat {
    #[default]
    Plain,
    /// It shows a hundred times the number, and a per cent sign.
    Percent,
    /// It shows this unit after the number.
    WithUnit(String),
    /// It shows thousands or millions.
    Scaled,
}

impl NumberFormat {
    /// From a code of ECMA-376, 18.8.31, by its part for positive numbers.
    pub fn parse(code: &str) -> Self {
        let (mut signs, mut literal) = (String::new(), String::new());
        let mut characters = code.chars();
        while let Some(character) = characters.next() {
            match character {
                ';' => break,
                '"' => literal.extend(characters.by_ref().take_while(|&it| it != '"')),
                '\\' => literal.extend(characters.next()),
                '[' => drop(characters.by_ref().find(|&it| it == ']')),
                '_' | '*' => drop(characters.next()),
                sign => signs.push(sign),
            }
        }
        let symbol = plain_symbols(&literal).replace(' ', "");
        if signs.contains('%') {
            Self::Percent
        } else if signs.trim_end().ends_with(',') || signs.contains(",.") {
            Self::Scaled
        } else if !symbol.is_empty() && unit_written(&symbol).is_some() {
            Self::WithUnit(symbol)
        } else {
            Self::Plain
        }
    }

    fn show(&self, number: f64) -> SheetCell {
        let digits = |number: f64| match number.fract() == 0.0 && number.abs() < 1e15 {
            true => number.to_string(),
            false => format!("{number:?}"),
        };
        match self {
            Self::Plain => SheetCell::number(digits(number)),
            Self::Percent => SheetCell::number(format!("{}%", digits(hundredfold(number)))),
            Self::WithUnit(symbol) => SheetCell::number(format!("{} {symbol}", digits(number))),
            Self::Scaled => SheetCell::faulty(
                "the cell shows thousands or millions of what it holds: give it a plain format",
            ),
        }
    }
}

/// By moving the decimal point, so that 0.925 becomes 92.5 exactly.
fn hundredfold(number: f64) -> f64 {
    let text = format!("{number:e}");
    let moved = text.split_once('e').and_then(|(digits, exponent)| {
        format!("{digits}e{}", exponent.parse::<i32>().ok()? + 2).parse().ok()
    });
    moved.unwrap_or(number)
}

pub(super) fn shown(data: &Data, format: &NumberFormat) -> SheetCell {
    match data {
        Data::Empty => SheetCell::default(),
        Data::Int(count) if *format == NumberFormat::Plain => SheetCell::number(count),
        Data::Int(count) => format.show(*count as f64),
        Data::Float(number) => format.show(*number),
        Data::String(text) => SheetCell::text(text, false),
        Data::Bool(flag) => SheetCell::text(&flag.to_string(), false),
        Data::Error(CellErrorType::NA) => SheetCell::text(NOT_AVAILABLE, false),
        Data::Error(error) => SheetCell::faulty(format!("the cell holds the error {error}")),
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => SheetCell::faulty(
            "the workbook takes the cell for a date or a time: format it as a number or as text, \
             and type it again",
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_reads_as_it_shows() {
        for (code, text) in [
            ("General", "0.925"),
            ("#,##0.00_);[Red](#,##0.00)", "0.925"),
            ("0.0%", "92.5%"),
            ("[Blue]0 %;-0%", "92.5%"),
            ("0.0\"%\"", "0.925 %"),
            ("0\\%", "0.925 %"),
            ("0.00\" ms\"", "0.925 ms"),
            ("0\" apples\"", "0.925"),
            ("0.0,,\" Mbit/s\"", ""),
        ] {
            assert_eq!(shown(&Data::Float(0.925), &NumberFormat::parse(code)).text, text, "{code}");
        }
    }
}
