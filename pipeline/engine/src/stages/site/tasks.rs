//! A site's work, in parts for shards.

use std::ops::Range;
use std::sync::Arc;

use super::case::SiteCase;
use super::links::each_link;
use super::runs::DropRuns;
use crate::base::Result;
use crate::cache::Work;
use crate::stages::batches::blocks;
use crate::stages::grid_stage::Task;
use crate::vocabulary::Param;

/// The replications from which a shard decides whether a link needs splitting, and those of the
/// largest load that share a task.
const SHARD_BATCH: u64 = 16;
/// Roughly, the seconds of a link's late share and of a largest load at a precision of 1%.
const SPLITTING_COST: f64 = 5.0;
const LOAD_COST: f64 = 15.0;

/// Part of the work on a drop.
#[derive(Clone)]
enum DropTask {
    Plain(Range<u64>),
    Saturated(usize, Range<u64>),
    LateShare(usize),
    LargestLoad(Range<u64>),
}

impl DropTask {
    fn run(self, runs: &DropRuns, work: &Work) -> Result<()> {
        match self {
            Self::Plain(numbers) => runs.measure(work, numbers).map(drop),
            Self::Saturated(link, numbers) => {
                runs.with_saturated(link)?.measure(work, numbers).map(drop)
            }
            Self::LateShare(link) => {
                let first = runs.tally(work, runs.case.replications().min(SHARD_BATCH), |_| {})?;
                if runs.links_to_split(&each_link(&first, &[])?).contains(&link) {
                    runs.rare_shares(work, link)?;
                }
                Ok(())
            }
            Self::LargestLoad(numbers) => runs.largest_load(work, &numbers).map(drop),
        }
    }
}

/// The tasks of one drop, with their costs. Drops differ too little to plan each one.
fn tasks_of_a_drop(first: &DropRuns) -> Vec<(DropTask, f64)> {
    let (point, mut tasks) = (first.case.point(), Vec::new());
    for numbers in first.blocks(first.case.replications()) {
        let cost = first.cost_of_one() * (numbers.end - numbers.start) as f64;
        for link in first.links_to_saturate() {
            tasks.push((DropTask::Saturated(link, numbers.clone()), cost));
        }
        tasks.push((DropTask::Plain(numbers), cost));
    }
    let fineness = 0.01 / point.get(Param::Precision).number().unwrap_or(0.01);
    let effort = fineness * fineness;
    if first.may_split() {
        let links = first.loaded_links().into_iter();
        tasks.extend(links.map(|link| (DropTask::LateShare(link), SPLITTING_COST * effort)));
    }
    if point.has(Param::Violation) {
        let batches = blocks(first.case.replications(), SHARD_BATCH);
        tasks.extend(batches.map(|numbers| (DropTask::LargestLoad(numbers), LOAD_COST * effort)));
    }
    tasks
}

pub(super) fn site_tasks<'a>(site: SiteCase<'a>) -> Result<Vec<Task<'a>>> {
    let of_a_drop = tasks_of_a_drop(&DropRuns::new(&site, 0)?);
    let (site, mut tasks) = (Arc::new(site), Vec::new());
    for number in 0..site.drops() {
        for (task, cost) in of_a_drop.iter().cloned() {
            let site = site.clone();
            tasks.push(Task::new(cost, move |work| {
                task.clone().run(&DropRuns::new(&site, number)?, work)
            }));
        }
    }
    Ok(tasks)
}
