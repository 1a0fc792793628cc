//! A drop, or an island of it, in whole nanoseconds: all that a run reads and never changes.

use std::ops::Range;
use std::sync::Arc;

use effcap_model::Countdown;

use super::islands::Island;
use super::links::SiteLink;
use super::paths::RadioPaths;
use super::reach::SiteReach;
use crate::site::input::radio::{GridAlignment, OfferedLoad, Radio, RadioKind, SlotGrid};
use crate::time::ticks;

#[derive(Debug, Clone)]
pub(crate) struct SenderRules {
    /// Its index among the senders of the whole site, which names its random streams.
    pub number: usize,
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
    pub grid: Option<SlotGrid>,
    /// Whether a frame that is alone on the air when it is noticed is sure to stay so, because
    /// every other sender reads its length, and then cannot be corrupted.
    pub holds_the_site: bool,
}

impl SenderRules {
    fn new(
        radio: &Radio,
        number: usize,
        links: Range<usize>,
        ack_timeout: u64,
        is_read_by_all: bool,
    ) -> Self {
        let per = radio.per.probability();
        Self {
            number,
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
            grid: radio.grid,
            holds_the_site: is_read_by_all && per == 0.0 && radio.kind == RadioKind::Wifi,
        }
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
    pub rate: f64,
    pub burst_bits: f64,
    pub load: Option<OfferedLoad>,
}

#[derive(Debug, Clone)]
pub(crate) struct SiteRules {
    pub slot: u64,
    pub sensing_time: u64,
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
                whole.place(own[0].sender),
                range,
                ticks(settings.ack_timeout),
                readers + 1 == reach.senders,
            ));
            first += own.len();
        }
        let links = links.iter().zip(&island.links).map(|(link, &number)| LinkRules {
            number,
            sender: reach.place(link.sender),
            receiver: reach.place(link.receiver),
            rate: link.rate.0,
            burst_bits: link.burst_size.0,
            load: link.load,
        });
        let links = links.collect();
        Self {
            slot: ticks(settings.slot),
            sensing_time: ticks(settings.sensing_time),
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
