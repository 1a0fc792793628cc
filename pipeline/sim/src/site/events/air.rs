//! What is on the air, and which bursts it spoils.

use crate::site::scene::reach::{DEAFENING, Incidence, SiteReach};

/// The air at one place.
#[derive(Debug, Clone, Copy)]
struct Antenna {
    /// The sum of the powers that arrive, and [`DEAFENING`] while it transmits itself.
    level: u64,
    /// No burst to it fails below this level.
    safe_below: u64,
    transmissions: u32,
    /// The first of a chain of senders whose bursts to it are still intact.
    first: Option<u16>,
}

/// A sender's burst at its receiver.
#[derive(Debug, Clone, Copy, Default)]
struct Reception {
    /// 0 once it has failed.
    fails_from: u64,
    next: Option<u16>,
}

#[derive(Debug, Clone)]
pub(crate) struct Airwaves {
    antennas: Vec<Antenna>,
    receptions: Vec<Reception>,
    transmissions: usize,
    /// The place of a transmission that has had the whole site to itself. It can spoil nothing,
    /// so it is not added to the levels until another joins it.
    alone: Option<usize>,
}

impl Airwaves {
    pub fn new(reach: &SiteReach) -> Self {
        let silent = Antenna { level: 0, safe_below: u64::MAX, transmissions: 0, first: None };
        Self {
            antennas: vec![silent; reach.radio_at.len()],
            receptions: vec![Reception::default(); reach.senders],
            transmissions: 0,
            alone: None,
        }
    }

    pub fn level(&self, place: usize) -> u64 {
        self.antennas[place].level
    }

    /// Whether the one transmission on the air has overlapped no other.
    pub fn is_undisturbed(&self) -> bool {
        self.alone.is_some()
    }

    #[inline]
    pub fn begin(&mut self, reach: &SiteReach, place: usize) {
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

    fn spread(&mut self, reach: &SiteReach, place: usize) {
        self.antennas[place].transmissions += 1;
        if self.antennas[place].transmissions == 1 {
            self.raise(Incidence { place, power: DEAFENING });
        }
        for &incidence in &reach.footprints[place].levels {
            self.raise(incidence);
        }
    }

    #[inline]
    fn raise(&mut self, Incidence { place, power }: Incidence) {
        let antenna = &mut self.antennas[place];
        antenna.level += power;
        if antenna.level >= antenna.safe_below {
            self.sift(place, None);
        }
    }

    #[inline]
    pub fn end(&mut self, reach: &SiteReach, place: usize) {
        self.transmissions -= 1;
        if self.alone.take().is_some() {
            return;
        }
        let antennas = &mut self.antennas[..];
        antennas[place].transmissions -= 1;
        if antennas[place].transmissions == 0 {
            antennas[place].level -= DEAFENING;
        }
        for incidence in &reach.footprints[place].levels {
            antennas[incidence.place].level -= incidence.power;
        }
    }

    /// The data of a sender that is on the air begins.
    #[inline]
    pub fn begin_reception(&mut self, sender: usize, receiver: usize, fails_from: u64) {
        let antenna = &mut self.antennas[receiver];
        if antenna.level >= fails_from {
            self.receptions[sender].fails_from = 0;
            return;
        }
        self.receptions[sender] = Reception { fails_from, next: antenna.first.replace(sender as u16) };
        antenna.safe_below = antenna.safe_below.min(fails_from);
    }

    pub fn is_intact(&self, sender: usize) -> bool {
        self.receptions[sender].fails_from > 0
    }

    /// Returns whether the data stayed intact.
    #[inline]
    pub fn end_reception(&mut self, sender: usize, receiver: usize) -> bool {
        let is_intact = self.is_intact(sender);
        if is_intact {
            self.sift(receiver, Some(sender));
        }
        is_intact
    }

    /// Takes out of a receiver's chain the bursts that its level spoils, and one that has `ended`.
    #[inline]
    fn sift(&mut self, receiver: usize, ended: Option<usize>) {
        let antenna = &mut self.antennas[receiver];
        let mut next = antenna.first.take();
        antenna.safe_below = u64::MAX;
        while let Some(sender) = next {
            let reception = &mut self.receptions[usize::from(sender)];
            next = reception.next;
            if ended == Some(sender.into()) || antenna.level >= reception.fails_from {
                reception.fails_from = 0;
            } else {
                reception.next = antenna.first.replace(sender);
                antenna.safe_below = antenna.safe_below.min(reception.fails_from);
            }
        }
    }
}
