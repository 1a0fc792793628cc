//! An experiment's datasets, read when they are first needed.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, HashMap};

use effcap_engine::dataset::Table;
use effcap_engine::manifest::figures::Figure;
use effcap_engine::manifest::page::{Reading, Selection, Statistic};
use effcap_engine::manifest::{Manifest, compare};
use effcap_engine::run::Built;
use effcap_engine::{Result, Value};

#[derive(Debug)]
pub struct Results<'a> {
    pub manifest: &'a Manifest,
    /// One for each stage.
    pub built: Vec<Built>,
    tables: Vec<OnceCell<Table>>,
    warnings: RefCell<Vec<String>>,
}

impl<'a> Results<'a> {
    pub fn new(manifest: &'a Manifest, built: Vec<Built>) -> Self {
        Self { manifest, tables: vec![OnceCell::new(); built.len()], built, warnings: RefCell::default() }
    }

    /// What the page asked for and the datasets could not give.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.borrow().clone()
    }

    pub(crate) fn warn(&self, message: &str) {
        let message = format!("{}: {message}", self.manifest.name);
        if !self.warnings.borrow().contains(&message) {
            self.warnings.borrow_mut().push(message);
        }
    }

    pub(crate) fn figure_path(&self, figure: &Figure) -> String {
        format!("figures/{}.{}.svg", self.manifest.name, figure.name)
    }

    pub(crate) fn select(&self, selection: &Selection) -> Result<Table> {
        let slot = &self.tables[selection.stage];
        let table = match slot.get() {
            Some(table) => table,
            None => self.built[selection.stage].dataset.load().map(|table| slot.get_or_init(|| table))?,
        };
        selection.filter.apply(table)
    }

    pub(crate) fn read(&self, reading: &Reading) -> Result<Read> {
        let table = self.select(&reading.selection)?;
        let cells: Vec<Value> = table.cells(table.index(&reading.column.name)?).collect();
        Ok(Read {
            rows: cells.len(),
            nulls: cells.iter().filter(|cell| cell.is_null()).count(),
            doubtful: (0..table.height()).filter(|&row| table.is_doubtful(row, &reading.column)).count(),
            cells: reading.statistic.map_or_else(|| cells.clone(), |statistic| vec![reduce(statistic, &cells)]),
        })
    }
}

/// What a reading found.
#[derive(Debug)]
pub(crate) struct Read {
    /// The statistic, or without one every row's cell.
    pub cells: Vec<Value>,
    pub rows: usize,
    pub nulls: usize,
    pub doubtful: usize,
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
        Statistic::Only if cells.iter().all(|cell| compare(cell, first).is_some_and(|order| order.is_eq())) => {
            first.clone()
        }
        Statistic::Only => Value::Null,
        Statistic::Min => first.clone(),
        Statistic::Max => last.clone(),
        Statistic::Extreme => numbers.iter().map(|number| number.abs()).reduce(f64::max).into(),
        Statistic::Mean => (numbers.iter().sum::<f64>() / numbers.len() as f64).into(),
        Statistic::Median => (0.5 * (numbers[(numbers.len() - 1) / 2] + numbers[numbers.len() / 2])).into(),
    }
}

/// The rows of a table by their cells in these columns. The first column varies slowest, and
/// each column's values come in order of first appearance.
pub(crate) fn group_rows(table: &Table, columns: &[usize]) -> Vec<(Vec<Value>, Vec<usize>)> {
    let mut ranks: Vec<HashMap<String, usize>> = vec![HashMap::new(); columns.len()];
    let mut groups: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
    for row in 0..table.height() {
        let rank = |(&column, ranks): (&usize, &mut HashMap<String, usize>)| {
            let next = ranks.len();
            *ranks.entry(table.cell(row, column).to_string()).or_insert(next)
        };
        groups.entry(columns.iter().zip(&mut ranks).map(rank).collect()).or_default().push(row);
    }
    groups
        .into_values()
        .map(|rows| (columns.iter().map(|&column| table.cell(rows[0], column)).collect(), rows))
        .collect()
}

/// `known`, and then each axis that it takes to tell apart the rows that agree in those.
pub(crate) fn separating_axes(table: &Table, known: &[usize]) -> Vec<usize> {
    let mut columns = known.to_vec();
    let mut groups = group_rows(table, &columns).len();
    for axis in table.with_role(effcap_engine::Role::Axis).filter(|axis| !known.contains(axis)) {
        if groups == table.height() {
            break;
        }
        columns.push(axis);
        match group_rows(table, &columns).len() {
            more if more > groups => groups = more,
            _ => drop(columns.pop()),
        }
    }
    columns
}
