//! From TOML, or from `KEY=VALUE` arguments, to elements.

use std::sync::Arc;

use toml::de::{DeTable, DeValue};

use super::element::{Element, Shape};
use super::place::{Document, Place, line_at};
use super::text::plain_symbols;
use crate::base::{EngineError, Result, excerpt};

/// So many lines may need a word processor's quotes, minus signs or spaces put right.
const MOST_REPAIRS: usize = 500;

/// `name` is the file's name in messages.
pub fn parse_toml(name: &str, text: String) -> Result<Element> {
    let document = Arc::new(Document { name: name.to_owned(), text: repaired(text) });
    let place = Place::start_of(document.clone());
    match DeTable::parse(&document.text) {
        Ok(table) => Ok(from_table(place, table.get_ref())),
        Err(error) => {
            Err(place.at(offset_of(&error)).error(format!("not valid TOML: {}", error.message())))
        }
    }
}

fn offset_of(error: &toml::de::Error) -> usize {
    error.span().map_or(0, |span| span.start)
}

/// The text with keyboard symbols in each line that does not parse without them.
fn repaired(mut text: String) -> String {
    for _ in 0..MOST_REPAIRS {
        let Err(error) = DeTable::parse(&text) else { break };
        let (_, line) = line_at(&text, offset_of(&error));
        let plain = plain_symbols(&text[line.clone()])
            .replace(['“', '”', '„'], "\"")
            .replace(['‘', '’'], "'");
        if plain == text[line.clone()] {
            break;
        }
        text.replace_range(line, &plain);
    }
    text
}

fn from_table(place: Place, table: &DeTable) -> Element {
    let mut in_order: Vec<_> = table.iter().collect();
    in_order.sort_by_key(|(key, _)| key.span().start);
    let mut entries = Vec::new();
    for (key, value) in in_order {
        let place = place.below(key.get_ref(), key.span().start);
        entries.push((key.get_ref().to_string(), from_value(place, value.get_ref())));
    }
    Element { place, shape: Shape::Table(entries) }
}

fn from_value(place: Place, value: &DeValue) -> Element {
    let shape = match value {
        DeValue::Table(table) => return from_table(place, table),
        DeValue::Array(items) => Shape::List(
            items.iter().map(|it| from_value(place.at(it.span().start), it.get_ref())).collect(),
        ),
        DeValue::Integer(integer) => {
            match i128::from_str_radix(integer.as_str(), integer.radix()) {
                Ok(number) => Shape::Scalar(number.to_string()),
                Err(_) => Shape::Scalar(integer.to_string()),
            }
        }
        DeValue::Float(float) => Shape::Scalar(float.as_str().to_owned()),
        DeValue::String(text) => Shape::Scalar(text.to_string()),
        DeValue::Boolean(flag) => Shape::Scalar(flag.to_string()),
        DeValue::Datetime(moment) => Shape::Scalar(moment.to_string()),
    };
    Element { place, shape }
}

/// A table of `KEY=VALUE` arguments. Commas make a list, except under a key that `names_a_file`.
pub fn parse_arguments(
    arguments: &[String],
    names_a_file: impl Fn(&str) -> bool,
) -> Result<Element> {
    let mut entries: Vec<(String, Element)> = Vec::new();
    for argument in arguments {
        let Some((key, value)) = argument.split_once('=') else {
            return Err(EngineError::Input(format!(
                "expected KEY=VALUE, found `{}`; \
                 write a quantity without a space, as in `slot=9us`, or quote it",
                excerpt(argument)
            )));
        };
        let key = key.trim();
        let place = Place::default().below(key, 0);
        if entries.iter().any(|(seen, _)| seen == key) {
            return Err(
                place.error("is given twice; for several values, separate them with commas")
            );
        }
        let element = if value.contains(',') && !names_a_file(key) {
            let items = value.split(',').map(|item| scalar(&place, item)).collect();
            Element { place, shape: Shape::List(items) }
        } else {
            scalar(&place, value)
        };
        entries.push((key.to_owned(), element));
    }
    Ok(Element { place: Place::default(), shape: Shape::Table(entries) })
}

fn scalar(place: &Place, text: &str) -> Element {
    Element { place: place.clone(), shape: Shape::Scalar(text.to_owned()) }
}
