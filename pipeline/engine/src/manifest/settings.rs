//! A stage's parameters, merged from the manifest's, another stage's and its own.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Files, Filter, Stage, column};
use crate::error::Result;
use crate::input::axis::Axis;
use crate::input::node::{Node, Place};
use crate::input::users::Users;
use crate::plan::{Grid, Link, Linked, RIVALS};
use crate::value::Role;
use crate::vocabulary::{Domain, Kind, Param};

#[derive(Debug, Clone)]
enum Source {
    Axis(Axis),
    Users(Arc<Users>),
    Linked(Linked),
}

/// Where a setting comes from; a later level wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Shared,
    Inherited,
    Own,
}

#[derive(Debug, Clone)]
struct Setting {
    source: Source,
    place: Place,
    level: Level,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Settings(BTreeMap<Param, Setting>);

/// The manifest's `[parameters]`, and what has become of each.
#[derive(Debug, Default)]
pub(super) struct Shared {
    settings: Settings,
    used: BTreeSet<Param>,
    unused_because: BTreeMap<Param, &'static str>,
}

impl Shared {
    pub fn parse(table: &Node, files: Files) -> Result<Self> {
        table.only(names())?;
        Ok(Self { settings: Settings::parse(table, Level::Shared, files)?, ..Self::default() })
    }

    /// Refuses a parameter that no stage had a use for.
    pub fn finish(self) -> Result<()> {
        let Some((param, setting)) = self.settings.0.iter().find(|(param, _)| !self.used.contains(param)) else {
            return Ok(());
        };
        let reason =
            self.unused_because.get(param).map_or_else(|| taken_only_by(*param), |reason| (*reason).to_owned());
        Err(setting.place.error(format!("every stage would ignore it: {reason}")))
    }
}

pub(super) fn names() -> impl Iterator<Item = &'static str> + Clone {
    Param::all().map(Param::name).collect::<Vec<_>>().into_iter()
}

fn taken_only_by(param: Param) -> String {
    let kinds: Vec<&str> = param.spec().kinds.iter().map(|kind| kind.name()).collect();
    format!("it is a parameter of {} only", kinds.join(" and "))
}

impl Settings {
    /// The entries of `table` that are parameters.
    fn parse(table: &Node, level: Level, files: Files) -> Result<Self> {
        let mut settings = Self::default();
        for (param, node) in table.entries()?.iter().filter_map(|(key, node)| Some((Param::named(key)?, node))) {
            let source = match param.spec().domain {
                Domain::File => files(node)
                    .and_then(|(name, bytes)| Users::parse(&name, bytes))
                    .map(|users| Source::Users(users.into()))?,
                _ => Source::Axis(Axis::parse(param, node)?),
            };
            if param == Param::Rows && node.items().len() > 1 {
                return Err(node.error("decides the stage's columns, so it takes one value"));
            }
            settings.0.insert(param, Setting { source, place: node.place.clone(), level });
        }
        Ok(settings)
    }

    /// What a stage passes on: constants as they are, and axes through the rows of `input`.
    fn inherited(input: &Stage, from: &Node, kind: Kind, own: &Self) -> Result<Self> {
        let mut settings = Self::default();
        let passes =
            |param: Param| param.spec().kinds.contains(&kind) && param != Param::Rows && !own.0.contains_key(&param);
        for (&param, setting) in input.heritage.0.iter().filter(|(param, _)| passes(**param)) {
            let samples = match &setting.source {
                Source::Axis(axis) if axis.count() > 1 => Some(axis),
                Source::Linked(linked) => Some(&linked.samples),
                _ => None,
            };
            if samples.is_some() && !input.columns.iter().any(|column| column.name == param.name()) {
                return Err(from.error(format!("that stage's rows no longer tell `{}`: give it here", param.name())));
            }
            let linked = |samples: &Axis| {
                Source::Linked(Linked { column: param.name().to_owned(), is_taken: false, samples: samples.clone() })
            };
            let source = samples.map_or_else(|| setting.source.clone(), linked);
            settings.0.insert(param, Setting { source, place: from.place.clone(), level: Level::Inherited });
        }
        Ok(settings)
    }

    fn add_taken(&mut self, take: &Node, input: &Stage) -> Result<()> {
        for (param, node) in
            take.only(names())?.entries()?.iter().filter_map(|(key, node)| Some((Param::named(key)?, node)))
        {
            let (found, wanted) = (column(node, &input.columns)?, param.column(Role::Setting));
            if !found.is_numeric() || (found.holds, found.unit.symbol()) != (wanted.holds, wanted.unit.symbol()) {
                return Err(node.error(format!(
                    "`{}` does not hold numbers of the type and unit of `{}`",
                    found.name, wanted.name
                )));
            }
            let linked = Linked { column: found.name.clone(), is_taken: true, samples: param.extremes() };
            if self
                .0
                .insert(param, Setting { source: Source::Linked(linked), place: node.place.clone(), level: Level::Own })
                .is_some()
            {
                return Err(node.error("contradicts the value that the stage gives it"));
            }
        }
        Ok(())
    }

