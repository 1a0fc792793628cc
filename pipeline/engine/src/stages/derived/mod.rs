//! Stages that make a table from other stages' tables.

mod best;
mod compare;
mod frame;
mod gain;
mod summary;

use std::fmt::Debug;
use std::sync::Arc;

use crate::dataset::{Table, TableBuilder};
use crate::error::{Error, Result};
use crate::input::node::Node;
use crate::manifest::keys::{self, Section};
use crate::manifest::{Filter, column_list};
use crate::value::{Column, Role, Type, Unit, Value};

trait Operation: Debug + Send + Sync {
    fn columns(&self) -> Vec<Column>;
    /// Its lines in a canonical manifest.
    fn definition(&self) -> String;
    /// `note` takes what the user should know about these inputs.
    fn compute(&self, inputs: &[Table], out: &mut TableBuilder, note: &dyn Fn(&str)) -> Result<()>;
}

/// Reads an operation's keys, given the columns of its inputs.
type Parser = fn(&Node, &[&[Column]]) -> Result<Box<dyn Operation>>;

pub(crate) struct DerivedKind {
    pub name: &'static str,
    pub keys: &'static Section,
    parse: Parser,
}

pub(crate) const KINDS: [DerivedKind; 4] = [
    DerivedKind { name: "summary", keys: keys::SUMMARY, parse: summary::parse },
    DerivedKind { name: "gain", keys: keys::GAIN, parse: gain::parse },
    DerivedKind { name: "compare", keys: keys::COMPARE, parse: compare::parse },
    DerivedKind { name: "best", keys: keys::BEST, parse: best::parse },
];

#[derive(Debug)]
pub struct Derived {
    filter: Filter,
    operation: Box<dyn Operation>,
}

/// The stage, its columns and its canonical lines.
pub(crate) fn parse(kind: &str, table: &Node, inputs: &[&[Column]]) -> Result<(Derived, Vec<Column>, String)> {
    let kind = KINDS.iter().find(|it| it.name == kind).ok_or_else(|| table.error("unknown kind of stage"))?;
    keys::check(table, kind.keys)?;
    let (filter, operation) = (Filter::parse(table, "where", inputs[0])?, (kind.parse)(table, inputs)?);
    let (columns, definition) = (operation.columns(), filter.definition("where") + &operation.definition());
    Ok((Derived { filter, operation }, columns, definition))
}

impl Derived {
    pub(crate) fn compute(&self, inputs: &[Table], columns: &Arc<[Column]>, note: &dyn Fn(&str)) -> Result<Table> {
        let mut inputs = inputs.to_vec();
        let first = inputs.first_mut().ok_or_else(|| Error::Failed("a derived stage has no input".to_owned()))?;
        *first = self.filter.apply(first)?;
        let mut out = TableBuilder::new(columns.clone());
        self.operation.compute(&inputs, &mut out, note)?;
        Ok(out.finish())
    }
}

/// The columns under `columns`, or else the results among `offered` that are not themselves the
/// end of an interval. Flags count as 0 and 1.
fn measures(table: &Node, offered: &[Column]) -> Result<Vec<Column>> {
    let Some(node) = table.get("columns") else {
        let is_end = |column: &Column| column.name.ends_with("_low") || column.name.ends_with("_high");
        return Ok(offered
            .iter()
            .filter(|it| it.role == Role::Result && it.is_numeric() && !is_end(it))
            .cloned()
            .collect());
    };
    let listed = column_list(node, offered)?;
    match listed.iter().find(|column| column.holds == Type::Text) {
        Some(text) => Err(node.error(format!("`{}` does not hold numbers", text.name))),
        None => Ok(listed
            .into_iter()
            .map(|it| if it.holds == Type::Bool { Column { unit: Unit::Fraction, ..it } } else { it })
            .collect()),
    }
}

fn parameters(columns: &[Column]) -> Vec<Column> {
    columns.iter().filter(|column| column.role != Role::Result).cloned().collect()
}

/// The canonical line that lists `columns` under `key`.
fn listing(key: &str, columns: &[Column]) -> String {
    format!("{key} = {:?}\n", columns.iter().map(|column| &column.name).collect::<Vec<_>>())
}

fn indices(table: &Table, columns: &[Column]) -> Result<Vec<usize>> {
    columns.iter().map(|column| table.index(&column.name)).collect()
}

fn number(cell: &Value) -> Option<f64> {
    if let Value::Bool(flag) = cell { Some(f64::from(*flag)) } else { cell.number() }
}

/// The column for how far `column` is above another value, as a share of that value.
fn relative_column(column: &Column, suffix: &str, prefix: &str) -> Column {
    Column { unit: Unit::Fraction, ..column.derived(suffix, prefix) }
}

/// A value, the one that it is held against, and their ratio less 1.
fn against(value: &Value, other: &Value) -> [Value; 3] {
    let (value, other) = (number(value), number(other));
    [value.into(), other.into(), value.zip(other).map(|(value, other)| (value - other) / other).into()]
}

/// The flags by which a simulation doubts itself, of those that any of these stages has.
fn flag_columns(inputs: &[&[Column]]) -> Vec<Column> {
    let is_present = |name: &&str| inputs.iter().any(|columns| columns.iter().any(|column| column.name == *name));
    ["reliable", "delay_reliable"].into_iter().filter(is_present).map(crate::vocabulary::result).collect()
}

/// A flag of several rows: false if it is for any.
fn joint_flag<'a>(flag: &Column, rows: impl IntoIterator<Item = (&'a Table, usize)>) -> Value {
    let flags = rows.into_iter().filter_map(|(table, row)| number(&table.cell(row, table.find(&flag.name)?)));
    flags.reduce(f64::min).map(|least| least > 0.0).into()
}

fn as_float(column: &Column) -> Column {
    Column { holds: Type::Float, role: Role::Result, ..column.clone() }
}
