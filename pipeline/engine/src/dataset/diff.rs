//! Comparing two tables, row by row on their axes, within a tolerance for each column.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

use super::sampling_error::{Estimates, Excuse, VersionedColumn, allowance};
use super::table::Table;
use super::tolerance::{Tolerance, Tolerances};
use crate::base::{Role, Value};

/// So many examples of each kind of difference are kept.
const EXAMPLES: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Identical,
    WithinTolerance,
    Drifted,
}

/// A cell that differs.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Change {
    /// The row's axes, as `name=value`.
    pub row: String,
    pub column: String,
    pub old: Value,
    pub new: Value,
    /// Relative to the larger of the two; infinite unless both are numbers.
    pub size: f64,
    pub is_tolerated: bool,
}

impl Change {
    fn severity(&self) -> (bool, u64) {
        (!self.is_tolerated, self.size.to_bits())
    }
}

/// Rows that only one side has.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Unmatched {
    pub count: usize,
    pub examples: Vec<String>,
}

impl Unmatched {
    fn add(&mut self, row: String) {
        self.count += 1;
        if self.examples.len() < EXAMPLES {
            self.examples.push(row);
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Diff {
    pub added_columns: Vec<String>,
    pub missing_columns: Vec<String>,
    /// Columns whose unit changed.
    pub changed_columns: Vec<String>,
    pub added_rows: Unmatched,
    pub missing_rows: Unmatched,
    pub drifted_rows: usize,
    pub drifted_columns: BTreeSet<String>,
    /// Between versions, the columns with differences that are no drift.
    pub excused: BTreeMap<Excuse, Vec<String>>,
    /// The worst cell of each of the worst rows, those beyond tolerance first.
    pub worst: Vec<Change>,
}

/// A column that both tables have.
struct CommonColumn<'a> {
    name: &'a str,
    old: usize,
    new: usize,
    is_axis: bool,
    tolerance: Tolerance,
    /// `None` unless the tables are of two versions.
    versioned: Option<VersionedColumn<'a>>,
}

fn common_columns<'a>(
    old: &'a Table,
    new: &'a Table,
    tolerances: &Tolerances,
    is_across_versions: bool,
) -> Vec<CommonColumn<'a>> {
    let estimates = new.columns().iter().filter(|it| it.meaning.interval.is_some()).count();
    let allowance = allowance(estimates * new.height());
    let mut common = Vec::new();
    for (position, before) in old.columns().iter().enumerate() {
        let Some(other) = new.find(&before.name) else { continue };
        let after = &new.columns()[other];
        // One side may come from another tool, and not know what the column means.
        let known =
            if after.meaning.noise_floor > before.meaning.noise_floor { after } else { before };
        common.push(CommonColumn {
            name: &before.name,
            old: position,
            new: other,
            is_axis: before.role == Role::Axis || after.role == Role::Axis,
            tolerance: tolerances.of(known),
            versioned: is_across_versions.then(|| VersionedColumn {
                column: after,
                old: Estimates::new(old, after),
                new: Estimates::new(new, after),
                allowance,
            }),
        });
    }
    common
}

fn columns_absent_from(other: &Table, table: &Table) -> Vec<String> {
    let names = table.columns().iter().map(|column| column.name.clone());
    names.filter(|name| other.find(name).is_none()).collect()
}

/// A row's cells in the columns at these positions, as `name=value`.
fn row_name(table: &Table, axes: &[usize], row: usize) -> String {
    if axes.is_empty() {
        return "the only point".to_owned();
    }
    let pairs =
        axes.iter().map(|&it| format!("{}={}", table.columns()[it].name, table.cell(row, it)));
    pairs.collect::<Vec<_>>().join(" ")
}

/// The relative size of a difference and whether it is tolerated; `None` if there is none.
fn difference(old: &Value, new: &Value, tolerance: Tolerance) -> Option<(f64, bool)> {
    if old == new {
        return None;
    }
    let (gap, scale) = match (old, new) {
        (Value::Int(a), Value::Int(b)) => {
            (a.abs_diff(*b) as f64, a.unsigned_abs().max(b.unsigned_abs()) as f64)
        }
        _ => match (old.number(), new.number()) {
            (Some(a), Some(b)) if a == b || a.is_nan() && b.is_nan() => return None,
            (Some(a), Some(b)) if a.is_finite() && b.is_finite() => {
                ((a - b).abs(), a.abs().max(b.abs()))
            }
            _ => return Some((f64::INFINITY, false)),
        },
    };
    Some((gap / scale, tolerance.allows(gap, scale)))
}

impl CommonColumn<'_> {
    fn change(&self, row: &str, old: Value, new: Value) -> Option<Change> {
        let (size, is_tolerated) = difference(&old, &new, self.tolerance)?;
        Some(Change {
            row: row.to_owned(),
            column: self.name.to_owned(),
            old,
            new,
            size,
            is_tolerated,
        })
    }
}

impl Diff {
    pub fn new(
        old: &Table,
        new: &Table,
        tolerances: &Tolerances,
        is_across_versions: bool,
    ) -> Self {
        let common = common_columns(old, new, tolerances, is_across_versions);
        let with_another_unit =
            common.iter().filter(|it| old.columns()[it.old].unit != new.columns()[it.new].unit);
        let mut diff = Self {
            added_columns: columns_absent_from(old, new),
            missing_columns: columns_absent_from(new, old),
            changed_columns: with_another_unit.map(|column| column.name.to_owned()).collect(),
            ..Self::default()
        };
        diff.compare_rows(old, new, &common);
        diff
    }

