//! A network in whole nanoseconds, under one protocol.

use effcap_model::units::Seconds;
use effcap_model::{Countdown, Error, ErrorRate, Network};
use serde::Serialize;

use crate::checks::invalid;
use crate::time::exact_ticks;

/// How many random words there are.
const WORDS: f64 = (1u64 << 32) as f64;

/// How nodes resume after a busy period.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protocol {
    /// The paper's abstraction: all resume together after the shortest defer, and a busy period
    /// counts as one slot.
    Slotted,
    /// Each kind waits its own defer and follows its own [`Countdown`] rule. Starts less than a
    /// slot apart collide, and a corrupted burst is a failed attempt.
    Standard,
}

/// The rules of one kind of node. Times are nanoseconds, at most 1e9.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct KindRules {
    pub count: usize,
    /// The window of each attempt.
    pub windows: Vec<u32>,
    pub defer: u32,
    pub success_tx: u32,
    pub collision_tx: u32,
    pub countdown: Countdown,
}

impl KindRules {
    pub fn largest_window(&self) -> u32 {
        self.windows[self.windows.len() - 1]
    }

    /// The attempt that follows a failed one. After the last, the packet is dropped.
    pub fn after_failure(&self, attempt: usize) -> usize {
        if attempt + 1 < self.windows.len() { attempt + 1 } else { 0 }
    }

    /// The slots in all windows together: twice the mean countdown of a packet that is dropped.
    pub fn total_slots(&self) -> f64 {
        if self.count == 0 {
            0.0
        } else {
            self.windows.iter().map(|&window| f64::from(window)).sum()
        }
    }

    /// [`Self::total_slots`] without the last attempts in which a node that collides with
    /// probability `p` spends under 1% of its time.
    pub fn visited_slots(&self, p: f64) -> f64 {
        let reach = std::iter::successors(Some(1.0), |reach| Some(reach * p));
        let times: Vec<f64> =
            reach.zip(&self.windows).map(|(reach, &window)| reach * f64::from(window)).collect();
        let least = 0.01 * times.iter().sum::<f64>();
        let visited = times.iter().rposition(|&time| time >= least).map_or(0, |last| last + 1);
        self.windows[..visited]
            .iter()
            .map(|&window| f64::from(window))
            .sum::<f64>()
            .min(self.total_slots())
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Rules {
    pub slot: u32,
    pub laa: KindRules,
    pub wifi: KindRules,
    /// Whether a corrupted burst widens a station's window.
    pub errors_widen: bool,
    /// A station's collision-free burst fails if a random word is below this. It is 0 where
    /// errors do not touch contention: they are then drawn apart from it.
    pub corruption: u32,
}

fn nanos(parameter: &'static str, time: Seconds) -> Result<u32, Error> {
    Ok(exact_ticks(parameter, time)? as u32)
}

impl Rules {
    pub fn new(network: &Network, protocol: Protocol) -> Result<Self, Error> {
        network.validate()?;
        for (parameter, hidden) in
            [("hidden_laa", network.laa.hidden), ("hidden_wifi", network.wifi.hidden)]
        {
            if hidden > 0 {
                return Err(invalid(
                    parameter,
                    "must be 0: the simulator does not model hidden nodes; the analysis does",
                ));
            }
        }
        let laa_tx = nanos("laa_tx", network.laa.tx)?;
        let mut laa = KindRules {
            count: network.laa.count as usize,
            windows: network.laa_windows(),
            defer: nanos("laa_defer", network.laa.defer)?,
            success_tx: laa_tx,
            collision_tx: laa_tx,
            countdown: Countdown::BeforeSlot,
        };
        let mut wifi = KindRules {
            count: network.wifi.count as usize,
            windows: network.wifi_windows(),
            defer: nanos("wifi_defer", network.wifi.defer)?,
            success_tx: nanos("wifi_tx", network.wifi.tx)?,
            collision_tx: nanos("wifi_collision_tx", network.wifi_collision())?,
            countdown: network.wifi_countdown,
        };
        if protocol == Protocol::Slotted {
            let defer = nanos("laa_defer", network.shortest_defer())?;
            (laa.defer, wifi.defer, wifi.countdown) = (defer, defer, Countdown::BeforeSlot);
        }
        let errors_widen = protocol == Protocol::Standard
            && laa.count > 0
            && laa.largest_window() > laa.windows[0];
        Ok(Self { slot: nanos("slot", network.slot)?, laa, wifi, errors_widen, corruption: 0 })
    }

    /// The rules on a channel that corrupts bursts.
    pub fn with_errors(&self, error_rate: ErrorRate) -> Self {
        let words = (error_rate.probability() * WORDS).ceil() as u32;
        Self { corruption: if self.errors_widen { words } else { 0 }, ..self.clone() }
    }

    /// The part of `error_rate` that the contention does not draw itself.
    pub fn errors_apart(&self, error_rate: ErrorRate) -> ErrorRate {
        if self.errors_widen { ErrorRate::ZERO } else { error_rate }
    }

    /// The same network with every station replaced by a Wi-Fi node that waits `defer`.
    pub fn all_wifi(&self, defer: u32) -> Self {
        let mut yardstick = self.clone();
        (yardstick.laa.count, yardstick.wifi.count) = (0, self.nodes());
        yardstick.wifi.defer = defer;
        yardstick
    }

    pub fn nodes(&self) -> usize {
        self.laa.count + self.wifi.count
    }

    /// The kind of node number `node`. Stations come first.
    pub fn kind(&self, node: usize) -> &KindRules {
        if node < self.laa.count { &self.laa } else { &self.wifi }
    }

    /// The mean over the nodes of a successful transmission with its defer, and a slot.
    pub fn typical_period(&self) -> u64 {
        let total = |kind: &KindRules| {
            kind.count as u64 * (u64::from(kind.success_tx) + u64::from(kind.defer))
        };
        (total(&self.laa) + total(&self.wifi)) / self.nodes() as u64 + u64::from(self.slot)
    }
}
