//! Opening a dataset by name, and computing it again from its own recipe.

use std::path::Path;

use super::build::{Build, PieceKeeping, scratch_cache};
use super::folder::Project;
use super::lock::Lock;
use crate::base::{Column, EngineError, Monitor, Result, Role, excerpt, file_name};
use crate::dataset::{Comparison, Dataset, Recipes, Tolerances};
use crate::manifest::Manifest;
use crate::stages::all_headings;
use crate::syntax::suggest;
use crate::vocabulary::Param;

fn locked_dataset(project: &Project, name: &str) -> Result<Dataset> {
    let mut known = Vec::new();
    for folder in project.data_folders() {
        let experiment = file_name(&folder);
        let is_named = name.split_once('/').is_some_and(|(named, _)| named == experiment);
        let lock =
            if is_named { Lock::read(&folder)? } else { Lock::read(&folder).unwrap_or_default() };
        for (stage, entry) in lock.into_iter().flat_map(|lock| lock.stages) {
            let whole_name = format!("{experiment}/{stage}");
            if whole_name == name {
                return entry.open(&folder);
            }
            known.push(whole_name);
        }
    }
    let hint = suggest(name, known.iter().map(String::as_str));
    Err(EngineError::Input(format!(
        "`{}` is neither a file nor the EXPERIMENT/STAGE of a dataset; {hint}",
        excerpt(name)
    )))
}

/// A column of a file that effcap did not write, as its name suggests.
fn by_name(column: &Column, results: &[Column]) -> Column {
    let parameter = Param::named(&column.name).map(|param| param.column(Role::Axis));
    match parameter.or_else(|| results.iter().find(|it| it.name == column.name).cloned()) {
        Some(known) => Column { holds: column.holds, ..known },
        None => column.clone(),
    }
}

/// The dataset, with all that can be known of its columns.
fn understood(mut dataset: Dataset) -> Dataset {
    let Some(provenance) = &dataset.provenance else {
        let results: Vec<Column> = all_headings().iter().map(|heading| heading.column()).collect();
        dataset.columns = dataset.columns.iter().map(|column| by_name(column, &results)).collect();
        return dataset;
    };
    // A recipe from a later release may say more than we can read. Its rows can still be shown.
    let manifest = Manifest::from_recipe("", &provenance.origin.recipe).ok();
    match manifest.as_ref().and_then(|manifest| manifest.stages.last()) {
        Some(stage) => dataset.understood_as(&stage.columns),
        None => dataset,
    }
}

/// The dataset at a path, or named `EXPERIMENT/STAGE`.
pub fn find_dataset(project: &Project, name: &str) -> Result<Dataset> {
    let path = Path::new(name);
    let dataset =
        if path.is_file() { Dataset::open(path)? } else { locked_dataset(project, name)? };
    Ok(understood(dataset))
}

/// Computes a dataset from its own metadata, and compares the two.
pub fn reproduce(dataset: &Dataset, monitor: &dyn Monitor) -> Result<Comparison> {
    let path = dataset.path();
    let Some(provenance) = &dataset.provenance else {
        let complaint = "has no effcap metadata, so there is nothing to recompute it from";
        return Err(EngineError::in_file(path, complaint));
    };
    let manifest = Manifest::from_recipe(&path.display().to_string(), &provenance.origin.recipe)?;
    let (_folder, cache) = scratch_cache()?;
    let built =
        Build::new(&manifest, &cache, None, monitor)?.complete(PieceKeeping::Discard, monitor)?;
    let fresh = built.last().ok_or_else(|| EngineError::in_file(path, "has an empty recipe"))?;
    Comparison::of(dataset, &fresh.dataset, &Tolerances::default(), Recipes::AreAlike)
}
