//! Grouping, matching and quantiles, by Polars. Sums stay with us, since theirs depend on threads.

use polars_core::prelude::{
    ChunkQuantile, Column as Series, DataFrame, Float64Chunked, NewChunkedArray, QuantileMethod,
};

use crate::dataset::Table;
use crate::error::Result;
use crate::value::{Type, Value};

/// The named columns of the tables, one table below the other.
fn stacked(tables: &[&Table], names: &[&str]) -> Result<DataFrame> {
    let series = |name: &&str| -> Result<Series> {
        let sources = tables.iter().map(|table| Ok((*table, table.index(name)?))).collect::<Result<Vec<_>>>()?;
        let cells = sources.iter().flat_map(|(table, column)| table.cells(*column));
        let name = (*name).into();
        Ok(match sources[0].0.columns()[sources[0].1].holds {
            Type::Text => Series::new(name, cells.map(|cell| cell.text().map(str::to_owned)).collect::<Vec<_>>()),
            Type::Int => Series::new(
                name,
                cells.map(|cell| if let Value::Int(count) = cell { Some(count) } else { None }).collect::<Vec<_>>(),
            ),
            Type::Float | Type::Bool => Series::new(name, cells.map(|cell| super::number(&cell)).collect::<Vec<_>>()),
        })
    };
    let height = tables.iter().map(|table| table.height()).sum();
    Ok(DataFrame::new(height, names.iter().map(series).collect::<Result<_>>()?)?)
}

/// The rows of the stacked tables that agree in the named columns, in order of first appearance.
pub(super) fn groups(tables: &[&Table], names: &[&str]) -> Result<Vec<Vec<usize>>> {
    let frame = stacked(tables, names)?;
    if names.is_empty() || frame.height() == 0 {
        return Ok((frame.height() > 0).then(|| (0..frame.height()).collect()).into_iter().collect());
    }
    let groups = frame.group_by_stable(names.iter().copied())?.get_groups().as_ref().clone().into_idx();
    let sorted = |rows: &[_]| {
        let mut rows: Vec<usize> = rows.iter().map(|&row| row as usize).collect();
        rows.sort_unstable();
        rows
    };
    Ok(groups.all().iter().map(|rows| sorted(rows)).collect())
}

/// The pairs of a `left` and a `right` row that agree in the named columns, in order.
pub(super) fn matches(left: &Table, right: &Table, names: &[&str]) -> Result<Vec<(usize, usize)>> {
    let mut pairs = Vec::new();
    for group in groups(&[left, right], names)? {
        let (lefts, rights) = group.split_at(group.partition_point(|&row| row < left.height()));
        pairs.extend(lefts.iter().flat_map(|&a| rights.iter().map(move |&b| (a, b - left.height()))));
    }
    pairs.sort_unstable();
    Ok(pairs)
}

/// Linear between order statistics.
pub(super) fn quantiles<const N: usize>(numbers: &[f64], levels: [f64; N]) -> Result<Vec<Value>> {
    let numbers = Float64Chunked::from_slice("".into(), numbers);
    levels.iter().map(|&level| Ok(numbers.quantile(level, QuantileMethod::Linear)?.into())).collect()
}

pub(super) fn names(columns: &[crate::Column]) -> Vec<&str> {
    columns.iter().map(|column| column.name.as_str()).collect()
}
