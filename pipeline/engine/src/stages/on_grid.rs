//! What all stages on a grid do alike.

use std::sync::Arc;

use effcap_model::{Error as ModelError, QosExponent};
use rayon::prelude::*;

use super::allocation::AllocationStage;
use super::analysis::AnalysisStage;
use super::grid_stage::{GridStage, RowsPerPoint, Task};
use super::simulation::SimulationStage;
use super::site::SiteStage;
use crate::base::{Column, Flag, Monitor, Result, Role};
use crate::cache::Work;
use crate::dataset::Sink;
use crate::input::Axis;
use crate::plan::{Cases, Feed, Grid, remarks};
use crate::vocabulary::{GridKind, Heading, Param};

fn stage_of_kind(kind: GridKind) -> &'static dyn GridStage {
    match kind {
        GridKind::Analysis => &AnalysisStage,
        GridKind::Simulation => &SimulationStage,
        GridKind::Allocation => &AllocationStage,
    }
}

fn stage_of(grid: &Grid) -> &'static dyn GridStage {
    if grid.is_site() { &SiteStage } else { stage_of_kind(grid.kind) }
}

/// The result columns of every kind of stage on a grid.
pub(super) fn headings() -> impl Iterator<Item = Heading> {
    GridKind::ALL
        .into_iter()
        .flat_map(|kind| stage_of_kind(kind).headings())
        .chain(SiteStage.headings())
}

/// Whether its work is too much for every shard to repeat.
pub(crate) fn is_costly(kind: GridKind) -> bool {
    kind != GridKind::Analysis
}

pub(crate) fn result_columns(grid: &Grid) -> Vec<Column> {
    let mut columns = stage_of(grid).result_columns(grid);
    let is_sampled = grid.kind == GridKind::Simulation;
    for column in &mut columns {
        column.meaning.is_sampled &= is_sampled;
    }
    if grid.feed.as_ref().is_some_and(Feed::may_be_in_doubt) {
        for column in
            columns.iter_mut().filter(|column| column.role == Role::Result && !column.is_flag())
        {
            column.meaning.vouched_by.insert(Flag::InputReliable);
        }
    }
    columns
}

pub(super) fn least_rows(cases: &Cases) -> f64 {
    let RowsPerPoint { multipliers, each } = stage_of(cases.grid).rows_per_point(cases.grid);
    cases.rows(&multipliers, each).least
}

/// The first complaint about any case.
fn first_fault(cases: &Cases, monitor: &dyn Monitor) -> Result<Option<ModelError>> {
    let (grid, stage) = (cases.grid, stage_of(cases.grid));
    let RowsPerPoint { multipliers, each } = stage.rows_per_point(grid);
    cases.check_rows(&multipliers, each)?;
    let mut thetas = grid.axes.get(&Param::Theta).into_iter().flat_map(Axis::values);
    if let Some(fault) = thetas.find_map(|theta| QosExponent::new(theta.number()?).err()) {
        return Ok(Some(fault));
    }
    let numbers = (0..cases.count()).into_par_iter().take_any_while(|_| !monitor.is_cancelled());
    let fault = numbers.find_map_first(|number| stage.validate(grid, &cases.get(number)?).err());
    monitor.stop_if_cancelled()?;
    Ok(fault)
}

fn validate_cases(cases: &Cases, monitor: &dyn Monitor) -> Result<()> {
    first_fault(cases, monitor)?.map_or(Ok(()), |fault| Err(cases.grid.locate(fault)))
}

/// Checks every point, without computing any. Where points come from another stage's rows, it can
/// only refuse what is wrong whatever those hold; the rest is checked when they are known.
pub(super) fn validate(grid: &Grid, monitor: &dyn Monitor) -> Result<()> {
    if grid.feed.is_none() {
        return validate_cases(&Cases::new(grid, None)?, monitor);
    }
    let (first, last) = (grid.sampled(|axis| axis.value(0)), grid.sampled(Axis::last));
    let at_first = first_fault(&Cases::new(&first, None)?, monitor)?;
    let at_last = first_fault(&Cases::new(&last, None)?, monitor)?;
    match at_first {
        Some(fault) if at_last.as_ref() == Some(&fault) => Err(grid.locate(fault)),
        _ => Ok(()),
    }
}

fn validate_if_fed(cases: &Cases, monitor: &dyn Monitor) -> Result<()> {
    if cases.grid.feed.is_some() { validate_cases(cases, monitor) } else { Ok(()) }
}

pub(super) fn compute(
    cases: &Cases,
    columns: &Arc<[Column]>,
    work: &Work,
    sink: &mut dyn Sink,
) -> Result<()> {
    validate_if_fed(cases, work.monitor)?;
    let stage = stage_of(cases.grid);
    for remark in remarks(cases).into_iter().chain(stage.remarks(cases)) {
        work.note(&remark);
    }
    stage.compute(cases, columns, work, sink)
}

pub(crate) fn tasks<'a>(
    cases: &'a Cases,
    columns: &'a Arc<[Column]>,
    monitor: &dyn Monitor,
) -> Result<Vec<Task<'a>>> {
    validate_if_fed(cases, monitor)?;
    stage_of(cases.grid).tasks(cases, columns)
}
