//! The product of a grid's axes.

use std::borrow::Cow;

use super::dimension::GridDimension;
use super::feed::FedRow;
use super::grid::Grid;
use super::point::Point;
use super::resolve::resolve;
use super::usage::Usage;
use crate::base::{Result, Value};
use crate::dataset::Table;
use crate::input::{Axis, MAX_ROWS};
use crate::syntax::Choice;
use crate::vocabulary::{GridKind, Param};

/// One resolved point with all its values of θ, which share most of their work.
#[derive(Debug, Clone)]
pub struct Case<'a> {
    pub point: Point,
    pub thetas: Cow<'a, Axis>,
    /// The parameters that have a column, and the cells that follow theirs.
    pub parameters: &'a [Param],
    pub carried: &'a [Value],
}

/// A grid's cases, by number.
#[derive(Debug)]
pub struct Cases<'a> {
    pub grid: &'a Grid,
    usage: Usage<'a>,
    parameters: Vec<Param>,
    /// The constant parameters, with those of each row that feeds the grid.
    starts: Vec<FedRow>,
    /// Fastest first, and without `thetas`.
    varying: Vec<GridDimension<'a>>,
    /// The values of θ, unless they step with another axis.
    thetas: Option<&'a Axis>,
    /// Whether points without a node are left out. If all are such, that is an error instead.
    skips_empty_networks: bool,
    /// About the rows that feed the grid.
    pub(super) notes: Vec<String>,
}

/// Bounds on the rows of a stage.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RowCount {
    pub least: f64,
    pub most: f64,
}

/// The counts that are all 0 in a network that a stage cannot compute.
fn vital_counts(kind: GridKind) -> &'static [Param] {
    match kind {
        GridKind::Analysis | GridKind::Simulation => &[Param::LaaNodes, Param::WifiNodes],
        GridKind::Allocation => &[Param::LaaNodes],
    }
}

impl<'a> Cases<'a> {
    /// `input` is the dataset of the stage that feeds the grid, if one does.
    pub fn new(grid: &'a Grid, input: Option<&Table>) -> Result<Self> {
        let mut constants = Point::default();
        for (&param, axis) in &grid.axes {
            constants.set(param, axis.value(0));
        }
        let (starts, notes) = match grid.feed.as_ref().zip(input) {
            Some((feed, input)) => feed.rows(input, &constants)?,
            None => (vec![FedRow { point: constants, ..FedRow::default() }], Vec::new()),
        };
        let mut varying = grid.dimensions();
        varying.retain(|it| it.steps() > 1 && !it.params().eq([Param::Theta]));
        varying.reverse();
        let cases = Self {
            grid,
            usage: grid.usage(),
            parameters: grid.parameters().collect(),
            starts,
            varying,
            thetas: grid.axes.get(&Param::Theta).filter(|_| grid.group_of(Param::Theta).is_none()),
            skips_empty_networks: !vital_counts(grid.kind).iter().all(|&it| grid.has_none_of(it)),
            notes,
        };
        cases.check_rows(&[], 1)?;
        cases.check_blanks()?;
        Ok(cases)
    }

    /// Refuses to put a default in the place of a value that was given, and has been lost.
    fn check_blanks(&self) -> Result<()> {
        for start in &self.starts {
            for &param in &start.blank {
                let reasons =
                    self.grid.reasons_to_ignore(param, &start.point, self.grid.axes.iter());
                if reasons.contains(&None) {
                    return Err(self.grid.places[&param].error(format!(
                        "a row of that stage has no value for `{}`, as where a summary's rows \
                         differ in it or a table's cell is empty, and its default would be wrong: \
                         group by it, fill it in, or give it here",
                        param.name()
                    )));
                }
            }
        }
        Ok(())
    }

    /// The rows, if each point has `each` times the product of the `multipliers`' values.
    pub fn rows(&self, multipliers: &[Param], each: u64) -> RowCount {
        let mut rows = RowCount { least: 0.0, most: 0.0 };
        for start in &self.starts {
            let point = resolve(start.point.clone(), &self.usage);
            let constants = multipliers.iter().filter(|it| !self.grid.axes.contains_key(it));
            let product: f64 = constants.map(|&param| point.real(param).max(1.0)).product();
            rows.most += each as f64 * product;
        }
        rows.least = rows.most;
        for dimension in self.grid.dimensions() {
            rows.most *= dimension.weight(multipliers);
            rows.least *= self.surely_kept(&dimension, multipliers);
        }
        rows
    }

    /// The part of a dimension's weight that no repeated or empty point takes away.
    fn surely_kept(&self, dimension: &GridDimension, multipliers: &[Param]) -> f64 {
        let (grid, start) = (self.grid, Point::default());
        let mut reasons =
            dimension.params().flat_map(|it| grid.reasons_to_ignore(it, &start, grid.all_axes()));
        if reasons.any(|reason| reason.is_some()) {
            return 1.0;
        }
        dimension.weight_with_stations(multipliers).max(1.0)
    }

    /// Refuses more rows than a stage may have. The arguments are those of [`Cases::rows`].
    pub fn check_rows(&self, multipliers: &[Param], each: u64) -> Result<()> {
        if self.rows(multipliers, each).most <= MAX_ROWS as f64 {
            return Ok(());
        }
        Err(self
            .grid
            .place
            .error(format!("the stage would have more rows than the limit of {MAX_ROWS}")))
    }

