//! The state of a running site, and what each event does to it.

use std::ops::RangeInclusive;

use effcap_model::StreamKey;

use super::air::Airwaves;
use super::backlog::{Delivery, LinkQueue};
use super::burst::SiteBurst;
use super::contenders::{Boundaries, SenderCountdowns};
use super::counters::BusySpan;
use super::sender::SenderState;
use super::timetable::Happening;
use crate::simulator::Uniforms;
use crate::site::input::checks::ticks;
use crate::site::input::radio::SlotGrid;
use crate::site::scene::footprint::Hearers;
use crate::site::scene::rules::{SenderRules, SiteRules};
use crate::site::scene::streams::RunStream;

/// Hears what a run does. A failure is told when its data ends, and a success when its burst does.
pub(crate) trait RunWitness {
    fn failed(&mut self, _burst: &SiteBurst) {}
    fn succeeded(&mut self, _burst: &SiteBurst) {}
    fn delivered(&mut self, _link: usize, _delivery: Delivery) {}
}

/// The witness of a warm-up.
pub(crate) struct Unwatched;

impl RunWitness for Unwatched {}

/// All that changes during a run: a few hundred bytes for each sender and link.
#[derive(Debug, Clone)]
pub(crate) struct SiteWorld {
    /// Every event before this nanosecond has run.
    clock: u64,
    contenders: SenderCountdowns,
    air: Airwaves,
    senders: Vec<SenderState>,
    /// `None` for a saturated link.
    queues: Vec<Option<LinkQueue>>,
}

fn draw_boundaries(grid: SlotGrid, key: StreamKey) -> Boundaries {
    let period = ticks(grid.period);
    let offset =
        grid.offset.map_or_else(|| (Uniforms::new(key).draw() * period as f64) as u64, ticks);
    Boundaries { period, offset: offset % period }
}

impl SiteWorld {
    /// An idle channel, empty queues and fresh counters.
    pub fn new(rules: &SiteRules, key: StreamKey) -> Self {
        let (mut boundaries, mut senders) = (Vec::new(), Vec::new());
        for sender in &rules.senders {
            let offsets = RunStream::GridOffset.key(key, sender.number);
            boundaries.push(sender.grid.map(|grid| draw_boundaries(grid, offsets)));
            senders.push(SenderState::new(sender, key));
        }
        let queues = rules.links.iter().map(|link| {
            Some(LinkQueue::new(link.load?, RunStream::Arrivals.key(key, link.number)))
        });
        let mut world = Self {
            clock: 0,
            contenders: SenderCountdowns::new(rules.slot, &rules.senders, &boundaries),
            air: Airwaves::new(&rules.reach),
            senders,
            queues: queues.collect(),
        };
        for sender in 0..rules.senders.len() {
            world.contend(rules, sender, 0);
        }
        world
    }

    /// Lets a copy go its own way. What has not been drawn yet comes from other streams. What has
    /// been drawn but has had no effect is drawn again, given that it had none: otherwise all
    /// copies would share their next collision.
    pub fn diverge(&mut self, rules: &SiteRules, key: StreamKey) {
        for (link, queue) in self.queues.iter_mut().enumerate() {
            if let Some(queue) = queue {
                queue.diverge(self.clock, RunStream::Arrivals.key(key, link));
            }
        }
        self.contenders.timetable.forget_arrivals();
        for (sender, own) in rules.senders.iter().enumerate() {
            let left = self.contenders.slots_left(sender, self.clock);
            let state = &mut self.senders[sender];
            state.reseed(own, key);
            let drawn = state.draw_rest(own, left);
            if drawn != left {
                self.contenders.replace_slots(sender, left, drawn);
            }
            if self.contenders.awaits_data(sender) {
                let ready_at = self.first_ready_at(own);
                self.contenders.timetable.add(ready_at, Happening::DataArrives, sender);
            }
        }
    }

    pub fn clock(&self) -> u64 {
        self.clock
    }

