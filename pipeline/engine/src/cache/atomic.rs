//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use crate::base::{EngineError, Result, file_name};

/// Unfinished files have this prefix, so that those of a killed run can be told and removed.
const PREFIX: &str = ".effcap-draft-";

pub(crate) fn is_draft(path: &Path) -> bool {
    file_name(path).starts_with(PREFIX)
}

/// A file under a temporary name in its final folder. Dropping it removes it.
#[derive(Debug)]
pub struct Draft {
    file: NamedTempFile,
    folder: PathBuf,
}

impl Draft {
    /// In `folder`, which is made if need be.
    pub fn new(folder: &Path) -> Result<Self> {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let file = fs::create_dir_all(folder)
            .and_then(|()| builder.prefix(PREFIX).tempfile_in(folder))
            .map_err(EngineError::at(folder))?;
        Ok(Self { file, folder: folder.to_owned() })
    }

    /// In the folder of `path`.
    pub fn beside(path: &Path) -> Result<Self> {
        Self::new(path.parent().unwrap_or(Path::new(".")))
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// Makes the contents durable, and closes the file.
    pub(crate) fn seal(self) -> Result<TempPath> {
        self.file().sync_all().map_err(EngineError::at(&self.folder))?;
        Ok(self.file.into_temp_path())
    }

    pub fn commit(self, path: &Path) -> Result<()> {
        rename(self.seal()?, path)
    }
}

pub(crate) fn rename(draft: TempPath, path: &Path) -> Result<()> {
    draft.persist(path).map_err(|failure| EngineError::at(path)(failure.error))
}

pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let draft = Draft::beside(path)?;
    draft.file().write_all(bytes).map_err(EngineError::at(path))?;
    draft.commit(path)
}

pub(crate) fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
            Err(EngineError::at(path)(error))
        }
        _ => Ok(()),
    }
}
