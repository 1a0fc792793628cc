//! Bringing a manifest's datasets into the cache.

use std::io::Write;
use std::path::Path;

use tempfile::TempDir;

use super::lock::{Lock, LockEntry};
use crate::base::{EngineError, Monitor, Result};
use crate::cache::{Cache, Effort, HashedDataset, Mode, Work};
use crate::dataset::{Dataset, Input, Origin, ParquetSink, Recipe};
use crate::manifest::{Manifest, Stage};

/// A stage's dataset, on disk.
#[derive(Debug, Clone)]
pub struct Built {
    pub stage: String,
    pub dataset: Dataset,
    pub entry: LockEntry,
    /// If it was computed just now, what that took.
    pub effort: Option<Effort>,
}

impl Built {
    fn new(
        stage: &Stage,
        recipe: &Recipe,
        HashedDataset { dataset, sha256 }: HashedDataset,
    ) -> Self {
        let file = LockEntry::file_name(&stage.name, &sha256);
        Self::locked(
            stage,
            LockEntry { file, sha256, rows: dataset.rows, recipe: recipe.hash() },
            dataset,
        )
    }

    pub(super) fn locked(stage: &Stage, entry: LockEntry, dataset: Dataset) -> Self {
        let dataset = dataset.understood_as(&stage.columns);
        Self { stage: stage.name.clone(), dataset, entry, effort: None }
    }
}

/// Whether a locked dataset comes from the stage as the manifest has it now.
pub(super) fn is_current(
    manifest: &Manifest,
    stage: usize,
    entry: &LockEntry,
    dataset: &Dataset,
) -> bool {
    let stored = dataset.provenance.as_ref().map(|provenance| &provenance.origin.recipe);
    entry.recipe == manifest.recipe(stage).hash()
        || stored.is_some_and(|it| it.hash() == entry.recipe && manifest.had_recipe(stage, it))
}

/// An experiment's datasets as its `folder` has them, if all are whole and current.
pub(super) fn published(folder: &Path, manifest: &Manifest) -> Option<Vec<Built>> {
    let mut lock = Lock::read(folder).ok()??;
    let mut built = Vec::new();
    for (index, stage) in manifest.stages.iter().enumerate() {
        let entry = lock.stages.remove(&stage.name)?;
        let dataset =
            entry.open(folder).ok().filter(|it| is_current(manifest, index, &entry, it))?;
        built.push(Built::locked(stage, entry, dataset));
    }
    Some(built)
}

/// An empty cache outside any project, which lasts as long as its folder.
pub(super) fn scratch_cache() -> Result<(TempDir, Cache)> {
    let folder = TempDir::with_prefix("effcap-").map_err(EngineError::at(&std::env::temp_dir()))?;
    let cache = Cache::new(folder.path());
    Ok((folder, cache))
}

/// Computes a validated stage into Parquet.
pub(super) fn write_stage(
    manifest: &Manifest,
    index: usize,
    inputs: &[&Built],
    work: &Work,
    out: &mut (dyn Write + Send),
) -> Result<()> {
    let stage = &manifest.stages[index];
    let datasets: Vec<&Dataset> = inputs.iter().map(|input| &input.dataset).collect();
    if manifest.is_read(index) {
        stage.computation.check_loadable(datasets.first().copied(), "a later stage")?;
    }
    let mut sink = ParquetSink::new(out, stage.columns.clone())?;
    stage.computation.compute(&datasets, &stage.columns, work, &mut sink)?;
    sink.finish(origin(manifest, index, inputs))
}

pub(super) fn origin(manifest: &Manifest, index: usize, inputs: &[&Built]) -> Origin {
    let stage = &manifest.stages[index];
    let named = stage.inputs.iter().zip(inputs);
    Origin {
        kind: stage.kind().name().to_owned(),
        recipe: manifest.recipe(index),
        inputs: named
            .map(|(input, built)| Input {
                key: input.key.to_owned(),
                sha256: built.entry.sha256.clone(),
            })
            .collect(),
    }
}

