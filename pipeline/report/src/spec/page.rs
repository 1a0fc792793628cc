//! A whole page.

use effcap_engine::base::Result;
use effcap_engine::manifest::Manifest;
use effcap_engine::syntax::{Element, named_entries, quantity};

use super::claim::Claim;
use super::figure::Figure;
use super::listing::Listing;
use super::reading::{Reading, VALUE};
use super::template::{PageNames, Template};

#[derive(Debug)]
pub struct Page {
    pub(crate) title: String,
    pub(crate) order: Option<i64>,
    pub(crate) summary: Template,
    pub(crate) text: Template,
    pub(crate) overview: Template,
    pub(crate) assumptions: Template,
    pub(crate) figures: Vec<Figure>,
    pub(crate) tables: Vec<Listing>,
    pub(crate) values: Vec<(String, Reading)>,
    pub(crate) claims: Vec<Claim>,
    /// What is valid, but may not be what the author meant.
    pub(crate) notes: Vec<String>,
}

fn each<T>(
    entries: &[(String, Element)],
    parse: impl Fn(&str, &Element) -> Result<T>,
) -> Result<Vec<T>> {
    entries.iter().map(|(name, table)| parse(name, table)).collect()
}

impl Page {
    pub(crate) fn parse(Manifest { name, root, stages, .. }: &Manifest) -> Result<Self> {
        let names = PageNames {
            values: named_entries(root, "values")?,
            figures: named_entries(root, "figures")?,
            tables: named_entries(root, "tables")?,
        };
        let (mut title, mut notes) = (root.optional_text("title")?, Vec::new());
        if title.take_if(|title| title.trim().is_empty()).is_some() {
            notes.push(
                "`title` is empty, so the experiment's name heads its page: give it a title, or \
                 remove the key"
                    .to_owned(),
            );
        }
        Ok(Self {
            title: title.unwrap_or_else(|| name.clone()),
            order: root.optional("order", |order| order.parse(quantity::count))?,
            summary: names.line(root, "summary")?,
            text: names.body(root, "text")?,
            overview: names.body(root, "overview")?,
            assumptions: names.body(root, "assumptions")?,
            figures: each(names.figures, |name, table| Figure::parse(name, table, stages, names))?,
            tables: each(names.tables, |name, table| Listing::parse(name, table, stages, names))?,
            values: each(names.values, |name, table| {
                VALUE.check(table)?;
                Ok((name.to_owned(), Reading::parse(table, stages)?))
            })?,
            claims: each(named_entries(root, "claims")?, |name, table| {
                Claim::parse(name, table, stages, names)
            })?,
            notes,
        })
    }
}
