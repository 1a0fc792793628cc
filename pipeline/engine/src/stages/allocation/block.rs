//! Some drops of one point, and their rows.

use std::ops::Range;
use std::sync::Arc;

use effcap_model::allocation::Scheme;

use super::columns::{CellRow, DEMANDS, ResultFields, UserRow, VERIFICATION};
use super::drops::Drops;
use super::outcome::{Details, DropOutcome, UserGrant, UserOutcome};
use super::population::CellUsers;
use super::verify::{self, Verification, Verifier};
use crate::base::{Column, Result};
use crate::cache::Work;
use crate::dataset::{Table, TableBuilder};
use crate::stages::delays::Verdict;
use crate::stages::fields::{self, Field};
use crate::stages::grid_stage::begin_row;
use crate::stages::roughness;

const INFEASIBLE: &str = "where `feasible` is false, the least rates cannot all be met, and \
    `proposed` gives no allocation: see `unmet` and `needed_power`";
const UNSERVABLE: &str = "some users get nothing under any allocation: the station is starved, or \
    no load is shown to keep their delay target";
const BROKEN: &str = "where `verdict` is \"fails\", a user is promised more than it can have: see \
    `measured_capacity`";

/// A few milliseconds of work.
pub(super) struct DropBlock<'a> {
    drops: Arc<Drops<'a>>,
    numbers: Range<u64>,
    outcomes: Vec<DropOutcome>,
}

impl<'a> DropBlock<'a> {
    pub fn decide(drops: Arc<Drops<'a>>, numbers: Range<u64>, work: &Work) -> Result<Self> {
        let outcomes = drops.outcomes(work, numbers.clone())?;
        Ok(Self { drops, numbers, outcomes })
    }

    pub fn count(&self) -> u64 {
        self.outcomes.len() as u64
    }

    /// What there is to verify, each with its user.
    pub fn promises(&self) -> impl Iterator<Item = (CellUsers<'_>, usize, &UserGrant)> {
        let promises = self.outcomes.iter().flat_map(|outcome| outcome.promises.iter().enumerate());
        promises.map(|(user, grant)| (self.drops.users(), user, grant))
    }

    fn user_row(&self, drop: u64, user: usize, outcome: UserOutcome) -> UserRow {
        let users = self.drops.users();
        UserRow {
            drop,
            user: user as u64,
            name: users.name(user),
            theta: users.theta(user),
            delay_bound: users.delay_bound(user),
            violation: users.violation(user),
            min_rate: users.min_rate(user),
            weight: users.own_weight(user),
            per: users.per(user),
            shortest_delay: self.drops.unkept.shortest_delay(users, user),
            outcome,
        }
    }

    fn push<R>(
        &self,
        table: &mut TableBuilder,
        (fields, result): (&[Field<R>], &R),
        outcome: &DropOutcome,
        verification: Option<Verification>,
    ) -> Result<()> {
        let mut row = begin_row(table, &self.drops.case)?;
        fields::fill(&mut row, fields, result)?;
        fields::fill(&mut row, DEMANDS, &outcome.demands)?;
        fields::fill(&mut row, roughness::fields(self.drops.grid), &outcome.trust)?;
        let verified = if verify::is_asked(self.drops.users()) { VERIFICATION } else { &[] };
        fields::finish(row, verified, &verification)
    }

    fn tell(&self, outcome: &DropOutcome, overall: Option<Verification>, work: &Work) {
        outcome.trust.tell(work);
        if outcome.demands.unmet.is_some() && matches!(self.drops.scheme, Scheme::Proposed(..)) {
            work.note(INFEASIBLE);
        }
        if outcome.has_unservable_users && self.drops.unkept.remark.is_none() {
            work.note(UNSERVABLE);
        }
        if overall.is_some_and(|it| it.verdict == Verdict::Fails) {
            work.note(BROKEN);
        }
    }

    pub fn rows(
        &self,
        (columns, fields): (&Arc<[Column]>, &ResultFields),
        verifier: &Verifier,
        work: &Work,
    ) -> Result<Table> {
        self.drops.unkept.remark.iter().for_each(|remark| work.note(remark));
        let mut table = TableBuilder::new(columns.clone());
        for (drop, outcome) in self.numbers.clone().zip(&self.outcomes) {
            let promises = outcome.promises.iter().enumerate();
            let verified: Vec<Option<Verification>> =
                promises.map(|(user, it)| verifier.of(self.drops.users(), user, it)).collect();
            let overall = verified.iter().flatten().copied().reduce(Verification::and);
            self.tell(outcome, overall, work);
            match &outcome.details {
                &Details::Cell(cell) => {
                    let row = CellRow { drop, outcome: cell };
                    self.push(&mut table, (&fields.by_drop, &row), outcome, overall)?;
                }
                Details::Users(users) => {
                    for (user, &own) in users.iter().enumerate() {
                        let (row, verified) = (self.user_row(drop, user, own), verified.get(user));
                        let verified = verified.copied().flatten();
                        self.push(&mut table, (&fields.by_user, &row), outcome, verified)?;
                    }
                }
            }
        }
        Ok(table.finish())
    }
}
