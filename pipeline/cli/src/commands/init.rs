//! `init`.

use std::path::{Path, PathBuf};

use effcap_engine::manifest::schema::json_schema;
use effcap_engine::store::write_whole;
use effcap_engine::{Error, Result};
use include_dir::{Dir, DirEntry, include_dir};

use crate::terminal::{counted, say};

static EXPERIMENTS: Dir = include_dir!("$CARGO_MANIFEST_DIR/experiments");
const SCHEMA_FILE: &str = "manifest.schema.json";

fn bundled(folder: &'static Dir, files: &mut Vec<(PathBuf, Vec<u8>)>) {
    for entry in folder.entries() {
        match entry {
            DirEntry::Dir(inner) => bundled(inner, files),
            DirEntry::File(file) if file.path() == Path::new(SCHEMA_FILE) => {}
            DirEntry::File(file) => files.push((Path::new("experiments").join(file.path()), file.contents().to_vec())),
        }
    }
}

pub fn init(folder: &Path) -> Result<()> {
    if folder.exists() && !folder.is_dir() {
        return Err(Error::in_file(folder, "is a file, not a folder"));
    }
    let mut files = vec![(Path::new("experiments").join(SCHEMA_FILE), format!("{:#}\n", json_schema()).into_bytes())];
    bundled(&EXPERIMENTS, &mut files);
    let is_taken = |path: &Path| folder.join(path).symlink_metadata().is_ok();
    if let Some((path, _)) = files
        .iter()
        .find(|(path, bytes)| is_taken(path) && std::fs::read(folder.join(path)).ok().as_ref() != Some(bytes))
    {
        return Err(Error::in_file(
            &folder.join(path),
            "exists with other contents, and `init` overwrites nothing: choose another folder",
        ));
    }
    // A project that has these already keeps its own.
    files.push((".gitignore".into(), b".effcap/\n".to_vec()));
    files.push((".gitattributes".into(), b"data/** -text\nreports/** -text\n".to_vec()));
    files.retain(|(path, _)| !is_taken(path));
    files.iter().try_for_each(|(path, bytes)| write_whole(&folder.join(path), bytes))?;
    let shown = folder.display().to_string();
    say(format!(
        "wrote {}; next: effcap -C {} run",
        counted(files.len() as u64, "file"),
        shlex::try_quote(&shown).unwrap_or_default()
    ));
    Ok(())
}
