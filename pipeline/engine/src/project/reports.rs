//! The pages of some experiments, with the main report of the whole project.

use serde::{Deserialize, Serialize};

use super::build::published;
use super::experiment;
use super::folder::Project;
use super::listing::{Listed, all_experiments};
use super::publish::{is_same_content, leftover_figures};
use super::reporter::{
    ClaimVerdict, Experiment, ExperimentResults, IndexEntry, Rendering, Reporter,
};
use crate::base::{EngineError, Result, file_sha256, sha256};
use crate::cache::Cache;

/// One of the project's experiments, as the main report needs it.
struct Neighbour<P> {
    listed: Listed,
    /// `None` if the command has read it already.
    read: Option<Result<Experiment<P>, EngineError>>,
}

impl<P> Neighbour<P> {
    fn experiment(&self) -> Option<&Experiment<P>> {
        self.read.as_ref()?.as_ref().ok()
    }
}

/// What a rendering gave, but for the contents of its files.
#[derive(Serialize, Deserialize)]
struct RenderingMemo {
    /// The path and the hash of each.
    files: Vec<(String, String)>,
    verdicts: Vec<ClaimVerdict>,
    warnings: Vec<String>,
    notes: Vec<String>,
}

pub(super) struct Reports<'a, R: Reporter> {
    project: &'a Project,
    reporter: &'a R,
    chosen: &'a [ExperimentResults<'a, R::Page>],
    neighbours: Vec<Neighbour<R::Page>>,
}

/// All that an experiment's page depends on.
fn identity<P>(results: &ExperimentResults<P>) -> String {
    let entries: Vec<_> = results.built.iter().map(|built| &built.entry).collect();
    format!("{:?}", (results.name(), &results.experiment.manifest.text_hash, entries))
}

impl<'a, R: Reporter> Reports<'a, R> {
    pub fn new(
        project: &'a Project,
        reporter: &'a R,
        chosen: &'a [ExperimentResults<'a, R::Page>],
    ) -> Result<Self> {
        let mut neighbours = Vec::new();
        for listed in all_experiments(project)? {
            let is_chosen = !listed.is_extended && chosen.iter().any(|it| it.name() == listed.name);
            let read = (!is_chosen).then(|| experiment::read(project, reporter, &listed));
            neighbours.push(Neighbour { listed, read });
        }
        Ok(Self { project, reporter, chosen, neighbours })
    }

    /// Other experiments enter the main report with the results that `data/` has for them.
    fn results_on_disk(&self) -> Vec<ExperimentResults<'_, R::Page>> {
        let ordinary = self.neighbours.iter().filter(|it| !it.listed.is_extended);
        let mut found = Vec::new();
        for experiment in ordinary.filter_map(Neighbour::experiment) {
            let built =
                published(&self.project.data(&experiment.manifest.name), &experiment.manifest);
            found.extend(built.map(|built| ExperimentResults { experiment, built }));
        }
        found
    }

    fn render_with(&self, on_disk: &[ExperimentResults<R::Page>]) -> Result<Rendering> {
        let (mut index, mut warnings) = (Vec::new(), Vec::new());
        for neighbour in &self.neighbours {
            let Listed { name, is_extended, .. } = &neighbour.listed;
            index.push(match self.chosen.iter().chain(on_disk).find(|it| it.name() == name) {
                _ if *is_extended => {
                    IndexEntry::Extended(name, neighbour.experiment().map(|it| &it.page))
                }
                Some(results) => IndexEntry::Done(results),
                None => IndexEntry::Pending(name),
            });
            // A manifest that does not parse must not drop out of the report unnoticed.
            if let (Some(Err(error)), false) = (&neighbour.read, is_extended) {
                warnings.push(format!("the main report leaves out {error}"));
            }
        }
        // Manifests from outside stay out of a project's report, unless they are all that it has.
        if index.is_empty() {
            index.extend(self.chosen.iter().map(IndexEntry::Done));
        }
        let mut rendering = self.reporter.render(self.chosen, &index)?;
        rendering.notes.extend(warnings);
        Ok(rendering)
    }

    pub fn render(&self) -> Result<Rendering> {
        self.render_with(&self.results_on_disk())
    }

    fn memo_key(&self, on_disk: &[ExperimentResults<R::Page>]) -> String {
        let mut parts =
            vec![self.reporter.fingerprint().to_owned(), crate::base::FINGERPRINT.to_owned()];
        parts.extend(self.chosen.iter().map(identity));
        parts.push(String::new());
        parts.extend(on_disk.iter().map(identity));
        for neighbour in &self.neighbours {
            let text = neighbour.read.as_ref().map(|read| match read {
                Ok(experiment) => experiment.manifest.text_hash.clone(),
                Err(error) => error.to_string(),
            });
            parts.push(format!("{:?}", (&neighbour.listed, text)));
        }
        parts.join("\n")
    }

    fn leftovers(&self, current: &[&str]) -> impl Iterator<Item = std::path::PathBuf> {
        self.chosen.iter().flat_map(move |it| leftover_figures(self.project, it.name(), current))
    }

    fn is_untouched(&self, memo: &RenderingMemo) -> bool {
        let paths: Vec<&str> = memo.files.iter().map(|(path, _)| path.as_str()).collect();
        let folder = self.project.reports();
        memo.files.iter().all(|(path, hash)| file_sha256(&folder.join(path)).as_ref() == Some(hash))
            && self.leftovers(&paths).next().is_none()
    }

    /// As [`Reports::render`], but without files if just these have been rendered before and are
    /// untouched.
    pub fn render_if_needed(&self, cache: &Cache) -> Result<Rendering> {
        let on_disk = self.results_on_disk();
        let key = self.memo_key(&on_disk);
        if let Some(memo) = cache.recall(&key).filter(|memo| self.is_untouched(memo)) {
            let RenderingMemo { verdicts, warnings, notes, .. } = memo;
            return Ok(Rendering { files: Vec::new(), verdicts, warnings, notes });
        }
        let rendering = self.render_with(&on_disk)?;
        let memo = RenderingMemo {
            files: rendering.files.iter().map(|it| (it.path.clone(), sha256(&it.bytes))).collect(),
            verdicts: rendering.verdicts.clone(),
            warnings: rendering.warnings.clone(),
            notes: rendering.notes.clone(),
        };
        cache.remember(&key, &memo)?;
        Ok(rendering)
    }

    /// What is wrong with the files in `reports/`, for each that is not as rendered.
    pub fn stale(&self, rendering: &Rendering) -> Vec<String> {
        let mut faults = Vec::new();
        for file in &rendering.files {
            let path = self.project.reports().join(&file.path);
            match std::fs::read(&path) {
                Ok(found) if is_same_content(&found, &file.bytes) => {}
                Ok(_) => faults.push(format!("{} is stale", path.display())),
                Err(_) => faults.push(format!("{} is missing", path.display())),
            }
        }
        let current: Vec<&str> = rendering.files.iter().map(|file| file.path.as_str()).collect();
        for path in self.leftovers(&current) {
            faults.push(format!("{} is stale: no manifest draws it", path.display()));
        }
        faults
    }
}
