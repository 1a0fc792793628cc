//! The state of links and senders.

use std::collections::VecDeque;

use effcap_model::units::Seconds;
use effcap_model::{StreamKey, Traffic};
use effcap_sim::site::*;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rand_xoshiro::{Xoshiro128PlusPlus, Xoshiro256PlusPlus};

pub fn nanos(time: Seconds) -> u64 {
    (time.0 * 1e9).round() as u64
}

/// Stream `purpose` of a sender or link, in replication 0 of drop 0 of seed 1.
pub fn seed(purpose: u64, owner: usize) -> u64 {
    let path = [u64::from_be_bytes(*b"sitedrop"), 0, 2, 0, purpose, owner as u64];
    path.into_iter().fold(StreamKey::new(1), StreamKey::child).seed()
}

#[derive(Debug, Default, Clone, Copy)]
pub struct PlainCounts {
    pub attempts: u64,
    pub bits: f64,
    pub airtime: u64,
    pub bit_nanos: f64,
}

/// What names the streams of a radio on a site with real ones.
pub fn named(radio: &Radio) -> usize {
    radio.name.bytes().fold(StreamKey::new(0), |key, byte| key.child(byte.into())).seed() as usize
}

/// An MPDU, or a packet's part of a transport block.
#[derive(Clone, Copy)]
pub struct PlainPiece {
    pub bits: f64,
    arrival: f64,
    failures: u32,
    due: u64,
}

pub struct PlainLink {
    /// Of a real link: what is on the air, what has failed, and each level's share.
    pub flying: Vec<PlainPiece>,
    pub again: VecDeque<PlainPiece>,
    pub shares: Vec<f64>,
    pub ends: SiteLink,
    /// The arrival time and the bits left of every packet, future ones too; `None` if saturated.
    pub packets: Option<VecDeque<(f64, f64)>>,
    pub counts: PlainCounts,
}

impl PlainLink {
    pub fn new(index: usize, ends: SiteLink, end: u64) -> Self {
        let packets = ends.load.map(|load| {
            let Traffic::Poisson { packet } = load.traffic else { panic!("only packets") };
            let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed(1, index));
            let (mut time, mut packets) = (0.0, VecDeque::new());
            while time < 2.0 * end as f64 {
                time += -(packet.0 / load.arrival_rate.0)
                    * 1e9
                    * libm::log(StreamKey::uniform(generator.next_u64()));
                packets.push_back((time, packet.0));
            }
            packets
        });
        let (flying, again, shares, counts) = Default::default();
        Self { flying, again, shares, ends, packets, counts }
    }

    pub fn queued(&self, now: u64) -> f64 {
        let Some(packets) = &self.packets else { return f64::INFINITY };
        let fresh =
            packets.iter().take_while(|packet| packet.0 < now as f64).map(|packet| packet.1);
        fresh
            .chain(self.again.iter().filter(|piece| piece.due <= now).map(|piece| piece.bits))
            .sum()
    }

    pub fn next_piece(&self, now: u64, most: f64) -> Option<PlainPiece> {
        let (arrival, bits) = self.packets.as_ref().map_or((-1.0, most), |packets| packets[0]);
        let fresh =
            (arrival < now as f64).then_some(PlainPiece { bits, arrival, failures: 0, due: 0 });
        let piece = self.again.front().copied().filter(|piece| piece.due <= now).or(fresh)?;
        Some(PlainPiece { bits: piece.bits.min(most), ..piece })
    }

    pub fn fly(&mut self, now: u64, piece: PlainPiece) {
        self.flying.push(piece);
        if let Some(failed) = self.again.front_mut().filter(|piece| piece.due <= now) {
            failed.bits -= piece.bits;
            self.again.pop_front_if(|piece| piece.bits < 1e-6);
        } else if let Some(packets) = &mut self.packets {
            packets[0].1 -= piece.bits;
            packets.pop_front_if(|packet| packet.1 < 1e-6);
        }
    }

    /// `fate` says whether each piece has arrived, and is `None` for one that was not sent.
    pub fn land(&mut self, now: u64, due: u64, most: u32, fate: impl Fn(usize) -> Option<bool>) {
        let mut failed = Vec::new();
        self.counts.attempts += 1;
        for (position, piece) in std::mem::take(&mut self.flying).into_iter().enumerate() {
            let failures = piece.failures + u32::from(fate(position).is_some());
            if fate(position) == Some(true) {
                self.counts.bits += piece.bits;
                self.counts.bit_nanos += piece.bits * (now as f64 - piece.arrival);
            } else if failures < most && self.packets.is_some() {
                failed.push(PlainPiece { failures, due, ..piece });
            }
        }
        match due {
            0 => failed.into_iter().rev().for_each(|piece| self.again.push_front(piece)),
            _ => self.again.extend(failed),
        }
    }

    pub fn next_due(&self) -> Option<u64> {
        self.again.front().map(|piece| piece.due)
    }

    pub fn deliver(&mut self, now: u64, mut bits: f64) {
        self.counts.bits += bits;
        while let Some(packets) = self.packets.as_mut().filter(|_| bits > 1e-6) {
            let taken = packets[0].1.min(bits);
            self.counts.bit_nanos += taken * (now as f64 - packets[0].0);
            (bits, packets[0].1) = (bits - taken, packets[0].1 - taken);
            packets.pop_front_if(|packet| packet.1 < 1e-6);
        }
    }
}

