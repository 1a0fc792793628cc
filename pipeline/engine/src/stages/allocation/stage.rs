//! An allocation, in blocks of drops.

use std::ops::Range;
use std::sync::Arc;

use effcap_model::Error as ModelError;
use effcap_model::allocation::{Allocator, Objective, Scheme};
use rayon::prelude::*;

use super::block::DropBlock;
use super::cell::{cell, scheme};
use super::columns::{BY_DROP, BY_USER, DEMANDS, ResultFields, VERIFICATION, result_columns};
use super::drops::{Drops, are_pieces, cost_of_one, drop_count};
use super::measured::{self, COST_OF_A_MEASUREMENT, Offers, is_measured};
use super::population::CellUsers;
use super::remarks::remarks;
use super::verify::{self, Verifier};
use crate::base::{Column, Result};
use crate::cache::{Family, Work};
use crate::dataset::{GROUP_ROWS, Sink};
use crate::input::Axis;
use crate::plan::{Case, Cases, Grid, invalid};
use crate::stages::batches::{blocks, in_windows};
use crate::stages::fields;
use crate::stages::grid_stage::{GridStage, RowsPerPoint, Task};
use crate::stages::roughness;
use crate::stages::simulation::SimulatedStation;
use crate::vocabulary::choices::RowKind;
use crate::vocabulary::{Heading, Param};

/// The most drops in a block, and the most blocks that are in memory at once.
const BLOCK_DROPS: f64 = 64.0;
const WINDOW_BLOCKS: usize = 512;

pub(in crate::stages) struct AllocationStage;

fn blocks_of(users: CellUsers, scheme: Scheme) -> impl Iterator<Item = Range<u64>> + use<> {
    let size = (2e-3 / cost_of_one(users, scheme)).clamp(1.0, BLOCK_DROPS) as u64;
    blocks(drop_count(users.point), size)
}

/// Stands for the contents of the users file.
fn file_of(grid: &Grid) -> Family {
    Family::of(&grid.table(Param::UsersFile).map(|table| table.canonical().0))
}

fn all_blocks<'a>(
    cases: &'a Cases,
    offers: &Offers,
) -> impl Iterator<Item = Result<(Arc<Drops<'a>>, Range<u64>)>> {
    let (grid, file) = (cases.grid, file_of(cases.grid));
    cases.iter().flat_map(Case::into_each_theta).flat_map(move |case| {
        let (blocks, error) = match Drops::new(grid, case, file, offers).map(Arc::new) {
            Ok(drops) => {
                let blocks = blocks_of(drops.users(), drops.scheme);
                (Some(blocks.map(move |numbers| Ok((drops.clone(), numbers)))), None)
            }
            Err(error) => (None, Some(Err(grid.locate(error)))),
        };
        blocks.into_iter().flatten().chain(error)
    })
}

/// The tasks for the drops of one point.
fn drop_tasks<'a>(grid: &'a Grid, case: Case<'a>, file: Family) -> Result<Vec<Task<'a>>> {
    let (users, scheme) = (CellUsers::of(grid, &case.point), scheme(&case.point)?);
    if !are_pieces(users, scheme) {
        return Ok(Vec::new());
    }
    let checks = if verify::is_asked(users) { users.count() as f64 } else { 0.0 };
    let each = cost_of_one(users, scheme) + 0.1 * COST_OF_A_MEASUREMENT * checks;
    // Only the analysis is ready before any work is done.
    let prepare = move |case: &Case<'a>, offers: &Offers| {
        Drops::new(grid, case.clone(), file, offers).map(Arc::new).map_err(|it| grid.locate(it))
    };
    let ready =
        (!is_measured(&case.point)).then(|| prepare(&case, &Offers::default())).transpose()?;
    let (blocks, case) = (blocks_of(users, scheme), Arc::new(case));
    let task = |numbers: Range<u64>| {
        let (case, ready) = (case.clone(), ready.clone());
        Task::new(each * (numbers.end - numbers.start) as f64, move |work| {
            let drops = match &ready {
                Some(drops) => drops.clone(),
                None => prepare(&case, &Offers::of_cell(CellUsers::of(grid, &case.point), work)?)?,
            };
            let block = DropBlock::decide(drops, numbers.clone(), work)?;
            Verifier::default().check(block.promises(), work)
        })
    };
    Ok(blocks.map(task).collect())
}

