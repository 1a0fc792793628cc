//! Where things are in a project folder, and finding experiments and datasets by name.

use std::path::{Component, Path, PathBuf};

use super::{Cache, Lock, entries, file_name};
use crate::dataset::Dataset;
use crate::error::{Error, Result};
use crate::input::node::Node;
use crate::input::{excerpt, suggest, text};
use crate::manifest::Manifest;

/// A project whose folder is the working folder, so that every path in a message is short.
#[derive(Debug, Clone, Copy)]
pub struct Project;

/// An experiment's manifest, not yet read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Listed {
    pub name: String,
    pub path: PathBuf,
    /// Whether it runs only when it is named.
    pub is_extended: bool,
}

/// An absolute path without `.` and `..`, by its text alone.
fn normalized(path: &Path) -> PathBuf {
    let mut clean = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).components() {
        if part == Component::ParentDir {
            clean.pop();
        } else {
            clean.push(part);
        }
    }
    clean
}

impl Listed {
    fn new(path: PathBuf, is_extended: bool) -> Result<Self> {
        let name = path.file_stem().and_then(|stem| stem.to_str()).unwrap_or("").to_owned();
        let is_unfit = |character: char| character.is_control() || character == '\\';
        if name.is_empty()
            || name.starts_with('.')
            || name.contains(is_unfit)
            || name.len() > 100
            || name.eq_ignore_ascii_case("readme")
        {
            return Err(Error::in_file(
                &path,
                "the file's name cannot name an experiment's folder and page: rename it",
            ));
        }
        Ok(Self { name, path, is_extended })
    }

    pub fn load(&self) -> Result<Manifest> {
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let files = |node: &Node| {
            let named = node.text()?.replace('\\', "/");
            let beside = folder.join(&named);
            let path = if !beside.exists() && Path::new(&named).exists() { PathBuf::from(&named) } else { beside };
            if ![Path::new("."), &folder.join(".")]
                .iter()
                .any(|allowed| normalized(&path).starts_with(normalized(allowed)))
            {
                return Err(node.error("leaves the project folder: copy the file into it"));
            }
            Ok((path.display().to_string(), text::read(&path).map_err(|error| node.error(error))?))
        };
        Manifest::parse(&self.name, &self.path.display().to_string(), &text::read(&self.path)?, &files)
    }
}

impl Project {
    pub fn cache_folder(&self) -> PathBuf {
        ".effcap".into()
    }

    pub fn cache(&self) -> Cache {
        Cache::new(&self.cache_folder())
    }

    pub fn data(&self, experiment: &str) -> PathBuf {
        Path::new("data").join(experiment)
    }

    pub fn reports(&self) -> PathBuf {
        "reports".into()
    }

    /// The folders under `data/`.
    pub fn data_folders(&self) -> Vec<PathBuf> {
        entries(Path::new("data")).into_iter().filter(|path| path.is_dir()).collect()
    }

    /// Every manifest of the project, the extended ones last.
    pub fn experiments(&self) -> Result<Vec<Listed>> {
        let mut listed: Vec<Listed> = Vec::new();
        for (folder, is_extended) in [("experiments", false), ("experiments/extended", true)] {
            let is_manifest = |path: &PathBuf| {
                path.extension().is_some_and(|it| it.eq_ignore_ascii_case("toml")) && !file_name(path).starts_with('.')
            };
            for path in entries(Path::new(folder)).into_iter().filter(is_manifest) {
                add_distinct(&mut listed, Listed::new(path, is_extended)?)?;
            }
        }
        Ok(listed)
    }

    /// The experiments with these names or paths; with none, all that are not extended.
    pub fn select(&self, wanted: &[String]) -> Result<Vec<Listed>> {
        let mut all = self.experiments()?;
        if wanted.is_empty() {
            all.retain(|listed| !listed.is_extended);
            if all.is_empty() {
                return Err(Error::Input("there is no manifest in `experiments/`: start with `effcap init DIR`, or name the project with `-C DIR`".to_owned()));
            }
            return Ok(all);
        }
        let mut chosen = Vec::new();
        for text in wanted {
            let is_meant = |listed: &&Listed| {
                let inside = Path::new("experiments").join(text);
                listed.name == *text
                    || [inside.with_added_extension("toml"), inside].contains(&listed.path)
                    || same_file(&listed.path, text.as_ref())
            };
            let listed = match all.iter().find(is_meant) {
                Some(listed) => listed.clone(),
                None if Path::new(text).is_file() => add_distinct(&mut all, Listed::new(text.into(), true)?)?,
                None => {
                    let hint = suggest(text, all.iter().map(|listed| listed.name.as_str()));
                    return Err(Error::Input(format!(
                        "`{}` is neither an experiment nor a file; {hint}",
                        excerpt(text)
                    )));
                }
            };
            if !chosen.contains(&listed) {
                chosen.push(listed);
            }
        }
        Ok(chosen)
    }

    /// The dataset at a path, or named `EXPERIMENT/STAGE`.
    pub fn dataset(&self, name: &str) -> Result<Dataset> {
        if Path::new(name).is_file() {
            return Dataset::open(name.as_ref());
        }
        let mut known = Vec::new();
        for folder in self.data_folders() {
            let is_named = name.split_once('/').is_some_and(|(experiment, _)| experiment == file_name(&folder));
            let lock = if is_named { Lock::read(&folder)? } else { Lock::read(&folder).unwrap_or_default() };
            for (stage, entry) in lock.into_iter().flat_map(|lock| lock.stages) {
                known.push(format!("{}/{stage}", file_name(&folder)));
                if known.last().is_some_and(|last| last == name) {
                    return entry.open(&folder);
                }
            }
        }
        let hint = suggest(name, known.iter().map(String::as_str));
        Err(Error::Input(format!(
            "`{}` is neither a file nor the EXPERIMENT/STAGE of a dataset; {hint}",
            excerpt(name)
        )))
    }
}

fn same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// Two manifests of one name would overwrite each other's results.
fn add_distinct(all: &mut Vec<Listed>, new: Listed) -> Result<Listed> {
    if let Some(twin) = all.iter().find(|listed| listed.name.eq_ignore_ascii_case(&new.name)) {
        return Err(Error::in_file(&new.path, format!("has the same name as {}: rename one", twin.path.display())));
    }
    all.push(new.clone());
    Ok(new)
}
