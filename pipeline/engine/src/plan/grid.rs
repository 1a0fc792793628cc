//! What a stage on a grid is given.

use std::collections::BTreeMap;

use effcap_model::Error as ModelError;

use super::dimension::GridDimension;
use super::feed::{FedParameter, Feed, fed_pairing};
use super::point::Point;
use super::resolve::with_defaults;
use super::site_files::SiteFiles;
use super::usage::{AttachedTables, Usage, decides, has_column, is_site};
use crate::base::{Column, EngineError, Flag, ManifestFormat, Role, Value};
use crate::input::Axis;
use crate::input::attached::AttachedTable;
use crate::syntax::{Choice, Place};
use crate::vocabulary::{GridKind, Param, Subject};

#[derive(Debug, Clone)]
pub struct Grid {
    pub kind: GridKind,
    pub axes: BTreeMap<Param, Axis>,
    /// The groups of axes that step side by side, each in the order of `axes`.
    pub together: Vec<Vec<Param>>,
    pub tables: AttachedTables,
    pub feed: Option<Feed>,
    /// Where the stage stands, and each of its parameters.
    pub place: Place,
    pub places: BTreeMap<Param, Place>,
    /// What the manifest's reader has to say about it.
    pub notes: Vec<String>,
}

impl Grid {
    /// With nothing given.
    pub fn new(kind: GridKind, place: Place) -> Self {
        Self {
            kind,
            axes: BTreeMap::new(),
            together: Vec::new(),
            tables: BTreeMap::new(),
            feed: None,
            place,
            places: BTreeMap::new(),
            notes: Vec::new(),
        }
    }

