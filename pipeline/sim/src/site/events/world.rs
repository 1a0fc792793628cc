//! The state of a running site, and what each event does to it.

use effcap_model::StreamKey;
use rand_xoshiro::Xoshiro128PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::air::Airwaves;
use super::backlog::{Delivery, LinkQueue};
use super::burst::SiteBurst;
use super::contenders::{Boundaries, Contenders};
use super::counters::BusySpan;
use super::timetable::Happening;
use crate::simulator::Uniforms;
use crate::site::input::checks::ticks;
use crate::site::input::radio::SlotGrid;
use crate::site::scene::footprint::Hearers;
use crate::site::scene::rules::{SenderRules, SiteRules};
use crate::site::scene::streams::RunStream;

/// Hears what a run does. A failure is told when its data ends, and a success when its burst does.
pub(crate) trait Witness {
    fn failed(&mut self, _burst: &SiteBurst) {}
    fn succeeded(&mut self, _burst: &SiteBurst) {}
    fn delivered(&mut self, _link: usize, _delivery: Delivery) {}
}

/// The witness of a warm-up.
pub(crate) struct Unwatched;

impl Witness for Unwatched {}

#[derive(Debug, Clone)]
struct SenderState {
    generator: Xoshiro128PlusPlus,
    attempt: usize,
    /// The link that it looks at first.
    turn: usize,
    /// Its present or last burst.
    burst: SiteBurst,
}

impl SenderState {
    fn draw_counter(&mut self, rules: &SenderRules) -> u32 {
        ((u64::from(self.generator.next_u32()) * u64::from(rules.windows[self.attempt])) >> 32)
            as u32
    }

    /// Starts over with the first window, and with the next link.
    fn move_on(&mut self, rules: &SenderRules) {
        self.attempt = 0;
        self.turn = if self.burst.link + 1 == rules.links.end {
            rules.links.start
        } else {
            self.burst.link + 1
        };
    }
}

/// All that changes during a run: a few hundred bytes for each sender and link.
#[derive(Debug, Clone)]
pub(crate) struct SiteWorld {
    /// Every event before this nanosecond has run.
    clock: u64,
    contenders: Contenders,
    air: Airwaves,
    senders: Vec<SenderState>,
    /// `None` for a saturated link.
    queues: Vec<Option<LinkQueue>>,
}

fn access_generator(run: StreamKey, sender: usize) -> Xoshiro128PlusPlus {
    Xoshiro128PlusPlus::seed_from_u64(RunStream::Access.key(run, sender).seed())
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
        for (index, sender) in rules.senders.iter().enumerate() {
            boundaries.push(
                sender
                    .grid
                    .map(|grid| draw_boundaries(grid, RunStream::GridOffset.key(key, index))),
            );
            let generator = access_generator(key, index);
            senders.push(SenderState {
                generator,
                attempt: 0,
                turn: sender.links.start,
                burst: SiteBurst::default(),
            });
        }
        let loads = rules.links.iter().map(|link| link.load).enumerate();
        let queues = loads
            .map(|(link, load)| Some(LinkQueue::new(load?, RunStream::Arrivals.key(key, link))));
        let mut world = Self {
            clock: 0,
            contenders: Contenders::new(rules.slot, &rules.senders, &boundaries),
            air: Airwaves::new(&rules.reach),
            senders,
            queues: queues.collect(),
        };
        for sender in 0..rules.senders.len() {
            world.contend(rules, sender, 0);
        }
        world
    }

    /// Lets a copy go its own way: all that has not been drawn yet comes from other streams.
    pub fn reseed(&mut self, key: StreamKey) {
        for (index, sender) in self.senders.iter_mut().enumerate() {
            sender.generator = access_generator(key, index);
        }
        for (link, queue) in self.queues.iter_mut().enumerate() {
            if let Some(queue) = queue {
                queue.reseed(RunStream::Arrivals.key(key, link));
            }
        }
    }

    pub fn clock(&self) -> u64 {
        self.clock
    }

    pub fn queue(&self, link: usize) -> Option<&LinkQueue> {
        self.queues[link].as_ref()
    }

    /// A sender's attempt, counted from 0, and the slots that it has yet to count.
    pub fn backoff(&self, sender: usize) -> (usize, u64) {
        (self.senders[sender].attempt, self.contenders.slots_left(sender, self.clock))
    }

    /// Runs every event before the nanosecond `until`.
    pub fn run_until(&mut self, rules: &SiteRules, until: u64, witness: &mut impl Witness) {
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

    /// Draws a sender's counter, which it counts down from `done` on, with or without data.
    #[inline(always)]
    fn contend(&mut self, rules: &SiteRules, sender: usize, done: u64) {
        let own = &rules.senders[sender];
        let ready_at =
            own.links.clone().fold(u64::MAX, |first, link| first.min(self.ready_at(link)));
        let slots = self.senders[sender].draw_counter(own);
        self.contenders.resume(sender, done, slots, ready_at <= done);
        if ready_at > done {
            self.contenders.timetable.add(ready_at, Happening::DataArrives, sender);
        }
    }

    #[inline(always)]
    fn start(&mut self, rules: &SiteRules, sender: usize, now: u64) {
        let (own, turn) = (&rules.senders[sender], self.senders[sender].turn);
        let mut in_turn = (turn..own.links.end).chain(own.links.start..turn);
        let link = in_turn.find(|&link| self.ready_at(link) <= now).unwrap_or(turn);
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
            self.contenders.timetable.add(now + rules.sensing_time, Happening::Noticed, sender);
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
    fn end_data(&mut self, rules: &SiteRules, sender: usize, now: u64, witness: &mut impl Witness) {
        let (own, state) = (&rules.senders[sender], &mut self.senders[sender]);
        let burst = state.burst;
        let is_intact = self.air.end_reception(sender, rules.links[burst.link].receiver);
        self.air.end(&rules.reach, sender);
        if burst.start + rules.sensing_time < now {
            self.contenders.remove_faint(now, &rules.reach.footprints[sender].faint);
        }
        if !is_intact || own.per > 0.0 && StreamKey::uniform(state.generator.next_u64()) < own.per {
            witness.failed(&burst);
            (state.attempt, state.turn) = (state.attempt + 1, burst.link);
            if state.attempt == own.windows.len() {
                state.move_on(own);
            }
            self.contend(rules, sender, now + own.timeout);
        } else if burst.end > now {
            self.contenders.timetable.add(now, Happening::AckBegins, sender);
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
    fn end_ack(&mut self, rules: &SiteRules, sender: usize, now: u64, witness: &mut impl Witness) {
        let burst = self.senders[sender].burst;
        if burst.data_end < now {
            let receiver = rules.links[burst.link].receiver;
            self.air.end(&rules.reach, receiver);
            self.contenders.remove_faint(now, &rules.reach.footprints[receiver].faint);
        }
        self.succeed(rules, sender, witness);
    }

    #[inline(always)]
    fn succeed(&mut self, rules: &SiteRules, sender: usize, witness: &mut impl Witness) {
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