    pub fn queue(&self, link: usize) -> Option<&LinkQueue> {
        self.queues[link].as_ref()
    }

    /// A sender's attempt, counted from 0, and the slots that it may yet have to count, as far as
    /// can be told from what has happened.
    pub fn backoff(&self, rules: &SiteRules, sender: usize) -> (usize, RangeInclusive<u64>) {
        let (state, left) = (&self.senders[sender], self.contenders.slots_left(sender, self.clock));
        (state.attempt, state.possible_slots(&rules.senders[sender], left))
    }

    /// Runs every event before the nanosecond `until`.
    pub fn run_until(&mut self, rules: &SiteRules, until: u64, witness: &mut impl RunWitness) {
        while let Some(event) = self.contenders.timetable.take_before(until) {
            let (sender, now) = (event.sender(), event.time());
            match event.happening() {
                Happening::Starts => self.start(rules, sender, now),
                Happening::Noticed => self.notice(rules, sender, now),
                Happening::DataBegins => self.begin_data(rules, sender),
                Happening::DataEnds => self.end_data(rules, sender, now, witness),
                Happening::AckBegins => self.begin_ack(rules, sender, now),
                Happening::BurstEnds => self.end_ack(rules, sender, now, witness),
                Happening::DataArrives => {
                    let state = &mut self.senders[sender];
                    self.contenders
                        .wake(sender, now, || state.draw_counter(&rules.senders[sender]));
                }
            }
        }
        self.clock = until;
    }

    /// The first tick at which a link has data.
    pub fn ready_at(&self, link: usize) -> u64 {
        self.queue(link).map_or(0, LinkQueue::ready_at)
    }

    #[inline(always)]
    fn first_ready_at(&self, sender: &SenderRules) -> u64 {
        sender.links.clone().fold(u64::MAX, |first, link| first.min(self.ready_at(link)))
    }

    /// The first of a sender's links from `turn` on, in a circle, that has data.
    fn next_ready(&self, sender: &SenderRules, turn: usize, now: u64) -> usize {
        let mut in_turn = (turn..sender.links.end).chain(sender.links.start..turn);
        in_turn.find(|&link| self.ready_at(link) <= now).unwrap_or(turn)
    }

    /// Draws a sender's counter, which it counts down from `done` on, with or without data.
    #[inline(always)]
    fn contend(&mut self, rules: &SiteRules, sender: usize, done: u64) {
        let own = &rules.senders[sender];
        let ready_at = self.first_ready_at(own);
        let slots = self.senders[sender].draw_counter(own);
        self.contenders.resume(sender, done, slots, ready_at <= done);
        if ready_at > done {
            self.contenders.timetable.add(ready_at, Happening::DataArrives, sender);
        }
    }

    #[inline(always)]
    fn start(&mut self, rules: &SiteRules, sender: usize, now: u64) {
        let (own, turn) = (&rules.senders[sender], self.senders[sender].turn);
        let link = if self.ready_at(turn) <= now { turn } else { self.next_ready(own, turn, now) };
        let reservation = self.contenders.begin_sending(sender, now);
        let (full, mut fill) = (rules.links[link].burst_bits, own.room_after(reservation));
        let mut bits = full * fill;
        if let Some(queue) = &mut self.queues[link] {
            bits = queue.fill(now, bits);
            fill = fill.min(bits / full);
        }
        let (data, length) = own.burst_times(reservation, fill);
        self.senders[sender].burst =
            SiteBurst { link, bits, start: now, data_end: now + data, end: now + length };

        self.air.begin(&rules.reach, sender);
        if reservation == 0 {
            self.begin_data(rules, sender);
        } else {
            self.contenders.timetable.add(now + reservation, Happening::DataBegins, sender);
        }
        if rules.sensing_time < data {
            let noticed = now + rules.sensing_time;
            self.contenders.timetable.add_imminent(noticed, Happening::Noticed, sender);
        } else {
            self.contenders.timetable.add(now + data, Happening::DataEnds, sender);
        }
    }

