//! `best`: the best row of each group under constraints.

use super::frame::{common_value, groups, names};
use super::operation::{Operands, Operation, Request, indices, listing};
use crate::base::{Column, Flag, Result, Role, Value};
use crate::dataset::{Doubt, Filter, Table, TableBuilder};
use crate::syntax::columns;
use crate::syntax::keys::{Form, Section, optional, required};
use crate::vocabulary::headings::{FEASIBLE, of_flag};

pub(super) const KEYS: &Section = &Section {
    title: "Stages of the kind `best`",
    keys: &[
        required(
            "kind",
            Form::Text,
            "`best`: the best row of each group, the first of equals; where none meets the \
             constraints, `feasible` is false",
        ),
        required("from", Form::Text, "The stage to search"),
        optional("where", Form::Filter, "The rows to use"),
        optional("by", Form::Names, "The columns that make a group; by default there is one group"),
        optional("maximize", Form::Text, "The column to make largest"),
        optional("minimize", Form::Text, "The column to make smallest"),
        optional("subject_to", Form::Filter, "The constraints"),
    ],
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Sense {
    Maximize,
    Minimize,
}

#[derive(Debug)]
pub(super) struct Best {
    by: Vec<Column>,
    goal: Column,
    sense: Sense,
    constraints: Filter,
    /// The input's columns but `feasible` and `input_reliable`, in their new roles.
    kept: Vec<Column>,
    /// Whether the choice of a winner can be in doubt.
    has_flag: bool,
}

pub(super) fn parse(request: Request) -> Result<Best> {
    let Request { table, from, filter, .. } = request;
    let (goal, sense) = match (table.get("maximize"), table.get("minimize")) {
        (Some(goal), None) => (goal, Sense::Maximize),
        (None, Some(goal)) => (goal, Sense::Minimize),
        _ => return Err(table.error("expected either `maximize` or `minimize`")),
    };
    let by = table.optional("by", |listed| columns::list(listed, from))?.unwrap_or_default();
    let constraints = Filter::parse(table, "subject_to", from)?;
    let goal = columns::numeric(goal, from)?.clone();
    let has_flag =
        constraints.columns().chain(filter.columns()).chain([&goal]).any(Column::may_be_in_doubt)
            || from.iter().any(|column| column.name == Flag::InputReliable.name());
    let own = [FEASIBLE.name, Flag::InputReliable.name()];
    let others = from.iter().filter(|column| !own.contains(&column.name.as_str()));
    let kept = others.map(|column| kept_column(column, &by, has_flag)).collect();
    Ok(Best { by, goal, sense, constraints, kept, has_flag })
}

/// An axis that makes no group becomes a setting: the winner's, and as doubtful as the choice.
fn kept_column(column: &Column, by: &[Column], has_flag: bool) -> Column {
    if by.contains(column) {
        return column.with_role(Role::Axis);
    }
    let mut kept = column.clone();
    if column.role == Role::Axis {
        kept.role = Role::Setting;
        kept.meaning.vouched_by.extend(has_flag.then_some(Flag::InputReliable));
    }
    kept
}

/// The rows of a table as candidates.
struct Contest<'a> {
    table: &'a Table,
    sense: Sense,
    goal: usize,
    goal_interval: Option<[usize; 2]>,
    goal_doubt: Doubt<'a>,
    feasible: Option<usize>,
    /// The rows that meet the constraints, and those for which that is in doubt; both sorted.
    allowed: Vec<usize>,
    perhaps_allowed: Vec<usize>,
}

impl<'a> Contest<'a> {
    fn new(best: &Best, table: &'a Table) -> Result<Self> {
        Ok(Self {
            table,
            sense: best.sense,
            goal: table.index(&best.goal.name)?,
            goal_interval: table.interval_of(&best.goal),
            goal_doubt: Doubt::of(table, [&best.goal]),
            feasible: table.find(FEASIBLE.name),
            allowed: best.constraints.rows(table)?,
            perhaps_allowed: best.constraints.doubtful_rows(table)?,
        })
    }

    /// A cell as something to make smallest.
    fn cost(&self, row: usize, column: usize) -> Option<f64> {
        let number = self.table.cell(row, column).number()?;
        Some(if self.sense == Sense::Maximize { -number } else { number })
    }

    fn is_feasible(&self, row: usize) -> bool {
        self.feasible.is_none_or(|column| self.table.cell(row, column) != Value::Bool(false))
    }

