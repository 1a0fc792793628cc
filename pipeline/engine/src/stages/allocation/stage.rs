//! An allocation, in blocks of drops.

use std::ops::Range;
use std::sync::Arc;

use effcap_model::Error as ModelError;
use effcap_model::allocation::{Allocator, Objective, Scheme};

use super::cell::{cell, scheme};
use super::columns::{BY_DROP, BY_USER, CellRow, DEMANDS, UserRow};
use super::drops::Drops;
use super::outcome::{Details, DropOutcome, UserOutcome};
use super::population::CellUsers;
use super::remarks::remarks;
use crate::base::{Column, Result};
use crate::cache::{Family, Work};
use crate::dataset::{GROUP_ROWS, Sink, Table, TableBuilder};
use crate::input::Axis;
use crate::plan::{Case, Cases, Grid, invalid};
use crate::stages::batches::{blocks, in_windows};
use crate::stages::fields::{self, Field};
use crate::stages::grid_stage::{GridStage, RowsPerPoint, Task, begin_row};
use crate::stages::roughness;
use crate::vocabulary::choices::RowKind;
use crate::vocabulary::{Heading, Param};

/// The most drops in a block, and the most blocks that are in memory at once.
const BLOCK_DROPS: f64 = 64.0;
const WINDOW_BLOCKS: usize = 512;

const INFEASIBLE: &str = "where `feasible` is false, the least rates cannot all be met, and \
    `proposed` gives no allocation: see `unmet` and `needed_power`";
const UNSERVABLE: &str = "some users get nothing under any allocation: the station is starved, or \
    the formula promises no load at their `delay_bound` (`analyze` gives its `shortest_delay`)";

pub(in crate::stages) struct AllocationStage;

/// Some drops of one point: a few milliseconds of work.
struct DropBlock<'a> {
    drops: Arc<Drops<'a>>,
    numbers: Range<u64>,
}

fn user_row(users: CellUsers, drop: u64, user: usize, outcome: UserOutcome) -> UserRow {
    UserRow {
        drop,
        user: user as u64,
        name: users.name(user),
        theta: users.theta(user),
        delay_bound: users.delay_bound(user),
        violation: users.violation(user),
        min_rate: users.min_rate(user),
        weight: users.own_weight(user),
        per: users.per(user),
        outcome,
    }
}

impl DropBlock<'_> {
    fn push<R>(
        &self,
        table: &mut TableBuilder,
        fields: &[Field<R>],
        result: &R,
        outcome: &DropOutcome,
    ) -> Result<()> {
        let mut row = begin_row(table, &self.drops.case)?;
        fields::fill(&mut row, fields, result)?;
        fields::fill(&mut row, DEMANDS, &outcome.demands)?;
        fields::finish(row, roughness::fields(self.drops.grid), &outcome.trust)
    }

    fn tell(&self, outcome: &DropOutcome, work: &Work) {
        outcome.trust.tell(work);
        if outcome.demands.unmet.is_some() && matches!(self.drops.scheme, Scheme::Proposed(..)) {
            work.note(INFEASIBLE);
        }
        if outcome.has_unservable_users {
            work.note(UNSERVABLE);
        }
    }

    fn rows(&self, columns: &Arc<[Column]>, work: &Work) -> Result<Table> {
        let outcomes = self.drops.outcomes(work, self.numbers.clone())?;
        work.monitor.advance(outcomes.len() as u64);
        let mut table = TableBuilder::new(columns.clone());
        for (drop, outcome) in self.numbers.clone().zip(outcomes) {
            self.tell(&outcome, work);
            match &outcome.details {
                &Details::Cell(cell) => {
                    self.push(&mut table, BY_DROP, &CellRow { drop, outcome: cell }, &outcome)?;
                }
                Details::Users(users) => {
                    for (user, &own) in users.iter().enumerate() {
                        let row = user_row(self.drops.users(), drop, user, own);
                        self.push(&mut table, BY_USER, &row, &outcome)?;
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
        let own = fields::headings(BY_DROP).chain(fields::headings(BY_USER));
        own.chain(fields::headings(DEMANDS)).chain(roughness::headings()).collect()
    }

    fn result_columns(&self, grid: &Grid) -> Vec<Column> {
        let mut columns = if grid.always_has(Param::Rows, RowKind::Users) {
            fields::columns(BY_USER)
        } else {
            fields::columns(BY_DROP)
        };
        columns.extend(fields::columns(DEMANDS));
        roughness::judged(grid, columns)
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
