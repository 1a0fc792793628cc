//! A formula as a tree, in which every part knows its unit.

use std::fmt;

use super::arithmetic::{BinaryOperator, UnaryOperator};
use crate::base::{Column, Type, Unit, UnitPowers};
use crate::syntax::Choice;

#[derive(Debug, Clone)]
pub(super) enum TermShape {
    /// In SI units, and not negative.
    Number(f64),
    Column(String),
    Unary(UnaryOperator, Box<Term>),
    Binary(BinaryOperator, Box<Term>, Box<Term>),
}

#[derive(Debug, Clone)]
pub(super) struct Term {
    pub shape: TermShape,
    pub powers: UnitPowers,
    /// Whether every value is a count.
    pub is_whole: bool,
    /// Whether, as a pure number, it reads best as a percentage.
    is_share: bool,
}

/// Why an operator cannot take its operands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum UnitFault {
    Unlike,
    /// The last operand has a unit.
    NotPure,
    VaryingExponent,
    NoSuchUnit,
}

impl Term {
    pub fn number(value: f64, unit: Unit) -> Self {
        let powers = unit.powers();
        let is_whole = powers.is_pure() && value.fract() == 0.0 && value < 1e15;
        Self { shape: TermShape::Number(value), powers, is_whole, is_share: false }
    }

    /// A flag counts as 0 or 1.
    pub fn column(column: &Column) -> Self {
        Self {
            shape: TermShape::Column(column.name.clone()),
            powers: column.unit.powers(),
            is_whole: matches!(column.holds, Type::Int | Type::Bool),
            is_share: column.unit == Unit::Fraction,
        }
    }

    pub fn unary(operator: UnaryOperator, operand: Self) -> Result<Self, UnitFault> {
        let keeps_its_kind = matches!(operator, UnaryOperator::Negate | UnaryOperator::Abs);
        let powers = match operator {
            _ if keeps_its_kind => operand.powers,
            UnaryOperator::Sqrt => operand.powers.raised(0.5).ok_or(UnitFault::NoSuchUnit)?,
            _ if operand.powers.is_pure() => UnitPowers::default(),
            _ => return Err(UnitFault::NotPure),
        };
        Ok(Self {
            powers,
            is_whole: keeps_its_kind && operand.is_whole,
            is_share: keeps_its_kind && operand.is_share,
            shape: TermShape::Unary(operator, operand.into()),
        })
    }

    pub fn binary(operator: BinaryOperator, left: Self, right: Self) -> Result<Self, UnitFault> {
        use BinaryOperator::{Add, Divide, Max, Min, Multiply, Power, Subtract};
        if matches!(operator, Add | Subtract) && left.is_power() && right.unit() == Unit::Decibels {
            let tenths = Self::binary(Divide, right, Self::number(10.0, Unit::Decibels))?;
            let ratio = Self::binary(Power, Self::number(10.0, Unit::None), tenths)?;
            return Self::binary(if operator == Add { Multiply } else { Divide }, left, ratio);
        }
        if operator == Add && left.unit() == Unit::Decibels && right.is_power() {
            return Self::binary(Add, right, left);
        }
        let powers = match operator {
            Add | Subtract | Min | Max => Some(left.unit_shared_with(&right)?),
            Multiply => left.powers.times(right.powers),
            Divide => right.powers.raised(-1.0).and_then(|inverse| left.powers.times(inverse)),
            Power if !right.powers.is_pure() => return Err(UnitFault::NotPure),
            Power if left.powers.is_pure() => Some(UnitPowers::default()),
            Power => left.powers.raised(right.constant().ok_or(UnitFault::VaryingExponent)?),
        };
        Ok(Self {
            powers: powers.ok_or(UnitFault::NoSuchUnit)?,
            is_whole: left.is_whole && right.is_whole && !matches!(operator, Divide | Power),
            is_share: match operator {
                Divide => left.is_share && right.is_whole,
                // Times 100, it has been made a percentage already.
                Multiply if left.constant().or(right.constant()).is_some() => false,
                Power => false,
                _ => left.is_share || right.is_share,
            },
            shape: TermShape::Binary(operator, left.into(), right.into()),
        })
    }

    fn is_power(&self) -> bool {
        matches!(self.unit(), Unit::Watts | Unit::WattsPerHertz)
    }

    /// The first two powers that it takes one from the other, which may be meant in decibels.
    pub fn power_difference(&self) -> Option<[&Self; 2]> {
        match &self.shape {
            TermShape::Binary(BinaryOperator::Subtract, left, right)
                if left.is_power() && right.is_power() =>
            {
                Some([left, right])
            }
            TermShape::Binary(_, left, right) => {
                left.power_difference().or_else(|| right.power_difference())
            }
            TermShape::Unary(_, operand) => operand.power_difference(),
            TermShape::Number(_) | TermShape::Column(_) => None,
        }
    }

    /// A bare 0 goes with every unit.
    fn unit_shared_with(&self, other: &Self) -> Result<UnitPowers, UnitFault> {
        if self.powers.is_like(other.powers) || other.is_bare_zero() {
            Ok(self.powers)
        } else if self.is_bare_zero() {
            Ok(other.powers)
        } else {
            Err(UnitFault::Unlike)
        }
    }

    fn is_bare_zero(&self) -> bool {
        self.powers.is_pure() && matches!(self.shape, TermShape::Number(0.0))
    }

    /// Its value, if no column enters it.
    fn constant(&self) -> Option<f64> {
        match &self.shape {
            TermShape::Number(value) => Some(*value),
            TermShape::Column(_) => None,
            TermShape::Unary(operator, operand) => Some(operator.apply(operand.constant()?)),
            TermShape::Binary(operator, left, right) => {
                Some(operator.apply(left.constant()?, right.constant()?))
            }
        }
    }

    pub fn unit(&self) -> Unit {
        match Unit::of(self.powers) {
            Unit::None if self.is_share => Unit::Fraction,
            unit => unit,
        }
    }

    pub fn reads(&self, column: &str) -> bool {
        match &self.shape {
            TermShape::Number(_) => false,
            TermShape::Column(name) => name == column,
            TermShape::Unary(_, operand) => operand.reads(column),
            TermShape::Binary(_, left, right) => left.reads(column) || right.reads(column),
        }
    }
}

/// The canonical text, which reads back as the same tree.
impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.shape {
            TermShape::Number(value) => match self.unit() {
                Unit::None => write!(out, "{value:?}"),
                Unit::PerBit => write!(out, "({value:?} /bit)"),
                unit => write!(out, "({value:?} {})", unit.symbol()),
            },
            TermShape::Column(name) => out.write_str(name),
            TermShape::Unary(UnaryOperator::Negate, operand) => write!(out, "(-{operand})"),
            TermShape::Unary(function, operand) => write!(out, "{}({operand})", function.name()),
            TermShape::Binary(function, left, right) if function.is_function() => {
                write!(out, "{}({left}, {right})", function.name())
            }
            TermShape::Binary(sign, left, right) => write!(out, "({left} {} {right})", sign.name()),
        }
    }
}
