//! A queue, known by its oldest bit alone.
//!
//! Arrivals are drawn only when a burst reaches them. So a queue of any length is three numbers,
//! and its copies share no future.

use effcap_model::Traffic;
use serde::{Deserialize, Serialize};

use crate::network::queue::{CRUMB, DelayOf};
use crate::random::Uniforms;
use crate::rare::sampler::ProbeLoad;
use crate::statistics::histogram::LogHistogram;

/// [`Traffic`] in a form that can be stored. Times are seconds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum ArrivalLaw {
    Steady,
    Packets { bits: f64, delay_of: DelayOf },
    Spurts { on: f64, off: f64 },
}

impl ArrivalLaw {
    pub fn new(traffic: Traffic, delay_of: DelayOf) -> Self {
        match traffic {
            Traffic::Poisson { packet } => Self::Packets { bits: packet.0, delay_of },
            Traffic::OnOff { on, off } => Self::Spurts { on: on.0, off: off.0 },
            _ => Self::Steady,
        }
    }

    /// The highest rate of a source with this mean.
    pub fn peak(self, mean_rate: f64) -> f64 {
        match self {
            Self::Steady => mean_rate,
            Self::Packets { .. } => f64::INFINITY,
            Self::Spurts { on, off } => mean_rate * (on + off) / on,
        }
    }

    /// The mean wait of a silent source for its next bit; 0 if it is never silent.
    pub fn pause(self, mean_rate: f64) -> f64 {
        match self {
            Self::Steady => 0.0,
            Self::Packets { bits, .. } => bits / mean_rate,
            Self::Spurts { off, .. } => off,
        }
    }

    /// The seconds in which the source forgets its state.
    pub fn memory(self) -> f64 {
        match self {
            Self::Spurts { on, off } => on * off / (on + off),
            Self::Steady | Self::Packets { .. } => 0.0,
        }
    }

    /// The bursts that one arrival takes.
    pub fn bursts(self, burst_bits: f64) -> f64 {
        match self {
            Self::Packets { bits, .. } => (bits / burst_bits).ceil(),
            Self::Steady | Self::Spurts { .. } => 1.0,
        }
    }
}

/// One traffic at one or more loads, each with a queue of its own that the same bursts serve.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct QueueFeed {
    pub law: ArrivalLaw,
    pub burst_bits: f64,
    pub loads: Vec<ProbeLoad>,
}

/// Exponential numbers that all queues read from the start in a burst, which makes neighbouring
/// loads differ by little more than they must.
#[derive(Debug, Clone, Default)]
pub(super) struct SharedDraws {
    pauses: Vec<f64>,
    spurts: Vec<f64>,
    reads: u64,
}

fn nth(drawn: &mut Vec<f64>, index: usize, random: &mut Uniforms) -> f64 {
    if index == drawn.len() {
        drawn.push(random.exponential());
    }
    drawn[index]
}

impl SharedDraws {
    /// Ends a burst, and returns the work of its arrivals.
    pub fn clear(&mut self) -> u64 {
        let drawn = (self.pauses.len() + self.spurts.len()) as u64;
        self.pauses.clear();
        self.spurts.clear();
        18 * drawn + 10 * std::mem::take(&mut self.reads)
    }
}

/// The oldest bit that the last delivery left behind.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct QueueHead {
    /// Its age at that delivery; 0 in an empty queue.
    pub age: f64,
    /// Whether it is part of a packet or a spurt. If not, a pause comes first.
    pub has_begun: bool,
    /// The bits left of its packet.
    pub left: f64,
}

/// A burst as one queue sees it.
pub(super) struct BurstService<'a> {
    pub law: ArrivalLaw,
    pub mean_rate: f64,
    pub room: f64,
    pub draws: &'a mut SharedDraws,
    pub random: &'a mut Uniforms,
    /// What the delivered bits are added to, and with what weight.
    pub scores: &'a mut LogHistogram,
    pub weight: f64,
}

impl QueueHead {
    /// Lets a pause of `seconds` end.
    pub fn begin(&mut self, law: ArrivalLaw, seconds: f64) {
        let left = if let ArrivalLaw::Packets { bits, .. } = law { bits } else { 0.0 };
        *self = Self { age: self.age - seconds, has_begun: true, left };
    }

    /// Serves the queue `gap` seconds after the last delivery.
    pub fn serve(&mut self, gap: f64, mut burst: BurstService) {
        self.age += gap;
        match burst.law {
            ArrivalLaw::Steady => {
                self.flow(self.age.min(burst.room / burst.mean_rate), burst.mean_rate, &mut burst)
            }
            ArrivalLaw::Packets { bits, delay_of } => self.serve_packets(bits, delay_of, burst),
            ArrivalLaw::Spurts { on, .. } => self.serve_spurts(on, burst),
        }
    }

    /// Takes what arrived in `span` seconds at `rate`.
    fn flow(&mut self, span: f64, rate: f64, burst: &mut BurstService) {
        burst.scores.add_evenly(self.age - span, self.age, burst.weight * rate * span);
        burst.room -= span * rate;
        self.age -= span;
    }

    /// Moves on to the next bit. If that is yet to come it is forgotten, as pauses have no memory.
    fn finds_bits(&mut self, pause: f64, pauses: &mut usize, burst: &mut BurstService) -> bool {
        if !self.has_begun {
            self.begin(burst.law, pause * nth(&mut burst.draws.pauses, *pauses, burst.random));
            *pauses += 1;
        }
        burst.draws.reads += 1;
        if self.age <= 0.0 {
            *self = Self::default();
        }
        self.has_begun
    }

    fn serve_packets(&mut self, packet: f64, delay_of: DelayOf, mut burst: BurstService) {
        let (pause, mut pauses) = (burst.law.pause(burst.mean_rate), 0);
        while self.finds_bits(pause, &mut pauses, &mut burst) && burst.room > 0.0 {
            let taken = self.left.min(burst.room);
            burst.scores.add(self.age, burst.weight * delay_of.counted(packet, self.left, taken));
            self.left -= taken;
            burst.room -= taken;
            self.has_begun = self.left > CRUMB * packet;
        }
    }

    fn serve_spurts(&mut self, on: f64, mut burst: BurstService) {
        let (pause, peak) = (burst.law.pause(burst.mean_rate), burst.law.peak(burst.mean_rate));
        let (mut pauses, mut spurts) = (0, 0);
        while self.finds_bits(pause, &mut pauses, &mut burst) {
            // What is left of a spurt is drawn anew in every burst: it has no memory either.
            let spurt = on * nth(&mut burst.draws.spurts, spurts, burst.random);
            spurts += 1;
            let span = spurt.min(self.age).min(burst.room.max(0.0) / peak);
            self.flow(span, peak, &mut burst);
            if span < spurt {
                return;
            }
            self.has_begun = false;
        }
    }
}
