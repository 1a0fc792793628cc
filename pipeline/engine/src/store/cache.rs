//! Finished datasets by recipe, and what the last rendering wrote. Nothing here is trusted: each
//! entry is checked when it is used, and a bad one is simply absent.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Draft, Pieces, file_sha256, is_hex, sha256, write_whole};
use crate::FINGERPRINT;
use crate::dataset::{Dataset, Recipe};
use crate::error::{Error, Result};

#[derive(Debug)]
pub struct Cache {
    folder: PathBuf,
    pub pieces: Pieces,
}

impl Cache {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), pieces: Pieces::new(folder.join("pieces")) }
    }

    pub(super) fn objects(&self) -> PathBuf {
        self.folder.join("objects")
    }

    pub(super) fn records(&self) -> PathBuf {
        self.folder.join("stages")
    }

    fn object(&self, sha256: &str) -> PathBuf {
        self.objects().join(format!("{sha256}.parquet"))
    }

    /// The fingerprint of the code that last computed a recipe, and the hash that it got.
    pub(super) fn record(&self, recipe_hash: &str) -> Option<(String, String)> {
        let text = fs::read_to_string(self.records().join(recipe_hash)).ok()?;
        let (fingerprint, sha256) = text.trim_end().split_once(' ')?;
        is_hex(sha256, 64).then(|| (fingerprint.to_owned(), sha256.to_owned()))
    }

    /// Whether the recipe was last computed by other code.
    pub fn is_outdated(&self, recipe: &Recipe) -> bool {
        self.record(&recipe.hash()).is_some_and(|(fingerprint, _)| fingerprint != FINGERPRINT)
    }

    /// The dataset that this code computes from `recipe`, with its hash. `published` names where
    /// else a dataset of a given hash may be.
    pub fn find(&self, recipe: &Recipe, published: impl Fn(&str) -> Option<PathBuf>) -> Option<(Dataset, String)> {
        let (_, sha256) = self.record(&recipe.hash()).filter(|(fingerprint, _)| fingerprint == FINGERPRINT)?;
        let mut places = published(&sha256).into_iter().chain([self.object(&sha256)]);
        let dataset = Dataset::open(&places.find(|path| file_sha256(path).as_ref() == Some(&sha256))?).ok()?;
        (dataset.provenance.as_ref()?.origin.recipe == *recipe).then_some((dataset, sha256))
    }

    /// Keeps the dataset that `write` puts in a file.
    pub fn insert(&self, recipe: &Recipe, write: impl FnOnce(&fs::File) -> Result<()>) -> Result<(Dataset, String)> {
        let draft = Draft::new(&self.objects())?;
        write(draft.file()).map_err(|error| error.writing(&self.objects()))?;
        let sha256 = file_sha256(draft.path())
            .ok_or_else(|| Error::Failed(format!("{} cannot be read back", draft.path().display())))?;
        draft.commit(&self.object(&sha256))?;
        write_whole(&self.records().join(recipe.hash()), format!("{FINGERPRINT} {sha256}\n").as_bytes())?;
        Ok((Dataset::open(&self.object(&sha256))?, sha256))
    }

    fn memo_path(&self) -> PathBuf {
        self.folder.join("rendered")
    }

    /// What [`Cache::remember`] last kept, if that was under this `key`.
    pub fn recall<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        let text = fs::read_to_string(self.memo_path()).ok()?;
        let (check, json) = text.split_once('\n')?;
        serde_json::from_str(json).ok().filter(|_| check == sha256(format!("{key}{json}").as_bytes()))
    }

    pub fn remember(&self, key: &str, memo: &impl Serialize) -> Result<()> {
        let json = serde_json::json!(memo).to_string();
        write_whole(&self.memo_path(), format!("{}\n{json}", sha256(format!("{key}{json}").as_bytes())).as_bytes())
    }
}
