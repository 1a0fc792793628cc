//! Dividing a run's work among processes that share only the cache.
//!
//! Tasks are dealt out by their estimated cost and never by what is cached, so shards agree on
//! the division whenever each of them starts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::str::FromStr;

use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::manifest::Body;
use crate::plan::Sites;
use crate::run::Builder;
use crate::stages::{self, Mode, Progress, Silent, Task, Work};
use crate::store::Cache;
use crate::vocabulary::Kind;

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
        match text
            .split_once('/')
            .and_then(|(index, count)| Some((index.trim().parse().ok()?, count.trim().parse().ok()?)))
        {
            Some((_, count)) if count > MAX_SHARDS => Err(format!("the limit is {MAX_SHARDS} shards")),
            Some((index, count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err("expected I/N with I from 1 to N, as in 3/8".to_owned()),
        }
    }
}

/// Analyses and tables that lead to a simulation or an allocation are built by every shard that
/// needs them. Returns the stages whose work is then divided, as (experiment, stage).
fn prepare(builders: &mut [Builder]) -> Result<Vec<(usize, usize)>> {
    let mut divided = Vec::new();
    for (experiment, builder) in builders.iter_mut().enumerate() {
        let manifest = builder.manifest;
        let kind =
            |stage: usize| if let Body::Grid(grid) = &manifest.stages[stage].body { Some(grid.kind) } else { None };
        let is_costly = |stage: usize| kind(stage).is_some_and(|kind| kind != Kind::Analysis);
        let ancestors = |stage: usize| manifest.lineage(stage).into_iter().filter(move |&it| it != stage);
        let stages = || 0..manifest.stages.len();
        let is_ready = |stage: usize| ancestors(stage).all(|it| !is_costly(it) || builder.get(it).is_some());
        let ready: Vec<usize> =
            stages().filter(|&stage| is_costly(stage) && builder.get(stage).is_none() && is_ready(stage)).collect();
        let needed: Vec<usize> = ready.iter().flat_map(|&stage| ancestors(stage)).collect();
        let is_plain_analysis =
            |&stage: &usize| kind(stage) == Some(Kind::Analysis) && ancestors(stage).next().is_none();
        let analyses: Vec<usize> = stages()
            .filter(is_plain_analysis)
            .filter(|stage| !needed.contains(stage) && builder.get(*stage).is_none())
            .collect();
        needed.iter().try_for_each(|&stage| builder.build_stage(stage, false, &Silent))?;
        divided.extend(ready.into_iter().chain(analyses).map(|stage| (experiment, stage)));
    }
    Ok(divided)
}

/// Calls `visit` with every task and the shard, from 1, that it falls to: the costliest first,
/// each to the shard that has least so far.
fn with_tasks<T>(builders: &mut [Builder], count: u32, visit: impl FnOnce(Vec<(u32, Task)>) -> Result<T>) -> Result<T> {
    let mut grids: Vec<(Sites, _)> = Vec::new();
    for (experiment, stage) in prepare(builders)? {
        let (builder, stage) = (&builders[experiment], &builders[experiment].manifest.stages[stage]);
        let Body::Grid(grid) = &stage.body else { continue };
        let input = stage
            .inputs
            .first()
            .and_then(|input| builder.get(input.1))
            .map(|built| built.dataset.load())
            .transpose()?;
        let sites = grid.sites(input.as_ref())?;
        if input.is_some() {
            stages::validate_sites(&sites)?;
        }
        grids.push((sites, &stage.columns));
    }
    let mut tasks = Vec::new();
    for (sites, columns) in &grids {
        tasks.extend(stages::tasks(sites, columns)?);
    }
    tasks.sort_by(|a, b| b.cost.total_cmp(&a.cost));
    let mut loads: BinaryHeap<Reverse<(u128, u32)>> = (1..=count).map(|shard| Reverse((0, shard))).collect();
    let dealt = tasks.into_iter().filter_map(|task| {
        let Reverse((load, shard)) = loads.pop()?;
        loads.push(Reverse((load + 1 + (task.cost * 1e9) as u128, shard)));
        Some((shard, task))
    });
    visit(dealt.collect())
}

/// Computes one shard's part into the cache. Returns the pieces that it computed.
pub fn compute(builders: &mut [Builder], cache: &Cache, shard: Shard, progress: &dyn Progress) -> Result<u64> {
    with_tasks(builders, shard.count, |mut tasks| {
        tasks.retain(|(owner, _)| *owner == shard.index);
        progress.begin(&format!("shard {}/{}", shard.index, shard.count));
        progress.expect(tasks.len() as u64);
        let work = Work::new(Some(&cache.pieces), Mode::Compute, &Silent);
        tasks
            .par_iter()
            .with_max_len(1)
            .try_for_each(|(_, task)| (task.run)(&work).inspect(|()| progress.advance(1)))?;
        Ok(work.tally().0)
    })
}

/// The shards, of `count`, whose part is not all in the cache.
pub fn unfinished(builders: &mut [Builder], cache: &Cache, count: u32) -> Result<Vec<u32>> {
    with_tasks(builders, count, |tasks| {
        let work = Work::new(Some(&cache.pieces), Mode::LookUp, &Silent);
        let mut unfinished = std::collections::BTreeSet::new();
        for (owner, task) in tasks {
            match if unfinished.contains(&owner) { Ok(()) } else { (task.run)(&work) } {
                Err(Error::NotCached) => drop(unfinished.insert(owner)),
                other => other?,
            }
        }
        Ok(unfinished.into_iter().collect())
    })
}
