//! The long-run rates of one node, and the paper's quantities in terms of them.

use crate::network::Network;

/// What one node does in a second. All are 0 for a node that is shut out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct NodeRates {
    /// Transmissions that are alone on the air; 0 for a starved node.
    pub successes: f64,
    pub collisions: f64,
    /// The slots that it counts or transmits in.
    pub slots: f64,
}

impl NodeRates {
    pub fn transmissions(&self) -> f64 {
        self.successes + self.collisions
    }

    /// v, among the slots of the node's own countdown.
    pub fn attempt_probability(&self) -> f64 {
        if self.slots > 0.0 { (self.transmissions() / self.slots).min(1.0) } else { 0.0 }
    }

    /// p and 1 − p.
    pub fn collision_odds(&self) -> (f64, f64) {
        let all = self.transmissions();
        if all > 0.0 { (self.collisions / all, self.successes / all) } else { (0.0, 1.0) }
    }

    /// τ̄ of a station: its time outside its own bursts and their defers, for each count.
    pub fn count_seconds(&self, network: &Network) -> f64 {
        let waiting = 1.0 - self.transmissions() * (network.laa.tx.0 + network.laa.defer.0);
        let counts = self.slots - self.transmissions();
        if counts > 0.0 { (waiting / counts).max(network.slot.0) } else { network.slot.0 }
    }
}
