//! A whole manifest.

use super::files::Files;
use super::keys::WITHOUT_A_PAGE;
use super::stage::Stage;
use super::{recipe, reliability, stages, tolerances};
use crate::base::{Column, EngineError, ManifestFormat, Result, sha256};
use crate::dataset::{Recipe, Tolerances};
use crate::input::attached::GivenFile;
use crate::syntax::keys::Section;
use crate::syntax::{Choice, Element, Signature, parse_toml, quantity, text};
use crate::vocabulary::GridKind;

#[derive(Debug)]
pub struct Manifest {
    pub name: String,
    /// Every stage comes after its inputs.
    pub stages: Vec<Stage>,
    pub tolerances: Tolerances,
    /// All that it says, its page included.
    pub root: Element,
    /// Of the text, comments and all.
    pub text_hash: String,
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    match Signature::of(bytes) {
        Some(other) => Err(other.complaint("a manifest in TOML")),
        None => text::decode(bytes),
    }
}

impl Manifest {
    /// `file` is the manifest's name in messages, and `top` has the keys that may stand at its top.
    pub fn parse(
        name: &str,
        file: &str,
        bytes: &[u8],
        top: &Section,
        files: Files,
    ) -> Result<Self> {
        let text =
            decode(bytes).map_err(|message| EngineError::Input(format!("{file}: {message}")))?;
        let mut root = parse_toml(file, text)?;
        reliability::respell_all(&mut root)?;
        // A newer format may have keys that we do not know, so its number is checked first.
        let format = root.optional("format", |element| {
            element.parse(|text| ManifestFormat::numbered(quantity::count(text)?))
        })?;
        top.check(&root)?;
        let stages = stages::parse(&root, format.unwrap_or(ManifestFormat::NEWEST), files)?;
        let tolerances = match root.get("tolerances") {
            Some(table) => {
                let known: Vec<Column> = stages.iter().flat_map(|it| it.columns.to_vec()).collect();
                tolerances::parse(table, &known)?
            }
            None => Tolerances::default(),
        };
        Ok(Self { name: name.to_owned(), stages, tolerances, root, text_hash: sha256(bytes) })
    }

    /// The manifest of one stage, from a table of its parameters and perhaps `together`.
    pub fn of_one_stage(kind: GridKind, mut parameters: Element, files: Files) -> Result<Self> {
        reliability::respell(&mut parameters)?;
        Ok(Self {
            name: kind.name().to_owned(),
            stages: vec![stages::single(kind, &parameters, files)?],
            tolerances: Tolerances::default(),
            root: parameters,
            text_hash: String::new(),
        })
    }

    /// The manifest that a dataset carries. Its last stage is that dataset.
    pub fn from_recipe(file: &str, recipe: &Recipe) -> Result<Self> {
        let (file, bytes) = (format!("{file} (its recipe)"), recipe.manifest.as_bytes());
        Self::parse("recipe", &file, bytes, WITHOUT_A_PAGE, &|element| match recipe
            .files
            .get_key_value(element.text()?)
        {
            Some((name, text)) => Ok(GivenFile::Carried { name: name.clone(), text: text.clone() }),
            None => Err(element.error("the dataset does not carry this file")),
        })
    }

    /// The stages that a stage is computed from, each after its own inputs.
    pub(crate) fn ancestors(&self, stage: usize) -> Vec<usize> {
        let mut lineage = recipe::lineage(&self.stages, stage);
        lineage.pop();
        lineage
    }

    /// Whether another stage reads this one.
    pub(crate) fn is_read(&self, stage: usize) -> bool {
        self.stages.iter().flat_map(|it| &it.inputs).any(|input| input.stage == stage)
    }

    pub fn recipe(&self, stage: usize) -> Recipe {
        recipe::recipe(&self.stages, stage)
    }

    /// Whether this release or an earlier one would make `stored` of the stage.
    pub(crate) fn had_recipe(&self, stage: usize, stored: &Recipe) -> bool {
        let rewritten = Self::from_recipe("", stored)
            .ok()
            .and_then(|old| Some(old.recipe(old.stages.len().checked_sub(1)?)));
        rewritten.is_some_and(|stored| recipe::is_recipe_of(&self.stages, stage, &stored))
    }
}
