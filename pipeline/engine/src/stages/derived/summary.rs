//! `summary`: means, intervals and quantiles of groups of rows.

use effcap_sim::Estimate;

use super::frame::{groups, names, quantiles};
use super::{Operation, flag_columns, indices, joint_flag, listing, measures, number};
use crate::dataset::{Table, TableBuilder};
use crate::error::Result;
use crate::input::node::Node;
use crate::manifest::column_list;
use crate::value::{Column, Role, Type, Unit, Value};
use crate::vocabulary::result;

const QUANTILES: [(&str, &str, f64); 5] = [
    ("min", "Least", 0.0),
    ("p05", "5th percentile of", 0.05),
    ("median", "Median", 0.5),
    ("p95", "95th percentile of", 0.95),
    ("max", "Greatest", 1.0),
];

#[derive(Debug)]
struct Summary {
    by: Vec<Column>,
    /// Kept where a group's rows agree, and null elsewhere.
    settings: Vec<Column>,
    flags: Vec<Column>,
    measures: Vec<Column>,
}

pub(super) fn parse(table: &Node, inputs: &[&[Column]]) -> Result<Box<dyn Operation>> {
    let with_role = |role| inputs[0].iter().filter(move |column| column.role == role).cloned();
    let by = table.optional("by", |node| column_list(node, inputs[0]))?;
    let by = by.unwrap_or_else(|| with_role(Role::Axis).filter(|column| column.name != "drop").collect());
    let settings = with_role(Role::Setting).filter(|column| !by.contains(column)).collect();
    let flags = flag_columns(inputs).into_iter().filter(|flag| by.iter().all(|it| it.name != flag.name)).collect();
    Ok(Box::new(Summary { by, settings, flags, measures: measures(table, inputs[0])? }))
}

impl Operation for Summary {
    fn columns(&self) -> Vec<Column> {
        let statistics = |column: &Column| {
            let mean = column.derived("mean", "Mean");
            let [low, high] = mean.interval();
            let count = Column { holds: Type::Int, unit: Unit::None, ..column.derived("count", "Rows with") };
            [count, mean, low, high]
                .into_iter()
                .chain(QUANTILES.map(|(suffix, prefix, _)| column.derived(suffix, prefix)))
        };
        let keys = self.by.iter().map(|column| column.with_role(Role::Axis)).chain(self.settings.clone());
        keys.chain([result("count")])
            .chain(self.flags.clone())
            .chain(self.measures.iter().flat_map(statistics))
            .collect()
    }

    fn definition(&self) -> String {
        listing("by", &self.by) + &listing("columns", &self.measures)
    }

    fn compute(&self, inputs: &[Table], out: &mut TableBuilder, _: &dyn Fn(&str)) -> Result<()> {
        let table = &inputs[0];
        let (by, settings, measures) =
            (indices(table, &self.by)?, indices(table, &self.settings)?, indices(table, &self.measures)?);
        let constants: Vec<Option<Value>> = settings.iter().map(|&column| table.constant(column)).collect();
        for rows in groups(&[table], &names(&self.by))? {
            let common = |column| {
                Some(table.cell(rows[0], column))
                    .filter(|first| rows.iter().all(|&row| table.cell(row, column) == *first))
            };
            let mut cells: Vec<Value> = by.iter().map(|&column| table.cell(rows[0], column)).collect();
            cells.extend(
                settings
                    .iter()
                    .zip(&constants)
                    .map(|(&column, constant)| constant.clone().or_else(|| common(column)).unwrap_or_default()),
            );
            cells.push((rows.len() as u64).into());
            cells.extend(self.flags.iter().map(|flag| joint_flag(flag, rows.iter().map(|&row| (table, row)))));
            for &column in &measures {
                let numbers: Vec<f64> = rows.iter().filter_map(|&row| number(&table.cell(row, column))).collect();
                cells.push((numbers.len() as u64).into());
                let mean = Estimate::of_mean(&numbers);
                let interval = mean.and_then(|mean| mean.interval);
                cells.extend(
                    [mean.map(|it| it.value), interval.map(|it| it.0), interval.map(|it| it.1)].map(Value::from),
                );
                cells.extend(quantiles(&numbers, QUANTILES.map(|quantile| quantile.2))?);
            }
            out.push(cells);
        }
        Ok(())
    }
}
