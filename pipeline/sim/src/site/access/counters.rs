//! The backoff counters of a team of senders, laid out so that the compiler uses vectors.

use crate::site::scene::footprint::{Hearers, TEAM};
use crate::site::timetable::{EventKey, Happening};

/// The lead of a sender for which the channel is busy until further notice.
pub(crate) const FROZEN: u64 = 1 << 61;
/// From here to twice as much, floats are the whole numbers, and their last bits spell them.
const WHOLE: f64 = (1u64 << 52) as f64;

/// The slot, in the forms that divide by it without a division.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SlotLength {
    pub nanos: u64,
    length: f64,
    inverse: f64,
}

impl SlotLength {
    pub fn new(nanos: u64) -> Self {
        Self { nanos, length: nanos as f64, inverse: 1.0 / nanos as f64 }
    }

    /// `time` rounded down to whole slots. Below 2⁴⁸ this is exact: the quotient is moved to
    /// where rounding to the nearest gives its floor, and is farther from a tie than its error.
    #[inline(always)]
    fn floor(self, time: u64) -> u64 {
        let time = f64::from_bits(WHOLE.to_bits() | time) - WHOLE;
        let slots = (time - 0.5 * (self.length - 1.0)) * self.inverse + 1.5 * WHOLE - 1.5 * WHOLE;
        (slots * self.length + WHOLE).to_bits() - WHOLE.to_bits()
    }
}

/// `minuend − subtrahend`, or 0. Both are below 2⁶³, as more processors compare signed vectors.
#[inline(always)]
fn excess(minuend: u64, subtrahend: u64) -> u64 {
    (minuend.cast_signed() - subtrahend.cast_signed()).max(0).cast_unsigned()
}

/// A transmission that is noticed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BusySpan {
    pub now: u64,
    pub until: u64,
    /// What those who detect its preamble set their NAV to.
    pub nav: u64,
}

/// Times are nanoseconds.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct TeamCounters {
    /// The end of the last time for which a member's CCA finds the channel busy.
    pub cca_until: [u64; TEAM],
    /// Its NAV: the end of the exchanges that frames have announced (IEEE 802.11, 10.3.2.4).
    pub nav_until: [u64; TEAM],
    /// From the later of the two to its first slot: its defer and any gap, or [`FROZEN`].
    pub lead: [u64; TEAM],
    /// The time of the slots that it has yet to count.
    pub to_count: [u64; TEAM],
    /// A slot where an interrupted one counts, and otherwise 0.
    pub head_start: [u64; TEAM],
    /// All ones while it may not start, and otherwise 0.
    pub barred: [u64; TEAM],
}

impl TeamCounters {
    #[inline(always)]
    pub fn idle_from(&self, member: usize) -> u64 {
        self.cca_until[member] + excess(self.nav_until[member], self.cca_until[member])
    }

    /// When a member's countdown ends if nothing interrupts it.
    #[inline(always)]
    pub fn end(&self, member: usize) -> u64 {
        self.idle_from(member) + self.lead[member] + self.to_count[member]
    }

    /// What a member has left to count if the channel turns busy at `now`.
    #[inline(always)]
    pub fn left_at(&self, member: usize, now: u64, slot: SlotLength) -> u64 {
        let counted =
            excess(now + self.head_start[member], self.idle_from(member) + self.lead[member] + 1);
        excess(self.to_count[member], slot.floor(counted))
    }

    /// Interrupts the members that hear a transmission, and plans their `starts` after it.
    /// Returns whether any is earlier than it was.
    #[inline(always)]
    pub fn hold(
        &mut self,
        hearers: &Hearers,
        levels: &[u64; TEAM],
        busy: BusySpan,
        slot: SlotLength,
        starts: &mut [EventKey; TEAM],
    ) -> bool {
        let mut is_earlier = false;
        for member in 0..TEAM {
            let preamble_below = hearers.preamble_below[member];
            let hears = if preamble_below == Hearers::UNAWARE { 0 } else { u64::MAX };
            let nav = if levels[member] < preamble_below { busy.nav } else { 0 };
            self.to_count[member] = self.left_at(member, busy.now & hears, slot);
            self.cca_until[member] += excess(busy.until & hears, self.cca_until[member]);
            self.nav_until[member] += excess(nav & hears, self.nav_until[member]);
            let planned =
                EventKey::new(self.end(member), Happening::Starts, hearers.team * TEAM + member);
            let start =
                planned.unless(self.barred[member] | !hears).min(starts[member].unless(hears));
            is_earlier |= start < starts[member];
            starts[member] = start;
        }
        is_earlier
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_down_to_slots_is_exact() {
        for nanos in [1, 2, 3, 7, 1024, 9000, 65_537, 999_999_937, 1_000_000_000] {
            let slot = SlotLength::new(nanos);
            for whole in (1..2000).chain((1 << 48) / nanos - 2000..(1 << 48) / nanos) {
                assert_eq!(slot.floor(whole * nanos), whole * nanos);
                assert_eq!(slot.floor(whole * nanos - 1), (whole - 1) * nanos);
            }
        }
    }
}
