//! Who shares the channel, and by which rules.

use serde::Serialize;

use crate::error::{Error, within};
use crate::units::Seconds;

/// How an LAA station sizes its window after a collision.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backoff {
    /// Fixed contention window.
    Fcw,
    /// Variable contention window: it doubles, as Wi-Fi's does.
    Vcw,
}

/// What an interruption does to a counter. Only the standard protocol tells them apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Countdown {
    /// The counter falls before a slot is sensed, so an interrupted slot counts (TS 37.213, EDCA).
    BeforeSlot,
    /// The counter falls after a whole idle slot (legacy DCF).
    AfterSlot,
}

/// The nodes of one kind, LAA or Wi-Fi.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Nodes {
    /// How many hear each other: the paper's N or M.
    pub count: u32,
    /// How many more disturb without being heard: h_L or h_W.
    pub hidden: u32,
    /// The first attempt draws its counter from `0..window`: W_L or W₀.
    pub window: u32,
    /// Where doubling stops.
    pub max_window: Option<u32>,
    /// Attempts before a packet is dropped, the first included: K_L or K_W.
    pub attempts: u32,
    /// The length of a transmission.
    pub tx: Seconds,
    /// How long the channel must be idle before counting resumes.
    pub defer: Seconds,
}

/// LAA stations and Wi-Fi nodes that always contend. The default is the paper's network.
///
/// Whatever takes a network calls [`Network::validate`] first.
///
/// ```
/// use effcap_model::{Backoff, Network};
///
/// let mut network = Network::default();
/// network.wifi.count = 12;
/// assert_eq!(network.laa_windows(), [16, 32, 64, 128, 256, 512]);
/// network.backoff = Backoff::Fcw;
/// assert_eq!(network.laa_windows(), [16; 6]);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Network {
    /// The cellular stations.
    pub laa: Nodes,
    /// The Wi-Fi nodes.
    pub wifi: Nodes,
    /// The stations' window rule. Wi-Fi always doubles.
    pub backoff: Backoff,
    /// An idle slot: σ_idle.
    pub slot: Seconds,
    /// The length of a collided Wi-Fi transmission, where it differs from a successful one.
    pub wifi_collision_tx: Option<Seconds>,
    /// Wi-Fi's countdown rule.
    pub wifi_countdown: Countdown,
}

impl Default for Network {
    fn default() -> Self {
        let laa = Nodes {
            count: 5,
            hidden: 0,
            window: 16,
            max_window: None,
            attempts: 6,
            tx: Seconds(1e-3),
            defer: Seconds(34e-6),
        };
        Self {
            laa,
            wifi: Nodes { window: 32, defer: Seconds(50e-6), ..laa },
            backoff: Backoff::Vcw,
            slot: Seconds(10e-6),
            wifi_collision_tx: None,
            wifi_countdown: Countdown::AfterSlot,
        }
    }
}

/// The manifest names of one kind's fields, for messages.
struct Names {
    count: &'static str,
    hidden: &'static str,
    window: &'static str,
    max_window: &'static str,
    attempts: &'static str,
    tx: &'static str,
    defer: &'static str,
}

const LAA: Names = Names {
    count: "laa_nodes",
    hidden: "hidden_laa",
    window: "laa_window",
    max_window: "laa_max_window",
    attempts: "laa_attempts",
    tx: "laa_tx",
    defer: "laa_defer",
};

const WIFI: Names = Names {
    count: "wifi_nodes",
    hidden: "hidden_wifi",
    window: "wifi_window",
    max_window: "wifi_max_window",
    attempts: "wifi_attempts",
    tx: "wifi_tx",
    defer: "wifi_defer",
};

impl Nodes {
    fn window_at(&self, attempt: u32, doubles: bool) -> u64 {
        let doublings = if doubles { attempt.min(31) } else { 0 };
        let cap = self.max_window.map_or(u64::MAX, u64::from);
        (u64::from(self.window) << doublings).min(cap)
    }

