//! The traffic that a station is offered.

use effcap_model::units::BitRate;
use effcap_model::{Error, ErrorRate, Traffic};

use crate::rules::invalid;

/// What arrives at each station, and the link that carries it away.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Load {
    pub(crate) traffic: Traffic,
    pub(crate) arrival_rate: f64,
    pub(crate) rate: BitRate,
    pub(crate) error_rate: ErrorRate,
}

impl Load {
    /// `traffic` of mean `arrival_rate`, on a link that transmits at `rate`.
    pub fn new(traffic: Traffic, arrival_rate: BitRate, rate: BitRate, error_rate: ErrorRate) -> Result<Self, Error> {
        traffic.validate()?;
        if !(1e-3..=1e15).contains(&arrival_rate.0) {
            return Err(invalid("arrival_rate", "must lie between the limits 0.001 and 1e15 bit/s"));
        }
        if matches!(traffic, Traffic::Poisson { packet } if arrival_rate.0 / packet.0 > 1e8) {
            return Err(invalid("packet_size", "gives more packets than the limit of 1e8 a second"));
        }
        Ok(Self { traffic, arrival_rate: arrival_rate.0, rate, error_rate })
    }
}
