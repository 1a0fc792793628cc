//! Dividing a run's work among processes that share only the cache.
//!
//! Which shard a task falls to depends on the manifests and the number of shards, and never on
//! what is cached, so shards agree on the division whenever each of them starts.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::str::FromStr;

use rayon::prelude::*;

use super::build::{Build, PieceKeeping};
use super::experiment::{builds, load_for_writing};
use super::folder::Project;
use super::guard::{Access, Guard};
use super::reporter::{Experiment, Reporter};
use crate::base::{EngineError, Monitor, Quiet, Result};
use crate::cache::{Mode, Work};
use crate::manifest::Manifest;
use crate::plan::Cases;
use crate::stages::{self, Task};

/// The limit on shards.
pub const MAX_SHARDS: u32 = 100_000;

/// Part `index` of `count`, from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (index, count) = text.split_once('/').unwrap_or_default();
        match (index.trim().parse(), count.trim().parse()) {
            (Ok(_), Ok(count)) if count > MAX_SHARDS => {
                Err(format!("the limit is {MAX_SHARDS} shards"))
            }
            (Ok(index), Ok(count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err("expected I/N with I from 1 to N, as in 3/8".to_owned()),
        }
    }
}

/// When a stage's tasks can be listed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Readiness {
    /// It needs at most cheap stages, which every shard builds for itself.
    Always,
    /// Once the costly stages before it have been assembled.
    Later,
}

fn is_costly(manifest: &Manifest, stage: usize) -> bool {
    manifest.stages[stage].computation.grid().is_some_and(|grid| stages::is_costly(grid.kind))
}

/// `None` for a stage whose work is not divided.
fn readiness(manifest: &Manifest, stage: usize) -> Option<Readiness> {
    let ancestors = manifest.ancestors(stage);
    if is_costly(manifest, stage) {
        let must_wait = ancestors.iter().any(|&it| is_costly(manifest, it));
        return Some(if must_wait { Readiness::Later } else { Readiness::Always });
    }
    let mut costly = (0..manifest.stages.len()).filter(|&it| is_costly(manifest, it));
    let is_built_by_all = costly.any(|it| manifest.ancestors(it).contains(&stage));
    let is_divided = manifest.stages[stage].computation.grid().is_some() && ancestors.is_empty();
    (is_divided && !is_built_by_all).then_some(Readiness::Always)
}

/// A stage whose work is divided.
struct DividedStage {
    experiment: usize,
    stage: usize,
    readiness: Readiness,
}

/// The stages whose tasks can be listed now. What that takes of cheap stages is built.
fn prepare(builds: &mut [Build], monitor: &dyn Monitor) -> Result<Vec<DividedStage>> {
    let mut divided = Vec::new();
    for (experiment, build) in builds.iter_mut().enumerate() {
        let manifest = build.manifest;
        for stage in 0..manifest.stages.len() {
            let Some(readiness) = readiness(manifest, stage) else { continue };
            let ancestors = manifest.ancestors(stage);
            if ancestors.iter().any(|&it| is_costly(manifest, it) && build.get(it).is_none()) {
                continue;
            }
            for ancestor in ancestors {
                build.complete_stage(ancestor, PieceKeeping::Discard, &Quiet(monitor))?;
            }
            divided.push(DividedStage { experiment, stage, readiness });
        }
    }
    Ok(divided)
}

/// A task, and whether its stage is in the cache whole.
struct PlannedTask<'a> {
    task: Task<'a>,
    is_done: bool,
}

/// Gives each task that is not done its shard: the costliest first, each to the shard that has
/// least so far. Among equals, the shards take turns from the one after `turn`.
fn deal<'a>(mut planned: Vec<PlannedTask<'a>>, count: u32, turn: u32) -> Vec<(u32, Task<'a>)> {
    planned.sort_by(|a, b| b.task.cost.total_cmp(&a.task.cost));
    let mut loads: BinaryHeap<Reverse<(u128, u32)>> =
        (0..count).map(|it| Reverse((0, it))).collect();
    let mut dealt = Vec::new();
    for PlannedTask { task, is_done } in planned {
        let Some(Reverse((load, place))) = loads.pop() else { break };
        loads.push(Reverse((load + 1 + (task.cost * 1e9) as u128, place)));
        if !is_done {
            dealt.push(((place + turn) % count + 1, task));
        }
    }
    dealt
}

