//! The delays and file throughputs of a link, or of several together.

use effcap_model::units::Seconds;

use super::histogram::HistogramGroups;
use super::record::{LinkRecord, QueueRecord, WorstSpells};
use crate::estimate::Estimate;

/// Fewer files than this put under ten below the 5th percentile.
const FEWEST_FILES: f64 = 200.0;

fn queues(groups: &[LinkRecord]) -> impl Iterator<Item = &QueueRecord> {
    groups.iter().filter_map(|group| group.queue.as_deref())
}

/// The delays of bits or packets in stable queues, from arrival to the end of the burst that
/// delivers them. Times are seconds, interpolated within bins that are about 1% wide.
///
/// Data that waits together is one observation. So a mean or a quantile is given only if ten
/// separate spells went beyond it, a spell lasting until a burst takes all that is queued.
#[derive(Debug, Clone, PartialEq)]
pub struct SiteDelays {
    delays: HistogramGroups,
    reach: f64,
    has_settled: bool,
}

impl SiteDelays {
    pub(crate) fn new(groups: &[LinkRecord], has_settled: bool) -> Self {
        let mut spells = WorstSpells::default();
        for queue in queues(groups) {
            spells.merge(&queue.spells);
        }
        let delays =
            HistogramGroups::new(queues(groups).map(|queue| queue.delays.clone()).collect());
        Self { delays, reach: spells.reach(), has_settled }
    }

    fn is_reached(&self, delay: &Estimate) -> bool {
        HistogramGroups::bin_start(delay.value) < self.reach
    }

    /// The mean delay.
    pub fn mean(&self) -> Option<Estimate> {
        self.delays.mean().filter(|mean| self.is_reached(mean))
    }

    /// The longest delay seen.
    pub fn longest(&self) -> Seconds {
        Seconds(self.delays.largest())
    }

    /// The delay that the share `level` stays within, for a level strictly between 0 and 1.
    pub fn quantile(&self, level: f64) -> Option<Estimate> {
        self.delays.exceeded_by(1.0 - level).filter(|quantile| self.is_reached(quantile))
    }

    /// The share that is later than `bound`. Where none was, it is 0 and has no interval.
    pub fn late_share(&self, bound: Seconds) -> Estimate {
        let share = (!bound.0.is_nan()).then(|| self.delays.share_above(bound.0)).flatten();
        share.filter(|share| share.value > 0.0).unwrap_or(Estimate { value: 0.0, interval: None })
    }

    /// Whether the queues had time to settle and, given a `bound`, whether ten spells and half of
    /// the runs went beyond it and the interval of the late share stays above zero.
    pub fn is_reliable(&self, bound: Option<Seconds>) -> bool {
        let has_mean = self.mean().is_some_and(|mean| mean.interval.is_some());
        self.has_settled && has_mean && bound.is_none_or(|bound| self.is_well_seen(bound))
    }

    fn is_well_seen(&self, bound: Seconds) -> bool {
        bound.0 < self.reach
            && self.delays.share_reaching(bound.0) >= 0.5
            && self.late_share(bound).interval.is_some_and(|(low, _)| low > 0.0)
    }
}

/// Each file's size over its delay, in bits a second: the measure of TR 36.889.
///
/// Where a run ends with a link far behind, the files still queued count with what they have got.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FileThroughput {
    /// The mean over the files.
    pub mean: Estimate,
    /// The median.
    pub median: Estimate,
    /// What 95% of the files exceed.
    pub fifth_percentile: Estimate,
    /// How many files were measured.
    pub files: u64,
    /// False with under 200 files, or if a queue has not settled: it then depends on the duration.
    pub reliable: bool,
}

impl FileThroughput {
    pub(crate) fn new(groups: &[LinkRecord], has_settled: bool) -> Option<Self> {
        let files = HistogramGroups::new(queues(groups).map(|queue| queue.files.clone()).collect());
        let mean = files.mean()?;
        Some(Self {
            mean,
            median: files.exceeded_by(0.5)?,
            fifth_percentile: files.exceeded_by(0.95)?,
            files: files.mass().round() as u64,
            reliable: has_settled && files.mass() >= FEWEST_FILES && mean.interval.is_some(),
        })
    }
}
