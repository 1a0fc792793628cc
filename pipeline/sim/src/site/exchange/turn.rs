//! What a frame exchange has at hand during one event.

use crate::site::access::backoff::Backoff;
use crate::site::access::counters::BusySpan;
use crate::site::access::lbt::ChannelAccess;
use crate::site::medium::Medium;
use crate::site::scene::footprint::Hearers;
use crate::site::scene::rules::{SenderRules, SiteRules};
use crate::site::timetable::Happening;
use crate::site::traffic::queue::LinkQueue;

/// What all senders act on.
#[derive(Debug, Clone)]
pub(crate) struct Commons {
    pub medium: Medium,
    pub access: ChannelAccess,
    /// `None` for a saturated link.
    pub queues: Vec<Option<LinkQueue>>,
}

impl Commons {
    /// The first tick at which a link has data.
    #[inline(always)]
    pub fn ready_at(&self, link: usize) -> u64 {
        self.queues[link].as_ref().map_or(0, LinkQueue::ready_at)
    }

    #[inline(always)]
    pub fn first_ready_at(&self, sender: &SenderRules) -> u64 {
        sender.links.clone().fold(u64::MAX, |first, link| first.min(self.ready_at(link)))
    }
}

pub(crate) struct Turn<'a, W> {
    pub rules: &'a SiteRules,
    pub own: &'a SenderRules,
    pub sender: usize,
    pub now: u64,
    pub backoff: &'a mut Backoff,
    pub commons: &'a mut Commons,
    pub witness: &'a mut W,
}

impl<W> Turn<'_, W> {
    #[inline(always)]
    pub fn schedule(&mut self, time: u64, happening: Happening) {
        self.commons.access.timetable.add(time, happening, self.sender);
    }

    /// As [`Self::schedule`], for what comes within microseconds.
    #[inline(always)]
    pub fn schedule_soon(&mut self, time: u64, happening: Happening) {
        self.commons.access.timetable.add_imminent(time, happening, self.sender);
    }

    /// The first of the sender's links that has data, in a circle from the one whose turn it is.
    #[inline(always)]
    pub fn next_link(&self) -> usize {
        let (turn, links) = (self.backoff.turn, &self.own.links);
        let has_data = |link: &usize| self.commons.ready_at(*link) <= self.now;
        if has_data(&turn) {
            return turn;
        }
        (turn..links.end).chain(links.start..turn).find(has_data).unwrap_or(turn)
    }

    /// Draws a counter, which the sender counts down from `done` on, with or without data.
    #[inline(always)]
    pub fn contend(&mut self, done: u64) {
        let ready_at = self.commons.first_ready_at(self.own);
        let slots = self.backoff.draw_counter(self.own);
        self.commons.access.resume(self.sender, done, slots, ready_at <= done);
        if ready_at > done {
            self.schedule(ready_at, Happening::DataArrives);
        }
    }

    /// Others' CCA finds the transmission from `place`, which lasts `until` then. Wi-Fi that
    /// detects its preamble sets its NAV to `nav`.
    #[inline(always)]
    pub fn be_noticed(&mut self, place: usize, until: u64, nav: u64) {
        let Commons { medium, access, .. } = self.commons;
        let footprint = &self.rules.reach.footprints[place];
        access.hold(&footprint.teams, medium.levels(), BusySpan { now: self.now, until, nav });
        access.add_faint(self.now, &footprint.faint);
    }

    /// A receiver starts an answer that lasts `until` then. Others notice it at once.
    pub fn begin_answer(&mut self, receiver: usize, until: u64) {
        let Commons { medium, access, .. } = self.commons;
        medium.begin(&self.rules.reach, receiver);
        if receiver < self.rules.senders.len() {
            let busy = BusySpan { now: self.now, until, nav: 0 };
            access.hold(&[Hearers::only(receiver, 0)], medium.levels(), busy);
        }
        self.be_noticed(receiver, until, 0);
    }

    /// The transmission from `place` leaves the air.
    #[inline(always)]
    pub fn fall_silent(&mut self, place: usize, was_noticed: bool) {
        self.commons.medium.end(&self.rules.reach, place);
        if was_noticed {
            self.commons.access.remove_faint(self.now, &self.rules.reach.footprints[place].faint);
        }
    }
}
