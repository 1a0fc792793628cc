//! What a manifest says about its page: text, values and tables.

use super::claims::Claim;
use super::figures::Figure;
use super::template::{Names, Template};
use super::{Filter, Stage, column, keys, named_entries, numeric_column, stages};
use crate::error::Result;
use crate::input::node::{Node, Shape};
use crate::input::quantity;
use crate::value::Column;

#[derive(Debug, Default)]
pub struct Page {
    pub title: String,
    pub order: Option<i64>,
    pub summary: Template,
    pub text: Template,
    pub overview: Template,
    pub assumptions: Template,
    pub figures: Vec<Figure>,
    pub tables: Vec<Listing>,
    pub values: Vec<(String, Reading)>,
    pub claims: Vec<Claim>,
}

/// Some rows of one stage.
#[derive(Debug, Clone)]
pub struct Selection {
    pub stage: usize,
    pub filter: Filter,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Statistic {
    Only,
    Min,
    Max,
    Mean,
    Median,
    Count,
    /// The largest magnitude.
    Extreme,
}

/// One column of some rows, and how to make one value of it.
#[derive(Debug, Clone)]
pub struct Reading {
    pub selection: Selection,
    pub column: Column,
    pub statistic: Option<Statistic>,
}

#[derive(Debug, Clone)]
pub struct Cell {
    pub column: Column,
    pub label: Option<String>,
    pub range: Option<[Column; 2]>,
}

/// A table on the page.
#[derive(Debug, Clone)]
pub struct Listing {
    pub name: String,
    pub caption: Template,
    pub selection: Selection,
    pub cells: Vec<Cell>,
    pub across: Option<Column>,
}

pub(super) fn owned_text(table: &Node, key: &str) -> Result<Option<String>> {
    table.optional(key, |node| node.text().map(str::to_owned))
}

/// Two numeric columns, as for a band or a range.
pub(super) fn column_pair(node: &Node, columns: &[Column]) -> Result<[Column; 2]> {
    let [low, high] = node.pair()?;
    Ok([numeric_column(low, columns)?.clone(), numeric_column(high, columns)?.clone()])
}

impl Selection {
    /// The stage that `stage` names, under the `where` of each of the `tables`.
    pub(super) fn parse<'a>(stage: &Node, tables: &[&Node], stages: &'a [Stage]) -> Result<(Self, &'a [Column])> {
        let stage = stages::find(stage, stages.iter().map(|stage| stage.name.as_str()))?;
        let columns = &stages[stage].columns;
        let filter = tables
            .iter()
            .try_fold(Filter::default(), |all, table| Filter::parse(table, "where", columns).map(|it| all.and(it)))?;
        Ok((Self { stage, filter }, columns))
    }
}

impl Reading {
    pub(super) fn parse(table: &Node, stages: &[Stage]) -> Result<Self> {
        let (selection, columns) = Selection::parse(table.require("stage")?, &[table], stages)?;
        let statistic = table.optional("statistic", |node| node.choice(keys::STATISTICS))?.map(|name| match name {
            "min" => Statistic::Min,
            "max" => Statistic::Max,
            "mean" => Statistic::Mean,
            "median" => Statistic::Median,
            "count" => Statistic::Count,
            "extreme" => Statistic::Extreme,
            _ => Statistic::Only,
        });
        let needs_numbers = !matches!(statistic, None | Some(Statistic::Only | Statistic::Count));
        let column = if needs_numbers { numeric_column } else { column }(table.require("column")?, columns)?;
        Ok(Self { selection, column: column.clone(), statistic })
    }

    /// The column that describes the outcome, which a count changes.
    pub fn outcome(&self) -> Column {
        match self.statistic {
            Some(Statistic::Count) => crate::vocabulary::result("count"),
            Some(Statistic::Mean | Statistic::Median) => Column { holds: crate::Type::Float, ..self.column.clone() },
            _ => self.column.clone(),
        }
    }
}

impl Listing {
    fn parse(name: &str, table: &Node, stages: &[Stage], names: Names) -> Result<Self> {
        keys::check(table, keys::TABLE)?;
        let (selection, columns) = Selection::parse(table.require("stage")?, &[table], stages)?;
        let cell = |node: &Node| {
            if !matches!(node.shape, Shape::Table(_)) {
                return Ok(Cell { column: column(node, columns)?.clone(), label: None, range: None });
            }
            keys::check(node, keys::CELL)?;
            let range = node.optional("range", |pair| column_pair(pair, columns))?;
            Ok(Cell {
                column: column(node.require("column")?, columns)?.clone(),
                label: owned_text(node, "label")?,
                range,
            })
        };
        let cells = table.require("columns")?.items().iter().map(cell).collect::<Result<Vec<_>>>()?;
        if cells.is_empty() {
            return Err(table.require("columns")?.error("a table needs at least one column"));
        }
        let across = table.optional("across", |node| column(node, columns).cloned())?;
        Ok(Self { name: name.to_owned(), caption: names.line(table, "caption")?, selection, cells, across })
    }
}

impl Page {
    pub(super) fn parse(name: &str, root: &Node, stages: &[Stage]) -> Result<Self> {
        let names = Names {
            values: named_entries(root, "values")?,
            figures: named_entries(root, "figures")?,
            tables: named_entries(root, "tables")?,
        };
        let value = |(name, table): &(String, Node)| {
            keys::check(table, keys::VALUE)?;
            Ok((name.clone(), Reading::parse(table, stages)?))
        };
        let claims =
            named_entries(root, "claims")?.iter().map(|(name, table)| Claim::parse(name, table, stages, names));
        Ok(Self {
            title: owned_text(root, "title")?.unwrap_or_else(|| name.to_owned()),
            order: root.optional("order", |node| node.parse(quantity::count))?,
            summary: names.line(root, "summary")?,
            text: names.body(root, "text")?,
            overview: names.body(root, "overview")?,
            assumptions: names.body(root, "assumptions")?,
            figures: names
                .figures
                .iter()
                .map(|(name, table)| Figure::parse(name, table, stages, names))
                .collect::<Result<_>>()?,
            tables: names
                .tables
                .iter()
                .map(|(name, table)| Listing::parse(name, table, stages, names))
                .collect::<Result<_>>()?,
            values: names.values.iter().map(value).collect::<Result<_>>()?,
            claims: claims.collect::<Result<_>>()?,
        })
    }
}
