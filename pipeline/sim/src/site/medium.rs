//! The medium: the powers that are on the air, and the bursts whose SINR they spoil.

use std::slice::Iter;

use crate::site::listening::Listening;
use crate::site::scene::footprint::{DEAFENING, Incidence, TEAM};
use crate::site::scene::reach::SiteReach;

/// What a place is doing.
#[derive(Debug, Clone, Copy, Default)]
struct Antenna {
    transmissions: u32,
    /// The first of a chain of senders whose bursts to it are still intact.
    first: Option<u16>,
}

/// A sender's burst at its receiver.
#[derive(Debug, Clone, Copy, Default)]
struct BurstReception {
    /// 0 once it has failed.
    fails_from: u64,
    next: Option<u16>,
}

#[derive(Debug, Clone)]
pub(crate) struct Medium {
    /// For each place: the sum of the powers that arrive, and [`DEAFENING`] while it transmits.
    levels: Vec<u64>,
    /// For each place: no burst to it fails below this level.
    safe_below: Vec<u64>,
    antennas: Vec<Antenna>,
    receptions: Vec<BurstReception>,
    transmissions: usize,
    /// The place of a transmission that has had the whole site to itself. It can spoil nothing,
    /// so it is not added to the levels until another joins it. Real radios need every level.
    alone: Option<usize>,
    pub listening: Listening,
}

/// Adds powers to their places' levels, and stops at a place where that spoils a burst.
fn raise_until_unsafe(
    levels: &mut [u64],
    safe_below: &[u64],
    powers: &mut Iter<Incidence>,
) -> Option<usize> {
    let safe_below = &safe_below[..levels.len()];
    for incidence in powers {
        let place = incidence.place();
        levels[place] += incidence.power();
        if levels[place] >= safe_below[place] {
            return Some(place);
        }
    }
    None
}

impl Medium {
    pub fn new(reach: &SiteReach) -> Self {
        let places = reach.radio_at.len().next_multiple_of(TEAM);
        Self {
            levels: vec![0; places],
            safe_below: vec![u64::MAX; places],
            antennas: vec![Antenna::default(); places],
            receptions: vec![BurstReception::default(); reach.senders],
            transmissions: 0,
            alone: None,
            listening: Listening::new(
                if reach.rates.is_empty() { 0 } else { places },
                reach.rates.len(),
            ),
        }
    }

    /// The levels of each team.
    pub fn levels(&self) -> &[[u64; TEAM]] {
        self.levels.as_chunks().0
    }

    pub fn level(&self, place: usize) -> u64 {
        self.levels[place]
    }

    /// Follows the level at a real link's receiver from `now` on.
    pub fn begin_trace(&mut self, now: u64, link: usize, receiver: usize) {
        self.listening.begin_trace(now, link, receiver, self.levels[receiver]);
    }

    /// Whether the one transmission on the air has overlapped no other.
    pub fn is_undisturbed(&self) -> bool {
        self.alone.is_some()
    }

    #[inline(always)]
    pub fn begin(&mut self, reach: &SiteReach, place: usize, now: u64) {
        if self.listening.is_needed() {
            return self.begin_for_real_radios(reach, place, now);
        }
        self.transmissions += 1;
        if self.transmissions == 1 {
            self.alone = Some(place);
            return;
        }
        if let Some(earlier) = self.alone.take() {
            self.spread(reach, earlier);
        }
        self.spread(reach, place);
    }

    #[inline(never)]
    fn begin_for_real_radios(&mut self, reach: &SiteReach, place: usize, now: u64) {
        self.spread(reach, place);
        self.listening.interrupt(place);
        self.listening.follow(now, place, &reach.footprints[place], &self.levels);
    }

    #[inline(never)]
    fn end_for_real_radios(&mut self, reach: &SiteReach, place: usize, now: u64) {
        self.withdraw(reach, place);
        self.listening.follow(now, place, &reach.footprints[place], &self.levels);
    }

    fn spread(&mut self, reach: &SiteReach, place: usize) {
        self.antennas[place].transmissions += 1;
        if self.antennas[place].transmissions == 1 {
            self.levels[place] += DEAFENING;
            self.sift(place, None);
        }
        let mut rest = reach.footprints[place].levels.iter();
        while let Some(spoiled) = raise_until_unsafe(&mut self.levels, &self.safe_below, &mut rest)
        {
            self.sift(spoiled, None);
        }
    }

    #[inline(always)]
    pub fn end(&mut self, reach: &SiteReach, place: usize, now: u64) {
        if self.listening.is_needed() {
            return self.end_for_real_radios(reach, place, now);
        }
        self.transmissions -= 1;
        if self.alone.take().is_none() {
            self.withdraw(reach, place);
        }
    }

    fn withdraw(&mut self, reach: &SiteReach, place: usize) {
        let levels = &mut self.levels[..];
        self.antennas[place].transmissions -= 1;
        if self.antennas[place].transmissions == 0 {
            levels[place] -= DEAFENING;
        }
        for incidence in &reach.footprints[place].levels {
            levels[incidence.place()] -= incidence.power();
        }
    }

    /// The data of a sender that is on the air begins.
    #[inline(always)]
    pub fn begin_reception(&mut self, sender: usize, receiver: usize, fails_from: u64) {
        if self.levels[receiver] >= fails_from {
            self.receptions[sender].fails_from = 0;
            return;
        }
        self.receptions[sender] = BurstReception {
            fails_from,
            next: self.antennas[receiver].first.replace(sender as u16),
        };
        self.safe_below[receiver] = self.safe_below[receiver].min(fails_from);
    }

    pub fn is_intact(&self, sender: usize) -> bool {
        self.receptions[sender].fails_from > 0
    }

    /// Returns whether the data stayed intact.
    #[inline(always)]
    pub fn end_reception(&mut self, sender: usize, receiver: usize) -> bool {
        let is_intact = self.is_intact(sender);
        if is_intact {
            self.sift(receiver, Some(sender));
        }
        is_intact
    }

    /// Takes out of a receiver's chain the bursts that its level spoils, and one that has `ended`.
    #[inline(always)]
    fn sift(&mut self, receiver: usize, ended: Option<usize>) {
        let (antenna, safe_below) = (&mut self.antennas[receiver], &mut self.safe_below[receiver]);
        let mut next = antenna.first.take();
        *safe_below = u64::MAX;
        while let Some(sender) = next {
            let reception = &mut self.receptions[usize::from(sender)];
            next = reception.next;
            if ended == Some(sender.into()) || self.levels[receiver] >= reception.fails_from {
                reception.fails_from = 0;
            } else {
                reception.next = antenna.first.replace(sender);
                *safe_below = reception.fails_from.min(*safe_below);
            }
        }
    }
}
