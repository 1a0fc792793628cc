//! What the stations' queues show at a given load.

use effcap_sim::{Delays, Estimate};

use super::late::{Lateness, LatenessQuestion};
use super::runs::SimulatedCase;
use crate::base::Result;
use crate::cache::Work;

const TOO_FEW_SPELLS: &str = "a mean or a percentile of the delay is left empty where the runs saw \
    too few long delays; raise `duration`";
const UNSETTLED: &str = "the mean and the percentiles of the delay are left empty where the queues \
    did not settle; raise `duration`";

/// What plain runs say about the bulk of the delays.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Bulk {
    pub mean: Option<Estimate>,
    pub median: Option<Estimate>,
    pub p99: Option<Estimate>,
    pub p999: Option<Estimate>,
    pub theta: Option<Estimate>,
}

/// All is empty without a load.
#[derive(Debug, Clone, Default)]
pub(super) struct QueueResults {
    pub stable: Option<bool>,
    pub reliable: Option<bool>,
    /// At the delay bound, or at each delay of a tail.
    pub lateness: Vec<Lateness>,
    pub bulk: Bulk,
}

impl Bulk {
    fn of(delays: &Delays) -> Self {
        Self {
            mean: delays.mean(),
            median: delays.quantile(0.5),
            p99: delays.quantile(0.99),
            p999: delays.quantile(0.999),
            theta: delays.measured_theta(),
        }
    }

    fn is_whole(&self) -> bool {
        [self.mean, self.median, self.p99, self.p999].iter().all(Option::is_some)
    }
}

impl QueueResults {
    pub fn of(case: &SimulatedCase, work: &Work) -> Result<Self> {
        let Some(load) = &case.load else { return Ok(Self::default()) };
        let runs = case.all(work, |numbers| case.queues(work, load, numbers))?;
        let Some(plain) = Delays::pool(runs.records()) else {
            return Ok(Self { stable: Some(false), ..Self::default() });
        };
        let lateness = match LatenessQuestion::of(case) {
            Some(question) => question.answers(work, &plain)?,
            None => Vec::new(),
        };
        let has_settled = plain.is_reliable(None);
        let is_reliable = lateness.first().map_or(has_settled, |late| late.is_reliable);
        // One flag vouches for all the delays of a row, so it keeps none that it cannot vouch for.
        let bulk = if is_reliable && !has_settled { Bulk::default() } else { Bulk::of(&plain) };
        if !bulk.is_whole() && !case.has_a_row_for_each_delay() {
            work.note(if is_reliable && !has_settled { UNSETTLED } else { TOO_FEW_SPELLS });
        }
        Ok(Self { stable: Some(true), reliable: Some(is_reliable), lateness, bulk })
    }
}
