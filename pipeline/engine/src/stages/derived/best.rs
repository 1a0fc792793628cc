//! `best`: the best row of each group under constraints.

use super::frame::{groups, names};
use super::{Operation, indices, listing};
use crate::dataset::{Table, TableBuilder};
use crate::error::Result;
use crate::input::node::Node;
use crate::manifest::{Filter, column_list, numeric_column};
use crate::value::{Column, Role, Value};
use crate::vocabulary::result;

#[derive(Debug)]
struct Best {
    by: Vec<Column>,
    goal: Column,
    maximizes: bool,
    constraints: Filter,
    /// The input's columns but `feasible`, in their new roles.
    kept: Vec<Column>,
}

pub(super) fn parse(table: &Node, inputs: &[&[Column]]) -> Result<Box<dyn Operation>> {
    let (goal, maximizes) = match (table.get("maximize"), table.get("minimize")) {
        (Some(goal), None) => (goal, true),
        (None, Some(goal)) => (goal, false),
        _ => return Err(table.error("expected either `maximize` or `minimize`")),
    };
    let by = table.optional("by", |node| column_list(node, inputs[0]))?.unwrap_or_default();
    let role = |column: &Column| match column.role {
        _ if by.contains(column) => Role::Axis,
        Role::Axis => Role::Setting,
        other => other,
    };
    let kept = inputs[0]
        .iter()
        .filter(|column| column.name != "feasible")
        .map(|column| column.with_role(role(column)))
        .collect();
    let constraints = Filter::parse(table, "subject_to", inputs[0])?;
    Ok(Box::new(Best { by, goal: numeric_column(goal, inputs[0])?.clone(), maximizes, constraints, kept }))
}

impl Best {
    /// Names each column that chose some of the `winners` by a value that is not reliable.
    fn remarks(&self, table: &Table, winners: &[usize]) -> Vec<String> {
        let remark = |column: &Column| {
            let doubtful = winners.iter().filter(|&&row| table.is_doubtful(row, column)).count();
            (doubtful > 0).then(|| {
                format!("`{}` decides, and is not reliable for {doubtful} of {} winners", column.name, winners.len())
            })
        };
        let constrained = self.constraints.0.iter().map(|it| &it.column).filter(|&column| *column != self.goal);
        constrained.chain([&self.goal]).filter_map(remark).collect()
    }
}

impl Operation for Best {
    fn columns(&self) -> Vec<Column> {
        self.kept.iter().cloned().chain([result("feasible")]).collect()
    }

    fn definition(&self) -> String {
        let sense = if self.maximizes { "maximize" } else { "minimize" };
        format!(
            "{}{sense} = \"{}\"\n{}",
            listing("by", &self.by),
            self.goal.name,
            self.constraints.definition("subject_to")
        )
    }

    fn compute(&self, inputs: &[Table], out: &mut TableBuilder, note: &dyn Fn(&str)) -> Result<()> {
        let table = &inputs[0];
        let (goal, kept, allowed) =
            (table.index(&self.goal.name)?, indices(table, &self.kept)?, self.constraints.rows(table)?);
        let feasible = table.find("feasible");
        let cost = |&row: &usize| {
            let is_candidate = allowed.binary_search(&row).is_ok()
                && feasible.is_none_or(|column| table.cell(row, column) != Value::Bool(false));
            let value = table.cell(row, goal).number().filter(|_| is_candidate)?;
            Some((if self.maximizes { -value } else { value }, row))
        };
        let mut winners = Vec::new();
        for rows in groups(&[table], &names(&self.by))? {
            let best = rows.iter().filter_map(cost).min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1);
            winners.extend(best);
            // Without a winner, the row still says which group it is and what all its rows share.
            let shared = |column: usize| {
                let first = table.cell(rows[0], column);
                let is_parameter =
                    table.columns()[column].role != Role::Result || self.by.contains(&table.columns()[column]);
                if is_parameter && column != goal && rows.iter().all(|&row| table.cell(row, column) == first) {
                    first
                } else {
                    Value::Null
                }
            };
            let cells = kept.iter().map(|&column| best.map_or_else(|| shared(column), |row| table.cell(row, column)));
            out.push(cells.chain([best.is_some().into()]));
        }
        self.remarks(table, &winners).iter().for_each(|remark| note(remark));
        Ok(())
    }
}
