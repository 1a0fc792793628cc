//! A sender's backoff stage, from CWmin to CWmax, its turns among its links, and its random draws.

use std::ops::RangeInclusive;

use effcap_model::StreamKey;
use rand_xoshiro::Xoshiro128PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::site::input::radio::GridAlignment;
use crate::site::scene::rules::SenderRules;
use crate::site::scene::streams::RunStream;

#[derive(Debug, Clone)]
pub(crate) struct Backoff {
    generator: Xoshiro128PlusPlus,
    /// Its counter as it was drawn.
    counter: u32,
    pub attempt: usize,
    /// The link that it looks at first.
    pub turn: usize,
}

fn access_generator(rules: &SenderRules, run: StreamKey) -> Xoshiro128PlusPlus {
    Xoshiro128PlusPlus::seed_from_u64(RunStream::Access.key(run, rules.stream).seed())
}

impl Backoff {
    pub fn new(rules: &SenderRules, run: StreamKey) -> Self {
        Self {
            generator: access_generator(rules, run),
            counter: 0,
            attempt: 0,
            turn: rules.links.start,
        }
    }

    pub fn reseed(&mut self, rules: &SenderRules, run: StreamKey) {
        self.generator = access_generator(rules, run);
    }

    #[inline(always)]
    fn draw_below(&mut self, end: u64) -> u64 {
        (u64::from(self.generator.next_u32()) * end) >> 32
    }

    #[inline(always)]
    pub fn draw_counter(&mut self, rules: &SenderRules) -> u32 {
        self.counter = self.draw_below(rules.windows[self.attempt].into()) as u32;
        self.counter
    }

    /// The slots left that would have led to the same past as the true number `left`; they are
    /// equally likely. A countdown that is over has shown its length, and so has a gap.
    pub fn possible_slots(&self, rules: &SenderRules, left: u64) -> RangeInclusive<u64> {
        if left == 0 || rules.is_aligned_by(GridAlignment::Gap) {
            return left..=left;
        }
        1..=left + u64::from(rules.windows[self.attempt] - 1 - self.counter)
    }

    /// Draws one of the [`Self::possible_slots`] in place of `left`.
    pub fn draw_rest(&mut self, rules: &SenderRules, left: u64) -> u64 {
        let (least, most) = self.possible_slots(rules, left).into_inner();
        let drawn = least + self.draw_below(most - least + 1);
        self.counter = (u64::from(self.counter) + drawn - left) as u32;
        drawn
    }

    /// Whether `per` spoils a burst whose SINR sufficed.
    #[inline(always)]
    pub fn is_corrupted(&mut self, rules: &SenderRules) -> bool {
        rules.per > 0.0 && StreamKey::uniform(self.generator.next_u64()) < rules.per
    }

    /// Lets `per` strike each of a burst's MPDUs by itself. The gaps between strikes are geometric.
    pub fn corrupt(&mut self, rules: &SenderRules, arrived: &mut [bool]) {
        // Few MPDUs cost less by a draw each than by a logarithm.
        if rules.per == 0.0 || arrived.len() <= 4 {
            return arrived.iter_mut().for_each(|arrived| *arrived &= !self.is_corrupted(rules));
        }
        let mut struck = 0_usize;
        loop {
            let spared =
                libm::log(StreamKey::uniform(self.generator.next_u64())) / rules.log_spared;
            struck = struck.saturating_add(spared as usize);
            let Some(arrived) = arrived.get_mut(struck) else { return };
            (*arrived, struck) = (false, struck + 1);
        }
    }

    /// After a failure it stays with its link, until its attempts are spent.
    #[inline(always)]
    pub fn retry(&mut self, rules: &SenderRules, link: usize) {
        (self.attempt, self.turn) = (self.attempt + 1, link);
        if self.attempt == rules.windows.len() {
            self.move_on(rules, link);
        }
    }

    /// Starts over with the first window, and with the next link.
    #[inline(always)]
    pub fn move_on(&mut self, rules: &SenderRules, link: usize) {
        let next = link + 1;
        self.attempt = 0;
        self.turn = if next == rules.links.end { rules.links.start } else { next };
    }
}
