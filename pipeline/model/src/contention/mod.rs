//! The fixed point of attempt and collision probabilities (the paper's Appendix A).

mod solver;

use self::solver::Solver;
use crate::error::Error;
use crate::network::Network;
use crate::units::Seconds;

/// What the nodes of one kind get from the channel.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Share {
    /// The probability that a node transmits in a slot: v.
    pub attempt_probability: f64,
    /// The probability that a transmission collides: p.
    pub collision_probability: f64,
    /// The share of time in collision-free transmissions, all nodes together, defer excluded.
    pub airtime: f64,
}

/// A network at its operating point, under the assumption that nodes attempt independently.
///
/// ```
/// use effcap_model::{Backoff, Contention, Network};
///
/// let mut network = Network::default();
/// network.backoff = Backoff::Fcw;
/// let laa = Contention::solve(&network)?.laa().unwrap();
/// assert_eq!(laa.attempt_probability, 2.0 / 17.0);
/// # Ok::<(), effcap_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Contention {
    network: Network,
    attempts: Attempts,
    /// ln(1 − p) of a station and of a Wi-Fi node. Logarithms keep both p and 1 − p exact.
    log_clear: (f64, f64),
    unique: bool,
}

/// The attempt probabilities v_L and v_W.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Attempts {
    laa: f64,
    wifi: f64,
}

/// An outcome's probability and its duration in seconds.
pub(crate) type Outcome = (f64, f64);

/// ln((1 − v)^nodes), which is 0 for no nodes even at v = 1.
fn log_silent(v: f64, nodes: f64) -> f64 {
    if nodes == 0.0 { 0.0 } else { nodes * libm::log1p(-v) }
}

/// 1 − e^log, without the sign that zero would get.
fn complement(log: f64) -> f64 {
    0.0 - libm::expm1(log)
}

fn mean(outcomes: &[Outcome]) -> f64 {
    outcomes.iter().map(|(probability, duration)| probability * duration).sum()
}

/// The distribution of a slot in which `stations` LAA stations and all Wi-Fi nodes may transmit:
/// idle, LAA only, Wi-Fi success, Wi-Fi collision, both kinds.
fn slot_outcomes(network: &Network, v: Attempts, stations: u32) -> [Outcome; 5] {
    let wifi_nodes = f64::from(network.wifi.count);
    let (log_laa, log_wifi) = (log_silent(v.laa, stations.into()), log_silent(v.wifi, wifi_nodes));
    let (no_laa, no_wifi) = (libm::exp(log_laa), libm::exp(log_wifi));
    let (some_laa, some_wifi) = (complement(log_laa), complement(log_wifi));
    let (one_wifi, several_wifi) = if wifi_nodes < 2.0 {
        (some_wifi, 0.0)
    } else {
        let one = wifi_nodes * v.wifi * libm::exp(log_silent(v.wifi, wifi_nodes - 1.0));
        (one, (some_wifi - one).max(0.0))
    };
    let (defer, collision) = (network.shortest_defer().0, network.wifi_collision().0);
    [
        (no_laa * no_wifi, network.slot.0),
        (some_laa * no_wifi, network.laa.tx.0 + defer),
        (no_laa * one_wifi, network.wifi.tx.0 + defer),
        (no_laa * several_wifi, collision + defer),
        (some_laa * some_wifi, network.laa.tx.0.max(collision) + defer),
    ]
}

impl Contention {
    /// Solves for the operating point. Of several, it takes the one that is worst for the
    /// stations; see [`Contention::is_unique`].
    pub fn solve(network: &Network) -> Result<Self, Error> {
        network.validate()?;
        Self::solve_valid(network)
    }

    fn solve_valid(network: &Network) -> Result<Self, Error> {
        let solver = Solver::new(network);
        let any_hidden = network.laa.hidden + network.wifi.hidden > 0;
        let (mean_slot, one_slot) = if any_hidden { solver.mean_slot()? } else { (f64::INFINITY, true) };
        let (attempts, one_point) = solver.settle(mean_slot)?;
        Ok(Self {
            network: *network,
            attempts,
            log_clear: (solver.log_clear(true, attempts, mean_slot), solver.log_clear(false, attempts, mean_slot)),
            unique: one_slot && one_point,
        })
    }

    /// The network that was solved.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Whether the search found no second operating point. Hidden nodes and first windows below
    /// 4 can give several, and a real network then wanders between them.
    pub fn is_unique(&self) -> bool {
        self.unique
    }

    /// What the LAA stations get, if there are any.
    pub fn laa(&self) -> Option<Share> {
        self.share(self.network.laa.count, self.attempts.laa, self.log_clear.0, self.network.laa.tx)
    }

    /// What the Wi-Fi nodes get, if there are any.
    pub fn wifi(&self) -> Option<Share> {
        self.share(self.network.wifi.count, self.attempts.wifi, self.log_clear.1, self.network.wifi.tx)
    }

    /// A Wi-Fi node's airtime here over its airtime in [`Network::all_wifi`]. At 1 or more the
    /// stations are fair. `None` unless both kinds are present.
    pub fn wifi_fairness(&self) -> Result<Option<f64>, Error> {
        if self.network.laa.count == 0 || self.network.wifi.count == 0 {
            return Ok(None);
        }
        let per_node = |point: &Self| point.wifi().map_or(0.0, |s| s.airtime / f64::from(point.network.wifi.count));
        let ratio = per_node(self) / per_node(&Self::solve_valid(&self.network.all_wifi())?);
        Ok(ratio.is_finite().then_some(ratio))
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
    pub(crate) fn collision_odds(&self) -> (f64, f64) {
        (complement(self.log_clear.0), libm::exp(self.log_clear.0))
    }

    /// The distribution of a slot that the tagged station counts down: f(τ) of Appendix B.
    pub(crate) fn backoff_slot(&self) -> [Outcome; 5] {
        slot_outcomes(&self.network, self.attempts, self.network.laa.count.saturating_sub(1))
    }

    /// The mean of [`Self::backoff_slot`]: τ̄.
    pub(crate) fn mean_backoff_slot(&self) -> f64 {
        mean(&self.backoff_slot())
    }

    /// The probability that a station's collision involves a Wi-Fi node that it can hear.
    pub(crate) fn wifi_in_collision(&self) -> f64 {
        let some_wifi = complement(log_silent(self.attempts.wifi, self.network.wifi.count.into()));
        if some_wifi == 0.0 { 0.0 } else { (some_wifi / self.collision_odds().0).min(1.0) }
    }

    /// The share of time in which one station radiates, collisions included.
    pub(crate) fn radiating_share(&self) -> f64 {
        self.attempts.laa * self.network.laa.tx.0 / self.mean_channel_slot()
    }
}
