//! What is kept of one link in one run. Records add up, over runs and over links.

use serde::{Deserialize, Serialize};

use crate::statistics::blocks::BlockCounts;
use crate::statistics::delays::SpellRecord;
use crate::statistics::histogram::LogHistogram;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct QueueRecord {
    /// Bits or packets by their delay in seconds.
    pub delays: SpellRecord,
    /// The bits or packets that are lost, and so not among the delays.
    pub lost: f64,
    /// Those, and the ones that arrived.
    pub settled: f64,
    /// Files by their size over their delay.
    pub files: LogHistogram,
    /// The sum over the runs of the seconds of the longest spell.
    pub longest_spells: f64,
    /// The runs that ended in a spell of half their duration or more.
    pub stuck_runs: u64,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct LinkRecord {
    pub runs: u64,
    pub seconds: f64,
    pub attempts: u64,
    pub successes: u64,
    pub bits: f64,
    /// The attempts that had a level (MCS), and the sum of those.
    pub with_mcs: u64,
    pub mcs_sum: u64,
    /// The seconds of its successful bursts.
    pub airtime: f64,
    /// For a saturated link that can succeed, the sum over the runs of the longest seconds
    /// without a delivery.
    pub longest_lulls: f64,
    /// For a saturated link.
    pub blocks: BlockCounts,
    pub queue: Option<Box<QueueRecord>>,
}

impl LinkRecord {
    /// Adds another run of the same link.
    pub fn add_run(&mut self, other: &Self) {
        self.add_link(other);
        self.blocks.merge(&other.blocks);
    }

    /// Adds all but the blocks, which mean nothing across links.
    pub fn add_link(&mut self, other: &Self) {
        self.runs += other.runs;
        self.seconds += other.seconds;
        self.attempts += other.attempts;
        self.successes += other.successes;
        self.bits += other.bits;
        self.with_mcs += other.with_mcs;
        self.mcs_sum += other.mcs_sum;
        self.airtime += other.airtime;
        self.longest_lulls += other.longest_lulls;
        if let Some(other) = &other.queue {
            let queue = self.queue.get_or_insert_default();
            queue.delays.merge(&other.delays);
            queue.settled += other.settled;
            queue.lost += other.lost;
            queue.files.merge(&other.files);
            queue.longest_spells += other.longest_spells;
            queue.stuck_runs += other.stuck_runs;
        }
    }
}
