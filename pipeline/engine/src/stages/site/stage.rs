//! The simulation of a site, drop by drop.

use std::sync::Arc;

use effcap_model::Error as ModelError;
use effcap_sim::site::IndoorHall;

use super::case::SiteCase;
use super::link_columns::{LINK_TAILS, LINKS, push_links, push_tails};
use super::links::DropFindings;
use super::notes::{SiteNotes, idle_estimators};
use super::pool::SitePool;
use super::runs::DropRuns;
use super::summary_columns::{SITE_SUMMARY, push_summary};
use super::tasks::site_tasks;
use crate::base::{Column, Result};
use crate::cache::Work;
use crate::dataset::{Sink, TableBuilder};
use crate::plan::{Case, Cases, Grid, idle_inputs};
use crate::stages::batches::in_windows;
use crate::stages::fields;
use crate::stages::grid_stage::{GridStage, RowsPerPoint, Task};
use crate::vocabulary::choices::RowKind;
use crate::vocabulary::headings::NAME;
use crate::vocabulary::{Heading, Param};

/// About so many links' records are in memory for each thread, or else one drop's.
const LINKS_AT_ONCE: u64 = 256;

pub(in crate::stages) struct SiteStage;

/// A drop of a case, by its number.
type NumberedDrop<'a> = (Arc<SiteCase<'a>>, u64);

fn links_in_a_drop(grid: &Grid) -> u64 {
    if !grid.is_given(Param::NodesFile) {
        return 2 * IndoorHall::USERS as u64;
    }
    grid.site_files().links().iter().flatten().map(|links| links.len() as u64).sum::<u64>().max(1)
}

fn all_drops<'a>(cases: &'a Cases) -> impl Iterator<Item = Result<NumberedDrop<'a>>> {
    cases.iter().flat_map(|case| {
        let (site, error) = match SiteCase::new(cases.grid, case) {
            Ok(site) => (Some(Arc::new(site)), None),
            Err(error) => (None, Some(Err(cases.grid.locate(error)))),
        };
        let numbered = |site: Arc<SiteCase<'a>>| {
            (0..site.drops()).map(move |number| Ok((site.clone(), number)))
        };
        site.into_iter().flat_map(numbered).chain(error)
    })
}

/// Turns drops into rows, in their order.
struct SiteWriter<'a> {
    cases: &'a Cases<'a>,
    columns: &'a Arc<[Column]>,
    work: &'a Work<'a>,
    sink: &'a mut dyn Sink,
    notes: SiteNotes,
    /// The earlier drops of the point that is being summarised.
    pool: Option<SitePool>,
}

impl SiteWriter<'_> {
    fn write(&mut self, site: &SiteCase, found: &DropFindings) -> Result<()> {
        self.notes.tell_of(self.work, site, &self.cases.describe(&site.case), found);
        let mut table = TableBuilder::new(self.columns.clone());
        match site.point().choice(Param::Rows)? {
            RowKind::Links => push_links(&mut table, site, found)?,
            RowKind::Tail => push_tails(&mut table, site, found)?,
            RowKind::Summary | RowKind::Users => {
                let mut pool = self.pool.take().unwrap_or_else(|| SitePool::new(site));
                pool.add(site, found)?;
                if found.site().number() + 1 < site.drops() {
                    self.pool = Some(pool);
                    return Ok(());
                }
                push_summary(&mut table, site, &pool)?;
            }
        }
        self.sink.write(table.finish())
    }
}

impl GridStage for SiteStage {
    fn headings(&self) -> Vec<Heading> {
        let all = fields::headings(LINKS)
            .chain(fields::headings(LINK_TAILS))
            .chain(fields::headings(SITE_SUMMARY));
        // Here `name` differs from the shared heading only in being an axis.
        all.map(|heading| if heading.name == NAME.name { NAME } else { heading }).collect()
    }

    fn result_columns(&self, grid: &Grid) -> Vec<Column> {
        if grid.always_has(Param::Rows, RowKind::Links) {
            fields::columns(LINKS)
        } else if grid.always_has(Param::Rows, RowKind::Tail) {
            fields::columns(LINK_TAILS)
        } else {
            fields::columns(SITE_SUMMARY)
        }
    }

    fn rows_per_point(&self, grid: &Grid) -> RowsPerPoint {
        let is_summary = grid.always_has(Param::Rows, RowKind::Summary);
        let has_every_link = grid.always_has(Param::Rows, RowKind::Links);
        RowsPerPoint {
            multipliers: if is_summary { Vec::new() } else { vec![Param::Drops] },
            each: if has_every_link { links_in_a_drop(grid) } else { 1 },
        }
    }

    fn validate(&self, grid: &Grid, case: &Case) -> Result<(), ModelError> {
        SiteCase::new(grid, case.clone()).map(drop)
    }

    fn remarks(&self, cases: &Cases) -> Vec<String> {
        [idle_inputs(cases), idle_estimators(cases.grid)].concat()
    }

    fn compute(
        &self,
        cases: &Cases,
        columns: &Arc<[Column]>,
        work: &Work,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let runs =
            |case: Case| case.point.count(Param::Drops) * case.point.count(Param::Replications);
        work.monitor.expect(cases.iter().map(runs).fold(0, u64::saturating_add));
        let each_thread = LINKS_AT_ONCE.div_ceil(links_in_a_drop(cases.grid)) as usize;
        let mut writer =
            SiteWriter { cases, columns, work, sink, notes: SiteNotes::default(), pool: None };
        in_windows(
            all_drops(cases),
            each_thread * rayon::current_num_threads(),
            |numbered| {
                let (site, number) = numbered?;
                let found = DropFindings::of(&DropRuns::new(&site, number)?, work)?;
                Ok((site, found))
            },
            |drops| drops.iter().try_for_each(|(site, found)| writer.write(site, found)),
        )
    }

    fn tasks<'a>(&self, cases: &'a Cases, _: &'a Arc<[Column]>) -> Result<Vec<Task<'a>>> {
        let mut tasks = Vec::new();
        for case in cases.iter() {
            tasks.extend(site_tasks(SiteCase::new(cases.grid, case)?)?);
        }
        Ok(tasks)
    }
}
