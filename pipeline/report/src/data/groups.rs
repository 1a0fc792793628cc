//! Rows that agree in some columns.

use std::collections::{BTreeMap, HashMap};

use effcap_engine::base::{Role, Value};
use effcap_engine::dataset::Table;

/// The cells that the rows share, and the rows.
pub(crate) type RowGroup = (Vec<Value>, Vec<usize>);

/// Numbers a column's values in order of first appearance.
#[derive(Clone, Default)]
struct Ranking(HashMap<String, usize>);

impl Ranking {
    fn rank(&mut self, value: &Value) -> usize {
        let next = self.0.len();
        *self.0.entry(value.to_string()).or_insert(next)
    }
}

/// The rows of a table by their cells in these columns. The first column varies slowest, and
/// each column's values come in order of first appearance.
pub(crate) fn group_rows(table: &Table, columns: &[usize]) -> Vec<RowGroup> {
    let mut rankings = vec![Ranking::default(); columns.len()];
    let mut groups: BTreeMap<Vec<usize>, RowGroup> = BTreeMap::new();
    for row in 0..table.height() {
        let cells: Vec<Value> = columns.iter().map(|&column| table.cell(row, column)).collect();
        let ranks = rankings.iter_mut().zip(&cells).map(|(ranking, cell)| ranking.rank(cell));
        groups.entry(ranks.collect()).or_insert((cells, Vec::new())).1.push(row);
    }
    groups.into_values().collect()
}

/// Whether some rows agree in all axes, as measurements in a user's own table may.
pub(crate) fn has_repeats(table: &Table) -> bool {
    let axes: Vec<usize> = table.with_role(Role::Axis).collect();
    group_rows(table, &axes).len() < table.height()
}

/// `known`, and then each axis that it takes to tell apart the rows that agree in those.
pub(crate) fn separating_axes(table: &Table, known: &[usize]) -> Vec<usize> {
    separating_among(table, known, table.with_role(Role::Axis))
}

/// As [`separating_axes`], with only these `axes` to choose from.
pub(crate) fn separating_among(
    table: &Table,
    known: &[usize],
    axes: impl IntoIterator<Item = usize>,
) -> Vec<usize> {
    let mut columns = known.to_vec();
    let mut groups = group_rows(table, &columns).len();
    for axis in axes.into_iter().filter(|axis| !known.contains(axis)) {
        if groups == table.height() {
            break;
        }
        columns.push(axis);
        let with_axis = group_rows(table, &columns).len();
        if with_axis == groups {
            columns.pop();
        }
        groups = with_axis;
    }
    columns
}