/// So many blocks that each thread has about a row group, or at least one block.
fn window(grid: &Grid) -> usize {
    let most_users = match (grid.table(Param::UsersFile), grid.constant(Param::Users)) {
        _ if !grid.always_has(Param::Rows, RowKind::Users) => return WINDOW_BLOCKS,
        (Some(file), _) => file.height() as f64,
        (None, Some(users)) => users.number().unwrap_or(1.0),
        (None, None) => {
            let own = grid.axes.get(&Param::Users).cloned();
            let users = own.unwrap_or_else(|| Axis::extremes(Param::Users));
            users.values().filter_map(|users| users.number()).fold(1.0, f64::max)
        }
    };
    // However cheap a scheme is, a block of several drops has at most this many users.
    let block_rows = most_users.max(2000.0);
    let each_thread = (GROUP_ROWS as f64 / block_rows).ceil() as usize;
    (each_thread * rayon::current_num_threads()).min(WINDOW_BLOCKS)
}

impl GridStage for AllocationStage {
    fn headings(&self) -> Vec<Heading> {
        let own = fields::headings(BY_DROP).chain(fields::headings(BY_USER));
        let own = own.chain(fields::headings(DEMANDS)).chain(roughness::headings());
        own.chain(fields::headings(VERIFICATION)).collect()
    }

    fn result_columns(&self, grid: &Grid) -> Vec<Column> {
        result_columns(grid)
    }

    fn rows_per_point(&self, grid: &Grid) -> RowsPerPoint {
        let mut rows = RowsPerPoint { multipliers: vec![Param::Drops], each: 1 };
        if grid.always_has(Param::Rows, RowKind::Users) {
            match grid.table(Param::UsersFile) {
                Some(file) => rows.each = file.height() as u64,
                None => rows.multipliers.push(Param::Users),
            }
        }
        rows
    }

    fn validate(&self, grid: &Grid, Case { point, .. }: &Case) -> Result<(), ModelError> {
        if !matches!(point.choice(Param::Rows)?, RowKind::Summary | RowKind::Users) {
            return Err(invalid(Param::Rows, "must be \"summary\" or \"users\" in an allocation"));
        }
        roughness::check_hidden_nodes(point)?;
        let (cell, scheme, users) = (cell(point)?, scheme(point)?, CellUsers::of(grid, point));
        // The standard protocol is too slow to solve twice.
        if point.is_standard() {
            point.network()?;
        } else {
            Allocator::new(&point.contention()?, cell)?;
        }
        cell.validate(scheme)?;
        if is_measured(point) || verify::is_asked(users) {
            SimulatedStation::of(point, users.per(0)).validate()?;
        }
        let has_least_rates = (0..users.count()).any(|user| users.min_rate(user).is_some());
        if matches!(scheme, Scheme::Proposed(Objective::Power, _)) && !has_least_rates {
            return Err(invalid(Param::Objective, "is \"power\", which needs a `min_rate`"));
        }
        users.place(0).map(drop)
    }

    fn remarks(&self, cases: &Cases) -> Vec<String> {
        remarks(cases)
    }

    fn compute(
        &self,
        cases: &Cases,
        columns: &Arc<[Column]>,
        work: &Work,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let drops = cases.iter().map(|it| it.thetas.count() * it.point.count(Param::Drops).max(1));
        work.monitor.expect(drops.sum());
        let (offers, fields) = (Offers::of_stage(cases, work)?, ResultFields::of(cases.grid));
        let mut verifier = Verifier::default();
        let decide = |block: Result<_>| {
            let (drops, numbers) = block?;
            DropBlock::decide(drops, numbers, work).inspect(|it| work.monitor.advance(it.count()))
        };
        in_windows(all_blocks(cases, &offers), window(cases.grid), decide, |blocks| {
            verifier.check(blocks.iter().flat_map(DropBlock::promises), work)?;
            let rows =
                blocks.into_par_iter().map(|it| it.rows((columns, &fields), &verifier, work));
            rows.collect::<Vec<_>>().into_iter().try_for_each(|table| sink.write(table?))
        })
    }

    fn tasks<'a>(&self, cases: &'a Cases, _: &'a Arc<[Column]>) -> Result<Vec<Task<'a>>> {
        let (mut tasks, file): (Vec<Task>, _) = (measured::tasks(cases), file_of(cases.grid));
        for case in cases.iter().flat_map(Case::into_each_theta) {
            tasks.extend(drop_tasks(cases.grid, case, file)?);
        }
        Ok(tasks)
    }
}