/// Whether a build keeps its pieces of work in the cache.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum PieceKeeping {
    Keep,
    Discard,
}

/// A manifest with what the cache already has of it.
#[derive(Debug)]
pub(super) struct Build<'a> {
    pub manifest: &'a Manifest,
    pub cache: &'a Cache,
    pub recipes: Vec<Recipe>,
    built: Vec<Option<Built>>,
}

impl<'a> Build<'a> {
    /// Looks every stage up, in the `published` folder too, and validates those that are missing.
    pub fn new(
        manifest: &'a Manifest,
        cache: &'a Cache,
        published: Option<&Path>,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let mut build = Self { manifest, cache, recipes: Vec::new(), built: Vec::new() };
        for (index, stage) in manifest.stages.iter().enumerate() {
            if manifest.is_read(index) {
                stage.computation.check_loadable(None, "a later stage")?;
            }
            let recipe = manifest.recipe(index);
            let found = cache.find(&recipe, |hash| {
                Some(published?.join(LockEntry::file_name(&stage.name, hash)))
            });
            if found.is_none() {
                stage.computation.validate(monitor)?;
            }
            build.built.push(found.map(|found| Built::new(stage, &recipe, found)));
            build.recipes.push(recipe);
        }
        Ok(build)
    }

    pub fn get(&self, stage: usize) -> Option<&Built> {
        self.built[stage].as_ref()
    }

    fn compute(&self, index: usize, pieces: PieceKeeping, monitor: &dyn Monitor) -> Result<Built> {
        let (stage, recipe) = (&self.manifest.stages[index], &self.recipes[index]);
        let label = format!("{}/{}", self.manifest.name, stage.name);
        monitor.begin(&label);
        let store = (pieces == PieceKeeping::Keep).then_some(&self.cache.pieces);
        let work = Work::new(store, Mode::Compute, monitor).about(&self.subject(stage));
        let inputs: Vec<&Built> = stage.inputs.iter().filter_map(|it| self.get(it.stage)).collect();
        let stored = self
            .cache
            .insert(recipe, |mut file| write_stage(self.manifest, index, &inputs, &work, &mut file))
            .map_err(|error| error.in_stage(&label))?;
        Ok(Built { effort: Some(work.effort()), ..Built::new(stage, recipe, stored) })
    }

    /// What the notes about a stage start with.
    fn subject(&self, stage: &Stage) -> String {
        format!("{}, stage {}", self.manifest.name, stage.name)
    }

    /// Computes one stage, unless it is there. Its inputs must be.
    pub fn complete_stage(
        &mut self,
        index: usize,
        pieces: PieceKeeping,
        monitor: &dyn Monitor,
    ) -> Result<()> {
        if self.built[index].is_some() {
            return Ok(());
        }
        monitor.stop_if_cancelled()?;
        // Another experiment of this run may have had the same stage.
        self.built[index] = Some(match self.cache.find(&self.recipes[index], |_| None) {
            Some(found) => Built::new(&self.manifest.stages[index], &self.recipes[index], found),
            None => self.compute(index, pieces, monitor)?,
        });
        Ok(())
    }

    /// Computes what is missing. Returns every stage's dataset, in the manifest's order.
    pub fn complete(mut self, pieces: PieceKeeping, monitor: &dyn Monitor) -> Result<Vec<Built>> {
        for (index, stage) in self.manifest.stages.iter().enumerate() {
            self.complete_stage(index, pieces, monitor)?;
            if self.get(index).is_some_and(|built| built.entry.rows == 0) {
                monitor.note(&format!("{}: it is empty: it has no rows", self.subject(stage)));
            }
        }
        Ok(self.built.into_iter().flatten().collect())
    }

    /// Every stage's dataset, if none is missing.
    pub fn if_complete(&self) -> Option<Vec<Built>> {
        self.built.iter().cloned().collect()
    }
}
