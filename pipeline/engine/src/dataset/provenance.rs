//! What a dataset says about itself, in Parquet's key-value metadata.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, json};

use crate::base::{Column, DATA_FORMAT, VERSION, check_data_format, sha256};

/// All that is needed to compute a dataset again: a manifest in canonical form, whose last stage
/// is the dataset, and the tables that it names.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Recipe {
    pub manifest: String,
    pub files: BTreeMap<String, String>,
}

impl Recipe {
    /// Files are named by their contents, so the manifest alone identifies the recipe.
    pub fn hash(&self) -> String {
        sha256(self.manifest.as_bytes())
    }
}

/// A dataset that another was computed from.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Input {
    /// The manifest key that names it.
    pub key: String,
    pub sha256: String,
}

/// What is known of a dataset before its rows are.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Origin {
    pub kind: String,
    pub recipe: Recipe,
    pub inputs: Vec<Input>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Provenance {
    pub format: i64,
    pub version: String,
    pub origin: Origin,
    pub columns: Vec<Column>,
    /// The resolved parameters that are the same in every row.
    pub parameters: Map<String, serde_json::Value>,
}

impl Provenance {
    pub(super) fn new(
        origin: Origin,
        columns: Vec<Column>,
        parameters: Map<String, serde_json::Value>,
    ) -> Self {
        Self { format: DATA_FORMAT, version: VERSION.to_owned(), origin, columns, parameters }
    }

    pub fn to_pairs(&self) -> Vec<(String, String)> {
        let pairs = [
            ("format", self.format.to_string()),
            ("version", self.version.clone()),
            ("kind", self.origin.kind.clone()),
            ("parameters", json!(self.parameters).to_string()),
            ("columns", json!(self.columns).to_string()),
            ("inputs", json!(self.origin.inputs).to_string()),
            ("recipe", self.origin.recipe.manifest.clone()),
            ("files", json!(self.origin.recipe.files).to_string()),
        ];
        pairs.into_iter().map(|(key, value)| (format!("effcap.{key}"), value)).collect()
    }

    /// `None` for a file that effcap did not write.
    pub(super) fn from_pairs(pairs: &Metadata) -> Result<Option<Self>, String> {
        let Some(format) = pairs.get("effcap.format") else { return Ok(None) };
        let format = format.parse().map_err(|_| damaged("format"))?;
        check_data_format(format)?;
        let recipe = Recipe { manifest: text(pairs, "recipe")?, files: decoded(pairs, "files")? };
        Ok(Some(Self {
            format,
            version: text(pairs, "version")?,
            origin: Origin {
                kind: text(pairs, "kind")?,
                recipe,
                inputs: decoded(pairs, "inputs")?,
            },
            columns: decoded(pairs, "columns")?,
            parameters: decoded(pairs, "parameters")?,
        }))
    }
}

pub(super) type Metadata<'a> = BTreeMap<&'a str, &'a str>;

fn text(pairs: &Metadata, key: &str) -> Result<String, String> {
    let value = pairs.get(format!("effcap.{key}").as_str()).ok_or_else(|| damaged(key))?;
    Ok((*value).to_owned())
}

fn decoded<T: DeserializeOwned>(pairs: &Metadata, key: &str) -> Result<T, String> {
    serde_json::from_str(&text(pairs, key)?).map_err(|_| damaged(key))
}

fn damaged(key: &str) -> String {
    format!("its metadata `effcap.{key}` is missing or damaged")
}
