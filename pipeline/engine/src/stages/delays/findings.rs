//! What a row says of its queue.

use effcap_sim::site::FileThroughput;
use effcap_sim::{Delays, Estimate};

use super::lateness::Lateness;

/// What one queue shows, or several together. All is empty without a load.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::stages) struct QueueFindings {
    pub late: Option<Lateness>,
    pub mean: Option<Estimate>,
    pub median: Option<Estimate>,
    pub p99: Option<Estimate>,
    pub p999: Option<Estimate>,
    pub theta: Option<Estimate>,
    pub files: Option<FileThroughput>,
    pub is_reliable: Option<bool>,
}

impl QueueFindings {
    pub fn new(
        plain: Option<&Delays>,
        files: Option<FileThroughput>,
        late: Option<Lateness>,
    ) -> Self {
        let verdicts = [plain.map(|it| it.is_reliable(None)), files.map(|files| files.reliable)];
        let bulk = Self {
            late: None,
            mean: plain.and_then(Delays::mean),
            median: plain.and_then(|delays| delays.quantile(0.5)),
            p99: plain.and_then(|delays| delays.quantile(0.99)),
            p999: plain.and_then(|delays| delays.quantile(0.999)),
            theta: plain.and_then(Delays::measured_theta),
            files,
            is_reliable: verdicts.into_iter().flatten().reduce(|one, other| one && other),
        };
        match late {
            Some(Lateness { is_reliable, .. }) => Self { late, ..bulk.under(is_reliable) },
            None => bulk,
        }
    }

    /// One flag vouches for all the delays of a row, so a row keeps none that it cannot vouch for.
    pub fn under(self, flag: bool) -> Self {
        let is_kept = !flag || self.is_reliable == Some(true);
        Self { is_reliable: Some(flag), ..if is_kept { self } else { Self::default() } }
    }

    pub fn has_every_percentile(&self) -> bool {
        [self.mean, self.median, self.p99, self.p999].iter().all(Option::is_some)
    }
}
