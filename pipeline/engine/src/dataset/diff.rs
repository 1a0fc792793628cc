//! Comparing two datasets, whose rows are matched on their axes, within a tolerance for each column.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::cells::Cells;
use super::partners::Partners;
use super::sampling_error::{Estimates, Excuse, VersionedColumn, allowance};
use super::table::Table;
use super::tolerance::{Tolerance, Tolerances};
use super::view::{Row, View};
use crate::base::{Column, Result, Role, Value};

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
    pub severity: Severity,
}

/// How bad a difference is. Any drift is worse than what is tolerated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Severity {
    pub is_drift: bool,
    size_bits: u64,
}

impl Severity {
    fn of(size: f64, is_tolerated: bool) -> Self {
        Self { is_drift: !is_tolerated, size_bits: size.to_bits() }
    }

    /// Relative to the larger of the two values; infinite unless both are numbers.
    pub fn size(self) -> f64 {
        f64::from_bits(self.size_bits)
    }
}

/// Rows that only one side has.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Unmatched {
    pub count: usize,
    pub examples: Vec<String>,
}

impl Unmatched {
    fn of(view: &View, rows: &[Row], axes: &[&Column]) -> Result<Self> {
        let first = view.take(rows.iter().copied().take(EXAMPLES)).load(axes.iter().copied())?;
        let examples = (0..first.height()).map(|row| row_name(&first, axes, row));
        Ok(Self { count: rows.len(), examples: examples.collect::<Result<_>>()? })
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

/// A column that both datasets have.
struct CommonColumn<'a> {
    /// As the newer one describes it.
    column: &'a Column,
    old: usize,
    new: usize,
    is_axis: bool,
    tolerance: Tolerance,
}

fn common_columns<'a>(old: &View, new: &'a View, tolerances: &Tolerances) -> Vec<CommonColumn<'a>> {
    let mut common = Vec::new();
    for (position, before) in old.columns().iter().enumerate() {
        let Some(other) = new.columns().iter().position(|it| it.name == before.name) else {
            continue;
        };
        let after = &new.columns()[other];
        // One side may come from another tool, and not know what the column means.
        let known =
            if after.meaning.noise_floor > before.meaning.noise_floor { after } else { before };
        common.push(CommonColumn {
            column: after,
            old: position,
            new: other,
            is_axis: before.role == Role::Axis || after.role == Role::Axis,
            tolerance: tolerances.of(known),
        });
    }
    common
}

fn columns_absent_from(other: &View, view: &View) -> Vec<String> {
    let names = view.columns().iter().map(|column| column.name.clone());
    names.filter(|name| other.columns().iter().all(|column| column.name != *name)).collect()
}

/// A row's axes, as `name=value`.
fn row_name(table: &Table, axes: &[&Column], row: usize) -> Result<String> {
    if axes.is_empty() {
        return Ok("the only point".to_owned());
    }
    let pairs =
        axes.iter().map(|axis| Ok(format!("{}={}", axis.name, table.cells_of(axis)?.get(row))));
    Ok(pairs.collect::<Result<Vec<_>>>()?.join(" "))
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
    fn differs(&self, old: &Table, new: &Table) -> bool {
        match (old.cells_at(self.old), new.cells_at(self.new)) {
            (Cells::Same(was), Cells::Same(is)) => was != is,
            (was, is) => !(0..new.height()).all(|row| was.agrees(row, is, row)),
        }
    }
}

impl Diff {
    pub fn new(
        old: &View,
        new: &View,
        tolerances: &Tolerances,
        is_across_versions: bool,
    ) -> Result<Self> {
        let common = common_columns(old, new, tolerances);
        let with_another_unit =
            common.iter().filter(|it| old.columns()[it.old].unit != it.column.unit);
        let mut diff = Self {
            added_columns: columns_absent_from(old, new),
            missing_columns: columns_absent_from(new, old),
            changed_columns: with_another_unit.map(|it| it.column.name.clone()).collect(),
            ..Self::default()
        };
        let axes: Vec<&Column> =
            common.iter().filter(|it| it.is_axis).map(|it| it.column).collect();
        let partners = Partners::of(old, new, &axes)?;
        let estimates = new.columns().iter().filter(|it| it.meaning.interval.is_some()).count();
        let allowance = is_across_versions.then(|| allowance(estimates * new.height()));
        let before = old.take(partners.old).batches(old.columns().iter());
        for (was, is) in before.zip(new.take(partners.new).batches(new.columns().iter())) {
            diff.compare_rows(&was?, &is?, &common, &axes, allowance)?;
        }
        // A tail ends where its random numbers take it.
        if let Some(open) = axes.iter().find(|axis| is_across_versions && axis.meaning.is_sampled) {
            let ends = [(partners.added, Excuse::NewlyGiven), (partners.missing, Excuse::Withheld)];
            for (_, excuse) in ends.iter().filter(|(rows, _)| !rows.is_empty()) {
                diff.excuse(*excuse, &open.name);
            }
        } else {
            diff.added_rows = Unmatched::of(new, &partners.added, &axes)?;
            diff.missing_rows = Unmatched::of(old, &partners.missing, &axes)?;
        }
        Ok(diff)
    }

