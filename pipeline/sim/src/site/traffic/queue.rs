//! A link's queue of either sort, and its spells: the times for which it is behind its arrivals.

use effcap_model::StreamKey;

use super::arrivals::{Arrival, Arrivals};
use super::delivery::Delivery;
use super::fluid::FluidQueue;
use super::packets::{Fate, PacketQueue, Retries};
use crate::site::scene::rules::LinkRules;
use crate::site::timetable::HORIZON;

#[derive(Debug, Clone)]
enum Store {
    Fluid(FluidQueue),
    Packets(Box<PacketQueue>),
}

#[derive(Debug, Clone)]
pub(crate) struct LinkQueue {
    store: Store,
    /// The first arrival since a burst last caught up, and the longest that this has taken.
    behind_since: f64,
    longest_behind: f64,
}

impl LinkQueue {
    /// `None` for a saturated link.
    pub fn new(link: &LinkRules, key: StreamKey) -> Option<Self> {
        let store = if link.has_pieces {
            let arrivals = Arrivals::new(link.load?, link.pattern.as_ref(), key);
            Store::Packets(Box::new(PacketQueue::new(arrivals, link.discard_after)))
        } else {
            Store::Fluid(FluidQueue::new(link.load?, key))
        };
        let mut queue = Self { store, behind_since: 0.0, longest_behind: 0.0 };
        queue.behind_since = queue.oldest().time;
        Some(queue)
    }

    /// A real radio's queue has them.
    #[inline]
    pub fn packets(&mut self) -> Option<&mut PacketQueue> {
        if let Store::Packets(packets) = &mut self.store { Some(packets) } else { None }
    }

    /// The mean size of its packets; `None` for a fluid.
    pub fn packet(&self) -> Option<f64> {
        match &self.store {
            Store::Fluid(fluid) => fluid.packet(),
            Store::Packets(packets) => Some(packets.arrivals.mean_packet),
        }
    }

    /// When the oldest bit arrived, or the next one will; and what is left of its packet or spell.
    #[inline]
    pub fn oldest(&self) -> Arrival {
        match &self.store {
            Store::Fluid(fluid) => Arrival { time: fluid.oldest(), bits: fluid.oldest_bits() },
            Store::Packets(packets) => packets.oldest(),
        }
    }

    /// The first tick at which it is not empty.
    pub fn busy_from(&self) -> u64 {
        tick_after(self.oldest().time)
    }

    /// The first tick at which it has data that may go.
    #[inline]
    pub fn ready_at(&self) -> u64 {
        match &self.store {
            Store::Fluid(fluid) => tick_after(fluid.oldest()),
            Store::Packets(packets) => tick_after(packets.fresh_from()).min(packets.due()),
        }
    }

    pub fn diverge(&mut self, now: u64, key: StreamKey) {
        match &mut self.store {
            Store::Fluid(fluid) => fluid.diverge(now, key),
            Store::Packets(packets) => packets.arrivals.diverge(now as f64, key),
        }
    }

    /// A burst with `room` bits starts at `now`. Returns the bits that it takes.
    #[inline]
    pub fn fill(&mut self, now: u64, room: f64) -> f64 {
        match &mut self.store {
            Store::Fluid(fluid) => fluid.fill(now, room),
            Store::Packets(packets) => packets.fill(now, room),
        }
    }

    /// A generic burst has failed.
    #[inline]
    pub fn take_back(&mut self) {
        if let Some(packets) = self.packets() {
            packets.settle(0, Retries { due: 0, transmissions: u32::MAX }, |_| Fate::Unsent, drop);
        }
    }

    /// A generic burst took `bits` at `start`, and has succeeded at `now`. Returns whether it has
    /// caught up.
    #[inline]
    pub fn deliver(
        &mut self,
        start: u64,
        now: u64,
        bits: f64,
        report: impl FnMut(Delivery),
    ) -> bool {
        let Store::Fluid(fluid) = &mut self.store else {
            let retries = Retries { due: 0, transmissions: u32::MAX };
            return self.settle((start, now), retries, |_| Fate::Arrived, report);
        };
        let has_caught_up = fluid.deliver(now, bits, report);
        if has_caught_up {
            let next = fluid.next_arrival();
            self.end_spell(now, next);
        }
        has_caught_up
    }

    /// Settles the pieces that were taken at `start`. Returns whether they were all that had
    /// arrived, and some got through or none is left.
    pub fn settle(
        &mut self,
        (start, now): (u64, u64),
        retries: Retries,
        fate: impl Fn(usize) -> Fate,
        report: impl FnMut(Delivery),
    ) -> bool {
        let Some(packets) = self.packets() else { return false };
        let (next, sent) = (packets.fresh_from(), packets.flying().len());
        let has_delivered = (0..sent).any(|piece| fate(piece) == Fate::Arrived);
        packets.settle(now, retries, fate, report);
        let has_caught_up =
            next >= start as f64 && (has_delivered || packets.oldest().time >= next);
        if has_caught_up {
            self.end_spell(now, next);
        }
        has_caught_up
    }

    /// Loses what is too old. That bounds the queue, so it ends a spell. Returns whether it did.
    #[inline]
    pub fn discard(&mut self, now: u64, report: impl FnMut(Delivery)) -> bool {
        let has_discarded = self.packets().is_some_and(|packets| packets.discard(now, report));
        if has_discarded {
            self.end_spell(now, self.oldest().time);
        }
        has_discarded
    }

    fn end_spell(&mut self, now: u64, next_arrival: f64) {
        self.longest_behind = self.longest_behind.max(now as f64 - self.behind_since);
        self.behind_since = next_arrival;
    }

    /// For how long no burst has caught up with the arrivals at `now`, and the longest such time.
    pub fn times_behind(&self, now: u64) -> (f64, f64) {
        let behind = (now as f64 - self.behind_since).max(0.0);
        (behind, self.longest_behind.max(behind))
    }
}

#[inline]
fn tick_after(time: f64) -> u64 {
    (time as u64).min(HORIZON - 1) + 1
}
