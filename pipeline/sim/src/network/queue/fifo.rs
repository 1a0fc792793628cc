//! One station's first-in, first-out queue.
//!
//! The queue is never stored. One copy of the arrival process runs with the clock and a second
//! trails it at the head of the queue, so memory is the same for any backlog.

use effcap_model::{StreamKey, Traffic};

use super::load::{DelayOf, Load};
use crate::random::Uniforms;
use crate::statistics::delays::SpellRecord;

/// The rate at which a fluid source flows while it is on; 0 for packets.
fn flow_rate(traffic: Traffic, mean_rate: f64) -> f64 {
    match traffic {
        Traffic::Poisson { .. } => 0.0,
        Traffic::OnOff { on, off } => mean_rate * (on.0 + off.0) / on.0,
        _ => mean_rate,
    }
}

/// Walks through the arrivals in order.
#[derive(Debug, Clone)]
struct Arrivals {
    traffic: Traffic,
    delay_of: DelayOf,
    mean_rate: f64,
    flow_rate: f64,
    uniforms: Uniforms,
    /// When the next bit arrives, and the bits left of its packet or its spell of flow.
    time: f64,
    left: f64,
}

impl Arrivals {
    fn new(load: &Load, key: StreamKey) -> Self {
        let Load { traffic, delay_of, arrival_rate: mean_rate, .. } = *load;
        let flow_rate = flow_rate(traffic, mean_rate);
        let mut arrivals = Self {
            traffic,
            delay_of,
            mean_rate,
            flow_rate,
            uniforms: Uniforms::new(key),
            time: 0.0,
            left: 0.0,
        };
        arrivals.refill();
        arrivals
    }

    fn refill(&mut self) {
        let mut exponential = |mean: f64| -mean * libm::log(self.uniforms.draw());
        let (pause, bits) = match self.traffic {
            Traffic::Poisson { packet } => (exponential(packet.0 / self.mean_rate), packet.0),
            Traffic::OnOff { on, off } => (exponential(off.0), self.flow_rate * exponential(on.0)),
            _ => (0.0, f64::INFINITY),
        };
        self.time += pause;
        self.left = bits;
    }

    /// Takes up to `room` bits that have arrived by `now`. `on_part` gets the arrival times of
    /// each part's first and last bit, and the bits that count. Returns the bits taken.
    fn take(&mut self, now: f64, room: f64, mut on_part: impl FnMut(f64, f64, f64)) -> f64 {
        let mut taken = 0.0;
        while self.time < now {
            let arrived = if self.flow_rate > 0.0 {
                self.flow_rate * (now - self.time)
            } else {
                f64::INFINITY
            };
            let bits = self.left.min(arrived).min(room - taken);
            let last = if self.flow_rate > 0.0 {
                (self.time + bits / self.flow_rate).min(now)
            } else {
                self.time
            };
            let counted = match self.traffic {
                Traffic::Poisson { packet } => self.delay_of.counted(packet.0, self.left, bits),
                _ => bits,
            };
            on_part(self.time, last, counted);
            taken += bits;
            self.time = last;
            if bits < self.left {
                self.left -= bits;
                break;
            }
            self.refill();
        }
        taken
    }
}

/// What the queues of one replication have seen.
#[derive(Debug, Clone, Default)]
pub(super) struct Log {
    /// Bits by their delay in seconds.
    pub delays: SpellRecord,
    /// Bursts by the bits that were waiting for them.
    pub backlogs: SpellRecord,
}

#[derive(Debug, Clone)]
pub(super) struct Fifo {
    newest: Arrivals,
    oldest: Arrivals,
    backlog: f64,
    /// The most that has been logged since the queue was last empty.
    peak_delay: f64,
    peak_backlog: f64,
}

impl Fifo {
    pub fn new(load: &Load, key: StreamKey) -> Self {
        let arrivals = Arrivals::new(load, key);
        Self {
            newest: arrivals.clone(),
            oldest: arrivals,
            backlog: 0.0,
            peak_delay: 0.0,
            peak_backlog: 0.0,
        }
    }

    /// A burst of `room` bits ends at `now`, and takes the oldest bits along.
    pub fn serve(&mut self, now: f64, room: f64, mut log: Option<&mut Log>) {
        self.backlog += self.newest.take(now, f64::INFINITY, |_, _, _| {});
        if let Some(log) = &mut log {
            log.backlogs.values.add(self.backlog, 1.0);
            self.peak_backlog = self.peak_backlog.max(self.backlog);
            self.peak_delay = self.peak_delay.max(now - self.oldest.time);
        }
        self.oldest.take(now, room, |first, last, bits| {
            if let Some(log) = &mut log {
                log.delays.values.add_evenly(now - last, now - first, bits);
            }
        });
        self.backlog = (self.backlog - room).max(0.0);
        if let Some(log) = log.filter(|_| self.backlog == 0.0) {
            log.delays.spells.add(std::mem::take(&mut self.peak_delay));
            log.backlogs.spells.add(std::mem::take(&mut self.peak_backlog));
        }
    }
}
