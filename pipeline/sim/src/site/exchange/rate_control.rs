//! Choosing a link's level (MCS) from how each level would have fared.

use crate::site::input::technology::MOST_LEVELS;
use crate::site::scene::rates::LinkRates;

/// How far a share moves towards what a burst shows.
const STEP: f64 = 0.1;
/// Levels whose worth differs by a smaller share are equal, and the lowest is used.
const TIE: f64 = 1e-9;
/// A smaller share is 0. Arithmetic on the very smallest numbers is slow.
const LEAST_SHARE: f64 = 1e-200;

/// A burst's MPDUs, or a transport block, by how many levels their least SINR sufficed for.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Evidence([u32; MOST_LEVELS + 1]);

impl Evidence {
    /// Adds `count` that met this `peak` of power.
    #[inline]
    pub fn add(&mut self, rates: &LinkRates, peak: u64, count: u32) {
        self.0[rates.levels.partition_point(|level| peak < level.is_doubted_from)] += count;
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct RateControl {
    /// For each level, the share that would have passed.
    shares: [f64; MOST_LEVELS],
    pub level: usize,
}

impl RateControl {
    pub fn new(rates: &LinkRates) -> Self {
        let mut control = Self { shares: [0.0; MOST_LEVELS], level: rates.fixed.unwrap_or(0) };
        let mut alone = Evidence::default();
        alone.add(rates, rates.signal, 1);
        control.move_towards(rates, &alone, 1.0);
        control
    }

    /// Without any evidence, nothing would have passed.
    pub fn learn(&mut self, rates: &LinkRates, evidence: &Evidence) {
        self.move_towards(rates, evidence, STEP);
    }

    fn move_towards(&mut self, rates: &LinkRates, Evidence(counts): &Evidence, step: f64) {
        if rates.fixed.is_some() {
            return;
        }
        let mut passed: u32 = counts.iter().sum();
        let (each, mut best) = (1.0 / f64::from(passed.max(1)), 0.0);
        self.level = 0;
        for (index, (share, level)) in self.shares.iter_mut().zip(&rates.levels).enumerate() {
            passed -= counts[index];
            *share += step * (f64::from(passed) * each - *share);
            if *share < LEAST_SHARE {
                *share = 0.0;
            }
            if *share * level.rate > best * (1.0 + TIE) {
                (best, self.level) = (*share * level.rate, index);
            }
        }
    }
}
