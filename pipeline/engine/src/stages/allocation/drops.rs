//! The outcome of each drop of one point.

use std::ops::Range;

use effcap_model::Error as ModelError;
use effcap_model::allocation::{Allocation, Allocator, Grant, Scheme, Split, User};
use serde::{Deserialize, Serialize};

use super::cell::{allocator, cell, scheme};
use super::population::{CellUsers, PlacedUser};
use crate::base::{Result, Value};
use crate::cache::{Family, Work};
use crate::plan::{Case, Grid};
use crate::vocabulary::Param;
use crate::vocabulary::choices::RowKind;

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct CellOutcome {
    pub capacity: f64,
    pub efficiency: f64,
    pub transmit_power: f64,
    pub mean_power: Option<f64>,
    pub users_served: u64,
    pub jain_index: Option<f64>,
    pub residual: Option<f64>,
    pub gap: Option<f64>,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct UserOutcome {
    /// Infinite without coverage.
    pub loss: f64,
    pub capacity: f64,
    pub power: f64,
    pub bandwidth: f64,
    pub rate: f64,
}

/// As much of a drop as the stage's rows show.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) enum DropOutcome {
    Cell(CellOutcome),
    Users(Vec<UserOutcome>),
}

pub(super) struct Drops<'a> {
    pub case: Case<'a>,
    grid: &'a Grid,
    allocator: Allocator,
    scheme: Scheme,
    family: Family,
}

impl CellOutcome {
    /// `users` counts those without coverage too.
    fn of(allocation: &Allocation, users: usize) -> Self {
        let covered_share = allocation.grants.len() as f64 / users as f64;
        Self {
            capacity: allocation.effective_capacity.0,
            efficiency: allocation.energy_efficiency.0,
            transmit_power: allocation.transmit_power.0,
            mean_power: Some(allocation.mean_power.0),
            users_served: allocation.users_served() as u64,
            jain_index: allocation.jain_index().map(|index| index * covered_share),
            residual: allocation.optimality.map(|optimality| optimality.residual),
            gap: allocation.optimality.map(|optimality| optimality.gap),
        }
    }
}

/// `grants` has one for each user with coverage.
fn user_outcomes(users: &[PlacedUser], grants: &[Grant]) -> Vec<UserOutcome> {
    let mut grants = grants.iter();
    let mut outcomes = Vec::with_capacity(users.len());
    for user in users {
        let mut outcome = UserOutcome { loss: user.loss.0, ..UserOutcome::default() };
        if let Some(grant) = user.covered.and_then(|_| grants.next()) {
            outcome.capacity = grant.effective_capacity.0;
            outcome.power = grant.power.0;
            outcome.bandwidth = grant.bandwidth.0;
            outcome.rate = grant.rate.0;
        }
        outcomes.push(outcome);
    }
    outcomes
}

impl<'a> Drops<'a> {
    /// `file` stands for the contents of the users file.
    pub fn new(grid: &'a Grid, mut case: Case<'a>, file: Family) -> Result<Self, ModelError> {
        let users = CellUsers::of(grid, &case.point).count() as u64;
        case.point.set(Param::Users, users.into());
        let mut shape = case.point.clone();
        shape.set(Param::Drops, Value::Null);
        let (allocator, scheme) = (allocator(&case.point)?, scheme(&case.point)?);
        cell(&case.point)?.validate(scheme)?;
        Ok(Self { case, grid, allocator, scheme, family: Family::of(&("drop", shape, file)) })
    }

    pub fn users(&self) -> CellUsers<'_> {
        CellUsers::of(self.grid, &self.case.point)
    }

    pub fn count(&self) -> u64 {
        self.case.point.count(Param::Drops).max(1)
    }

    pub fn has_a_row_for_each_user(&self) -> bool {
        self.case.point.is(Param::Rows, RowKind::Users)
    }

    /// Roughly, in seconds.
    pub fn cost_of_one(&self) -> f64 {
        let each_user = match self.scheme {
            Scheme::Proposed(_, Split::Equal) => 6e-6,
            Scheme::Proposed(..) => 1e-4,
            _ => 1e-6,
        };
        each_user * self.users().count() as f64
    }

    fn outcome(&self, drop: u64) -> Result<DropOutcome> {
        let users = self.users().place(drop)?;
        let covered: Vec<User> = users.iter().filter_map(|user| user.covered).collect();
        let allocation = match covered[..] {
            [] => None,
            _ => Some(self.allocator.allocate(&covered, self.scheme)?),
        };
        Ok(if self.has_a_row_for_each_user() {
            DropOutcome::Users(user_outcomes(
                &users,
                allocation.as_ref().map_or(&[], |it| &it.grants),
            ))
        } else {
            DropOutcome::Cell(
                allocation.map(|it| CellOutcome::of(&it, users.len())).unwrap_or_default(),
            )
        })
    }

    pub fn outcomes(&self, work: &Work, drops: Range<u64>) -> Result<Vec<DropOutcome>> {
        work.pieces(self.family, drops, |missing| {
            missing.iter().map(|&it| self.outcome(it)).collect()
        })
    }
}
