//! Submitting the shards that have work left, and waiting for them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::options::check_options;
use super::scheduler::{self, SlurmError, SlurmJob};
use super::script::Script;
use super::watch::watch;
use crate::base::{EngineError, Monitor, Result, counted};
use crate::cache::atomic::{remove, write_whole};
use crate::project::experiment::load_for_writing;
use crate::project::folder::Project;
use crate::project::guard::{Access, Guard};
use crate::project::listing::select;
use crate::project::reporter::Reporter;
use crate::project::shard::unfinished;

#[derive(Debug, Clone, Copy)]
pub struct ArrayRequest<'a> {
    /// The words that start effcap on a node.
    pub program: &'a [PathBuf],
    pub shards: u32,
    /// For each task; by default, the CPUs that Slurm gives it.
    pub threads: Option<u16>,
    /// For `sbatch`.
    pub options: &'a [String],
}

/// `1,2,3,7` as `1-3,7`.
fn ranges(shards: &[u32]) -> String {
    let runs = shards.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(",")
}

fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).map_err(EngineError::at(path))
}

/// Waits for the array of an earlier run that lost sight of it, so that nothing is submitted twice.
fn wait_for_earlier(running: &Path, monitor: &dyn Monitor) -> Result<()> {
    let earlier = std::fs::read_to_string(running).ok().and_then(|text| SlurmJob::parse(&text));
    let Some(job) = earlier else { return Ok(()) };
    let tasks = job.remaining().ok();
    if tasks != Some(0) {
        monitor.inform(&format!("waiting for {job}, which an earlier run submitted"));
        watch(&job, tasks, monitor)?;
    }
    remove(running)
}

fn too_many_tasks(shards: u32) -> EngineError {
    let limit = match scheduler::max_array_size() {
        Some(size) => format!("{size} here, allows at most {}", size.saturating_sub(1)),
        None => "1001 by default, allows one less".to_owned(),
    };
    EngineError::Input(format!(
        "`--shards`: Slurm refuses an array of {shards} tasks. Its `MaxArraySize`, {limit}; \
         `max_array_tasks` may allow fewer"
    ))
}

fn submit(script: &Script, request: &ArrayRequest, shards: &[u32]) -> Result<SlurmJob> {
    let file = script.logs.join("job.sh");
    write_whole(&file, script.text()?.as_bytes())?;
    let mut arguments = vec!["--job-name=effcap".to_owned(), "--open-mode=append".to_owned()];
    arguments.extend(request.threads.map(|threads| format!("--cpus-per-task={threads}")));
    arguments.extend_from_slice(request.options);
    arguments.push(format!("--array={}", ranges(shards)));
    arguments.push(format!("--output={}", script.log_pattern()));
    let arguments: Vec<OsString> =
        arguments.into_iter().map(OsString::from).chain([file.into()]).collect();
    match scheduler::submit(&arguments) {
        Err(SlurmError::BadArray) => Err(too_many_tasks(request.shards)),
        other => Ok(other?),
    }
}

fn undone(job: &SlurmJob, folder: &Path, failed: &[u32]) -> EngineError {
    let mut message = format!(
        "{} of {job} left work undone; the same command submits only that. Logs:",
        counted(failed.len(), "task")
    );
    for shard in failed {
        let log = folder.join(format!("{}_{shard}.log", job.number));
        message += &format!("\n  task {shard}: {}", log.display());
    }
    EngineError::Failed(message)
}

/// Brings the work of the experiments into the cache. A run then only has to assemble it.
pub fn run_array<R: Reporter>(
    project: &Project,
    reporter: &R,
    wanted: &[String],
    request: &ArrayRequest,
    monitor: &dyn Monitor,
) -> Result<()> {
    check_options(request.options)?;
    let experiments = load_for_writing(project, reporter, wanted, monitor)?;
    let _submitting = Guard::take(project, Access::Submit, monitor)?;
    let _contributing = Guard::take(project, Access::Contribute, monitor)?;
    let folder = project.cache_folder().join("slurm");
    let running = folder.join("running");
    wait_for_earlier(&running, monitor)?;
    let shards = unfinished(project, &experiments, request.shards, monitor)?;
    if shards.is_empty() {
        monitor.inform("nothing to submit");
        return Ok(());
    }
    let manifests = select(project, wanted)?.into_iter().map(|listed| absolute(&listed.path));
    let script = Script {
        program: request.program,
        project: &absolute(project.root())?,
        manifests: &manifests.collect::<Result<Vec<_>>>()?,
        logs: &absolute(&folder)?,
        shards: request.shards,
        threads: request.threads,
    };
    monitor.stop_if_cancelled()?;
    let job = submit(&script, request, &shards)?;
    write_whole(&running, job.to_text().as_bytes())?;
    monitor.inform(&format!("submitted {job}: shards {} of {}", ranges(&shards), request.shards));
    watch(&job, Some(shards.len()), monitor)?;
    remove(&running)?;
    match unfinished(project, &experiments, request.shards, monitor)?[..] {
        [] => Ok(()),
        ref failed => Err(undone(&job, &folder, failed)),
    }
}
