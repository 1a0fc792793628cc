//! Where the analysis of the standard protocol may miss its accuracy.

use std::fmt;

use crate::network::Network;

/// The share of time in one station's collision-free bursts from which the accuracy was checked.
const LEAST_AIRTIME: f64 = 0.01;
/// The first window from which it was checked.
const LEAST_WINDOW: u32 = 4;

/// Why a result under the standard protocol may be further from the simulator's than 6% in
/// throughput or 12% in capacity. It displays as a clause for a note.
///
/// ```
/// use effcap_model::{Contention, ErrorRate, LaaClass, Network, Roughness, WifiAccess};
///
/// let mut network = Network::default();
/// LaaClass::Four.apply(&mut network);
/// WifiAccess::Video.apply(&mut network);
/// let contention = Contention::solve_standard(&network, ErrorRate::ZERO)?;
/// assert_eq!(contention.roughness(), Some(Roughness::SmallShare));
/// assert_eq!(Roughness::SmallShare.to_string(), "a station gets under 1% of the air");
/// # Ok::<(), effcap_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Roughness {
    /// A station never gets a burst through, or less than once in 1e11 busy periods and idle
    /// slots. Its throughput and capacity are given as 0.
    Starved,
    /// One station's collision-free bursts fill less than 1% of the time.
    SmallShare,
    /// A first window is below 4, so that one node can hold the channel for long.
    TinyWindow,
    /// The analysis did not settle at so strict a QoS, and continues its curve from a looser one.
    Unsettled,
}

impl Roughness {
    /// For a network in which one station has this `airtime`.
    pub(crate) fn of_network(network: &Network, airtime: f64) -> Option<Self> {
        let has_tiny_window = [network.laa, network.wifi]
            .iter()
            .any(|nodes| nodes.count > 0 && nodes.window < LEAST_WINDOW);
        let has_stations = network.laa.count > 0;
        if network.laa.count + network.wifi.count == 1 {
            None
        } else if has_stations && airtime == 0.0 {
            Some(Self::Starved)
        } else if has_stations && airtime < LEAST_AIRTIME {
            Some(Self::SmallShare)
        } else {
            has_tiny_window.then_some(Self::TinyWindow)
        }
    }
}

impl fmt::Display for Roughness {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Starved => {
                "the stations are starved: they get a burst through never, or next to never"
            }
            Self::SmallShare => "a station gets under 1% of the air",
            Self::TinyWindow => {
                "a first window is below 4, so one node can hold the channel for long"
            }
            Self::Unsettled => "the analysis did not settle at so strict a QoS",
        })
    }
}
