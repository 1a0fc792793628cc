//! Manifests: parsed, checked, and ordered into stages.

pub mod claims;
pub mod figures;
mod filter;
pub mod keys;
pub mod page;
mod recipe;
pub mod schema;
mod settings;
mod stages;
pub mod template;

pub use self::filter::{Filter, compare};
use self::page::Page;
pub use self::stages::{Body, Stage};
use crate::check_format;
use crate::dataset::Recipe;
use crate::dataset::diff::{Tolerance, Tolerances};
use crate::error::{Error, Result};
use crate::input::node::{Node, Shape};
use crate::input::{quantity, suggest, text};
use crate::store::sha256;
use crate::value::{Column, Unit};
use crate::vocabulary::Kind;

/// Opens a file that a manifest names: its name for messages, and its bytes.
pub type Files<'a> = &'a dyn Fn(&Node) -> Result<(String, Vec<u8>)>;

#[derive(Debug)]
pub struct Manifest {
    pub name: String,
    /// Every stage comes after its inputs.
    pub stages: Vec<Stage>,
    pub page: Page,
    pub tolerances: Tolerances,
    /// Of the text, comments and all.
    pub text_hash: String,
}

impl Manifest {
    /// `file` is the manifest's name in messages.
    pub fn parse(name: &str, file: &str, bytes: &[u8], files: Files) -> Result<Self> {
        let text = text::decode(bytes).map_err(|message| Error::Input(format!("{file}: {message}")))?;
        let root = Node::from_toml(file, text)?;
        // A newer format may have keys that we do not know, so its number is checked first.
        root.optional("format", |format| format.parse(|text| check_format(quantity::count(text)?)))?;
        keys::check(&root, keys::MANIFEST)?;
        let stages = stages::parse(&root, files)?;
        Ok(Self {
            name: name.to_owned(),
            page: Page::parse(name, &root, &stages)?,
            tolerances: root.optional("tolerances", |table| tolerances(table, &stages))?.unwrap_or_default(),
            stages,
            text_hash: sha256(bytes),
        })
    }

    /// The manifest of one stage given as `KEY=VALUE` arguments. Files are relative to the working folder.
    pub fn from_arguments(kind: Kind, arguments: &[String]) -> Result<Self> {
        let files = |node: &Node| {
            let path = node.text()?;
            Ok((path.to_owned(), text::read(path.as_ref()).map_err(|error| node.error(error))?))
        };
        let stage = stages::from_arguments(kind, &Node::from_arguments(arguments)?, &files)?;
        let name = kind.name().to_owned();
        Ok(Self {
            name,
            stages: vec![stage],
            page: Page::default(),
            tolerances: Tolerances::default(),
            text_hash: String::new(),
        })
    }

    /// The manifest that a dataset carries. Its last stage is that dataset.
    pub fn from_recipe(file: &str, recipe: &Recipe) -> Result<Self> {
        let files = |node: &Node| match recipe.files.get_key_value(node.text()?) {
            Some((name, text)) => Ok((name.clone(), text.clone().into_bytes())),
            None => Err(node.error("the dataset does not carry this file")),
        };
        Self::parse("recipe", &format!("{file} (its recipe)"), recipe.manifest.as_bytes(), &files)
    }
}

/// The column that a node names.
pub(crate) fn column<'a>(node: &Node, columns: &'a [Column]) -> Result<&'a Column> {
    column_named(node.text()?, node, columns)
}

pub(crate) fn column_named<'a>(name: &str, node: &Node, columns: &'a [Column]) -> Result<&'a Column> {
    let names = columns.iter().map(|column| column.name.as_str());
    let missing =
        || node.error(format!("the stage has no column `{}`; {}", crate::input::excerpt(name), suggest(name, names)));
    columns.iter().find(|column| column.name == name).ok_or_else(missing)
}

/// The column of numbers that a node names.
pub(crate) fn numeric_column<'a>(node: &Node, columns: &'a [Column]) -> Result<&'a Column> {
    let column = column(node, columns)?;
    if column.is_numeric() { Ok(column) } else { Err(node.error(format!("`{}` does not hold numbers", column.name))) }
}

/// The distinct columns that a node lists.
pub(crate) fn column_list(node: &Node, columns: &[Column]) -> Result<Vec<Column>> {
    let mut listed: Vec<Column> = Vec::new();
    for item in node.items() {
        let column = column(item, columns)?;
        if listed.contains(column) {
            return Err(item.error(format!("`{}` is listed twice", column.name)));
        }
        listed.push(column.clone());
    }
    Ok(listed)
}

/// Refuses a name that could not be part of a file's name on every system.
fn check_name(name: &str, node: &Node) -> Result<()> {
    let is_plain = name.chars().all(|character| character.is_alphanumeric() || "-_".contains(character));
    if !is_plain || name.is_empty() {
        return Err(
            node.error("a name may hold only letters, digits, `-` and `_`, since it becomes part of a file's name")
        );
    }
    if name.len() > 100 { Err(node.error("the name is longer than the limit of 100 bytes")) } else { Ok(()) }
}

/// The entries of a table whose keys are names of the user's choosing.
fn named_entries<'a>(root: &'a Node, key: &str) -> Result<&'a [(String, Node)]> {
    let entries = root.optional(key, Node::entries)?.unwrap_or_default();
    if entries.len() > keys::MAX_ENTRIES {
        return Err(root.require(key)?.error(format!("there are more than the limit of {}", keys::MAX_ENTRIES)));
    }
    for (index, (name, node)) in entries.iter().enumerate() {
        check_name(name, node)?;
        if entries[..index].iter().any(|(earlier, _)| earlier.eq_ignore_ascii_case(name)) {
            return Err(node.error("another name differs from this only in case, which some file systems ignore"));
        }
    }
    Ok(entries)
}

pub(crate) fn non_negative(node: &Node, unit: Unit) -> Result<f64> {
    let number = node.parse(|text| quantity::parse(text, unit))?.value;
    if number >= 0.0 { Ok(number) } else { Err(node.error("must not be negative")) }
}

fn tolerances(table: &Node, stages: &[Stage]) -> Result<Tolerances> {
    let columns: Vec<Column> = stages.iter().flat_map(|stage| stage.columns.iter().cloned()).collect();
    let mut tolerances = Tolerances::default();
    for (name, node) in table.entries()? {
        let unit = if name == "default" { Unit::None } else { column_named(name, node, &columns)?.unit };
        let tolerance = match node.shape {
            Shape::Table(_) => {
                keys::check(node, keys::TOLERANCE)?;
                let part =
                    |key, unit| node.optional(key, |node| non_negative(node, unit)).map(|part| part.unwrap_or(0.0));
                Tolerance { relative: part("relative", Unit::Fraction)?, absolute: part("absolute", unit)? }
            }
            _ => Tolerance { relative: non_negative(node, Unit::Fraction)?, absolute: 0.0 },
        };
        if name == "default" {
            tolerances.default = tolerance;
        } else {
            tolerances.columns.insert(name.clone(), tolerance);
        }
    }
    Ok(tolerances)
}
