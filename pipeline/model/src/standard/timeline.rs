//! The ways in which a step of the channel can end.
//!
//! A step starts when a busy period ends, and runs to the end of the next one. If the channel
//! stays idle until some slots after the longer defer, the step ends there in silence, and quiet
//! steps of one slot follow until somebody transmits.

use crate::network::{Countdown, Network, Nodes};

/// The slots after the longer defer that still belong to the step after a busy period.
const SLOTS_AFTER_DEFER: usize = 5;
/// Slot grids that are this close, in slots, line up.
const ROUNDING: f64 = 1e-7;

/// The two kinds of node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NodeKind {
    Laa,
    Wifi,
}

impl NodeKind {
    pub const BOTH: [Self; 2] = [Self::Laa, Self::Wifi];

    pub fn nodes(self, network: &Network) -> &Nodes {
        match self {
            Self::Laa => &network.laa,
            Self::Wifi => &network.wifi,
        }
    }

    pub fn windows(self, network: &Network) -> Vec<u32> {
        match self {
            Self::Laa => network.laa_windows(),
            Self::Wifi => network.wifi_windows(),
        }
    }

    pub fn countdown(self, network: &Network) -> Countdown {
        match self {
            Self::Laa => Countdown::BeforeSlot,
            Self::Wifi => network.wifi_countdown,
        }
    }
}

/// What came before a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum StepKind {
    AfterBusy,
    Quiet,
}

/// What fills a busy period.
#[derive(Debug, Clone, Copy)]
pub(super) enum Filling {
    Stations,
    WifiSuccess,
    WifiCollision,
    BothKinds,
}

/// What an ending does to the counter of a node.
#[derive(Debug, Clone, Copy)]
pub(super) struct Passage {
    /// The counter with which the node is among the senders, if its defer allows any.
    pub turn: Option<usize>,
    /// The lowest counter with which it stays silent.
    pub needs: usize,
    /// The counts that it then loses.
    pub takes: usize,
}

impl Passage {
    /// Whether a node that stays silent can be left with a counter of 0.
    pub fn can_leave_zero(self) -> bool {
        self.needs == self.takes
    }
}

/// One way for a step to end: by a first transmission at one moment, or in silence.
#[derive(Debug, Clone)]
pub(super) struct Ending {
    pub step: StepKind,
    pub next: StepKind,
    /// By [`NodeKind`].
    pub passages: [Passage; 2],
    /// By [`NodeKind`]: whether its slots start at this moment. The other side can only join in.
    pub leads: [bool; 2],
    /// The length of the step, by [`Filling`].
    pub seconds: [f64; 4],
}

/// By how much one side's defer outlasts the other's.
#[derive(Debug, Clone, Copy)]
pub(super) struct DeferLag {
    pub late: NodeKind,
    pub slots: usize,
    /// The part of a slot that is left over.
    pub fraction: f64,
}

impl DeferLag {
    pub fn of(network: &Network) -> Self {
        let has_both = network.laa.count > 0 && network.wifi.count > 0;
        let difference = if has_both { network.laa.defer.0 - network.wifi.defer.0 } else { 0.0 };
        let lag = difference.abs() / network.slot.0;
        let slots = (lag + ROUNDING).floor();
        Self {
            late: if difference > 0.0 { NodeKind::Laa } else { NodeKind::Wifi },
            slots: slots as usize,
            fraction: if lag - slots > ROUNDING { lag - slots } else { 0.0 },
        }
    }

    pub fn early(self) -> NodeKind {
        match self.late {
            NodeKind::Laa => NodeKind::Wifi,
            NodeKind::Wifi => NodeKind::Laa,
        }
    }

    /// The values of the early and the late side, by [`NodeKind`].
    fn by_side<T>(self, early: T, late: T) -> [T; 2] {
        match self.late {
            NodeKind::Laa => [late, early],
            NodeKind::Wifi => [early, late],
        }
    }
}

/// The slots of one kind of step.
struct StepGrid<'a> {
    network: &'a Network,
    step: StepKind,
    /// When the early side's first slot starts.
    first_start: f64,
    lag: DeferLag,
    /// The early side's slots.
    slots: usize,
}

impl StepGrid<'_> {
    fn endings(&self) -> Vec<Ending> {
        let mut endings = Vec::new();
        for early in 0..self.slots {
            let late = early.checked_sub(self.lag.slots);
            let is_aligned = self.lag.fraction == 0.0;
            endings.push(self.transmission(early, late, self.lag.by_side(true, is_aligned)));
            if !is_aligned && late.is_some() {
                endings.push(self.transmission(early + 1, late, self.lag.by_side(false, true)));
            }
        }
        endings.push(self.silence());
        endings
    }

    /// The ending in which nodes with the counters `early` and `late` transmit.
    fn transmission(&self, early: usize, late: Option<usize>, leads: [bool; 2]) -> Ending {
        let network = self.network;
        let late_start = (late.unwrap_or(0) + self.lag.slots) as f64 + self.lag.fraction;
        let [laa_start, wifi_start] = self
            .lag
            .by_side(early as f64, late_start)
            .map(|slots| self.first_start + slots * network.slot.0);
        let laa_end = laa_start + network.laa.tx.0;
        let collision_end = wifi_start + network.wifi_collision().0;
        let turns = self.lag.by_side(Some(early), late);
        Ending {
            step: self.step,
            next: StepKind::AfterBusy,
            passages: NodeKind::BOTH
                .map(|side| interruption(turns[side as usize], side.countdown(network))),
            leads,
            seconds: [
                laa_end,
                wifi_start + network.wifi.tx.0,
                collision_end,
                laa_end.max(collision_end),
            ],
        }
    }

    fn silence(&self) -> Ending {
        let counts = self.lag.by_side(self.slots, self.slots - self.lag.slots);
        Ending {
            step: self.step,
            next: StepKind::Quiet,
            passages: counts.map(|counts| Passage { turn: None, needs: counts, takes: counts }),
            leads: [false; 2],
            seconds: [self.first_start + self.slots as f64 * self.network.slot.0; 4],
        }
    }
}

fn interruption(turn: Option<usize>, countdown: Countdown) -> Passage {
    let slots_begun = turn.map_or(0, |turn| turn + 1);
    let takes = match countdown {
        Countdown::BeforeSlot => slots_begun,
        Countdown::AfterSlot => slots_begun.saturating_sub(1),
    };
    Passage { turn, needs: slots_begun, takes }
}

/// Every ending of both kinds of step. The last is one silent slot.
pub(super) fn endings(network: &Network) -> Vec<Ending> {
    let lag = DeferLag::of(network);
    let after_busy = StepGrid {
        network,
        step: StepKind::AfterBusy,
        first_start: network.shortest_defer().0,
        lag,
        slots: lag.slots + SLOTS_AFTER_DEFER,
    };
    let quiet = StepGrid {
        network,
        step: StepKind::Quiet,
        first_start: 0.0,
        lag: DeferLag { slots: 0, ..lag },
        slots: 1,
    };
    [after_busy.endings(), quiet.endings()].concat()
}
