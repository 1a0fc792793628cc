//! Putting a run's results in place: everything is written under temporary names first, so a
//! failure changes nothing, and then renamed.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::build::Built;
use super::folder::Project;
use super::gc::{drafts, is_our_dataset};
use super::lock::{LOCK_FILE, Lock};
use super::reporter::{GENERATED, ReportFile};
use crate::base::{EngineError, Result, entries, file_name, file_sha256, sha256};
use crate::cache::atomic::{Draft, is_draft, remove, rename};

fn is_generated(path: &Path) -> bool {
    let mut start = Vec::new();
    File::open(path).and_then(|file| file.take(512).read_to_end(&mut start)).is_ok()
        && String::from_utf8_lossy(&start).contains(GENERATED)
}

/// Whether a file has what we would write, or that text as git checks it out on Windows.
pub(super) fn is_same_content(found: &[u8], wanted: &[u8]) -> bool {
    found == wanted
        || str::from_utf8(found).is_ok_and(|it| it.replace("\r\n", "\n").as_bytes() == wanted)
}

/// The figures that effcap once drew for an experiment, and that are not among the `current` paths.
pub(super) fn leftover_figures(
    project: &Project,
    experiment: &str,
    current: &[&str],
) -> Vec<PathBuf> {
    let mut files = entries(&project.figures());
    files.retain(|path| {
        // A figure's file is named EXPERIMENT.FIGURE.FORMAT.
        file_name(path).rsplitn(3, '.').nth(2) == Some(experiment)
            && path
                .extension()
                .is_some_and(|format| ["svg", "pdf", "png", "tex"].iter().any(|it| format == *it))
            && !current.iter().any(|current| project.reports().join(current) == *path)
            && is_generated(path)
    });
    files
}

/// Changes that are ready to be made. The caller must hold the project for publishing.
#[derive(Debug)]
pub(super) struct Publication<'a> {
    project: &'a Project,
    renames: Vec<(TempPath, PathBuf)>,
    removals: BTreeSet<PathBuf>,
    /// About files in the way that are not ours, of which a copy is kept.
    pub notes: Vec<String>,
}

impl<'a> Publication<'a> {
    /// Starts by clearing away the drafts of runs that were killed.
    pub fn new(project: &'a Project) -> Result<Self> {
        drafts(project).iter().try_for_each(|draft| remove(draft))?;
        Ok(Self { project, renames: Vec::new(), removals: BTreeSet::new(), notes: Vec::new() })
    }

    fn stage(&mut self, path: PathBuf, mut contents: impl Read) -> Result<()> {
        let draft = Draft::beside(&path)?;
        io::copy(&mut contents, &mut draft.file()).map_err(EngineError::at(&path))?;
        self.renames.push((draft.seal()?, path));
        Ok(())
    }

    /// An experiment's datasets and its lock. The datasets that they replace go.
    pub fn add_datasets(&mut self, experiment: &str, built: &[Built]) -> Result<()> {
        let folder = self.project.data(experiment);
        for Built { dataset, entry, .. } in built {
            let (source, path) = (dataset.path(), folder.join(&entry.file));
            if source != path && file_sha256(&path).as_ref() != Some(&entry.sha256) {
                self.stage(path, File::open(source).map_err(EngineError::at(source))?)?;
            }
        }
        let lock = Lock::new(built.iter().map(|it| (it.stage.clone(), it.entry.clone())).collect());
        let previous = Lock::read_if_sound(&folder)?;
        for path in entries(&folder).into_iter().filter(|it| !is_draft(it) && !lock.names(it)) {
            if previous.as_ref().is_some_and(|lock| lock.names(&path)) || is_our_dataset(&path) {
                self.removals.insert(path);
            }
        }
        let (path, text) = (folder.join(LOCK_FILE), lock.to_text()?);
        if fs::read(&path).is_ok_and(|found| is_same_content(&found, text.as_bytes())) {
            return Ok(());
        }
        self.stage(path, text.as_bytes())
    }

    fn add_report(&mut self, file: &ReportFile) -> Result<()> {
        let path = self.project.reports().join(&file.path);
        match fs::read(&path) {
            Ok(found) if is_same_content(&found, &file.bytes) => return Ok(()),
            Ok(found) if !found.is_empty() && !is_generated(&path) => {
                let copy = path.with_added_extension(format!("{}.saved", &sha256(&found)[..8]));
                let (original, kept) = (path.display(), copy.display());
                self.notes.push(format!("effcap did not write {original}; it is kept as {kept}"));
                self.stage(copy, &found[..])?;
            }
            _ => {}
        }
        self.stage(path, &file.bytes[..])
    }

    /// Pages and figures. The figures that these `experiments` no longer have go.
    pub fn add_reports(&mut self, experiments: &[&str], files: &[ReportFile]) -> Result<()> {
        files.iter().try_for_each(|file| self.add_report(file))?;
        let current: Vec<&str> = files.iter().map(|file| file.path.as_str()).collect();
        for experiment in experiments {
            self.removals.extend(leftover_figures(self.project, experiment, &current));
        }
        Ok(())
    }

    /// A lock is renamed after its datasets and before the old ones go, so it is never without
    /// its files. Returns how many files changed.
    pub fn commit(self) -> Result<usize> {
        let changes = self.renames.len() + self.removals.len();
        self.renames.into_iter().try_for_each(|(draft, path)| rename(draft, &path))?;
        self.removals.iter().try_for_each(|path| remove(path))?;
        Ok(changes)
    }
}
