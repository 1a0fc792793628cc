//! A queue of packets that are sent in pieces, of which each may fail, go again or be lost.
//!
//! As in any queue, arrivals are drawn only when a burst has room for them. Times are nanoseconds.

use std::collections::VecDeque;

use super::arrivals::{Arrival, Arrivals};
use super::delivery::{Delivery, LOST};
use crate::time::NANOS_A_SECOND;

/// Fewer bits than this are rounding.
pub(crate) const DUST: f64 = 1e-6;

#[derive(Debug, Clone, Copy)]
struct Packet {
    arrival: f64,
    /// Its bits that have never been sent, and those that have neither arrived nor been lost.
    unsent: f64,
    open: f64,
    is_lost: bool,
}

/// An MPDU, or a packet's part of a transport block.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Piece {
    /// The number of its packet.
    packet: usize,
    pub bits: f64,
    failures: u32,
    /// From when it may go again.
    due: u64,
}

/// What became of a piece that was on the air.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Arrived,
    Failed,
    /// It goes again, and this does not count against it.
    Unsent,
}

/// When failed pieces go again, and after how many transmissions they are lost.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Retries {
    pub due: u64,
    pub transmissions: u32,
}

#[derive(Debug, Clone)]
pub(crate) struct PacketQueue {
    pub arrivals: Arrivals,
    discard_after: f64,
    /// From the oldest that is open, whose number is `first`.
    packets: VecDeque<Packet>,
    first: usize,
    /// The number of the first packet with unsent bits, and those bits of all packets.
    unsent_from: usize,
    unsent: f64,
    /// In the order in which they are due.
    again: VecDeque<Piece>,
    flying: Vec<Piece>,
}

impl PacketQueue {
    pub fn new(arrivals: Arrivals, discard_after: Option<u64>) -> Self {
        let discard_after = discard_after.map_or(f64::INFINITY, |nanos| nanos as f64);
        let (packets, again, flying) = Default::default();
        Self {
            arrivals,
            discard_after,
            packets,
            first: 0,
            unsent_from: 0,
            unsent: 0.0,
            again,
            flying,
        }
    }

    /// When the oldest open packet arrived, or when the next one will; and its open bits.
    pub fn oldest(&self) -> Arrival {
        let open = self.packets.front().map(|it| Arrival { time: it.arrival, bits: it.open });
        open.unwrap_or(self.arrivals.next)
    }

    /// When the first data that has never been sent arrived, or will.
    pub fn fresh_from(&self) -> f64 {
        self.packets
            .get(self.unsent_from - self.first)
            .map_or(self.arrivals.next.time, |it| it.arrival)
    }

    /// When the first failed piece may go again.
    pub fn due(&self) -> u64 {
        self.again.front().map_or(u64::MAX, |piece| piece.due)
    }

    /// Takes in the next packet if it has arrived.
    fn admit(&mut self, now: u64) -> bool {
        let Arrival { time, bits } = self.arrivals.next;
        if time < now as f64 {
            self.packets.push_back(Packet {
                arrival: time,
                unsent: bits,
                open: bits,
                is_lost: false,
            });
            self.unsent += bits;
            self.arrivals.advance();
        }
        time < now as f64
    }

    /// The bits that could go at `now`, or `most` if there are more.
    pub fn waiting(&mut self, now: u64, most: f64) -> f64 {
        let due: f64 = self.again.iter().take_while(|it| it.due <= now).map(|it| it.bits).sum();
        while due + self.unsent < most && self.admit(now) {}
        most.min(due + self.unsent)
    }

    /// The size of the piece that is next at `now`, if packets are cut at `most` bits.
    #[inline]
    pub fn peek(&mut self, now: u64, most: f64) -> Option<f64> {
        if self.due() <= now {
            return Some(self.again[0].bits.min(most));
        }
        let at = self.unsent_from - self.first;
        (at < self.packets.len() || self.admit(now)).then(|| self.packets[at].unsent.min(most))
    }

