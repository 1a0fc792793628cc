//! One radio of a site.

use effcap_model::units::{BitRate, Bits, Decibels, Meters, Seconds, Watts};
use effcap_model::{Backoff, Countdown, ErrorRate, LaaClass, Network, Nodes, WifiAccess};
use serde::Serialize;

use super::flow::Flow;
pub use super::flow::OfferedLoad;
use super::technology::Phy;
pub use super::technology::RadioKind;

/// Where an antenna is.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RadioPosition {
    /// Along the floor.
    pub x: Meters,
    /// Across the floor.
    pub y: Meters,
    /// Above the floor.
    pub z: Meters,
}

impl RadioPosition {
    /// A position from its coordinates.
    pub fn new(x: Meters, y: Meters, z: Meters) -> Self {
        Self { x, y, z }
    }

    /// The distance along the ground to `other`, and the difference in height.
    pub(crate) fn offset_to(self, other: Self) -> (Meters, Meters) {
        let (east, north) = (other.x.0 - self.x.0, other.y.0 - self.y.0);
        (Meters((east * east + north * north).sqrt()), Meters((other.z.0 - self.z.0).abs()))
    }
}

/// What a full burst carries.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub enum BurstSize {
    /// This rate, for `tx` less `overhead`.
    AtRate(BitRate),
    /// This many bits.
    Fixed(Bits),
}

/// How a station bridges the time to its next slot boundary.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum GridAlignment {
    /// It radiates from the end of its countdown, inside `tx`, and carries no data meanwhile.
    Reservation,
    /// It puts off its defer and countdown, so that they end on a boundary.
    Gap,
}

/// The instants at which a station's data may start.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SlotGrid {
    /// The time between boundaries.
    pub period: Seconds,
    /// What fills the wait.
    pub alignment: GridAlignment,
    /// The time of one boundary; `None` draws it anew in each replication.
    pub offset: Option<Seconds>,
}

impl SlotGrid {
    /// A grid with a random offset.
    pub fn new(period: Seconds, alignment: GridAlignment) -> Self {
        Self { period, alignment, offset: None }
    }
}

/// A radio. The fields from `window` on matter only if it has receivers.
///
/// ```
/// use effcap_model::LaaClass;
/// use effcap_sim::site::{Radio, RadioKind};
///
/// let mut station = Radio::new("cell", RadioKind::Laa);
/// station.apply_class(LaaClass::Four);
/// station.to = vec!["phone".into(), "laptop".into()];
/// assert_eq!(station.windows(), [16, 32, 64, 128, 256, 512, 1024]);
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Radio {
    /// Unique within the site.
    pub name: String,
    /// Its rules.
    pub kind: RadioKind,
    /// The names of its receivers. Each is a link with its own queue.
    pub to: Vec<String>,
    /// Without one, it reaches only radios to which a loss is given.
    pub position: Option<RadioPosition>,
    /// Its transmit power.
    pub power: Watts,
    /// Counts when it sends and when it receives, on top of given losses too.
    pub antenna_gain: Decibels,
    /// What its receiver adds to the thermal noise.
    pub noise_figure: Decibels,
    /// The total power from which it finds the channel busy.
    pub threshold: Watts,
    /// What its links need, in place of the site's value. Of two ends, the higher counts.
    pub required_sinr: Option<Decibels>,
    /// The first attempt draws its counter from `0..window`.
    pub window: u32,
    /// Where doubling stops. For a fixed window, it is `window`.
    pub max_window: Option<u32>,
    /// The attempts after which the window starts over and the next link has its turn.
    pub attempts: u32,
    /// How long the channel must be idle before it counts.
    pub defer: Seconds,
    /// What an interruption does to its counter.
    pub countdown: Countdown,
    /// The length of a full, successful burst, with Wi-Fi's acknowledgement.
    pub tx: Seconds,
    /// Wi-Fi only: the length of a full frame without its acknowledgement. `None` is `tx`.
    pub collision_tx: Option<Seconds>,
    /// The part of `tx` that carries no data.
    pub overhead: Seconds,
    /// What a full burst carries, unless rates are adaptive.
    pub burst_size: BurstSize,
    /// The chance that a burst fails although its SINR suffices.
    pub per: ErrorRate,
    /// The load on each of its links; `None` saturates them.
    pub load: Option<OfferedLoad>,
    /// Stations only: where data may start.
    pub grid: Option<SlotGrid>,
    /// `None` for a generic radio. A real one has no use for `collision_tx`, `overhead` and
    /// `burst_size`, and its `tx` is its longest PPDU or its MCOT.
    #[doc(hidden)]
    pub phy: Option<Phy>,
    /// In place of `load`: one for each of `to`, or else one for all.
    #[doc(hidden)]
    pub flows: Vec<Flow>,
}

