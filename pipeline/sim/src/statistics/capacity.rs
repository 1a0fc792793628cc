//! Effective capacity straight from its definition, C = −lim ln E[e^(−θ·service)] / (θT).
//!
//! The difference between blocks of 2T and of T cancels what a block's ends contribute, and
//! blocks that outlast the sender's memory keep the dependence between its gaps.

use effcap_model::QosExponent;
use libm::{expm1, log1p};

use super::blocks::BlockCounts;
use super::estimate::{Capacity, Estimate, leaving_out_each};
use super::precision::WIDEST_RELIABLE;

/// The least effective sample size of a level, as a number and as a share of its blocks.
const FEWEST_BLOCKS: f64 = 100.0;
const LEAST_BLOCK_SHARE: f64 = 0.1;
/// Beyond this θ × burst, one missed burst weighs so much that an event too rare to be seen may
/// decide.
const HEAVIEST_BURST: f64 = 1.0;
/// No weight's logarithm is above this, so that squares stay finite.
const LARGEST_EXPONENT: f64 = 100.0;

/// What one sender delivered in an independent group of runs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Service<'a> {
    pub bits: f64,
    pub seconds: f64,
    pub blocks: &'a BlockCounts,
}

/// What a sender's blocks are measured in, and how long they have to be. Times are seconds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BlockScale {
    /// The length of a block of level 0.
    pub shortest: f64,
    pub grain_bits: f64,
    pub burst_bits: f64,
    /// Blocks shorter than this cannot be trusted.
    pub required: f64,
    /// Blocks shorter than this widen the interval.
    pub wanted: f64,
}

impl BlockScale {
    fn seconds(&self, level: usize) -> f64 {
        self.shortest * (1u64 << level) as f64
    }
}

/// The blocks of one length, each weighted by e^(−θ × bits).
struct WeightedBlocks {
    /// For each group: its blocks, the sum of their exponents, and the sum of their weights less 1.
    sums: Vec<[f64; 3]>,
    is_well_sampled: bool,
    /// Whether they vary by less than a burst, so that rounding to whole bursts sways them.
    is_steady: bool,
}

impl WeightedBlocks {
    fn new(groups: &[Service], level: usize, theta: f64, scale: BlockScale) -> Option<Self> {
        let blocks_of = |group: &Service| -> Vec<(f64, f64)> {
            let entries = group.blocks.at_level(level);
            entries.map(|(grains, count)| (grains * scale.grain_bits, count)).collect()
        };
        let groups: Vec<_> = groups.iter().map(blocks_of).collect();
        let total = |term: &dyn Fn(f64) -> f64| -> f64 {
            groups.iter().flatten().map(|&(bits, count)| count * term(bits)).sum()
        };
        let least = groups.iter().flatten().map(|entry| entry.0).reduce(f64::min)?;
        let (blocks, burst) = (total(&|_| 1.0), scale.burst_bits);
        let mean = total(&|bits| bits) / blocks;
        // Weights are 1 at the mean, or as near to it as they can be without overflowing.
        let centre = mean.min(least + LARGEST_EXPONENT / theta);
        let (mut sums, mut weights, mut squares) = (Vec::new(), 0.0, 0.0);
        for group in &groups {
            let mut own = [0.0; 3];
            for &(bits, count) in group {
                let exponent = theta * (centre - bits);
                let excess = expm1(exponent);
                own = [own[0] + count, own[1] + count * exponent, own[2] + count * excess];
                weights += count * (1.0 + excess);
                squares += count * (1.0 + excess) * (1.0 + excess);
            }
            sums.push(own);
        }
        let variance = total(&|bits| (bits - mean) * (bits - mean)) / blocks;
        let samples = weights * weights / squares;
        Some(Self {
            sums,
            is_well_sampled: samples >= FEWEST_BLOCKS.max(LEAST_BLOCK_SHARE * blocks),
            is_steady: mean >= burst && variance < burst * burst,
        })
    }

    /// ln E[e^(−θ(bits − E[bits]))] from all groups, and then without each.
    fn cumulants(&self) -> impl Iterator<Item = f64> {
        leaving_out_each(&self.sums)
            .map(|[blocks, exponents, excess]| log1p(excess / blocks) - exponents / blocks)
    }
}

/// A capacity that can still be averaged with those of other links in the same runs.
#[derive(Debug, Clone, Default)]
pub(crate) struct CapacityDraft {
    /// From all groups, and then without each.
    values: Vec<f64>,
    /// What the interval is widened by, for errors that more runs would not lessen.
    slack: f64,
    is_doubtful: bool,
}

impl CapacityDraft {
    pub fn new(groups: &[Service], scale: BlockScale, theta: QosExponent) -> Self {
        let terms: Vec<_> = groups.iter().map(|group| [group.bits, group.seconds]).collect();
        let throughputs = || leaving_out_each(&terms).map(|[bits, seconds]| bits / seconds);
        let theta = theta.per_bit();
        if theta == 0.0 {
            return Self { values: throughputs().collect(), ..Self::default() };
        }
        let levels: Vec<WeightedBlocks> =
            (0..).map_while(|level| WeightedBlocks::new(groups, level, theta, scale)).collect();
        let at_level = |level: usize| -> Vec<f64> {
            let Some([short, long]) = levels.get(level..level + 2) else {
                return throughputs().collect();
            };
            let growths = long.cumulants().zip(short.cumulants()).map(|(long, short)| long - short);
            let losses = growths.map(|growth| growth.max(0.0) / (theta * scale.seconds(level)));
            throughputs().zip(losses).map(|(throughput, loss)| throughput - loss).collect()
        };
        let wanted = (0..levels.len()).take_while(|&it| scale.seconds(it) < scale.wanted).count();
        let sampled = levels.iter().take_while(|level| level.is_well_sampled).count();
        let level = wanted.min(sampled.saturating_sub(2));

        let (mut values, burst, mut slack) = (at_level(level), scale.burst_bits, 0.0);
        values[0] = values[0].max(0.0);
        if level < wanted {
            // Some of the memory is cut off: allow for as much as the last doubling changed.
            slack += (at_level(level.checked_sub(1).unwrap_or(1))[0].max(0.0) - values[0]).abs();
        }
        if levels.get(level).is_some_and(|blocks| blocks.is_steady) {
            // The rounding has a variance of up to a quarter of a burst's square.
            slack += theta * burst * burst / (8.0 * scale.seconds(level));
        }
        let is_doubtful =
            sampled < 2 || scale.seconds(level) < scale.required || theta * burst > HEAVIEST_BURST;
        Self { values, slack, is_doubtful }
    }

    pub fn value(&self) -> f64 {
        self.values.first().copied().unwrap_or(0.0)
    }

    /// Adds `weight` times another link's capacity.
    pub fn add(&mut self, other: &Self, weight: f64) {
        self.slack += weight * other.slack;
        self.is_doubtful |= other.is_doubtful;
        self.values.resize(other.values.len(), 0.0);
        for (own, others) in self.values.iter_mut().zip(&other.values) {
            *own += weight * others;
        }
    }

    pub fn estimate(&self) -> Option<Estimate> {
        Estimate::jackknife(self.values.iter().copied())
    }

    /// The result, given an `estimate` of this capacity from runs that are `reliable` or not.
    pub fn judge(&self, estimate: Estimate, reliable: bool) -> Capacity {
        let bits_per_second = estimate.widened(self.slack).clamped(0.0, f64::MAX);
        let reliable =
            reliable && !self.is_doubtful && bits_per_second.relative_error() <= WIDEST_RELIABLE;
        Capacity { bits_per_second, reliable }
    }
}