fn cases_of<'a>(build: &Build<'a>, stage: usize) -> Result<Option<Cases<'a>>> {
    let stage = &build.manifest.stages[stage];
    let input = stage.inputs.first().and_then(|input| build.get(input.stage));
    let input = input.map(|built| built.dataset.load()).transpose()?;
    stage.computation.grid().map(|grid| Cases::new(grid, input.as_ref())).transpose()
}

/// Calls `visit` with every task that may be undone, and the shard, from 1, that it falls to.
fn with_tasks<T>(
    builds: &mut [Build],
    count: u32,
    monitor: &dyn Monitor,
    visit: impl FnOnce(Vec<(u32, Task)>) -> Result<T>,
) -> Result<T> {
    let mut grids = Vec::new();
    for divided in prepare(builds, monitor)? {
        grids.extend(cases_of(&builds[divided.experiment], divided.stage)?.map(|it| (it, divided)));
    }
    let (mut together, mut dealt) = (Vec::new(), Vec::new());
    for (cases, DividedStage { experiment, stage, readiness }) in &grids {
        let build = &builds[*experiment];
        let is_done = build.get(*stage).is_some();
        let tasks = stages::tasks(cases, &build.manifest.stages[*stage].columns, monitor)?;
        let planned = tasks.into_iter().map(|task| PlannedTask { task, is_done });
        match readiness {
            Readiness::Always => together.extend(planned),
            // Dealt on their own, so that their coming changes nothing for the others.
            Readiness::Later => {
                dealt.extend(deal(planned.collect(), count, (experiment + stage) as u32))
            }
        }
    }
    dealt.extend(deal(together, count, 0));
    visit(dealt)
}

/// Computes one shard's part into the cache. Returns the pieces that it computed.
pub fn run_shard<R: Reporter>(
    project: &Project,
    reporter: &R,
    wanted: &[String],
    shard: Shard,
    monitor: &dyn Monitor,
) -> Result<u64> {
    let experiments = load_for_writing(project, reporter, wanted, monitor)?;
    let _guard = Guard::take(project, Access::Contribute, monitor)?;
    let cache = project.cache();
    let mut builds = builds(project, &experiments, &cache, monitor)?;
    with_tasks(&mut builds, shard.count, monitor, |mut tasks| {
        tasks.retain(|(owner, _)| *owner == shard.index);
        monitor.begin(&format!("shard {}/{}", shard.index, shard.count));
        monitor.expect(tasks.len() as u64);
        let quiet = Quiet(monitor);
        let work = Work::new(Some(&cache.pieces), Mode::Compute, &quiet);
        let tasks = tasks.par_iter().with_max_len(1);
        tasks.try_for_each(|(_, task)| (task.run)(&work).inspect(|()| monitor.advance(1)))?;
        Ok(work.effort().computed)
    })
}

/// The shards, of `count`, whose part is not all in the cache.
pub(super) fn unfinished<P>(
    project: &Project,
    experiments: &[Experiment<P>],
    count: u32,
    monitor: &dyn Monitor,
) -> Result<Vec<u32>> {
    let cache = project.cache();
    let mut builds = builds(project, experiments, &cache, monitor)?;
    with_tasks(&mut builds, count, monitor, |tasks| {
        let quiet = Quiet(monitor);
        let work = Work::new(Some(&cache.pieces), Mode::LookUp, &quiet);
        let mut unfinished = BTreeSet::new();
        for (owner, task) in tasks {
            if unfinished.contains(&owner) {
                continue;
            }
            match (task.run)(&work) {
                Err(EngineError::NotCached) => unfinished.extend([owner]),
                other => other?,
            }
        }
        Ok(unfinished.into_iter().collect())
    })
}
