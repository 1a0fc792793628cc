//! The largest load that keeps a delay target.

use std::ops::Range;

use effcap_sim::{LargestLoad, LoadPlan, LoadQuestion, LoadRun};
use rayon::prelude::*;

use super::runs::SimulatedCase;
use crate::base::{EngineError, Result};
use crate::cache::{Family, Work};
use crate::vocabulary::Param;

const INFEASIBLE: &str = "where `feasible` is false, no load keeps the delay target, however \
    light; `shortest_delay` is the least `delay_bound` that one does";
const EXTRAPOLATED: &str = "an `admissible_rate` is too near the throughput to simulate, so it \
    is extrapolated, and may itself miss the target; `admissible_rate_low` was shown to keep it";

/// The search, and some of the replications that measure what it found.
pub(super) fn load_runs(
    case: &SimulatedCase,
    question: &LoadQuestion,
    work: &Work,
    numbers: Range<u64>,
) -> Result<(LoadPlan, Vec<LoadRun>)> {
    let (simulator, precision) = (&case.simulator, case.point().real(Param::Precision));
    let shape = (simulator, question, precision);
    let plan = work.piece(Family::of(&("load search", shape)), 0, || {
        let may_continue = || !work.monitor.is_cancelled();
        simulator
            .plan_largest_load(question, precision, may_continue)?
            .ok_or(EngineError::Cancelled)
    })?;
    let family = Family::of(&("largest load", shape));
    let runs = numbers.into_par_iter().map(|number| {
        let run = work.piece(family, number, || Ok(simulator.run_largest_load(&plan, number)));
        run.inspect(|_| work.monitor.advance(1))
    });
    let runs = runs.collect::<Result<_>>()?;
    Ok((plan, runs))
}

/// `None` if the case does not ask for it.
pub(super) fn largest_load(case: &SimulatedCase, work: &Work) -> Result<Option<LargestLoad>> {
    let Some(question) = &case.load_question else { return Ok(None) };
    let (plan, runs) = load_runs(case, question, work, 0..case.splitting_replications())?;
    let answer = plan.largest_load(&runs)?;
    if answer.feasible == Some(false) {
        work.note(INFEASIBLE);
    }
    if plan.is_extrapolated() {
        work.note(EXTRAPOLATED);
    }
    if let Some(doubt) = answer.doubt {
        work.note(&format!("a largest load is not reliable: {doubt}"));
    }
    Ok(Some(answer))
}
