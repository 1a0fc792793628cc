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

pub struct PlainLink {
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
            while time < end as f64 {
                time += -(packet.0 / load.arrival_rate.0)
                    * 1e9
                    * libm::log(StreamKey::uniform(generator.next_u64()));
                packets.push_back((time, packet.0));
            }
            packets
        });
        Self { ends, packets, counts: PlainCounts::default() }
    }

    pub fn queued(&self, now: u64) -> f64 {
        let Some(packets) = &self.packets else { return f64::INFINITY };
        packets.iter().take_while(|packet| packet.0 < now as f64).map(|packet| packet.1).sum()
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

pub struct PlainSender {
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
