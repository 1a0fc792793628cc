//! How figures and tables word their cells: a power that is given in dBm stays in dBm.
//!
//! A dataset holds watts however they were typed, so this is read from the manifest.

use effcap_engine::base::{Column, Role, Unit, Value};
use effcap_engine::manifest::Manifest;
use effcap_engine::syntax::Element;
use effcap_engine::syntax::numeral::Numeral;

use crate::spec::Selection;
use crate::text::digits::Medium;
use crate::text::human;
use crate::text::unit::ShownUnit;

#[derive(Debug)]
pub(crate) struct Wording {
    /// The columns that were given in decibels, by name.
    levels: Vec<(String, ShownUnit)>,
}

/// What a stage, or else the nearest stage behind it, gives as this parameter.
fn given_in_stages<'a>(manifest: &'a Manifest, stage: usize, name: &str) -> Option<&'a Element> {
    let tables = manifest.root.get("stages")?;
    let (mut line, mut next) = (vec![stage], 0);
    while let Some(stage) = line.get(next).map(|&index| &manifest.stages[index]) {
        if let Some(given) = tables.get(&stage.name).and_then(|table| table.get(name)) {
            return Some(given);
        }
        for input in &stage.inputs {
            if !line.contains(&input.stage) {
                line.push(input.stage);
            }
        }
        next += 1;
    }
    None
}

fn given<'a>(manifest: &'a Manifest, stage: usize, name: &str) -> Option<&'a Element> {
    // An axis that a stage overrides stays as `from_NAME`.
    if let Some(overridden) = name.strip_prefix("from_") {
        return given(manifest, manifest.stages[stage].inputs.first()?.stage, overridden);
    }
    given_in_stages(manifest, stage, name).or_else(|| manifest.root.get("parameters")?.get(name))
}

/// The unit in decibels that a value, or the start of a range, is typed in.
fn level_of(item: &Element, unit: Unit) -> Option<ShownUnit> {
    let text = item.get("from").unwrap_or(item).text().ok()?;
    let first = text.split("..").next()?;
    ShownUnit::parse(&Numeral::split(first).symbol, unit).ok().filter(ShownUnit::is_level)
}

fn given_level(manifest: &Manifest, stage: usize, column: &Column) -> Option<ShownUnit> {
    if column.role == Role::Result || !matches!(column.unit, Unit::Watts | Unit::WattsPerHertz) {
        return None;
    }
    let items = given(manifest, stage, &column.name)?.items().iter();
    let levels: Vec<ShownUnit> =
        items.map(|item| level_of(item, column.unit)).collect::<Option<_>>()?;
    levels.into_iter().next()
}

impl Wording {
    /// One wording for all that a figure draws, so that its layers agree.
    pub fn new<'a>(manifest: &Manifest, drawn: impl IntoIterator<Item = &'a Selection>) -> Self {
        let mut levels = Vec::new();
        for stage in drawn.into_iter().map(|selection| selection.stage) {
            for column in manifest.stages[stage].columns.iter() {
                let level = given_level(manifest, stage, column);
                levels.extend(level.map(|level| (column.name.clone(), level)));
            }
        }
        Self { levels }
    }

    /// The unit in decibels that a column was given in.
    pub fn level(&self, column: &Column) -> Option<&ShownUnit> {
        let is_power = matches!(column.unit, Unit::Watts | Unit::WattsPerHertz);
        self.levels.iter().find(|level| is_power && level.0 == column.name).map(|level| &level.1)
    }

    pub fn value(&self, cell: &Value, column: &Column) -> String {
        match self.level(column).zip(cell.number()) {
            Some((unit, number)) => format!("{} {}", unit.numeral(number), unit.symbol),
            None => human::value(cell, column, Medium::Print),
        }
    }

    /// A value with as much of its column's label as it needs to stand alone.
    pub fn labelled(&self, cell: &Value, column: &Column) -> String {
        human::with_label(self.value(cell, column), cell, column)
    }
}