#[derive(Clone, Copy)]
pub struct PlainBurst {
    pub link: usize,
    pub bits: f64,
    pub start: u64,
    pub data_start: u64,
    pub data_end: u64,
    pub end: u64,
    pub is_spoiled: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum PlainSending {
    Rts,
    Cts,
    Data,
    BlockAck,
    Ttis,
}

/// What a real sender or its receiver has on the air, or will after a SIFS.
#[derive(Clone, Copy)]
pub struct PlainFrame {
    pub sending: PlainSending,
    pub radio: usize,
    pub start: u64,
    pub noticed: u64,
    pub end: u64,
}

#[derive(Clone, Copy, Default)]
pub struct PlainTuner {
    /// The sender whose exchange has the frame that it reads, and the end of that.
    pub reading: Option<(usize, u64)>,
    pub nav: u64,
    /// If it reads a frame by the first time, its NAV runs to the second.
    pub promise: (u64, u64),
}

impl PlainTuner {
    pub fn keep_quiet(&mut self, until: u64) {
        self.nav = self.nav.max(until);
    }
}

pub struct PlainSender {
    /// Of a real sender's present exchange.
    pub frame: Option<PlainFrame>,
    pub began: u64,
    pub first_tti: u64,
    pub level: usize,
    pub preamble: u64,
    pub data_length: u64,
    pub is_read: bool,
    pub arrived: Vec<bool>,
    pub radio: usize,
    /// Its links, the one whose turn it is first.
    pub links: VecDeque<usize>,
    pub generator: Xoshiro128PlusPlus,
    /// The period and the offset of its grid.
    pub grid: (u64, u64),
    pub attempt: usize,
    pub counter: u32,
    pub burst: Option<PlainBurst>,
    pub quiet_until: u64,
    pub idle_since: Option<u64>,
    /// While the channel is idle: its next slot boundary, and whether that ends its defer.
    pub boundary: Option<(u64, bool)>,
    pub has_counted_down: bool,
    pub had_data: bool,
}

impl PlainSender {
    pub fn draw(&mut self, radio: &Radio) {
        self.counter = ((u64::from(self.generator.next_u32())
            * u64::from(radio.windows()[self.attempt]))
            >> 32) as u32;
    }

    pub fn wait_for_grid(&self, time: u64) -> u64 {
        (self.grid.1 as i64 - time as i64).rem_euclid(self.grid.0 as i64) as u64
    }
}
