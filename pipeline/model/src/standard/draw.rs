//! A counter drawn from a window, and its first step.

use super::conduct::NodeRole;
use super::counter::{ByCounter, CounterChain, Cruise, Hop};
use super::fates::Fates;
use super::stages::AttemptWeights;
use super::timeline::StepKind;

/// Σ r^i and Σ i·r^i for i from 1 to `terms`, by doubling.
fn geometric_sums(ratio: f64, terms: usize) -> (f64, f64) {
    let (mut done, mut power, mut plain, mut weighted) = (0.0, 1.0, 0.0, 0.0);
    for bit in (0..usize::BITS - terms.leading_zeros()).rev() {
        weighted += power * (weighted + done * plain);
        plain += power * plain;
        power *= power;
        done *= 2.0;
        if terms >> bit & 1 == 1 {
            power *= ratio;
            done += 1.0;
            plain += power;
            weighted += done * power;
        }
    }
    (plain, weighted)
}

/// A window. Its counters beyond those of the chain are folded onto the chain's highest.
#[derive(Debug, Clone, Copy)]
pub(super) struct FoldedWindow {
    pub size: u32,
    /// The counters that are not folded.
    pub near: usize,
    /// The weight that the others add to the highest.
    pub folded: f64,
    /// The same, each times the counts that it skips.
    pub skipped: f64,
}

impl FoldedWindow {
    pub fn new(size: u32, chain: &CounterChain, per_count: f64) -> Self {
        let near = chain.counters.min(size as usize);
        let (folded, skipped) = geometric_sums(per_count, size as usize - near);
        Self { size, near, folded, skipped }
    }

    /// Whether one of its counters transmits in `hop`.
    pub fn sends_in(&self, hop: &Hop) -> bool {
        hop.passage.turn.is_some_and(|turn| turn < self.near)
    }

    /// What is left of its highest counter after `hop`, if that counter waits through it.
    pub fn highest_after(&self, hop: &Hop) -> Option<usize> {
        (self.near > hop.passage.needs).then(|| self.near - 1 - hop.passage.takes)
    }
}

/// A node's prospects, by counter and summed over windows.
#[derive(Debug)]
pub(super) struct Prospects {
    pub by_counter: ByCounter,
    /// Their sums from the counter 1 up to each.
    sums: ByCounter,
}

impl Prospects {
    pub fn new(chain: &CounterChain, cruise: &Cruise) -> Self {
        let by_counter = chain.prospects(cruise);
        let mut sums = chain.zeros();
        for (sums, prospects) in sums.iter_mut().zip(&by_counter) {
            for counter in 1..chain.counters {
                sums[counter] = sums[counter - 1] + prospects[counter];
            }
        }
        Self { by_counter, sums }
    }

    /// The prospects after `hop`, summed over the counters of `window` that wait through it.
    pub fn after(&self, hop: &Hop, window: &FoldedWindow) -> Fates {
        let Some(highest) = window.highest_after(hop) else { return Fates::ZERO };
        let (prospects, sums) =
            (&self.by_counter[hop.next as usize], &self.sums[hop.next as usize]);
        let lowest = if hop.passage.can_leave_zero() { prospects[0] } else { Fates::ZERO };
        lowest + sums[highest] + prospects[highest] * window.folded
    }

    /// The weight of a whole attempt that draws from `window`.
    pub fn rung(
        &self,
        chain: &CounterChain,
        cruise: &Cruise,
        window: &FoldedWindow,
    ) -> AttemptWeights {
        let mut rung = [Fates::ZERO; 2];
        for hop in chain.hops.iter().filter(|hop| hop.step == StepKind::AfterBusy) {
            let after = self.after(hop, window);
            for (sum, last) in rung.iter_mut().zip(NodeRole::SENDERS) {
                *sum += after * hop.waiting(last);
                if window.sends_in(hop) {
                    *sum += hop.sending(last);
                }
            }
        }
        let each = 1.0 / (f64::from(window.size) * cruise.growth);
        rung.map(|sum| sum * each)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubling_gives_the_plain_sums() {
        assert_eq!(geometric_sums(2.0, 0), (0.0, 0.0));
        assert_eq!(geometric_sums(2.0, 5), (62.0, 2.0 + 8.0 + 24.0 + 64.0 + 160.0));
        assert_eq!(geometric_sums(1.0, 1000), (1000.0, 500_500.0));
    }
}
