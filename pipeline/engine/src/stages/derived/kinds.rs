//! The kinds of derived stage, and what they do alike.

use std::sync::Arc;

use super::operation::{Operands, Operation, Output, Request};
use super::{best, compare, compute, gain, summary};
use crate::base::{Column, EngineError, Flag, Result, Role, counted};
use crate::cache::Work;
use crate::dataset::{Dataset, Filter, Sink};
use crate::syntax::keys::Section;
use crate::syntax::{Choice, Element};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DerivedKind {
    Summary,
    Gain,
    Compare,
    Best,
    Compute,
}

impl Choice for DerivedKind {
    const OPTIONS: &'static [(&'static str, Self)] = &[
        ("summary", Self::Summary),
        ("gain", Self::Gain),
        ("compare", Self::Compare),
        ("best", Self::Best),
        ("compute", Self::Compute),
    ];
}

impl DerivedKind {
    pub fn keys(self) -> &'static Section {
        match self {
            Self::Summary => summary::KEYS,
            Self::Gain => gain::KEYS,
            Self::Compare => compare::KEYS,
            Self::Best => best::KEYS,
            Self::Compute => compute::KEYS,
        }
    }

    fn operation(self, request: Request) -> Result<Box<dyn Operation>> {
        Ok(match self {
            Self::Summary => Box::new(summary::parse(request)?),
            Self::Gain => Box::new(gain::parse(request)?),
            Self::Compare => Box::new(compare::parse(request)?),
            Self::Best => Box::new(best::parse(request)?),
            Self::Compute => Box::new(compute::parse(request)?),
        })
    }
}

#[derive(Debug)]
pub struct Derived {
    pub kind: DerivedKind,
    /// Whether it takes every result that its input has, so that a later release may add to them.
    pub has_default_columns: bool,
    filter: Filter,
    operation: Box<dyn Operation>,
}

impl Derived {
    /// `inputs` has the columns of the stage under `from`, and then of the one under `reference`.
    /// `results` has all that stages on a grid can have.
    pub(crate) fn parse(
        kind: DerivedKind,
        table: &Element,
        inputs: &[&[Column]],
        results: &[Column],
    ) -> Result<Self> {
        kind.keys().check(table)?;
        let [from, reference] = [0, 1].map(|index| inputs.get(index).copied().unwrap_or_default());
        let filter = Filter::parse(table, "where", from)?;
        let operation =
            kind.operation(Request { table, from, reference, filter: &filter, results })?;
        Ok(Self { kind, has_default_columns: table.get("columns").is_none(), filter, operation })
    }

    /// Doubt about what a row was made from is doubt about each of its results.
    pub(crate) fn columns(&self) -> Vec<Column> {
        let mut columns = self.operation.columns();
        if columns.iter().any(|column| column.name == Flag::InputReliable.name()) {
            for column in columns.iter_mut().filter(|it| it.role == Role::Result && !it.is_flag()) {
                column.meaning.vouched_by.insert(Flag::InputReliable);
            }
        }
        columns
    }

    /// Its lines in a canonical manifest.
    pub(crate) fn definition(&self) -> String {
        self.filter.definition("where") + &self.operation.definition()
    }

    pub(crate) fn compute(
        &self,
        inputs: &[&Dataset],
        columns: &Arc<[Column]>,
        work: &Work,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let views = inputs.iter().map(|input| input.view()).collect::<Result<Vec<_>>>()?;
        let Some(whole) = views.first() else {
            return Err(EngineError::Failed("a derived stage has no input".to_owned()));
        };
        let doubtful = whole.doubtfully_filtered(&self.filter)?;
        if doubtful > 0 {
            let rows = counted(doubtful, "row");
            work.note(&format!("`where` keeps or drops {rows} by values that are not reliable"));
        }
        let operands = Operands {
            whole,
            filter: &self.filter,
            reference: views.get(1),
            is_selection_in_doubt: doubtful > 0,
            work,
        };
        self.operation.compute(&operands, &mut Output { columns, sink, monitor: work.monitor })
    }
}
