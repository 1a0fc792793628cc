//! A stage in its manifest.

use std::sync::Arc;

use super::heritage::Heritage;
use crate::base::{Column, Result};
use crate::stages::Computation;
use crate::stages::derived::DerivedKind;
use crate::syntax::{Choice, Element, choose, position_of};
use crate::vocabulary::GridKind;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StageKind {
    Grid(GridKind),
    Derived(DerivedKind),
    /// The user's own rows.
    Table,
}

impl StageKind {
    pub fn all() -> impl Iterator<Item = Self> {
        GridKind::all()
            .map(Self::Grid)
            .chain(DerivedKind::all().map(Self::Derived))
            .chain([Self::Table])
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Grid(kind) => kind.name(),
            Self::Derived(kind) => kind.name(),
            Self::Table => "table",
        }
    }

    pub fn names() -> Vec<&'static str> {
        Self::all().map(Self::name).collect()
    }

    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let name = choose(text, &Self::names())?;
        Self::all().find(|kind| kind.name() == name).ok_or_else(|| name.to_owned())
    }
}

/// A stage that another reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StageInput {
    /// The key that names it.
    pub key: &'static str,
    /// Its position in the manifest.
    pub stage: usize,
}

#[derive(Debug)]
pub struct Stage {
    pub name: String,
    pub computation: Computation,
    pub inputs: Vec<StageInput>,
    pub columns: Arc<[Column]>,
    pub(super) heritage: Heritage,
    /// Whether its recipe means something else under format 1.
    pub(super) needs_format_2: bool,
}

impl Stage {
    pub fn kind(&self) -> StageKind {
        match &self.computation {
            Computation::Grid(grid) => StageKind::Grid(grid.kind),
            Computation::Derived(derived) => StageKind::Derived(derived.kind),
            Computation::Table(_) => StageKind::Table,
        }
    }
}

/// The position of the stage that an element names.
pub fn find_stage(element: &Element, stages: &[Stage]) -> Result<usize> {
    element.parse(|name| position_of(name, "stage", stages.iter().map(|it| it.name.as_str())))
}
