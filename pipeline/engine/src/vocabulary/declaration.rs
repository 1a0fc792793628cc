//! What a row of the table of parameters says. `P` is the type that names parameters.

use super::domain::{Domain, TableKind};
use super::kind::GridKind;
use crate::base::{ManifestFormat, Unit, Value};
use crate::syntax::Choice;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fallback {
    /// The default, as a user would type it.
    Is(&'static str),
    /// No default value; what leaving the parameter out means.
    Means(&'static str),
}

/// What a parameter describes. Where there is none of that, it has no effect.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Anything,
    Stations,
    Wifi,
    /// A station's queue.
    Queue,
}

/// Which simulations take a parameter that simulations take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SiteUse {
    Any,
    OnlySites,
    NoSites,
}

/// Something that holds at a point, or does not.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fact<P> {
    In(GridKind),
    /// The stage is a simulation with a `nodes_file` or a `layout`.
    OnSite,
    OffSite,
    Given(P),
    Absent(P),
    Is(P, &'static str),
    IsNot(P, &'static str),
    /// Every row of the table under this parameter has a value in this column.
    Fills(P, &'static str),
    /// Every row has a value in one of these columns.
    FillsOneOf(P, &'static [&'static str]),
    /// No row has a value in this column, or there is no table.
    Lacks(P, &'static str),
}

impl<P> Fact<P> {
    pub(super) fn is(param: P, choice: impl Choice) -> Self {
        Self::Is(param, choice.name())
    }

    pub(super) fn is_not(param: P, choice: impl Choice) -> Self {
        Self::IsNot(param, choice.name())
    }
}

/// A point at which all the `facts` hold has no use for a parameter.
#[derive(Debug, Clone)]
pub struct Rule<P> {
    pub facts: Vec<Fact<P>>,
    pub reason: &'static str,
}

#[derive(Debug, Clone)]
pub struct Declaration<P> {
    pub name: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    pub domain: Domain,
    pub fallback: Fallback,
    /// Null if there is none.
    pub default: Value,
    /// The stages that take it, each with the first format in which it reaches them when it is
    /// shared or inherited.
    pub reach: Vec<(GridKind, ManifestFormat)>,
    pub site_use: SiteUse,
    pub subject: Subject,
    pub unused: Vec<Rule<P>>,
    /// A parameter that says the same in another way, and the stages in which it does.
    pub rival: Option<(P, &'static [GridKind])>,
    /// Whether a recipe spells out even its default when a preset is given.
    pub may_override_a_preset: bool,
    /// Whether it names a preset.
    pub is_preset: bool,
    /// Whether it decides a stage's columns, so that it takes one value and is not inherited.
    pub decides_columns: bool,
}

impl<P> Declaration<P> {
    fn new(name: &'static str, label: &'static str, domain: Domain) -> Self {
        Self {
            name,
            label,
            help: "",
            domain,
            fallback: Fallback::Means("none"),
            default: Value::Null,
            reach: GridKind::ALL.map(|kind| (kind, ManifestFormat::One)).to_vec(),
            site_use: SiteUse::Any,
            subject: Subject::Anything,
            unused: Vec::new(),
            rival: None,
            may_override_a_preset: false,
            is_preset: false,
            decides_columns: false,
        }
    }

    pub(super) fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub(super) fn default(self, text: &'static str) -> Self {
        let default = self.domain.parse(text).unwrap_or_default();
        Self { fallback: Fallback::Is(text), default, ..self }
    }

    /// What leaving it out means.
    pub(super) fn otherwise(self, meaning: &'static str) -> Self {
        Self { fallback: Fallback::Means(meaning), ..self }
    }

    /// Without this, every kind of stage takes it.
    pub(super) fn stages(self, kinds: &[GridKind]) -> Self {
        Self { reach: kinds.iter().map(|&kind| (kind, ManifestFormat::One)).collect(), ..self }
    }

    /// Stages that came to take it after format 1, in which it reaches them only as their own key.
    pub(super) fn later_stages(mut self, kinds: &[GridKind]) -> Self {
        self.reach.extend(kinds.iter().map(|&kind| (kind, ManifestFormat::Two)));
        self
    }

    /// Other simulations have no use and no column for it.
    pub(super) fn among_simulations_only_sites(self) -> Self {
        let reason = "it needs a site: a simulation with a `nodes_file` or a `layout`";
        Self { site_use: SiteUse::OnlySites, ..self }
            .unused([Fact::In(GridKind::Simulation), Fact::OffSite], reason)
    }

    /// No other stage takes it.
    pub(super) fn of_sites(self) -> Self {
        self.stages(&[GridKind::Simulation]).among_simulations_only_sites()
    }

    /// Sites have no use and no column for it.
    pub(super) fn not_on_sites(self, reason: &'static str) -> Self {
        Self { site_use: SiteUse::NoSites, ..self }.unused([Fact::OnSite], reason)
    }

    pub(super) fn about(self, subject: Subject) -> Self {
        Self { subject, ..self }
    }

    pub(super) fn unused(mut self, facts: impl Into<Vec<Fact<P>>>, reason: &'static str) -> Self {
        self.unused.push(Rule { facts: facts.into(), reason });
        self
    }

    pub(super) fn rival(self, param: P, kinds: &'static [GridKind]) -> Self {
        Self { rival: Some((param, kinds)), ..self }
    }

    pub(super) fn beside_presets(self) -> Self {
        Self { may_override_a_preset: true, ..self }
    }

    pub(super) fn preset(self) -> Self {
        Self { is_preset: true, ..self.otherwise("no preset") }
    }

    pub(super) fn deciding_columns(self) -> Self {
        Self { decides_columns: true, ..self }
    }
}

pub(super) fn count<P>(
    name: &'static str,
    label: &'static str,
    least: i64,
    most: impl Into<i64>,
) -> Declaration<P> {
    Declaration::new(name, label, Domain::Count(least, most.into()))
}

pub(super) fn real<P>(
    name: &'static str,
    label: &'static str,
    unit: Unit,
    least: f64,
    most: f64,
) -> Declaration<P> {
    Declaration::new(name, label, Domain::Real(unit, least, most))
}

pub(super) fn choice<P>(
    name: &'static str,
    label: &'static str,
    names: fn() -> Vec<&'static str>,
) -> Declaration<P> {
    Declaration::new(name, label, Domain::Choice(names))
}

pub(super) fn flag<P>(name: &'static str, label: &'static str) -> Declaration<P> {
    Declaration::new(name, label, Domain::Flag)
}

pub(super) fn file<P>(name: &'static str, label: &'static str, kind: TableKind) -> Declaration<P> {
    Declaration::new(name, label, Domain::File(kind))
}
