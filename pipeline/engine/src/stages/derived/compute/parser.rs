//! From the text of a formula to its tree. A complaint says at which character it arises.

use std::ops::Range;

use super::arithmetic::{BinaryOperator, UnaryOperator, function_names};
use super::term::{Term, UnitFault};
use super::tokens::{FormulaToken, TokenKind, token_after};
use crate::base::{Column, Type, Unit, excerpt};
use crate::syntax::text::plain_symbols;
use crate::syntax::{Choice, quantity, suggest};

const MOST_OPERATORS: usize = 100;
/// The canonical text of the longest formula stays below this.
const DEEPEST: usize = 2 * MOST_OPERATORS + 10;

/// A term, and where it stands in the text.
struct Phrase {
    term: Term,
    span: Range<usize>,
}

type Parsed = Result<Phrase, String>;

struct FormulaParser<'a> {
    text: &'a str,
    columns: &'a [Column],
    next: FormulaToken,
    operators: usize,
    depth: usize,
}

pub(super) fn parse(text: &str, columns: &[Column]) -> Result<Term, String> {
    let text = &plain_symbols(text);
    let next = token_after(text, 0);
    let mut parser = FormulaParser { text, columns, next, operators: 0, depth: 0 };
    let whole = parser.sum()?;
    if parser.next.kind == TokenKind::End {
        return Ok(whole.term);
    }
    Err(parser.unexpected("an operator, or a unit after a number"))
}

