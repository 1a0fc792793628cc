//! What a frame exchange has at hand during one event.

use super::witness::Witness;
use crate::site::access::backoff::Backoff;
use crate::site::access::counters::BusySpan;
use crate::site::access::lbt::ChannelAccess;
use crate::site::listening::FrameTimes;
use crate::site::medium::Medium;
use crate::site::scene::footprint::Hearers;
use crate::site::scene::rules::{SenderRules, SiteRules};
use crate::site::timetable::Happening;
use crate::site::traffic::packets::{Fate, PacketQueue, Retries};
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

    /// The queue of a real radio's link; `None` if it is saturated.
    #[inline(always)]
    pub fn packets(&mut self, link: usize) -> Option<&mut PacketQueue> {
        self.queues[link].as_mut()?.packets()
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
        self.commons.access.resume(self.sender, done, slots, ready_at <= self.now);
        if ready_at > self.now {
            self.schedule(ready_at, Happening::DataArrives);
        }
    }

    /// Data has come to a sender that had none.
    #[inline(always)]
    pub fn wake(&mut self) {
        self.commons.access.wake(self.sender, self.now, || self.backoff.draw_counter(self.own));
    }

    /// The sender's transmission, which others have noticed, goes on `until` then.
    pub fn stay_on(&mut self, until: u64) {
        let Commons { medium, access, .. } = self.commons;
        let hearers = &self.rules.reach.footprints[self.sender].teams;
        access.hold(hearers, medium.levels(), BusySpan { now: self.now, until, nav: 0 });
    }

    /// Wi-Fi radios that can do so read a frame from `place`, and all but the `addressee` keep
    /// quiet until `nav`. Returns whether the addressee reads it.
    pub fn be_read(&mut self, place: usize, addressee: usize, frame: FrameTimes, nav: u64) -> bool {
        let (Commons { medium, access, .. }, mut is_read) = (&mut *self.commons, false);
        for reader in &self.rules.reach.footprints[place].readers {
            let (level, may_turn) = (medium.level(reader.place), self.rules.capture);
            let nav_before = medium.listening.nav(reader.place);
            if level >= reader.reads_below
                || !medium.listening.read(reader.place, place, level, frame, may_turn)
            {
                continue;
            }
            if reader.place == addressee {
                is_read = true;
            } else {
                medium.listening.keep_quiet(reader.place, nav, nav);
            }
            access.follow_nav(
                reader.place,
                self.now,
                nav_before,
                medium.listening.nav(reader.place),
            );
        }
        is_read
    }

    /// An RTS or a CTS from `place` ends. Those that got it, but for the `addressee`, keep quiet
    /// `until` then, and until `promised` if they read another frame first.
    pub fn announce(&mut self, place: usize, addressee: usize, until: u64, promised: u64) {
        let Commons { medium: Medium { listening, .. }, access, .. } = self.commons;
        for reader in
            self.rules.reach.footprints[place].readers.iter().filter(|it| it.place != addressee)
        {
            if listening.has_got(reader.place, place, self.now, reader.control_fails_from) {
                let nav_before = listening.nav(reader.place);
                listening.keep_quiet(reader.place, until, promised);
                access.follow_nav(reader.place, self.now, nav_before, listening.nav(reader.place));
            }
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
    #[inline(always)]
    pub fn begin_answer(&mut self, receiver: usize, until: u64) {
        let Commons { medium, access, .. } = self.commons;
        medium.begin(&self.rules.reach, receiver, self.now);
        if receiver < self.rules.senders.len() {
            let busy = BusySpan { now: self.now, until, nav: 0 };
            access.hold(&[Hearers::only(receiver, 0)], medium.levels(), busy);
        }
        self.be_noticed(receiver, until, 0);
    }

    /// The transmission from `place` leaves the air.
    #[inline(always)]
    pub fn fall_silent(&mut self, place: usize, was_noticed: bool) {
        self.commons.medium.end(&self.rules.reach, place, self.now);
        if was_noticed {
            self.commons.access.remove_faint(self.now, &self.rules.reach.footprints[place].faint);
        }
    }
}

impl<W: Witness> Turn<'_, W> {
    /// Loses the data that is too old, and says whether any that may go is left.
    #[inline(always)]
    pub fn has_data_after_discarding(&mut self) -> bool {
        for link in self.own.links.clone().filter(|_| self.own.may_discard) {
            if let Some(queue) = &mut self.commons.queues[link]
                && queue.discard(self.now, |lost| self.witness.delivered(link, lost))
            {
                self.witness.ended_spell(link);
            }
        }
        self.commons.first_ready_at(self.own) <= self.now
    }

    /// Settles the pieces that a link put on the air at `start`.
    pub fn settle(
        &mut self,
        link: usize,
        start: u64,
        retries: Retries,
        fate: impl Fn(usize) -> Fate,
    ) {
        let report = |delivery| self.witness.delivered(link, delivery);
        if let Some(queue) = &mut self.commons.queues[link]
            && queue.settle((start, self.now), retries, fate, report)
        {
            self.witness.ended_spell(link);
        }
    }
}
