//! How a result column is declared.

use crate::base::{Column, Role, Showing, Type, Unit};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Heading {
    pub name: &'static str,
    pub label: &'static str,
    pub holds: Type,
    pub unit: Unit,
    pub role: Role,
    pub help: &'static str,
    showing: Showing,
    noise_floor: f64,
    is_sampled: bool,
}

impl Heading {
    const fn new(name: &'static str, label: &'static str, holds: Type, unit: Unit) -> Self {
        let showing = Showing::UnlessEmpty;
        Self {
            name,
            label,
            holds,
            unit,
            role: Role::Result,
            help: "",
            showing,
            noise_floor: 0.0,
            is_sampled: false,
        }
    }

    pub const fn real(name: &'static str, label: &'static str, unit: Unit) -> Self {
        Self::new(name, label, Type::Float, unit)
    }

    pub const fn count(name: &'static str, label: &'static str) -> Self {
        Self::new(name, label, Type::Int, Unit::None)
    }

    pub const fn flag(name: &'static str, label: &'static str) -> Self {
        Self::new(name, label, Type::Bool, Unit::None)
    }

    pub const fn text(name: &'static str, label: &'static str) -> Self {
        Self::new(name, label, Type::Text, Unit::None)
    }

    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    /// Without this, it is a result.
    pub const fn role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub const fn showing(self, showing: Showing) -> Self {
        Self { showing, ..self }
    }

    /// For a column that consists of rounding errors.
    pub const fn noise_floor(self, noise_floor: f64) -> Self {
        Self { noise_floor, ..self }
    }

    /// For what is no estimate, but in a simulation depends on the random numbers.
    pub const fn sampled(self) -> Self {
        Self { is_sampled: true, ..self }
    }

    pub fn column(&self) -> Column {
        let mut column = Column::new(self.name, self.label, self.holds, self.unit, self.role);
        column.meaning.showing = self.showing;
        column.meaning.noise_floor = self.noise_floor;
        column.meaning.is_sampled = self.is_sampled;
        column
    }
}
