//! A case's work, in parts for shards.

use std::ops::Range;
use std::sync::Arc;

use effcap_model::QosExponent;

use super::capacity::CapacityQuestion;
use super::runs::{BATCH, SimulatedCase};
use crate::base::Result;
use crate::cache::Work;
use crate::stages::grid_stage::Task;
use crate::vocabulary::Param;
use crate::vocabulary::choices::RowKind;

/// Roughly, in seconds for a batch of replications.
struct BatchCosts {
    plain: f64,
    cloning: f64,
}

impl BatchCosts {
    fn of(case: &SimulatedCase) -> Self {
        let point = case.point();
        let nodes = point.real(Param::LaaNodes) + point.real(Param::WifiNodes);
        let precision = point.real(Param::Precision);
        Self {
            plain: 8e-9 * (nodes + 4.0) * case.simulator.busy_periods(case.duration),
            cloning: if precision > 0.0 { 2e-6 * nodes / (precision * precision) } else { 0.0 },
        }
    }
}

/// The values of θ that may need cloning, in groups that share a task. Each such task repeats the
/// first batch, so they are split only if that is cheap. There is at least one group.
fn cloning_groups(case: &SimulatedCase, costs: &BatchCosts) -> Vec<Vec<QosExponent>> {
    let thetas = case.case.thetas.values().filter_map(|it| QosExponent::new(it.number()?).ok());
    let thetas: Vec<QosExponent> =
        thetas.filter(|&theta| CapacityQuestion { case, theta }.may_clone()).collect();
    if costs.plain < costs.cloning && !thetas.is_empty() {
        thetas.into_iter().map(|theta| vec![theta]).collect()
    } else {
        vec![thetas]
    }
}

/// Cloning for some replications, at each θ for which the first batch calls for it.
fn clone_where_wanted(
    case: &SimulatedCase,
    work: &Work,
    thetas: &[QosExponent],
    numbers: &Range<u64>,
) -> Result<()> {
    if thetas.is_empty() {
        return Ok(());
    }
    let first_batch = case.first_batch(work)?;
    for &theta in thetas {
        let question = CapacityQuestion { case, theta };
        if question.wants_cloning(&first_batch)? {
            question.clones(work, numbers.clone())?;
        }
    }
    Ok(())
}

pub(super) fn tasks_of<'a>(case: SimulatedCase<'a>) -> Vec<Task<'a>> {
    let costs = BatchCosts::of(&case);
    let is_tail = case.point().is(Param::Rows, RowKind::Tail);
    let groups = if is_tail { Vec::new() } else { cloning_groups(&case, &costs) };
    let case = Arc::new(case);
    let mut tasks = Vec::new();
    for numbers in case.batches() {
        if let Some(load) = case.load {
            let (case, numbers) = (case.clone(), numbers.clone());
            let cost = 4.0 * costs.plain;
            tasks.push(Task::new(cost, move |work| case.queues(work, &load, numbers.clone())));
        }
        let share = (numbers.end - numbers.start) as f64 / BATCH as f64;
        for (index, thetas) in groups.iter().cloned().enumerate() {
            let (case, numbers) = (case.clone(), numbers.clone());
            let cost = costs.plain + costs.cloning * share * thetas.len() as f64;
            tasks.push(Task::new(cost, move |work| {
                if index == 0 {
                    case.measure(work, numbers.clone())?;
                }
                clone_where_wanted(&case, work, &thetas, &numbers)
            }));
        }
    }
    tasks
}
