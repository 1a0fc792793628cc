//! Histograms of the bursts that a station delivers in blocks of time, for a ladder of lengths.
//! They serve every θ, and their size does not depend on the length of the run.

use std::collections::BTreeMap;

use crate::rules::Rules;

/// How often each count occurred, as (count, frequency), counts ascending.
pub(crate) type Histogram = Vec<(u32, u64)>;

/// The frequencies of both histograms, added.
pub(crate) fn merged(first: &Histogram, second: &Histogram) -> Histogram {
    let mut sums = BTreeMap::new();
    for &(count, frequency) in first.iter().chain(second) {
        *sums.entry(count).or_insert(0) += frequency;
    }
    sums.into_iter().collect()
}

const SHORTEST_BLOCK_PERIODS: u64 = 64;
const MAX_LEVELS: u32 = 14;

/// The length of a block of level 0, in nanoseconds. Each level doubles it.
pub(crate) fn shortest_block(rules: &Rules) -> u64 {
    SHORTEST_BLOCK_PERIODS * rules.typical_period()
}

#[derive(Debug, Clone)]
pub(crate) struct Blocks {
    /// For each station, its deliveries in all, and that total when each level's block began.
    totals: Vec<u32>,
    began: Vec<Vec<u32>>,
    frequencies: Vec<Vec<u64>>,
    closed: u64,
}

impl Blocks {
    /// Enough levels for the longest two to outlast any backoff.
    pub fn new(rules: &Rules) -> Self {
        let blocks = rules.laa.ladder().max(rules.wifi.ladder()) / SHORTEST_BLOCK_PERIODS as f64;
        let levels = ((blocks as u64).next_power_of_two().ilog2() + 3).min(MAX_LEVELS) as usize;
        let totals = vec![0; rules.laa.count];
        Self {
            began: vec![totals.clone(); levels],
            totals,
            frequencies: vec![Vec::new(); levels],
            closed: 0,
        }
    }

    pub fn deliver(&mut self, station: usize, bursts: u32) {
        self.totals[station] = self.totals[station].wrapping_add(bursts);
    }

    /// Ends a block of level 0, and the longer ones that end with it.
    pub fn close(&mut self) {
        self.closed += 1;
        let ending = self.closed.trailing_zeros() as usize + 1;
        for (began, frequencies) in self.began.iter_mut().zip(&mut self.frequencies).take(ending) {
            for (began, &total) in began.iter_mut().zip(&self.totals) {
                let count = total.wrapping_sub(std::mem::replace(began, total)) as usize;
                if count >= frequencies.len() {
                    frequencies.resize(count + 1, 0);
                }
                frequencies[count] += 1;
            }
        }
    }

    pub fn histograms(&self) -> Vec<Histogram> {
        let sparse = |frequencies: &Vec<u64>| {
            (0..).zip(frequencies.iter().copied()).filter(|bin| bin.1 > 0).collect()
        };
        self.frequencies.iter().map(sparse).collect()
    }
}
