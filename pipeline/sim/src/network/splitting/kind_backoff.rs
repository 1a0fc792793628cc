//! The nodes of one kind, sorted by the count of their kind's slots at which they will send.

use std::ops::Range;

use effcap_model::Countdown;

use crate::network::rules::{KindRules, Rules};
use crate::random::Uniforms;

/// An entry is the count at which a node is due, and then these bits for its number.
const NODE_BITS: u32 = 14;
/// Sorts after every entry.
const END: u64 = 1 << 62;

/// What a busy period draws. Nodes are numbered over both kinds, stations first.
pub(super) trait Chance {
    fn counter(&mut self, node: usize, attempt: usize, window: u32) -> u64;
    /// Whether a collision-free burst of this station counts as a failed attempt.
    fn fails(&mut self, station: usize) -> bool;
}

/// A node's last draw.
#[derive(Debug, Clone, Copy, Default)]
struct LastDraw {
    /// The count just past its window.
    end: u64,
    /// The round of its kind in which it was made.
    round: u64,
    attempt: usize,
}

/// The nodes of one kind.
#[derive(Debug, Clone)]
pub(super) struct KindBackoffs {
    /// Ascending, and closed by two of [`END`].
    entries: Vec<u64>,
    draws: Vec<LastDraw>,
    pub count: u64,
    /// The busy periods before which this kind's defer had ended.
    round: u64,
    /// Its first slot comes `lag` slots and `phase` nanoseconds after the shorter defer.
    pub lag: u64,
    pub phase: u64,
    first_node: usize,
    /// The count at which its first node is due.
    pub first_due: u64,
}

impl KindBackoffs {
    pub fn new(
        rules: &Rules,
        kind: &KindRules,
        first_node: usize,
        chance: &mut impl Chance,
    ) -> Self {
        let window = kind.windows[0];
        let entry =
            |node: usize| chance.counter(first_node + node, 0, window) << NODE_BITS | node as u64;
        let mut entries: Vec<u64> = (0..kind.count).map(entry).chain([END; 2]).collect();
        let first_due = entries[0] >> NODE_BITS;
        entries.sort_unstable();
        let later = kind.defer - rules.laa.defer.min(rules.wifi.defer);
        let (lag, phase) = ((later / rules.slot).into(), (later % rules.slot).into());
        let draws = vec![LastDraw { end: window.into(), round: 0, attempt: 0 }; kind.count];
        Self { entries, draws, count: 0, round: 0, lag, phase, first_node, first_due }
    }

    pub fn copy_from(&mut self, source: &Self) {
        self.entries.copy_from_slice(&source.entries);
        self.draws.copy_from_slice(&source.draws);
        (self.count, self.round, self.first_due) = (source.count, source.round, source.first_due);
    }

    /// The slot in which the node at `place` would start.
    #[inline(always)]
    pub fn start(&self, place: usize) -> u64 {
        (self.entries[place] >> NODE_BITS) - self.count + self.lag
    }

    /// Counts down through the slots before `noticed`, and returns how many nodes send in them.
    #[inline(always)]
    pub fn count_down(&mut self, kind: &KindRules, noticed: u64) -> usize {
        let begun = noticed.saturating_sub(self.lag);
        let passed = (self.count + begun) << NODE_BITS;
        let mut senders = usize::from(self.entries[0] < passed);
        while self.entries[senders.max(1)] < passed {
            senders += 1;
        }
        self.count += begun.saturating_sub(u64::from(kind.countdown == Countdown::AfterSlot));
        self.round += u64::from(begun > 0);
        senders
    }

    /// Lets the node at `place` draw, and sorts it back in among those after it.
    #[inline(always)]
    pub fn redraw(
        &mut self,
        kind: &KindRules,
        place: usize,
        failed: bool,
        chance: &mut impl Chance,
    ) {
        let node = self.node(place);
        let attempt = if failed { kind.after_failure(self.draws[node].attempt) } else { 0 };
        let window = kind.windows[attempt];
        let due = self.count + chance.counter(self.first_node + node, attempt, window);
        self.draws[node] =
            LastDraw { end: self.count + u64::from(window), round: self.round, attempt };
        self.first_due = if node == 0 { due } else { self.first_due };
        let (moved, mut behind) = (due << NODE_BITS | node as u64, 0);
        let entries = &mut self.entries[place..=kind.count];
        for index in 1..entries.len() {
            let entry = entries[index];
            entries[index - 1] = moved.max(behind).min(entry);
            behind = entry;
        }
    }

    pub fn node(&self, place: usize) -> usize {
        (self.entries[place] & ((1 << NODE_BITS) - 1)) as usize
    }

    /// The attempt of the first node.
    pub fn first_attempt(&self) -> usize {
        self.draws[0].attempt
    }

    /// The first count at which a node can be due, for all that it has shown.
    #[inline(always)]
    fn earliest(&self, kind: &KindRules, draw: LastDraw) -> u64 {
        // Legacy DCF has not counted the slot in which it was interrupted, but did not send in it.
        self.count
            + u64::from((kind.countdown == Countdown::AfterSlot) & (draw.round != self.round))
    }

    /// Given that a node starts in no slot before `slots`: the counts at which it would start in
    /// them, and the chance that it does.
    #[inline(always)]
    pub fn prospect(&self, kind: &KindRules, node: usize, slots: &Range<u64>) -> (Range<u64>, f64) {
        let draw = self.draws[node];
        let count_of = |slot: u64| self.count + slot.saturating_sub(self.lag);
        let first = count_of(slots.start).max(self.earliest(kind, draw));
        let end = count_of(slots.end).min(draw.end).max(first);
        (first..end, f64::from((end - first) as u32) / f64::from((draw.end - first) as u32))
    }

    /// Makes a node, which is not the tagged one, due at another count.
    pub fn reschedule(&mut self, node: usize, due: u64) {
        let nodes = self.draws.len();
        if let Some(place) = (0..nodes).find(|&place| self.node(place) == node) {
            self.entries[place] = due << NODE_BITS | node as u64;
        }
        self.entries[..nodes].sort_unstable();
    }

    /// Given that a node has not sent yet, its counter is uniform on the rest of its window.
    pub fn diverge(&mut self, kind: &KindRules, kept: usize, random: &mut Uniforms) {
        for node in 0..kind.count {
            let draw = self.draws[node];
            let earliest = self.earliest(kind, draw);
            let due = if node < kept {
                self.first_due
            } else {
                earliest + random.below(draw.end - earliest)
            };
            self.entries[node] = due << NODE_BITS | node as u64;
        }
        self.entries[..kind.count].sort_unstable();
    }

    #[cold]
    pub fn restart_count(&mut self) {
        let count = std::mem::take(&mut self.count);
        self.entries[..self.draws.len()].iter_mut().for_each(|entry| *entry -= count << NODE_BITS);
        self.draws.iter_mut().for_each(|draw| draw.end -= count);
        self.first_due = self.first_due.saturating_sub(count);
    }
}
