//! What each kind of stage computes.

mod allocation;
mod analysis;
pub mod derived;
mod simulation;
mod work;

use std::sync::Arc;

use effcap_model::QosExponent;
use rayon::prelude::*;

pub use self::work::{Mode, Progress, Silent, Work};
use crate::dataset::{Sink, Table};
use crate::error::Result;
use crate::manifest::{Body, Stage};
use crate::plan::{Grid, Site, Sites};
use crate::value::Column;
use crate::vocabulary::{Kind, Param};

/// Part of a stage's work that can go into the cache without the rest.
pub(crate) struct Task<'a> {
    /// Roughly, in seconds of one core.
    pub cost: f64,
    pub run: Action<'a>,
}

type Action<'a> = Box<dyn Fn(&Work) -> Result<()> + Send + Sync + 'a>;

/// A kind of stage that computes on a grid.
trait GridStage: Sync {
    fn result_columns(&self, grid: &Grid) -> Vec<Column>;
    /// Refuses a site that cannot be computed.
    fn validate(&self, grid: &Grid, site: &Site) -> Result<(), effcap_model::Error>;
    fn compute(&self, sites: &Sites, columns: &Arc<[Column]>, work: &Work, sink: &mut dyn Sink) -> Result<()>;
    fn tasks<'a>(&self, sites: &'a Sites, columns: &'a Arc<[Column]>) -> Result<Vec<Task<'a>>>;
}

fn of(kind: Kind) -> &'static dyn GridStage {
    match kind {
        Kind::Analysis => &analysis::Analysis,
        Kind::Simulation => &simulation::Simulation,
        Kind::Allocation => &allocation::Allocation,
    }
}

pub(crate) fn result_columns(grid: &Grid) -> Vec<Column> {
    of(grid.kind).result_columns(grid)
}

pub(crate) fn tasks<'a>(sites: &'a Sites, columns: &'a Arc<[Column]>) -> Result<Vec<Task<'a>>> {
    of(sites.grid.kind).tasks(sites, columns)
}

pub(crate) fn validate_sites(sites: &Sites) -> Result<()> {
    let grid = sites.grid;
    let thetas = grid.axes.get(&Param::Theta).into_iter().flat_map(|axis| axis.values());
    let bad_theta = thetas.filter_map(|theta| QosExponent::new(theta.number()?).err()).next();
    let bad_site = || {
        (0..sites.count())
            .into_par_iter()
            .find_map_first(|number| of(grid.kind).validate(grid, &sites.get(number)?).err())
    };
    bad_theta.or_else(bad_site).map_or(Ok(()), |error| Err(grid.locate(error)))
}

impl Stage {
    /// Checks every point, without computing any. Where points come from another stage's rows, it
    /// can only refuse what is wrong whatever those hold; the rest is checked when they are known.
    pub fn validate(&self) -> Result<()> {
        let Body::Grid(grid) = &self.body else { return Ok(()) };
        if grid.link.is_none() {
            return validate_sites(&grid.sites(None)?);
        }
        match [false, true].map(|is_last| grid.sampled(is_last).sites(None).and_then(|sites| validate_sites(&sites))) {
            [Err(first), Err(last)] if first.to_string() == last.to_string() => Err(first),
            _ => Ok(()),
        }
    }

    /// Computes the rows of a validated stage, in order, from the datasets of its inputs.
    pub fn compute(&self, inputs: &[Table], work: &Work, sink: &mut dyn Sink) -> Result<()> {
        match &self.body {
            Body::Derived(derived) => sink.write(derived.compute(inputs, &self.columns, &|note| {
                work.progress.note(&format!("note: stage {}: {note}", self.name))
            })?),
            Body::Grid(grid) => {
                let sites = grid.sites(inputs.first())?;
                if grid.link.is_some() {
                    validate_sites(&sites)?;
                }
                of(grid.kind).compute(&sites, &self.columns, work, sink)
            }
        }
    }
}

/// Maps `items` in parallel, `window` at a time so that memory stays bounded, and hands each
/// window's results to `consume` in order. The first error in that order wins.
fn in_windows<I: Send, T: Send>(
    mut items: impl Iterator<Item = I>,
    window: usize,
    compute: impl Fn(I) -> Result<T> + Sync,
    mut consume: impl FnMut(Vec<T>) -> Result<()>,
) -> Result<()> {
    loop {
        let batch: Vec<I> = items.by_ref().take(window).collect();
        if batch.is_empty() {
            return Ok(());
        }
        let results: Vec<Result<T>> = batch.into_par_iter().with_max_len(1).map(&compute).collect();
        consume(results.into_iter().collect::<Result<_>>()?)?;
    }
}

/// `0..count` in ranges of `size`.
fn blocks(count: u64, size: u64) -> impl Iterator<Item = std::ops::Range<u64>> {
    (0..count.div_ceil(size)).map(move |block| block * size..count.min((block + 1) * size))
}
