//! The effective capacity of a saturated link, from the bits that it delivers in blocks of time.
//!
//! ln E[e^(−θ × bits)] falls by θC for each further second of a block. Comparing blocks of T and
//! of 2T cancels what their ends contribute. T should outlast the link's lulls.

use effcap_model::QosExponent;

use super::record::LinkRecord;
use crate::direct::WIDEST_RELIABLE;
use crate::estimate::{Capacity, Estimate};

/// The least effective number of blocks, and the least share of all blocks that it must be.
const FEWEST_BLOCKS: f64 = 100.0;
const LEAST_BLOCK_SHARE: f64 = 0.1;

/// What a link's blocks are measured in.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BlockScale {
    /// The seconds of a block of level 0.
    pub shortest: f64,
    pub grain_bits: f64,
    pub burst_bits: f64,
}

/// A capacity from all groups of runs, and from all but each one, so that links can be averaged.
#[derive(Debug, Clone, Default)]
pub(crate) struct CapacityDraft {
    pub value: f64,
    without_group: Vec<f64>,
    /// What the interval is widened by, for errors that more runs would not lessen.
    pub slack: f64,
    pub is_doubtful: bool,
}

impl CapacityDraft {
    /// Adds `weight` times another link's capacity.
    pub fn add(&mut self, other: &Self, weight: f64) {
        self.value += weight * other.value;
        self.slack += weight * other.slack;
        self.is_doubtful |= other.is_doubtful;
        self.without_group.resize(other.without_group.len(), 0.0);
        for (own, others) in self.without_group.iter_mut().zip(&other.without_group) {
            *own += weight * others;
        }
    }

    pub fn estimate(&self) -> Option<Estimate> {
        Estimate::jackknife(self.without_group.len(), |left_out| {
            left_out.map_or(self.value, |at| self.without_group[at])
        })
    }

    /// The result, given an `estimate` of this capacity from runs that are `reliable` or not.
    pub fn judge(&self, estimate: Estimate, reliable: bool) -> Capacity {
        let bits_per_second = estimate.widened(self.slack).clamped(0.0, f64::MAX);
        let reliable =
            reliable && !self.is_doubtful && bits_per_second.relative_error() <= WIDEST_RELIABLE;
        Capacity { bits_per_second, reliable }
    }
}

/// The blocks of one length, each weighted by e^(−θ × bits).
struct WeightedBlocks {
    /// For each group: its blocks, the sum of their exponents, and the sum of their weights less 1.
    sums: Vec<[f64; 3]>,
    is_well_sampled: bool,
    /// The variance of a block's bits.
    variance: f64,
}

impl WeightedBlocks {
    fn new(groups: &[LinkRecord], level: usize, theta: f64, grain_bits: f64) -> Option<Self> {
        let (mut blocks, mut total, mut least) = (0.0, 0.0, f64::INFINITY);
        for (bits, count) in groups.iter().flat_map(|group| blocks_of(group, level, grain_bits)) {
            (blocks, total, least) = (blocks + count, total + count * bits, least.min(bits));
        }
        if blocks == 0.0 {
            return None;
        }
        // Weights are 1 at the mean, or as near to it as they can be without overflowing.
        let mean = total / blocks;
        let centre = mean.min(least + 100.0 / theta);
        let (mut sums, mut weights, mut squares, mut scatter) = (Vec::new(), 0.0, 0.0, 0.0);
        for group in groups {
            let mut own = [0.0; 3];
            for (bits, count) in blocks_of(group, level, grain_bits) {
                let exponent = theta * (centre - bits);
                let excess = libm::expm1(exponent);
                own = [own[0] + count, own[1] + count * exponent, own[2] + count * excess];
                weights += count * (1.0 + excess);
                squares += count * (1.0 + excess) * (1.0 + excess);
                scatter += count * (bits - mean) * (bits - mean);
            }
            sums.push(own);
        }
        let is_well_sampled =
            weights * weights / squares >= FEWEST_BLOCKS.max(LEAST_BLOCK_SHARE * blocks);
        Some(Self { sums, is_well_sampled, variance: scatter / blocks })
    }

