//! What is delivered in blocks of time, for block lengths that double from level to level. The
//! counts serve every θ, and their size does not depend on the length of the run.

use serde::{Deserialize, Serialize};

/// The shortest block, in typical cycles of the channel.
pub(crate) const SHORTEST_BLOCK_CYCLES: u64 = 64;
pub(crate) const MOST_LEVELS: u32 = 14;

/// How many blocks of one length delivered each number of grains, from the least number up.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Frequencies {
    least: u64,
    blocks: Vec<u64>,
}

impl Frequencies {
    #[inline]
    fn add(&mut self, grains: u64, blocks: u64) {
        match self.blocks.get_mut(grains.wrapping_sub(self.least) as usize) {
            Some(held) => *held += blocks,
            None => self.add_outside(grains, blocks),
        }
    }

    #[cold]
    fn add_outside(&mut self, grains: u64, blocks: u64) {
        let old_least = if self.blocks.is_empty() { grains } else { self.least };
        self.least = old_least.min(grains);
        self.blocks.splice(..0, std::iter::repeat_n(0, (old_least - self.least) as usize));
        let index = (grains - self.least) as usize;
        self.blocks.resize(self.blocks.len().max(index + 1), 0);
        self.blocks[index] += blocks;
    }

    fn entries(&self) -> impl Iterator<Item = (u64, u64)> {
        (self.least..).zip(self.blocks.iter().copied()).filter(|entry| entry.1 > 0)
    }
}

/// The frequencies of each level.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct BlockCounts(Vec<Frequencies>);

impl BlockCounts {
    pub fn merge(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), Frequencies::default());
        for (own, others) in self.0.iter_mut().zip(&other.0) {
            others.entries().for_each(|(grains, blocks)| own.add(grains, blocks));
        }
    }

    /// Each number of grains at a level, and the blocks that delivered it.
    pub fn at_level(&self, level: usize) -> impl Iterator<Item = (f64, f64)> {
        let entries = self.0.get(level).into_iter().flat_map(Frequencies::entries);
        entries.map(|(grains, blocks)| (grains as f64, blocks as f64))
    }
}

/// Counts the blocks of some senders that are alike.
#[derive(Debug, Clone, Default)]
pub(crate) struct BlockRecorder {
    /// For each level, each sender's grains when its present block began.
    began: Vec<Vec<u64>>,
    closed: u64,
    pub counts: BlockCounts,
}

impl BlockRecorder {
    pub fn new(senders: usize, levels: u32) -> Self {
        let levels = levels.min(MOST_LEVELS) as usize;
        let counts = BlockCounts(vec![Frequencies::default(); levels]);
        Self { began: vec![vec![0; senders]; levels], closed: 0, counts }
    }

    /// Ends a block of level 0, and the longer ones that end with it. `totals` are the grains that
    /// each sender has delivered so far.
    #[inline]
    pub fn close(&mut self, totals: &[u64]) {
        self.closed += 1;
        let ending = self.closed.trailing_zeros() as usize + 1;
        for (began, frequencies) in self.began.iter_mut().zip(&mut self.counts.0).take(ending) {
            for (began, &total) in began.iter_mut().zip(totals) {
                frequencies.add(total - std::mem::replace(began, total), 1);
            }
        }
    }
}
