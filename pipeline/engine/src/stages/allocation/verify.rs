//! `verify`: each served user's promise, against a simulation on other random streams.

use std::collections::{HashMap, HashSet};

use effcap_model::StreamKey;
use effcap_sim::Estimate;
use rayon::prelude::*;

use super::need::{Need, Question};
use super::outcome::UserGrant;
use super::population::CellUsers;
use crate::base::{Result, Value};
use crate::cache::{Family, Work};
use crate::stages::delays::Verdict;
use crate::stages::simulation::SimulatedStation;
use crate::vocabulary::Param;

/// Names the streams of a check among those of its seed.
const CHECKING: u64 = u64::from_be_bytes(*b"checking");
/// A check that is undecided is made once more, with a `precision` so many times finer.
const SECOND_LOOK: f64 = 2.5;
const FINEST_PRECISION: f64 = 1e-4;

/// What a simulation says of one promise, or of all those of a cell.
#[derive(Debug, Clone, Copy)]
pub(super) struct Verification {
    pub capacity: Option<Estimate>,
    pub late_share: Option<Estimate>,
    pub verdict: Verdict,
    pub is_reliable: bool,
}

impl Verification {
    fn at_rate(self, rate: f64) -> Self {
        let scaled = |it: Estimate| {
            Estimate::new(it.value * rate, it.interval.map(|(low, high)| (low * rate, high * rate)))
        };
        Self { capacity: self.capacity.map(scaled), ..self }
    }

    /// The sum of the capacities, and the worst of all else.
    pub fn and(self, other: Self) -> Self {
        let sum = |(ours, theirs): (Estimate, Estimate)| {
            let ends = ours.interval.zip(theirs.interval).map(|(a, b)| (a.0 + b.0, a.1 + b.1));
            Estimate::new(ours.value + theirs.value, ends)
        };
        let shares = self.late_share.into_iter().chain(other.late_share);
        Self {
            capacity: self.capacity.zip(other.capacity).map(sum),
            late_share: shares.max_by(|a, b| a.value.total_cmp(&b.value)),
            verdict: self.verdict.max(other.verdict),
            is_reliable: self.is_reliable && other.is_reliable,
        }
    }
}

/// One user's promise in shares of its rate, so that users who differ only in scale share it.
struct Check {
    station: SimulatedStation,
    question: Question,
    /// θ times the bits of a burst.
    y: f64,
    load: f64,
}

/// Drops the digits in which rounding tells users apart.
fn rounded(number: f64) -> f64 {
    format!("{number:.8e}").parse().unwrap_or(number)
}

impl Check {
    /// `None` for a user that is not served.
    fn of(users: CellUsers, user: usize, grant: &UserGrant) -> Option<Self> {
        let (point, Need { question, per }) = (users.point, Need::of(users, user));
        let seed = StreamKey::new(point.count(Param::Seed)).child(CHECKING).seed() >> 1;
        let y = users.theta(user).unwrap_or(0.0) * grant.rate * point.real(Param::LaaTx);
        (grant.capacity > 0.0).then(|| Self {
            station: SimulatedStation::of(point, per).with(Param::Seed, seed),
            question,
            y: rounded(y),
            load: rounded(grant.capacity / grant.rate),
        })
    }

    fn key(&self) -> Family {
        let target = match self.question {
            Question::LargestLoad { bound, violation } => Some((bound, violation)),
            Question::Curve | Question::Throughput => None,
        };
        Family::of(&(self.station.point().identity(), target, self.y, self.load))
    }

    fn look(&self, station: &SimulatedStation, work: &Work) -> Result<Verification> {
        let (capacity, is_reliable, late) = match self.question {
            Question::Curve | Question::Throughput => {
                let measured = station.capacity(self.y, work)?;
                (Some(measured.bits_per_second), measured.reliable, None)
            }
            Question::LargestLoad { bound, violation } => {
                let largest = station.largest_load(bound, violation, work)?;
                let late = station.lateness(self.load, bound, work)?;
                (largest.admissible_rate, largest.doubt.is_none(), late.zip(Some(violation)))
            }
        };
        let verdict = match (late, capacity) {
            (Some((late, violation)), _) if late.is_reliable => {
                Verdict::at_most(late.share, violation)
            }
            (_, Some(capacity)) if is_reliable => Verdict::at_least(capacity, self.load),
            _ => Verdict::Undecided,
        };
        Ok(Verification {
            capacity,
            late_share: late.map(|(late, _)| late.share),
            verdict,
            is_reliable: is_reliable && late.is_none_or(|(late, _)| late.is_reliable),
        })
    }

    /// Only a delay target gets a second look. Under θ the promise is the capacity itself, with no
    /// margin that a closer look could find.
    fn run(&self, work: &Work) -> Result<Verification> {
        let first = self.look(&self.station, work)?;
        let has_target = matches!(self.question, Question::LargestLoad { .. });
        if first.verdict != Verdict::Undecided || !has_target {
            return Ok(first);
        }
        let finer =
            (self.station.point().real(Param::Precision) / SECOND_LOOK).max(FINEST_PRECISION);
        self.look(&self.station.clone().with(Param::Precision, finer), work)
    }
}

pub(super) fn is_asked(users: CellUsers) -> bool {
    *users.point.get(Param::Verify) == Value::Bool(true)
}

/// The checks that have been made.
#[derive(Debug, Default)]
pub(super) struct Verifier(HashMap<Family, Verification>);

impl Verifier {
    /// Makes the checks that these grants, each to a user of a cell, still lack.
    pub fn check<'a>(
        &mut self,
        grants: impl Iterator<Item = (CellUsers<'a>, usize, &'a UserGrant)>,
        work: &Work,
    ) -> Result<()> {
        let mut ordered = HashSet::new();
        let checks = grants.filter_map(|(users, user, grant)| Check::of(users, user, grant));
        let checks: Vec<Check> = checks
            .filter(|it| !self.0.contains_key(&it.key()) && ordered.insert(it.key()))
            .collect();
        let made: Vec<Result<_>> =
            checks.par_iter().with_max_len(1).map(|it| it.run(work)).collect();
        for (check, verification) in checks.iter().zip(made) {
            self.0.insert(check.key(), verification?);
        }
        Ok(())
    }

    pub fn of(&self, users: CellUsers, user: usize, grant: &UserGrant) -> Option<Verification> {
        Some(self.0.get(&Check::of(users, user, grant)?.key())?.at_rate(grant.rate))
    }
}