    fn compare_rows(&mut self, old: &Table, new: &Table, common: &[CommonColumn]) {
        let (old_axes, new_axes): (Vec<usize>, Vec<usize>) =
            common.iter().filter(|it| it.is_axis).map(|it| (it.old, it.new)).unzip();
        // A tail ends where its random numbers take it.
        let has_open_end = |it: &&CommonColumn| {
            it.is_axis && it.versioned.as_ref().is_some_and(|it| it.column.meaning.is_sampled)
        };
        let open_axis = common.iter().find(has_open_end).map(|it| it.name);
        let mut unclaimed: HashMap<String, VecDeque<usize>> = HashMap::new();
        for row in 0..old.height() {
            unclaimed.entry(row_name(old, &old_axes, row)).or_default().push_back(row);
        }
        for row in 0..new.height() {
            let name = row_name(new, &new_axes, row);
            let Some(old_row) = unclaimed.get_mut(&name).and_then(VecDeque::pop_front) else {
                match open_axis {
                    Some(axis) => self.excuse(Excuse::NewlyGiven, axis),
                    None => self.added_rows.add(name),
                }
                continue;
            };
            let (mut changes, mut is_other_point) = (Vec::new(), false);
            for column in common.iter().filter(|column| !column.is_axis) {
                let (was, is) = (old.cell(old_row, column.old), new.cell(row, column.new));
                let Some(change) = column.change(&name, was, is) else { continue };
                let versioned = column.versioned.as_ref().filter(|_| !change.is_tolerated);
                match versioned.and_then(|it| it.excuse((old_row, &change.old), (row, &change.new)))
                {
                    Some(excuse) => {
                        is_other_point |= excuse == Excuse::OtherPoint;
                        self.excuse(excuse, column.name);
                    }
                    None if is_other_point
                        && versioned.is_some_and(|it| it.column.meaning.is_sampled) => {}
                    None => changes.push(change),
                }
            }
            self.record(changes);
        }
        let mut missing: Vec<usize> = unclaimed.into_values().flatten().collect();
        missing.sort_unstable();
        for row in missing {
            match open_axis {
                Some(axis) => self.excuse(Excuse::Withheld, axis),
                None => self.missing_rows.add(row_name(old, &old_axes, row)),
            }
        }
    }

    fn excuse(&mut self, excuse: Excuse, column: &str) {
        let columns = self.excused.entry(excuse).or_default();
        if !columns.iter().any(|known| known == column) {
            columns.push(column.to_owned());
        }
    }

    /// Takes the changes of one row. Of equally bad ones, the leftmost is its example.
    fn record(&mut self, changes: Vec<Change>) {
        let drifted = changes.iter().filter(|change| !change.is_tolerated);
        self.drifted_columns.extend(drifted.map(|change| change.column.clone()));
        let Some(worst) = changes.into_iter().rev().max_by_key(Change::severity) else { return };
        self.drifted_rows += usize::from(!worst.is_tolerated);
        self.worst.push(worst);
        self.worst.sort_by_key(|change| Reverse(change.severity()));
        self.worst.truncate(EXAMPLES);
    }

    pub fn verdict(&self) -> Verdict {
        let columns =
            self.added_columns.len() + self.missing_columns.len() + self.changed_columns.len();
        if columns + self.added_rows.count + self.missing_rows.count + self.drifted_rows > 0 {
            Verdict::Drifted
        } else if self.worst.is_empty() && self.excused.is_empty() {
            Verdict::Identical
        } else {
            Verdict::WithinTolerance
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::builder::TableBuilder;
    use super::*;
    use crate::vocabulary::headings::{LAA_SHARE, THROUGHPUT};
    use crate::vocabulary::{Heading, Param};

    fn table(results: &[Heading], rows: &[(i64, f64)]) -> Table {
        let columns =
            results.iter().map(Heading::column).chain([Param::LaaNodes.column(Role::Axis)]);
        let mut table = TableBuilder::new(columns.collect());
        for &(key, number) in rows {
            let cell = if number == -1.0 { Value::Null } else { Value::Float(number) };
            table.push(results.iter().map(|_| cell.clone()).chain([Value::Int(key)])).unwrap();
        }
        table.finish()
    }

    fn verdict(old: &Table, new: &Table) -> Verdict {
        Diff::new(old, new, &Tolerances::default(), false).verdict()
    }

    #[test]
    fn any_one_difference_is_drift_in_either_direction() {
        let base = table(&[THROUGHPUT], &[(1, 1.0)]);
        let others = [
            table(&[THROUGHPUT], &[(2, 1.0)]),
            table(&[THROUGHPUT], &[(1, 1.0), (2, 1.0)]),
            table(&[THROUGHPUT, LAA_SHARE], &[(1, 1.0)]),
            table(&[LAA_SHARE], &[(1, 1.0)]),
            table(&[THROUGHPUT], &[(1, -1.0)]),
            table(&[THROUGHPUT], &[(1, f64::NAN)]),
            table(&[THROUGHPUT], &[(1, f64::INFINITY)]),
        ];
        assert_eq!(verdict(&base, &base), Verdict::Identical);
        for other in &others {
            let verdicts = [verdict(&base, other), verdict(other, &base)];
            assert_eq!(verdicts, [Verdict::Drifted; 2], "{other:?}");
        }
    }

    #[test]
    fn rounding_below_a_columns_noise_floor_is_no_drift() {
        let noisy = [LAA_SHARE.noise_floor(1e-12)];
        let verdicts = [2e-16, 1e-9]
            .map(|it| verdict(&table(&noisy, &[(1, 0.0)]), &table(&noisy, &[(1, it)])));
        assert_eq!(verdicts, [Verdict::WithinTolerance, Verdict::Drifted]);
    }
}
