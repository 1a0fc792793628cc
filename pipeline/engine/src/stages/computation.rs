//! A stage of any kind, ready to compute.

use std::sync::Arc;

use super::derived::Derived;
use super::on_grid;
use crate::base::{Column, Flag, Monitor, Result};
use crate::cache::Work;
use crate::dataset::{Dataset, DoubtTally, MAX_LOADED_ROWS, Sink};
use crate::input::own::OwnTable;
use crate::plan::{Cases, Grid};
use crate::vocabulary::{Heading, headings};

#[derive(Debug)]
pub enum Computation {
    Grid(Box<Grid>),
    Derived(Derived),
    Table(OwnTable),
}

/// Every result column of every kind of stage, once.
pub fn all_headings() -> Vec<Heading> {
    let mut all: Vec<Heading> = Vec::new();
    for heading in
        on_grid::headings().chain([headings::COUNT, headings::of_flag(Flag::InputReliable)])
    {
        if !all.contains(&heading) {
            all.push(heading);
        }
    }
    all
}

impl Computation {
    pub fn grid(&self) -> Option<&Grid> {
        match self {
            Self::Grid(grid) => Some(grid),
            Self::Derived(_) | Self::Table(_) => None,
        }
    }

    pub fn columns(&self) -> Vec<Column> {
        match self {
            Self::Grid(grid) => [grid.leading_columns(), on_grid::result_columns(grid)].concat(),
            Self::Derived(derived) => derived.columns(),
            Self::Table(table) => table.rows.columns().to_vec(),
        }
    }

    /// Refuses what can be known to be wrong before anything is computed.
    pub fn validate(&self, monitor: &dyn Monitor) -> Result<()> {
        self.grid().map_or(Ok(()), |grid| on_grid::validate(grid, monitor))
    }

    /// Refuses a stage whose rows are surely too many for `reader` to hold in memory. Without
    /// the dataset that feeds it, it assumes one row there.
    pub fn check_loadable(&self, input: Option<&Dataset>, reader: &str) -> Result<()> {
        let Some(grid) = self.grid() else { return Ok(()) };
        let feed = input.map(Dataset::load).transpose()?;
        let rows = on_grid::least_rows(&Cases::new(grid, feed.as_ref())?);
        if rows <= MAX_LOADED_ROWS as f64 {
            return Ok(());
        }
        Err(grid.place.error(format!(
            "the stage would have {rows} rows or more, and the limit for one that {reader} reads \
             is {MAX_LOADED_ROWS}"
        )))
    }

    /// Computes the rows of a validated stage, in order, from the datasets of its inputs.
    pub fn compute(
        &self,
        inputs: &[&Dataset],
        columns: &Arc<[Column]>,
        work: &Work,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let mut tally = DoubtTally::new(sink);
        match self {
            Self::Grid(grid) => {
                let feed = inputs.first().map(|input| input.load()).transpose()?;
                on_grid::compute(&Cases::new(grid, feed.as_ref())?, columns, work, &mut tally)?;
            }
            Self::Derived(derived) => derived.compute(inputs, columns, work, &mut tally)?,
            Self::Table(table) => {
                table.notes.iter().for_each(|note| work.note(note));
                tally.write(table.rows.clone())?;
            }
        }
        if let Some(remark) = tally.remark() {
            work.note(&remark);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_column_is_declared_once_and_has_its_help() {
        let all = all_headings();
        for heading in &all {
            assert_eq!(all.iter().filter(|it| it.name == heading.name).count(), 1, "{heading:?}");
            assert!(!heading.help.is_empty(), "{heading:?}");
        }
    }
}
