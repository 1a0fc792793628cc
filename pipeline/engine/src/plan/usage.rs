//! Which parameters a point uses, by the rules in their declarations.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::point::Point;
use crate::input::attached::AttachedTable;
use crate::vocabulary::{Fact, GridKind, Param};

pub(super) type AttachedTables = BTreeMap<Param, Arc<AttachedTable>>;

#[derive(Debug, Clone)]
pub(super) struct Usage<'a> {
    kind: GridKind,
    tables: &'a AttachedTables,
    has_plain_delays: bool,
    /// The stage's parameters.
    pub parameters: Vec<Param>,
    /// Those of them that some points do not use.
    pub conditional: Vec<Param>,
}

impl<'a> Usage<'a> {
    pub fn new(kind: GridKind, tables: &'a AttachedTables, has_plain_delays: bool) -> Self {
        let parameters: Vec<Param> = Param::of(kind).collect();
        let conditional =
            Param::of(kind).filter(|it| !it.declaration().unused.is_empty()).collect();
        Self { kind, tables, has_plain_delays, parameters, conditional }
    }

    fn is_given(&self, param: Param, point: &Point) -> bool {
        point.has(param) || self.tables.contains_key(&param)
    }

    fn holds(&self, fact: Fact<Param>, point: &Point) -> bool {
        match fact {
            Fact::In(kind) => kind == self.kind,
            Fact::PlainDelays => self.has_plain_delays,
            Fact::Given(param) => self.is_given(param, point),
            Fact::Absent(param) => !self.is_given(param, point),
            Fact::Is(param, choice) => point.get(param).text() == Some(choice),
            Fact::IsNot(param, choice) => point.get(param).text() != Some(choice),
            Fact::Fills(param, column) => {
                self.tables.get(&param).is_some_and(|it| it.fills(column))
            }
            Fact::FillsOneOf(param, columns) => {
                self.tables.get(&param).is_some_and(|it| it.fills_one_of(columns))
            }
            Fact::Lacks(param, column) => self.tables.get(&param).is_none_or(|it| it.lacks(column)),
        }
    }

    /// Why a point with its defaults filled in has no use for `param`, if it has none.
    pub fn unused_because(&self, param: Param, point: &Point) -> Option<&'static str> {
        let mut rules = param.declaration().unused.iter();
        let met = rules.find(|rule| rule.facts.iter().all(|&fact| self.holds(fact, point)));
        met.map(|rule| rule.reason)
    }
}

/// Whether the value of `other`, and not just its presence, can decide if `param` is used.
pub(super) fn decides(other: Param, param: Param) -> bool {
    let mut facts = param.declaration().unused.iter().flat_map(|rule| &rule.facts);
    facts.any(|fact| matches!(*fact, Fact::Is(it, _) | Fact::IsNot(it, _) if it == other))
}

pub(super) fn is_site(_kind: GridKind, _is_given: impl Fn(Param) -> bool) -> bool {
    false
}

/// Whether a parameter of this kind of stage has a column there.
pub(super) fn has_column(param: Param, _kind: GridKind, _is_site: bool) -> bool {
    !param.is_file()
}
