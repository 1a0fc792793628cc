//! The `[stages]` table: kinds, inputs and their order.

use std::sync::Arc;

use super::recipe::grid_definition;
use super::settings::{self, Settings, Shared};
use super::{Files, keys, named_entries};
use crate::error::Result;
use crate::input::node::Node;
use crate::input::{excerpt, suggest};
use crate::plan::Grid;
use crate::stages::derived::{self, Derived};
use crate::stages::result_columns;
use crate::value::Column;
use crate::vocabulary::Kind;

#[derive(Debug)]
pub enum Body {
    Grid(Grid),
    Derived(Derived),
}

#[derive(Debug)]
pub struct Stage {
    pub name: String,
    pub kind: &'static str,
    pub body: Body,
    /// The key that names each input, and that input's position in the manifest.
    pub inputs: Vec<(&'static str, usize)>,
    pub columns: Arc<[Column]>,
    /// The stage's canonical lines, without its kind and inputs.
    pub definition: String,
    /// The parameters behind the rows, for a stage that takes its points from them.
    pub(super) heritage: Settings,
}

pub(super) const KINDS: &[&str] = &["analysis", "simulation", "allocation", "summary", "gain", "compare", "best"];
const INPUT_KEYS: [&str; 2] = ["from", "reference"];

impl Stage {
    fn from_grid(name: &str, (grid, heritage): (Grid, Settings), inputs: Vec<(&'static str, usize)>) -> Self {
        Self {
            name: name.to_owned(),
            kind: grid.kind.name(),
            inputs,
            columns: grid.leading_columns().into_iter().chain(result_columns(&grid)).collect(),
            definition: grid_definition(&grid),
            heritage,
            body: Body::Grid(grid),
        }
    }

    /// What the user should know about the stage's parameters although it is no error.
    pub fn remarks(&self) -> Vec<String> {
        if let Body::Grid(grid) = &self.body { grid.remarks() } else { Vec::new() }
    }
}

/// The position of the stage that a node names.
pub(super) fn find<'a>(node: &Node, names: impl Iterator<Item = &'a str> + Clone) -> Result<usize> {
    let name = node.text()?;
    let missing = || node.error(format!("there is no stage `{}`; {}", excerpt(name), suggest(name, names.clone())));
    names.clone().position(|it| it == name).ok_or_else(missing)
}

/// The entries in the order of the file, but each after its inputs.
fn in_order(entries: &[(String, Node)]) -> Result<Vec<usize>> {
    fn visit(entries: &[(String, Node)], index: usize, path: &mut Vec<usize>, order: &mut Vec<usize>) -> Result<()> {
        if order.contains(&index) {
            return Ok(());
        }
        path.push(index);
        for node in INPUT_KEYS.iter().filter_map(|key| entries[index].1.get(key)) {
            let input = find(node, entries.iter().map(|entry| entry.0.as_str()))?;
            if let Some(start) = path.iter().position(|&it| it == input) {
                let names: Vec<&str> = path[start..].iter().chain([&input]).map(|&it| entries[it].0.as_str()).collect();
                return Err(node.error(format!("the stages form a cycle: {}", names.join(" → "))));
            }
            visit(entries, input, path, order)?;
        }
        order.extend(path.pop());
        Ok(())
    }
    let mut order = Vec::new();
    (0..entries.len()).try_for_each(|index| visit(entries, index, &mut Vec::new(), &mut order))?;
    Ok(order)
}

pub(super) fn parse(root: &Node, files: Files) -> Result<Vec<Stage>> {
    let mut shared = root.optional("parameters", |table| Shared::parse(table, files))?.unwrap_or_default();
    let entries = named_entries(root, "stages")?;
    if entries.is_empty() {
        return Err(root.require("stages")?.error("there must be at least one stage"));
    }
    let mut stages: Vec<Stage> = Vec::new();
    for (name, table) in in_order(entries)?.into_iter().map(|index| &entries[index]) {
        if table.get("kind").is_none() {
            table.only(keys::SECTIONS.iter().flat_map(|section| section.names()).chain(settings::names()))?;
        }
        let kind = table.require("kind")?.choice(KINDS)?;
        let named = INPUT_KEYS.into_iter().filter_map(|key| Some((key, table.get(key)?)));
        let inputs = named.map(|(key, node)| Ok((key, find(node, stages.iter().map(|stage| stage.name.as_str()))?)));
        let inputs = inputs.collect::<Result<Vec<_>>>()?;
        let stage = if let Some(kind) = Kind::ALL.into_iter().find(|it| it.name() == kind) {
            table.only(keys::GRID.names().chain(settings::names()))?;
            let input = inputs.first().map(|input| &stages[input.1]);
            Stage::from_grid(name, settings::parse_grid(kind, table, input, &mut shared, files)?, inputs)
        } else {
            let columns: Vec<&[Column]> = inputs.iter().map(|input| &*stages[input.1].columns).collect();
            let (derived, columns, definition) = derived::parse(kind, table, &columns)?;
            let heritage = stages[inputs[0].1].heritage.clone();
            Stage {
                name: name.clone(),
                kind,
                body: Body::Derived(derived),
                inputs,
                columns: columns.into(),
                definition,
                heritage,
            }
        };
        let columns = &stage.columns;
        if let Some(twice) =
            (1..columns.len()).find(|&index| columns[..index].iter().any(|it| it.name == columns[index].name))
        {
            return Err(table.error(format!("the stage would have two columns named `{}`", columns[twice].name)));
        }
        if columns.len() > keys::MAX_ENTRIES {
            return Err(table.error(format!(
                "the stage has more columns than the limit of {}: name its `columns`",
                keys::MAX_ENTRIES
            )));
        }
        stages.push(stage);
    }
    shared.finish().map(|()| stages)
}

pub(super) fn from_arguments(kind: Kind, table: &Node, files: Files) -> Result<Stage> {
    table.only(settings::names())?;
    Ok(Stage::from_grid("result", settings::parse_grid(kind, table, None, &mut Shared::default(), files)?, Vec::new()))
}
