//! Finding experiments by name, and reading their manifests.

use std::path::{Component, Path, PathBuf};

use super::folder::Project;
use crate::base::{EngineError, Result, entries, excerpt, file_name, is_same_file};
use crate::input::attached::GivenFile;
use crate::manifest::Manifest;
use crate::syntax::keys::Section;
use crate::syntax::{Element, suggest, text};

/// An experiment's manifest, not yet read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Listed {
    pub name: String,
    pub path: PathBuf,
    /// Whether it runs only when it is named.
    pub is_extended: bool,
}

fn can_name_an_experiment(name: &str) -> bool {
    (1..=100).contains(&name.len())
        && !name.starts_with('.')
        && !name.contains(|letter: char| letter.is_control() || letter == '\\')
        && !name.eq_ignore_ascii_case("readme")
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
        if !can_name_an_experiment(&name) {
            let complaint =
                "the file's name cannot name an experiment's folder and page: rename it";
            return Err(EngineError::in_file(&path, complaint));
        }
        Ok(Self { name, path, is_extended })
    }

    /// `top` has the keys that may stand at the top of a manifest.
    pub fn read(&self, project: &Project, top: &Section) -> Result<Manifest> {
        let (file, bytes) = (self.path.display().to_string(), text::read(&self.path)?);
        Manifest::parse(&self.name, &file, &bytes, top, &|element| self.open(project, element))
    }

    /// A file beside the manifest, or else in the project.
    fn open(&self, project: &Project, element: &Element) -> Result<GivenFile> {
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let named = element.text()?.replace('\\', "/");
        let (beside, in_project) = (folder.join(&named), project.path(&named));
        let path = if !beside.exists() && in_project.exists() { in_project } else { beside };
        let allowed = [normalized(project.root()), normalized(&folder.join("."))];
        if !allowed.iter().any(|folder| normalized(&path).starts_with(folder)) {
            return Err(element.error("leaves the project folder: copy the file into it"));
        }
        GivenFile::open(&path, element)
    }

    fn is_meant_by(&self, text: &str, project: &Project) -> bool {
        let inside = project.experiments_folder().join(text);
        self.name == text
            || [inside.with_added_extension("toml"), inside].contains(&self.path)
            || is_same_file(&self.path, text.as_ref())
    }
}

fn is_manifest(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("toml"))
        && !file_name(path).starts_with('.')
}

/// Two manifests of one name would overwrite each other's results.
fn add_distinct(all: &mut Vec<Listed>, new: Listed) -> Result<Listed> {
    if let Some(twin) = all.iter().find(|listed| listed.name.eq_ignore_ascii_case(&new.name)) {
        let complaint = format!("has the same name as {}: rename one", twin.path.display());
        return Err(EngineError::in_file(&new.path, complaint));
    }
    all.push(new.clone());
    Ok(new)
}

/// Every manifest of the project, the extended ones last.
pub(super) fn all_experiments(project: &Project) -> Result<Vec<Listed>> {
    let mut all = Vec::new();
    for (folder, is_extended) in
        [(project.experiments_folder(), false), (project.extended_folder(), true)]
    {
        for path in entries(&folder).into_iter().filter(|path| is_manifest(path)) {
            add_distinct(&mut all, Listed::new(path, is_extended)?)?;
        }
    }
    Ok(all)
}

/// The experiments with these names or paths; with none, all that are not extended.
pub(super) fn select(project: &Project, wanted: &[String]) -> Result<Vec<Listed>> {
    let mut all = all_experiments(project)?;
    if wanted.is_empty() {
        all.retain(|listed| !listed.is_extended);
        if all.is_empty() {
            return Err(EngineError::Input(format!(
                "there is no manifest in `{}/`: start with `effcap init DIR`, or name the project \
                 with `-C DIR`",
                project.experiments_folder().display()
            )));
        }
        return Ok(all);
    }
    let mut chosen = Vec::new();
    for text in wanted {
        let listed = match all.iter().find(|listed| listed.is_meant_by(text, project)) {
            Some(listed) => listed.clone(),
            None if Path::new(text).is_file() => {
                add_distinct(&mut all, Listed::new(text.into(), true)?)?
            }
            None => {
                let hint = suggest(text, all.iter().map(|listed| listed.name.as_str()));
                let complaint =
                    format!("`{}` is neither an experiment nor a file; {hint}", excerpt(text));
                return Err(EngineError::Input(complaint));
            }
        };
        if !chosen.contains(&listed) {
            chosen.push(listed);
        }
    }
    Ok(chosen)
}
