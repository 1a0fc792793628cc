//! What a plain replication has counted.

use serde::{Deserialize, Serialize};

use crate::statistics::blocks::BlockCounts;
use crate::statistics::groups::Mergeable;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Counts {
    /// The replications counted.
    pub runs: u64,
    pub warm_up_nanos: u64,
    pub nanos: u64,
    pub laa_attempts: u64,
    pub laa_successes: u64,
    pub delivered: u64,
    pub wifi_attempts: u64,
    pub wifi_successes: u64,
}

impl Counts {
    fn add(&mut self, other: &Self) {
        self.runs += other.runs;
        self.warm_up_nanos += other.warm_up_nanos;
        self.nanos += other.nanos;
        self.laa_attempts += other.laa_attempts;
        self.laa_successes += other.laa_successes;
        self.delivered += other.delivered;
        self.wifi_attempts += other.wifi_attempts;
        self.wifi_successes += other.wifi_successes;
    }
}

/// The record of one replication. Its serialised form is for caches: it may change with a release.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Replication {
    pub(crate) counts: Counts,
    pub(crate) yardstick: Counts,
    /// The bursts delivered in blocks, all stations together.
    pub(crate) blocks: BlockCounts,
}

impl Mergeable for Replication {
    fn merge(&mut self, other: &Self) {
        self.counts.add(&other.counts);
        self.yardstick.add(&other.yardstick);
        self.blocks.merge(&other.blocks);
    }
}
