//! Given parameters, each with where it comes from.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::files::Files;
use crate::base::Result;
use crate::input::Axis;
use crate::input::attached::{self, AttachedTable};
use crate::plan::{FedParameter, Feed, Grid};
use crate::syntax::Shape;
use crate::syntax::{Choice, Element, Place};
use crate::vocabulary::{Domain, GridKind, Param};

const LONGEST_PAIRED_LIST: usize = 1_000_000;

#[derive(Debug, Clone)]
pub(super) enum GivenAs {
    Axis(Axis),
    Table(Arc<AttachedTable>),
    Fed(Box<FedParameter>),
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

/// An axis that steps with others, and so may have a value more than once.
fn paired_axis(param: Param, element: &Element) -> Result<Axis> {
    if element.items().len() < 2 {
        return Axis::parse(param, element);
    }
    let mut values = Vec::new();
    for item in element.items() {
        match Axis::parse(param, item)? {
            Axis::List(more) if values.len() + more.len() <= LONGEST_PAIRED_LIST => {
                values.extend(more);
            }
            _ => return Err(item.error("makes the list too long: give one range, or fewer values")),
        }
    }
    Ok(Axis::List(values))
}

fn given_as(param: Param, element: &Element, is_paired: bool, files: Files) -> Result<GivenAs> {
    if let Domain::File(kind) = param.domain() {
        let mut table = attached::load(kind, files(element)?)?;
        // A trace's path starts where its flows file is.
        attached::flows::attach_traces(&mut table, |path| {
            let folder = Path::new(element.text()?).parent().unwrap_or(Path::new(""));
            let shape = Shape::Scalar(folder.join(path).to_string_lossy().into_owned());
            files(&Element { place: element.place.clone(), shape })
        })?;
        return Ok(GivenAs::Table(table.into()));
    }
    let axis = if is_paired { paired_axis(param, element)? } else { Axis::parse(param, element)? };
    if param.declaration().decides_columns && axis.count() > 1 {
        return Err(element.error("decides the stage's columns, so it takes one value"));
    }
    Ok(GivenAs::Axis(axis))
}

/// The `paired` parameters are named under `together`.
pub(super) fn parse(
    table: &Element,
    precedence: Precedence,
    paired: &[Param],
    files: Files,
) -> Result<Settings> {
    let mut settings = Settings::new();
    for (param, element) in parameters_in(table)? {
        let given = given_as(param, element, paired.contains(&param), files)?;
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
                grid.feed
                    .get_or_insert_with(Feed::default)
                    .parameters
                    .insert(param, (**fed).clone());
            }
        }
    }
    grid
}
