//! `where`: conditions on the rows of a dataset.

use std::cmp::Ordering;

use super::doubt::Doubt;
use super::table::Table;
use crate::base::{Column, Result, Role, Type, Value, compare};
use crate::syntax::text::plain_symbols;
use crate::syntax::{Choice, Element, choose, columns, literal, quantity, quoted};
use crate::vocabulary::{Domain, Param};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Relation {
    AtLeast,
    AtMost,
    Unequal,
    Above,
    Below,
}

/// Longer signs come first.
impl Choice for Relation {
    const OPTIONS: &'static [(&'static str, Self)] = &[
        (">=", Self::AtLeast),
        ("<=", Self::AtMost),
        ("!=", Self::Unequal),
        (">", Self::Above),
        ("<", Self::Below),
    ];
}

impl Relation {
    /// The relation that `text` starts with, and the rest.
    fn split(text: &str) -> Option<(Self, &str)> {
        Self::all().find_map(|relation| Some((relation, text.strip_prefix(relation.name())?)))
    }

    fn holds(self, order: Ordering) -> bool {
        match self {
            Self::AtLeast => order.is_ge(),
            Self::AtMost => order.is_le(),
            Self::Unequal => order.is_ne(),
            Self::Above => order.is_gt(),
            Self::Below => order.is_lt(),
        }
    }
}

#[derive(Debug, Clone)]
enum Requirement {
    AnyOf(Vec<Value>),
    AllOf(Vec<(Relation, Value)>),
}

#[derive(Debug, Clone)]
pub struct Condition {
    pub column: Column,
    requirement: Requirement,
}

/// Rows pass if they meet every condition. A null meets none.
#[derive(Debug, Clone, Default)]
pub struct Filter {
    conditions: Vec<Condition>,
}

/// Reads a value that a cell of `column` could have.
pub fn parse_cell(text: &str, column: &Column) -> Result<Value, String> {
    Ok(match (column.holds, Param::named(&column.name).map(Param::domain)) {
        (Type::Text, Some(Domain::Choice(names))) => choose(text, &names())?.into(),
        (Type::Text, _) => text.to_owned().into(),
        (Type::Bool, _) => bool::parse(text)?.into(),
        // A measured column may happen to be whole.
        (Type::Int, None) if column.role == Role::Result => match quantity::count(text) {
            Ok(count) => Value::Int(count),
            Err(_) => quantity::parse(text, column.unit)?.value.into(),
        },
        (Type::Int, _) => Value::Int(quantity::count(text)?),
        (Type::Float, _) => quantity::parse(text, column.unit)?.value.into(),
    })
}

impl Condition {
    fn parse(column: &Column, element: &Element) -> Result<Self> {
        let (mut values, mut comparisons) = (Vec::new(), Vec::new());
        for item in element.items() {
            let plain = plain_symbols(item.text()?);
            let plain = plain.replace('≥', ">=").replace('≤', "<=").replace('≠', "!=");
            match Relation::split(plain.trim()) {
                Some((relation, rest)) => {
                    comparisons.push((relation, item.parse(|_| parse_cell(rest.trim(), column))?));
                }
                None => values.push(item.parse(|text| parse_cell(text, column))?),
            }
        }
        let requirement = match (values.is_empty(), comparisons.is_empty()) {
            (false, true) => Requirement::AnyOf(values),
            (true, false) => Requirement::AllOf(comparisons),
            _ => {
                return Err(element.error(
                    "expected values to equal, or comparisons such as \">= 1\", but not both",
                ));
            }
        };
        Ok(Self { column: column.clone(), requirement })
    }

    /// Whether it lists values, rather than comparisons.
    pub fn lists_values(&self) -> bool {
        matches!(self.requirement, Requirement::AnyOf(_))
    }

    fn passes(&self, cell: &Value) -> bool {
        match &self.requirement {
            Requirement::AnyOf(values) => {
                values.iter().any(|value| compare(cell, value) == Some(Ordering::Equal))
            }
            Requirement::AllOf(comparisons) => comparisons.iter().all(|(relation, value)| {
                compare(cell, value).is_some_and(|order| relation.holds(order))
            }),
        }
    }

    /// As `key = [items]` in TOML.
    fn definition(&self) -> String {
        let Column { name, unit, .. } = &self.column;
        let items: Vec<String> = match &self.requirement {
            Requirement::AnyOf(values) => values.iter().map(|it| literal(it, *unit)).collect(),
            Requirement::AllOf(comparisons) => comparisons
                .iter()
                .map(|(it, value)| {
                    quoted(&format!("{} {}", it.name(), quantity::write(value, *unit)))
                })
                .collect(),
        };
        let key = if name.is_ascii() { name.clone() } else { quoted(name) };
        format!("{key} = [{}]", items.join(", "))
    }
}

impl Filter {
    /// The conditions under `key` of a table, if it has that key.
    pub fn parse(table: &Element, key: &str, columns: &[Column]) -> Result<Self> {
        let mut conditions = Vec::new();
        for (name, element) in table.optional(key, Element::entries)?.unwrap_or_default() {
            conditions.push(Condition::parse(columns::named(name, element, columns)?, element)?);
        }
        conditions.sort_by(|a, b| a.column.name.cmp(&b.column.name));
        Ok(Self { conditions })
    }

    pub fn and(mut self, other: Self) -> Self {
        self.conditions.extend(other.conditions);
        self
    }

    pub fn conditions(&self) -> &[Condition] {
        &self.conditions
    }

    pub fn columns(&self) -> impl Iterator<Item = &Column> {
        self.conditions.iter().map(|condition| &condition.column)
    }

    pub fn rows(&self, table: &Table) -> Result<Vec<usize>> {
        let mut rows: Vec<usize> = (0..table.height()).collect();
        for condition in &self.conditions {
            let cells = table.cells_of(&condition.column)?;
            let passes = cells.map(table.height(), |cell| condition.passes(cell));
            rows.retain(|&row| passes[row]);
        }
        Ok(rows)
    }

    /// The rows that pass, or do not, only by a value that is in doubt.
    pub fn doubtful_rows(&self, table: &Table) -> Result<Vec<usize>> {
        let doubt = Doubt::of(table, self.columns());
        if !doubt.is_possible() {
            return Ok(Vec::new());
        }
        let mut rows: Vec<usize> = (0..table.height()).filter(|&row| doubt.holds_in(row)).collect();
        for condition in &self.conditions {
            let column = table.index(&condition.column.name)?;
            let own = Doubt::of(table, [&condition.column]);
            rows.retain(|&row| own.holds_in(row) || condition.passes(&table.cell(row, column)));
        }
        Ok(rows)
    }

    pub fn apply(&self, table: &Table) -> Result<Table> {
        Ok(if self.conditions.is_empty() { table.clone() } else { table.take(&self.rows(table)?) })
    }

    /// The line of a canonical manifest that sets `key` to this filter.
    pub(crate) fn definition(&self, key: &str) -> String {
        if self.conditions.is_empty() {
            return String::new();
        }
        let conditions: Vec<String> = self.conditions.iter().map(Condition::definition).collect();
        format!("{key} = {{ {} }}\n", conditions.join(", "))
    }
}
