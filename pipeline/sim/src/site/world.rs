//! The state of a running site, and who gets each event.

use std::ops::RangeInclusive;

use effcap_model::StreamKey;

use super::access::backoff::Backoff;
use super::access::lbt::ChannelAccess;
use super::exchange::any::Exchange;
use super::exchange::turn::{Commons, Turn};
use super::exchange::witness::{Unwatched, Witness};
use super::medium::Medium;
use super::scene::rules::SiteRules;
use super::scene::streams::RunStream;
use super::timetable::Happening;
use super::traffic::queue::LinkQueue;
use crate::interruption::checkpoint;

#[derive(Debug, Clone)]
struct Sender {
    backoff: Backoff,
    exchange: Exchange,
}

/// All that changes during a run: a few hundred bytes for each sender and link.
#[derive(Debug, Clone)]
pub(crate) struct World {
    /// Every event before this nanosecond has run.
    clock: u64,
    commons: Commons,
    senders: Vec<Sender>,
}

impl World {
    /// An idle channel, empty queues and fresh counters.
    pub fn new(rules: &SiteRules, key: StreamKey) -> Self {
        let queues = rules
            .links
            .iter()
            .map(|link| LinkQueue::new(link, RunStream::Arrivals.key(key, link.stream)));
        let mut commons = Commons {
            medium: Medium::new(&rules.reach),
            access: ChannelAccess::new(rules, key),
            queues: queues.collect(),
        };
        let mut senders = Vec::new();
        for (sender, own) in rules.senders.iter().enumerate() {
            let mut backoff = Backoff::new(own, key);
            let (commons, witness) = (&mut commons, &mut Unwatched);
            Turn { rules, own, sender, now: 0, backoff: &mut backoff, commons, witness }.contend(0);
            senders.push(Sender { backoff, exchange: Exchange::new(rules, own) });
        }
        Self { clock: 0, commons, senders }
    }

    /// Lets a copy go its own way. What has not been drawn yet comes from other streams. What has
    /// been drawn but has had no effect is drawn again, given that it had none: otherwise all
    /// copies would share their next collision.
    pub fn diverge(&mut self, rules: &SiteRules, key: StreamKey) {
        let commons = &mut self.commons;
        for (link, queue) in commons.queues.iter_mut().enumerate() {
            if let Some(queue) = queue {
                queue.diverge(self.clock, RunStream::Arrivals.key(key, link));
            }
        }
        commons.access.timetable.forget_arrivals();
        for (sender, own) in rules.senders.iter().enumerate() {
            let left = commons.access.slots_left(sender, self.clock);
            let backoff = &mut self.senders[sender].backoff;
            backoff.reseed(own, key);
            let drawn = backoff.draw_rest(own, left);
            if drawn != left {
                commons.access.replace_slots(sender, left, drawn);
            }
            if commons.access.awaits_data(sender) {
                let ready_at = commons.first_ready_at(own);
                commons.access.timetable.add(ready_at, Happening::DataArrives, sender);
            }
        }
    }

    pub fn clock(&self) -> u64 {
        self.clock
    }

    pub fn queue(&self, link: usize) -> Option<&LinkQueue> {
        self.commons.queues[link].as_ref()
    }

    /// The first tick at which a link's queue is not empty.
    pub fn busy_from(&self, link: usize) -> u64 {
        self.queue(link).map_or(0, LinkQueue::busy_from)
    }

    /// A sender's attempt, counted from 0, and the slots that it may yet have to count, as far as
    /// can be told from what has happened.
    pub fn backoff(&self, rules: &SiteRules, sender: usize) -> (usize, RangeInclusive<u64>) {
        let backoff = &self.senders[sender].backoff;
        let left = self.commons.access.slots_left(sender, self.clock);
        (backoff.attempt, backoff.possible_slots(&rules.senders[sender], left))
    }

    /// Runs every event before the nanosecond `until`.
    pub fn run_until(&mut self, rules: &SiteRules, until: u64, witness: &mut impl Witness) {
        let commons = &mut self.commons;
        while let Some(event) = commons.access.timetable.take_before(until) {
            let (sender, now) = (event.key.sender(), event.key.time());
            let (own, Sender { backoff, exchange }) =
                (&rules.senders[sender], &mut self.senders[sender]);
            if event.happening == Happening::Starts {
                checkpoint();
            }
            let (commons, witness) = (&mut *commons, &mut *witness);
            exchange.handle(event.happening, move || Turn {
                rules,
                own,
                sender,
                now,
                backoff,
                commons,
                witness,
            });
        }
        self.clock = until;
    }
}
