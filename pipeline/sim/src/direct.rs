//! Effective capacity straight from its definition, C = −lim ln E[e^(−θ·service)] / (θT).
//!
//! The difference between blocks of 2T and of T cancels what a block's ends contribute, and
//! blocks that outlast a backoff keep the dependence between gaps.

use effcap_model::units::BitRate;
use effcap_model::{Error, QosExponent};
use libm::{exp, expm1, log1p};

use crate::blocks::shortest_block;
use crate::estimate::{Capacity, Estimate};
use crate::replication::Replication;
use crate::rules::{NANOS_A_SECOND, invalid};
use crate::simulator::Simulator;

/// The least effective sample size of a level, as a number and as a share of its blocks.
const FEWEST_SAMPLES: f64 = 100.0;
const LEAST_SAMPLE_SHARE: f64 = 0.1;
/// Beyond this, one missed burst weighs so much that an event too rare to be seen may decide.
const LARGEST_RELIABLE_Y: f64 = 1.0;
/// The widest relative interval that is called reliable.
pub(crate) const WIDEST_RELIABLE: f64 = 0.1;

/// The blocks of one length, weighted by e^(−y·bursts).
struct BlockLevel {
    /// For each replication: blocks, Σ (count − centre) and Σ (weight − 1).
    sums: Vec<[f64; 3]>,
    is_well_sampled: bool,
    is_nearly_constant: bool,
}

impl BlockLevel {
    fn new(replications: &[Replication], level: usize, y: f64) -> Option<Self> {
        let bins = |run: &Replication| -> Vec<(f64, f64)> {
            run.blocks
                .get(level)
                .into_iter()
                .flatten()
                .map(|&(count, frequency)| (count.into(), frequency as f64))
                .collect()
        };
        let histograms: Vec<_> = replications.iter().map(bins).collect();
        let pooled = |term: &dyn Fn(f64) -> f64| {
            histograms.iter().flatten().map(|&(count, n)| n * term(count)).sum::<f64>()
        };
        let blocks = pooled(&|_| 1.0);
        let least = histograms.iter().flatten().map(|bin| bin.0).reduce(f64::min)?;
        // Weights are centred on the mean, unless that would overflow.
        let mean = pooled(&|count| count) / blocks;
        let centre = mean.min(least + 100.0 / y);
        let weights = pooled(&|count| exp(-y * (count - centre)));
        let samples = weights * weights / pooled(&|count| exp(-2.0 * y * (count - centre)));
        let sums = |bins: &Vec<(f64, f64)>| {
            bins.iter().fold([0.0; 3], |[blocks, offsets, excess], &(count, n)| {
                [
                    blocks + n,
                    offsets + n * (count - centre),
                    excess + n * expm1(-y * (count - centre)),
                ]
            })
        };
        let is_well_sampled = samples >= FEWEST_SAMPLES.max(LEAST_SAMPLE_SHARE * blocks);
        let is_nearly_constant =
            mean >= 1.0 && pooled(&|count| (count - mean) * (count - mean)) < blocks;
        Some(Self {
            sums: histograms.iter().map(sums).collect(),
            is_well_sampled,
            is_nearly_constant,
        })
    }
}

/// ln E[e^(−y(N − E[N]))] from a level's sums.
fn centred_cumulant(y: f64, blocks: f64, offsets: f64, excess: f64) -> f64 {
    log1p(excess / blocks) + y * offsets / blocks
}

impl Simulator {
    /// The effective capacity that plain replications show. Under strict QoS it rests on rare
    /// lulls that they hardly contain; the result then says that it is not reliable.
    pub fn direct_capacity(
        &self,
        replications: &[Replication],
        rate: BitRate,
        theta: QosExponent,
    ) -> Result<Capacity, Error> {
        self.require_station()?;
        let summary = self.summarize(replications, rate)?;
        let throughput =
            summary.throughput.ok_or_else(|| invalid("replications", "must be at least 1"))?;
        if theta == QosExponent::NONE {
            return Ok(Capacity { bits_per_second: throughput, reliable: summary.reliable });
        }
        let bits = self.burst_bits(rate)?;
        let y = theta.per_bit() * bits;
        let levels: Vec<BlockLevel> =
            (0..).map_while(|level| BlockLevel::new(replications, level, y)).collect();
        let seconds = |level: usize| (shortest_block(&self.rules) << level) as f64 / NANOS_A_SECOND;
        let stations = self.rules.laa.count as f64;
        let estimate = |level: usize| {
            let (short, long) = (&levels.get(level)?.sums, &levels.get(level + 1)?.sums);
            let terms = |(run, ([a, b, c], [d, e, f])): (&Replication, (&[f64; 3], &[f64; 3]))| {
                [run.counts.delivered as f64, run.counts.nanos as f64, *a, *b, *c, *d, *e, *f]
            };
            let terms: Vec<[f64; 8]> =
                replications.iter().zip(short.iter().zip(long)).map(terms).collect();
            Estimate::of_sums(&terms, |[delivered, nanos, a, b, c, d, e, f]| {
                let growth = centred_cumulant(y, d, e, f) - centred_cumulant(y, a, b, c);
                bits * (delivered / stations * NANOS_A_SECOND / nanos
                    - growth / (y * seconds(level)))
            })
        };

        let (own_memory, wifi_memory) = self.memories(replications, true);
        let all_memory = own_memory.max(wifi_memory);
        let wanted =
            (0..levels.len()).find(|&level| seconds(level) >= all_memory).unwrap_or(usize::MAX);
        let sampled = levels.iter().take_while(|level| level.is_well_sampled).count();
        let level = sampled.saturating_sub(2).min(wanted);
        let Some(mut capacity) = estimate(level) else {
            return Ok(Capacity { bits_per_second: throughput, reliable: false });
        };
        if level < wanted {
            // Some of Wi-Fi's memory is cut off: allow for as much as the last doubling changed.
            let neighbour = estimate(level.checked_sub(1).unwrap_or(1));
            capacity = capacity
                .widened(neighbour.map_or(0.0, |other| (other.value - capacity.value).abs()));
        }
        if levels[level].is_nearly_constant {
            // Rounding to whole bursts then no longer cancels; its variance is at most a quarter.
            capacity = capacity.widened(bits * y / (8.0 * seconds(level)));
        }
        let is_sound = summary.reliable
            && y <= LARGEST_RELIABLE_Y
            && sampled >= 2
            && seconds(level) >= own_memory;
        let reliable =
            is_sound && capacity.value > 0.0 && capacity.relative_error() <= WIDEST_RELIABLE;
        let most = throughput.interval.map_or(throughput.value, |interval| interval.1);
        let mut capacity = capacity.clamped(0.0, most);
        capacity.value = capacity.value.min(throughput.value);
        capacity.interval = capacity.interval.map(|(low, high)| (low.min(capacity.value), high));
        Ok(Capacity { bits_per_second: capacity, reliable })
    }
}
