//! The values that a parameter, or a column of an attached table, can take.

use crate::base::{Type, Unit, Value};
use crate::syntax::{Choice, choose, quantity};

/// The tables that a stage can be given as files.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TableKind {
    Users,
    Nodes,
    Losses,
    Flows,
}

/// Bounds are inclusive.
#[derive(Debug, Clone, Copy)]
pub enum Domain {
    Count(i64, i64),
    Real(Unit, f64, f64),
    Choice(fn() -> Vec<&'static str>),
    /// True or false.
    Flag,
    /// Any text.
    Text,
    /// The path of a table.
    File(TableKind),
}

impl Domain {
    pub fn holds(self) -> Type {
        match self {
            Self::Count(..) => Type::Int,
            Self::Real(..) => Type::Float,
            Self::Flag => Type::Bool,
            Self::Choice(_) | Self::Text | Self::File(_) => Type::Text,
        }
    }

    pub fn unit(self) -> Unit {
        if let Self::Real(unit, ..) = self { unit } else { Unit::None }
    }

    /// Reads one value as a user types it.
    pub fn parse(self, text: &str) -> Result<Value, String> {
        self.check(match self {
            Self::Count(..) => Value::Int(quantity::count(text)?),
            Self::Real(unit, ..) => quantity::parse(text, unit)?.value.into(),
            Self::Choice(names) => choose(text, &names())?.into(),
            Self::Flag => bool::parse(text)?.into(),
            Self::Text | Self::File(_) => text.to_owned().into(),
        })
    }

    /// Passes a value that is within the range.
    pub fn check(self, value: Value) -> Result<Value, String> {
        let is_within = match (self, &value) {
            (Self::Count(least, most), Value::Int(count)) => (least..=most).contains(count),
            (Self::Real(_, least, most), Value::Float(number)) => (least..=most).contains(number),
            (Self::Choice(names), Value::Text(text)) => names().contains(&text.as_ref()),
            (Self::Text | Self::File(_), Value::Text(_)) | (Self::Flag, Value::Bool(_)) => true,
            _ => false,
        };
        if is_within {
            return Ok(value);
        }
        let shown = quantity::write(&value, self.unit());
        Err(format!("{shown} is outside the limits: expected {}", self.describe()))
    }

    pub fn describe(self) -> String {
        match self {
            Self::Count(least, most) => format!("{least} to {most}"),
            Self::Real(unit, least, most) => {
                let symbol = if unit == Unit::PerBit { "" } else { unit.symbol() };
                format!("{} to {} {symbol}", short(least), short(most)).trim_end().to_owned()
            }
            Self::Choice(names) => names().join(", "),
            Self::Flag => "true, false".to_owned(),
            Self::Text => "text".to_owned(),
            Self::File(_) => "a path".to_owned(),
        }
    }
}

fn short(number: f64) -> String {
    if number == 0.0 || (1e-2..1e4).contains(&number.abs()) {
        number.to_string()
    } else {
        format!("{number:e}")
    }
}
