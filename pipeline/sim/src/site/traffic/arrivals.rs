//! The packets of a link, one after another. Times are nanoseconds.

use std::f64::consts::TAU;
use std::sync::Arc;

use effcap_model::{StreamKey, Traffic};

use crate::random::Uniforms;
use crate::site::input::flow::{FLUID_PACKET, PacketTrace, Pattern, Periodic, Scatter};
use crate::site::input::radio::OfferedLoad;
use crate::time::NANOS_A_SECOND;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Arrival {
    pub time: f64,
    pub bits: f64,
}

#[derive(Debug, Clone)]
enum Source {
    Poisson,
    /// The next packet would come at `beat` without jitter.
    Periodic {
        beat: f64,
        periodic: Periodic,
    },
    /// The mean lengths of a spurt and of a pause, and the time from one packet to the next in one.
    OnOff {
        on: f64,
        off: f64,
        gap: f64,
    },
    /// `origin` is when the present loop began, and `pace` the nanoseconds of a recorded one.
    Trace {
        trace: Arc<PacketTrace>,
        index: usize,
        origin: f64,
        pace: f64,
    },
}

#[derive(Debug, Clone)]
pub(crate) struct Arrivals {
    source: Source,
    uniforms: Uniforms,
    pub mean_packet: f64,
    mean_gap: f64,
    /// When the one before `next` came.
    last: f64,
    /// Whether it has arrived or not.
    pub next: Arrival,
}

fn scattered(uniforms: &mut Uniforms, Scatter { deviation, limit }: Scatter) -> f64 {
    if deviation == 0.0 {
        return 0.0;
    }
    loop {
        let normal = (2.0 * uniforms.exponential()).sqrt() * libm::cos(TAU * uniforms.draw());
        if (deviation * normal).abs() < limit {
            return deviation * normal;
        }
    }
}

impl Arrivals {
    pub fn new(load: OfferedLoad, pattern: Option<&Pattern>, key: StreamKey) -> Self {
        let mut uniforms = Uniforms::new(key);
        let packet = load.packet(pattern).unwrap_or(FLUID_PACKET);
        let mean_gap = packet.0 / load.arrival_rate.0 * NANOS_A_SECOND;
        let mut periodic = |periodic: Periodic| {
            let drawn = mean_gap * uniforms.draw();
            let phase = periodic.phase.map_or(drawn, |phase| phase.0 * NANOS_A_SECOND);
            Source::Periodic { beat: phase - mean_gap, periodic }
        };
        let source = match (pattern, load.traffic) {
            (Some(&Pattern::Periodic(given)), _) => periodic(given),
            (Some(Pattern::Trace(trace)), _) => {
                let (pace, start) =
                    (trace.rate().0 / load.arrival_rate.0, trace.length * uniforms.draw());
                let index = trace.times.partition_point(|&time| (time as f64) < start);
                Source::Trace { trace: trace.clone(), index, origin: -start * pace, pace }
            }
            (None, Traffic::Poisson { .. }) => Source::Poisson,
            (None, Traffic::OnOff { on, off }) => {
                let gap = mean_gap * on.0 / (on.0 + off.0);
                Source::OnOff { on: on.0 * NANOS_A_SECOND, off: off.0 * NANOS_A_SECOND, gap }
            }
            (None, _) => {
                let (jitter, spread) = Default::default();
                periodic(Periodic { packet, phase: None, jitter, spread })
            }
        };
        let next = Arrival::default();
        let mut arrivals =
            Self { source, uniforms, mean_packet: packet.0, mean_gap, last: 0.0, next };
        arrivals.advance();
        arrivals
    }

    /// The packet after the one at `last`.
    fn draw(&mut self) -> Arrival {
        let (uniforms, mut bits) = (&mut self.uniforms, self.mean_packet);
        let time = match &self.source {
            Source::Poisson => self.last + self.mean_gap * uniforms.exponential(),
            Source::Periodic { beat, periodic } => {
                bits *= 1.0 + scattered(uniforms, periodic.spread);
                beat + scattered(uniforms, periodic.jitter) * NANOS_A_SECOND
            }
            &Source::OnOff { on, off, gap } => {
                let (mut time, mut spent) = (self.last + gap, on * uniforms.exponential());
                while spent < gap {
                    time += off * uniforms.exponential();
                    spent += on * uniforms.exponential();
                }
                time
            }
            Source::Trace { trace, index, origin, pace } => {
                bits = 8.0 * f64::from(trace.bytes[index - 1]);
                origin + trace.times[index - 1] as f64 * pace
            }
        };
        // Jitter does not let a packet overtake another.
        Arrival { time: time.max(self.last), bits }
    }

    /// Moves on to the packet after `next`.
    pub fn advance(&mut self) {
        match &mut self.source {
            Source::Periodic { beat, .. } => *beat += self.mean_gap,
            Source::Trace { trace, index, origin, pace } => {
                if *index == trace.times.len() {
                    (*index, *origin) = (0, *origin + trace.length * *pace);
                }
                *index += 1;
            }
            _ => {}
        }
        self.last = self.next.time;
        self.next = self.draw();
    }

    /// What has not been drawn comes from another stream. So does `next`, given that it does not
    /// come before `unseen_from`. A new draw that does is turned down, which keeps that law.
    pub fn diverge(&mut self, unseen_from: f64, key: StreamKey) {
        self.uniforms = Uniforms::new(key);
        if self.next.time >= unseen_from {
            let mut drawn = self.draw();
            if matches!(self.source, Source::Poisson) {
                drawn.time += (unseen_from - self.last).max(0.0);
            }
            if drawn.time >= unseen_from {
                self.next = drawn;
            }
        }
    }
}
