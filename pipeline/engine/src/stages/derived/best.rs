//! `best`: the best row of each group under constraints.

use super::common::common_values;
use super::contest::{Contest, Sense, Standing};
use super::operation::{Operands, Operation, Output, Request, listing};
use crate::base::{Column, Flag, Result, Role, Value};
use crate::dataset::{Cells, CellsBuilder, Codes, Doubt, Filter, GROUP_ROWS, Groups, Table, View};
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

impl Best {
    fn standings(&self, from: &View, codes: &Codes) -> Result<Vec<Standing>> {
        let feasible = FEASIBLE.column();
        let read = from.with_companions(self.constraints.columns().chain([&self.goal, &feasible]));
        let mut standings = vec![Standing::default(); codes.count];
        let batches = from.batches(&read).zip(codes.of_row.chunks(GROUP_ROWS));
        for (number, (batch, codes)) in batches.enumerate() {
            let batch = batch?;
            let contest = Contest::new(&batch, &self.goal, self.sense, &self.constraints)?;
            for (row, &code) in codes.iter().enumerate() {
                contest.enter(row, number * GROUP_ROWS + row, &mut standings[code as usize]);
            }
        }
        Ok(standings)
    }

    /// Without a winner, a row still says which group it is and what all its rows share.
    fn is_told_without_winner(&self, column: &Column) -> bool {
        let is_in_by = self.by.iter().any(|it| it.name == column.name);
        (column.role != Role::Result || is_in_by) && column.name != self.goal.name
    }

    /// Names each column that chose some of the `winners` by a value that is not reliable.
    fn remarks(&self, winners: &Table) -> Vec<String> {
        let constrained = self.constraints.columns().filter(|&column| *column != self.goal);
        let mut remarks = Vec::new();
        for column in constrained.chain([&self.goal]) {
            let doubt = Doubt::of(winners, [column]);
            let doubtful = (0..winners.height()).filter(|&row| doubt.holds_in(row)).count();
            if doubtful > 0 {
                remarks.push(format!(
                    "`{}` decides, and is not reliable for {doubtful} of {} winners",
                    column.name,
                    winners.height()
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

    fn compute(&self, operands: &Operands, out: &mut Output) -> Result<()> {
        let from = &operands.selected()?;
        let codes = Codes::read(&[from], &self.by)?;
        let standings = self.standings(from, &codes)?;
        let winners = from.take(standings.iter().filter_map(Standing::winner));
        let winners = winners.load(from.columns().iter())?;
        let groups = (winners.height() < standings.len()).then(|| Groups::of(&codes));
        let mut cells = Vec::new();
        for column in &self.kept {
            let won = winners.cells_of(column)?;
            let otherwise = match &groups {
                None => {
                    cells.push(won.clone());
                    continue;
                }
                Some(groups) if self.is_told_without_winner(column) => {
                    common_values(from, groups, column)?
                }
                Some(_) => Cells::Same(Value::Null),
            };
            let mut won = (0..winners.height()).map(|row| won.get(row));
            let values = standings.iter().enumerate().map(|(group, standing)| {
                standing.winner().and_then(|_| won.next()).unwrap_or_else(|| otherwise.get(group))
            });
            cells.push(CellsBuilder::collect(column, values)?);
        }
        cells.push(Cells::of_flags(standings.iter().map(|it| Some(it.winner().is_some()))));
        if self.has_flag {
            let is_sure = |it: &Standing| !operands.is_selection_in_doubt && !it.is_in_doubt();
            cells.push(Cells::of_flags(standings.iter().map(|it| Some(is_sure(it)))));
        }
        operands.note(self.remarks(&winners));
        out.write(cells, standings.len())
    }
}
