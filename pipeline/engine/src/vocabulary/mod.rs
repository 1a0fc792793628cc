//! The one table of parameters and result columns. Parsing, errors, column metadata, the JSON
//! Schema and the reference page all derive from it.

mod parameters;
mod results;

use std::sync::LazyLock;

pub use self::parameters::Param;
use self::parameters::TABLE;
pub use self::results::{Output, outputs};
pub(crate) use self::results::{reliability_flag, result};
use crate::input::axis::Axis;
use crate::input::quantity;
use crate::value::{Column, Role, Type, Unit, Value};

/// The stages that compute on a grid of parameters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Analysis,
    Simulation,
    Allocation,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Analysis, Self::Simulation, Self::Allocation];

    pub fn name(self) -> &'static str {
        match self {
            Self::Analysis => "analysis",
            Self::Simulation => "simulation",
            Self::Allocation => "allocation",
        }
    }

    pub fn parameters(self) -> impl Iterator<Item = Param> {
        Param::all().filter(move |param| param.spec().kinds.contains(&self))
    }
}

/// The values that a parameter can take. Bounds are inclusive.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Domain {
    Count(i64, i64),
    Real(Unit, f64, f64),
    Choice(&'static [&'static str]),
    File,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fallback {
    /// The default, as a user would type it.
    Is(&'static str),
    /// No default value; what leaving the parameter out means.
    Means(&'static str),
}

#[derive(Debug)]
pub struct Spec {
    pub param: Param,
    pub name: &'static str,
    pub label: &'static str,
    pub domain: Domain,
    pub default: Fallback,
    pub kinds: &'static [Kind],
    pub help: &'static str,
}

static DEFAULTS: LazyLock<Vec<Value>> = LazyLock::new(|| {
    let default = |spec: &Spec| match spec.default {
        Fallback::Is(text) => spec.param.parse(text).unwrap_or_default(),
        Fallback::Means(_) => Value::Null,
    };
    TABLE.iter().map(default).collect()
});

impl Param {
    pub const COUNT: usize = TABLE.len();

    /// In the order of columns and of axes, slowest first.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|spec| spec.param)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|param| param.name() == name)
    }

    pub fn spec(self) -> &'static Spec {
        &TABLE[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.spec().name
    }

    pub fn default(self) -> &'static Value {
        &DEFAULTS[self as usize]
    }

    pub fn column(self, role: Role) -> Column {
        let (holds, unit) = match self.spec().domain {
            Domain::Count(..) => (Type::Int, Unit::None),
            Domain::Real(unit, ..) => (Type::Float, unit),
            Domain::Choice(_) | Domain::File => (Type::Text, Unit::None),
        };
        Column { name: self.name().to_owned(), holds, unit, role, label: self.spec().label.to_owned() }
    }

    /// The least and the greatest value of a numeric parameter.
    pub(crate) fn extremes(self) -> Axis {
        Axis::List(match self.spec().domain {
            Domain::Count(least, most) => vec![Value::Int(least), Value::Int(most)],
            Domain::Real(_, least, most) => vec![least.into(), most.into()],
            Domain::Choice(_) | Domain::File => vec![self.default().clone()],
        })
    }

    /// Reads one value as a user types it.
    pub fn parse(self, text: &str) -> Result<Value, String> {
        self.check(match self.spec().domain {
            Domain::Count(..) => Value::Int(quantity::count(text)?),
            Domain::Real(unit, ..) => quantity::parse(text, unit)?.value.into(),
            Domain::Choice(choices) => quantity::choice(text, choices)?.into(),
            Domain::File => text.to_owned().into(),
        })
    }

    /// Passes a value that is within the parameter's range.
    pub fn check(self, value: Value) -> Result<Value, String> {
        let is_within = match (self.spec().domain, &value) {
            (Domain::Count(least, most), Value::Int(count)) => (least..=most).contains(count),
            (Domain::Real(_, least, most), Value::Float(number)) => (least..=most).contains(number),
            (Domain::Choice(choices), Value::Text(text)) => choices.contains(&text.as_ref()),
            (Domain::File, Value::Text(_)) => true,
            _ => false,
        };
        if is_within {
            return Ok(value);
        }
        let unit = self.column(Role::Setting).unit;
        Err(format!(
            "{} is outside the limits: expected {}",
            quantity::write(&value, unit),
            self.spec().domain.describe()
        ))
    }
}

impl Domain {
    pub fn describe(self) -> String {
        match self {
            Self::Count(least, most) => format!("{least} to {most}"),
            Self::Real(unit, least, most) => {
                let short = |number: f64| {
                    if number == 0.0 || (1e-2..1e4).contains(&number.abs()) {
                        number.to_string()
                    } else {
                        format!("{number:e}")
                    }
                };
                let symbol = if unit == Unit::PerBit { "" } else { unit.symbol() };
                format!("{} to {} {symbol}", short(least), short(most)).trim_end().to_owned()
            }
            Self::Choice(choices) => choices.join(", "),
            Self::File => "a path".to_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_in_the_order_of_the_enum_and_its_defaults_parse() {
        for (index, spec) in TABLE.iter().enumerate() {
            assert_eq!(spec.param as usize, index, "{}", spec.name);
            assert_eq!(spec.param.default().is_null(), matches!(spec.default, Fallback::Means(_)), "{}", spec.name);
        }
        assert_eq!(Param::all().last(), Some(Param::Theta), "stages rely on θ being the fastest axis");
    }
}
