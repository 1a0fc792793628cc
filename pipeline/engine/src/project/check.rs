//! `check`: recomputing without the cache, and comparing. It changes nothing.

use std::path::Path;

use super::build::{Build, Built, PieceKeeping, is_current, published, scratch_cache};
use super::experiment::load;
use super::folder::Project;
use super::guard::{Access, Guard};
use super::lock::{Lock, LockEntry};
use super::reporter::{ClaimVerdict, ExperimentResults, Reporter};
use super::reports::Reports;
use crate::base::{Monitor, Result};
use crate::dataset::{Comparison, Dataset, Recipes, Verdict};
use crate::manifest::Manifest;

#[derive(Debug, Clone, Default)]
pub struct CheckOutcome {
    pub experiments: usize,
    pub verdicts: Vec<ClaimVerdict>,
    /// The check passes if there are none.
    pub faults: Vec<String>,
}

struct Checker<'a> {
    monitor: &'a dyn Monitor,
    outcome: CheckOutcome,
}

impl Checker<'_> {
    fn fault(&mut self, fault: String) {
        self.monitor.announce(&fault);
        self.outcome.faults.push(fault);
    }

    fn check_datasets(
        &mut self,
        folder: &Path,
        manifest: &Manifest,
        fresh: &[Built],
    ) -> Result<()> {
        let mut locked = match Lock::read(folder) {
            Ok(lock) => lock.map(|lock| lock.stages).unwrap_or_default(),
            Err(error) => {
                self.fault(error.to_string());
                return Ok(());
            }
        };
        for (index, built) in fresh.iter().enumerate() {
            match locked.remove(&built.stage) {
                Some(entry) => self.check_dataset(folder, manifest, index, &entry, built)?,
                None => self.fault(format!(
                    "{}/{}: missing: data/ has no dataset for this stage",
                    manifest.name, built.stage
                )),
            }
        }
        for stage in locked.keys() {
            self.fault(format!(
                "{}/{stage}: stale: the manifest no longer has this stage",
                manifest.name
            ));
        }
        Ok(())
    }

    fn check_dataset(
        &mut self,
        folder: &Path,
        manifest: &Manifest,
        stage: usize,
        entry: &LockEntry,
        fresh: &Built,
    ) -> Result<()> {
        let name = format!("{}/{}", manifest.name, fresh.stage);
        let opened = entry.open(folder);
        let mut recipes = Recipes::MayDiffer;
        match &opened {
            Err(error) => self.fault(format!("{name}: {error}")),
            Ok(committed) if !is_current(manifest, stage, entry, committed) => self.fault(format!(
                "{name}: stale: the manifest or a file that it reads has changed since the dataset \
                 was written"
            )),
            Ok(committed) if entry.rows != committed.rows => {
                self.fault(format!("{name}: its lock has the wrong number of rows"));
            }
            Ok(_) => recipes = Recipes::AreAlike,
        }
        let compared = Dataset::open(&folder.join(&entry.file)).and_then(|committed| {
            Comparison::of(&committed, &fresh.dataset, &manifest.tolerances, recipes)
        });
        match compared {
            Ok(Comparison { verdict: Verdict::Drifted, account }) => {
                self.fault(format!("{name}: {account}"))
            }
            Ok(Comparison { account, .. }) => self.monitor.announce(&format!("{name}: {account}")),
            Err(error) if opened.is_ok() => return Err(error),
            // It has been reported as damaged.
            Err(_) => {}
        }
        Ok(())
    }

    fn check_claims(&mut self, verdicts: Vec<ClaimVerdict>) {
        for verdict in verdicts {
            if let Some(surprise) = &verdict.surprise {
                self.fault(surprise.clone());
            }
            self.outcome.verdicts.push(verdict);
        }
    }
}

/// Checks the experiments with these names or paths; with none, all that are not extended.
pub fn check<R: Reporter>(
    project: &Project,
    reporter: &R,
    wanted: &[String],
    monitor: &dyn Monitor,
) -> Result<CheckOutcome> {
    let experiments = load(project, reporter, wanted, monitor)?;
    let _guard = Guard::take(project, Access::Read, monitor)?;
    let (_folder, cache) = scratch_cache()?;
    let builds = experiments.iter().map(|it| Build::new(&it.manifest, &cache, None, monitor));
    let builds = builds.collect::<Result<Vec<_>>>()?;
    let outcome = CheckOutcome { experiments: experiments.len(), ..CheckOutcome::default() };
    let mut checker = Checker { monitor, outcome };
    let mut shown = Vec::new();
    for (build, experiment) in builds.into_iter().zip(&experiments) {
        let (manifest, folder) = (&experiment.manifest, project.data(&experiment.manifest.name));
        let fresh =
            ExperimentResults { experiment, built: build.complete(PieceKeeping::Keep, monitor)? };
        checker.check_datasets(&folder, manifest, &fresh.built)?;
        checker.check_claims(reporter.judge(&fresh)?);
        // Reports must show the committed datasets, which may differ from ours within tolerance.
        shown.push(match published(&folder, manifest) {
            Some(built) => ExperimentResults { experiment, built },
            None => fresh,
        });
    }
    let reports = Reports::new(project, reporter, &shown)?;
    let rendering = reports.render()?;
    rendering.notes.iter().for_each(|note| monitor.note(note));
    for fault in reports.stale(&rendering).into_iter().chain(rendering.warnings) {
        checker.fault(fault);
    }
    Ok(checker.outcome)
}
