//! The drops of one point.

use std::ops::Range;

use effcap_model::allocation::{Allocator, Objective, Scheme, Split, User};
use effcap_model::{Contention, Error as ModelError, ErrorRate, QosExponent, Roughness, Service};

use super::cell::{cell, scheme};
use super::measured::{COST_OF_A_MEASUREMENT, CellOffers, Offers, is_measured};
use super::need::Need;
use super::outcome::{Admission, DecidedDrop, Details, DropOutcome, UserGrant};
use super::population::CellUsers;
use super::unkept::UnkeptTargets;
use super::verify;
use crate::base::{Result, Value};
use crate::cache::{Family, Work};
use crate::plan::{Case, Grid, Point};
use crate::stages::roughness::Trust;
use crate::vocabulary::Param;
use crate::vocabulary::choices::RowKind;

/// Measured drops that take longer than so many measurements are worth sharing out.
const MEASUREMENTS_WORTH: f64 = 10.0;

/// Roughly, in seconds.
pub(super) fn cost_of_one(users: CellUsers, scheme: Scheme) -> f64 {
    let each_user = match scheme {
        Scheme::Proposed(Objective::Power, Split::Equal) => 2e-6,
        Scheme::Proposed(_, Split::Equal) => 6e-6,
        Scheme::Proposed(..) => 1e-4,
        _ => 1e-6,
    };
    each_user * users.count() as f64
}

pub(super) fn drop_count(point: &Point) -> u64 {
    point.count(Param::Drops).max(1)
}

/// Whether the drops are pieces of work. A shard that has measured drops must repeat their
/// measurements, so cheap ones are left to whoever joins the shards.
pub(super) fn are_pieces(users: CellUsers, scheme: Scheme) -> bool {
    let cost = cost_of_one(users, scheme) * drop_count(users.point) as f64;
    !is_measured(users.point)
        || verify::is_asked(users)
        || cost > MEASUREMENTS_WORTH * COST_OF_A_MEASUREMENT
}

pub(super) struct Drops<'a> {
    pub case: Case<'a>,
    pub grid: &'a Grid,
    pub scheme: Scheme,
    pub unkept: UnkeptTargets,
    /// `None` under the analysis.
    offers: Option<CellOffers>,
    contention: Contention,
    allocator: Allocator,
    family: Family,
}

impl<'a> Drops<'a> {
    /// `file` stands for the contents of the users file.
    pub fn new(
        grid: &'a Grid,
        mut case: Case<'a>,
        file: Family,
        measured: &Offers,
    ) -> Result<Self, ModelError> {
        let users = CellUsers::of(grid, &case.point).count() as u64;
        case.point.set(Param::Users, users.into());
        let mut shape = case.point.clone();
        shape.set(Param::Drops, Value::Null);
        let (contention, cell) = (case.point.contention()?, cell(&case.point)?);
        let (mut allocator, scheme) = (Allocator::new(&contention, cell)?, scheme(&case.point)?);
        cell.validate(scheme)?;
        let family = Family::of(&("drop", shape.identity(), file));
        let offers = measured.for_cell(CellUsers::of(grid, &case.point))?;
        if let Some(offers) = &offers {
            allocator = allocator.with_measurements(offers.measurements.clone());
        }
        let unkept =
            UnkeptTargets::of(CellUsers::of(grid, &case.point), &contention, offers.as_ref())?;
        Ok(Self { case, grid, scheme, unkept, offers, contention, allocator, family })
    }

    pub fn users(&self) -> CellUsers<'_> {
        CellUsers::of(self.grid, &self.case.point)
    }

    pub fn has_a_row_for_each_user(&self) -> bool {
        self.case.point.is(Param::Rows, RowKind::Users)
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
        let mut granted = match &admission {
            Admission::Allocated(allocation) => allocation.grants.iter(),
            Admission::Refused(_) | Admission::NobodyCovered => [].iter(),
        };
        let grants = placed.iter().map(|user| user.covered.and_then(|_| granted.next()));
        let grants = grants.map(|grant| grant.map(UserGrant::from).unwrap_or_default()).collect();
        Ok(DecidedDrop { users: self.users(), placed, admission, grants, is_baseline })
    }

    /// Gives the grants their intervals, and says how far they can be trusted.
    fn qualify(&self, offers: &CellOffers, drop: &mut DecidedDrop) -> Trust {
        let (users, mut doubt) = (self.users(), None);
        for (user, grant) in drop.grants.iter_mut().enumerate() {
            let offer = offers.by_need.get(&Need::of(users, user));
            doubt = doubt.or(offer.and_then(|offer| offer.qualify(grant, users.theta(user))));
        }
        // The mean power is still the analysis's.
        let is_by_energy = matches!(self.scheme, Scheme::Proposed(Objective::Efficiency, _));
        match (doubt, self.contention.roughness().filter(|_| is_by_energy)) {
            (Some(doubt), _) => Trust::Doubted(doubt.to_owned()),
            (None, Some(roughness)) => Trust::Rough(roughness.to_string()),
            (None, None) => Trust::Checked,
        }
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
        let mut drop = self.decide(number).map_err(|error| self.grid.locate(error))?;
        let trust = match &self.offers {
            Some(offers) => self.qualify(offers, &mut drop),
            None => Trust::of(&self.case.point, self.roughness(&drop)?),
        };
        let details = if self.has_a_row_for_each_user() {
            Details::Users(drop.of_users())
        } else {
            Details::Cell(drop.of_cell())
        };
        Ok(DropOutcome {
            demands: drop.demands(),
            details,
            trust,
            promises: if verify::is_asked(self.users()) { drop.promises() } else { Vec::new() },
            has_unservable_users: matches!(
                &drop.admission, Admission::Allocated(it) if !it.unservable_users.is_empty()
            ),
        })
    }

    pub fn outcomes(&self, work: &Work, drops: Range<u64>) -> Result<Vec<DropOutcome>> {
        if !are_pieces(self.users(), self.scheme) {
            work.monitor.stop_if_cancelled()?;
            return drops.map(|drop| self.outcome(drop)).collect();
        }
        work.pieces(self.family, drops, |missing| {
            missing.iter().map(|&it| self.outcome(it)).collect()
        })
    }
}
