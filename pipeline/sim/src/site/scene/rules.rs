//! A drop in whole nanoseconds: all that a run reads and never changes.

use std::ops::Range;
use std::sync::Arc;

use effcap_model::Countdown;

use super::links::SiteLink;
use super::paths::RadioPaths;
use super::reach::SiteReach;
use crate::site::input::checks::ticks;
use crate::site::input::radio::{GridAlignment, OfferedLoad, Radio, RadioKind, SlotGrid};

#[derive(Debug, Clone)]
pub(crate) struct SenderRules {
    pub links: Range<usize>,
    pub windows: Vec<u32>,
    pub defer: u64,
    pub countdown: Countdown,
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
    fn new(radio: &Radio, links: Range<usize>, ack_timeout: u64, is_read_by_all: bool) -> Self {
        let per = radio.per.probability();
        Self {
            links,
            windows: radio.windows(),
            defer: ticks(radio.defer),
            countdown: radio.countdown,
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
    pub sender: usize,
    /// The receiver's place.
    pub receiver: usize,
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
    pub fn new(paths: &RadioPaths, links: &[SiteLink], reach: Arc<SiteReach>) -> Self {
        let settings = &paths.settings;
        let mut senders = Vec::new();
        let mut first = 0;
        for (own, footprint) in
            links.chunk_by(|one, next| one.sender == next.sender).zip(&reach.footprints)
        {
            let readers = footprint.hearers().filter(|&(_, reads_below)| reads_below > 0).count();
            let (radio, range) = (&paths.radios[own[0].sender], first..first + own.len());
            senders.push(SenderRules::new(
                radio,
                range,
                ticks(settings.ack_timeout),
                readers + 1 == reach.senders,
            ));
            first += own.len();
        }
        let links = links.iter().map(|link| LinkRules {
            sender: reach.place(link.sender),
            receiver: reach.place(link.receiver),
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

    /// The mean nanoseconds from one start of a sender to its next, if it is alone and saturated.
    pub fn lone_cycle(&self, sender: usize) -> u64 {
        let sender = &self.senders[sender];
        sender.tx + sender.defer + u64::from(sender.windows[0] - 1) * self.slot / 2
    }
}
