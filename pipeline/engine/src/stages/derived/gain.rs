//! `gain`: each row against the row that differs from it only in one axis.

use std::cmp::Ordering;

use super::frame::matches;
use super::{
    Operation, against, as_float, flag_columns, indices, joint_flag, listing, measures, parameters, relative_column,
};
use crate::dataset::{Table, TableBuilder};
use crate::error::Result;
use crate::input::node::Node;
use crate::manifest::{Filter, compare};
use crate::value::{Column, Role};

#[derive(Debug)]
struct Gain {
    /// One condition, which lists values of an axis.
    baseline: Filter,
    only: Filter,
    parameters: Vec<Column>,
    flags: Vec<Column>,
    measures: Vec<Column>,
}

pub(super) fn parse(table: &Node, inputs: &[&[Column]]) -> Result<Box<dyn Operation>> {
    let baseline = Filter::parse(table, "baseline", inputs[0])?;
    if !matches!(&baseline.0[..], [only] if only.column.role == Role::Axis && only.comparisons.is_empty()) {
        return Err(table
            .require("baseline")?
            .error("expected one of the stage's axes with its baseline value, as in { scheme = \"equal\" }"));
    }
    let only = Filter::parse(table, "only", inputs[0])?;
    Ok(Box::new(Gain {
        baseline,
        only,
        parameters: parameters(inputs[0]),
        flags: flag_columns(inputs),
        measures: measures(table, inputs[0])?,
    }))
}

impl Operation for Gain {
    fn columns(&self) -> Vec<Column> {
        let baseline =
            Column { name: "baseline".to_owned(), label: "Baseline".to_owned(), ..self.baseline.0[0].column.clone() };
        let three =
            |it: &Column| [as_float(it), it.derived("baseline", "Baseline"), relative_column(it, "gain", "Gain in")];
        self.parameters
            .iter()
            .cloned()
            .chain([baseline])
            .chain(self.flags.clone())
            .chain(self.measures.iter().flat_map(three))
            .collect()
    }

    fn definition(&self) -> String {
        self.baseline.definition("baseline") + &self.only.definition("only") + &listing("columns", &self.measures)
    }

    fn compute(&self, inputs: &[Table], out: &mut TableBuilder, _: &dyn Fn(&str)) -> Result<()> {
        let (table, baselines) = (&self.only.apply(&inputs[0])?, self.baseline.apply(&inputs[0])?);
        let axis = table.index(&self.baseline.0[0].column.name)?;
        // An axis that the baselines do not use cannot tell them apart.
        let is_key = |&column: &usize| column != axis && baselines.cells(column).any(|cell| !cell.is_null());
        let keys: Vec<&str> =
            table.with_role(Role::Axis).filter(is_key).map(|column| table.columns()[column].name.as_str()).collect();
        let (parameters, measures) = (indices(table, &self.parameters)?, indices(table, &self.measures)?);
        for (row, other) in matches(table, &baselines, &keys)? {
            let baseline = baselines.cell(other, axis);
            if compare(&table.cell(row, axis), &baseline) != Some(Ordering::Equal) {
                let results = measures
                    .iter()
                    .flat_map(|&column| against(&table.cell(row, column), &baselines.cell(other, column)));
                let flags = self.flags.iter().map(|flag| joint_flag(flag, [(table, row), (&baselines, other)]));
                out.push(
                    parameters
                        .iter()
                        .map(|&column| table.cell(row, column))
                        .chain([baseline])
                        .chain(flags)
                        .chain(results),
                );
            }
        }
        Ok(())
    }
}
