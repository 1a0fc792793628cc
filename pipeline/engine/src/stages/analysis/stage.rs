//! An analysis in chunks of rows.

use std::ops::Range;
use std::sync::Arc;

use effcap_model::{Error as ModelError, Traffic};

use super::answer::{Answer, SolvedNetwork};
use super::columns::FIELDS;
use crate::base::{Column, EngineError, Result};
use crate::cache::{Family, Work};
use crate::dataset::{Origin, ParquetSink, Sink, Table, TableBuilder, read_bytes};
use crate::plan::{Case, Cases, Grid, Point, invalid};
use crate::stages::batches::{blocks, in_windows};
use crate::stages::fields;
use crate::stages::grid_stage::{GridStage, Task};
use crate::stages::roughness;
use crate::vocabulary::{Heading, Param};

/// Rows are computed, and shared between shards, in chunks of this many.
const CHUNK_ROWS: u64 = 1 << 14;
const STANDARD_CHUNK_CASES: u64 = 64;

const NO_PROMISE: &str = "where `feasible` is false, the formula promises no load, though a \
    light one may well keep the target: `simulate` with the same `delay_bound` and `violation` \
    tells";
const NO_GUARANTEE: &str = "the analysis's delays are a model's, and a real queue can be late far \
    more often: `simulate` with the same `delay_bound` measures it";

pub(in crate::stages) struct AnalysisStage;

/// Appends the rows of one case: one for each of `thetas`, or one if there are none.
fn append(
    table: &mut TableBuilder,
    grid: &Grid,
    case: &Case,
    thetas: &[f64],
    answer: &Answer,
) -> Result<()> {
    let mut rows = table.append(thetas.len().max(1));
    for &param in case.parameters {
        match param {
            Param::Theta if !thetas.is_empty() => rows.each(thetas)?,
            _ => rows.repeat(case.point.get(param))?,
        }
    }
    for cell in case.carried {
        rows.repeat(cell)?;
    }
    fields::fill(&mut rows, FIELDS, answer)?;
    fields::finish(rows, roughness::fields(grid), &answer.trust)
}

/// The runs of θ whose rows are as rough as each other. There is at least one.
fn equally_rough<'a>(solved: &SolvedNetwork, point: &Point, thetas: &'a [f64]) -> Vec<&'a [f64]> {
    if thetas.is_empty() || !point.is_standard() {
        return vec![thetas];
    }
    let roughness = |theta: &f64| solved.roughness(point, *theta);
    thetas.chunk_by(|first, second| roughness(first) == roughness(second)).collect()
}

/// Rows are numbered through all cases, θ fastest.
fn chunk(cases: &Cases, columns: &Arc<[Column]>, rows: Range<u64>, work: &Work) -> Result<Table> {
    let mut table = TableBuilder::with_capacity(columns.clone(), (rows.end - rows.start) as usize);
    let each = cases.thetas_each();
    let mut previous = None;
    for number in rows.start / each..rows.end.div_ceil(each) {
        work.monitor.stop_if_cancelled()?;
        let Some(case) = cases.get(number) else { continue };
        let first = number * each;
        let indices = rows.start.saturating_sub(first)..each.min(rows.end - first);
        let thetas: Vec<f64> = indices.filter_map(|it| case.thetas.value(it).number()).collect();
        let locate = |error| cases.grid.locate(error).at_point(&cases.describe(&case));
        let solved = SolvedNetwork::at(&case.point, previous).map_err(locate)?;
        for thetas in equally_rough(&solved, &case.point, &thetas) {
            let answer = solved.answer(&case.point, thetas).map_err(locate)?;
            answer.trust.tell(work);
            if answer.delay.feasible == Some(false) {
                work.note(NO_PROMISE);
            }
            append(&mut table, cases.grid, &case, thetas, &answer)?;
        }
        previous = Some(solved);
    }
    Ok(table.finish())
}

fn encoded(table: Table) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut sink = ParquetSink::new(&mut bytes, table.columns().clone())?;
    sink.write(table)?;
    sink.finish(Origin::default())?;
    Ok(bytes)
}

fn decoded(bytes: Vec<u8>, columns: &Arc<[Column]>) -> Result<Table> {
    let (table, _) = read_bytes(bytes, CHUNK_ROWS).map_err(EngineError::Failed)?;
    Table::concat(columns.clone(), &[table])
}

/// A network takes milliseconds under the standard protocol, so its chunks hold fewer.
fn chunks(cases: &Cases) -> impl Iterator<Item = Range<u64>> + use<> {
    let of_few_networks = CHUNK_ROWS.min(STANDARD_CHUNK_CASES * cases.thetas_each());
    let size = if roughness::is_judged(cases.grid) { of_few_networks } else { CHUNK_ROWS };
    blocks(row_count(cases), size)
}

fn row_count(cases: &Cases) -> u64 {
    cases.count() * cases.thetas_each()
}

impl GridStage for AnalysisStage {
    fn headings(&self) -> Vec<Heading> {
        fields::headings(FIELDS).chain(roughness::headings()).collect()
    }

    fn result_columns(&self, grid: &Grid) -> Vec<Column> {
        roughness::judged(grid, fields::columns(FIELDS))
    }

    fn validate(&self, _: &Grid, Case { point, .. }: &Case) -> Result<(), ModelError> {
        let has_load = point.has(Param::ArrivalRate);
        if point.has(Param::DelayBound) && !point.has(Param::Violation) && !has_load {
            return Err(invalid(
                Param::DelayBound,
                "needs a `violation`, to find the capacity, or an `arrival_rate`, to find the \
                 share of late bits",
            ));
        }
        if has_load && point.traffic()? != Traffic::Constant {
            return Err(invalid(
                Param::Traffic,
                "must be \"constant\" with an `arrival_rate`: simulate the delay of random \
                 arrivals",
            ));
        }
        point.network()?;
        roughness::check_hidden_nodes(point)?;
        point.error_rate().map(drop)
    }

    fn remarks(&self, cases: &Cases) -> Vec<String> {
        cases
            .grid
            .is_given(Param::DelayBound)
            .then(|| NO_GUARANTEE.to_owned())
            .into_iter()
            .collect()
    }

    fn compute(
        &self,
        cases: &Cases,
        columns: &Arc<[Column]>,
        work: &Work,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        work.monitor.expect(row_count(cases));
        let family = Family::of(&cases.identity());
        in_windows(
            chunks(cases),
            (2 * rayon::current_num_threads()).min(32),
            |rows| {
                let table = match work.stored(family, rows.start) {
                    Some(bytes) => decoded(bytes, columns)?,
                    None => chunk(cases, columns, rows.clone(), work)?,
                };
                work.monitor.advance(rows.end - rows.start);
                Ok(table)
            },
            |tables| tables.into_iter().try_for_each(|table| sink.write(table)),
        )
    }

    /// A plain run finds a chunk cheaper to compute than to store, so only shards store them.
    fn tasks<'a>(&self, cases: &'a Cases, columns: &'a Arc<[Column]>) -> Result<Vec<Task<'a>>> {
        let family = Family::of(&cases.identity());
        let cost_of_a_network = if roughness::is_judged(cases.grid) { 5e-3 } else { 2e-5 };
        let cost_of_a_row = 1e-6 + cost_of_a_network / cases.thetas_each() as f64;
        let mut tasks = Vec::new();
        for rows in chunks(cases) {
            tasks.push(Task::new((rows.end - rows.start) as f64 * cost_of_a_row, move |work| {
                work.piece(family, rows.start, || {
                    encoded(chunk(cases, columns, rows.clone(), work)?)
                })
            }));
        }
        Ok(tasks)
    }
}
