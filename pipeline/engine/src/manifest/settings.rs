//! Given parameters, each with where it comes from.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::files::Files;
use crate::base::Result;
use crate::input::Axis;
use crate::input::attached::{self, AttachedTable};
use crate::plan::{FedParameter, Feed, Grid};
use crate::syntax::{Choice, Element, Place};
use crate::vocabulary::{Domain, GridKind, Param};

#[derive(Debug, Clone)]
pub(super) enum GivenAs {
    Axis(Axis),
    Table(Arc<AttachedTable>),
    Fed(FedParameter),
}

/// Where a setting comes from; a later one wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Shared,
    Inherited,
    Own,
}

#[derive(Debug, Clone)]
pub(super) struct Setting {
    pub given: GivenAs,
    pub place: Place,
    pub precedence: Precedence,
}

pub(super) type Settings = BTreeMap<Param, Setting>;

/// The entries of `table` that are parameters.
pub(super) fn parameters_in(table: &Element) -> Result<impl Iterator<Item = (Param, &Element)>> {
    Ok(table.entries()?.iter().filter_map(|(key, element)| Some((Param::named(key)?, element))))
}

pub(super) fn parameter_names() -> impl Iterator<Item = &'static str> {
    Param::all().map(Param::name)
}

pub(super) fn taken_only_by(param: Param) -> String {
    let kinds: Vec<&str> = param.kinds().map(GridKind::name).collect();
    format!("it is a parameter of {} only", kinds.join(" and "))
}

fn given_as(param: Param, element: &Element, files: Files) -> Result<GivenAs> {
    if let Domain::File(kind) = param.domain() {
        return Ok(GivenAs::Table(attached::load(kind, files(element)?)?.into()));
    }
    let axis = Axis::parse(param, element)?;
    if param.declaration().decides_columns && axis.count() > 1 {
        return Err(element.error("decides the stage's columns, so it takes one value"));
    }
    Ok(GivenAs::Axis(axis))
}

pub(super) fn parse(table: &Element, precedence: Precedence, files: Files) -> Result<Settings> {
    let mut settings = Settings::new();
    for (param, element) in parameters_in(table)? {
        let given = given_as(param, element, files)?;
        settings.insert(param, Setting { given, place: element.place.clone(), precedence });
    }
    Ok(settings)
}

/// Of two parameters that say the same, the one with the later precedence stays.
pub(super) fn settle_rivals(settings: &mut Settings, kind: GridKind) -> Result<()> {
    for param in Param::all() {
        let Some((rival, kinds)) = param.declaration().rival else { continue };
        let Some((ours, theirs)) = settings.get(&param).zip(settings.get(&rival)) else { continue };
        if !kinds.contains(&kind) {
            continue;
        }
        if ours.precedence == theirs.precedence {
            return Err(ours
                .place
                .error(format!("contradicts `{}`: give one of them", rival.name())));
        }
        settings.remove(if ours.precedence < theirs.precedence { &param } else { &rival });
    }
    Ok(())
}

/// An `empty` grid with these settings.
pub(super) fn to_grid(settings: &Settings, empty: &Grid) -> Grid {
    let mut grid = empty.clone();
    for (&param, setting) in settings {
        grid.places.insert(param, setting.place.clone());
        match &setting.given {
            GivenAs::Axis(axis) => {
                grid.axes.insert(param, axis.clone());
            }
            GivenAs::Table(table) => {
                grid.tables.insert(param, table.clone());
            }
            GivenAs::Fed(fed) => {
                grid.feed.get_or_insert_with(Feed::default).parameters.insert(param, fed.clone());
            }
        }
    }
    grid
}
