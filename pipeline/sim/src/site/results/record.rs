//! What is kept of one link in one run. Records add up, over runs and over links.

use serde::{Deserialize, Serialize};

use super::histogram::LogHistogram;

/// An estimate of a delay needs this many separate spells to have gone beyond it.
const ENOUGH_SPELLS: usize = 10;

/// The longest delays of the worst few spells, descending. A spell lasts until a burst catches up
/// with the arrivals; bits that wait in one spell are one observation.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct WorstSpells([f64; ENOUGH_SPELLS]);

impl WorstSpells {
    pub fn add(&mut self, longest_delay: f64) {
        if longest_delay > self.reach() {
            self.0[ENOUGH_SPELLS - 1] = longest_delay;
            self.0.sort_by(|one, other| other.total_cmp(one));
        }
    }

    pub fn merge(&mut self, other: &Self) {
        for &delay in &other.0 {
            self.add(delay);
        }
    }

    /// Enough spells went beyond any delay below this.
    pub fn reach(&self) -> f64 {
        self.0[ENOUGH_SPELLS - 1]
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct QueueRecord {
    /// Bits or packets by their delay in seconds.
    pub delays: LogHistogram,
    /// Files by their size over their delay.
    pub files: LogHistogram,
    pub spells: WorstSpells,
    /// The sum over the runs of the seconds of the longest spell.
    pub longest_spells: f64,
    /// The runs that ended in a spell of half their duration or more.
    pub stuck_runs: u64,
}

/// How often a block of time delivered each number of grains, as (grains, blocks), ascending.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct BlockCounts(pub Vec<(u32, u32)>);

impl BlockCounts {
    pub fn add(&mut self, grains: u32, blocks: u32) {
        match self.0.binary_search_by_key(&grains, |entry| entry.0) {
            Ok(at) => self.0[at].1 = self.0[at].1.saturating_add(blocks),
            Err(at) => self.0.insert(at, (grains, blocks)),
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct LinkRecord {
    pub runs: u64,
    pub seconds: f64,
    pub attempts: u64,
    pub successes: u64,
    pub bits: f64,
    /// The seconds of its successful bursts.
    pub airtime: f64,
    /// For a saturated link that can succeed, the sum over the runs of the longest seconds
    /// without a delivery.
    pub longest_lulls: f64,
    /// For a saturated link, by level. Each level's blocks are twice as long as the last's.
    pub blocks: Vec<BlockCounts>,
    pub queue: Option<Box<QueueRecord>>,
}

impl LinkRecord {
    /// Adds another run of the same link.
    pub fn add_run(&mut self, other: &Self) {
        self.add_link(other);
        self.blocks.resize(self.blocks.len().max(other.blocks.len()), BlockCounts::default());
        for (own, others) in self.blocks.iter_mut().zip(&other.blocks) {
            for &(grains, blocks) in &others.0 {
                own.add(grains, blocks);
            }
        }
    }

    /// Adds all but the blocks, which mean nothing across links.
    pub fn add_link(&mut self, other: &Self) {
        self.runs += other.runs;
        self.seconds += other.seconds;
        self.attempts += other.attempts;
        self.successes += other.successes;
        self.bits += other.bits;
        self.airtime += other.airtime;
        self.longest_lulls += other.longest_lulls;
        if let Some(other) = &other.queue {
            let queue = self.queue.get_or_insert_default();
            queue.delays.merge(&other.delays);
            queue.delays.shrink();
            queue.files.merge(&other.files);
            queue.files.shrink();
            queue.spells.merge(&other.spells);
            queue.longest_spells += other.longest_spells;
            queue.stuck_runs += other.stuck_runs;
        }
    }
}
