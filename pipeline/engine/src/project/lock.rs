//! `data/<experiment>/lock.toml`: which file holds each stage's dataset.

use std::collections::BTreeMap;
use std::io::ErrorKind::{NotADirectory, NotFound};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::base::{
    DATA_FORMAT, EngineError, Result, check_data_format, file_name, file_sha256, is_hex,
};
use crate::dataset::Dataset;
use crate::syntax::text;

pub(super) const LOCK_FILE: &str = "lock.toml";

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct LockEntry {
    pub file: String,
    pub sha256: String,
    pub rows: u64,
    /// The hash of the stage's recipe.
    pub recipe: String,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Lock {
    format: i64,
    pub stages: BTreeMap<String, LockEntry>,
}

impl LockEntry {
    pub(super) fn file_name(stage: &str, sha256: &str) -> String {
        format!("{stage}-{}.parquet", &sha256[..12])
    }

    fn is_sound(&self) -> bool {
        is_hex(&self.sha256, 64)
            && self.file.ends_with(".parquet")
            && !self.file.contains(['/', '\\'])
    }

    /// The dataset in `folder`, if it is there and has this hash.
    pub(super) fn open(&self, folder: &Path) -> Result<Dataset> {
        let path = folder.join(&self.file);
        let fault = match file_sha256(&path) {
            Some(actual) if actual == self.sha256 => return Dataset::open(&path),
            Some(_) => "does not have the hash in its lock",
            None => "is missing",
        };
        Err(EngineError::Failed(format!("{} {fault}; `effcap run` restores it", path.display())))
    }
}

impl Lock {
    pub fn new(stages: BTreeMap<String, LockEntry>) -> Self {
        Self { format: DATA_FORMAT, stages }
    }

    /// `None` if the folder has no lock.
    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(LOCK_FILE);
        let bytes = match std::fs::read(&path) {
            Err(error) if matches!(error.kind(), NotFound | NotADirectory) => return Ok(None),
            other => other.map_err(EngineError::at(&path))?,
        };
        let table: Option<toml::Table> =
            text::decode(&bytes).ok().and_then(|text| text.parse().ok());
        if let Some(format @ 1..) =
            table.as_ref().and_then(|table| table.get("format")?.as_integer())
        {
            check_data_format(format).map_err(|message| EngineError::in_file(&path, message))?;
        }
        match table.and_then(|table| table.try_into::<Self>().ok()) {
            Some(lock) if lock.is_sound() => Ok(Some(lock)),
            _ => Err(EngineError::DamagedLock(path)),
        }
    }

    /// As [`Lock::read`], but a damaged lock counts as none.
    pub fn read_if_sound(folder: &Path) -> Result<Option<Self>> {
        match Self::read(folder) {
            Err(EngineError::DamagedLock(_)) => Ok(None),
            other => other,
        }
    }

    fn is_sound(&self) -> bool {
        self.format == DATA_FORMAT && self.stages.values().all(LockEntry::is_sound)
    }

    /// Whether it names a file of this name.
    pub fn names(&self, path: &Path) -> bool {
        self.stages.values().any(|entry| entry.file == file_name(path))
    }

    pub fn to_text(&self) -> Result<String> {
        let text = toml::to_string(self).map_err(|error| EngineError::Failed(error.to_string()))?;
        Ok(format!("# Written by `effcap run`.\n{text}"))
    }
}
