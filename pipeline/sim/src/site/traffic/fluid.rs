//! The queue of a generic radio's link, whose bursts arrive whole or stay queued. Times are nanoseconds.
//!
//! Arrivals are drawn only when a burst has room for them. So no more than about one burst is
//! ever stored, however long the queue is, and the age of its oldest bit stands for its length.

use std::collections::VecDeque;

use effcap_model::{StreamKey, Traffic};

use super::delivery::Delivery;
use crate::random::Uniforms;
use crate::site::input::radio::OfferedLoad;
use crate::time::NANOS_A_SECOND;

/// A packet that overshoots a burst by this share of it still fits: that is rounding.
const DUST: f64 = 1e-9;

/// A packet, or a spell of a fluid, or what is left of either.
#[derive(Debug, Clone, Copy)]
struct Parcel {
    /// When its first bit arrives.
    arrival: f64,
    bits: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct FluidQueue {
    load: OfferedLoad,
    /// The time that a bit takes to arrive: 0 in a packet.
    bit_time: f64,
    uniforms: Uniforms,
    /// What bursts have had room for, and its sum.
    staged: VecDeque<Parcel>,
    staged_bits: f64,
    /// What comes after that, whether it has arrived or not.
    next: Parcel,
    /// No burst has looked for `next` beyond this time.
    unseen_from: f64,
    /// Whether `next` is the rest of a spell whose first part has been staged.
    is_mid_spell: bool,
    /// Whether the last burst took all that had arrived.
    took_all: bool,
}

impl FluidQueue {
    pub fn new(load: OfferedLoad, key: StreamKey) -> Self {
        let mean_bit_time = NANOS_A_SECOND / load.arrival_rate.0;
        let mut uniforms = Uniforms::new(key);
        let (bit_time, starts_on) = match load.traffic {
            Traffic::Poisson { .. } => (0.0, false),
            Traffic::OnOff { on, off } => {
                let on_share = on.0 / (on.0 + off.0);
                (mean_bit_time * on_share, uniforms.draw() < on_share)
            }
            _ => (mean_bit_time, true),
        };
        let mut queue = Self {
            load,
            bit_time,
            uniforms,
            staged: VecDeque::new(),
            staged_bits: 0.0,
            next: Parcel { arrival: 0.0, bits: 0.0 },
            unseen_from: 0.0,
            is_mid_spell: false,
            took_all: false,
        };
        queue.draw_next();
        if starts_on {
            queue.next.arrival = 0.0;
        }
        queue
    }

    /// The size of its packets; `None` for a fluid.
    pub fn packet(&self) -> Option<f64> {
        if let Traffic::Poisson { packet } = self.load.traffic { Some(packet.0) } else { None }
    }

    /// What has not been drawn yet comes from another stream. So do the rest of a spell and of a
    /// pause, as far as nothing has seen them by `now`: they have no memory.
    pub fn diverge(&mut self, now: u64, key: StreamKey) {
        self.uniforms = Uniforms::new(key);
        if let Traffic::OnOff { on, .. } = self.load.traffic {
            self.next.bits = self.exponential_nanos(on.0) / self.bit_time;
        }
        // Behind staged data, only a burst with room to spare has looked for the next arrival.
        let unseen_from = if self.staged.is_empty() { now as f64 } else { self.unseen_from };
        if let Some(pause) = self.mean_pause()
            && !self.is_mid_spell
            && self.next.arrival >= unseen_from
        {
            self.next.arrival = unseen_from + self.exponential_nanos(pause);
        }
    }

    /// The mean seconds from one parcel to the next; `None` for a steady fluid.
    fn mean_pause(&self) -> Option<f64> {
        match self.load.traffic {
            Traffic::Poisson { packet } => Some(packet.0 / self.load.arrival_rate.0),
            Traffic::OnOff { off, .. } => Some(off.0),
            _ => None,
        }
    }

    fn exponential_nanos(&mut self, mean_seconds: f64) -> f64 {
        -mean_seconds * NANOS_A_SECOND * libm::log(self.uniforms.draw())
    }

    fn draw_next(&mut self) {
        let last_bit = self.next.arrival + self.next.bits * self.bit_time;
        let pause = self.mean_pause().map_or(0.0, |pause| self.exponential_nanos(pause));
        let bits = match self.load.traffic {
            Traffic::Poisson { packet } => packet.0,
            Traffic::OnOff { on, .. } => self.exponential_nanos(on.0) / self.bit_time,
            _ => f64::INFINITY,
        };
        (self.next, self.unseen_from) = (Parcel { arrival: last_bit + pause, bits }, last_bit);
    }

    /// When the oldest bit arrived, or when the next one will.
    pub fn oldest(&self) -> f64 {
        self.staged.front().unwrap_or(&self.next).arrival
    }

    /// The bits of the oldest packet or spell that have yet to be delivered.
    pub fn oldest_bits(&self) -> f64 {
        self.staged.front().unwrap_or(&self.next).bits
    }

    /// When the first bit arrives that no burst has had room for.
    pub fn next_arrival(&self) -> f64 {
        self.next.arrival
    }

    /// A burst with `room` bits starts at `now`. Returns the bits that it takes.
    pub fn fill(&mut self, now: u64, room: f64) -> f64 {
        let now = now as f64;
        while self.staged_bits < room && self.next.arrival < now {
            self.stage_next(now);
        }
        if self.staged_bits < room {
            self.unseen_from = now;
        }
        let fits = self.staged_bits <= room * (1.0 + DUST);
        self.took_all = fits && self.next.arrival >= now;
        if fits { self.staged_bits } else { room }
    }

    /// Stages as much of the next parcel as has arrived.
    fn stage_next(&mut self, now: f64) {
        let arrived = if self.bit_time > 0.0 {
            (now - self.next.arrival) / self.bit_time
        } else {
            f64::INFINITY
        };
        let bits = self.next.bits.min(arrived);
        self.staged_bits += bits;
        match self.staged.back_mut() {
            Some(first_part) if self.is_mid_spell => first_part.bits += bits,
            _ => self.staged.push_back(Parcel { bits, ..self.next }),
        }
        self.is_mid_spell = bits < self.next.bits;
        if self.is_mid_spell {
            self.next = Parcel { arrival: now, bits: self.next.bits - bits };
        } else {
            self.draw_next();
        }
    }

    /// The burst that took `bits` has succeeded, and ends at `now`. Returns whether it took all.
    pub fn deliver(&mut self, now: u64, bits: f64, mut report: impl FnMut(Delivery)) -> bool {
        let (now, dust) = (now as f64, bits * DUST);
        let (mut left, packet) = (bits, self.packet());
        while let Some(parcel) = self.staged.front_mut().filter(|_| left > dust) {
            let is_whole = parcel.bits <= left + dust;
            let taken = if is_whole { parcel.bits } else { left };
            let last_bit = parcel.arrival + taken * self.bit_time;
            report(Delivery {
                bits: taken,
                longest: (now - parcel.arrival) / NANOS_A_SECOND,
                shortest: (now - last_bit).max(0.0) / NANOS_A_SECOND,
                packet,
                is_last: is_whole,
            });
            *parcel = Parcel { arrival: last_bit, bits: parcel.bits - taken };
            left -= taken;
            if is_whole {
                self.staged.pop_front();
            }
        }
        self.staged_bits = self.staged.iter().map(|parcel| parcel.bits).sum();
        self.took_all
    }
}