    pub(super) fn usage(&self) -> Usage<'_> {
        Usage::new(self.kind, &self.tables)
    }

    pub fn table(&self, param: Param) -> Option<&AttachedTable> {
        self.tables.get(&param).map(AsRef::as_ref)
    }

    fn fed(&self) -> impl Iterator<Item = (&Param, &FedParameter)> {
        self.feed.iter().flat_map(|feed| &feed.parameters)
    }

    fn is_fed(&self, param: Param) -> bool {
        self.fed().any(|(&fed, _)| fed == param)
    }

    /// Whether it has a value from the manifest or from another stage, rather than a default.
    pub fn is_given(&self, param: Param) -> bool {
        self.axes.contains_key(&param) || self.tables.contains_key(&param) || self.is_fed(param)
    }

    pub(crate) fn site_files(&self) -> SiteFiles<'_> {
        SiteFiles { nodes: self.table(Param::NodesFile), flows: self.table(Param::FlowsFile) }
    }

    /// Whether it simulates individually described radios.
    pub fn is_site(&self) -> bool {
        is_site(self.kind, |param| self.is_given(param))
    }

    /// The parameters that have a column. One that the stage came to take after format 1 has it
    /// only where it is given, so that an older manifest's stages still match and inherit alike.
    pub fn parameters(&self) -> impl Iterator<Item = Param> {
        let (kind, is_site) = (self.kind, self.is_site());
        Param::of(kind).filter(move |&param| {
            has_column(param, kind, is_site)
                && (is_site || param.reaches(kind, ManifestFormat::One) || self.is_given(param))
        })
    }

    /// The value of every point, if they have one. It may be the default.
    pub fn constant(&self, param: Param) -> Option<Value> {
        match self.axes.get(&param) {
            Some(axis) => (axis.count() == 1).then(|| axis.value(0)),
            None => (!self.is_fed(param)).then(|| param.default().clone()),
        }
    }

    /// Whether every point has this choice.
    pub fn always_has(&self, param: Param, choice: impl Choice) -> bool {
        self.constant(param).is_some_and(|value| value.text() == Some(choice.name()))
    }

    pub(super) fn has_none_of(&self, param: Param) -> bool {
        self.constant(param) == Some(Value::Int(0))
    }

    fn role(&self, param: Param) -> Role {
        let varies_here = self.axes.get(&param).is_some_and(|axis| axis.count() > 1);
        let varies_there = self.fed().any(|(&it, fed)| it == param && !fed.is_taken);
        if varies_here || varies_there { Role::Axis } else { Role::Setting }
    }

    pub(super) fn group_of(&self, param: Param) -> Option<&[Param]> {
        self.together.iter().find(|group| group.contains(&param)).map(Vec::as_slice)
    }

    /// Slowest first. Paired axes stand where the first of them would.
    pub(super) fn dimensions(&self) -> Vec<GridDimension<'_>> {
        let mut dimensions = Vec::new();
        for param in self.axes.keys() {
            let group = self.group_of(*param).unwrap_or(std::slice::from_ref(param));
            if group[0] == *param {
                let members = group.iter().map(|member| (*member, &self.axes[member]));
                dimensions.push(GridDimension::new(members.collect()));
            }
        }
        dimensions
    }

    fn column(&self, param: Param) -> Column {
        let mut column = param.column(self.role(param));
        column.meaning.pairing = match self.fed().find(|(it, fed)| **it == param && !fed.is_taken) {
            Some((_, fed)) => fed_pairing(&fed.column),
            None => self.group_of(param).map(|group| group[0].name().to_owned()),
        };
        column.meaning.is_sampled =
            self.fed().any(|(&it, fed)| it == param && fed.column.meaning.is_sampled);
        if self.fed().any(|(&it, fed)| it == param && fed.column.may_be_in_doubt()) {
            column.meaning.vouched_by.insert(Flag::InputReliable);
        }
        column
    }

    /// The columns that come before the results.
    pub fn leading_columns(&self) -> Vec<Column> {
        let parameters = self.parameters().map(|param| self.column(param));
        parameters.chain(self.feed.iter().flat_map(Feed::columns)).collect()
    }

    /// For each kind of point that `axes` make of `start`, why it has no use for `param`.
    pub(super) fn reasons_to_ignore<'a>(
        &self,
        param: Param,
        start: &Point,
        axes: impl Iterator<Item = (&'a Param, &'a Axis)>,
    ) -> Vec<Option<&'static str>> {
        if param.declaration().unused.is_empty() {
            return vec![None];
        }
        let mut points = vec![start.clone()];
        for (&other, axis) in axes {
            points.iter_mut().for_each(|point| point.set(other, axis.value(0)));
            let count = if decides(other, param) { axis.count() } else { 1 };
            let known = points.len();
            for index in 1..count {
                points.extend_from_within(..known);
                let copies = points.iter_mut().rev().take(known);
                copies.for_each(|point| point.set(other, axis.value(index)));
            }
        }
        let usage = self.usage();
        points
            .into_iter()
            .map(|it| usage.unused_because(param, &with_defaults(it, &usage)))
            .collect()
    }

    /// Its own axes, and samples of what it is fed.
    pub(super) fn all_axes(&self) -> impl Iterator<Item = (&Param, &Axis)> {
        self.axes.iter().chain(self.fed().map(|(param, fed)| (param, &fed.samples)))
    }

    /// Why no point uses `param`, if none does.
    pub(crate) fn unused_because(&self, param: Param) -> Option<&'static str> {
        let has_no_queue = self.has_none_of(Param::LaaNodes) && !self.is_site();
        if param.declaration().subject == Subject::Queue && has_no_queue {
            return Some("`laa_nodes` is 0, so there is no queue");
        }
        let reasons = self.reasons_to_ignore(param, &Point::default(), self.all_axes());
        reasons.into_iter().reduce(Option::and).flatten()
    }

    /// This grid with each fed parameter at the one of its samples that `pick` takes.
    pub(crate) fn sampled(&self, pick: impl Fn(&Axis) -> Value) -> Self {
        let mut grid = Self { feed: None, ..self.clone() };
        grid.axes.extend(self.fed().map(|(&param, fed)| (param, Axis::of(pick(&fed.samples)))));
        grid
    }

    /// Gives a complaint of the model the place of the parameter that it names.
    pub(crate) fn locate(&self, error: ModelError) -> EngineError {
        let ModelError::Invalid { parameter, requirement } = &error else { return error.into() };
        match Param::named(parameter).and_then(|param| self.places.get(&param)) {
            Some(place) => place.error(requirement),
            None => self.place.error(error),
        }
    }
}
