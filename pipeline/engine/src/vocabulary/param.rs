//! Looking a parameter up in the table.

use super::declaration::Declaration;
use super::domain::Domain;
use super::kind::GridKind;
use super::parameters::{ALL, Param, TABLE};
use crate::base::{Column, ManifestFormat, Role, Value};

impl Param {
    pub const COUNT: usize = ALL.len();

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        ALL.iter().copied()
    }

    /// The parameters of a kind of stage.
    pub fn of(kind: GridKind) -> impl Iterator<Item = Self> + Clone {
        Self::all().filter(move |param| param.is_taken_by(kind))
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|param| param.name() == name)
    }

    pub fn declaration(self) -> &'static Declaration<Self> {
        &TABLE[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.declaration().name
    }

    pub fn domain(self) -> Domain {
        self.declaration().domain
    }

    /// Null if it has none.
    pub fn default(self) -> &'static Value {
        &self.declaration().default
    }

    /// Whether it names a file, and so has no column.
    pub fn is_file(self) -> bool {
        matches!(self.domain(), Domain::File(_))
    }

    /// The kinds of stage that take it.
    pub fn kinds(self) -> impl Iterator<Item = GridKind> {
        GridKind::ALL.into_iter().filter(move |&kind| self.is_taken_by(kind))
    }

    pub fn is_taken_by(self, kind: GridKind) -> bool {
        self.reaches(kind, ManifestFormat::NEWEST)
    }

    /// Whether it reaches such a stage when it is shared or inherited.
    pub fn reaches(self, kind: GridKind, format: ManifestFormat) -> bool {
        self.declaration().reach.iter().any(|&(taker, since)| taker == kind && since <= format)
    }

    pub fn column(self, role: Role) -> Column {
        let Declaration { name, label, domain, .. } = self.declaration();
        Column::new(name, label, domain.holds(), domain.unit(), role)
    }
}

#[cfg(test)]
mod tests {
    use super::super::declaration::Fallback;
    use super::*;

    #[test]
    fn every_row_has_its_own_name_its_help_and_a_default_that_parses() {
        for param in Param::all() {
            let Declaration { name, help, fallback, default, .. } = param.declaration();
            assert_eq!(Param::named(name), Some(param));
            assert!(!help.is_empty(), "{name}");
            assert_eq!(default.is_null(), matches!(fallback, Fallback::Means(_)), "{name}");
        }
    }
}
