//! `where`: conditions on the rows of a dataset.

use std::cmp::Ordering;

use super::column_named;
use super::recipe::literal;
use crate::dataset::Table;
use crate::error::Result;
use crate::input::node::Node;
use crate::input::quantity;
use crate::input::text::plain_symbols;
use crate::value::{Column, Type, Value};
use crate::vocabulary::{Domain, Param};

/// Each comparison's sign, and the orderings that pass it. Longer signs come first.
const COMPARISONS: [(&str, &[Ordering]); 5] = [
    (">=", &[Ordering::Greater, Ordering::Equal]),
    ("<=", &[Ordering::Less, Ordering::Equal]),
    ("!=", &[Ordering::Less, Ordering::Greater]),
    (">", &[Ordering::Greater]),
    ("<", &[Ordering::Less]),
];

#[derive(Debug, Clone)]
pub(crate) struct Condition {
    pub column: Column,
    /// The cell must be one of these, if there are any.
    pub values: Vec<Value>,
    /// It must pass all of these: an index into [`COMPARISONS`], and the other side.
    pub comparisons: Vec<(usize, Value)>,
}

/// Rows pass if they meet every condition. A null meets none.
#[derive(Debug, Clone, Default)]
pub struct Filter(pub(crate) Vec<Condition>);

/// Reads a value that a cell of `column` could have.
pub(super) fn parse_cell(text: &str, column: &Column) -> Result<Value, String> {
    Ok(match (column.holds, Param::named(&column.name).map(|param| param.spec().domain)) {
        (Type::Text, Some(Domain::Choice(choices))) => quantity::choice(text, choices)?.into(),
        (Type::Text, _) => text.to_owned().into(),
        (Type::Bool, _) => Value::Bool(quantity::choice(text, &["true", "false"])? == "true"),
        (Type::Int, _) => Value::Int(quantity::count(text)?),
        (Type::Float, _) => quantity::parse(text, column.unit)?.value.into(),
    })
}

/// Orders two cells. Numbers that differ only by rounding are equal.
pub fn compare(a: &Value, b: &Value) -> Option<Ordering> {
    match (a, b) {
        (Value::Int(a), Value::Int(b)) => Some(a.cmp(b)),
        (Value::Bool(a), Value::Bool(b)) => Some(a.cmp(b)),
        (Value::Text(a), Value::Text(b)) => Some(a.cmp(b)),
        _ => {
            let (a, b) = (a.number()?, b.number()?);
            if (a - b).abs() <= 1e-12 * b.abs() { Some(Ordering::Equal) } else { a.partial_cmp(&b) }
        }
    }
}

impl Condition {
    fn parse(column: &Column, node: &Node) -> Result<Self> {
        let mut condition = Self { column: column.clone(), values: Vec::new(), comparisons: Vec::new() };
        for item in node.items() {
            let plain = plain_symbols(item.text()?).replace('≥', ">=").replace('≤', "<=").replace('≠', "!=");
            let signed = COMPARISONS
                .iter()
                .enumerate()
                .find_map(|(index, (sign, _))| Some((index, plain.trim().strip_prefix(sign)?)));
            match signed {
                Some((index, rest)) => {
                    condition.comparisons.push((index, item.parse(|_| parse_cell(rest.trim(), column))?))
                }
                None => condition.values.push(item.parse(|text| parse_cell(text, column))?),
            }
        }
        if condition.values.is_empty() == condition.comparisons.is_empty() {
            return Err(node.error("expected values to equal, or comparisons such as \">= 1\", but not both"));
        }
        Ok(condition)
    }

    fn passes(&self, cell: &Value) -> bool {
        (self.values.is_empty() || self.values.iter().any(|value| compare(cell, value) == Some(Ordering::Equal)))
            && self
                .comparisons
                .iter()
                .all(|(index, value)| compare(cell, value).is_some_and(|order| COMPARISONS[*index].1.contains(&order)))
    }
}

impl Filter {
    /// The conditions under `key` of a table, if it has that key.
    pub(crate) fn parse(table: &Node, key: &str, columns: &[Column]) -> Result<Self> {
        let entries = table.optional(key, Node::entries)?.unwrap_or_default();
        let conditions = entries.iter().map(|(name, node)| Condition::parse(column_named(name, node, columns)?, node));
        let mut conditions = conditions.collect::<Result<Vec<_>>>()?;
        conditions.sort_by(|a, b| a.column.name.cmp(&b.column.name));
        Ok(Self(conditions))
    }

    pub(crate) fn and(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    pub fn rows(&self, table: &Table) -> Result<Vec<usize>> {
        let mut rows: Vec<usize> = (0..table.height()).collect();
        for condition in &self.0 {
            let column = table.index(&condition.column.name)?;
            rows.retain(|&row| condition.passes(&table.cell(row, column)));
        }
        Ok(rows)
    }

    pub fn apply(&self, table: &Table) -> Result<Table> {
        if self.0.is_empty() { Ok(table.clone()) } else { table.take(&self.rows(table)?) }
    }

    /// The line of a canonical manifest that sets `key` to this filter.
    pub(crate) fn definition(&self, key: &str) -> String {
        let condition = |Condition { column, values, comparisons }: &Condition| {
            let signed = |(index, value): &(usize, Value)| {
                format!("{} {}", COMPARISONS[*index].0, quantity::write(value, column.unit)).into()
            };
            let items = values.iter().cloned().chain(comparisons.iter().map(signed));
            format!(
                "{} = [{}]",
                column.name,
                items.map(|item| literal(&item, column.unit)).collect::<Vec<_>>().join(", ")
            )
        };
        if self.0.is_empty() {
            String::new()
        } else {
            format!("{key} = {{ {} }}\n", self.0.iter().map(condition).collect::<Vec<_>>().join(", "))
        }
    }
}