    fn windows(&self, doubles: bool) -> Vec<u32> {
        (0..self.attempts.min(Network::MAX_ATTEMPTS))
            .map(|attempt| u32::try_from(self.window_at(attempt, doubles)).unwrap_or(u32::MAX))
            .collect()
    }

    fn validate(&self, doubles: bool, names: &Names) -> Result<(), Error> {
        within(names.count, self.count.into(), 0.0, Network::MAX_NODES.into())?;
        within(names.hidden, self.hidden.into(), 0.0, Network::MAX_NODES.into())?;
        within(names.window, self.window.into(), 1.0, Network::MAX_WINDOW.into())?;
        within(names.attempts, self.attempts.into(), 1.0, Network::MAX_ATTEMPTS.into())?;
        within(names.tx, self.tx.0, 1e-9, 1.0)?;
        within(names.defer, self.defer.0, 0.0, 1.0)?;
        if let Some(cap) = self.max_window.filter(|&cap| cap < self.window) {
            let requirement = format!("is {cap}, below `{}` ({})", names.window, self.window);
            return Err(Error::invalid(names.max_window, requirement));
        }
        if self.window_at(self.attempts - 1, doubles) > Network::MAX_WINDOW.into() {
            let requirement = format!(
                "doubles the window past the limit of {}: lower it, or set `{}`",
                Network::MAX_WINDOW,
                names.max_window
            );
            return Err(Error::invalid(names.attempts, requirement));
        }
        Ok(())
    }
}

impl Network {
    /// The limit on the nodes of one kind.
    pub const MAX_NODES: u32 = 10_000;
    /// The limit on a window, after doubling.
    pub const MAX_WINDOW: u32 = 1 << 28;
    /// The limit on the attempts for one packet.
    pub const MAX_ATTEMPTS: u32 = 64;

    /// Checks every field against its limits and against the others.
    pub fn validate(&self) -> Result<(), Error> {
        self.laa.validate(self.backoff == Backoff::Vcw, &LAA)?;
        self.wifi.validate(true, &WIFI)?;
        within("slot", self.slot.0, 1e-9, 1.0)?;
        within("wifi_collision_tx", self.wifi_collision().0, 1e-9, 1.0)?;
        if self.laa.count == 0 && self.wifi.count == 0 {
            return Err(Error::invalid(
                "laa_nodes",
                "is 0 and so is `wifi_nodes`: nobody transmits",
            ));
        }
        Ok(())
    }

    /// The window W_j of each attempt of a station.
    pub fn laa_windows(&self) -> Vec<u32> {
        self.laa.windows(self.backoff == Backoff::Vcw)
    }

    /// The window of each attempt of a Wi-Fi node.
    pub fn wifi_windows(&self) -> Vec<u32> {
        self.wifi.windows(true)
    }

    /// The length of a collided Wi-Fi transmission.
    pub fn wifi_collision(&self) -> Seconds {
        self.wifi_collision_tx.unwrap_or(self.wifi.tx)
    }

    /// The shortest defer among the kinds of node present: d.
    pub fn shortest_defer(&self) -> Seconds {
        match (self.laa.count, self.wifi.count) {
            (0, _) => self.wifi.defer,
            (_, 0) => self.laa.defer,
            _ => Seconds(self.laa.defer.0.min(self.wifi.defer.0)),
        }
    }

    /// The yardstick of fairness after TR 36.889: every station replaced by a Wi-Fi node.
    #[must_use]
    pub fn all_wifi(&self) -> Self {
        let mut yardstick = *self;
        yardstick.wifi.count = self.wifi.count.saturating_add(self.laa.count);
        yardstick.wifi.hidden = self.wifi.hidden.saturating_add(self.laa.hidden);
        yardstick.laa.count = 0;
        yardstick.laa.hidden = 0;
        yardstick
    }
}
