//! A network at its operating point, under either protocol.

use std::sync::Arc;

use super::share::Share;
use super::slotted::SlottedPoint;
use crate::error::Error;
use crate::link::ErrorRate;
use crate::network::Network;
use crate::roughness::Roughness;
use crate::standard::{NodeKind, StandardPoint};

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
    point: OperatingPoint,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum OperatingPoint {
    Slotted(Box<SlottedPoint>),
    Standard(Arc<StandardPoint>),
}

impl Contention {
    /// Solves for the operating point of the paper's slots, in which all nodes resume together.
    /// Of several, it takes the one that is worst for the stations; see [`Contention::is_unique`].
    pub fn solve(network: &Network) -> Result<Self, Error> {
        network.validate()?;
        Self::slotted(network)
    }

    /// Solves for the operating point under the standard protocol. Each kind of node waits its
    /// own defer and counts by its own rule, starts less than a slot apart collide, and the share
    /// `error_rate` of the stations' collision-free bursts counts as failed attempts.
    ///
    /// Whatever takes a `Contention` then answers for that protocol. A kind that is shut out has
    /// a [`Share`] of zeros.
    ///
    /// ```
    /// use effcap_model::{Contention, ErrorRate, LaaClass, Network, WifiAccess};
    ///
    /// let mut network = Network::default();
    /// LaaClass::Four.apply(&mut network);
    /// WifiAccess::Dcf.apply(&mut network);
    /// // Class 4 waits five slots longer than DCF, which the paper's slots leave out.
    /// let standard = Contention::solve_standard(&network, ErrorRate::ZERO)?.laa().unwrap();
    /// let slotted = Contention::solve(&network)?.laa().unwrap();
    /// assert!(standard.airtime < 0.2 * slotted.airtime);
    /// # Ok::<(), effcap_model::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Refuses hidden nodes, a first window of 1 among several nodes, and defers that differ by
    /// more than 256 slots without shutting one kind out. Also refuses a network with so many
    /// nodes for its windows that no operating point is found.
    pub fn solve_standard(network: &Network, error_rate: ErrorRate) -> Result<Self, Error> {
        network.validate()?;
        Self::standard(network, error_rate)
    }

    fn slotted(network: &Network) -> Result<Self, Error> {
        Ok(Self { point: OperatingPoint::Slotted(Box::new(SlottedPoint::solve(network)?)) })
    }

    fn standard(network: &Network, error_rate: ErrorRate) -> Result<Self, Error> {
        let point = StandardPoint::solve(network, error_rate.probability())?;
        Ok(Self { point: OperatingPoint::Standard(Arc::new(point)) })
    }

    /// The network that was solved.
    pub fn network(&self) -> &Network {
        match &self.point {
            OperatingPoint::Slotted(point) => point.network(),
            OperatingPoint::Standard(point) => point.network(),
        }
    }

    /// Whether the search found no second operating point. Hidden nodes and first windows below
    /// 4 can give several, and a real network then wanders between them.
    ///
    /// The standard protocol makes no search of its own: it is that of the same nodes in slots.
    pub fn is_unique(&self) -> bool {
        match &self.point {
            OperatingPoint::Slotted(point) => point.is_unique(),
            OperatingPoint::Standard(point) => {
                SlottedPoint::solve(point.network()).is_ok_and(|it| it.is_unique())
            }
        }
    }

    /// Why the shares are rough under the standard protocol, if they are; see [`Roughness`].
    /// Always `None` under the slotted one, which this does not judge.
    pub fn roughness(&self) -> Option<Roughness> {
        match &self.point {
            OperatingPoint::Slotted(_) => None,
            OperatingPoint::Standard(point) => point.roughness(),
        }
    }

    /// What the LAA stations get, if there are any.
    pub fn laa(&self) -> Option<Share> {
        match &self.point {
            OperatingPoint::Slotted(point) => point.laa(),
            OperatingPoint::Standard(point) => standard_share(point, NodeKind::Laa),
        }
    }

    /// What the Wi-Fi nodes get, if there are any.
    pub fn wifi(&self) -> Option<Share> {
        match &self.point {
            OperatingPoint::Slotted(point) => point.wifi(),
            OperatingPoint::Standard(point) => standard_share(point, NodeKind::Wifi),
        }
    }

    /// A Wi-Fi node's airtime here over its airtime in [`Network::all_wifi`]. At 1 or more the
    /// stations are fair. `None` unless both kinds are present.
    pub fn wifi_fairness(&self) -> Result<Option<f64>, Error> {
        let network = self.network();
        if network.laa.count == 0 || network.wifi.count == 0 {
            return Ok(None);
        }
        let yardstick = match self.point {
            OperatingPoint::Slotted(_) => Self::slotted(&network.all_wifi())?,
            OperatingPoint::Standard(_) => Self::standard(&network.all_wifi(), ErrorRate::ZERO)?,
        };
        let ratio = self.wifi_node_airtime() / yardstick.wifi_node_airtime();
        Ok(ratio.is_finite().then_some(ratio))
    }

    fn wifi_node_airtime(&self) -> f64 {
        self.wifi().map_or(0.0, |share| share.airtime / f64::from(self.network().wifi.count))
    }

    pub(crate) fn point(&self) -> &OperatingPoint {
        &self.point
    }

    /// A station's p_L and 1 − p_L, each to full relative precision.
    pub(crate) fn collision_odds(&self) -> (f64, f64) {
        match &self.point {
            OperatingPoint::Slotted(point) => point.collision_odds(),
            OperatingPoint::Standard(point) => point.rates(NodeKind::Laa).collision_odds(),
        }
    }

    /// The mean time that a station takes for a count: τ̄.
    pub(crate) fn mean_backoff_slot(&self) -> f64 {
        match &self.point {
            OperatingPoint::Slotted(point) => point.mean_backoff_slot(),
            OperatingPoint::Standard(point) => {
                point.rates(NodeKind::Laa).count_seconds(point.network())
            }
        }
    }

    /// The share of time in which one station radiates, collisions included.
    pub(crate) fn radiating_share(&self) -> f64 {
        match &self.point {
            OperatingPoint::Slotted(point) => point.radiating_share(),
            OperatingPoint::Standard(point) => {
                point.rates(NodeKind::Laa).transmissions() * point.network().laa.tx.0
            }
        }
    }
}

fn standard_share(point: &StandardPoint, side: NodeKind) -> Option<Share> {
    let (nodes, rates) = (side.nodes(point.network()), point.rates(side));
    (nodes.count > 0).then(|| Share {
        attempt_probability: rates.attempt_probability(),
        collision_probability: rates.collision_odds().0,
        airtime: f64::from(nodes.count) * rates.successes * nodes.tx.0,
    })
}
