//! The traffic of one link.

use std::sync::Arc;

use effcap_model::units::{BitRate, Bits, Seconds};
use effcap_model::{Error, Traffic};
use serde::{Serialize, Serializer};

use crate::checks::invalid;
use crate::time::NANOS_A_SECOND;

/// The packets into which a real radio cuts a constant or an on-off flow.
pub(crate) const FLUID_PACKET: Bits = Bits(12_000.0);

/// A Gaussian deviation that is drawn again beyond a limit.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct Scatter {
    /// The standard deviation.
    pub deviation: f64,
    /// The most on either side.
    pub limit: f64,
}

/// Packets at even intervals. The link's mean rate gives the period.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Periodic {
    /// The mean size.
    pub packet: Bits,
    /// The first arrival; `None` draws it in each replication.
    pub phase: Option<Seconds>,
    /// Of each arrival, in seconds.
    pub jitter: Scatter,
    /// Of each size, as a share of the mean.
    pub spread: Scatter,
}

/// Recorded packets, which loop.
#[derive(Debug, Clone, PartialEq)]
pub struct PacketTrace {
    /// Stands for the contents.
    name: String,
    /// From the first packet, in nanoseconds.
    pub(crate) times: Vec<u64>,
    pub(crate) bytes: Vec<u32>,
    /// The nanoseconds of a loop. The first packet comes a mean gap after the last.
    pub(crate) length: f64,
    pub(crate) mean_packet: f64,
}

fn by_name<S: Serializer>(trace: &Arc<PacketTrace>, serializer: S) -> Result<S::Ok, S::Error> {
    trace.name.serialize(serializer)
}

impl PacketTrace {
    /// `times` are nanoseconds that ascend from 0, and no packet is empty. Traces of one `name`
    /// must be the same.
    pub fn new(name: String, times: Vec<u64>, bytes: Vec<u32>) -> Result<Self, Error> {
        let span = times.last().copied().unwrap_or(0);
        if span == 0 || !times.is_sorted() || times.len() != bytes.len() || bytes.contains(&0) {
            return Err(invalid("trace_file", "needs packets with sizes at two times or more"));
        }
        let count = times.len() as f64;
        let mean_packet = 8.0 * bytes.iter().map(|&size| f64::from(size)).sum::<f64>() / count;
        Ok(Self { name, times, bytes, length: span as f64 * count / (count - 1.0), mean_packet })
    }

    /// At the recorded pace.
    pub fn rate(&self) -> BitRate {
        BitRate(self.mean_packet * self.times.len() as f64 * NANOS_A_SECOND / self.length)
    }
}

/// How a load comes, in place of its `traffic`. At another mean rate, its pace changes.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub enum Pattern {
    /// Commands, or frames of video.
    Periodic(Periodic),
    /// From a start that is drawn in each replication.
    Trace(#[serde(serialize_with = "by_name")] Arc<PacketTrace>),
}

impl Pattern {
    /// The mean size of its packets.
    pub fn packet(&self) -> Bits {
        match self {
            Self::Periodic(periodic) => periodic.packet,
            Self::Trace(trace) => Bits(trace.mean_packet),
        }
    }
}

/// What arrives for each link of a sender.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OfferedLoad {
    /// How it arrives. Files are large Poisson packets.
    pub traffic: Traffic,
    /// Its mean rate.
    pub arrival_rate: BitRate,
}

impl OfferedLoad {
    /// `traffic` of mean `arrival_rate`.
    pub fn new(traffic: Traffic, arrival_rate: BitRate) -> Self {
        Self { traffic, arrival_rate }
    }

    /// The mean size of its packets; `None` for a fluid.
    pub(crate) fn packet(self, pattern: Option<&Pattern>) -> Option<Bits> {
        let poisson =
            if let Traffic::Poisson { packet } = self.traffic { Some(packet) } else { None };
        pattern.map(Pattern::packet).or(poisson)
    }
}

/// What a sender has for one receiver.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Flow {
    /// `None` saturates the link.
    pub load: Option<OfferedLoad>,
    /// `None` leaves it to the load.
    pub pattern: Option<Pattern>,
    /// At the start of a burst or a TTI, data older than this is lost.
    pub discard_after: Option<Seconds>,
}
