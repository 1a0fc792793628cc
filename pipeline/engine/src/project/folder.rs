//! Where things are in a project.

use std::path::{Path, PathBuf};

use crate::base::{entries, file_name};
use crate::cache::Cache;

const EXPERIMENTS: &str = "experiments";
const EXTENDED: &str = "extended";
const DATA: &str = "data";
const REPORTS: &str = "reports";
const CACHE: &str = ".effcap";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Project {
    /// Empty for the working folder, so that paths in messages are short.
    root: PathBuf,
}

fn listable(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

impl Project {
    pub fn at(root: impl Into<PathBuf>) -> Self {
        Self { root: root.into() }
    }

    /// The project that has `folder` among its experiments, data or reports; or else `folder`.
    pub fn around(folder: &Path) -> Self {
        let own = Self::at(folder);
        let Ok(whole) = listable(folder).canonicalize() else { return own };
        if own.experiments_folder().is_dir() {
            return own;
        }
        let mut root = folder.to_owned();
        for (depth, inner) in whole.ancestors().enumerate() {
            root.push("..");
            let outer = Self::at(&root);
            // Any folder may be named so. Only where manifests go does the name alone count.
            let holds_manifests = depth == 0 || depth == 1 && file_name(&whole) == EXTENDED;
            let is_inside = match file_name(inner) {
                EXPERIMENTS => holds_manifests || outer.has_results(),
                DATA | REPORTS => outer.experiments_folder().is_dir() && outer.has_results(),
                _ => false,
            };
            if is_inside {
                return outer;
            }
        }
        own
    }

    fn has_results(&self) -> bool {
        self.cache_folder().is_dir()
            || self.data_folders().iter().any(|folder| folder.join("lock.toml").is_file())
    }

    /// Never empty.
    pub fn root(&self) -> &Path {
        listable(&self.root)
    }

    /// A path below the root.
    pub fn path(&self, inner: impl AsRef<Path>) -> PathBuf {
        self.root.join(inner)
    }

    pub fn experiments_folder(&self) -> PathBuf {
        self.path(EXPERIMENTS)
    }

    /// Of the experiments that run only when they are named.
    pub(super) fn extended_folder(&self) -> PathBuf {
        self.experiments_folder().join(EXTENDED)
    }

    pub(super) fn cache_folder(&self) -> PathBuf {
        self.path(CACHE)
    }

    /// A fresh view of it, with all that other processes have added by now.
    pub(super) fn cache(&self) -> Cache {
        Cache::new(&self.cache_folder())
    }

    pub(super) fn data(&self, experiment: &str) -> PathBuf {
        self.path(DATA).join(experiment)
    }

    /// The folders under `data/`.
    pub(super) fn data_folders(&self) -> Vec<PathBuf> {
        entries(&self.path(DATA)).into_iter().filter(|path| path.is_dir()).collect()
    }

    pub fn reports(&self) -> PathBuf {
        self.path(REPORTS)
    }

    pub(super) fn figures(&self) -> PathBuf {
        self.reports().join("figures")
    }

    /// Whether `path` exists, and is an input or a locked result of the project.
    pub fn owns(&self, path: &Path) -> bool {
        let Ok(whole) = path.canonicalize() else { return false };
        let is_in = |folder: PathBuf| folder.canonicalize().is_ok_and(|it| whole.starts_with(it));
        is_in(self.experiments_folder())
            || is_in(self.path(DATA)) && path.with_file_name("lock.toml").exists()
    }
}
