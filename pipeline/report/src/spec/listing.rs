//! A table on the page.

use effcap_engine::base::{Column, Result};
use effcap_engine::manifest::Stage;
use effcap_engine::syntax::keys::{Form, Section, optional, required};
use effcap_engine::syntax::{Element, choose, columns};

use super::reading::Selection;
use super::template::{PageNames, Template};

pub(super) const TABLE: &Section = &Section {
    title: "Tables",
    keys: &[
        optional("caption", Form::Text, "Printed above the table"),
        required("stage", Form::Text, "The stage to show"),
        optional("where", Form::Filter, "The rows to show"),
        required(
            "columns",
            Form::NamesOr(LISTED_COLUMN),
            "The columns: names, or tables of the keys below",
        ),
        optional(
            "across",
            Form::Text,
            "A column whose values become headings; the last of `columns` fills them",
        ),
        optional("formats", Form::Names, "`[\"latex\"]` also writes the table to a `.tex` file"),
    ],
};

pub(super) const LISTED_COLUMN: &Section = &Section {
    title: "Columns of a table",
    keys: &[
        required("column", Form::Text, "The column to show"),
        optional("label", Form::Text, "Its heading"),
        optional("range", Form::Pair, "Two columns to show in brackets after it"),
    ],
};

#[derive(Debug, Clone)]
pub struct ListedColumn {
    pub column: Column,
    pub label: Option<String>,
    pub range: Option<[Column; 2]>,
}

#[derive(Debug, Clone)]
pub struct Listing {
    pub name: String,
    pub caption: Template,
    pub selection: Selection,
    pub columns: Vec<ListedColumn>,
    pub across: Option<Column>,
    pub is_exported_as_latex: bool,
}

/// Whether a table's `formats` ask for LaTeX. The page has it in Markdown in any case.
fn names_latex(formats: &Element) -> Result<bool> {
    let mut found = false;
    for format in formats.items() {
        found |= format.parse(|text| choose(text, &["latex", "tex", "markdown"]))? != "markdown";
    }
    Ok(found)
}

impl ListedColumn {
    pub fn plain(column: &Column) -> Self {
        Self { column: column.clone(), label: None, range: None }
    }

    fn parse(item: &Element, offered: &[Column]) -> Result<Self> {
        if !item.is_table() {
            return columns::one(item, offered).map(Self::plain);
        }
        LISTED_COLUMN.check(item)?;
        Ok(Self {
            column: columns::one(item.require("column")?, offered)?.clone(),
            label: item.optional_text("label")?,
            range: item.optional("range", |pair| columns::pair(pair, offered))?,
        })
    }
}

impl Listing {
    pub(super) fn parse(
        name: &str,
        table: &Element,
        stages: &[Stage],
        names: PageNames,
    ) -> Result<Self> {
        TABLE.check(table)?;
        let (selection, offered) = Selection::parse(table.require("stage")?, &[table], stages)?;
        let listed = table.require("columns")?;
        if listed.items().is_empty() {
            return Err(listed.error("a table needs at least one column"));
        }
        Ok(Self {
            name: name.to_owned(),
            columns: listed
                .items()
                .iter()
                .map(|it| ListedColumn::parse(it, offered))
                .collect::<Result<_>>()?,
            across: table.optional("across", |it| columns::one(it, offered))?.cloned(),
            caption: names.line(table, "caption")?,
            is_exported_as_latex: table.optional("formats", names_latex)?.unwrap_or(false),
            selection,
        })
    }
}
