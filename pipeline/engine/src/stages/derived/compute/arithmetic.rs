//! What a formula can do to numbers. It is the same on every machine.

use crate::syntax::Choice;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum UnaryOperator {
    Negate,
    Abs,
    Sqrt,
    Exp,
    Ln,
    Log2,
    Log10,
}

impl Choice for UnaryOperator {
    const OPTIONS: &'static [(&'static str, Self)] = &[
        ("-", Self::Negate),
        ("abs", Self::Abs),
        ("sqrt", Self::Sqrt),
        ("exp", Self::Exp),
        ("ln", Self::Ln),
        ("log2", Self::Log2),
        ("log10", Self::Log10),
    ];
}

impl UnaryOperator {
    pub fn apply(self, number: f64) -> f64 {
        match self {
            Self::Negate => -number,
            Self::Abs => number.abs(),
            Self::Sqrt => number.sqrt(),
            Self::Exp => libm::exp(number),
            Self::Ln => libm::log(number),
            Self::Log2 => libm::log2(number),
            Self::Log10 => libm::log10(number),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum BinaryOperator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

impl Choice for BinaryOperator {
    const OPTIONS: &'static [(&'static str, Self)] = &[
        ("+", Self::Add),
        ("-", Self::Subtract),
        ("*", Self::Multiply),
        ("/", Self::Divide),
        ("^", Self::Power),
        ("min", Self::Min),
        ("max", Self::Max),
    ];
}

impl BinaryOperator {
    pub fn apply(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Power => libm::pow(left, right),
            Self::Min => left.min(right),
            Self::Max => left.max(right),
        }
    }

    /// Whether it is written before its operands.
    pub fn is_function(self) -> bool {
        matches!(self, Self::Min | Self::Max)
    }
}

/// The names that may stand before a bracket.
pub(super) fn function_names() -> Vec<&'static str> {
    let names = BinaryOperator::names().into_iter().chain(UnaryOperator::names());
    names.filter(|name| name.starts_with(char::is_alphabetic)).collect()
}
