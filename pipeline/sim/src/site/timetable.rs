//! What happens next.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};

use crate::site::scene::footprint::TEAM;

/// What happens to a sender.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Happening {
    /// Its data leaves the air, and has succeeded or failed.
    DataEnds,
    /// Its acknowledgement is over.
    AckEnds,
    /// Its receiver starts to acknowledge, which others notice at once.
    AckBegins,
    /// Its reservation signal gives way to data.
    DataBegins,
    /// Others notice its transmission.
    Noticed,
    /// Data arrives while it has none.
    DataArrives,
    /// Its countdown ends, and it has data.
    Starts,
}

/// Events run by time, then in this order, then by sender.
///
/// So what ends at an instant does not overlap what begins at it, and a sender does not start at
/// the instant at which it notices another. Each sender and each queue has its own random stream,
/// so the order among senders changes no result.
#[derive(Debug, Clone, Copy)]
enum Phase {
    Endings,
    Beginnings,
    Sensing,
    Arrivals,
    Countdowns,
}

impl Happening {
    #[inline(always)]
    fn phase(self) -> Phase {
        match self {
            Self::DataEnds | Self::AckEnds => Phase::Endings,
            Self::AckBegins | Self::DataBegins => Phase::Beginnings,
            Self::Noticed => Phase::Sensing,
            Self::DataArrives => Phase::Arrivals,
            Self::Starts => Phase::Countdowns,
        }
    }
}

const SENDER_BITS: u32 = 14;
const PHASE_BITS: u32 = 3;
const _: () = assert!((Phase::Countdowns as u32) < 1 << PHASE_BITS);
const TIME_SHIFT: u32 = SENDER_BITS + PHASE_BITS;
/// No run gets to this nanosecond, 39 hours in.
pub(crate) const HORIZON: u64 = u64::MAX >> TIME_SHIFT;

/// An event's time, phase and sender in one number, which sorts as events run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct EventKey(u64);

impl EventKey {
    pub const NEVER: Self = Self(u64::MAX);

    pub fn new(time: u64, happening: Happening, sender: usize) -> Self {
        Self(time << TIME_SHIFT | (happening.phase() as u64) << SENDER_BITS | sender as u64)
    }

    /// This event if `mask` is 0, and never if it is all ones.
    pub fn unless(self, mask: u64) -> Self {
        Self(self.0 | mask)
    }

    pub fn time(self) -> u64 {
        self.0 >> TIME_SHIFT
    }

    pub fn sender(self) -> usize {
        (self.0 % (1 << SENDER_BITS)) as usize
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Event {
    pub key: EventKey,
    pub happening: Happening,
}

impl Event {
    #[inline(always)]
    fn new(time: u64, happening: Happening, sender: usize) -> Self {
        Self { key: EventKey::new(time, happening, sender), happening }
    }
}

/// The earlier event is the greater, which a heap gives first.
impl Ord for Event {
    fn cmp(&self, other: &Self) -> Ordering {
        other.key.cmp(&self.key)
    }
}

impl PartialOrd for Event {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The senders that share a leaf of the tree.
const GROUP: usize = 2 * TEAM;

/// Compares in pairs, which do not have to wait for each other.
#[inline(always)]
fn earliest(starts: &[EventKey; TEAM]) -> EventKey {
    let [a, b, c, d, e, f, g, h] = *starts;
    let (front, back) = (a.0.min(b.0).min(c.0.min(d.0)), e.0.min(f.0).min(g.0.min(h.0)));
    EventKey(front.min(back))
}

/// The events to come.
///
/// Planned starts are put off far more often than they happen, so putting one off only overwrites
/// it. A tree holds a lower bound for each group of senders, which is renewed when it comes due.
#[derive(Debug, Clone)]
pub(crate) struct Timetable {
    /// Events that no other event moves.
    certain: BinaryHeap<Event>,
    /// Those of them that come within microseconds, ascending. They are nearly always added in
    /// order, and would each pass through the whole heap.
    imminent: VecDeque<Event>,
    starts: Vec<EventKey>,
    /// Node 1 is the root, node n has the children 2n and 2n + 1, and the second half are leaves.
    bounds: Vec<EventKey>,
}

impl Timetable {
    pub fn new(senders: usize) -> Self {
        let groups = senders.div_ceil(GROUP);
        Self {
            certain: BinaryHeap::new(),
            imminent: VecDeque::new(),
            starts: vec![EventKey::NEVER; groups * GROUP],
            bounds: vec![EventKey::NEVER; 2 * groups.next_power_of_two()],
        }
    }

    #[inline(always)]
    pub fn add(&mut self, time: u64, happening: Happening, sender: usize) {
        self.certain.push(Event::new(time, happening, sender));
    }

    /// As [`Self::add`], for an event that comes before most others.
    #[inline(always)]
    pub fn add_imminent(&mut self, time: u64, happening: Happening, sender: usize) {
        let event = Event::new(time, happening, sender);
        if self.imminent.back().is_none_or(|last| last.key < event.key) {
            self.imminent.push_back(event);
        } else {
            self.certain.push(event);
        }
    }

    /// Takes out every arrival of data.
    pub fn forget_arrivals(&mut self) {
        self.certain.retain(|event| event.happening != Happening::DataArrives);
    }

    /// Replaces a sender's planned start.
    #[inline(always)]
    pub fn plan_start(&mut self, sender: usize, start: EventKey) {
        if start < std::mem::replace(&mut self.starts[sender], start) {
            self.lower_bounds(sender, start);
        }
    }

    pub fn starts_of(&self, team: usize) -> &[EventKey; TEAM] {
        &self.starts.as_chunks().0[team]
    }

    /// Replaces the planned starts of a team, of which one or more may be earlier than it was.
    #[inline(always)]
    pub fn plan_starts(&mut self, team: usize, starts: [EventKey; TEAM], is_earlier: bool) {
        self.starts.as_chunks_mut().0[team] = starts;
        if is_earlier {
            self.renew_bounds(team * TEAM / GROUP);
        }
    }

    fn lower_bounds(&mut self, sender: usize, start: EventKey) {
        let mut node = self.bounds.len() / 2 + sender / GROUP;
        while node > 0 {
            self.bounds[node] = self.bounds[node].min(start);
            node /= 2;
        }
    }

    fn renew_bounds(&mut self, group: usize) {
        let (one, other) = (self.starts_of(2 * group), self.starts_of(2 * group + 1));
        let mut earliest = earliest(one).min(earliest(other));
        let mut node = self.bounds.len() / 2 + group;
        while node > 1 {
            self.bounds[node] = earliest;
            earliest = earliest.min(self.bounds[node ^ 1]);
            node /= 2;
        }
        self.bounds[1] = earliest;
    }

    /// Takes the next event, if it comes before the nanosecond `until`.
    #[inline(always)]
    pub fn take_before(&mut self, until: u64) -> Option<Event> {
        let end = EventKey::new(until, Happening::DataEnds, 0);
        let certain = self.certain.peek().map_or(EventKey::NEVER, |first| first.key);
        let imminent = self.imminent.front().map_or(EventKey::NEVER, |first| first.key);
        while self.bounds[1] < certain.min(imminent).min(end) {
            let bound = self.bounds[1];
            let is_due = self.starts[bound.sender()] == bound;
            if is_due {
                self.starts[bound.sender()] = EventKey::NEVER;
            }
            self.renew_bounds(bound.sender() / GROUP);
            if is_due {
                return Some(Event { key: bound, happening: Happening::Starts });
            }
        }
        if imminent < certain.min(end) {
            return self.imminent.pop_front();
        }
        if certain < end { self.certain.pop() } else { None }
    }
}
