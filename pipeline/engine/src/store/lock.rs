//! `data/<experiment>/lock.toml`: which file holds each stage's dataset.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{file_sha256, is_hex};
use crate::dataset::Dataset;
use crate::error::{Error, Result};
use crate::input::text;
use crate::{FORMAT, check_format};

pub(super) const LOCK_FILE: &str = "lock.toml";

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    pub file: String,
    pub sha256: String,
    pub rows: u64,
    /// The hash of the stage's recipe.
    pub recipe: String,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lock {
    format: i64,
    pub stages: BTreeMap<String, Entry>,
}

impl Entry {
    pub fn file_name(stage: &str, sha256: &str) -> String {
        format!("{stage}-{}.parquet", &sha256[..12])
    }

    /// The dataset in `folder`, if it is there and has this hash.
    pub fn open(&self, folder: &Path) -> Result<Dataset> {
        let path = folder.join(&self.file);
        let fault = match file_sha256(&path) {
            Some(actual) if actual == self.sha256 => return Dataset::open(&path),
            Some(_) => "does not have the hash in its lock",
            None => "is missing",
        };
        Err(Error::Failed(format!("{} {fault}; `effcap run` restores it", path.display())))
    }
}

impl Lock {
    pub(crate) fn new(stages: BTreeMap<String, Entry>) -> Self {
        Self { format: FORMAT, stages }
    }

    /// `None` if the folder has no lock. A damaged one is [`Error::Failed`], and one of a newer
    /// format [`Error::Input`].
    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(LOCK_FILE);
        let bytes = match std::fs::read(&path) {
            Err(error) if matches!(error.kind(), std::io::ErrorKind::NotFound | std::io::ErrorKind::NotADirectory) => {
                return Ok(None);
            }
            other => other.map_err(Error::at(&path))?,
        };
        let damaged = || Error::Failed(format!("{} is damaged; `effcap run` writes it anew", path.display()));
        let table: toml::Table = text::decode(&bytes).ok().and_then(|text| text.parse().ok()).ok_or_else(damaged)?;
        let format =
            table.get("format").and_then(toml::Value::as_integer).filter(|&format| format > 0).ok_or_else(damaged)?;
        check_format(format).map_err(|message| Error::in_file(&path, message))?;
        let lock: Self = table.try_into().map_err(|_| damaged())?;
        let is_sound = |entry: &Entry| {
            is_hex(&entry.sha256, 64) && entry.file.ends_with(".parquet") && !entry.file.contains(['/', '\\'])
        };
        if lock.stages.values().all(is_sound) { Ok(Some(lock)) } else { Err(damaged()) }
    }

    /// As [`Lock::read`], but a damaged lock counts as none.
    pub fn read_if_sound(folder: &Path) -> Result<Option<Self>> {
        Self::read(folder).or_else(|error| if matches!(error, Error::Failed(_)) { Ok(None) } else { Err(error) })
    }

    pub(super) fn to_text(&self) -> Result<String> {
        let text = toml::to_string(self).map_err(|error| Error::Failed(error.to_string()))?;
        Ok(format!("# Written by `effcap run`.\n{text}"))
    }
}
