//! From the replications of a case to its rows.

use effcap_model::QosExponent;
use effcap_model::units::Seconds;
use effcap_sim::{Delays, Estimate, Simulator, Summary};
use rayon::prelude::*;

use super::capacity::{CapacityQuestion, MeasuredCapacity};
use super::runs::SimulatedCase;
use crate::base::{Result, Value};
use crate::cache::Work;
use crate::vocabulary::Param;

/// A tail is read at these digits in every decade.
const TAIL_STEPS: [u32; 10] = [100, 125, 160, 200, 250, 315, 400, 500, 630, 800];

enum QueueState {
    Absent,
    Unstable,
    Stable(Box<Delays>),
}

/// What the queues of a case showed.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct QueueResults {
    pub stable: Option<bool>,
    pub reliable: Option<bool>,
    pub late_share: Option<Estimate>,
    pub mean: Option<Estimate>,
    pub median: Option<Estimate>,
    pub p99: Option<Estimate>,
    pub p999: Option<Estimate>,
    pub theta: Option<Estimate>,
}

pub(super) struct SummaryRow {
    pub theta: Value,
    pub channel: Summary,
    pub capacity: Option<MeasuredCapacity>,
    pub queue: QueueResults,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct TailRow {
    pub delay: Option<Seconds>,
    pub late_share: Option<Estimate>,
    pub stable: Option<bool>,
    pub reliable: Option<bool>,
}

impl QueueState {
    fn of(case: &SimulatedCase, work: &Work) -> Result<Self> {
        let Some(load) = &case.load else { return Ok(Self::Absent) };
        let runs = case.all(work, |numbers| case.queues(work, load, numbers))?;
        Ok(Delays::pool(&runs).map_or(Self::Unstable, |delays| Self::Stable(Box::new(delays))))
    }

    fn results(&self, bound: Option<Seconds>) -> QueueResults {
        match self {
            Self::Absent => QueueResults::default(),
            Self::Unstable => QueueResults { stable: Some(false), ..QueueResults::default() },
            Self::Stable(delays) => QueueResults {
                stable: Some(true),
                reliable: Some(delays.is_reliable(bound)),
                late_share: bound.map(|bound| delays.late_share(bound)),
                mean: delays.mean(),
                median: delays.quantile(0.5),
                p99: delays.quantile(0.99),
                p999: delays.quantile(0.999),
                theta: delays.measured_theta(),
            },
        }
    }
}

/// A row for each θ.
pub(super) fn summary_rows(case: &SimulatedCase, work: &Work) -> Result<Vec<SummaryRow>> {
    let point = case.point();
    let (runs, queue) = rayon::join(
        || case.all(work, |numbers| case.measure(work, numbers)),
        || QueueState::of(case, work),
    );
    let runs = runs?;
    let first_batch = &runs[..runs.len().min(Simulator::BATCH)];
    let channel = case.simulator.summarize(&runs, point.rate())?;
    let queue =
        queue?.results(point.has(Param::DelayBound).then(|| point.seconds(Param::DelayBound)));
    let thetas: Vec<Value> = case.case.thetas.values().collect();
    let rows = thetas.into_par_iter().with_max_len(1).map(|theta| {
        let question =
            CapacityQuestion { case, theta: QosExponent::new(theta.number().unwrap_or(0.0))? };
        let capacity = question.answer(work, first_batch, &runs)?;
        work.monitor.advance(case.replications);
        Ok(SummaryRow { theta, channel, capacity, queue })
    });
    rows.collect()
}

/// From 10 µs up, as the decimals that one would type.
fn tail_delays() -> impl Iterator<Item = Seconds> {
    let texts = (-7..8).flat_map(|power| TAIL_STEPS.map(|digits| format!("{digits}e{power}")));
    texts.filter_map(|text| text.parse().ok()).map(Seconds)
}

/// A row for each delay up to the longest seen; for an unstable queue, one row that says so.
pub(super) fn tail_rows(case: &SimulatedCase, work: &Work) -> Result<Vec<TailRow>> {
    let delays = match QueueState::of(case, work)? {
        QueueState::Absent => return Ok(vec![TailRow::default()]),
        QueueState::Unstable => {
            return Ok(vec![TailRow { stable: Some(false), ..TailRow::default() }]);
        }
        QueueState::Stable(delays) => delays,
    };
    let mut rows = Vec::new();
    for delay in tail_delays() {
        if !rows.is_empty() && delay >= delays.longest() {
            break;
        }
        rows.push(TailRow {
            delay: Some(delay),
            late_share: Some(delays.late_share(delay)),
            stable: Some(true),
            reliable: Some(delays.is_reliable(Some(delay))),
        });
    }
    Ok(rows)
}