    /// The tables have partners in the same rows. There is an `allowance` between versions.
    fn compare_rows(
        &mut self,
        old: &Table,
        new: &Table,
        common: &[CommonColumn],
        axes: &[&Column],
        allowance: Option<f64>,
    ) -> Result<()> {
        let mut differing = Vec::new();
        for common in common.iter().filter(|it| !it.is_axis && it.differs(old, new)) {
            let column = common.column;
            let (old, new) = (Estimates::new(old, column), Estimates::new(new, column));
            differing.push((
                common,
                allowance.map(|allowance| VersionedColumn { column, old, new, allowance }),
            ));
        }
        for row in (0..new.height()).filter(|_| !differing.is_empty()) {
            let (mut worst, mut is_other_point) = (None, false);
            for (common, versioned) in &differing {
                let (was, is) = (old.cell(row, common.old), new.cell(row, common.new));
                let Some((size, is_tolerated)) = difference(&was, &is, common.tolerance) else {
                    continue;
                };
                let (name, severity) = (&common.column.name, Severity::of(size, is_tolerated));
                let versioned = versioned.as_ref().filter(|_| !is_tolerated);
                if let Some(excuse) = versioned.and_then(|it| it.excuse((row, &was), (row, &is))) {
                    is_other_point |= excuse == Excuse::OtherPoint;
                    self.excuse(excuse, name);
                    continue;
                }
                if is_other_point && versioned.is_some_and(|it| it.column.meaning.is_sampled) {
                    continue;
                }
                if !is_tolerated && !self.drifted_columns.contains(name) {
                    self.drifted_columns.insert(name.clone());
                }
                // Of equally bad cells, the leftmost is the row's example.
                if worst.is_none_or(|(known, _)| severity > known) {
                    worst = Some((severity, common));
                }
            }
            let Some((severity, common)) = worst else { continue };
            self.drifted_rows += usize::from(severity.is_drift);
            if self.worst.get(EXAMPLES - 1).is_none_or(|least| severity > least.severity) {
                self.worst.push(Change {
                    row: row_name(new, axes, row)?,
                    column: common.column.name.clone(),
                    old: old.cell(row, common.old),
                    new: new.cell(row, common.new),
                    severity,
                });
                self.worst.sort_by_key(|change| Reverse(change.severity));
                self.worst.truncate(EXAMPLES);
            }
        }
        Ok(())
    }

    fn excuse(&mut self, excuse: Excuse, column: &str) {
        let columns = self.excused.entry(excuse).or_default();
        if !columns.iter().any(|known| known == column) {
            columns.push(column.to_owned());
        }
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
    use parquet::arrow::ArrowWriter;

    use super::super::builder::TableBuilder;
    use super::super::parquet_file::ParquetFile;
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

    /// As another tool would write it, so that it may hold any number.
    fn view(table: &Table) -> View {
        let (batch, mut bytes) = (table.batch().unwrap(), Vec::new());
        let mut writer = ArrowWriter::try_new(&mut bytes, batch.schema(), None).unwrap();
        writer.write(&batch).unwrap();
        writer.close().unwrap();
        let mut file = ParquetFile::new(std::io::Cursor::new(bytes)).unwrap();
        file.columns = table.columns().clone();
        View::new("table".into(), file).unwrap()
    }

    fn verdict(old: &Table, new: &Table) -> Verdict {
        Diff::new(&view(old), &view(new), &Tolerances::default(), false).unwrap().verdict()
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
