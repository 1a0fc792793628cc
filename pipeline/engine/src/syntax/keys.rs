//! How a part of a manifest declares its keys, for parsing, the JSON Schema and the reference.

use super::element::Element;
use crate::base::Result;

/// What a key's value looks like.
#[derive(Debug, Clone, Copy)]
pub enum Form {
    Text,
    Number,
    /// One value of a column, with its unit.
    Value,
    Choice(fn() -> Vec<&'static str>),
    /// One name, or a list of them.
    Names,
    /// A list of names, or a list of such lists.
    NameGroups,
    Pair,
    Filter,
    /// A table of texts.
    Mapping,
    /// One text, or a table of them.
    TextOrMapping,
    /// A list whose items are names, or tables of these keys.
    NamesOr(&'static Section),
    /// A table of such tables, under names of the user's choosing.
    Named(&'static Section),
    /// As `Named`, but one value may stand for a table.
    NamedValuesOr(&'static Section),
    List(&'static Section),
    Format,
    Parameters,
    Stages,
}

#[derive(Debug)]
pub struct Key {
    pub name: &'static str,
    pub form: Form,
    pub is_required: bool,
    pub help: &'static str,
}

pub const fn required(name: &'static str, form: Form, help: &'static str) -> Key {
    Key { name, form, is_required: true, help }
}

pub const fn optional(name: &'static str, form: Form, help: &'static str) -> Key {
    Key { name, form, is_required: false, help }
}

#[derive(Debug)]
pub struct Section {
    pub title: &'static str,
    pub keys: &'static [Key],
}

impl Section {
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.keys.iter().map(|key| key.name)
    }

    /// Refuses a table that has a key too many or too few.
    pub fn check(&self, table: &Element) -> Result<()> {
        table.only(self.names())?;
        for key in self.keys.iter().filter(|key| key.is_required) {
            table.require(key.name)?;
        }
        Ok(())
    }
}
