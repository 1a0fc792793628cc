//! Text with `{{value}}`, `{{figure:name}}` and `{{table:name}}` in it.

use effcap_engine::base::Result;
use effcap_engine::syntax::{Element, position_of};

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
pub(super) struct PageNames<'a> {
    pub values: &'a [(String, Element)],
    pub figures: &'a [(String, Element)],
    pub tables: &'a [(String, Element)],
}

impl PageNames<'_> {
    /// The text under `key`, which may place figures and tables.
    pub fn body(self, table: &Element, key: &str) -> Result<Template> {
        Ok(table
            .optional(key, |element| element.parse(|text| self.split(text.trim())))?
            .unwrap_or_default())
    }

    /// The text under `key`, which may hold only values.
    pub fn line(self, table: &Element, key: &str) -> Result<Template> {
        let template = self.body(table, key)?;
        if template.iter().any(|piece| matches!(piece, Piece::Figure(_) | Piece::Table(_))) {
            return Err(table.require(key)?.error(
                "figures and tables can stand only in `text`, `overview` and `assumptions`",
            ));
        }
        Ok(template)
    }

    /// What stands between `{{` and `}}`.
    fn piece(self, inside: &str) -> Result<Piece, String> {
        match inside.split_once(':') {
            Some(("figure", name)) => find(name, "figure", self.figures).map(Piece::Figure),
            Some(("table", name)) => find(name, "table", self.tables).map(Piece::Table),
            _ => find(inside, "value", self.values).map(Piece::Value),
        }
    }

    fn split(self, mut text: &str) -> Result<Template, String> {
        let mut pieces = Vec::new();
        while let Some((before, rest)) = text.split_once("{{") {
            let (inside, after) = rest.split_once("}}").ok_or("a `{{` is never closed")?;
            pieces.extend([Piece::Text(before.to_owned()), self.piece(inside.trim())?]);
            text = after;
        }
        pieces.extend((!text.is_empty()).then(|| Piece::Text(text.to_owned())));
        Ok(pieces)
    }
}

fn find(name: &str, kind: &str, entries: &[(String, Element)]) -> Result<usize, String> {
    position_of(name.trim(), kind, entries.iter().map(|(name, _)| name.as_str()))
}
