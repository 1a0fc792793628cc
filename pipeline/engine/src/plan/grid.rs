//! The product of a stage's axes.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::point::Point;
use super::usage::Usage;
use crate::dataset::Table;
use crate::error::{Error, Result};
use crate::input::axis::{Axis, MAX_ROWS};
use crate::input::node::Place;
use crate::input::users::Users;
use crate::manifest::Filter;
use crate::value::{Column, Role, Value};
use crate::vocabulary::{Domain, Kind, Param};

/// A parameter whose value comes from each row of another stage.
#[derive(Debug, Clone)]
pub struct Linked {
    pub column: String,
    /// Whether `take` asked for it; otherwise it is one of the other stage's axes.
    pub is_taken: bool,
    /// Values that it may have, for planning before that stage has run.
    pub samples: Axis,
}

/// How the rows of another stage become points.
#[derive(Debug, Clone, Default)]
pub struct Link {
    pub filter: Filter,
    pub parameters: BTreeMap<Param, Linked>,
    /// The other stage's axes that are no parameters here. They still tell rows apart: each has
    /// its name there, and its column here.
    pub carried: Vec<(String, Column)>,
}

#[derive(Debug, Clone)]
pub struct Grid {
    pub kind: Kind,
    pub axes: BTreeMap<Param, Axis>,
    pub users: Option<Arc<Users>>,
    pub link: Option<Link>,
    /// Where the stage stands, and each of its parameters.
    pub place: Place,
    pub places: BTreeMap<Param, Place>,
}

/// One resolved point with all its values of θ, which share most of their work.
#[derive(Debug, Clone)]
pub struct Site<'a> {
    pub point: Point,
    pub thetas: Cow<'a, Axis>,
    carried: &'a [Value],
}

/// A grid's sites, by number.
#[derive(Debug)]
pub struct Sites<'a> {
    pub grid: &'a Grid,
    usage: Usage,
    /// The constant parameters with those of each linked row, and that row's carried cells.
    bases: Vec<(Point, Vec<Value>)>,
    /// Fastest first.
    varying: Vec<(Param, &'a Axis)>,
}

impl Grid {
    pub(crate) fn usage(&self) -> Usage {
        Usage::new(self.kind, self.users.as_deref())
    }

    fn linked(&self) -> impl Iterator<Item = (&Param, &Linked)> {
        self.link.iter().flat_map(|link| &link.parameters)
    }

    /// The parameters that have a column.
    pub fn parameters(&self) -> impl Iterator<Item = Param> + use<> {
        self.kind.parameters().filter(|&param| param != Param::UsersFile)
    }

    /// The first value of a parameter that must have only one.
    pub fn single(&self, param: Param) -> Value {
        self.axes.get(&param).map_or_else(|| param.default().clone(), |axis| axis.value(0))
    }

    /// The columns that come before the results.
    pub fn leading_columns(&self) -> Vec<Column> {
        let varies = |param| {
            self.axes.get(&param).is_some_and(|axis| axis.count() > 1)
                || self.linked().any(|(&it, linked)| it == param && !linked.is_taken)
        };
        let parameters =
            self.parameters().map(|param| param.column(if varies(param) { Role::Axis } else { Role::Setting }));
        parameters.chain(self.link.iter().flat_map(|link| &link.carried).map(|carried| carried.1.clone())).collect()
    }

