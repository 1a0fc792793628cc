//! A stage on a grid: its parameters, merged from the manifest's, another stage's and its own.

use std::collections::{BTreeMap, BTreeSet};

use super::files::Files;
use super::heritage::{Heir, Heritage, Inheritance, add_taken};
use super::left_behind::{check_network, check_users_rates, left_with_the_users};
use super::settings::{self, GivenAs, Precedence, Settings, parameter_names, taken_only_by};
use super::stage::Stage;
use super::together::Pairings;
use crate::base::{Column, Flag, ManifestFormat, Result, Role};
use crate::dataset::Filter;
use crate::plan::{Feed, Grid};
use crate::stages::result_columns;
use crate::syntax::Element;
use crate::vocabulary::{GridKind, Param};

const OPT_IN: &str = "give it in the stage, or set `format = 2`";

/// Reads the grids of one manifest, and keeps track of what becomes of its `[parameters]`.
pub(super) struct GridReader<'a> {
    format: ManifestFormat,
    files: Files<'a>,
    shared: Settings,
    used: BTreeSet<Param>,
    unused_because: BTreeMap<Param, String>,
}

pub(super) struct ReadGrid {
    pub grid: Grid,
    pub heritage: Heritage,
    /// Whether what it reads from another stage's rows would not reach it under format 1.
    pub needs_format_2: bool,
}

impl<'a> GridReader<'a> {
    /// Some stage names each of the `paired` parameters under `together`.
    pub fn new(
        format: ManifestFormat,
        shared: Option<&Element>,
        paired: &[Param],
        files: Files<'a>,
    ) -> Result<Self> {
        let mut settings = Settings::new();
        if let Some(table) = shared {
            table.only(parameter_names())?;
            settings = settings::parse(table, Precedence::Shared, paired, files)?;
        }
        let (used, unused_because) = Default::default();
        Ok(Self { format, files, shared: settings, used, unused_because })
    }

    /// Refuses a shared parameter that no stage had a use for.
    pub fn finish(mut self) -> Result<()> {
        let Some((param, setting)) = self.shared.iter().find(|(it, _)| !self.used.contains(it))
        else {
            return Ok(());
        };
        let reason = self.unused_because.remove(param).unwrap_or_else(|| taken_only_by(*param));
        Err(setting.place.error(format!("every stage would ignore it: {reason}")))
    }

    /// `input` is the stage under `from`.
    pub fn read(
        &mut self,
        kind: GridKind,
        table: &Element,
        input: Option<&Stage>,
    ) -> Result<ReadGrid> {
        let pairings = Pairings::parse(table)?;
        let own = self.own_settings(kind, table, &pairings.params(), input)?;
        let mut empty = Grid::new(kind, table.place.clone());
        let mut inheritance = Inheritance::default();
        if let Some(input) = input {
            let (from, input_columns) = (table.require("from")?, &*input.columns);
            let heir = Heir { kind, format: self.format, own: &own, from, input_columns };
            inheritance = input.heritage.pass_to(&heir)?;
            let filter = Filter::parse(table, "where", input_columns)?;
            empty.feed = Some(Feed {
                filter,
                may_repeat: input.heritage.may_repeat,
                passes_on_doubt: input_columns
                    .iter()
                    .any(|it| it.name == Flag::InputReliable.name()),
                ..Feed::default()
            });
        }
        let mut merged = self.shared.clone();
        merged.retain(|param, _| param.reaches(kind, self.format));
        merged.extend(inheritance.settings);
        merged.extend(own);
        settings::settle_rivals(&mut merged, kind)?;
        let withheld = self.withheld(&merged, &inheritance.withheld, &empty);
        self.drop_unused(&mut merged, &empty)?;
        let mut grid = settings::to_grid(&merged, &empty);
        grid.site_files().check()?;
        grid.together = pairings.groups(&merged)?;
        self.note_withheld(&mut grid, &withheld);
        self.account_for_shared(&grid);
        if let Some(input) = input {
            check_network(&grid, &input.heritage.direct, table.require("from")?)?;
            check_users_rates(&grid, table.require("from")?)?;
            grid.notes.extend(left_with_the_users(&grid, &input.heritage.direct));
            carry_axes(&mut grid, &input.columns);
            grid.notes.extend(input.heritage.may_repeat.then(|| listed_parameters(&merged)));
        }
        inheritance.passing.retain(|param, _| !merged.contains_key(param));
        Ok(ReadGrid {
            needs_format_2: input.is_some_and(|input| needs_format_2(kind, &merged, input)),
            heritage: Heritage { direct: merged, indirect: inheritance.passing, may_repeat: false },
            grid,
        })
    }

