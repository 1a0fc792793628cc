//! The drops of one point.

use std::ops::Range;

use effcap_model::allocation::{Allocator, Objective, Scheme, Split, User};
use effcap_model::{Contention, Error as ModelError, ErrorRate, QosExponent, Roughness, Service};

use super::cell::{cell, scheme};
use super::outcome::{Admission, DecidedDrop, Details, DropOutcome};
use super::population::CellUsers;
use crate::base::{Result, Value};
use crate::cache::{Family, Work};
use crate::plan::{Case, Grid};
use crate::stages::roughness::Trust;
use crate::vocabulary::Param;
use crate::vocabulary::choices::RowKind;

pub(super) struct Drops<'a> {
    pub case: Case<'a>,
    pub grid: &'a Grid,
    pub scheme: Scheme,
    contention: Contention,
    allocator: Allocator,
    family: Family,
}

impl<'a> Drops<'a> {
    /// `file` stands for the contents of the users file.
    pub fn new(grid: &'a Grid, mut case: Case<'a>, file: Family) -> Result<Self, ModelError> {
        let users = CellUsers::of(grid, &case.point).count() as u64;
        case.point.set(Param::Users, users.into());
        let mut shape = case.point.clone();
        shape.set(Param::Drops, Value::Null);
        let (contention, cell) = (case.point.contention()?, cell(&case.point)?);
        let (allocator, scheme) = (Allocator::new(&contention, cell)?, scheme(&case.point)?);
        cell.validate(scheme)?;
        let family = Family::of(&("drop", shape.identity(), file));
        Ok(Self { case, grid, scheme, contention, allocator, family })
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
            Scheme::Proposed(Objective::Power, Split::Equal) => 2e-6,
            Scheme::Proposed(_, Split::Equal) => 6e-6,
            Scheme::Proposed(..) => 1e-4,
            _ => 1e-6,
        };
        each_user * self.users().count() as f64
    }

    fn decide(&self, drop: u64) -> Result<DecidedDrop<'_>, ModelError> {
        let placed = self.users().place(drop)?;
        let covered: Vec<User> = placed.iter().filter_map(|user| user.covered).collect();
        let admission = match covered[..] {
            [] => Admission::NobodyCovered,
            _ => self
                .allocator
                .admit(&covered, self.scheme)?
                .map_or_else(Admission::Refused, Admission::Allocated),
        };
        let is_baseline = !matches!(self.scheme, Scheme::Proposed(..));
        Ok(DecidedDrop { users: self.users(), placed, admission, is_baseline })
    }

    /// Why the analysis is rough for the network, or for any user at what it is granted.
    fn roughness(&self, drop: &DecidedDrop) -> Result<Option<Roughness>, ModelError> {
        let mut roughness = self.contention.roughness();
        let Admission::Allocated(allocation) = &drop.admission else { return Ok(roughness) };
        if !self.case.point.is_standard() {
            return Ok(roughness);
        }
        let covered = (0..drop.placed.len()).filter(|&user| drop.placed[user].covered.is_some());
        for (user, grant) in covered.zip(&allocation.grants) {
            let service = Service::new(&self.contention, ErrorRate::new(drop.users.per(user))?)?;
            let theta = QosExponent::new(grant.theta.unwrap_or(0.0)).unwrap_or(QosExponent::NONE);
            roughness = roughness.or(service.roughness(grant.rate, theta));
        }
        Ok(roughness)
    }

    fn outcome(&self, number: u64) -> Result<DropOutcome> {
        let drop = self.decide(number).map_err(|error| self.grid.locate(error))?;
        let details = if self.has_a_row_for_each_user() {
            Details::Users(drop.of_users())
        } else {
            Details::Cell(drop.of_cell())
        };
        Ok(DropOutcome {
            demands: drop.demands(),
            details,
            trust: Trust::of(&self.case.point, self.roughness(&drop)?),
            has_unservable_users: matches!(
                &drop.admission, Admission::Allocated(it) if !it.unservable_users.is_empty()
            ),
        })
    }

    pub fn outcomes(&self, work: &Work, drops: Range<u64>) -> Result<Vec<DropOutcome>> {
        work.pieces(self.family, drops, |missing| {
            missing.iter().map(|&it| self.outcome(it)).collect()
        })
    }
}
