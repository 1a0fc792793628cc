//! Which values cannot be trusted.

use std::collections::BTreeSet;

use super::sink::Sink;
use super::table::Table;
use crate::base::{Column, Flag, Result, Value};

/// The flags that vouch for any of these columns.
pub fn flags_of<'a>(columns: impl IntoIterator<Item = &'a Column>) -> BTreeSet<Flag> {
    columns.into_iter().flat_map(|column| column.meaning.vouched_by.iter().copied()).collect()
}

/// Tells the rows of a table in which any of some columns is in doubt.
#[derive(Debug, Clone)]
pub struct Doubt<'a> {
    table: &'a Table,
    flags: Vec<usize>,
    /// For each statistic, the columns of the rows that it covers and of the rows in all.
    counts: Vec<(usize, usize)>,
}

impl<'a> Doubt<'a> {
    pub fn of<'c>(table: &'a Table, columns: impl IntoIterator<Item = &'c Column>) -> Self {
        let columns: Vec<&Column> = columns.into_iter().collect();
        let flags = flags_of(columns.iter().copied());
        let statistics = columns.iter().filter_map(|column| column.meaning.completeness.as_ref());
        Self {
            table,
            flags: flags.iter().filter_map(|flag| table.find(flag.name())).collect(),
            counts: statistics
                .filter_map(|it| table.find(&it.counted).zip(table.find(&it.total)))
                .collect(),
        }
    }

    /// Whether any row can be in doubt.
    pub fn is_possible(&self) -> bool {
        !self.flags.is_empty() || !self.counts.is_empty()
    }

    pub fn holds_in(&self, row: usize) -> bool {
        self.is_flagged_in(row) || self.is_incomplete_in(row)
    }

    /// Whether a flag of the row says so.
    pub fn is_flagged_in(&self, row: usize) -> bool {
        self.flags.iter().any(|&flag| self.table.cell(row, flag) == Value::Bool(false))
    }

    /// Whether a statistic covers only some rows of its group.
    pub fn is_incomplete_in(&self, row: usize) -> bool {
        self.counts.iter().any(|&(counted, total)| {
            let counted = self.table.cell(row, counted);
            counted != Value::Int(0) && counted != self.table.cell(row, total)
        })
    }
}

/// Passes rows on, and counts those in which a flag is false.
pub struct DoubtTally<'a> {
    sink: &'a mut dyn Sink,
    rows: u64,
    doubtful: u64,
    raised: BTreeSet<Flag>,
}

impl<'a> DoubtTally<'a> {
    pub fn new(sink: &'a mut dyn Sink) -> Self {
        Self { sink, rows: 0, doubtful: 0, raised: BTreeSet::new() }
    }

    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// What to tell the user, if any row was in doubt.
    pub fn remark(&self) -> Option<String> {
        let flags: Vec<String> = self.raised.iter().map(|it| format!("`{}`", it.name())).collect();
        let which = match (self.doubtful, self.rows) {
            (0, _) => return None,
            (_, 1) => "the result is".to_owned(),
            (1, rows) => format!("1 of {rows} rows is"),
            (doubtful, rows) => format!("{doubtful} of {rows} rows are"),
        };
        Some(format!("{which} not reliable: see {}", flags.join(" and ")))
    }
}

impl Sink for DoubtTally<'_> {
    fn write(&mut self, rows: Table) -> Result<()> {
        let mut is_doubtful = vec![false; rows.height()];
        for flag in flags_of(rows.columns().iter()) {
            let Some(column) = rows.find(flag.name()) else { continue };
            if rows.constant(column).is_some_and(|value| value != Value::Bool(false)) {
                continue;
            }
            let is_false = rows.cells_at(column).map(rows.height(), |cell| *cell == false.into());
            self.raised.extend(is_false.contains(&true).then_some(flag));
            is_doubtful.iter_mut().zip(is_false).for_each(|(row, is_false)| *row |= is_false);
        }
        self.rows += rows.height() as u64;
        self.doubtful += is_doubtful.iter().filter(|&&it| it).count() as u64;
        self.sink.write(rows)
    }
}
