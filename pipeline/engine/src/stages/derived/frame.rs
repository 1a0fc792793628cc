//! Grouping, matching and quantiles, by Polars. Sums stay with us, since theirs depend on threads.

use std::collections::BTreeMap;

use polars_core::prelude::{
    ChunkQuantile, Column as Series, DataFrame, Float64Chunked, NewChunkedArray, QuantileMethod,
};

use crate::base::{Column, Result, Type, Value};
use crate::dataset::Table;

fn whole(cell: Value) -> Option<i64> {
    if let Value::Int(count) = cell { Some(count) } else { None }
}

fn text(cell: Value) -> Option<String> {
    cell.text().map(str::to_owned)
}

/// One column of the tables, one table below the other.
fn stacked_column(tables: &[&Table], name: &str) -> Result<Series> {
    let positions = tables.iter().map(|table| table.index(name)).collect::<Result<Vec<_>>>()?;
    let cells = tables.iter().zip(&positions).flat_map(|(table, &column)| table.cells(column));
    let types: Vec<Type> =
        tables.iter().zip(&positions).map(|(it, &at)| it.columns()[at].holds).collect();
    Ok(if types.contains(&Type::Text) {
        Series::new(name.into(), cells.map(text).collect::<Vec<_>>())
    } else if types.iter().all(|&holds| holds == Type::Int) {
        Series::new(name.into(), cells.map(whole).collect::<Vec<_>>())
    } else {
        Series::new(name.into(), cells.map(|cell| cell.measure()).collect::<Vec<_>>())
    })
}

/// The rows of the stacked tables that agree in the named columns, in order of first appearance.
pub(super) fn groups(tables: &[&Table], names: &[&str]) -> Result<Vec<Vec<usize>>> {
    let height = tables.iter().map(|table| table.height()).sum();
    if height == 0 {
        return Ok(Vec::new());
    }
    if names.is_empty() {
        return Ok(vec![(0..height).collect()]);
    }
    let columns = names.iter().map(|name| stacked_column(tables, name)).collect::<Result<_>>()?;
    let frame = DataFrame::new(height, columns)?;
    let found =
        frame.group_by_stable(names.iter().copied())?.get_groups().as_ref().clone().into_idx();
    let mut groups = Vec::new();
    for rows in found.all() {
        let mut rows: Vec<usize> = rows.iter().map(|&row| row as usize).collect();
        rows.sort_unstable();
        groups.push(rows);
    }
    Ok(groups)
}

/// Some rows of a table that have values in the same of some columns.
struct Slice {
    has_value: Vec<bool>,
    rows: Vec<usize>,
    /// Just those rows and columns.
    keys: Table,
}

fn slices(table: &Table, names: &[&str]) -> Result<Vec<Slice>> {
    let columns = names.iter().map(|name| table.index(name)).collect::<Result<Vec<_>>>()?;
    let keys = table.select(&columns);
    let mut patterns: BTreeMap<Vec<bool>, Vec<usize>> = BTreeMap::new();
    for row in 0..table.height() {
        patterns.entry(keys.row(row).map(|cell| !cell.is_null()).collect()).or_default().push(row);
    }
    let slices = patterns.into_iter();
    slices.map(|(has_value, rows)| Ok(Slice { has_value, keys: keys.take(&rows)?, rows })).collect()
}

/// The pairs of a `left` and a `right` row that agree in the named columns, in order. A row that
/// has no use for a parameter agrees with every value of it.
pub(super) fn matches(left: &Table, right: &Table, names: &[&str]) -> Result<Vec<(usize, usize)>> {
    let (lefts, rights) = (slices(left, names)?, slices(right, names)?);
    let mut pairs = Vec::new();
    for left in &lefts {
        for right in &rights {
            pair_up(left, right, names, &mut pairs)?;
        }
    }
    pairs.sort_unstable();
    Ok(pairs)
}

fn pair_up(
    left: &Slice,
    right: &Slice,
    names: &[&str],
    pairs: &mut Vec<(usize, usize)>,
) -> Result<()> {
    let in_both = (0..names.len()).filter(|&key| left.has_value[key] && right.has_value[key]);
    let in_both: Vec<&str> = in_both.map(|key| names[key]).collect();
    for group in groups(&[&left.keys, &right.keys], &in_both)? {
        let (ours, theirs) = group.split_at(group.partition_point(|&row| row < left.rows.len()));
        for &row in ours {
            let others = theirs.iter().map(|&other| right.rows[other - left.rows.len()]);
            pairs.extend(others.map(|other| (left.rows[row], other)));
        }
    }
    Ok(())
}

/// Linear between order statistics.
pub(super) fn quantiles(numbers: &[f64], levels: &[f64]) -> Result<Vec<Value>> {
    let numbers = Float64Chunked::from_slice("".into(), numbers);
    levels
        .iter()
        .map(|&level| Ok(numbers.quantile(level, QuantileMethod::Linear)?.into()))
        .collect()
}

pub(super) fn names(columns: &[Column]) -> Vec<&str> {
    columns.iter().map(|column| column.name.as_str()).collect()
}

/// The value that these rows, of which there is one at least, all have in a column; or else null.
pub(super) fn common_value(table: &Table, rows: &[usize], column: usize) -> Value {
    let first = table.cell(rows[0], column);
    if rows.iter().all(|&row| table.cell(row, column) == first) { first } else { Value::Null }
}
