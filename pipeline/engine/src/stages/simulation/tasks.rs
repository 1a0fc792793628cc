//! A case's work, in parts for shards.

use std::ops::Range;
use std::sync::Arc;

use effcap_model::QosExponent;
use effcap_sim::{Delays, Load};

use super::capacity::CapacityQuestion;
use super::runs::{BATCH, SimulatedCase};
use crate::base::Result;
use crate::cache::Work;
use crate::stages::delays::LatenessQuestion;
use crate::stages::grid_stage::Task;
use crate::vocabulary::Param;

/// Roughly, in seconds for a batch of replications.
struct BatchCosts {
    plain: f64,
    cloning: f64,
    splitting: f64,
}

impl BatchCosts {
    fn of(case: &SimulatedCase) -> Self {
        let point = case.point();
        let nodes = point.real(Param::LaaNodes) + point.real(Param::WifiNodes);
        let precision = point.real(Param::Precision);
        Self {
            plain: 8e-9 * (nodes + 4.0) * case.simulator.busy_periods(case.duration),
            cloning: if precision > 0.0 { 2e-6 * nodes / (precision * precision) } else { 0.0 },
            splitting: if precision > 0.0 { 4e-5 * nodes / (precision * precision) } else { 0.0 },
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

fn may_split(case: &SimulatedCase) -> bool {
    LatenessQuestion::of(case.point()).is_some_and(|question| question.may_split())
}

/// The queues of some replications, and their splitting if the first batch calls for it.
fn run_queues(case: &SimulatedCase, work: &Work, load: &Load, numbers: &Range<u64>) -> Result<()> {
    case.queues(work, load, numbers.clone())?;
    if may_split(case) {
        let first_batch = case.queues(work, load, 0..case.replications.min(BATCH))?;
        if let Some(plain) = Delays::pool(&first_batch) {
            case.rare_shares(work, (load, &plain), numbers)?;
        }
    }
    Ok(())
}

/// The work on the delays of some replications, if there is any.
fn delay_task<'a>(
    case: Arc<SimulatedCase<'a>>,
    costs: &BatchCosts,
    numbers: Range<u64>,
) -> Option<Task<'a>> {
    if case.load_question.is_some() {
        let search = move |work: &Work| case.largest_load(work, &numbers);
        return Some(Task::new(2.0 * costs.splitting, search));
    }
    let load = case.load?;
    let cost = 4.0 * costs.plain + if may_split(&case) { costs.splitting } else { 0.0 };
    Some(Task::new(cost, move |work| run_queues(&case, work, &load, &numbers)))
}

pub(super) fn tasks_of<'a>(case: SimulatedCase<'a>) -> Vec<Task<'a>> {
    let costs = BatchCosts::of(&case);
    let is_tail = case.has_a_row_for_each_delay();
    let groups = if is_tail { Vec::new() } else { cloning_groups(&case, &costs) };
    let case = Arc::new(case);
    let mut tasks = Vec::new();
    for numbers in case.batches() {
        tasks.extend(delay_task(case.clone(), &costs, numbers.clone()));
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
