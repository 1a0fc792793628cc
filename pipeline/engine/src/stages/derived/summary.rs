//! `summary`: means, intervals and quantiles of groups of rows.

use effcap_sim::Estimate;
use rayon::prelude::*;

use super::common::common_values;
use super::flags::JointFlags;
use super::measures::measures;
use super::operation::{Operands, Operation, Output, Request, listing};
use crate::base::{Column, Completeness, Result, Role, Type, Unit, Value, counted};
use crate::dataset::{Cells, CellsBuilder, Codes, GROUP_ROWS, Groups, Table, TableBuilder, View};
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

/// Linear between order statistics.
fn quantile(sorted: &[f64], level: f64) -> Option<f64> {
    let rank = sorted.len().checked_sub(1)? as f64 * level;
    let (lower, upper) = (sorted[rank as usize], sorted[rank.ceil() as usize]);
    Some(lower + rank.fract() * (upper - lower))
}

/// The sum runs in the order of the rows, so it does not depend on the threads.
fn statistics(numbers: &mut [f64]) -> impl Iterator<Item = Value> + use<> {
    let (count, mean) = (numbers.len() as u64, estimate_cells(Estimate::of_mean(numbers)));
    numbers.sort_unstable_by(f64::total_cmp);
    let percentiles = PERCENTILES.map(|it| quantile(numbers, it.level).into());
    [count.into()].into_iter().chain(mean).chain(percentiles)
}

/// The statistics of one measure, with a row for each group.
struct Summarized {
    table: Table,
    /// The rows without a value, in groups that have some.
    left_out: usize,
}

fn summarize(view: &View, groups: &Groups, measure: &Column) -> Result<Summarized> {
    // NaN stands for null, which halves the memory.
    let mut all = Vec::with_capacity(view.height());
    for batch in view.batches([measure]) {
        let batch = batch?;
        let cells = batch.cells_of(measure)?;
        all.extend((0..batch.height()).map(|row| cells.measure(row).unwrap_or(f64::NAN)));
    }
    let mut table = TableBuilder::with_capacity(statistic_columns(measure).into(), groups.count());
    let (mut numbers, mut left_out) = (Vec::new(), 0);
    for rows in groups.iter() {
        numbers.clear();
        numbers.extend(rows.iter().map(|&row| all[row as usize]).filter(|it| !it.is_nan()));
        if !numbers.is_empty() {
            left_out += rows.len() - numbers.len();
        }
        table.push(statistics(&mut numbers))?;
    }
    Ok(Summarized { table: table.finish(), left_out })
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

    fn compute(&self, operands: &Operands, out: &mut Output) -> Result<()> {
        let from = &operands.selected()?;
        let codes = Codes::read(&[from], &self.by)?;
        let groups = Groups::of(&codes);
        let firsts = from.take(groups.iter().map(|rows| rows[0])).load(&self.by)?;
        let mut cells: Vec<Cells> = Vec::new();
        for column in &self.by {
            cells.push(firsts.cells_of(column)?.clone());
        }
        for column in &self.settings {
            cells.push(common_values(from, &groups, column)?);
        }
        let counts = groups.iter().map(|rows| (rows.len() as u64).into());
        cells.push(CellsBuilder::collect(&COUNT.column(), counts)?);

        let mut flags = self.flags.tally(groups.count(), operands.is_selection_in_doubt);
        let witnesses = from.batches(&from.witnesses(&self.measures));
        for (batch, codes) in witnesses.zip(codes.of_row.chunks(GROUP_ROWS)) {
            flags.add(&batch?, &self.measures, |row| codes[row] as usize);
        }
        cells.extend(flags.finish());

        let all = self.measures.par_iter().map(|measure| {
            operands.work.monitor.stop_if_cancelled()?;
            summarize(from, &groups, measure)
        });
        for (measure, summarized) in self.measures.iter().zip(all.collect::<Result<Vec<_>>>()?) {
            let Summarized { table, left_out } = summarized;
            cells.extend((0..table.columns().len()).map(|at| table.cells_at(at).clone()));
            let (name, rows) = (&measure.name, counted(left_out, "row"));
            operands.note(
                (left_out > 0).then(|| {
                    format!("the statistics of `{name}` leave out {rows} without a value")
                }),
            );
        }
        out.write(cells, groups.count())
    }
}