    #[inline(always)]
    fn begin_data(&mut self, rules: &SiteRules, sender: usize) {
        let link = self.senders[sender].burst.link;
        self.air.begin_reception(sender, rules.links[link].receiver, rules.reach.fails_from[link]);
    }

    #[inline(always)]
    fn notice(&mut self, rules: &SiteRules, sender: usize, now: u64) {
        let (burst, footprint) = (self.senders[sender].burst, &rules.reach.footprints[sender]);
        let busy = BusySpan { now, until: burst.data_end, announced: burst.end };
        self.contenders.hold(&footprint.teams, self.air.levels(), busy);
        self.contenders.add_faint(now, &footprint.faint);
        if rules.senders[sender].holds_the_site
            && self.air.is_undisturbed()
            && self.air.is_intact(sender)
        {
            // Everybody keeps quiet to the end, so the rest of the exchange need not be played.
            self.air.end_reception(sender, rules.links[burst.link].receiver);
            self.air.end(&rules.reach, sender);
            self.senders[sender].burst.data_end = burst.end;
            self.contenders.timetable.add(burst.end, Happening::BurstEnds, sender);
        } else {
            self.contenders.timetable.add(burst.data_end, Happening::DataEnds, sender);
        }
    }

    #[inline(always)]
    fn end_data(
        &mut self,
        rules: &SiteRules,
        sender: usize,
        now: u64,
        witness: &mut impl RunWitness,
    ) {
        let (own, state) = (&rules.senders[sender], &mut self.senders[sender]);
        let burst = state.burst;
        let is_intact = self.air.end_reception(sender, rules.links[burst.link].receiver);
        self.air.end(&rules.reach, sender);
        if burst.start + rules.sensing_time < now {
            self.contenders.remove_faint(now, &rules.reach.footprints[sender].faint);
        }
        if !is_intact || state.is_corrupted(own) {
            witness.failed(&burst);
            state.retry(own);
            self.contend(rules, sender, now + own.timeout);
        } else if burst.end > now {
            self.contenders.timetable.add_imminent(now, Happening::AckBegins, sender);
        } else {
            self.succeed(rules, sender, witness);
        }
    }

    fn begin_ack(&mut self, rules: &SiteRules, sender: usize, now: u64) {
        let burst = self.senders[sender].burst;
        let receiver = rules.links[burst.link].receiver;
        let footprint = &rules.reach.footprints[receiver];
        self.air.begin(&rules.reach, receiver);
        let busy = BusySpan { now, until: burst.end, announced: burst.end };
        if receiver < rules.senders.len() {
            self.contenders.hold(&[Hearers::only(receiver, 0)], self.air.levels(), busy);
        }
        self.contenders.hold(&footprint.teams, self.air.levels(), busy);
        self.contenders.add_faint(now, &footprint.faint);
        self.contenders.timetable.add(burst.end, Happening::BurstEnds, sender);
    }

    #[inline(always)]
    fn end_ack(
        &mut self,
        rules: &SiteRules,
        sender: usize,
        now: u64,
        witness: &mut impl RunWitness,
    ) {
        let burst = self.senders[sender].burst;
        if burst.data_end < now {
            let receiver = rules.links[burst.link].receiver;
            self.air.end(&rules.reach, receiver);
            self.contenders.remove_faint(now, &rules.reach.footprints[receiver].faint);
        }
        self.succeed(rules, sender, witness);
    }

    #[inline(always)]
    fn succeed(&mut self, rules: &SiteRules, sender: usize, witness: &mut impl RunWitness) {
        let burst = self.senders[sender].burst;
        witness.succeeded(&burst);
        if let Some(queue) = &mut self.queues[burst.link] {
            queue
                .deliver(burst.end, burst.bits, |delivery| witness.delivered(burst.link, delivery));
        }
        self.senders[sender].move_on(&rules.senders[sender]);
        self.contend(rules, sender, burst.end);
    }
}
