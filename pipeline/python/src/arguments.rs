//! Keyword arguments, as the table that the command line makes of `KEY=VALUE`.

use std::path::Path;

use effcap_engine::base::Result;
use effcap_engine::input::attached::GivenFile;
use effcap_engine::project::SingleStage;
use effcap_engine::syntax::{Element, Place, Shape, parse_arguments};
use effcap_engine::vocabulary::Param;
use pyo3::prelude::*;

use crate::frame::GivenFrame;

/// A value as the Python half writes it, two levels deep at most.
#[derive(FromPyObject)]
pub enum Written {
    Text(String),
    List(Vec<Written>),
    /// The keys of a range, as in a manifest.
    Range {
        #[pyo3(attribute)]
        entries: Vec<(String, String)>,
    },
}

#[derive(FromPyObject)]
pub struct Keywords(Vec<(String, Written)>, Vec<(String, GivenFrame)>);

fn names_a_file(key: &str) -> bool {
    Param::named(key).is_some_and(Param::is_file)
}

/// What the command line makes of `key=text`, where commas make a list.
fn as_typed(key: &str, text: &str) -> Result<Element> {
    let table = parse_arguments(&[format!("{key}={text}")], names_a_file)?;
    Ok(table.entries()?[0].1.clone())
}

fn within(place: &Place, written: &Written) -> Element {
    let scalar = |text: &str| Element { place: place.clone(), shape: Shape::Scalar(text.into()) };
    let shape = match written {
        Written::Text(text) => return scalar(text),
        Written::List(items) => Shape::List(items.iter().map(|it| within(place, it)).collect()),
        Written::Range { entries } => {
            Shape::Table(entries.iter().map(|(key, text)| (key.clone(), scalar(text))).collect())
        }
    };
    Element { place: place.clone(), shape }
}

/// What stands for a frame's path.
fn frame_name(key: &str) -> String {
    format!("<{key}>")
}

impl Keywords {
    pub fn table(&self) -> Result<Element> {
        let Self(values, frames) = self;
        let mut entries = Vec::new();
        for (key, written) in values {
            let element = match written {
                Written::Text(text) => as_typed(key, text)?,
                _ => within(&as_typed(key, "")?.place, written),
            };
            entries.push((key.clone(), element));
        }
        for (key, _) in frames {
            entries.push((key.clone(), as_typed(key, &frame_name(key))?));
        }
        Ok(Element { place: Place::default(), shape: Shape::Table(entries) })
    }

    /// The frame or the file that an element of the table names.
    pub fn open(&self, element: &Element) -> Result<GivenFile> {
        let name = element.text()?;
        match self.1.iter().find(|(key, _)| frame_name(key) == name) {
            Some((_, frame)) => frame.as_file(name),
            None => SingleStage::open_path(element),
        }
    }

    pub fn paths(&self) -> Vec<&Path> {
        let mut paths = Vec::new();
        for (key, written) in &self.0 {
            if let (true, Written::Text(path)) = (names_a_file(key), written) {
                paths.push(Path::new(path));
            }
        }
        paths
    }
}
