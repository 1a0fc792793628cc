//! The countdowns of all senders, which clear channel assessment (CCA) and the NAV interrupt.
//!
//! When a sender notices a transmission, its end is known. So one step takes off the slots that
//! have passed and plans the start after that end, and nothing is left to do when it comes.

use effcap_model::{Countdown, StreamKey};
use fearless_simd::{Level, dispatch};

use super::counters::{BusySpan, FROZEN, SlotLength, TeamCounters};
use crate::random::Uniforms;
use crate::site::input::radio::{GridAlignment, RadioKind, SlotGrid};
use crate::site::scene::footprint::{FAINT_THRESHOLD, Hearers, Incidence, TEAM};
use crate::site::scene::rules::SiteRules;
use crate::site::scene::streams::RunStream;
use crate::site::timetable::{EventKey, Happening, Timetable};
use crate::time::ticks;

/// The boundaries of a station's slots, in nanoseconds.
#[derive(Debug, Clone, Copy)]
struct Boundaries {
    period: u64,
    /// Below the period.
    offset: u64,
}

impl Boundaries {
    fn draw(grid: SlotGrid, key: StreamKey) -> Self {
        let period = ticks(grid.period);
        let drawn = || (Uniforms::new(key).draw() * period as f64) as u64;
        Self { period, offset: grid.offset.map_or_else(drawn, ticks) % period }
    }

    /// From `time` to the first boundary that is not before it.
    fn wait_from(self, time: u64) -> u64 {
        (self.offset + self.period - time % self.period) % self.period
    }
}

/// What a sender's countdown depends on, besides the transmissions that it hears.
#[derive(Debug, Clone, Copy)]
struct SenderStance {
    defer: u64,
    /// For how long the channel must have been idle when data comes, if a spent counter is to stand:
    /// for a base station a whole defer (TS 37.213, 4.1.1), and for Wi-Fi no time.
    idle_before_data: u64,
    boundaries: Option<Boundaries>,
    leaves_gaps: bool,
    is_sending: bool,
    has_data: bool,
}

impl SenderStance {
    /// By how much it puts off a countdown that would end at `time`.
    fn gap_at(&self, time: u64) -> u64 {
        self.boundaries
            .filter(|_| self.leaves_gaps)
            .map_or(0, |boundaries| boundaries.wait_from(time))
    }
}

#[derive(Debug, Clone)]
pub(crate) struct ChannelAccess {
    pub timetable: Timetable,
    vectors: Level,
    slot: SlotLength,
    teams: Vec<TeamCounters>,
    readiness: Vec<SenderStance>,
    /// For each sender, the sum of the noticed powers that are each below its threshold.
    faint: Vec<u64>,
    any_leaves_gaps: bool,
}

impl ChannelAccess {
    /// Senders that do nothing until they [`Self::resume`].
    pub fn new(rules: &SiteRules, run: StreamKey) -> Self {
        let (slot, senders) = (rules.slot, &rules.senders);
        let mut teams = vec![TeamCounters::default(); senders.len().div_ceil(TEAM)];
        let mut readiness = Vec::new();
        for (index, sender) in senders.iter().enumerate() {
            let offsets = RunStream::GridOffset.key(run, sender.stream);
            teams[index / TEAM].head_start[index % TEAM] =
                if sender.countdown == Countdown::AfterSlot { 0 } else { slot };
            let leaves_gaps = sender.is_aligned_by(GridAlignment::Gap);
            readiness.push(SenderStance {
                defer: sender.defer,
                idle_before_data: if sender.kind == RadioKind::Laa { sender.defer } else { 0 },
                boundaries: sender.grid.map(|grid| Boundaries::draw(grid, offsets)),
                leaves_gaps,
                is_sending: true,
                has_data: false,
            });
        }
        Self {
            timetable: Timetable::new(senders.len()),
            vectors: Level::new(),
            slot: SlotLength::new(slot),
            teams,
            faint: vec![0; senders.len()],
            any_leaves_gaps: readiness.iter().any(|sender| sender.leaves_gaps),
            readiness,
        }
    }

