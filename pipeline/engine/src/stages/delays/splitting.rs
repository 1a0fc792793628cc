//! The plans and replications of splitting, as pieces of work.

use std::ops::Range;

use effcap_model::Error as ModelError;
use effcap_model::units::Seconds;
use effcap_sim::{LargestLoad, LargestLoadPlan, LatePlan, Precision, RareShare, Sampler};

use super::lateness::tail_delays;
use crate::base::{EngineError, Result};
use crate::cache::{Family, Work};
use crate::plan::{Point, invalid};
use crate::vocabulary::Param;
use crate::vocabulary::choices::Estimator;

/// Each replication of splitting costs the same whatever `duration`, so it takes no more.
const MOST_REPLICATIONS: u64 = 256;

const INFEASIBLE: &str = "where `feasible` is false, no load keeps the delay target, however \
    light; `shortest_delay` is the least `delay_bound` that one does";
const EXTRAPOLATED: &str = "an `admissible_rate` is too near the throughput to simulate, so it \
    is extrapolated, and may itself miss the target; `admissible_rate_low` was shown to keep it";

/// Refuses to seek the largest load without splitting.
pub(in crate::stages) fn check_estimator(point: &Point) -> Result<(), ModelError> {
    if point.has(Param::Violation) && point.is(Param::Estimator, Estimator::Direct) {
        let requirement =
            "cannot be \"direct\" with a `violation`: the largest load is found by splitting";
        return Err(invalid(Param::Estimator, requirement));
    }
    Ok(())
}

/// Some replications of splitting on some queues.
pub(in crate::stages) struct SplittingWork<'a, S> {
    sampler: S,
    /// Stands for the sampler.
    family: Family,
    precision: Precision,
    numbers: Range<u64>,
    work: &'a Work<'a>,
}

impl<'a, S: Sampler> SplittingWork<'a, S> {
    /// All the replications of a point. `family` stands for the sampler.
    pub fn new(sampler: S, family: Family, point: &Point, work: &'a Work<'a>) -> Result<Self> {
        let precision = Precision::new(point.real(Param::Precision))?;
        let numbers = 0..point.count(Param::Replications).min(MOST_REPLICATIONS);
        Ok(Self { sampler, family, precision, numbers, work })
    }

    /// Those in `part`, as for a shard; `None` if there are none.
    pub fn only(self, part: &Range<u64>) -> Option<Self> {
        let numbers = part.start..part.end.min(self.numbers.end);
        (!numbers.is_empty()).then_some(Self { numbers, ..self })
    }

    /// Within a `share` of the limits on work.
    pub fn within(self, share: f64) -> Self {
        Self { precision: self.precision.within(share), ..self }
    }

    /// At a bound, or else along the tail.
    pub fn late_shares(&self, bound: Option<Seconds>) -> Result<Vec<RareShare>> {
        let Self { sampler, precision, work, .. } = self;
        let shape = (self.family, precision, bound.map(|bound| bound.0));
        let plan = work.plan(Family::of(&("late plan", shape)), &self.numbers, || {
            Ok(match bound {
                Some(bound) => LatePlan::at_bound(sampler, bound, *precision)?,
                None => LatePlan::along_tail(sampler, &Vec::from_iter(tail_delays()), *precision)?,
            })
        })?;
        let family = Family::of(&("late share", shape));
        let samples = work.each_piece(family, self.numbers.clone(), |number| {
            Ok(plan.run(sampler.host(), number))
        })?;
        Ok(plan.late_shares(samples.iter())?)
    }

    pub fn largest_load(&self, bound: Seconds, violation: f64) -> Result<LargestLoad> {
        let Self { sampler, precision, work, .. } = self;
        let shape = (self.family, precision, bound.0, violation);
        let plan = work.plan(Family::of(&("load plan", shape)), &self.numbers, || {
            let may_continue = || !work.monitor.is_cancelled();
            LargestLoadPlan::search(sampler, bound, violation, *precision, may_continue)?
                .ok_or(EngineError::Cancelled)
        })?;
        let family = Family::of(&("largest load", shape));
        let runs = work.each_piece(family, self.numbers.clone(), |number| {
            Ok(plan.run(sampler.host(), number))
        })?;
        let answer = plan.largest_load(runs.iter())?;
        if answer.feasible == Some(false) {
            work.note(INFEASIBLE);
        }
        if plan.is_extrapolated() {
            work.note(EXTRAPOLATED);
        }
        if let Some(doubt) = answer.doubt {
            work.note(&format!("a largest load is not reliable: {doubt}"));
        }
        Ok(answer)
    }
}
