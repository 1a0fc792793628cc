//! The operating point of the paper's slots (its Appendix A).

use super::share::Share;
use super::slots::{Attempts, Outcome, complement, log_silent, mean, slot_outcomes};
use super::solver::Solver;
use crate::error::Error;
use crate::network::Network;
use crate::units::Seconds;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SlottedPoint {
    network: Network,
    attempts: Attempts,
    /// ln(1 − p) of a station and of a Wi-Fi node. Logarithms keep both p and 1 − p exact.
    log_clear: (f64, f64),
    unique: bool,
}

impl SlottedPoint {
    /// The network must be valid, but for the limit on its nodes.
    pub fn solve(network: &Network) -> Result<Self, Error> {
        let solver = Solver::new(network);
        let any_hidden = network.laa.hidden + network.wifi.hidden > 0;
        let (mean_slot, one_slot) =
            if any_hidden { solver.mean_slot()? } else { (f64::INFINITY, true) };
        let (attempts, one_point) = solver.settle(mean_slot)?;
        Ok(Self {
            network: *network,
            attempts,
            log_clear: (
                solver.log_clear(true, attempts, mean_slot),
                solver.log_clear(false, attempts, mean_slot),
            ),
            unique: one_slot && one_point,
        })
    }

    /// The network that was solved.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Whether the search found no second operating point.
    pub fn is_unique(&self) -> bool {
        self.unique
    }

    /// What the LAA stations get, if there are any.
    pub fn laa(&self) -> Option<Share> {
        self.share(self.network.laa.count, self.attempts.laa, self.log_clear.0, self.network.laa.tx)
    }

    /// What the Wi-Fi nodes get, if there are any.
    pub fn wifi(&self) -> Option<Share> {
        self.share(
            self.network.wifi.count,
            self.attempts.wifi,
            self.log_clear.1,
            self.network.wifi.tx,
        )
    }

    fn share(&self, nodes: u32, v: f64, log_clear: f64, tx: Seconds) -> Option<Share> {
        (nodes > 0).then(|| Share {
            attempt_probability: v,
            collision_probability: complement(log_clear),
            airtime: f64::from(nodes) * v * libm::exp(log_clear) * tx.0 / self.mean_channel_slot(),
        })
    }

    fn mean_channel_slot(&self) -> f64 {
        mean(&slot_outcomes(&self.network, self.attempts, self.network.laa.count))
    }

    /// A station's p_L and 1 − p_L, each to full relative precision.
    pub fn collision_odds(&self) -> (f64, f64) {
        (complement(self.log_clear.0), libm::exp(self.log_clear.0))
    }

    /// The distribution of a slot that the tagged station counts down: f(τ) of Appendix B.
    pub fn backoff_slot(&self) -> [Outcome; 5] {
        slot_outcomes(&self.network, self.attempts, self.network.laa.count.saturating_sub(1))
    }

    /// The mean of [`Self::backoff_slot`]: τ̄.
    pub fn mean_backoff_slot(&self) -> f64 {
        mean(&self.backoff_slot())
    }

    /// The probability that a station's collision involves a Wi-Fi node that it can hear.
    pub fn wifi_in_collision(&self) -> f64 {
        let some_wifi = complement(log_silent(self.attempts.wifi, self.network.wifi.count.into()));
        if some_wifi == 0.0 { 0.0 } else { (some_wifi / self.collision_odds().0).min(1.0) }
    }

    /// The share of time in which one station radiates, collisions included.
    pub fn radiating_share(&self) -> f64 {
        self.attempts.laa * self.network.laa.tx.0 / self.mean_channel_slot()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contention::solver::EVALUATIONS;

    #[test]
    fn a_hundred_networks_take_a_pinned_number_of_evaluations() {
        let mut network = Network::default();
        for size in 0..100 {
            (network.laa.count, network.wifi.count) = (1 + 2 * (size / 10), 5 * (size % 10));
            SlottedPoint::solve(&network).unwrap();
        }
        assert_eq!(EVALUATIONS.get(), 922);
    }
}
