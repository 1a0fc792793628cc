//! Text with `{{value}}`, `{{figure:name}}` and `{{table:name}}` in it.

use crate::error::Result;
use crate::input::node::Node;
use crate::input::{excerpt, suggest};

/// Values, figures and tables are given by their position on the page.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    Value(usize),
    Figure(usize),
    Table(usize),
}

pub type Template = Vec<Piece>;

/// The names that a text may use.
#[derive(Debug, Clone, Copy)]
pub(super) struct Names<'a> {
    pub values: &'a [(String, Node)],
    pub figures: &'a [(String, Node)],
    pub tables: &'a [(String, Node)],
}

impl Names<'_> {
    /// The text under `key`, which may place figures and tables.
    pub fn body(self, table: &Node, key: &str) -> Result<Template> {
        Ok(table.optional(key, |node| node.parse(|text| self.split(text.trim())))?.unwrap_or_default())
    }

    /// The text under `key`, which may hold only values.
    pub fn line(self, table: &Node, key: &str) -> Result<Template> {
        let template = self.body(table, key)?;
        if template.iter().any(|piece| matches!(piece, Piece::Figure(_) | Piece::Table(_))) {
            return Err(table
                .require(key)?
                .error("figures and tables can stand only in `text`, `overview` and `assumptions`"));
        }
        Ok(template)
    }

    fn split(self, mut text: &str) -> Result<Template, String> {
        let mut pieces = Vec::new();
        while let Some((before, rest)) = text.split_once("{{") {
            let (inside, after) = rest.split_once("}}").ok_or("a `{{` is never closed")?;
            let (entries, what, name, piece): (_, _, _, fn(usize) -> Piece) = match inside.trim().split_once(':') {
                Some(("figure", name)) => (self.figures, "figure", name.trim(), Piece::Figure),
                Some(("table", name)) => (self.tables, "table", name.trim(), Piece::Table),
                _ => (self.values, "value", inside.trim(), Piece::Value),
            };
            let names = || entries.iter().map(|entry| entry.0.as_str());
            let index = names()
                .position(|it| it == name)
                .ok_or_else(|| format!("there is no {what} `{}`; {}", excerpt(name), suggest(name, names())))?;
            pieces.extend([Piece::Text(before.to_owned()), piece(index)]);
            text = after;
        }
        pieces.extend((!text.is_empty()).then(|| Piece::Text(text.to_owned())));
        Ok(pieces)
    }
}