    /// ln E[e^(−θ(bits − E[bits]))], without one group.
    fn cumulant(&self, left_out: Option<usize>) -> f64 {
        let [blocks, exponents, excess] =
            std::array::from_fn(|k| sum_without(&self.sums, left_out, |sums| sums[k]));
        libm::log1p(excess / blocks) - exponents / blocks
    }
}

/// The bits of blocks of one level, and how many delivered them.
fn blocks_of(
    group: &LinkRecord,
    level: usize,
    grain_bits: f64,
) -> impl Iterator<Item = (f64, f64)> {
    let entries = group.blocks.get(level).into_iter().flat_map(|counts| &counts.0);
    entries.map(move |&(grains, blocks)| (f64::from(grains) * grain_bits, f64::from(blocks)))
}

fn sum_without<T>(groups: &[T], left_out: Option<usize>, term: impl Fn(&T) -> f64) -> f64 {
    groups
        .iter()
        .enumerate()
        .filter(|&(at, _)| Some(at) != left_out)
        .map(|(_, group)| term(group))
        .sum()
}

/// A saturated link's groups of runs, seen at one θ.
struct BlockLadder<'a> {
    groups: &'a [LinkRecord],
    levels: Vec<WeightedBlocks>,
    theta: f64,
    scale: BlockScale,
}

impl BlockLadder<'_> {
    fn seconds(&self, level: usize) -> f64 {
        self.scale.shortest * (1u64 << level) as f64
    }

    /// From blocks of `level` and the next; the throughput if there are none.
    fn capacity(&self, level: usize, left_out: Option<usize>) -> f64 {
        let bits = sum_without(self.groups, left_out, |group| group.bits);
        let throughput = bits / sum_without(self.groups, left_out, |group| group.seconds);
        let Some([short, long]) = self.levels.get(level..level + 2) else { return throughput };
        let loss = (long.cumulant(left_out) - short.cumulant(left_out))
            / (self.theta * self.seconds(level));
        (throughput - loss).min(throughput)
    }

    fn draft(&self, level: usize) -> CapacityDraft {
        let without_group =
            (0..self.groups.len()).map(|at| self.capacity(level, Some(at))).collect();
        CapacityDraft {
            value: self.capacity(level, None).max(0.0),
            without_group,
            slack: 0.0,
            is_doubtful: false,
        }
    }
}

pub(crate) fn draft_capacity(
    groups: &[LinkRecord],
    scale: BlockScale,
    theta: QosExponent,
) -> CapacityDraft {
    let theta = theta.per_bit();
    let mut ladder = BlockLadder { groups, levels: Vec::new(), theta, scale };
    if theta == 0.0 {
        return ladder.draft(0);
    }
    ladder.levels = (0..)
        .map_while(|level| WeightedBlocks::new(groups, level, theta, scale.grain_bits))
        .collect();
    let lull = sum_without(groups, None, |it| it.longest_lulls)
        / sum_without(groups, None, |it| it.runs as f64);
    let wanted =
        (0..ladder.levels.len()).take_while(|&level| ladder.seconds(level) < 2.0 * lull).count();
    let sampled = ladder.levels.iter().take_while(|level| level.is_well_sampled).count();
    let level = wanted.min(sampled.saturating_sub(2));

    let mut draft = ladder.draft(level);
    if level < wanted {
        // Some of the link's memory is cut off: allow for what the last doubling changed.
        draft.slack +=
            (ladder.capacity(level.checked_sub(1).unwrap_or(1), None).max(0.0) - draft.value).abs();
    }
    let (burst, seconds) = (scale.burst_bits, ladder.seconds(level));
    if ladder.levels.get(level).is_some_and(|blocks| blocks.variance < burst * burst) {
        // Blocks this steady are swayed by the rounding to whole bursts, of variance up to ¼.
        draft.slack += theta * burst * burst / (8.0 * seconds);
    }
    draft.is_doubtful = sampled < 2 || seconds < lull || theta * burst > 1.0;
    draft
}
