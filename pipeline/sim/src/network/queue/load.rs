//! The traffic that a station is offered.

use effcap_model::units::BitRate;
use effcap_model::{Error, ErrorRate, Traffic};
use serde::{Deserialize, Serialize};

use crate::checks::invalid;

/// Whose delay is counted.
///
/// ```
/// use effcap_model::units::{BitRate, Bits};
/// use effcap_model::{ErrorRate, Traffic};
/// use effcap_sim::{DelayOf, Load};
///
/// let traffic = Traffic::Poisson { packet: Bits(12e3) };
/// let bits = Load::new(traffic, BitRate(1e6), BitRate(50e6), ErrorRate::ZERO)?;
/// assert_ne!(bits.with_delay_of(DelayOf::Packets), bits);
/// # Ok::<(), effcap_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum DelayOf {
    /// Every bit's.
    #[default]
    Bits,
    /// Every packet's, which is that of its last bit. Where a constant or on-off flow is cut into
    /// packets, their last bits are an even sample of all bits, so this changes Poisson traffic
    /// only.
    Packets,
}

/// Less than this share of a packet is a rounding error, and needs no burst of its own.
pub(crate) const CRUMB: f64 = 1e-9;

impl DelayOf {
    /// The bits that count when a burst takes `taken` of the `left` bits of a `packet`.
    pub(crate) fn counted(self, packet: f64, left: f64, taken: f64) -> f64 {
        match self {
            Self::Bits => taken,
            Self::Packets if left > CRUMB * packet && left - taken <= CRUMB * packet => packet,
            Self::Packets => 0.0,
        }
    }
}

/// What arrives at each station, and the link that carries it away.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Load {
    pub(crate) traffic: Traffic,
    pub(crate) arrival_rate: f64,
    pub(crate) rate: BitRate,
    pub(crate) error_rate: ErrorRate,
    pub(crate) delay_of: DelayOf,
}

impl Load {
    /// `traffic` of mean `arrival_rate`, on a link that transmits at `rate`.
    pub fn new(
        traffic: Traffic,
        arrival_rate: BitRate,
        rate: BitRate,
        error_rate: ErrorRate,
    ) -> Result<Self, Error> {
        traffic.validate()?;
        if !(1e-3..=1e15).contains(&arrival_rate.0) {
            return Err(invalid(
                "arrival_rate",
                "must lie between the limits 0.001 and 1e15 bit/s",
            ));
        }
        if matches!(traffic, Traffic::Poisson { packet } if arrival_rate.0 / packet.0 > 1e8) {
            return Err(invalid(
                "packet_size",
                "gives more packets than the limit of 1e8 a second",
            ));
        }
        Ok(Self {
            traffic,
            arrival_rate: arrival_rate.0,
            rate,
            error_rate,
            delay_of: DelayOf::Bits,
        })
    }

    /// The same load, with every delay counted over bits or over packets.
    #[must_use]
    pub fn with_delay_of(self, delay_of: DelayOf) -> Self {
        Self { delay_of, ..self }
    }
}