    /// The channel turns busy for some senders. `levels` decide who detects a preamble.
    #[inline(always)]
    pub fn hold(&mut self, hearers: &[Hearers], levels: &[[u64; TEAM]], busy: BusySpan) {
        dispatch!(self.vectors, _simd => self.hold_teams(hearers, levels, busy));
        if self.any_leaves_gaps {
            self.work_out_gaps(hearers);
        }
    }

    #[inline(always)]
    fn hold_teams(&mut self, hearers: &[Hearers], levels: &[[u64; TEAM]], busy: BusySpan) {
        for hearers in hearers {
            // Copies tell the compiler that nothing overlaps.
            let (team, own_hearers, own_levels) = (hearers.team, *hearers, levels[hearers.team]);
            let mut starts = *self.timetable.starts_of(team);
            let is_earlier =
                self.teams[team].hold(&own_hearers, &own_levels, busy, self.slot, &mut starts);
            self.timetable.plan_starts(team, starts, is_earlier);
        }
    }

    fn work_out_gaps(&mut self, hearers: &[Hearers]) {
        for (sender, _) in hearers.iter().flat_map(Hearers::members) {
            if self.readiness[sender].leaves_gaps {
                self.plan(sender);
            }
        }
    }

    fn is_frozen(&self, sender: usize) -> bool {
        self.readiness[sender].is_sending || self.faint[sender] >= FAINT_THRESHOLD
    }

    /// Works out a sender's lead and start anew. The channel is busy for it, or has just been.
    #[inline(always)]
    fn plan(&mut self, sender: usize) {
        let (is_frozen, readiness) = (self.is_frozen(sender), &self.readiness[sender]);
        let (team, member) = (&mut self.teams[sender / TEAM], sender % TEAM);
        let gap =
            readiness.gap_at(team.idle_from(member) + readiness.defer + team.to_count[member]);
        team.lead[member] = if is_frozen { FROZEN } else { readiness.defer + gap };
        team.barred[member] = if is_frozen || !readiness.has_data { u64::MAX } else { 0 };
        let start = EventKey::new(team.end(member), Happening::Starts, sender);
        self.timetable.plan_start(sender, start.unless(team.barred[member]));
    }

    /// A sender's start has been taken from the timetable. Returns its wait for a boundary.
    #[inline(always)]
    pub fn begin_sending(&mut self, sender: usize, now: u64) -> u64 {
        let (team, member) = (&mut self.teams[sender / TEAM], sender % TEAM);
        (team.lead[member], team.barred[member]) = (FROZEN, u64::MAX);
        self.readiness[sender].is_sending = true;
        self.readiness[sender].boundaries.map_or(0, |boundaries| boundaries.wait_from(now))
    }

    /// A sender is done with its burst at `done`, and has drawn a new counter.
    #[inline(always)]
    pub fn resume(&mut self, sender: usize, done: u64, slots: u32, has_data: bool) {
        let (team, member) = (&mut self.teams[sender / TEAM], sender % TEAM);
        team.cca_until[member] = team.cca_until[member].max(done);
        team.to_count[member] = u64::from(slots) * self.slot.nanos;
        let readiness = &mut self.readiness[sender];
        (readiness.is_sending, readiness.has_data) = (false, has_data);
        self.plan(sender);
    }

    /// Data arrives at a sender that had none. `draw` gives a new counter, if one is due.
    pub fn wake(&mut self, sender: usize, now: u64, draw: impl FnOnce() -> u32) {
        self.readiness[sender].has_data = true;
        let is_frozen = self.is_frozen(sender);
        let (team, member) = (&mut self.teams[sender / TEAM], sender % TEAM);
        if is_frozen || team.idle_from(member) + self.readiness[sender].idle_before_data > now {
            if team.to_count[member] == 0 {
                team.to_count[member] = u64::from(draw()) * self.slot.nanos;
            }
            return self.plan(sender);
        }
        team.barred[member] = 0;
        let earliest = team.end(member).max(now);
        let start = earliest + self.readiness[sender].gap_at(earliest);
        self.timetable.plan_start(sender, EventKey::new(start, Happening::Starts, sender));
    }

