//! Comparing two tables, row by row on their axes, within a tolerance for each column.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

use super::Table;
use crate::value::{Role, Value};

/// So many examples of each kind of difference are kept.
const EXAMPLES: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tolerance {
    pub relative: f64,
    pub absolute: f64,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self { relative: 1e-9, absolute: 0.0 }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Tolerances {
    pub default: Tolerance,
    pub columns: BTreeMap<String, Tolerance>,
}

impl Tolerances {
    fn of(&self, column: &str) -> Tolerance {
        // These are relative errors themselves, and consist of rounding.
        let floor = if column.starts_with("optimality_") { 1e-12 } else { 0.0 };
        self.columns
            .get(column)
            .copied()
            .unwrap_or(Tolerance { absolute: self.default.absolute.max(floor), ..self.default })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Identical,
    WithinTolerance,
    Drifted,
}

/// A cell that differs.
#[derive(Debug, Clone, PartialEq)]
pub struct Change {
    /// The row's axes, as `name=value`.
    pub row: String,
    pub column: String,
    pub old: Value,
    pub new: Value,
    /// Relative to the larger of the two; infinite unless both are numbers.
    pub size: f64,
    pub is_tolerated: bool,
}

/// Rows that only one side has.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Unmatched {
    pub count: usize,
    pub examples: Vec<String>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Diff {
    pub added_columns: Vec<String>,
    pub missing_columns: Vec<String>,
    /// Columns whose unit changed.
    pub changed_columns: Vec<String>,
    pub added_rows: Unmatched,
    pub missing_rows: Unmatched,
    pub drifted_rows: usize,
    pub drifted_columns: BTreeSet<String>,
    /// The worst cell of each of the worst rows, those beyond tolerance first.
    pub worst: Vec<Change>,
}

impl Unmatched {
    fn add(&mut self, row: impl FnOnce() -> String) {
        self.count += 1;
        if self.examples.len() < EXAMPLES {
            self.examples.push(row());
        }
    }
}

/// The relative size of a difference and whether it is tolerated; `None` if there is none.
fn difference(old: &Value, new: &Value, tolerance: Tolerance) -> Option<(f64, bool)> {
    let (gap, scale) = match (old, new) {
        _ if old == new => return None,
        (Value::Int(a), Value::Int(b)) => (a.abs_diff(*b) as f64, a.unsigned_abs().max(b.unsigned_abs()) as f64),
        _ => match (old.number(), new.number()) {
            (Some(a), Some(b)) if a == b || a.is_nan() && b.is_nan() => return None,
            (Some(a), Some(b)) if a.is_finite() && b.is_finite() => ((a - b).abs(), a.abs().max(b.abs())),
            _ => return Some((f64::INFINITY, false)),
        },
    };
    Some((gap / scale, gap <= tolerance.absolute.max(tolerance.relative * scale)))
}

impl Diff {
    pub fn new(old: &Table, new: &Table, tolerances: &Tolerances) -> Self {
        let absent = |from: &Table, other: &Table| -> Vec<String> {
            from.columns().iter().map(|column| column.name.clone()).filter(|name| other.find(name).is_none()).collect()
        };
        let shared: Vec<[usize; 2]> =
            (0..old.columns().len()).filter_map(|index| Some([index, new.find(&old.columns()[index].name)?])).collect();
        let sides = |&[a, b]: &[usize; 2]| (&old.columns()[a], &new.columns()[b]);
        let mut diff = Self {
            added_columns: absent(new, old),
            missing_columns: absent(old, new),
            changed_columns: shared
                .iter()
                .map(sides)
                .filter(|(a, b)| a.unit != b.unit)
                .map(|(a, _)| a.name.clone())
                .collect(),
            ..Self::default()
        };
        let (keys, cells): (Vec<_>, Vec<_>) =
            shared.into_iter().partition(|pair| [sides(pair).0.role, sides(pair).1.role].contains(&Role::Axis));
        let name = |side: usize, row: usize| {
            let table = [old, new][side];
            let axes: Vec<String> = keys
                .iter()
                .map(|key| format!("{}={}", table.columns()[key[side]].name, table.cell(row, key[side])))
                .collect();
            if axes.is_empty() { "the only point".to_owned() } else { axes.join(" ") }
        };
        let mut unclaimed: HashMap<String, VecDeque<usize>> = HashMap::new();
        (0..old.height()).for_each(|row| unclaimed.entry(name(0, row)).or_default().push_back(row));

        let tolerance = |pair: &[usize; 2]| tolerances.of(&sides(pair).0.name);
        let cells: Vec<([usize; 2], Tolerance)> = cells.iter().map(|pair| (*pair, tolerance(pair))).collect();
        let severity = |change: &Change| (!change.is_tolerated, change.size.to_bits());
        for row in 0..new.height() {
            let key = name(1, row);
            let Some(old_row) = unclaimed.get_mut(&key).and_then(VecDeque::pop_front) else {
                diff.added_rows.add(|| key);
                continue;
            };
            let change = |&([a, b], tolerance): &([usize; 2], Tolerance)| {
                let (before, after) = (old.cell(old_row, a), new.cell(row, b));
                let (size, is_tolerated) = difference(&before, &after, tolerance)?;
                Some(Change {
                    row: key.clone(),
                    column: old.columns()[a].name.clone(),
                    old: before,
                    new: after,
                    size,
                    is_tolerated,
                })
            };
            let changes: Vec<Change> = cells.iter().rev().filter_map(change).collect();
            diff.drifted_columns
                .extend(changes.iter().filter(|change| !change.is_tolerated).map(|change| change.column.clone()));
            if let Some(change) = changes.into_iter().max_by_key(severity) {
                diff.drifted_rows += usize::from(!change.is_tolerated);
                diff.worst.push(change);
                diff.worst.sort_by_key(|change| std::cmp::Reverse(severity(change)));
                diff.worst.truncate(EXAMPLES);
            }
        }
        let mut missing: Vec<usize> = unclaimed.into_values().flatten().collect();
        missing.sort_unstable();
        missing.into_iter().for_each(|row| diff.missing_rows.add(|| name(0, row)));
        diff
    }

    pub fn verdict(&self) -> Verdict {
        let columns = self.added_columns.len() + self.missing_columns.len() + self.changed_columns.len();
        if columns + self.added_rows.count + self.missing_rows.count + self.drifted_rows > 0 {
            Verdict::Drifted
        } else if self.worst.is_empty() {
            Verdict::Identical
        } else {
            Verdict::WithinTolerance
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dataset::TableBuilder;
    use crate::vocabulary::{Param, result};

    fn table(results: &[&str], rows: &[(i64, Value)]) -> Table {
        let columns = [Param::LaaNodes.column(Role::Axis)].into_iter().chain(results.iter().map(|name| result(name)));
        let mut table = TableBuilder::new(columns.collect());
        rows.iter().for_each(|(key, cell)| table.push([Value::Int(*key), cell.clone()]));
        table.finish()
    }

    #[test]
    fn any_one_difference_is_drift_in_either_direction() {
        let one = Value::Float(1.0);
        let base = table(&["throughput"], &[(1, one.clone())]);
        let others = [
            table(&["throughput"], &[(2, one.clone())]),
            table(&["throughput"], &[(1, one.clone()), (2, one.clone())]),
            table(&["throughput", "laa_share"], &[(1, one.clone())]),
            table(&["laa_share"], &[(1, one.clone())]),
            table(&["throughput"], &[(1, Value::Null)]),
            table(&["throughput"], &[(1, Value::Float(f64::NAN))]),
            table(&["throughput"], &[(1, Value::Float(f64::INFINITY))]),
        ];
        let verdict = |old, new| Diff::new(old, new, &Tolerances::default()).verdict();
        assert_eq!(verdict(&base, &base), Verdict::Identical);
        for other in &others {
            assert_eq!([verdict(&base, other), verdict(other, &base)], [Verdict::Drifted; 2], "{other:?}");
        }
    }

    #[test]
    fn rounding_in_an_optimality_gap_is_no_drift() {
        let gap = |value: f64| table(&["optimality_gap"], &[(1, value.into())]);
        let verdict = |value| Diff::new(&gap(0.0), &gap(value), &Tolerances::default()).verdict();
        assert_eq!([verdict(2e-16), verdict(1e-9)], [Verdict::WithinTolerance, Verdict::Drifted]);
    }
}
