//! Which parameters a point uses, by the rules in their declarations.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::point::Point;
use super::site_files::SiteFiles;
use crate::input::attached::AttachedTable;
use crate::vocabulary::{Fact, GridKind, Param, SiteUse};

pub(super) type AttachedTables = BTreeMap<Param, Arc<AttachedTable>>;

#[derive(Debug, Clone)]
pub(super) struct Usage<'a> {
    kind: GridKind,
    tables: &'a AttachedTables,
    /// The stage's parameters.
    pub parameters: Vec<Param>,
    /// Those of them that some points do not use.
    pub conditional: Vec<Param>,
}

/// Whether any of its rules can hold in this kind of stage.
fn may_be_unused(param: Param, kind: GridKind) -> bool {
    let is_possible = |fact: &Fact<Param>| match *fact {
        Fact::In(other) => other == kind,
        Fact::OnSite => kind == GridKind::Simulation,
        _ => true,
    };
    param.declaration().unused.iter().any(|rule| rule.facts.iter().all(is_possible))
}

impl<'a> Usage<'a> {
    pub fn new(kind: GridKind, tables: &'a AttachedTables) -> Self {
        let parameters: Vec<Param> = Param::of(kind).collect();
        let conditional = Param::of(kind).filter(|&param| may_be_unused(param, kind)).collect();
        Self { kind, tables, parameters, conditional }
    }

    fn is_given(&self, param: Param, point: &Point) -> bool {
        point.has(param) || self.tables.contains_key(&param)
    }

    pub fn is_site(&self, point: &Point) -> bool {
        is_site(self.kind, |param| self.is_given(param, point))
    }

    pub fn site_files(&self) -> SiteFiles<'_> {
        let [nodes, flows] =
            [Param::NodesFile, Param::FlowsFile].map(|it| self.tables.get(&it).map(AsRef::as_ref));
        SiteFiles { nodes, flows }
    }

    fn holds(&self, fact: Fact<Param>, point: &Point) -> bool {
        match fact {
            Fact::In(kind) => kind == self.kind,
            Fact::OnSite => self.is_site(point),
            Fact::OffSite => !self.is_site(point),
            Fact::Given(param) => self.is_given(param, point),
            Fact::Absent(param) => !self.is_given(param, point),
            Fact::Is(param, choice) => point.chosen(param) == Some(choice),
            Fact::IsNot(param, choice) => point.chosen(param) != Some(choice),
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

pub(super) fn is_site(kind: GridKind, is_given: impl Fn(Param) -> bool) -> bool {
    kind == GridKind::Simulation && (is_given(Param::Layout) || is_given(Param::NodesFile))
}

/// Whether a parameter of this kind of stage has a column there.
pub(super) fn has_column(param: Param, kind: GridKind, is_site: bool) -> bool {
    !param.is_file()
        && match param.declaration().site_use {
            SiteUse::Any => true,
            SiteUse::OnlySites => is_site || kind != GridKind::Simulation,
            SiteUse::NoSites => !is_site,
        }
}
