//! A tree of typed-in values that remember where they stand, from TOML or the command line.

use std::fmt::Display;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::text::plain_symbols;
use super::{excerpt, quantity, suggest};
use crate::error::{Error, Result};

#[derive(Debug)]
struct Source {
    name: String,
    text: String,
}

/// A key, and its position in a file if it came from one.
#[derive(Debug, Clone, Default)]
pub struct Place {
    key: Arc<str>,
    position: Option<(Arc<Source>, usize)>,
}

impl Place {
    pub fn error(&self, message: impl Display) -> Error {
        let key = if self.key.is_empty() { String::new() } else { format!("`{}`: ", excerpt(&self.key)) };
        let Some((source, offset)) = &self.position else { return Error::Input(format!("{key}{message}")) };
        let (number, line) = line_at(&source.text, *offset);
        Error::Input(format!("{}:{number}: {key}{message}\n{number:>5} | {}", source.name, excerpt(&source.text[line])))
    }

    fn below(&self, key: &str, offset: usize) -> Self {
        let key = if self.key.is_empty() { key.into() } else { format!("{}.{key}", self.key).into() };
        Self { key, position: self.position.as_ref().map(|(source, _)| (source.clone(), offset)) }
    }
}

/// The number and the extent of the line that holds `offset`.
fn line_at(text: &str, offset: usize) -> (usize, std::ops::Range<usize>) {
    let before = &text[..text.floor_char_boundary(offset)];
    let start = before.rfind('\n').map_or(0, |end| end + 1);
    (1 + before.matches('\n').count(), start..text[start..].find('\n').map_or(text.len(), |length| start + length))
}

#[derive(Debug, Clone)]
pub enum Shape {
    /// Text, a number or a flag, as typed.
    Scalar(String),
    List(Vec<Node>),
    /// In the order of the file.
    Table(Vec<(String, Node)>),
}

#[derive(Debug, Clone)]
pub struct Node {
    pub place: Place,
    pub shape: Shape,
}

/// So many lines may need a word processor's quotes, minus signs or spaces put right.
const MOST_REPAIRS: usize = 500;

impl Node {
    pub fn from_toml(name: &str, mut text: String) -> Result<Self> {
        for _ in 0..MOST_REPAIRS {
            let Err(error) = DeTable::parse(&text) else { break };
            let (_, line) = line_at(&text, error.span().map_or(0, |span| span.start));
            let repaired = plain_symbols(&text[line.clone()]).replace(['“', '”', '„'], "\"").replace(['‘', '’'], "'");
            if repaired == text[line.clone()] {
                break;
            }
            text.replace_range(line, &repaired);
        }
        let source = Arc::new(Source { name: name.to_owned(), text });
        let at = |offset| Place { key: "".into(), position: Some((source.clone(), offset)) };
        match DeTable::parse(&source.text) {
            Ok(table) => Ok(Self::from_table(at(0), table.get_ref())),
            Err(error) => {
                Err(at(error.span().map_or(0, |span| span.start)).error(format!("not valid TOML: {}", error.message())))
            }
        }
    }

    fn from_table(place: Place, table: &DeTable) -> Self {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let entry = |(key, value): (&Spanned<std::borrow::Cow<str>>, &Spanned<DeValue>)| {
            (key.get_ref().to_string(), Self::from_value(place.below(key.get_ref(), key.span().start), value.get_ref()))
        };
        Self { shape: Shape::Table(entries.into_iter().map(entry).collect()), place }
    }

    fn from_value(place: Place, value: &DeValue) -> Self {
        let shape = match value {
            DeValue::Table(table) => return Self::from_table(place, table),
            DeValue::Array(items) => {
                let item = |item: &Spanned<DeValue>| {
                    let position = place.position.as_ref().map(|(source, _)| (source.clone(), item.span().start));
                    Self::from_value(Place { key: place.key.clone(), position }, item.get_ref())
                };
                Shape::List(items.iter().map(item).collect())
            }
            DeValue::Integer(integer) => {
                let number = i128::from_str_radix(integer.as_str(), integer.radix());
                Shape::Scalar(number.map_or_else(|_| integer.to_string(), |number| number.to_string()))
            }
            DeValue::Float(float) => Shape::Scalar(float.as_str().to_owned()),
            DeValue::String(text) => Shape::Scalar(text.to_string()),
            DeValue::Boolean(flag) => Shape::Scalar(flag.to_string()),
            DeValue::Datetime(moment) => Shape::Scalar(moment.to_string()),
        };
        Self { place, shape }
    }

    /// A table of `KEY=VALUE` arguments. Commas make a list, except in a file name.
    pub fn from_arguments(arguments: &[String]) -> Result<Self> {
        let mut entries: Vec<(String, Self)> = Vec::new();
        for argument in arguments {
            let Some((key, value)) = argument.split_once('=') else {
                let hint = "write a quantity without a space, as in `slot=9us`, or quote it";
                return Err(Error::Input(format!("expected KEY=VALUE, found `{}`; {hint}", excerpt(argument))));
            };
            let place = Place::default().below(key.trim(), 0);
            if entries.iter().any(|(seen, _)| seen == key.trim()) {
                return Err(place.error("is given twice; for several values, separate them with commas"));
            }
            let scalar = |text: &str| Self { place: place.clone(), shape: Shape::Scalar(text.to_owned()) };
            let node = if value.contains(',') && !key.ends_with("_file") {
                Self { place: place.clone(), shape: Shape::List(value.split(',').map(scalar).collect()) }
            } else {
                scalar(value)
            };
            entries.push((key.trim().to_owned(), node));
        }
        Ok(Self { place: Place::default(), shape: Shape::Table(entries) })
    }

    pub fn error(&self, message: impl Display) -> Error {
        self.place.error(message)
    }

    pub fn text(&self) -> Result<&str> {
        match &self.shape {
            Shape::Scalar(text) => Ok(text),
            Shape::List(_) => Err(self.error("expected one value, found a list")),
            Shape::Table(_) => Err(self.error("expected one value, found a table")),
        }
    }

    /// Reads the one value with `parser`, whose complaint gets this node's place.
    pub fn parse<T>(&self, parser: impl FnOnce(&str) -> Result<T, String>) -> Result<T> {
        parser(self.text()?).map_err(|message| self.error(message))
    }

    pub fn choice(&self, choices: &'static [&'static str]) -> Result<&'static str> {
        self.parse(|text| quantity::choice(text, choices))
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
    pub fn only<'a>(&self, known: impl Iterator<Item = &'a str> + Clone) -> Result<&Self> {
        match self.entries()?.iter().find(|(key, _)| !known.clone().any(|name| name == key)) {
            Some((key, node)) => Err(node.error(format!("unknown key; {}", suggest(key, known)))),
            None => Ok(self),
        }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().ok()?.iter().find(|entry| entry.0 == key).map(|entry| &entry.1)
    }

    pub fn require(&self, key: &str) -> Result<&Self> {
        self.get(key).ok_or_else(|| self.error(format!("the key `{key}` is missing")))
    }

    /// Reads `key` with `reader`, if it is there.
    pub fn optional<'a, T>(&'a self, key: &str, reader: impl FnOnce(&'a Self) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(reader).transpose()
    }
}
