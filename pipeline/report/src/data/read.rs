//! The cells that a value or a claim reads, and their statistics.

use std::cmp::Ordering;

use effcap_engine::base::{Column, Result, Value, compare};
use effcap_engine::dataset::{Doubt, Table};

use super::results::PageData;
use crate::spec::{Reading, Statistic};

#[derive(Debug)]
pub(crate) struct ReadCells {
    /// The selected rows.
    pub table: Table,
    /// For each of them, its cell and whether that is in doubt.
    pub cells: Vec<Value>,
    pub is_doubtful: Vec<bool>,
    /// Those of them whose cell is a statistic that leaves out rows without a value.
    pub incomplete: usize,
    /// The rows that `where` keeps or drops only by a value that is in doubt.
    pub doubtfully_selected: usize,
}

impl ReadCells {
    /// `along` has further columns for the table.
    pub fn of(data: &PageData, reading: &Reading, along: &[&Column]) -> Result<Self> {
        let table = data.select(&reading.selection, [along, &[&reading.column]].concat())?;
        let filter = &reading.selection.filter;
        let doubt = Doubt::of(&table, filter.columns().chain([&reading.column]));
        let rows = 0..table.height();
        Ok(Self {
            cells: table.cells(table.index(&reading.column.name)?).collect(),
            is_doubtful: rows.clone().map(|row| doubt.holds_in(row)).collect(),
            incomplete: rows
                .filter(|&row| doubt.is_incomplete_in(row) && !doubt.is_flagged_in(row))
                .count(),
            doubtfully_selected: data.view(reading.selection.stage)?.doubtfully_filtered(filter)?,
            table,
        })
    }

    pub fn rows(&self) -> usize {
        self.cells.len()
    }

    pub fn nulls(&self) -> usize {
        self.cells.iter().filter(|cell| cell.is_null()).count()
    }

    /// The rows that a flag calls not reliable.
    pub fn unreliable(&self) -> usize {
        self.is_doubtful.iter().filter(|&&is_doubtful| is_doubtful).count() - self.incomplete
    }

    pub fn is_in_doubt(&self) -> bool {
        self.is_doubtful.contains(&true) || self.doubtfully_selected > 0
    }
}

/// Null if the cells do not have this statistic.
pub(crate) fn reduce(statistic: Statistic, cells: &[Value]) -> Value {
    let mut present: Vec<&Value> = cells.iter().filter(|cell| !cell.is_null()).collect();
    present.sort_by(|a, b| a.number().unwrap_or(0.0).total_cmp(&b.number().unwrap_or(0.0)));
    let numbers: Vec<f64> = present.iter().filter_map(|cell| cell.number()).collect();
    let (Some(&first), Some(&last)) = (present.first(), present.last()) else {
        return if statistic == Statistic::Count { Value::Int(0) } else { Value::Null };
    };
    match statistic {
        Statistic::Count => (present.len() as u64).into(),
        Statistic::Only => {
            let all_agree = cells.iter().all(|cell| compare(cell, first) == Some(Ordering::Equal));
            if all_agree { first.clone() } else { Value::Null }
        }
        Statistic::Min => first.clone(),
        Statistic::Max => last.clone(),
        Statistic::Extreme => numbers.iter().map(|number| number.abs()).reduce(f64::max).into(),
        Statistic::Mean => (numbers.iter().sum::<f64>() / numbers.len() as f64).into(),
        Statistic::Median => {
            (0.5 * (numbers[(numbers.len() - 1) / 2] + numbers[numbers.len() / 2])).into()
        }
    }
}
