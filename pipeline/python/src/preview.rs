//! The first and last rows of a result, as the command prints them.

use std::collections::BTreeSet;

use effcap_cli::aligned;
use effcap_engine::base::{Result, Role, printable};
use effcap_engine::dataset::Table;
use effcap_report::text::brief::{column_texts, informative_columns};
use pyo3::prelude::*;

use crate::held::HeldRows;

/// What stands for the rows that are left out.
const GAP: &str = "…";

#[derive(IntoPyObject)]
pub struct Preview {
    /// The names of the columns, and then the cells of each row.
    lines: Vec<Vec<String>>,
    /// For each column.
    is_numeric: Vec<bool>,
    /// The lines, aligned.
    text: String,
}

fn sample(held: &HeldRows, rows: impl Iterator<Item = usize>) -> Result<Table> {
    let located = rows.filter_map(|row| held.locate(row));
    let singles = located.map(|(part, row)| part.take(&[row])).collect::<Vec<_>>();
    Table::concat(held.columns.clone(), &singles)
}

/// The columns that say something in any row, shown or not: parameters first, and then results.
fn worth_showing(held: &HeldRows) -> Vec<usize> {
    let is_result = |&column: &usize| held.columns[column].role == Role::Result;
    let results: BTreeSet<usize> =
        held.parts.iter().flat_map(informative_columns).filter(is_result).collect();
    let all = 0..held.columns.len();
    if held.parts.is_empty() {
        return all.collect();
    }
    all.filter(|it| !is_result(it) && held.constant(*it).is_none()).chain(results).collect()
}

/// All the rows if they are no more than `most_rows`, and else half as many from each end.
pub fn preview(held: &HeldRows, most_rows: usize) -> Result<Preview> {
    let (height, half) = (held.height(), most_rows / 2);
    let table = if height <= most_rows {
        sample(held, 0..height)?
    } else {
        sample(held, (0..half).chain(height - half..height))?
    };
    let shown = worth_showing(held);
    let mut lines = vec![Vec::new(); 1 + table.height()];
    for &column in &shown {
        let name = printable(&held.columns[column].name);
        let cells = [name].into_iter().chain(column_texts(&table, column));
        lines.iter_mut().zip(cells).for_each(|(line, cell)| line.push(cell));
    }
    if height > most_rows {
        lines.insert(1 + half, vec![GAP.to_owned(); shown.len()]);
    }
    let is_numeric: Vec<bool> = shown.iter().map(|&it| held.columns[it].is_numeric()).collect();
    let text = if height == 1 {
        let pairs = lines[0].iter().zip(&lines[1]).map(|(name, it)| vec![name.clone(), it.clone()]);
        aligned(&pairs.collect::<Vec<_>>(), |_| false)
    } else {
        aligned(&lines, |column| is_numeric[column])
    };
    Ok(Preview { lines, is_numeric, text })
}
