//! Finding the best row of a group in one pass, and whether that choice is in doubt.

use crate::base::{Column, Flag, Result, Value};
use crate::dataset::{Doubt, Filter, Row, Table};
use crate::vocabulary::headings::FEASIBLE;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sense {
    Maximize,
    Minimize,
}

#[derive(Debug, Clone, Copy)]
struct Leader {
    row: Row,
    cost: f64,
    is_in_doubt: bool,
}

/// How a group stands after some of its rows.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Standing {
    leader: Option<Leader>,
    /// The least cost that a row might have, if its doubtful values were known.
    least_open_cost: Option<f64>,
}

impl Standing {
    pub fn winner(&self) -> Option<Row> {
        self.leader.map(|leader| leader.row)
    }

    /// Whether the outcome could be another.
    pub fn is_in_doubt(&self) -> bool {
        let to_beat = self.leader.map_or(f64::INFINITY, |leader| leader.cost);
        self.leader.is_some_and(|leader| leader.is_in_doubt)
            || self.least_open_cost.is_some_and(|cost| cost < to_beat)
    }
}

/// The rows of a table as candidates.
pub(super) struct Contest<'a> {
    table: &'a Table,
    sense: Sense,
    goal: usize,
    goal_interval: Option<[usize; 2]>,
    goal_doubt: Doubt<'a>,
    feasible: Option<usize>,
    input_reliable: Option<usize>,
    /// For each row, whether it meets the constraints, and whether that is in doubt.
    is_allowed: Vec<bool>,
    is_perhaps_allowed: Vec<bool>,
}

impl<'a> Contest<'a> {
    pub fn new(
        table: &'a Table,
        goal: &Column,
        sense: Sense,
        constraints: &Filter,
    ) -> Result<Self> {
        let marked = |rows: Vec<usize>| {
            let mut marks = vec![false; table.height()];
            rows.into_iter().for_each(|row| marks[row] = true);
            marks
        };
        Ok(Self {
            table,
            sense,
            goal: table.index(&goal.name)?,
            goal_interval: table.interval_of(goal),
            goal_doubt: Doubt::of(table, [goal]),
            feasible: table.find(FEASIBLE.name),
            input_reliable: table.find(Flag::InputReliable.name()),
            is_allowed: marked(constraints.rows(table)?),
            is_perhaps_allowed: marked(constraints.doubtful_rows(table)?),
        })
    }

    /// A cell as something to make smallest.
    fn cost(&self, row: usize, column: usize) -> Option<f64> {
        let number = self.table.cell(row, column).number()?;
        Some(if self.sense == Sense::Maximize { -number } else { number })
    }

    fn is_false(&self, row: usize, column: Option<usize>) -> bool {
        column.is_some_and(|column| self.table.cell(row, column) == Value::Bool(false))
    }

    /// The least cost that a row may have. A doubtful value without an interval may have any.
    fn least_cost(&self, row: usize) -> Option<f64> {
        if !self.goal_doubt.holds_in(row) {
            return self.cost(row, self.goal);
        }
        let ends = self.goal_interval.into_iter().flatten().filter_map(|end| self.cost(row, end));
        Some(ends.reduce(f64::min).unwrap_or(f64::NEG_INFINITY))
    }

    /// Enters a row, which is at `position` among all, for its group. The first of equals wins.
    pub fn enter(&self, row: usize, position: usize, standing: &mut Standing) {
        let is_open =
            self.is_perhaps_allowed[row] || self.is_allowed[row] && self.goal_doubt.holds_in(row);
        if is_open {
            let costs = self.least_cost(row).into_iter().chain(standing.least_open_cost);
            standing.least_open_cost = costs.reduce(f64::min);
        }
        if self.is_allowed[row]
            && !self.is_false(row, self.feasible)
            && let Some(cost) = self.cost(row, self.goal)
            && standing.leader.is_none_or(|leader| cost.total_cmp(&leader.cost).is_lt())
        {
            let is_in_doubt = is_open || self.is_false(row, self.input_reliable);
            standing.leader = Some(Leader { row: position as Row, cost, is_in_doubt });
        }
    }
}
