//! The countdowns of all senders.
//!
//! When a sender notices a transmission, its end is known. So one step takes off the slots that
//! have passed and plans the start after that end, and nothing is left to do when it comes.

use effcap_model::Countdown;

use super::timetable::{EventKey, Happening, Timetable};
use crate::site::input::radio::GridAlignment;
use crate::site::scene::reach::{FAINT_THRESHOLD, Incidence};
use crate::site::scene::rules::SenderRules;

/// The lead of a sender for which the channel is busy until further notice.
const FROZEN: u64 = 1 << 62;

/// The boundaries of a station's slots, in nanoseconds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Boundaries {
    pub period: u64,
    /// Below the period.
    pub offset: u64,
}

impl Boundaries {
    /// From `time` to the first boundary that is not before it.
    pub fn wait_from(self, time: u64) -> u64 {
        (self.offset + self.period - time % self.period) % self.period
    }
}

/// Divides by the slot with a multiplication, exactly below 2⁶³ (Granlund and Montgomery, 1994).
#[derive(Debug, Clone, Copy)]
struct SlotDivisor {
    nanos: u64,
    reciprocal: u64,
    shift: u32,
}

impl SlotDivisor {
    fn new(nanos: u64) -> Self {
        let shift = nanos.next_power_of_two().ilog2();
        Self { nanos, reciprocal: (1u128 << (63 + shift)).div_ceil(nanos.into()) as u64, shift }
    }

    fn whole_slots(self, time: u64) -> u64 {
        ((u128::from(2 * time) * u128::from(self.reciprocal)) >> 64) as u64 >> self.shift
    }
}

/// What every noticed transmission changes.
#[derive(Debug, Clone, Copy)]
struct SlotCounter {
    /// The end of the last busy time that it knows of.
    idle_from: u64,
    /// From there to its first slot: its defer and any gap, or [`FROZEN`].
    lead: u64,
    slots: u64,
    /// A slot where an interrupted one counts, and otherwise 0.
    head_start: u64,
    /// All ones while it may not start, and otherwise 0.
    barred: u64,
    leaves_gaps: bool,
}

impl SlotCounter {
    fn start(&self, slot: SlotDivisor) -> u64 {
        self.idle_from + self.lead + self.slots * slot.nanos
    }

    /// Takes off the slots that count when the channel turns busy at `now`.
    fn count_until(&mut self, now: u64, slot: SlotDivisor) {
        let counted = (now + self.head_start).saturating_sub(self.idle_from + self.lead + 1);
        self.slots = self.slots.saturating_sub(slot.whole_slots(counted));
    }
}

/// What changes more rarely.
#[derive(Debug, Clone, Copy)]
struct Readiness {
    defer: u64,
    boundaries: Option<Boundaries>,
    /// The sum of the noticed powers that are each too faint to make the channel busy.
    faint: u64,
    is_sending: bool,
    has_data: bool,
}

