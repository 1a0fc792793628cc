//! Bringing a manifest's datasets into the cache, and saying beforehand what that would take.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::PathBuf;

use crate::dataset::{Dataset, Input, Origin, ParquetSink, Recipe, Table};
use crate::error::Result;
use crate::manifest::Manifest;
use crate::stages::{Mode, Progress, Work};
use crate::store::{Cache, Entry, Lock, Project};

/// A stage's dataset, on disk.
#[derive(Debug, Clone)]
pub struct Built {
    pub stage: String,
    pub dataset: Dataset,
    pub entry: Entry,
    /// If it was computed just now: the pieces of work computed, and those reused.
    pub effort: Option<(u64, u64)>,
}

/// A manifest with what the cache already has of it.
#[derive(Debug)]
pub struct Builder<'a> {
    pub manifest: &'a Manifest,
    cache: &'a Cache,
    recipes: Vec<Recipe>,
    built: Vec<Option<Built>>,
}

fn describe(stage: &str, recipe: &Recipe, (dataset, sha256): (Dataset, String), effort: Option<(u64, u64)>) -> Built {
    let entry = Entry { file: Entry::file_name(stage, &sha256), sha256, rows: dataset.rows, recipe: recipe.hash() };
    Built { stage: stage.to_owned(), dataset, entry, effort }
}

/// Computes a validated stage into Parquet.
pub fn write_stage(
    manifest: &Manifest,
    index: usize,
    inputs: &[&Built],
    work: &Work,
    out: &mut (dyn Write + Send),
) -> Result<()> {
    let stage = &manifest.stages[index];
    let tables = inputs.iter().map(|input| input.dataset.load()).collect::<Result<Vec<Table>>>()?;
    let mut sink = ParquetSink::new(out, stage.columns.clone())?;
    stage.compute(&tables, work, &mut sink)?;
    let inputs = stage
        .inputs
        .iter()
        .zip(inputs)
        .map(|((key, _), built)| Input { key: (*key).to_owned(), sha256: built.entry.sha256.clone() });
    let origin = Origin { kind: stage.kind.to_owned(), recipe: manifest.recipe(index), inputs: inputs.collect() };
    sink.finish(origin)
}

impl<'a> Builder<'a> {
    /// Looks every stage up, in `published` too, and validates those that are missing.
    pub fn new(manifest: &'a Manifest, cache: &'a Cache, published: Option<PathBuf>) -> Result<Self> {
        let recipes: Vec<Recipe> = (0..manifest.stages.len()).map(|index| manifest.recipe(index)).collect();
        let mut built = Vec::new();
        for (stage, recipe) in manifest.stages.iter().zip(&recipes) {
            let found =
                cache.find(recipe, |sha256| Some(published.as_ref()?.join(Entry::file_name(&stage.name, sha256))));
            if found.is_none() {
                stage.validate()?;
            }
            built.push(found.map(|found| describe(&stage.name, recipe, found, None)));
        }
        Ok(Self { manifest, cache, recipes, built })
    }

    pub fn get(&self, stage: usize) -> Option<&Built> {
        self.built[stage].as_ref()
    }

    /// Computes one stage, unless it is there. Its inputs must be.
    pub(crate) fn build_stage(&mut self, index: usize, keep_pieces: bool, progress: &dyn Progress) -> Result<()> {
        let (stage, recipe) = (&self.manifest.stages[index], &self.recipes[index]);
        if self.built[index].is_some() {
            return Ok(());
        }
        // Another experiment of this run may have had the same stage.
        let built = if let Some(found) = self.cache.find(recipe, |_| None) {
            describe(&stage.name, recipe, found, None)
        } else {
            let label = format!("{}/{}", self.manifest.name, stage.name);
            stage.remarks().iter().for_each(|remark| progress.note(&format!("note: {label}: {remark}")));
            progress.begin(&label);
            let work = Work::new(keep_pieces.then_some(&self.cache.pieces), Mode::Compute, progress);
            let inputs: Vec<&Built> = stage.inputs.iter().filter_map(|input| self.get(input.1)).collect();
            let stored =
                self.cache.insert(recipe, |mut file| write_stage(self.manifest, index, &inputs, &work, &mut file));
            describe(
                &stage.name,
                recipe,
                stored.map_err(|error| error.in_stage(&self.manifest.name, &stage.name))?,
                Some(work.tally()),
            )
        };
        self.built[index] = Some(built);
        Ok(())
    }

    /// Computes what is missing. Returns every stage's dataset, in the manifest's order.
    pub fn build(mut self, keep_pieces: bool, progress: &dyn Progress) -> Result<Vec<Built>> {
        (0..self.built.len()).try_for_each(|index| self.build_stage(index, keep_pieces, progress))?;
        Ok(self.built.into_iter().flatten().collect())
    }

    /// What a run would do about a stage, and why; `None` if nothing.
    pub fn pending(&self, index: usize, project: &Project, lock: Option<&Lock>) -> Option<String> {
        let (stage, recipe) = (&self.manifest.stages[index], &self.recipes[index]);
        let folder = project.data(&self.manifest.name);
        let locked = lock.and_then(|lock| lock.stages.get(&stage.name));
        let is_same = locked.is_some_and(|entry| entry.recipe == recipe.hash());
        let cause = match (self.get(index), locked) {
            (Some(built), Some(entry)) if *entry == built.entry && built.dataset.path() == folder.join(&entry.file) => {
                return None;
            }
            (_, None) => "it has no dataset yet".to_owned(),
            (_, Some(entry)) if !is_same => changes(entry.open(&folder).ok(), recipe),
            (_, Some(entry)) if entry.open(&folder).is_err() => "its dataset is missing or damaged".to_owned(),
            _ if self.cache.is_outdated(recipe) => "the code that computes has changed".to_owned(),
            (None, _) => "the cache cannot vouch that this code gave its dataset".to_owned(),
            (Some(_), _) => "its lock names another dataset".to_owned(),
        };
        Some(format!(
            "{}: {cause}",
            if self.get(index).is_some() { "would be restored from the cache" } else { "would be computed" }
        ))
    }
}

/// What differs between the recipe of an `old` dataset and the `new` one.
fn changes(old: Option<Dataset>, new: &Recipe) -> String {
    let Some(old) = old.and_then(|dataset| dataset.provenance) else { return "its definition has changed".to_owned() };
    let own_lines = |recipe: &Recipe| -> BTreeSet<String> {
        recipe.manifest.rsplit("[stages.result]\n").next().unwrap_or("").lines().map(str::to_owned).collect()
    };
    let (before, after) = (own_lines(&old.origin.recipe), own_lines(new));
    let keys: BTreeSet<&str> = before.symmetric_difference(&after).filter_map(|line| line.split(' ').next()).collect();
    if keys.is_empty() {
        return "a stage that it reads has changed".to_owned();
    }
    format!("{} changed", keys.into_iter().map(|key| format!("`{key}`")).collect::<Vec<_>>().join(", "))
}

/// An experiment's datasets as `data/` has them, if all are whole and of the present manifest.
pub fn published(project: &Project, manifest: &Manifest) -> Option<Vec<Built>> {
    let folder = project.data(&manifest.name);
    let lock = Lock::read(&folder).ok()??;
    let built = |(index, stage): (usize, &crate::manifest::Stage)| {
        let entry = lock.stages.get(&stage.name).filter(|entry| entry.recipe == manifest.recipe(index).hash())?;
        Some(Built {
            stage: stage.name.clone(),
            dataset: entry.open(&folder).ok()?,
            entry: entry.clone(),
            effort: None,
        })
    };
    manifest.stages.iter().enumerate().map(built).collect()
}