impl FormulaParser<'_> {
    fn complaint(&self, offset: usize, message: impl std::fmt::Display) -> String {
        format!("at character {}: {message}", self.text[..offset].chars().count() + 1)
    }

    fn shown(&self, span: &Range<usize>) -> String {
        excerpt(&self.text[span.clone()])
    }

    fn unexpected(&self, wanted: &str) -> String {
        let found = match self.next.kind {
            TokenKind::End => "the end".to_owned(),
            _ => format!("`{}`", self.shown(&self.next.span)),
        };
        self.complaint(self.next.span.start, format!("expected {wanted}, found {found}"))
    }

    /// Moves on, and returns where the token that it leaves stands.
    fn advance(&mut self) -> Range<usize> {
        let following = token_after(self.text, self.next.span.end);
        std::mem::replace(&mut self.next, following).span
    }

    fn take(&mut self, sign: char) -> Option<Range<usize>> {
        (self.next.kind == TokenKind::Sign(sign)).then(|| self.advance())
    }

    fn close(&mut self) -> Result<usize, String> {
        self.take(')').map(|span| span.end).ok_or_else(|| self.unexpected("`)`"))
    }

    fn count_operator(&mut self) -> Result<(), String> {
        self.operators += 1;
        if self.operators > MOST_OPERATORS {
            return Err(format!("it has more than the limit of {MOST_OPERATORS} operators"));
        }
        Ok(())
    }

    /// Such as "`slot` is in s".
    fn unit_of(&self, phrase: &Phrase) -> String {
        match phrase.term.unit().symbol() {
            "" => format!("`{}` is a pure number", self.shown(&phrase.span)),
            symbol => format!("`{}` is in {symbol}", self.shown(&phrase.span)),
        }
    }

    /// `units` says what each operand is.
    fn refuse(&self, fault: UnitFault, name: &str, at: usize, units: &[String]) -> String {
        let (first, last) = (&units[0], &units[units.len() - 1]);
        let message = match fault {
            UnitFault::Unlike => format!("`{name}` needs like units, but {first} and {last}"),
            UnitFault::NotPure => {
                format!("`{name}` needs a pure number, but {last}: divide it by a quantity")
            }
            UnitFault::VaryingExponent => format!("{first}, so its exponent must be a constant"),
            UnitFault::NoSuchUnit => {
                format!("{first}, and `{name}` gives a unit whose power is not whole, or beyond 9")
            }
        };
        self.complaint(at, message)
    }

    fn apply(&mut self, operator: UnaryOperator, operand: Phrase, span: Range<usize>) -> Parsed {
        self.count_operator()?;
        let units = [self.unit_of(&operand)];
        match Term::unary(operator, operand.term) {
            Ok(term) => Ok(Phrase { term, span }),
            Err(fault) => Err(self.refuse(fault, operator.name(), span.start, &units)),
        }
    }

    fn join(&mut self, operator: BinaryOperator, at: usize, left: Phrase, right: Phrase) -> Parsed {
        self.count_operator()?;
        let units = [self.unit_of(&left), self.unit_of(&right)];
        match Term::binary(operator, left.term, right.term) {
            Ok(term) => Ok(Phrase { term, span: left.span.start..right.span.end }),
            Err(fault) => Err(self.refuse(fault, operator.name(), at, &units)),
        }
    }

    fn sum(&mut self) -> Parsed {
        let mut left = self.product()?;
        loop {
            let operator = match self.next.kind {
                TokenKind::Sign('+') => BinaryOperator::Add,
                TokenKind::Sign('-') => BinaryOperator::Subtract,
                _ => return Ok(left),
            };
            let (at, right) = (self.advance().start, self.product()?);
            left = self.join(operator, at, left, right)?;
        }
    }

    fn product(&mut self) -> Parsed {
        let mut left = self.signed()?;
        loop {
            let operator = match self.next.kind {
                TokenKind::Sign('*') => BinaryOperator::Multiply,
                TokenKind::Sign('/') => BinaryOperator::Divide,
                _ => return Ok(left),
            };
            let (at, right) = (self.advance().start, self.signed()?);
            left = self.join(operator, at, left, right)?;
        }
    }

    fn signed(&mut self) -> Parsed {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(format!("it is nested deeper than the limit of {DEEPEST}"));
        }
        let phrase = match self.take('-') {
            Some(minus) => self.negative(minus.start),
            None => self.power(),
        };
        self.depth -= 1;
        phrase
    }

    /// The minus of `-70 dBm` belongs to the level, and the power is positive.
    fn negative(&mut self, start: usize) -> Parsed {
        let digits = &self.text[self.next.span.clone()];
        if let TokenKind::Number(unit) = self.next.kind
            && quantity::parse(digits, unit).is_ok_and(|it| it.level.is_some())
        {
            return self.quantity(&format!("-{digits}"), unit, start);
        }
        let operand = self.signed()?;
        let span = start..operand.span.end;
        self.apply(UnaryOperator::Negate, operand, span)
    }

    fn power(&mut self) -> Parsed {
        let base = self.operand()?;
        let Some(sign) = self.take('^') else { return Ok(base) };
        let exponent = self.signed()?;
        self.join(BinaryOperator::Power, sign.start, base, exponent)
    }

    /// The next token, which reads as `text`.
    fn quantity(&mut self, text: &str, unit: Unit, start: usize) -> Parsed {
        let value = quantity::parse(text, unit).map_err(|it| self.complaint(start, it))?.value;
        let span = start..self.advance().end;
        if unit != Unit::None && self.next.kind == TokenKind::Sign('^') {
            let advice = format!("a power of a quantity needs brackets: ({})^…", excerpt(text));
            return Err(self.complaint(start, advice));
        }
        Ok(Phrase { term: Term::number(value, unit), span })
    }

    fn operand(&mut self) -> Parsed {
        let (text, span) = (self.text, self.next.span.clone());
        match self.next.kind {
            TokenKind::Number(unit) => self.quantity(&text[span.clone()], unit, span.start),
            TokenKind::Name => {
                self.advance();
                if self.take('(').is_some() { self.call(span) } else { self.column(span) }
            }
            TokenKind::Sign('(') => {
                self.advance();
                let term = self.sum()?.term;
                Ok(Phrase { term, span: span.start..self.close()? })
            }
            _ => Err(self.unexpected("a column, a number or `(`")),
        }
    }

    fn column(&self, span: Range<usize>) -> Parsed {
        let (name, shown) = (&self.text[span.clone()], self.shown(&span));
        let fault = match self.columns.iter().find(|column| column.name == name) {
            Some(column) if column.holds != Type::Text => {
                return Ok(Phrase { term: Term::column(column), span });
            }
            Some(_) => format!("`{shown}` does not hold numbers"),
            None => {
                let hint = suggest(name, self.columns.iter().map(|column| column.name.as_str()));
                format!("the stage has no column `{shown}`; {hint}")
            }
        };
        Err(self.complaint(span.start, fault))
    }

    /// What follows the opening bracket of the function whose name stands at `span`.
    fn call(&mut self, span: Range<usize>) -> Parsed {
        let name = &self.text[span.clone()];
        if let Some(function) = UnaryOperator::named(name) {
            let (operand, end) = (self.sum()?, self.close()?);
            return self.apply(function, operand, span.start..end);
        }
        let Some(function) = BinaryOperator::named(name) else {
            let (shown, names) = (self.shown(&span), function_names().join(", "));
            let fault = format!("there is no function `{shown}`; expected one of {names}");
            return Err(self.complaint(span.start, fault));
        };
        let mut left = self.sum()?;
        if self.next.kind != TokenKind::Sign(',') {
            return Err(self.unexpected("`,` and a second value of the same row"));
        }
        while self.take(',').is_some() {
            let right = self.sum()?;
            left = self.join(function, span.start, left, right)?;
        }
        Ok(Phrase { term: left.term, span: span.start..self.close()? })
    }
}