    fn own_settings(
        &self,
        kind: GridKind,
        table: &Element,
        paired: &[Param],
        input: Option<&Stage>,
    ) -> Result<Settings> {
        let mut own = settings::parse(table, Precedence::Own, paired, self.files)?;
        match (input, table.get("take")) {
            (Some(input), Some(take)) => add_taken(&mut own, take, &input.columns)?,
            (Some(_), None) => {}
            (None, take) => {
                if let Some(orphan) = take.or(table.get("where")) {
                    return Err(orphan.error("would be ignored: it needs `from`"));
                }
            }
        }
        match own.iter().find(|(param, _)| !param.is_taken_by(kind)) {
            Some((&param, setting)) => {
                Err(setting.place.error(format!("would be ignored: {}", taken_only_by(param))))
            }
            None => Ok(own),
        }
    }

    /// A parameter that no point uses is an error if the stage gives it itself.
    fn drop_unused(&mut self, merged: &mut Settings, empty: &Grid) -> Result<()> {
        let trial = settings::to_grid(merged, empty);
        for param in trial.places.keys().copied() {
            let Some(reason) = trial.unused_because(param) else { continue };
            if let Some(own) = merged.remove(&param).filter(|it| it.precedence == Precedence::Own) {
                return Err(own.place.error(format!("would be ignored: {reason}")));
            }
            self.unused_because.insert(param, reason.to_owned());
        }
        Ok(())
    }

    /// The parameters that the stage would use, and does not get under the manifest's format.
    fn withheld(&self, given: &Settings, inherited: &Settings, empty: &Grid) -> Vec<Param> {
        let mut withheld = self.shared.clone();
        withheld.retain(|it, _| it.is_taken_by(empty.kind) && !it.reaches(empty.kind, self.format));
        withheld.extend(inherited.clone());
        withheld.retain(|param, _| !given.contains_key(param));
        if withheld.is_empty() {
            return Vec::new();
        }
        let all = given.clone().into_iter().chain(withheld.clone()).collect();
        let trial = settings::to_grid(&all, empty);
        withheld.into_keys().filter(|&param| trial.unused_because(param).is_none()).collect()
    }

    fn note_withheld(&mut self, grid: &mut Grid, withheld: &[Param]) {
        for &param in withheld {
            let reason = format!("under `format = 1` it does not reach this stage; {OPT_IN}");
            grid.notes.push(format!("`{}` is given elsewhere, and {reason}", param.name()));
            let reason = format!("under `format = 1` it reaches none of them; {OPT_IN}");
            self.unused_because.insert(param, reason);
        }
    }

    fn account_for_shared(&mut self, grid: &Grid) {
        for &param in self.shared.keys().filter(|it| it.reaches(grid.kind, self.format)) {
            if grid.is_given(param) {
                self.used.insert(param);
            }
            let reason = self.unused_because.entry(param);
            reason.or_insert_with(|| "a stage's own parameter contradicts it".to_owned());
        }
    }
}

/// Says what the user's own rows set, since a column under another name sets nothing.
fn listed_parameters(merged: &Settings) -> String {
    let listed = merged.iter().filter(|(_, setting)| {
        setting.precedence == Precedence::Inherited || matches!(setting.given, GivenAs::Fed(_))
    });
    let names: Vec<String> = listed.map(|(param, _)| format!("`{}`", param.name())).collect();
    if names.is_empty() {
        return "the rows under `from` set no parameter: `rename` the columns that should".into();
    }
    format!("the rows under `from` set {}, and no other parameter", names.join(", "))
}

/// A recipe spells out the constants that a stage inherits, but not what it reads from rows.
fn needs_format_2(kind: GridKind, merged: &Settings, input: &Stage) -> bool {
    merged.iter().any(|(param, setting)| {
        let is_old =
            param.reaches(kind, ManifestFormat::One) && input.heritage.direct.contains_key(param);
        matches!(&setting.given, GivenAs::Fed(fed) if !fed.is_taken) && !is_old
    })
}

/// Keeps the input's axes that are no parameters here. One whose name is in use gets a longer one.
fn carry_axes(grid: &mut Grid, input: &[Column]) {
    let own = [grid.leading_columns(), result_columns(grid)].concat();
    let Some(feed) = &mut grid.feed else { return };
    for column in input.iter().filter(|column| column.role == Role::Axis) {
        let fed = Param::named(&column.name).and_then(|param| feed.parameters.get(&param));
        if fed.is_some_and(|fed| !fed.is_taken) {
            continue;
        }
        let mut carried = column.clone();
        if own.iter().any(|own| own.name == column.name) {
            carried.name = format!("from_{}", column.name);
        }
        feed.carried.push((column.name.clone(), carried));
    }
}
