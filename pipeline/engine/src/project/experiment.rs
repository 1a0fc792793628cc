//! Reading the experiments that a command is about.

use super::build::Build;
use super::folder::Project;
use super::listing::{Listed, all_experiments, select};
use super::lock::Lock;
use super::reporter::{Experiment, Reporter};
use crate::base::{Monitor, Result, file_name};
use crate::cache::Cache;

pub(super) fn read<R: Reporter>(
    project: &Project,
    reporter: &R,
    listed: &Listed,
) -> Result<Experiment<R::Page>> {
    let manifest = listed.read(project, reporter.keys())?;
    Ok(Experiment { page: reporter.read_page(&manifest)?, manifest })
}

/// The experiments with these names or paths; with none, all that are not extended.
pub(super) fn load<R: Reporter>(
    project: &Project,
    reporter: &R,
    wanted: &[String],
    monitor: &dyn Monitor,
) -> Result<Vec<Experiment<R::Page>>> {
    let mut experiments = Vec::new();
    for listed in select(project, wanted)? {
        experiments.push(read(project, reporter, &listed)?);
        // Results of a newer format must not be overwritten.
        Lock::read_if_sound(&project.data(&listed.name))?;
    }
    if wanted.is_empty() {
        note_orphans(project, monitor)?;
    }
    Ok(experiments)
}

fn note_orphans(project: &Project, monitor: &dyn Monitor) -> Result<()> {
    let known = all_experiments(project)?;
    for folder in project.data_folders() {
        let has_manifest = known.iter().any(|listed| listed.name == file_name(&folder));
        if !has_manifest && matches!(Lock::read(&folder), Ok(Some(_))) {
            monitor.note(&format!(
                "{} has no manifest in experiments/; if it is unwanted, delete it with its page \
                 and figures",
                folder.display()
            ));
        }
    }
    Ok(())
}

/// Validates every stage that is not in the cache.
pub(super) fn builds<'a, P>(
    project: &Project,
    experiments: &'a [Experiment<P>],
    cache: &'a Cache,
    monitor: &dyn Monitor,
) -> Result<Vec<Build<'a>>> {
    let manifests = experiments.iter().map(|experiment| &experiment.manifest);
    manifests.map(|it| Build::new(it, cache, Some(&project.data(&it.name)), monitor)).collect()
}

/// As [`load`], for a command that writes. Bad input must not leave even the cache's folder behind.
pub(super) fn load_for_writing<R: Reporter>(
    project: &Project,
    reporter: &R,
    wanted: &[String],
    monitor: &dyn Monitor,
) -> Result<Vec<Experiment<R::Page>>> {
    let experiments = load(project, reporter, wanted, monitor)?;
    if !project.cache_folder().exists() {
        builds(project, &experiments, &project.cache(), monitor)?;
    }
    Ok(experiments)
}
