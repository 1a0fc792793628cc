//! `compare`: the error of one stage against another.

use std::collections::HashSet;

use super::frame::matches;
use super::{
    Operation, against, as_float, flag_columns, indices, joint_flag, listing, measures, parameters, relative_column,
};
use crate::dataset::{Table, TableBuilder};
use crate::error::{Error, Result};
use crate::input::node::Node;
use crate::value::{Column, Role};

#[derive(Debug)]
struct Compare {
    parameters: Vec<Column>,
    /// The parameters of both stages that are an axis of either.
    keys: Vec<String>,
    /// The reference's own axes.
    extras: Vec<Column>,
    flags: Vec<Column>,
    /// Each with the ends of the reference's interval, if it has one.
    measures: Vec<(Column, Vec<Column>)>,
}

pub(super) fn parse(table: &Node, inputs: &[&[Column]]) -> Result<Box<dyn Operation>> {
    let (tested, reference) = (inputs[0], inputs[1]);
    let theirs = |name: &str| reference.iter().find(|column| column.name == name);
    let shared: Vec<Column> =
        tested.iter().filter(|it| theirs(&it.name).is_some_and(|other| other.unit == it.unit)).cloned().collect();
    let (mut parameters, mut keys) = (parameters(tested), Vec::new());
    for column in &mut parameters {
        if theirs(&column.name)
            .is_some_and(|other| other.holds == column.holds && [other.role, column.role].contains(&Role::Axis))
        {
            column.role = Role::Axis;
            keys.push(column.name.clone());
        }
    }
    let is_extra = |column: &&Column| column.role == Role::Axis && !keys.contains(&column.name);
    let extras = reference.iter().filter(is_extra).cloned().collect();
    let with_interval = |column: Column| {
        let ends = column.interval().iter().filter_map(|end| theirs(&end.name).cloned()).collect::<Vec<_>>();
        (column, if ends.len() == 2 { ends } else { Vec::new() })
    };
    Ok(Box::new(Compare {
        parameters,
        keys,
        extras,
        flags: flag_columns(inputs),
        measures: measures(table, &shared)?.into_iter().map(with_interval).collect(),
    }))
}

impl Compare {
    /// A parameter that one side does not use cannot tell its rows apart.
    fn keys_in_use(&self, tested: &Table, reference: &Table) -> Vec<&str> {
        let is_used = |table: &Table, name: &str| {
            table.find(name).is_some_and(|column| table.cells(column).any(|cell| !cell.is_null()))
        };
        self.keys.iter().map(String::as_str).filter(|key| is_used(tested, key) && is_used(reference, key)).collect()
    }

    /// Settings that differ between the stages, and rows that are in none of the `pairs`.
    fn remarks(&self, tested: &Table, reference: &Table, pairs: &[(usize, usize)]) -> Vec<String> {
        let constant = |table: &Table, name: &str| table.constant(table.find(name)?).filter(|value| !value.is_null());
        let differs = |column: &Column| {
            let (ours, theirs) = (constant(tested, &column.name)?, constant(reference, &column.name)?);
            (ours != theirs).then(|| format!("`{}` is {ours} in one stage and {theirs} in its reference", column.name))
        };
        let mut remarks: Vec<String> = self.parameters.iter().filter_map(differs).collect();
        let (ours, theirs): (HashSet<usize>, HashSet<usize>) = pairs.iter().copied().unzip();
        // One stage is often the finer; it is odd only if both have rows to spare.
        if let (ours @ 1.., theirs @ 1..) = (tested.height() - ours.len(), reference.height() - theirs.len()) {
            remarks.push(format!(
                "{ours} of the stage's rows and {theirs} of the reference's have no partner, and are left out"
            ));
        }
        remarks
    }
}

impl Operation for Compare {
    fn columns(&self) -> Vec<Column> {
        let results = |(column, ends): &(Column, Vec<Column>)| {
            let reference = column.derived("reference", "Reference");
            let interval = reference.interval().into_iter().take(ends.len());
            [as_float(column), reference, relative_column(column, "error", "Error in")].into_iter().chain(interval)
        };
        self.parameters
            .iter()
            .chain(&self.extras)
            .chain(&self.flags)
            .cloned()
            .chain(self.measures.iter().flat_map(results))
            .collect()
    }

    fn definition(&self) -> String {
        listing("columns", &self.measures.iter().map(|measure| measure.0.clone()).collect::<Vec<_>>())
    }

    fn compute(&self, inputs: &[Table], out: &mut TableBuilder, note: &dyn Fn(&str)) -> Result<()> {
        let (tested, reference) = (&inputs[0], &inputs[1]);
        let keys = self.keys_in_use(tested, reference);
        let pairs = matches(tested, reference, &keys)?;
        if pairs.is_empty() && tested.height() > 0 && reference.height() > 0 {
            return Err(Error::Input(format!(
                "the compared stages have no point in common; rows must agree in {}",
                keys.join(", ")
            )));
        }
        self.remarks(tested, reference, &pairs).iter().for_each(|remark| note(remark));
        let (parameters, extras) = (indices(tested, &self.parameters)?, indices(reference, &self.extras)?);
        let locate = |(column, ends): &(Column, Vec<Column>)| {
            Ok((tested.index(&column.name)?, reference.index(&column.name)?, indices(reference, ends)?))
        };
        let measures = self.measures.iter().map(locate).collect::<Result<Vec<_>>>()?;
        for (row, other) in pairs {
            let parameter = |&column: &usize| {
                let (cell, about) = (tested.cell(row, column), &tested.columns()[column]);
                let stand_in =
                    reference.find(&about.name).filter(|_| cell.is_null() && self.keys.contains(&about.name));
                stand_in.map_or(cell, |column| reference.cell(other, column))
            };
            let results = measures.iter().flat_map(|(ours, theirs, ends)| {
                let three = against(&tested.cell(row, *ours), &reference.cell(other, *theirs));
                three.into_iter().chain(ends.iter().map(|&end| reference.cell(other, end)))
            });
            let extras = extras.iter().map(|&column| reference.cell(other, column));
            let flags = self.flags.iter().map(|flag| joint_flag(flag, [(tested, row), (reference, other)]));
            out.push(parameters.iter().map(parameter).chain(extras).chain(flags).chain(results));
        }
        Ok(())
    }
}