    fn is_allowed(&self, row: usize) -> bool {
        self.allowed.binary_search(&row).is_ok()
    }

    fn winner(&self, rows: &[usize]) -> Option<usize> {
        let candidates =
            rows.iter().copied().filter(|&row| self.is_allowed(row) && self.is_feasible(row));
        let costs = candidates.filter_map(|row| Some((self.cost(row, self.goal)?, row)));
        costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, row)| row)
    }

    /// The least cost that a row may have. A doubtful value without an interval may have any.
    fn least_cost(&self, row: usize) -> Option<f64> {
        if !self.goal_doubt.holds_in(row) {
            return self.cost(row, self.goal);
        }
        let ends = self.goal_interval.into_iter().flatten().filter_map(|end| self.cost(row, end));
        Some(ends.reduce(f64::min).unwrap_or(f64::NEG_INFINITY))
    }

    /// Whether the outcome could be another if a doubtful value of this row were known.
    fn casts_doubt(&self, row: usize, winner: Option<usize>) -> bool {
        let is_open = self.perhaps_allowed.binary_search(&row).is_ok()
            || self.is_allowed(row) && self.goal_doubt.holds_in(row);
        let to_beat =
            winner.and_then(|winner| self.cost(winner, self.goal)).unwrap_or(f64::INFINITY);
        is_open && (winner == Some(row) || self.least_cost(row).is_some_and(|cost| cost < to_beat))
    }
}

impl Best {
    /// Without a winner, a row still says which group it is and what all its rows share.
    fn shared_cell(&self, table: &Table, rows: &[usize], column: usize) -> Value {
        let about = &table.columns()[column];
        let is_parameter = about.role != Role::Result || self.by.contains(about);
        if is_parameter && about.name != self.goal.name {
            common_value(table, rows, column)
        } else {
            Value::Null
        }
    }

    /// Names each column that chose some of the `winners` by a value that is not reliable.
    fn remarks(&self, table: &Table, winners: &[usize]) -> Vec<String> {
        let constrained = self.constraints.columns().filter(|&column| *column != self.goal);
        let mut remarks = Vec::new();
        for column in constrained.chain([&self.goal]) {
            let doubt = Doubt::of(table, [column]);
            let doubtful = winners.iter().filter(|&&row| doubt.holds_in(row)).count();
            if doubtful > 0 {
                remarks.push(format!(
                    "`{}` decides, and is not reliable for {doubtful} of {} winners",
                    column.name,
                    winners.len()
                ));
            }
        }
        remarks
    }
}

impl Operation for Best {
    fn columns(&self) -> Vec<Column> {
        let flag = self.has_flag.then(|| of_flag(Flag::InputReliable).column());
        self.kept.iter().cloned().chain([FEASIBLE.column()]).chain(flag).collect()
    }

    fn definition(&self) -> String {
        let key = match self.sense {
            Sense::Maximize => "maximize",
            Sense::Minimize => "minimize",
        };
        let goal = format!("{key} = {}\n", crate::syntax::quoted(&self.goal.name));
        listing("by", &self.by) + &goal + &self.constraints.definition("subject_to")
    }

    fn compute(&self, operands: &Operands, out: &mut TableBuilder) -> Result<()> {
        let table = operands.from;
        let (contest, kept) = (Contest::new(self, table)?, indices(table, &self.kept)?);
        let earlier_flag = table.find(Flag::InputReliable.name());
        let mut winners = Vec::new();
        for rows in groups(&[table], &names(&self.by))? {
            let winner = contest.winner(&rows);
            let mut cells: Vec<Value> = match winner {
                Some(row) => kept.iter().map(|&column| table.cell(row, column)).collect(),
                None => kept.iter().map(|&column| self.shared_cell(table, &rows, column)).collect(),
            };
            cells.push(winner.is_some().into());
            if self.has_flag {
                let is_in_doubt = operands.is_selection_in_doubt
                    || rows.iter().any(|&row| contest.casts_doubt(row, winner))
                    || winner
                        .zip(earlier_flag)
                        .is_some_and(|(row, it)| table.cell(row, it) == false.into());
                cells.push((!is_in_doubt).into());
            }
            out.push(cells)?;
            winners.extend(winner);
        }
        self.remarks(table, &winners).iter().for_each(|remark| operands.work.note(remark));
        Ok(())
    }
}
