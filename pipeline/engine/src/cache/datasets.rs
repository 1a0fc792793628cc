//! Finished datasets by recipe, and what the last rendering wrote. Nothing here is trusted: each
//! entry is checked when it is used, and a bad one is simply absent.

use std::collections::HashSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::atomic::{Draft, write_whole};
use super::pieces::Pieces;
use crate::base::{
    EngineError, FINGERPRINT, Result, entries, file_name, file_sha256, is_hex, sha256,
};
use crate::dataset::{Dataset, Recipe};

#[derive(Debug)]
pub struct Cache {
    folder: PathBuf,
    pub pieces: Pieces,
}

#[derive(Debug, Clone)]
pub struct HashedDataset {
    pub dataset: Dataset,
    pub sha256: String,
}

/// What last came of a recipe.
struct RecipeRecord {
    /// Of the code that computed it.
    fingerprint: String,
    sha256: String,
}

impl Cache {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), pieces: Pieces::new(folder.join("pieces")) }
    }

    fn objects(&self) -> PathBuf {
        self.folder.join("objects")
    }

    fn records(&self) -> PathBuf {
        self.folder.join("stages")
    }

    /// The folders in which a killed run may have left drafts.
    pub(crate) fn folders(&self) -> [PathBuf; 3] {
        [self.folder.clone(), self.objects(), self.records()]
    }

    fn object(&self, sha256: &str) -> PathBuf {
        self.objects().join(format!("{sha256}.parquet"))
    }

    fn record(&self, recipe_hash: &str) -> Option<RecipeRecord> {
        let text = fs::read_to_string(self.records().join(recipe_hash)).ok()?;
        let (fingerprint, sha256) = text.trim_end().split_once(' ')?;
        let record =
            RecipeRecord { fingerprint: fingerprint.to_owned(), sha256: sha256.to_owned() };
        is_hex(sha256, 64).then_some(record)
    }

    /// Whether the recipe was last computed by other code.
    pub fn is_outdated(&self, recipe: &Recipe) -> bool {
        self.record(&recipe.hash()).is_some_and(|record| record.fingerprint != FINGERPRINT)
    }

    /// The dataset that this code computes from `recipe`. `published` names where else a dataset
    /// of a given hash may be.
    pub fn find(
        &self,
        recipe: &Recipe,
        published: impl Fn(&str) -> Option<PathBuf>,
    ) -> Option<HashedDataset> {
        let sha256 = self.record(&recipe.hash()).filter(|it| it.fingerprint == FINGERPRINT)?.sha256;
        let mut places = published(&sha256).into_iter().chain([self.object(&sha256)]);
        let path = places.find(|path| file_sha256(path).as_ref() == Some(&sha256))?;
        let dataset = Dataset::open(&path).ok()?;
        let is_its = dataset.provenance.as_ref()?.origin.recipe == *recipe;
        is_its.then_some(HashedDataset { dataset, sha256 })
    }

    /// Keeps the dataset that `write` puts in a file.
    pub fn insert(
        &self,
        recipe: &Recipe,
        write: impl FnOnce(&File) -> Result<()>,
    ) -> Result<HashedDataset> {
        let draft = Draft::new(&self.objects())?;
        write(draft.file()).map_err(|error| error.writing(&self.objects()))?;
        let Some(sha256) = file_sha256(draft.path()) else {
            let path = draft.path().display();
            return Err(EngineError::Failed(format!("{path} cannot be read back")));
        };
        draft.commit(&self.object(&sha256))?;
        let record = format!("{FINGERPRINT} {sha256}\n");
        write_whole(&self.records().join(recipe.hash()), record.as_bytes())?;
        Ok(HashedDataset { dataset: Dataset::open(&self.object(&sha256))?, sha256 })
    }

    /// Every piece of work, and the datasets and records that have none of these hashes.
    pub(crate) fn unwanted(
        &self,
        datasets: &HashSet<String>,
        recipes: &HashSet<String>,
    ) -> Vec<PathBuf> {
        let mut unwanted = Vec::new();
        for path in entries(&self.objects()) {
            let hash = file_name(&path).strip_suffix(".parquet").unwrap_or("");
            if is_hex(hash, 64) && !datasets.contains(hash) {
                unwanted.push(path);
            }
        }
        for path in entries(&self.records()) {
            let hash = file_name(&path);
            let is_ours = self.record(hash).is_some_and(|record| record.fingerprint == FINGERPRINT);
            if is_hex(hash, 64) && !(is_ours && recipes.contains(hash)) {
                unwanted.push(path);
            }
        }
        unwanted.extend(self.pieces.packs());
        unwanted
    }

    fn memo_path(&self) -> PathBuf {
        self.folder.join("rendered")
    }

    /// What [`Cache::remember`] last kept, if that was under this `key`.
    pub fn recall<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        let text = fs::read_to_string(self.memo_path()).ok()?;
        let (check, json) = text.split_once('\n')?;
        serde_json::from_str(json).ok().filter(|_| check == memo_check(key, json))
    }

    pub fn remember(&self, key: &str, memo: &impl Serialize) -> Result<()> {
        let json = serde_json::json!(memo).to_string();
        write_whole(&self.memo_path(), format!("{}\n{json}", memo_check(key, &json)).as_bytes())
    }
}

fn memo_check(key: &str, json: &str) -> String {
    sha256(format!("{key}{json}").as_bytes())
}
