//! What a run would do about a stage, and why.

use std::collections::BTreeSet;
use std::path::Path;

use super::build::Build;
use super::lock::LockEntry;
use crate::dataset::{Dataset, Recipe};

/// `None` if nothing. `locked` is what the lock in `folder` has for the stage.
pub(super) fn pending(
    build: &Build,
    stage: usize,
    folder: &Path,
    locked: Option<&LockEntry>,
) -> Option<String> {
    let (recipe, cached) = (&build.recipes[stage], build.get(stage));
    let cause = match (cached, locked) {
        (Some(built), Some(entry))
            if *entry == built.entry && built.dataset.path() == folder.join(&entry.file) =>
        {
            return None;
        }
        (_, None) => "it has no dataset yet".to_owned(),
        (_, Some(entry)) if entry.recipe != recipe.hash() => {
            changes(entry.open(folder).ok(), recipe)
        }
        (_, Some(entry)) if entry.open(folder).is_err() => {
            "its dataset is missing or damaged".to_owned()
        }
        _ if build.cache.is_outdated(recipe) => "the code that computes has changed".to_owned(),
        (None, _) => "the cache cannot vouch that this code gave its dataset".to_owned(),
        (Some(_), _) => "its lock names another dataset".to_owned(),
    };
    let action =
        if cached.is_some() { "would be restored from the cache" } else { "would be computed" };
    Some(format!("{action}: {cause}"))
}

/// The lines of a recipe's last stage.
fn own_lines(recipe: &Recipe) -> BTreeSet<&str> {
    recipe.manifest.rsplit("[stages.result]\n").next().unwrap_or("").lines().collect()
}

/// What differs between the recipe of an `old` dataset and the `new` one.
fn changes(old: Option<Dataset>, new: &Recipe) -> String {
    let Some(old) = old.and_then(|dataset| dataset.provenance) else {
        return "its definition has changed".to_owned();
    };
    let (before, after) = (own_lines(&old.origin.recipe), own_lines(new));
    let keys = before.symmetric_difference(&after).filter_map(|line| line.split(' ').next());
    let keys: BTreeSet<String> = keys.map(|key| format!("`{key}`")).collect();
    if keys.is_empty() {
        return "a stage that it reads has changed".to_owned();
    }
    format!("{} changed", Vec::from_iter(keys).join(", "))
}
