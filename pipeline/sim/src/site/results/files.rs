//! The throughput of files.

use super::record::LinkRecord;
use crate::statistics::distribution::Distribution;
use crate::statistics::estimate::Estimate;

/// Fewer files than this put under ten below the 5th percentile.
const FEWEST_FILES: f64 = 200.0;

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
        let files =
            Distribution::new(groups.iter().filter_map(|group| Some(&group.queue.as_ref()?.files)));
        let mean = files.mean()?;
        Some(Self {
            mean,
            median: files.exceeded_by(0.5)?,
            fifth_percentile: files.exceeded_by(0.95)?,
            files: files.pooled.mass.round() as u64,
            reliable: has_settled && files.pooled.mass >= FEWEST_FILES && mean.interval.is_some(),
        })
    }
}
