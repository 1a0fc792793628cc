//! The columns that say where the analysis of the standard protocol is rough, or an allocation's
//! measurements are in doubt. Only a stage that has either has them.

use effcap_model::{Error as ModelError, Roughness};
use effcap_sim::Protocol;
use serde::{Deserialize, Serialize};

use super::fields::{self, Field, value};
use crate::base::{Column, Flag, Role};
use crate::cache::Work;
use crate::plan::{Grid, Point, invalid};
use crate::vocabulary::choices::CapacitySource;
use crate::vocabulary::headings::of_flag;
use crate::vocabulary::{Heading, Param};

/// How far the analysis behind a row holds.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) enum Trust {
    /// The slotted protocol is not judged.
    #[default]
    Unjudged,
    Checked,
    Rough(String),
    /// What speaks against a measurement.
    Doubted(String),
}

const FIELDS: &[Field<Trust>] = &[
    value(of_flag(Flag::Reliable), |trust| trust.is_reliable().into()),
    value(
        Heading::text("roughness", "Why it is rough").help(
            "Why the analysis of the standard protocol is rough here, or a measured capacity \
                is not reliable",
        ),
        |trust| trust.reason().map(str::to_owned).into(),
    ),
];

impl Trust {
    pub fn of(point: &Point, roughness: Option<Roughness>) -> Self {
        match roughness {
            Some(reason) => Self::Rough(reason.to_string()),
            None if point.is_standard() => Self::Checked,
            None => Self::Unjudged,
        }
    }

    fn is_reliable(&self) -> Option<bool> {
        match self {
            Self::Unjudged => None,
            Self::Checked => Some(true),
            Self::Rough(_) | Self::Doubted(_) => Some(false),
        }
    }

    fn reason(&self) -> Option<&str> {
        if let Self::Rough(reason) | Self::Doubted(reason) = self { Some(reason) } else { None }
    }

    pub fn tell(&self, work: &Work) {
        match self {
            Self::Rough(reason) => {
                work.note(&format!("the analysis is rough where {reason}; `simulate` is not"));
            }
            Self::Doubted(reason) => work.note(&format!("a capacity is not reliable: {reason}")),
            Self::Unjudged | Self::Checked => {}
        }
    }
}

pub(super) fn is_judged(grid: &Grid) -> bool {
    !grid.always_has(Param::Protocol, Protocol::Slotted)
        || !grid.always_has(Param::CapacityFrom, CapacitySource::Analysis)
}

pub(super) fn headings() -> impl Iterator<Item = Heading> {
    fields::headings(FIELDS)
}

/// The last fields of a stage's rows.
pub(super) fn fields(grid: &Grid) -> &'static [Field<Trust>] {
    if is_judged(grid) { FIELDS } else { &[] }
}

/// A stage's result columns, followed by the flag that vouches for them.
pub(super) fn judged(grid: &Grid, mut columns: Vec<Column>) -> Vec<Column> {
    if is_judged(grid) {
        for column in columns.iter_mut().filter(|column| column.role == Role::Result) {
            column.meaning.vouched_by.insert(Flag::Reliable);
        }
        columns.extend(fields::columns(FIELDS));
    }
    columns
}

/// Refuses, without solving the network, what the standard protocol has no model of.
pub(super) fn check_hidden_nodes(point: &Point) -> Result<(), ModelError> {
    match [Param::HiddenLaa, Param::HiddenWifi].into_iter().find(|&it| point.count(it) > 0) {
        Some(param) if point.is_standard() => Err(invalid(
            param,
            "must be 0 under `protocol = \"standard\"`: simulate hidden nodes as a site, with a \
             `nodes_file`",
        )),
        _ => Ok(()),
    }
}
