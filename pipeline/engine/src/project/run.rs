//! `run`: computing what the cache lacks, and then publishing everything at once.

use std::path::PathBuf;

use super::build::{Built, PieceKeeping};
use super::experiment::{builds, load_for_writing};
use super::folder::Project;
use super::guard::{Access, Guard};
use super::publish::Publication;
use super::reporter::{ClaimVerdict, ExperimentResults, Reporter};
use super::reports::Reports;
use crate::base::{Monitor, Result, counted};
use crate::cache::Effort;

#[derive(Debug, Clone)]
pub struct RunOutcome {
    /// Each stage's dataset in `data/`, under the name `EXPERIMENT/STAGE`.
    pub datasets: Vec<(String, PathBuf)>,
    /// The stages that were not in the cache.
    pub computed: usize,
    /// The files in `data/` and `reports/` that were written or removed.
    pub changes: usize,
    pub verdicts: Vec<ClaimVerdict>,
}

fn account(experiment: &str, built: &Built) -> Option<String> {
    let Effort { computed, reused } = built.effort?;
    let line =
        format!("computed {experiment}/{}: {}", built.stage, counted(built.entry.rows, "row"));
    if computed + reused == 0 {
        return Some(line);
    }
    Some(format!("{line} (pieces of work: {computed} computed, {reused} reused)"))
}

/// Runs the experiments with these names or paths; with none, all that are not extended.
pub fn run<R: Reporter>(
    project: &Project,
    reporter: &R,
    wanted: &[String],
    monitor: &dyn Monitor,
) -> Result<RunOutcome> {
    let experiments = load_for_writing(project, reporter, wanted, monitor)?;
    let _guard = Guard::take(project, Access::Publish, monitor)?;
    let cache = project.cache();
    let mut publication = Publication::new(project)?;
    let mut results = Vec::new();
    for (build, experiment) in
        builds(project, &experiments, &cache, monitor)?.into_iter().zip(&experiments)
    {
        let built = build.complete(PieceKeeping::Keep, monitor)?;
        for line in built.iter().filter_map(|built| account(&experiment.manifest.name, built)) {
            monitor.announce(&line);
        }
        results.push(ExperimentResults { experiment, built });
    }
    let rendering = Reports::new(project, reporter, &results)?.render_if_needed(&cache)?;
    let mut datasets = Vec::new();
    for results in &results {
        publication.add_datasets(results.name(), &results.built)?;
        for Built { stage, entry, .. } in &results.built {
            let path = project.data(results.name()).join(&entry.file);
            datasets.push((format!("{}/{stage}", results.name()), path));
        }
    }
    if !rendering.files.is_empty() {
        let names: Vec<&str> = results.iter().map(ExperimentResults::name).collect();
        publication.add_reports(&names, &rendering.files)?;
    }
    monitor.stop_if_cancelled()?;
    let set_aside = std::mem::take(&mut publication.notes);
    let changes = publication.commit()?;
    set_aside.iter().chain(&rendering.notes).for_each(|note| monitor.note(note));
    let surprises = rendering.verdicts.iter().filter_map(|verdict| verdict.surprise.as_ref());
    surprises.chain(&rendering.warnings).for_each(|warning| monitor.warn(warning));
    let computed = results.iter().flat_map(|it| &it.built).filter(|it| it.effort.is_some()).count();
    Ok(RunOutcome { datasets, computed, changes, verdicts: rendering.verdicts })
}
