//! `init`.

use std::path::{Path, PathBuf};

use effcap_engine::base::{EngineError, Result, counted};
use effcap_engine::cache::atomic::write_whole;
use effcap_engine::project::Project;
use include_dir::{Dir, DirEntry, include_dir};

use super::reference::schema_text;
use crate::terminal::say;

static EXPERIMENTS: Dir = include_dir!("$CARGO_MANIFEST_DIR/experiments");
const SCHEMA_FILE: &str = "manifest.schema.json";

struct NewFile {
    path: PathBuf,
    bytes: Vec<u8>,
}

impl NewFile {
    fn is_taken(&self) -> bool {
        self.path.symlink_metadata().is_ok()
    }

    fn would_overwrite(&self) -> bool {
        self.is_taken() && std::fs::read(&self.path).ok().as_ref() != Some(&self.bytes)
    }
}

fn add_bundled(bundled: &'static Dir, target: &Path, files: &mut Vec<NewFile>) {
    for entry in bundled.entries() {
        match entry {
            DirEntry::Dir(inner) => add_bundled(inner, target, files),
            DirEntry::File(file) if file.path() == Path::new(SCHEMA_FILE) => {}
            DirEntry::File(file) => files
                .push(NewFile { path: target.join(file.path()), bytes: file.contents().to_vec() }),
        }
    }
}

pub fn init(folder: &Path) -> Result<()> {
    if folder.exists() && !folder.is_dir() {
        return Err(EngineError::in_file(folder, "is a file, not a folder"));
    }
    let experiments = Project::at(folder).experiments_folder();
    let mut files =
        vec![NewFile { path: experiments.join(SCHEMA_FILE), bytes: schema_text().into() }];
    add_bundled(&EXPERIMENTS, &experiments, &mut files);
    if let Some(file) = files.iter().find(|file| file.would_overwrite()) {
        let complaint =
            "exists with other contents, and `init` overwrites nothing: choose another folder";
        return Err(EngineError::in_file(&file.path, complaint));
    }
    // A project that has these already keeps its own.
    for (name, text) in
        [(".gitignore", ".effcap/\n"), (".gitattributes", "data/** -text\nreports/** -text\n")]
    {
        files.push(NewFile { path: folder.join(name), bytes: text.into() });
    }
    files.retain(|file| !file.is_taken());
    files.iter().try_for_each(|file| write_whole(&file.path, &file.bytes))?;
    let shown = folder.display().to_string();
    let shown = shlex::try_quote(&shown).unwrap_or_default();
    say(format!("wrote {}; next: effcap -C {shown} run", counted(files.len(), "file")));
    Ok(())
}