    fn per_start(&self) -> u64 {
        self.varying.iter().map(GridDimension::steps).product()
    }

    /// The numbers run up to this. Not every number has a case.
    pub fn count(&self) -> u64 {
        self.per_start() * self.starts.len() as u64
    }

    /// The values of θ in each case.
    pub fn thetas_each(&self) -> u64 {
        self.thetas.map_or(1, Axis::count)
    }

    /// All that the rows depend on, to name them by in the cache.
    pub(crate) fn identity(&self) -> impl serde::Serialize {
        let Grid { kind, axes, together, .. } = self.grid;
        let axes: Vec<_> =
            axes.iter().map(|(&it, axis)| (it.name(), axis.definition(it))).collect();
        let paired: Vec<Vec<_>> =
            together.iter().map(|it| it.iter().map(|it| it.name()).collect()).collect();
        let start = |row: &FedRow| {
            let carried: Vec<_> = row.carried.iter().map(ToString::to_string).collect();
            (
                row.point.identity(),
                carried,
                row.blank.iter().map(|it| it.name()).collect::<Vec<_>>(),
            )
        };
        let starts: Vec<_> = self.starts.iter().map(start).collect();
        (kind.name(), axes, paired, starts, self.grid.leading_columns())
    }

    /// What sets a case apart, as `name=value`.
    pub(crate) fn describe(&self, case: &Case) -> String {
        let params = self.varying.iter().rev().flat_map(GridDimension::params);
        let pairs = params.map(|param| format!("{}={}", param.name(), case.point.get(param)));
        pairs.collect::<Vec<_>>().join(" ")
    }

    fn is_empty_network(&self, point: &Point) -> bool {
        self.skips_empty_networks
            && vital_counts(self.grid.kind).iter().all(|&it| point.count(it) == 0)
    }

    /// Whether some points are left out because their network is empty.
    pub(super) fn has_empty_networks(&self) -> bool {
        let counts = vital_counts(self.grid.kind);
        let emptiest: Vec<Option<u64>> =
            self.varying.iter().map(|it| it.steps_without(counts).pop()).collect();
        self.starts.iter().any(|start| {
            let mut point = start.point.clone();
            for &param in counts {
                point.fill(param, param.default().clone());
            }
            for (dimension, step) in self.varying.iter().zip(&emptiest) {
                dimension.set(&mut point, step.unwrap_or(0));
            }
            self.is_empty_network(&point)
        })
    }

    /// `None` for an empty network, and for a case that repeats an earlier one because it differs
    /// only in an axis that it does not use.
    pub fn get(&self, number: u64) -> Option<Case<'_>> {
        let start = &self.starts[(number / self.per_start()) as usize];
        let (mut point, mut rest) = (start.point.clone(), number);
        let mut steps = [0; Param::COUNT];
        for (dimension, step) in self.varying.iter().zip(&mut steps) {
            *step = rest % dimension.steps();
            dimension.set(&mut point, *step);
            rest /= dimension.steps();
        }
        let point = resolve(point, &self.usage);
        let is_repeat =
            self.varying.iter().zip(&steps).any(|(it, &step)| it.repeats_earlier(step, &point));
        if is_repeat || self.is_empty_network(&point) {
            return None;
        }
        let thetas = match self.thetas {
            Some(axis) if point.has(Param::Theta) => Cow::Borrowed(axis),
            _ => Cow::Owned(Axis::of(point.get(Param::Theta).clone())),
        };
        Some(Case { point, thetas, parameters: &self.parameters, carried: &start.carried })
    }

    pub fn iter(&self) -> impl Iterator<Item = Case<'_>> {
        (0..self.count()).filter_map(|number| self.get(number))
    }

    /// At most so many cases, spread over all of them.
    pub fn sample(&self, most: u64) -> impl Iterator<Item = Case<'_>> {
        let count = self.count();
        // A prime stride meets every value of each shorter axis.
        let stride = if count <= most { 1 } else { 1_000_000_007 };
        (0..count.min(most)).filter_map(move |index| self.get(index * stride % count))
    }
}

impl<'a> Case<'a> {
    /// A point that is of no grid, and makes no row.
    pub(crate) fn alone(point: Point) -> Self {
        let thetas = Cow::Owned(Axis::of(Value::Null));
        Self { point, thetas, parameters: &[], carried: &[] }
    }

    /// The cells under [`Grid::leading_columns`].
    pub fn leading_cells(&self) -> impl Iterator<Item = &Value> {
        self.parameters.iter().map(|&param| self.point.get(param)).chain(self.carried)
    }

    /// This case at one value of θ.
    pub fn at_theta(&self, theta: Value) -> Self {
        let mut point = self.point.clone();
        point.set(Param::Theta, theta.clone());
        Self { point, thetas: Cow::Owned(Axis::of(theta)), ..*self }
    }

    /// One case for each value of θ.
    pub fn into_each_theta(self) -> impl Iterator<Item = Case<'a>> {
        (0..self.thetas.count()).map(move |index| self.at_theta(self.thetas.value(index)))
    }
}
