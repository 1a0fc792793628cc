//! Where the analysis of the standard protocol may miss its accuracy.

use std::fmt;

use crate::network::Network;

/// The share of time in one station's collision-free bursts from which the accuracy was checked.
const LEAST_AIRTIME: f64 = 0.01;
/// The first window from which it was checked.
const LEAST_WINDOW: u32 = 4;
/// A station that defers longer than Wi-Fi counts only in the rare long pauses, whose chance the
/// analysis misjudges. It was accurate from this share of the collision-free transmissions on.
const LEAST_TURNS: f64 = 0.012;
/// The same where it defers `LONG_LAG` slots longer than `SEVERAL` Wi-Fi nodes or more whose
/// windows stay within `NARROW_WINDOW`.
const LEAST_TURNS_IN_LONG_PAUSES: f64 = 0.04;
const LONG_LAG: f64 = 1.5;
const SEVERAL: u32 = 3;
const NARROW_WINDOW: u32 = 64;
/// Wi-Fi nodes that collide more often than this fall into step with each other, which matters
/// to a station that counts through many of their busy periods.
const MOST_WIFI_COLLISIONS: f64 = 0.75;
const WIDE_FIRST_WINDOW: u32 = 16;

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
    /// The stations defer longer than Wi-Fi, and one of them makes under 1.2% of the collision-free
    /// transmissions; or under 4%, if they defer at least 1.5 slots longer than three or more
    /// Wi-Fi nodes whose windows stay within 64.
    FewTurns,
    /// Over 75% of Wi-Fi's transmissions collide, and its largest window is below the stations'
    /// first; or it is at most 64, and the stations defer less and start from at least 16.
    Crowded,
}

/// What the analysis found, as far as it tells how far it can be trusted.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Symptoms {
    /// The collision-free transmissions of one node in a second.
    pub station_successes: f64,
    pub wifi_successes: f64,
    pub wifi_collision_probability: f64,
}

fn largest_wifi_window(network: &Network) -> u32 {
    network.wifi_windows().last().copied().unwrap_or(network.wifi.window)
}

impl Symptoms {
    fn has_few_turns(&self, network: &Network) -> bool {
        let Network { laa, wifi, slot, .. } = network;
        let lag = (laa.defer.0 - wifi.defer.0) / slot.0;
        let needs_long_pauses = lag >= LONG_LAG
            && wifi.count >= SEVERAL
            && largest_wifi_window(network) <= NARROW_WINDOW;
        let least = if needs_long_pauses { LEAST_TURNS_IN_LONG_PAUSES } else { LEAST_TURNS };
        let all = f64::from(laa.count) * self.station_successes
            + f64::from(wifi.count) * self.wifi_successes;
        lag > 0.0 && self.station_successes < least * all
    }

    fn is_crowded(&self, network: &Network) -> bool {
        let (Network { laa, wifi, .. }, largest) = (network, largest_wifi_window(network));
        let counts_in_between =
            laa.defer < wifi.defer && laa.window >= WIDE_FIRST_WINDOW && largest <= NARROW_WINDOW;
        self.wifi_collision_probability > MOST_WIFI_COLLISIONS
            && (largest < laa.window || counts_in_between)
    }
}

impl Roughness {
    pub(crate) fn of_network(network: &Network, symptoms: Symptoms) -> Option<Self> {
        let airtime = symptoms.station_successes * network.laa.tx.0;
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
        } else if has_tiny_window {
            Some(Self::TinyWindow)
        } else if !has_stations || network.wifi.count == 0 {
            None
        } else if symptoms.has_few_turns(network) {
            Some(Self::FewTurns)
        } else {
            symptoms.is_crowded(network).then_some(Self::Crowded)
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
            Self::FewTurns => "the stations defer longer than Wi-Fi and seldom get a turn",
            Self::Crowded => "Wi-Fi's windows are so narrow that it mostly collides",
        })
    }
}
