//! `run`: here, as one shard, or through Slurm.

use effcap_engine::manifest::Manifest;
use effcap_engine::run::{Builder, Built};
use effcap_engine::shard::{self, Shard};
use effcap_engine::stages::Progress;
use effcap_engine::store::{Access, Cache, Listed, Project, Publication};
use effcap_engine::{Error, Result};
use effcap_report::Results;

use super::reports::Reports;
use crate::args::{Executor, RunArgs};
use crate::progress::Bar;
use crate::slurm;
use crate::terminal::{counted, say};

/// Validates every stage that is not in the cache.
pub(super) fn builders<'a>(manifests: &'a [Manifest], cache: &'a Cache) -> Result<Vec<Builder<'a>>> {
    manifests.iter().map(|manifest| Builder::new(manifest, cache, Some(Project.data(&manifest.name)))).collect()
}

pub fn run(args: &RunArgs, jobs: Option<u16>) -> Result<()> {
    if args.executor == Executor::Local && (args.shards.is_some() || !args.sbatch.is_empty()) {
        return Err(Error::Input(
            "`--shards` and the options after `--` would be ignored: they need `--executor slurm`".to_owned(),
        ));
    }
    slurm::check_options(&args.sbatch)?;
    let bar = Bar::new();
    let (listed, manifests) = super::load(&args.selection, &bar)?;
    if !Project.cache_folder().exists() {
        // Bad input must not leave even the lock's folder behind.
        builders(&manifests, &Project.cache())?;
    }
    if let Some(shard) = args.shard {
        return run_shard(&manifests, shard, &bar);
    }
    if let Some(count) = args.shards {
        submit(&listed, &manifests, count, args, jobs, &bar)?;
    }
    assemble(&manifests, &bar)
}

fn run_shard(manifests: &[Manifest], shard: Shard, bar: &Bar) -> Result<()> {
    let (_guard, cache) = (Project.guard(Access::Contribute, bar)?, Project.cache());
    let pieces = shard::compute(&mut builders(manifests, &cache)?, &cache, shard, bar)?;
    bar.clear();
    say(format!("shard {}/{}: computed {} of work", shard.index, shard.count, counted(pieces, "piece")));
    Ok(())
}

fn submit(
    listed: &[Listed],
    manifests: &[Manifest],
    count: u32,
    args: &RunArgs,
    jobs: Option<u16>,
    bar: &Bar,
) -> Result<()> {
    let _guards = (Project.guard(Access::Submit, bar)?, Project.guard(Access::Contribute, bar)?);
    // A fresh view of the cache each time, since other processes add to it.
    let unfinished = || {
        let cache = Project.cache();
        shard::unfinished(&mut builders(manifests, &cache)?, &cache, count)
    };
    slurm::wait_for_earlier(bar)?;
    let shards = unfinished()?;
    if shards.is_empty() {
        bar.note("nothing to submit");
        return Ok(());
    }
    let experiments: Vec<String> = listed.iter().map(|listed| listed.path.to_string_lossy().into_owned()).collect();
    let job =
        slurm::Array { shards: &shards, count, experiments: &experiments, jobs, options: &args.sbatch }.run(bar)?;
    let failed = unfinished()?;
    if failed.is_empty() {
        return Ok(());
    }
    let logs: String =
        failed.iter().map(|&shard| format!("\n  task {shard}: {}", slurm::log(&job, shard).display())).collect();
    Err(Error::Failed(format!(
        "{} of Slurm job {job} left work undone; the same command submits only that. Logs:{logs}",
        counted(failed.len() as u64, "task")
    )))
}

fn account(experiment: &str, built: &Built) -> Option<String> {
    let (computed, reused) = built.effort?;
    let pieces = if computed + reused > 0 {
        format!(" (pieces of work: {computed} computed, {reused} reused)")
    } else {
        String::new()
    };
    Some(format!("computed {experiment}/{}: {}{pieces}", built.stage, counted(built.entry.rows, "row")))
}

/// Computes what the cache lacks, and then publishes everything at once.
fn assemble(manifests: &[Manifest], bar: &Bar) -> Result<()> {
    let (_guard, cache) = (Project.guard(Access::Publish, bar)?, Project.cache());
    let mut publication = Publication::new(&Project)?;
    let mut results = Vec::new();
    for builder in builders(manifests, &cache)? {
        let (manifest, built) = (builder.manifest, builder.build(true, bar)?);
        bar.clear();
        built.iter().filter_map(|built| account(&manifest.name, built)).for_each(say);
        results.push(Results::new(manifest, built));
    }
    let reports = Reports::cached(&results, &cache)?;
    for results in &results {
        publication.add_datasets(&Project, &results.manifest.name, &results.built)?;
    }
    if !reports.outputs.is_empty() {
        let names: Vec<&str> = manifests.iter().map(|manifest| manifest.name.as_str()).collect();
        publication.add_reports(&Project, &names, &reports.outputs)?;
    }
    let set_aside = publication.set_aside.clone();
    let changes = publication.commit()?;
    for (path, copy) in set_aside {
        bar.note(&format!("note: effcap did not write {}; it is kept as {}", path.display(), copy.display()));
    }
    reports.warnings.iter().for_each(|warning| bar.note(&format!("warning: {warning}")));
    say(match changes {
        0 if results.iter().flat_map(|results| &results.built).any(|built| built.effort.is_some()) => {
            "data/ and reports/ had these results already".to_owned()
        }
        0 => "nothing to do: data/ and reports/ are up to date".to_owned(),
        _ => format!("updated {}; the report is reports/README.md", counted(changes as u64, "file")),
    });
    Ok(())
}
