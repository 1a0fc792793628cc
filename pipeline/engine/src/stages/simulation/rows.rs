//! From the replications of a case to its rows.

use effcap_model::QosExponent;
use effcap_sim::{LargestLoad, Summary};
use rayon::prelude::*;

use super::capacity::{CapacityQuestion, MeasuredCapacity};
use super::queue::QueueResults;
use super::runs::SimulatedCase;
use crate::base::{Result, Value};
use crate::cache::Work;
use crate::stages::delays::{Lateness, QueueFindings};
use crate::vocabulary::Param;

/// Below this share of the throughput, a load leaves the stations idle for most of the time.
const LIGHT_LOAD: f64 = 0.5;
const IDLE_STATIONS: &str = "stations contend and transmit even when their queues are empty, so \
    under a light load the shares of time and the delays are those of a full channel; on a site \
    (`nodes_file`) they fall silent";

pub(super) struct SummaryRow {
    pub theta: Value,
    pub channel: Summary,
    pub capacity: Option<MeasuredCapacity>,
    pub stable: Option<bool>,
    pub delay_reliable: Option<bool>,
    pub queue: QueueFindings,
    pub largest: Option<LargestLoad>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct TailRow {
    pub late: Option<Lateness>,
    pub stable: Option<bool>,
}

fn is_lightly_loaded(case: &SimulatedCase, channel: &Summary) -> bool {
    let load = case.point().real(Param::ArrivalRate);
    case.load.is_some() && channel.throughput.is_some_and(|it| load < LIGHT_LOAD * it.value)
}

/// A row for each θ.
pub(super) fn summary_rows(case: &SimulatedCase, work: &Work) -> Result<Vec<SummaryRow>> {
    let (runs, (queue, largest)) = rayon::join(
        || case.all(work, |numbers| case.measure(work, numbers)),
        || (QueueResults::of(case, work), case.largest_load(work, &(0..case.replications))),
    );
    let (runs, queue, largest) = (runs?, queue?, largest?);
    let channel = case.simulator.summarize(runs.records(), case.point().rate())?;
    if is_lightly_loaded(case, &channel) {
        work.note(IDLE_STATIONS);
    }
    let thetas: Vec<Value> = case.case.thetas.values().collect();
    let rows = thetas.into_par_iter().with_max_len(1).map(|theta| {
        let question =
            CapacityQuestion { case, theta: QosExponent::new(theta.number().unwrap_or(0.0))? };
        // Beside a largest load, the capacity under no guarantee would pass for the answer.
        let is_asked = largest.is_none() || question.theta != QosExponent::NONE;
        let capacity =
            question.answer(work, runs.first_batch(), runs.records())?.filter(|_| is_asked);
        Ok(SummaryRow {
            theta,
            channel,
            capacity,
            stable: queue.stable,
            delay_reliable: queue.findings.is_reliable.or(largest.map(|it| it.doubt.is_none())),
            queue: queue.findings,
            largest,
        })
    });
    rows.collect()
}

/// A row for each delay; for an unstable queue, one row that says so.
pub(super) fn tail_rows(case: &SimulatedCase, work: &Work) -> Result<Vec<TailRow>> {
    let QueueResults { stable, lateness, .. } = QueueResults::of(case, work)?;
    if lateness.is_empty() {
        return Ok(vec![TailRow { late: None, stable }]);
    }
    Ok(lateness.into_iter().map(|late| TailRow { late: Some(late), stable }).collect())
}
