//! Removing what no lock refers to. Only files that are provably ours are named.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::folder::Project;
use super::guard::{Access, Guard};
use super::lock::Lock;
use crate::base::{Monitor, Result, entries, file_name, file_sha256, is_hex};
use crate::cache::atomic::{is_draft, remove};
use crate::dataset::Dataset;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Garbage {
    pub files: Vec<PathBuf>,
    pub bytes: u64,
}

/// Whether a file is named by its own hash and carries our provenance.
pub(super) fn is_our_dataset(path: &Path) -> bool {
    let stem = file_name(path).strip_suffix(".parquet").unwrap_or("");
    let Some((_, hash)) = stem.rsplit_once('-') else { return false };
    is_hex(hash, 12)
        && !path.is_symlink()
        && file_sha256(path).is_some_and(|actual| actual.starts_with(hash))
        && Dataset::open(path).is_ok_and(|dataset| dataset.provenance.is_some())
}

/// The unfinished files of killed runs.
pub(super) fn drafts(project: &Project) -> Vec<PathBuf> {
    let mut folders = project.cache().folders().to_vec();
    folders.extend([project.reports(), project.figures()]);
    folders.extend(project.data_folders());
    folders.iter().flat_map(|folder| entries(folder)).filter(|path| is_draft(path)).collect()
}

/// A lock that cannot be read stops it, since its datasets would look unwanted.
fn garbage(project: &Project) -> Result<Garbage> {
    let mut files = drafts(project);
    let (mut datasets, mut recipes) = (HashSet::new(), HashSet::new());
    for folder in project.data_folders() {
        let lock = Lock::read(&folder)?.unwrap_or_else(|| Lock::new(Default::default()));
        files.extend(
            entries(&folder).into_iter().filter(|it| !lock.names(it) && is_our_dataset(it)),
        );
        for entry in lock.stages.into_values() {
            datasets.insert(entry.sha256);
            recipes.insert(entry.recipe);
        }
    }
    files.extend(project.cache().unwanted(&datasets, &recipes));
    files.retain(|path| path.is_file());
    let bytes = files.iter().filter_map(|path| path.metadata().ok()).map(|file| file.len()).sum();
    Ok(Garbage { files, bytes })
}

/// Datasets that no lock names, cached datasets of the same, pieces of work, and drafts.
pub fn find_garbage(project: &Project, monitor: &dyn Monitor) -> Result<Garbage> {
    let _guard = Guard::take(project, Access::Read, monitor)?;
    garbage(project)
}

/// Removes what [`find_garbage`] finds.
pub fn collect_garbage(project: &Project, monitor: &dyn Monitor) -> Result<Garbage> {
    let is_untouched = !project.cache_folder().exists() && project.data_folders().is_empty();
    let _guard =
        Guard::take(project, if is_untouched { Access::Read } else { Access::Publish }, monitor)?;
    let garbage = garbage(project)?;
    garbage.files.iter().try_for_each(|path| remove(path))?;
    Ok(garbage)
}
