//! A drop, or an island of it, in whole nanoseconds: all that a run reads and never changes.

use std::ops::Range;
use std::sync::Arc;

use effcap_model::Countdown;

use super::islands::Island;
use super::links::SiteLink;
use super::paths::RadioPaths;
use super::reach::SiteReach;
use crate::site::input::flow::{FLUID_PACKET, Pattern};
use crate::site::input::radio::{GridAlignment, OfferedLoad, Radio, RadioKind, SlotGrid};
use crate::site::input::technology::Technology;
use crate::time::ticks;

#[derive(Debug, Clone, Copy)]
pub(crate) struct WifiRules {
    pub aggregation: usize,
    pub rts: bool,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct StationRules {
    pub tti: u64,
    pub harq_delay: u64,
    /// The window doubles if so many per cent of the first TTI's blocks fail.
    pub failures_that_double: usize,
}

/// Which frame exchange a sender has.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Framing {
    Generic,
    Wifi(WifiRules),
    Station(StationRules),
}

impl Framing {
    fn of(radio: &Radio) -> Self {
        let Some(phy) = radio.phy else { return Self::Generic };
        let failures_that_double = match phy.technology {
            Technology::Wifi5 | Technology::Wifi6 => {
                return Self::Wifi(WifiRules {
                    aggregation: phy.aggregation as usize,
                    rts: phy.rts,
                });
            }
            Technology::Laa => 80,
            Technology::NrU => 100,
        };
        let (tti, harq_delay) = (ticks(phy.tti), ticks(phy.harq_delay));
        Self::Station(StationRules { tti, harq_delay, failures_that_double })
    }
}

#[derive(Debug, Clone)]
pub(crate) struct SenderRules {
    /// What names its random streams.
    pub stream: usize,
    pub framing: Framing,
    pub may_discard: bool,
    pub links: Range<usize>,
    pub windows: Vec<u32>,
    pub defer: u64,
    pub countdown: Countdown,
    pub kind: RadioKind,
    pub tx: u64,
    pub overhead: u64,
    /// The part of a full burst that is its acknowledgement.
    pub ack: u64,
    /// What it waits after a failure.
    pub timeout: u64,
    pub per: f64,
    /// ln(1 − `per`).
    pub log_spared: f64,
    pub grid: Option<SlotGrid>,
    /// Whether a frame that is alone on the air when it is noticed is sure to stay so, because
    /// every other sender reads its length, and then cannot be corrupted.
    pub holds_the_site: bool,
}

impl SenderRules {
    fn new(
        radio: &Radio,
        stream: usize,
        links: Range<usize>,
        ack_timeout: u64,
        is_read_by_all: bool,
    ) -> Self {
        let per = radio.per.probability();
        Self {
            stream,
            framing: Framing::of(radio),
            may_discard: radio.flows.iter().any(|flow| flow.discard_after.is_some()),
            links,
            windows: radio.windows(),
            defer: ticks(radio.defer),
            countdown: radio.countdown,
            kind: radio.kind,
            tx: ticks(radio.tx),
            overhead: ticks(radio.overhead),
            ack: radio.collision_tx.map_or(0, |data| ticks(radio.tx) - ticks(data)),
            timeout: if radio.kind == RadioKind::Wifi { ack_timeout } else { 0 },
            per,
            log_spared: libm::log1p(-per),
            grid: radio.grid,
            holds_the_site: is_read_by_all && per == 0.0 && radio.kind == RadioKind::Wifi,
        }
    }

    /// Whether its receivers answer on the air.
    pub fn is_answered(&self) -> bool {
        self.ack > 0 || matches!(self.framing, Framing::Wifi(_))
    }

    pub fn is_aligned_by(&self, alignment: GridAlignment) -> bool {
        self.grid.is_some_and(|grid| grid.alignment == alignment)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct LinkRules {
    /// Its index among the links of the whole site.
    pub number: usize,
    pub sender: usize,
    /// The receiver's place.
    pub receiver: usize,
    /// What names its random streams.
    pub stream: usize,
    pub burst_bits: f64,
    pub load: Option<OfferedLoad>,
    pub pattern: Option<Pattern>,
    pub discard_after: Option<u64>,
    /// Whether its queue holds packets that are sent in pieces.
    pub has_pieces: bool,
}

impl LinkRules {
    fn new(paths: &RadioPaths, reach: &SiteReach, link: &SiteLink, number: usize) -> Self {
        let sender = &paths.radios[link.sender];
        let flow = sender.flow(&paths.radios[link.receiver].name).cloned().unwrap_or_default();
        let names = paths.named_stream(link.sender).zip(paths.named_stream(link.receiver));
        Self {
            number,
            sender: reach.place(link.sender),
            receiver: reach.place(link.receiver),
            stream: names.map_or(number, |(from, to)| from.rotate_left(1) ^ to),
            burst_bits: link.burst_size.0,
            load: link.load,
            has_pieces: sender.phy.is_some()
                || flow.pattern.is_some()
                || flow.discard_after.is_some(),
            pattern: flow.pattern,
            discard_after: flow.discard_after.map(ticks),
        }
    }

    /// The mean bits of its packets; `None` if it has a fluid, or no load.
    pub fn packet(&self) -> Option<f64> {
        let own = self.load?.packet(self.pattern.as_ref());
        own.or(self.has_pieces.then_some(FLUID_PACKET)).map(|packet| packet.0)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct SiteRules {
    pub slot: u64,
    pub sensing_time: u64,
    pub capture: bool,
    pub senders: Vec<SenderRules>,
    pub links: Vec<LinkRules>,
    /// Shared by drops that differ only in their loads.
    pub reach: Arc<SiteReach>,
}

impl SiteRules {
    /// The rules of an `island` of the `whole` site, whose links are `all_links`.
    pub fn new(
        paths: &RadioPaths,
        all_links: &[SiteLink],
        whole: &SiteReach,
        island: &Island,
    ) -> Self {
        let (settings, reach) = (&paths.settings, island.reach.clone());
        let links: Vec<&SiteLink> = island.links.iter().map(|&link| &all_links[link]).collect();
        let mut senders = Vec::new();
        let mut first = 0;
        for (own, footprint) in
            links.chunk_by(|one, next| one.sender == next.sender).zip(&reach.footprints)
        {
            let readers =
                footprint.hearers().filter(|&(_, preamble_below)| preamble_below > 0).count();
            let (radio, range) = (&paths.radios[own[0].sender], first..first + own.len());
            senders.push(SenderRules::new(
                radio,
                paths.named_stream(own[0].sender).unwrap_or(whole.place(own[0].sender)),
                range,
                ticks(settings.ack_timeout),
                readers + 1 == reach.senders,
            ));
            first += own.len();
        }
        let links = links
            .iter()
            .zip(&island.links)
            .map(|(link, &number)| LinkRules::new(paths, &reach, link, number));
        let links = links.collect();
        Self {
            slot: ticks(settings.slot),
            sensing_time: ticks(settings.sensing_time),
            capture: settings.capture,
            senders,
            links,
            reach,
        }
    }

    /// The indices here of some links of the whole site; `None` unless all are here.
    pub fn find_links(&self, numbers: &[usize]) -> Option<Vec<usize>> {
        let find = |number| self.links.binary_search_by_key(number, |link| link.number).ok();
        numbers.iter().map(find).collect()
    }

    /// The mean nanoseconds from one start of a sender to its next, if it is alone and saturated.
    pub fn lone_cycle(&self, sender: usize) -> u64 {
        let sender = &self.senders[sender];
        sender.tx + sender.defer + u64::from(sender.windows[0] - 1) * self.slot / 2
    }
}
