//! `status`: what a run would do, and why.

use super::build::Build;
use super::experiment::{builds, load};
use super::folder::Project;
use super::guard::{Access, Guard};
use super::lock::Lock;
use super::pending::pending;
use super::reporter::{ExperimentResults, Reporter};
use super::reports::Reports;
use crate::base::{Monitor, Result};

fn work_on_datasets(project: &Project, build: &Build) -> Result<Vec<String>> {
    let (experiment, stages) = (&build.manifest.name, &build.manifest.stages);
    let folder = project.data(experiment);
    let mut locked = Lock::read_if_sound(&folder)?.map(|lock| lock.stages).unwrap_or_default();
    let mut lines = Vec::new();
    for (index, stage) in stages.iter().enumerate() {
        let action = pending(build, index, &folder, locked.remove(&stage.name).as_ref());
        lines.extend(action.map(|action| format!("{experiment}/{} {action}", stage.name)));
    }
    for name in locked.keys() {
        lines.push(format!("{experiment}/{name} would be removed: the manifest no longer has it"));
    }
    Ok(lines)
}

/// A line for each experiment that is up to date, and for each thing that a run would do.
pub fn status<R: Reporter>(
    project: &Project,
    reporter: &R,
    wanted: &[String],
    monitor: &dyn Monitor,
) -> Result<Vec<String>> {
    let experiments = load(project, reporter, wanted, monitor)?;
    let _guard = Guard::take(project, Access::Glance, monitor)?;
    let cache = project.cache();
    let (mut lines, mut current) = (Vec::new(), Vec::new());
    for (build, experiment) in
        builds(project, &experiments, &cache, monitor)?.iter().zip(&experiments)
    {
        let work = work_on_datasets(project, build)?;
        if let Some(built) = build.if_complete().filter(|_| work.is_empty()) {
            lines.push(format!("{} is up to date", experiment.manifest.name));
            current.push(ExperimentResults { experiment, built });
        }
        lines.extend(work);
    }
    if current.len() == experiments.len() {
        let reports = Reports::new(project, reporter, &current)?;
        let stale = reports.stale(&reports.render()?);
        lines.extend(stale.iter().map(|fault| format!("{fault}, and would be rendered again")));
    }
    Ok(lines)
}
