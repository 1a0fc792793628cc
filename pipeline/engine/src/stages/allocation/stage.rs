//! An allocation, in blocks of drops.

use std::ops::Range;
use std::sync::Arc;

use effcap_model::Error as ModelError;

use super::cell::{allocator, cell, scheme};
use super::columns::{BY_DROP, BY_USER, CellRow, UserRow};
use super::drops::{DropOutcome, Drops};
use super::population::CellUsers;
use crate::base::{Column, Result};
use crate::cache::{Family, Work};
use crate::dataset::{GROUP_ROWS, Sink, Table, TableBuilder};
use crate::input::Axis;
use crate::plan::{Case, Cases, Grid, invalid};
use crate::stages::batches::{blocks, in_windows};
use crate::stages::fields;
use crate::stages::grid_stage::{GridStage, RowsPerPoint, Task, push_row};
use crate::vocabulary::choices::RowKind;
use crate::vocabulary::{Heading, Param};

/// The most drops in a block, and the most blocks that are in memory at once.
const BLOCK_DROPS: f64 = 64.0;
const WINDOW_BLOCKS: usize = 512;

pub(in crate::stages) struct AllocationStage;

/// Some drops of one point: a few milliseconds of work.
struct DropBlock<'a> {
    drops: Arc<Drops<'a>>,
    numbers: Range<u64>,
}

impl DropBlock<'_> {
    fn rows(&self, columns: &Arc<[Column]>, work: &Work) -> Result<Table> {
        let (case, users) = (&self.drops.case, self.drops.users());
        let outcomes = self.drops.outcomes(work, self.numbers.clone())?;
        work.monitor.advance(outcomes.len() as u64);
        let mut table = TableBuilder::new(columns.clone());
        for (drop, outcome) in self.numbers.clone().zip(outcomes) {
            match outcome {
                DropOutcome::Cell(outcome) => {
                    push_row(&mut table, case, BY_DROP, &CellRow { drop, outcome })?;
                }
                DropOutcome::Users(outcomes) => {
                    for (user, outcome) in outcomes.into_iter().enumerate() {
                        let (name, theta, per) =
                            (users.name(user), users.theta(user), users.per(user));
                        let row = UserRow { drop, user: user as u64, name, theta, per, outcome };
                        push_row(&mut table, case, BY_USER, &row)?;
                    }
                }
            }
        }
        Ok(table.finish())
    }
}

fn blocks_of(drops: Drops<'_>) -> impl Iterator<Item = DropBlock<'_>> {
    let size = (2e-3 / drops.cost_of_one()).clamp(1.0, BLOCK_DROPS) as u64;
    let drops = Arc::new(drops);
    blocks(drops.count(), size).map(move |numbers| DropBlock { drops: drops.clone(), numbers })
}

fn all_blocks<'a>(cases: &'a Cases) -> impl Iterator<Item = Result<DropBlock<'a>>> {
    let grid = cases.grid;
    let file = Family::of(&grid.table(Param::UsersFile).map(|table| table.canonical().0));
    cases.iter().flat_map(Case::into_each_theta).flat_map(move |case| {
        let (blocks, error) = match Drops::new(grid, case, file) {
            Ok(drops) => (Some(blocks_of(drops).map(Ok)), None),
            Err(error) => (None, Some(Err(grid.locate(error)))),
        };
        blocks.into_iter().flatten().chain(error)
    })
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
        fields::headings(BY_DROP).chain(fields::headings(BY_USER)).collect()
    }

    fn result_columns(&self, grid: &Grid) -> Vec<Column> {
        if grid.always_has(Param::Rows, RowKind::Users) {
            fields::columns(BY_USER)
        } else {
            fields::columns(BY_DROP)
        }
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
        if point.is(Param::Rows, RowKind::Tail) {
            return Err(invalid(Param::Rows, "must be \"summary\" or \"users\" in an allocation"));
        }
        allocator(point)?;
        cell(point)?.validate(scheme(point)?)?;
        CellUsers::of(grid, point).place(0).map(drop)
    }

    fn remarks(&self, cases: &Cases) -> Vec<String> {
        cases
            .sample(200)
            .flat_map(|case| CellUsers::of(cases.grid, &case.point).remarks())
            .collect()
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
        in_windows(
            all_blocks(cases),
            window(cases.grid),
            |block| block?.rows(columns, work),
            |tables| tables.into_iter().try_for_each(|table| sink.write(table)),
        )
    }

    fn tasks<'a>(&self, cases: &'a Cases, _: &'a Arc<[Column]>) -> Result<Vec<Task<'a>>> {
        let mut tasks = Vec::new();
        for block in all_blocks(cases) {
            let DropBlock { drops, numbers } = block?;
            let cost = drops.cost_of_one() * (numbers.end - numbers.start) as f64;
            tasks.push(Task::new(cost, move |work| drops.outcomes(work, numbers.clone())));
        }
        Ok(tasks)
    }
}
