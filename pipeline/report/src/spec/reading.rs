//! Rows of a stage, and values that are read from them.

use effcap_engine::base::{Column, Result, Type};
use effcap_engine::dataset::Filter;
use effcap_engine::manifest::{Stage, find_stage};
use effcap_engine::syntax::keys::{Form, Section, optional, required};
use effcap_engine::syntax::{Choice, Element, columns};
use effcap_engine::vocabulary::headings::COUNT;

pub(super) const VALUE: &Section = &Section {
    title: "Values",
    keys: &[
        required("stage", Form::Text, "The stage to read"),
        optional("where", Form::Filter, "The rows to read"),
        required("column", Form::Text, "The column to read"),
        optional(
            "statistic",
            Form::Choice(Statistic::names),
            "`only` (the default: the rows must agree), `min`, `max`, `mean`, `median`, \
             `count`, or `extreme` for the largest magnitude",
        ),
    ],
};

/// Some rows of one stage.
#[derive(Debug, Clone)]
pub struct Selection {
    pub stage: usize,
    pub filter: Filter,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Statistic {
    Only,
    Min,
    Max,
    Mean,
    Median,
    Count,
    /// The largest magnitude.
    Extreme,
}

impl Choice for Statistic {
    const OPTIONS: &'static [(&'static str, Self)] = &[
        ("only", Self::Only),
        ("min", Self::Min),
        ("max", Self::Max),
        ("mean", Self::Mean),
        ("median", Self::Median),
        ("count", Self::Count),
        ("extreme", Self::Extreme),
    ];
}

/// One column of some rows, and how to make one value of it.
#[derive(Debug, Clone)]
pub struct Reading {
    pub selection: Selection,
    pub column: Column,
    pub statistic: Option<Statistic>,
}

impl Selection {
    /// The stage that `stage` names, under the `where` of each of the `tables`; and its columns.
    pub(super) fn parse<'a>(
        stage: &Element,
        tables: &[&Element],
        stages: &'a [Stage],
    ) -> Result<(Self, &'a [Column])> {
        let stage = find_stage(stage, stages)?;
        let Stage { columns, computation, .. } = &stages[stage];
        computation.check_loadable(None, "the page")?;
        let mut filter = Filter::default();
        for table in tables {
            filter = filter.and(Filter::parse(table, "where", columns)?);
        }
        Ok((Self { stage, filter }, columns))
    }
}

impl Reading {
    pub(super) fn parse(table: &Element, stages: &[Stage]) -> Result<Self> {
        let (selection, offered) = Selection::parse(table.require("stage")?, &[table], stages)?;
        let statistic = table.optional("statistic", Element::choice)?;
        let column = match statistic {
            None | Some(Statistic::Only | Statistic::Count) => {
                columns::one(table.require("column")?, offered)?
            }
            Some(_) => columns::numeric(table.require("column")?, offered)?,
        };
        Ok(Self { selection, column: column.clone(), statistic })
    }

    /// The column that describes the outcome, which a count changes.
    pub fn outcome(&self) -> Column {
        match self.statistic {
            Some(Statistic::Count) => COUNT.column(),
            Some(Statistic::Mean | Statistic::Median) => {
                Column { holds: Type::Float, ..self.column.clone() }
            }
            _ => self.column.clone(),
        }
    }
}
