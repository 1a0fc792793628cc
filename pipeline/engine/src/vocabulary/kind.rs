//! The kinds of stage that compute on a grid of parameters.

use crate::syntax::Choice;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GridKind {
    Analysis,
    Simulation,
    Allocation,
}

impl GridKind {
    pub const ALL: [Self; 3] = [Self::Analysis, Self::Simulation, Self::Allocation];
}

impl Choice for GridKind {
    const OPTIONS: &'static [(&'static str, Self)] = &[
        ("analysis", Self::Analysis),
        ("simulation", Self::Simulation),
        ("allocation", Self::Allocation),
    ];
}
