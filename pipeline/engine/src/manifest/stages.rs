//! Reading the `[stages]` table.

use super::files::Files;
use super::grid::{GridReader, ReadGrid};
use super::heritage::Heritage;
use super::keys::{self, GRID};
use super::listed;
use super::order::{INPUT_KEYS, in_order};
use super::settings::parameter_names;
use super::stage::{Stage, StageInput, StageKind, find_stage};
use super::together::{self, Pairings};
use crate::base::{Column, ManifestFormat, Result};
use crate::input::own::OwnTable;
use crate::stages::derived::{Derived, DerivedKind};
use crate::stages::{Computation, all_headings};
use crate::syntax::{Element, MAX_ENTRIES, named_entries};
use crate::vocabulary::{GridKind, Heading};

fn new_stage(
    name: &str,
    computation: Computation,
    inputs: Vec<StageInput>,
    heritage: Heritage,
) -> Stage {
    let columns = computation.columns().into();
    Stage { name: name.to_owned(), computation, inputs, columns, heritage, needs_format_2: false }
}

fn grid_stage(name: &str, read: ReadGrid, inputs: Vec<StageInput>) -> Stage {
    let ReadGrid { grid, heritage, needs_format_2 } = read;
    Stage { needs_format_2, ..new_stage(name, Computation::Grid(Box::new(grid)), inputs, heritage) }
}

fn known_results() -> Vec<Column> {
    all_headings().iter().map(Heading::column).collect()
}

fn table_stage(name: &str, table: &Element, files: Files) -> Result<Stage> {
    let own = OwnTable::load(table, files, &known_results())?;
    let heritage = listed::heritage(&own.rows, &table.place);
    Ok(new_stage(name, Computation::Table(own), Vec::new(), heritage))
}

fn derived_stage(
    name: &str,
    kind: DerivedKind,
    table: &Element,
    inputs: Vec<StageInput>,
    earlier: &[Stage],
) -> Result<Stage> {
    let sources: Vec<&Stage> = inputs.iter().map(|input| &earlier[input.stage]).collect();
    let columns: Vec<&[Column]> = sources.iter().map(|source| &*source.columns).collect();
    let derived = Derived::parse(kind, table, &columns, &known_results())?;
    let heritage = match sources[..] {
        [] => Heritage::default(),
        [from] => from.heritage.clone(),
        [from, reference, ..] => from.heritage.clone().beside(&reference.heritage),
    };
    Ok(new_stage(name, Computation::Derived(derived), inputs, heritage))
}

fn kind_of(table: &Element) -> Result<StageKind> {
    if table.get("kind").is_none() {
        // It may be misspelt.
        let sections = keys::sections();
        table.only(sections.iter().flat_map(|it| it.names()).chain(parameter_names()))?;
    }
    table.require("kind")?.parse(StageKind::parse)
}

fn inputs_of(table: &Element, earlier: &[Stage]) -> Result<Vec<StageInput>> {
    let mut inputs = Vec::new();
    for key in INPUT_KEYS {
        if let Some(element) = table.get(key) {
            inputs.push(StageInput { key, stage: find_stage(element, earlier)? });
        }
    }
    Ok(inputs)
}

fn check_columns(columns: &[Column], table: &Element) -> Result<()> {
    if columns.len() > MAX_ENTRIES {
        return Err(table.error(format!(
            "the stage has more columns than the limit of {MAX_ENTRIES}: name its `columns`"
        )));
    }
    for (index, Column { name, .. }) in columns.iter().enumerate() {
        if columns[..index].iter().any(|earlier| earlier.name == *name) {
            return Err(table.error(format!("the stage would have two columns named `{name}`")));
        }
    }
    Ok(())
}

/// Every stage comes after its inputs.
pub(super) fn parse(root: &Element, format: ManifestFormat, files: Files) -> Result<Vec<Stage>> {
    let entries = named_entries(root, "stages")?;
    let mut paired = Vec::new();
    for (_, table) in entries {
        paired.extend(Pairings::parse(table)?.params());
    }
    let mut grids = GridReader::new(format, root.get("parameters"), &paired, files)?;
    if entries.is_empty() {
        return Err(root.require("stages")?.error("there must be at least one stage"));
    }
    let mut stages: Vec<Stage> = Vec::new();
    for (name, table) in in_order(entries)? {
        let (kind, inputs) = (kind_of(table)?, inputs_of(table, &stages)?);
        let stage = match kind {
            StageKind::Grid(kind) => {
                table.only(GRID.names().chain(parameter_names()))?;
                let input = inputs.first().map(|input| &stages[input.stage]);
                grid_stage(name, grids.read(kind, table, input)?, inputs)
            }
            StageKind::Derived(kind) => derived_stage(name, kind, table, inputs, &stages)?,
            StageKind::Table => table_stage(name, table, files)?,
        };
        check_columns(&stage.columns, table)?;
        stages.push(stage);
    }
    grids.finish()?;
    Ok(stages)
}

/// A stage that has only its own parameters, and perhaps `together`.
pub(super) fn single(kind: GridKind, table: &Element, files: Files) -> Result<Stage> {
    table.only(parameter_names().chain([together::KEY]))?;
    let read =
        GridReader::new(ManifestFormat::NEWEST, None, &[], files)?.read(kind, table, None)?;
    Ok(grid_stage("result", read, Vec::new()))
}
