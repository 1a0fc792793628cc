//! What a kind of stage on a grid has to provide.

use std::sync::Arc;

use effcap_model::Error as ModelError;

use super::fields::{self, Field};
use crate::base::{Column, Result};
use crate::cache::Work;
use crate::dataset::{RowBlock, Sink, TableBuilder};
use crate::plan::{Case, Cases, Grid};
use crate::vocabulary::{Heading, Param};

type Action<'a> = Box<dyn Fn(&Work) -> Result<()> + Send + Sync + 'a>;

/// Part of a stage's work that can go into the cache without the rest.
pub(crate) struct Task<'a> {
    /// Roughly, in seconds of one core.
    pub cost: f64,
    pub run: Action<'a>,
}

impl<'a> Task<'a> {
    pub(super) fn new<T>(cost: f64, run: impl Fn(&Work) -> Result<T> + Send + Sync + 'a) -> Self {
        Self { cost, run: Box::new(move |work| run(work).map(drop)) }
    }
}

/// A point has at least `each` rows times the values of the `multipliers`.
pub(super) struct RowsPerPoint {
    pub multipliers: Vec<Param>,
    pub each: u64,
}

pub(super) trait GridStage: Sync {
    /// Every result column that it can have.
    fn headings(&self) -> Vec<Heading>;

    fn result_columns(&self, grid: &Grid) -> Vec<Column>;

    fn rows_per_point(&self, _grid: &Grid) -> RowsPerPoint {
        RowsPerPoint { multipliers: Vec::new(), each: 1 }
    }

    /// Refuses a case that cannot be computed.
    fn validate(&self, grid: &Grid, case: &Case) -> Result<(), ModelError>;

    /// What is valid, but may not be what the user expects of this kind of stage.
    fn remarks(&self, cases: &Cases) -> Vec<String>;

    fn compute(
        &self,
        cases: &Cases,
        columns: &Arc<[Column]>,
        work: &Work,
        sink: &mut dyn Sink,
    ) -> Result<()>;

    fn tasks<'a>(&self, cases: &'a Cases, columns: &'a Arc<[Column]>) -> Result<Vec<Task<'a>>>;
}

/// Appends a row with the cells of a case, and leaves its results to be filled.
pub(super) fn begin_row<'a>(table: &'a mut TableBuilder, case: &Case) -> Result<RowBlock<'a>> {
    let mut row = table.append(1);
    for cell in case.leading_cells() {
        row.repeat(cell)?;
    }
    Ok(row)
}

/// Appends the row of one result in one case.
pub(super) fn push_row<R>(
    table: &mut TableBuilder,
    case: &Case,
    fields: &[Field<R>],
    result: &R,
) -> Result<()> {
    fields::finish(begin_row(table, case)?, fields, result)
}
