//! `summary`: means, intervals and quantiles of groups of rows.

use effcap_sim::Estimate;

use super::flags::{JointFlags, Witness};
use super::frame::{common_value, groups, names, quantiles};
use super::measures::measures;
use super::operation::{Operands, Operation, Request, indices, listing};
use crate::base::{Column, Completeness, Result, Role, Type, Unit, Value, counted};
use crate::dataset::{Table, TableBuilder};
use crate::stages::fields::estimate_cells;
use crate::syntax::columns;
use crate::syntax::keys::{Form, Section, optional, required};
use crate::vocabulary::headings::{COUNT, DROP};

pub(super) const KEYS: &Section = &Section {
    title: "Stages of the kind `summary`",
    keys: &[
        required(
            "kind",
            Form::Text,
            "`summary`: a row for each group, with `_count` (the rows that are not null), `_mean` \
             and its 95% interval, `_min`, `_p05`, `_median`, `_p95` and `_max` of each column; \
             `reliable` and `delay_reliable` hold if they do in every row",
        ),
        required("from", Form::Text, "The stage to summarise"),
        optional("where", Form::Filter, "The rows to use"),
        optional(
            "by",
            Form::Names,
            "The columns that make a group; by default every axis but `drop`",
        ),
        optional("columns", Form::Names, "The columns to summarise; by default every result"),
    ],
};

struct Percentile {
    suffix: &'static str,
    prefix: &'static str,
    level: f64,
}

const PERCENTILES: [Percentile; 5] = [
    Percentile { suffix: "min", prefix: "Least", level: 0.0 },
    Percentile { suffix: "p05", prefix: "5th percentile of", level: 0.05 },
    Percentile { suffix: "median", prefix: "Median", level: 0.5 },
    Percentile { suffix: "p95", prefix: "95th percentile of", level: 0.95 },
    Percentile { suffix: "max", prefix: "Greatest", level: 1.0 },
];

#[derive(Debug)]
pub(super) struct Summarize {
    by: Vec<Column>,
    /// Kept where a group's rows agree, and null elsewhere.
    settings: Vec<Column>,
    flags: JointFlags,
    measures: Vec<Column>,
}

pub(super) fn parse(request: Request) -> Result<Summarize> {
    let Request { table, from, .. } = request;
    let by = match table.get("by") {
        Some(listed) => columns::list(listed, from)?,
        None => from
            .iter()
            .filter(|it| it.role == Role::Axis && it.name != DROP.name)
            .cloned()
            .collect(),
    };
    let settings = from.iter().filter(|column| is_kept_as_a_setting(column, &by));
    let measures = measures(table, from)?;
    Ok(Summarize {
        settings: settings.map(|column| column.with_role(Role::Setting)).collect(),
        flags: JointFlags::new(request, &measures).except(&by),
        by,
        measures,
    })
}

/// An axis that steps with one that makes the groups is kept too.
fn is_kept_as_a_setting(column: &Column, by: &[Column]) -> bool {
    let follows = by.iter().any(|other| other.is_paired_with(column));
    (column.role == Role::Setting || follows) && !by.contains(column)
}

/// The columns of one measure, in the order of [`statistics`].
fn statistic_columns(measure: &Column) -> Vec<Column> {
    let mut count =
        Column { holds: Type::Int, unit: Unit::None, ..measure.derived("count", "Rows with") };
    count.meaning.is_change = false;
    let mut columns = measure.derived("mean", "Mean").with_interval().to_vec();
    columns.extend(PERCENTILES.iter().map(|it| measure.derived(it.suffix, it.prefix)));
    for column in &mut columns {
        let (counted, total) = (count.name.clone(), COUNT.name.to_owned());
        column.meaning.completeness = Some(Box::new(Completeness { counted, total }));
    }
    columns.insert(0, count);
    columns
}

fn statistics(numbers: &[f64]) -> Result<Vec<Value>> {
    let mut cells = vec![(numbers.len() as u64).into()];
    cells.extend(estimate_cells(Estimate::of_mean(numbers)));
    cells.extend(quantiles(numbers, &PERCENTILES.map(|percentile| percentile.level))?);
    Ok(cells)
}

fn numbers(table: &Table, rows: &[usize], column: usize) -> Vec<f64> {
    rows.iter().filter_map(|&row| table.cell(row, column).measure()).collect()
}

impl Operation for Summarize {
    fn columns(&self) -> Vec<Column> {
        let mut columns: Vec<Column> = self.by.iter().map(|it| it.with_role(Role::Axis)).collect();
        columns.extend(self.settings.clone());
        columns.push(COUNT.column());
        columns.extend(self.flags.columns());
        columns.extend(self.measures.iter().flat_map(statistic_columns));
        columns
    }

    fn definition(&self) -> String {
        listing("by", &self.by) + &listing("columns", &self.measures)
    }

    fn compute(&self, operands: &Operands, out: &mut TableBuilder) -> Result<()> {
        let table = operands.from;
        let (by, settings) = (indices(table, &self.by)?, indices(table, &self.settings)?);
        let measures = indices(table, &self.measures)?;
        let constants: Vec<Option<Value>> = settings.iter().map(|&it| table.constant(it)).collect();
        let witness = Witness::new(table, &self.measures);
        let mut left_out = vec![0; measures.len()];
        for rows in groups(&[table], &names(&self.by))? {
            operands.work.monitor.stop_if_cancelled()?;
            let mut cells: Vec<Value> = by.iter().map(|&it| table.cell(rows[0], it)).collect();
            for (&column, constant) in settings.iter().zip(&constants) {
                cells.push(constant.clone().unwrap_or_else(|| common_value(table, &rows, column)));
            }
            cells.push((rows.len() as u64).into());
            let behind = rows.iter().map(|&row| (&witness, row));
            cells.extend(self.flags.cells(behind, operands.is_selection_in_doubt));
            for (&column, left_out) in measures.iter().zip(&mut left_out) {
                let numbers = numbers(table, &rows, column);
                if !numbers.is_empty() {
                    *left_out += rows.len() - numbers.len();
                }
                cells.extend(statistics(&numbers)?);
            }
            out.push(cells)?;
        }
        for (measure, &count) in
            self.measures.iter().zip(&left_out).filter(|(_, count)| **count > 0)
        {
            let (name, rows) = (&measure.name, counted(count, "row"));
            operands
                .work
                .note(&format!("the statistics of `{name}` leave out {rows} without a value"));
        }
        Ok(())
    }
}
