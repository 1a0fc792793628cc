//! A tree of typed-in values that remember where they stand.

use std::fmt::Display;

use super::choice::Choice;
use super::hint::suggest;
use super::place::Place;
use super::quantity;
use crate::base::{EngineError, Result, Unit};

#[derive(Debug, Clone)]
pub enum Shape {
    /// Text, a number or a flag, as typed.
    Scalar(String),
    List(Vec<Element>),
    /// In the order of the file.
    Table(Vec<(String, Element)>),
}

#[derive(Debug, Clone)]
pub struct Element {
    pub place: Place,
    pub shape: Shape,
}

impl Element {
    pub fn error(&self, message: impl Display) -> EngineError {
        self.place.error(message)
    }

    pub fn is_table(&self) -> bool {
        matches!(self.shape, Shape::Table(_))
    }

    pub fn text(&self) -> Result<&str> {
        match &self.shape {
            Shape::Scalar(text) => Ok(text),
            Shape::List(_) => Err(self.error("expected one value, found a list")),
            Shape::Table(_) => Err(self.error("expected one value, found a table")),
        }
    }

    /// Reads the one value with `parser`, whose complaint gets this element's place.
    pub fn parse<T>(&self, parser: impl FnOnce(&str) -> Result<T, String>) -> Result<T> {
        parser(self.text()?).map_err(|message| self.error(message))
    }

    pub fn choice<T: Choice>(&self) -> Result<T> {
        self.parse(T::parse)
    }

    /// A quantity, in SI units.
    pub fn number(&self, unit: Unit) -> Result<f64> {
        Ok(self.parse(|text| quantity::parse(text, unit))?.value)
    }

    pub fn non_negative(&self, unit: Unit) -> Result<f64> {
        let number = self.number(unit)?;
        if number >= 0.0 { Ok(number) } else { Err(self.error("must not be negative")) }
    }

    /// The items of a list; anything else is a list of one.
    pub fn items(&self) -> &[Self] {
        match &self.shape {
            Shape::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The two items of a pair.
    pub fn pair(&self) -> Result<[&Self; 2]> {
        match self.items() {
            [low, high] => Ok([low, high]),
            _ => Err(self.error("expected a list of two: the low and the high end")),
        }
    }

    pub fn entries(&self) -> Result<&[(String, Self)]> {
        match &self.shape {
            Shape::Table(entries) => Ok(entries),
            _ => Err(self.error("expected a table of keys and values")),
        }
    }

    /// Refuses a table with a key that is not `known`.
    pub fn only<'a>(&self, known: impl IntoIterator<Item = &'a str>) -> Result<()> {
        let known: Vec<&str> = known.into_iter().collect();
        match self.entries()?.iter().find(|(key, _)| !known.contains(&key.as_str())) {
            Some((key, entry)) => Err(entry.error(format!("unknown key; {}", suggest(key, known)))),
            None => Ok(()),
        }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().ok()?.iter().find(|entry| entry.0 == key).map(|entry| &entry.1)
    }

    pub fn require(&self, key: &str) -> Result<&Self> {
        self.get(key).ok_or_else(|| self.error(format!("the key `{key}` is missing")))
    }

    /// Reads `key` with `reader`, if it is there.
    pub fn optional<'a, T>(
        &'a self,
        key: &str,
        reader: impl FnOnce(&'a Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(reader).transpose()
    }

    /// The text under `key`, if it is there.
    pub fn optional_text(&self, key: &str) -> Result<Option<String>> {
        Ok(self.optional(key, Self::text)?.map(str::to_owned))
    }
}