    /// Puts on the air the piece that [`Self::peek`] gave.
    #[inline]
    pub fn send(&mut self, now: u64, bits: f64) {
        if self.due() <= now {
            self.flying.push(Piece { bits, ..self.again[0] });
            self.again[0].bits -= bits;
            if self.again[0].bits < DUST {
                self.again.pop_front();
            }
            return;
        }
        self.flying.push(Piece { packet: self.unsent_from, bits, failures: 0, due: 0 });
        self.take_unsent(bits);
    }

    fn take_unsent(&mut self, bits: f64) {
        let packet = &mut self.packets[self.unsent_from - self.first];
        packet.unsent -= bits;
        self.unsent_from += usize::from(packet.unsent < DUST);
        let has_more = self.unsent_from < self.first + self.packets.len();
        self.unsent = if has_more { self.unsent - bits } else { 0.0 };
    }

    /// Puts up to `room` bits on the air, and returns how many.
    pub fn fill(&mut self, now: u64, room: f64) -> f64 {
        let mut taken = 0.0;
        while room - taken >= DUST
            && let Some(bits) = self.peek(now, room - taken)
        {
            self.send(now, bits);
            taken += bits;
        }
        taken
    }

    pub fn flying(&self) -> &[Piece] {
        &self.flying
    }

    /// Some bits of a packet have arrived at `now`, or are lost. A packet is lost once.
    #[inline]
    fn close(&mut self, packet: usize, bits: f64, arrived: Option<u64>) -> Delivery {
        let packet = &mut self.packets[packet - self.first];
        packet.open -= bits;
        let is_last = !packet.is_lost && (arrived.is_none() || packet.open < 2.0 * DUST);
        packet.is_lost |= arrived.is_none();
        let delay = arrived.map_or(LOST, |now| (now as f64 - packet.arrival) / NANOS_A_SECOND);
        let packet = Some(self.arrivals.mean_packet);
        Delivery { bits, longest: delay, shortest: delay, packet, is_last }
    }

    fn forget_closed(&mut self) {
        while self.first < self.unsent_from && self.packets[0].open < 2.0 * DUST {
            self.packets.pop_front();
            self.first += 1;
        }
    }

    /// Settles all that is on the air at `now`. `fate` tells of each piece by its position.
    pub fn settle(
        &mut self,
        now: u64,
        retries: Retries,
        fate: impl Fn(usize) -> Fate,
        mut report: impl FnMut(Delivery),
    ) {
        let waiting = self.again.len();
        for position in 0..self.flying.len() {
            let (piece, fate) = (self.flying[position], fate(position));
            let failures = piece.failures + u32::from(fate == Fate::Failed);
            match fate {
                Fate::Arrived => report(self.close(piece.packet, piece.bits, Some(now))),
                _ if failures >= retries.transmissions => {
                    report(self.close(piece.packet, piece.bits, None))
                }
                _ => self.again.push_back(Piece { failures, due: retries.due, ..piece }),
            }
        }
        // Pieces that are due at once stay at the head.
        if retries.due == 0 {
            self.again.rotate_left(waiting);
        }
        self.flying.clear();
        self.forget_closed();
    }

    /// Loses what is too old at `now`, and returns whether there was any. Nothing is on the air.
    pub fn discard(&mut self, now: u64, mut report: impl FnMut(Delivery)) -> bool {
        let oldest_kept = now as f64 - self.discard_after;
        if self.oldest().time >= oldest_kept {
            return false;
        }
        for piece in std::mem::take(&mut self.again) {
            if self.packets[piece.packet - self.first].arrival < oldest_kept {
                report(self.close(piece.packet, piece.bits, None));
            } else {
                self.again.push_back(piece);
            }
        }
        while self.fresh_from() < oldest_kept {
            if self.unsent_from == self.first + self.packets.len() {
                self.admit(now);
            }
            let bits = self.packets[self.unsent_from - self.first].unsent;
            report(self.close(self.unsent_from, bits, None));
            self.take_unsent(bits);
            self.forget_closed();
        }
        self.forget_closed();
        true
    }
}
