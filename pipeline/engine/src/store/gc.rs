//! Finding what no lock refers to. Only files that are provably ours are named.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::atomic::{is_draft, remove};
use super::pieces::is_pack;
use super::{Lock, Project, entries, file_name, file_sha256, is_hex};
use crate::FINGERPRINT;
use crate::dataset::Dataset;
use crate::error::Result;

/// Whether a file is named by its own hash and carries our provenance.
pub fn is_our_dataset(path: &Path) -> bool {
    let named = file_name(path).strip_suffix(".parquet").and_then(|stem| stem.rsplit_once('-')).map(|parts| parts.1);
    named.is_some_and(|hash| {
        is_hex(hash, 12) && !path.is_symlink() && file_sha256(path).is_some_and(|actual| actual.starts_with(hash))
    }) && Dataset::open(path).is_ok_and(|dataset| dataset.provenance.is_some())
}

/// The unfinished files of killed runs.
pub(super) fn drafts(project: &Project) -> Vec<PathBuf> {
    let cache = project.cache();
    let folders = [
        project.cache_folder(),
        cache.objects(),
        cache.records(),
        project.reports(),
        project.reports().join("figures"),
    ];
    folders
        .into_iter()
        .chain(project.data_folders())
        .flat_map(|folder| entries(&folder))
        .filter(|path| is_draft(path))
        .collect()
}

/// Datasets that no lock names, cached datasets of the same, pieces of work, and drafts.
/// A lock that cannot be read stops it, since its datasets would look unwanted.
pub fn garbage(project: &Project) -> Result<Vec<PathBuf>> {
    let mut garbage = drafts(project);
    let (mut datasets, mut recipes) = (HashSet::new(), HashSet::new());
    for folder in project.data_folders() {
        let locked: Vec<_> = Lock::read(&folder)?.into_iter().flat_map(|lock| lock.stages.into_values()).collect();
        let is_locked = |path: &Path| locked.iter().any(|entry| entry.file == file_name(path));
        garbage.extend(entries(&folder).into_iter().filter(|path| !is_locked(path) && is_our_dataset(path)));
        datasets.extend(locked.iter().map(|entry| entry.sha256.clone()));
        recipes.extend(locked.into_iter().map(|entry| entry.recipe));
    }
    let cache = project.cache();
    let is_unwanted_object =
        |name: &str| name.strip_suffix(".parquet").is_some_and(|hash| is_hex(hash, 64) && !datasets.contains(hash));
    let is_current =
        |name: &str| recipes.contains(name) && cache.record(name).is_some_and(|record| record.0 == FINGERPRINT);
    garbage.extend(entries(&cache.objects()).into_iter().filter(|path| is_unwanted_object(file_name(path))));
    garbage.extend(
        entries(&cache.records())
            .into_iter()
            .filter(|path| is_hex(file_name(path), 64) && !is_current(file_name(path))),
    );
    garbage.extend(entries(&cache.pieces.folder).into_iter().filter(|path| is_pack(path)));
    garbage.retain(|path| path.is_file());
    Ok(garbage)
}

pub fn collect(garbage: &[PathBuf]) -> Result<()> {
    garbage.iter().try_for_each(|path| remove(path))
}