    /// Sets a sender's NAV to `until`, which may be earlier than it was: that resets it.
    pub fn set_nav(&mut self, sender: usize, now: u64, until: u64) {
        let (team, member) = (&mut self.teams[sender / TEAM], sender % TEAM);
        team.to_count[member] = team.left_at(member, now, self.slot);
        team.nav_until[member] = until.max(now);
        self.plan(sender);
    }

    /// The NAV of a real radio has changed. One that a generic frame set for longer stands.
    #[inline]
    pub fn follow_nav(&mut self, place: usize, now: u64, before: u64, until: u64) {
        if place < self.readiness.len() && until != before && until > now {
            let own = self.teams[place / TEAM].nav_until[place % TEAM];
            self.set_nav(place, now, if own > before { own.max(until) } else { until });
        }
    }

    /// Senders notice powers that are each below their thresholds.
    #[inline(always)]
    pub fn add_faint(&mut self, now: u64, powers: &[Incidence]) {
        for incidence in powers {
            let (sender, before) = (incidence.place(), self.faint[incidence.place()]);
            self.faint[sender] = before + incidence.power();
            if before < FAINT_THRESHOLD && self.faint[sender] >= FAINT_THRESHOLD {
                let (team, member) = (&mut self.teams[sender / TEAM], sender % TEAM);
                team.to_count[member] = team.left_at(member, now, self.slot);
                self.plan(sender);
            }
        }
    }

    #[inline(always)]
    pub fn remove_faint(&mut self, now: u64, powers: &[Incidence]) {
        for incidence in powers {
            let (sender, before) = (incidence.place(), self.faint[incidence.place()]);
            self.faint[sender] = before - incidence.power();
            if before >= FAINT_THRESHOLD && self.faint[sender] < FAINT_THRESHOLD {
                let cca_until = &mut self.teams[sender / TEAM].cca_until[sender % TEAM];
                *cca_until = now.max(*cca_until);
                self.plan(sender);
            }
        }
    }

    /// Whether a sender is neither sending nor has any data.
    pub fn awaits_data(&self, sender: usize) -> bool {
        !self.readiness[sender].is_sending && !self.readiness[sender].has_data
    }

    /// A sender that leaves no gaps has `drawn` slots to count in place of `left`. Neither is 0.
    pub fn replace_slots(&mut self, sender: usize, left: u64, drawn: u64) {
        let to_count = &mut self.teams[sender / TEAM].to_count[sender % TEAM];
        *to_count = *to_count + drawn * self.slot.nanos - left * self.slot.nanos;
        self.plan(sender);
    }

    /// The slots that a sender has yet to count at `now`.
    pub fn slots_left(&self, sender: usize, now: u64) -> u64 {
        let left = self.teams[sender / TEAM].left_at(sender % TEAM, now, self.slot);
        if self.readiness[sender].is_sending { 0 } else { left / self.slot.nanos }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::site::input::description::SiteDescription;
    use crate::site::input::radio::{Radio, RadioKind};
    use crate::site::scene::deployment::Deployment;

    #[test]
    fn a_nav_puts_off_the_start_and_its_reset_brings_it_back() {
        let radios = ["laptop", "router"].map(|name| Radio::new(name, RadioKind::Wifi)).into();
        let mut site = SiteDescription { radios, ..SiteDescription::default() };
        site.radios[0].to.push("router".into());
        let rules = Deployment::new(site).unwrap().draw(1, 0).unwrap().rules;
        let countdown = rules.senders[0].defer + 3 * rules.slot;
        let mut access = ChannelAccess::new(&rules, StreamKey::new(1));
        let start = |access: &ChannelAccess| {
            access.timetable.clone().take_before(1_000_000_000).unwrap().key.time()
        };
        access.resume(0, 0, 3, true);
        assert_eq!(start(&access), countdown);
        access.set_nav(0, 10, 5_000_000);
        assert_eq!(start(&access), 5_000_000 + countdown);
        access.set_nav(0, 114_000, 0);
        assert_eq!(start(&access), 114_000 + countdown);
    }
}