    /// Why no point uses `param`, if none does. Only choices decide that, so only they are varied.
    pub(crate) fn unused_because(&self, param: Param) -> Option<&'static str> {
        let axes = || self.axes.iter().chain(self.linked().map(|(param, linked)| (param, &linked.samples)));
        let is_decisive =
            |param: Param| matches!(param, Param::Traffic | Param::Estimator | Param::BandwidthSplit | Param::Fading);
        let mut points = vec![Point::default()];
        for (&param, axis) in axes() {
            let values = axis.values().take(if is_decisive(param) { usize::MAX } else { 1 });
            let with = |value: Value| {
                points.iter().cloned().map(move |mut point| {
                    point.set(param, value.clone());
                    point
                })
            };
            points = values.flat_map(with).collect();
        }
        let asks_for_a_station =
            [Param::ArrivalRate, Param::DelayBound, Param::Violation, Param::DelayModel].contains(&param);
        if asks_for_a_station && self.axes.get(&Param::LaaNodes) == Some(&Axis::List(vec![Value::Int(0)])) {
            return Some("`laa_nodes` is 0, so there is no queue");
        }
        let usage = self.usage();
        points
            .into_iter()
            .map(|point| usage.unused_because(param, &point.with_defaults(usage)))
            .reduce(Option::and)
            .flatten()
    }

    /// This grid with each linked parameter at the first or the last value that it may have.
    pub(crate) fn sampled(&self, is_last: bool) -> Self {
        let sample = |linked: &Linked| linked.samples.value(if is_last { linked.samples.count() - 1 } else { 0 });
        let mut grid = Self { link: None, ..self.clone() };
        grid.axes.extend(self.linked().map(|(&param, linked)| (param, Axis::List(vec![sample(linked)]))));
        grid
    }

    /// Gives a complaint of the model the place of the parameter that it names.
    pub(crate) fn locate(&self, error: effcap_model::Error) -> Error {
        let effcap_model::Error::Invalid { parameter, requirement } = &error else { return error.into() };
        let named = Param::named(parameter).or((*parameter == "distance_m").then_some(Param::UsersFile));
        match named.and_then(|param| Some((param, self.places.get(&param)?))) {
            Some((param, place)) if param.spec().domain != Domain::File => place.error(requirement),
            Some((_, place)) => place.error(error),
            None => self.place.error(error),
        }
    }

    /// `input` is the dataset of the linked stage, if there is one.
    pub fn sites(&self, input: Option<&Table>) -> Result<Sites<'_>> {
        let mut constants = Point::default();
        self.axes.iter().for_each(|(&param, axis)| constants.set(param, axis.value(0)));
        let bases = match self.link.as_ref().zip(input) {
            Some((link, input)) => self.linked_bases(link, input, &constants)?,
            None => vec![(constants, Vec::new())],
        };
        let rows = self.axes.values().fold(bases.len() as u64, |rows, axis| rows.saturating_mul(axis.count()));
        let drops = self
            .axes
            .get(&Param::Drops)
            .and_then(|axis| axis.values().filter_map(|drops| drops.number()).reduce(f64::max));
        if rows as f64 * drops.unwrap_or(1.0) > MAX_ROWS as f64 {
            return Err(self.place.error(format!("the axes multiply to more rows than the limit of {MAX_ROWS}")));
        }
        let varying = self.axes.iter().rev().filter(|&(&param, axis)| param != Param::Theta && axis.count() > 1);
        Ok(Sites {
            grid: self,
            usage: self.usage(),
            bases,
            varying: varying.map(|(&param, axis)| (param, axis)).collect(),
        })
    }

    fn linked_bases(&self, link: &Link, input: &Table, constants: &Point) -> Result<Vec<(Point, Vec<Value>)>> {
        let feasible = input.find("feasible");
        let mut bases = Vec::new();
        'rows: for row in link.filter.rows(input)? {
            // A row without an answer has nothing to follow up.
            if feasible.is_some_and(|column| input.cell(row, column) == Value::Bool(false)) {
                continue;
            }
            let mut point = constants.clone();
            for (&param, linked) in &link.parameters {
                match input.cell(row, input.index(&linked.column)?) {
                    Value::Null if linked.is_taken => continue 'rows,
                    Value::Null => {}
                    value => {
                        point.set(param, param.check(value).map_err(|message| self.places[&param].error(message))?)
                    }
                }
            }
            let carried = link.carried.iter().map(|(name, _)| Ok(input.cell(row, input.index(name)?)));
            bases.push((point, carried.collect::<Result<_>>()?));
        }
        Ok(bases)
    }
}

impl Sites<'_> {
    pub fn count(&self) -> u64 {
        self.varying.iter().map(|(_, axis)| axis.count()).product::<u64>() * self.bases.len() as u64
    }

    /// All that the rows depend on, to name them by in the cache.
    pub(crate) fn identity(&self) -> impl std::fmt::Debug {
        (self.grid.kind, &self.grid.axes, &self.bases, self.grid.leading_columns())
    }

    /// What sets a site apart, as `name=value`.
    pub(crate) fn describe(&self, site: &Site) -> String {
        self.varying.iter().rev().map(|(param, _)| format!(" {}={}", param.name(), site.point.get(*param))).collect()
    }

    /// The values of θ at each site.
    pub fn thetas_each(&self) -> u64 {
        self.grid.axes.get(&Param::Theta).map_or(1, Axis::count)
    }

    /// `None` for a site that repeats an earlier one, because it differs only in an axis that it does not use.
    pub fn get(&self, number: u64) -> Option<Site<'_>> {
        let (base, carried) = &self.bases[(number / (self.count() / self.bases.len() as u64)) as usize];
        let (mut point, mut rest, mut moved) = (base.clone(), number, [false; Param::COUNT]);
        for &(param, axis) in &self.varying {
            point.set(param, axis.value(rest % axis.count()));
            moved[param as usize] = rest % axis.count() > 0;
            rest /= axis.count();
        }
        let point = point.resolve(self.usage);
        if self.varying.iter().any(|&(param, _)| moved[param as usize] && !point.has(param)) {
            return None;
        }
        let own = || Cow::Owned(Axis::List(vec![point.get(Param::Theta).clone()]));
        Some(Site { thetas: self.grid.axes.get(&Param::Theta).map_or_else(own, Cow::Borrowed), point, carried })
    }

    pub fn iter(&self) -> impl Iterator<Item = Site<'_>> {
        (0..self.count()).filter_map(|number| self.get(number))
    }
}

impl Site<'_> {
    /// The cells under [`Grid::leading_columns`].
    pub fn leading_cells(&self, kind: Kind) -> impl Iterator<Item = &Value> {
        let parameters = kind.parameters().filter(|&param| param != Param::UsersFile);
        parameters.map(|param| self.point.get(param)).chain(self.carried)
    }

    /// One site for each value of θ.
    pub fn each_theta(&self) -> impl Iterator<Item = Self> {
        self.thetas.values().map(|theta| {
            let mut point = self.point.clone();
            point.set(Param::Theta, theta.clone());
            Self { point, thetas: Cow::Owned(Axis::List(vec![theta])), carried: self.carried }
        })
    }
}