    /// Of two rivals, the one from the later level stays.
    fn settle_rivals(&mut self, kind: Kind) -> Result<()> {
        for (first, second, _) in RIVALS.iter().filter(|rivals| rivals.2.contains(&kind)) {
            let (Some(a), Some(b)) = (self.0.get(first), self.0.get(second)) else { continue };
            if a.level == b.level {
                return Err(a.place.error(format!("contradicts `{}`: give one of them", second.name())));
            }
            self.0.remove(if a.level < b.level { first } else { second });
        }
        Ok(())
    }

    fn grid(&self, kind: Kind, place: &Place, link: Option<&Link>) -> Grid {
        let places = self.0.iter().map(|(&param, setting)| (param, setting.place.clone())).collect();
        let mut grid =
            Grid { kind, axes: BTreeMap::new(), users: None, link: link.cloned(), place: place.clone(), places };
        for (&param, setting) in &self.0 {
            match (&setting.source, &mut grid.link) {
                (Source::Axis(axis), _) => drop(grid.axes.insert(param, axis.clone())),
                (Source::Users(users), _) => grid.users = Some(users.clone()),
                (Source::Linked(linked), Some(link)) => drop(link.parameters.insert(param, linked.clone())),
                (Source::Linked(_), None) => {}
            }
        }
        grid
    }
}

/// The grid of a stage, and the settings that it passes on. `input` is the stage under `from`.
pub(super) fn parse_grid(
    kind: Kind,
    table: &Node,
    input: Option<&Stage>,
    shared: &mut Shared,
    files: Files,
) -> Result<(Grid, Settings)> {
    let mut own = Settings::parse(table, Level::Own, files)?;
    let mut merged = shared.settings.clone();
    merged.0.retain(|param, _| param.spec().kinds.contains(&kind));
    let offered: Vec<Param> = merged.0.keys().copied().collect();
    let mut link = None;
    if let Some(input) = input {
        table.optional("take", |take| own.add_taken(take, input))?;
        merged.0.extend(Settings::inherited(input, table.require("from")?, kind, &own)?.0);
        link = Some(Link { filter: Filter::parse(table, "where", &input.columns)?, ..Link::default() });
    } else if let Some(orphan) = table.get("take").or(table.get("where")) {
        return Err(orphan.error("would be ignored: it needs `from`"));
    }
    if let Some((&param, setting)) = own.0.iter().find(|(param, _)| !param.spec().kinds.contains(&kind)) {
        return Err(setting.place.error(format!("would be ignored: {}", taken_only_by(param))));
    }
    merged.0.extend(own.0);
    merged.settle_rivals(kind)?;

    let trial = merged.grid(kind, &table.place, link.as_ref());
    for (param, reason) in
        merged.0.keys().filter_map(|&param| Some((param, trial.unused_because(param)?))).collect::<Vec<_>>()
    {
        if let Some(setting) = merged.0.remove(&param).filter(|setting| setting.level == Level::Own) {
            return Err(setting.place.error(format!("would be ignored: {reason}")));
        }
        shared.unused_because.insert(param, reason);
    }
    for param in offered {
        if merged.0.contains_key(&param) {
            shared.used.insert(param);
        }
        shared.unused_because.entry(param).or_insert("a stage's own parameter contradicts it");
    }

    let mut grid = merged.grid(kind, &table.place, link.as_ref());
    if let Some((link, input)) = grid.link.as_mut().zip(input) {
        let is_linked =
            |name: &str| link.parameters.iter().any(|(param, linked)| param.name() == name && !linked.is_taken);
        let own_columns = crate::stages::result_columns(&trial).into_iter().chain(trial.leading_columns());
        let own_names: Vec<String> = own_columns.map(|column| column.name).collect();
        let carried = input.columns.iter().filter(|column| column.role == Role::Axis && !is_linked(&column.name));
        // An axis whose name is in use here keeps its values under a longer one.
        let rename = |column: &crate::Column| match own_names.contains(&column.name) {
            true => (column.name.clone(), crate::Column { name: format!("from_{}", column.name), ..column.clone() }),
            false => (column.name.clone(), column.clone()),
        };
        link.carried = carried.map(rename).collect();
    }
    Ok((grid, merged))
}
