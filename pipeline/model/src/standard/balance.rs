//! Theorem 1 for one node: the weight per count at which a packet leaves the weight as it was.

use libm::{expm1, log};

use super::counter::{CounterChain, Cruise};
use super::draw::{FoldedWindow, Prospects};
use super::stages::{AttemptWeights, BackoffStages, BurstOutcome};
use crate::root::{MAX_ITERATIONS, Safeguard};

/// The rounding error of the logarithm of a packet's gain, for each of its counts.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// A node's weights at one weight per count.
#[derive(Debug)]
pub(super) struct Balance {
    pub per_count: f64,
    pub cruise: Cruise,
    pub prospects: Prospects,
    /// By attempt.
    pub windows: Vec<FoldedWindow>,
    pub stages: BackoffStages,
}

impl Balance {
    /// Searches from the weight per count `start`, by secants, until its logarithm is within
    /// `resolution`. `None` if there is no balance.
    pub fn find(
        chain: &CounterChain,
        windows: &[u32],
        reception: BurstOutcome,
        start: f64,
        resolution: f64,
    ) -> Option<Self> {
        let mut guard = Safeguard::new(0.0, f64::INFINITY);
        let (mut per_count, mut previous) = (start, None);
        for _ in 0..MAX_ITERATIONS {
            let trial = Self::at(chain, windows, reception, per_count);
            let (position, excess) = (log(per_count), log(trial.stages.gain));
            // The slots of a packet are about the derivative of `excess` by `position`.
            let slots = trial.stages.slots(windows) / trial.stages.packets();
            let is_close = (excess / slots).abs() <= resolution + ROUNDING;
            if slots.is_finite() && (is_close || guard.is_closed(per_count)) {
                return Some(trial);
            }
            let slope =
                previous.map_or(slots, |(from, value)| (excess - value) / (position - from));
            previous = excess.is_finite().then_some((position, excess));
            let is_above = excess > 0.0 || excess.is_nan();
            per_count = guard.next(per_count, is_above, per_count * expm1(-excess / slope));
        }
        None
    }

    fn at(chain: &CounterChain, sizes: &[u32], reception: BurstOutcome, per_count: f64) -> Self {
        let cruise = chain.cruise(per_count);
        let prospects = Prospects::new(chain, &cruise);
        let mut windows: Vec<FoldedWindow> = Vec::with_capacity(sizes.len());
        let mut rungs: Vec<AttemptWeights> = Vec::with_capacity(sizes.len());
        for same in sizes.chunk_by(|a, b| a == b) {
            let window = FoldedWindow::new(same[0], chain, per_count);
            windows.extend(std::iter::repeat_n(window, same.len()));
            rungs.extend(std::iter::repeat_n(prospects.rung(chain, &cruise, &window), same.len()));
        }
        Self {
            per_count,
            cruise,
            prospects,
            windows,
            stages: BackoffStages::new(&rungs, reception),
        }
    }
}