impl Radio {
    /// A radio of 23 dBm and 50 Mbit/s with the channel access of the paper's network.
    pub fn new(name: impl Into<String>, kind: RadioKind) -> Self {
        Self::like(name, kind, &Network::default())
    }

    /// The same with the channel access and times that nodes of its kind have in `network`.
    pub fn like(name: impl Into<String>, kind: RadioKind, network: &Network) -> Self {
        let (nodes, threshold, countdown, collision_tx) = match kind {
            RadioKind::Laa => (network.laa, -72.0, Countdown::BeforeSlot, None),
            RadioKind::Wifi => {
                (network.wifi, -62.0, network.wifi_countdown, network.wifi_collision_tx)
            }
        };
        let is_fixed = kind == RadioKind::Laa && network.backoff == Backoff::Fcw;
        Self {
            name: name.into(),
            kind,
            to: Vec::new(),
            position: None,
            power: Watts::from_dbm(23.0),
            antenna_gain: Decibels(0.0),
            noise_figure: Decibels(0.0),
            threshold: Watts::from_dbm(threshold),
            required_sinr: None,
            window: nodes.window,
            max_window: if is_fixed { Some(nodes.window) } else { nodes.max_window },
            attempts: nodes.attempts,
            defer: nodes.defer,
            countdown,
            tx: nodes.tx,
            collision_tx,
            overhead: Seconds(0.0),
            burst_size: BurstSize::AtRate(BitRate(50e6)),
            per: ErrorRate::ZERO,
            load: None,
            grid: None,
            phy: None,
            flows: Vec::new(),
        }
    }

    /// Sets the defer and windows of a priority class, and class 4's seven attempts. The class
    /// assumes that the site's slot is 9 µs.
    pub fn apply_class(&mut self, class: LaaClass) {
        let mut network = Network::default();
        network.laa.attempts = self.attempts;
        class.apply(&mut network);
        self.contend_like(&network.laa);
    }

    /// Sets the defer, windows, countdown rule and seven attempts of DCF or an EDCA category.
    /// These assume that the site's slot is 9 µs.
    pub fn apply_access(&mut self, access: WifiAccess) {
        let mut network = Network::default();
        access.apply(&mut network);
        self.contend_like(&network.wifi);
        self.countdown = network.wifi_countdown;
    }

    fn contend_like(&mut self, nodes: &Nodes) {
        (self.defer, self.window, self.max_window) = (nodes.defer, nodes.window, nodes.max_window);
        self.attempts = nodes.attempts;
    }

    /// The window of each attempt.
    pub fn windows(&self) -> Vec<u32> {
        let cap = self.max_window.unwrap_or(u32::MAX);
        let doubling =
            std::iter::successors(Some(self.window), |window| Some(window.saturating_mul(2)));
        doubling
            .map(|window| window.min(cap))
            .take(self.attempts.min(Network::MAX_ATTEMPTS) as usize)
            .collect()
    }

    /// Its flow to the receiver of this name, if it has flows.
    #[doc(hidden)]
    pub fn flow(&self, receiver: &str) -> Option<&Flow> {
        match &self.flows[..] {
            [] => None,
            [only] => Some(only),
            flows => flows.get(self.to.iter().position(|name| name == receiver)?),
        }
    }

    /// Takes the kind, threshold, channel access and times of `wifi`, and keeps the rest.
    pub(crate) fn become_like(&mut self, wifi: &Self) {
        *self = Self {
            name: std::mem::take(&mut self.name),
            to: std::mem::take(&mut self.to),
            position: self.position,
            power: self.power,
            antenna_gain: self.antenna_gain,
            noise_figure: self.noise_figure,
            required_sinr: self.required_sinr,
            burst_size: self.burst_size,
            per: self.per,
            load: self.load,
            flows: std::mem::take(&mut self.flows),
            phy: wifi.phy.map(|phy| Phy { streams: self.phy.unwrap_or(phy).streams, ..phy }),
            ..wifi.clone()
        };
    }
}
