//! What a dataset says about itself, in Parquet's key-value metadata.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, json};

use crate::store::sha256;
use crate::value::Column;
use crate::{FORMAT, VERSION, check_format};

/// All that is needed to compute a dataset again: a manifest in canonical form, whose last stage
/// is the dataset, and the users files that it names.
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
    pub(super) fn new(origin: Origin, columns: Vec<Column>, parameters: Map<String, serde_json::Value>) -> Self {
        Self { format: FORMAT, version: VERSION.to_owned(), origin, columns, parameters }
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
    pub(super) fn from_pairs(pairs: &BTreeMap<&str, &str>) -> Result<Option<Self>, String> {
        let Some(format) = pairs.get("effcap.format") else { return Ok(None) };
        let format = format.parse().map_err(|_| damaged("format"))?;
        check_format(format)?;
        let text = |key: &str| {
            pairs.get(format!("effcap.{key}").as_str()).map(|text| (*text).to_owned()).ok_or_else(|| damaged(key))
        };
        fn json<T: DeserializeOwned>(key: &str, text: impl Fn(&str) -> Result<String, String>) -> Result<T, String> {
            serde_json::from_str(&text(key)?).map_err(|_| damaged(key))
        }
        let recipe = Recipe { manifest: text("recipe")?, files: json("files", text)? };
        Ok(Some(Self {
            format,
            version: text("version")?,
            origin: Origin { kind: text("kind")?, recipe, inputs: json("inputs", text)? },
            columns: json("columns", text)?,
            parameters: json("parameters", text)?,
        }))
    }
}

fn damaged(key: &str) -> String {
    format!("its metadata `effcap.{key}` is missing or damaged")
}