impl Readiness {
    fn is_frozen(&self) -> bool {
        self.is_sending || self.faint >= FAINT_THRESHOLD
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Contenders {
    pub timetable: Timetable,
    slot: SlotDivisor,
    counters: Vec<SlotCounter>,
    readiness: Vec<Readiness>,
}

impl Contenders {
    /// Senders that do nothing until they [`Self::resume`].
    pub fn new(slot: u64, senders: &[SenderRules], boundaries: &[Option<Boundaries>]) -> Self {
        let counters = senders.iter().map(|sender| SlotCounter {
            idle_from: 0,
            lead: FROZEN,
            slots: 0,
            head_start: if sender.countdown == Countdown::AfterSlot { 0 } else { slot },
            barred: u64::MAX,
            leaves_gaps: sender.is_aligned_by(GridAlignment::Gap),
        });
        let readiness = senders.iter().zip(boundaries).map(|(sender, &boundaries)| Readiness {
            defer: sender.defer,
            boundaries,
            faint: 0,
            is_sending: true,
            has_data: false,
        });
        Self {
            timetable: Timetable::new(senders.len()),
            slot: SlotDivisor::new(slot),
            counters: counters.collect(),
            readiness: readiness.collect(),
        }
    }

    /// The channel is busy for a sender from `now` to `until`.
    #[inline]
    pub fn hold(&mut self, sender: usize, now: u64, until: u64) {
        let counter = &mut self.counters[sender];
        counter.count_until(now, self.slot);
        counter.idle_from = counter.idle_from.max(until);
        if counter.leaves_gaps {
            return self.plan(sender);
        }
        let start = EventKey::new(counter.start(self.slot), Happening::Starts, sender);
        self.timetable.plan_start(sender, start.unless(counter.barred));
    }

    /// Works out a sender's lead and start anew. The channel is busy for it, or has just been.
    fn plan(&mut self, sender: usize) {
        let readiness = self.readiness[sender];
        let counter = &mut self.counters[sender];
        counter.lead = if readiness.is_frozen() { FROZEN } else { readiness.defer };
        counter.barred = if readiness.is_frozen() || !readiness.has_data { u64::MAX } else { 0 };
        if let Some(boundaries) = readiness.boundaries.filter(|_| counter.leaves_gaps) {
            counter.lead += boundaries.wait_from(counter.start(self.slot));
        }
        let start = EventKey::new(counter.start(self.slot), Happening::Starts, sender);
        self.timetable.plan_start(sender, start.unless(counter.barred));
    }

    /// A sender's start has been taken from the timetable. Returns its wait for a boundary.
    #[inline]
    pub fn begin_sending(&mut self, sender: usize, now: u64) -> u64 {
        let (counter, readiness) = (&mut self.counters[sender], &mut self.readiness[sender]);
        (counter.lead, counter.barred, readiness.is_sending) = (FROZEN, u64::MAX, true);
        readiness.boundaries.map_or(0, |boundaries| boundaries.wait_from(now))
    }

    /// A sender is done with its burst at `done`, and has drawn a new counter.
    #[inline]
    pub fn resume(&mut self, sender: usize, done: u64, slots: u32, has_data: bool) {
        let (counter, readiness) = (&mut self.counters[sender], &mut self.readiness[sender]);
        (counter.idle_from, counter.slots) = (counter.idle_from.max(done), slots.into());
        (readiness.is_sending, readiness.has_data) = (false, has_data);
        self.plan(sender);
    }

    /// Data arrives at a sender that had none. `draw` gives a new counter, if one is due.
    pub fn wake(&mut self, sender: usize, now: u64, draw: impl FnOnce() -> u32) {
        let (counter, readiness) = (&mut self.counters[sender], &mut self.readiness[sender]);
        readiness.has_data = true;
        if counter.idle_from > now || readiness.is_frozen() {
            if counter.slots == 0 {
                counter.slots = draw().into();
            }
            return self.plan(sender);
        }
        counter.barred = 0;
        let mut start = counter.start(self.slot).max(now);
        if let Some(boundaries) = readiness.boundaries.filter(|_| counter.leaves_gaps) {
            start += boundaries.wait_from(start);
        }
        self.timetable.plan_start(sender, EventKey::new(start, Happening::Starts, sender));
    }

    /// Senders notice powers that are each below their thresholds.
    #[inline]
    pub fn add_faint(&mut self, now: u64, powers: &[Incidence]) {
        for &Incidence { place, power } in powers {
            let before = self.readiness[place].faint;
            self.readiness[place].faint = before + power;
            if before < FAINT_THRESHOLD && before + power >= FAINT_THRESHOLD {
                self.counters[place].count_until(now, self.slot);
                self.plan(place);
            }
        }
    }

    #[inline]
    pub fn remove_faint(&mut self, now: u64, powers: &[Incidence]) {
        for &Incidence { place, power } in powers {
            let before = self.readiness[place].faint;
            self.readiness[place].faint = before - power;
            if before >= FAINT_THRESHOLD && before - power < FAINT_THRESHOLD {
                self.counters[place].idle_from = self.counters[place].idle_from.max(now);
                self.plan(place);
            }
        }
    }

    /// The slots that a sender has yet to count at `now`.
    pub fn slots_left(&self, sender: usize, now: u64) -> u64 {
        let mut counter = self.counters[sender];
        counter.count_until(now, self.slot);
        if self.readiness[sender].is_sending { 0 } else { counter.slots }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reciprocal_divides_exactly() {
        for nanos in [1, 2, 3, 7, 1024, 9000, 65_537, 999_999_937, 1_000_000_000] {
            let slot = SlotDivisor::new(nanos);
            for whole in [1, 2, 1023, 1 << 28, (1 << 48) / nanos] {
                assert_eq!(slot.whole_slots(whole * nanos), whole);
                assert_eq!(slot.whole_slots(whole * nanos - 1), whole - 1);
            }
        }
    }
}
