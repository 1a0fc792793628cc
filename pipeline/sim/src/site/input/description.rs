//! A site as its user describes it.

use effcap_model::channel::Channel;
use effcap_model::units::{Decibels, Hertz, Seconds, Watts, WattsPerHertz};
use serde::Serialize;

use super::radio::Radio;

/// Where a link's rate and required SINR come from.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub enum LinkModel {
    /// From its radios.
    Fixed,
    /// From its SNR less a margin: by MCS 0 to 8 of 802.11n/ac for Wi-Fi, and by TR 36.942's
    /// min(0.6 log₂(1 + SINR), 4.4) bit/s/Hz for a station. They are chosen once for a drop.
    Adaptive {
        /// What is kept in reserve for interference.
        margin: Decibels,
    },
}

/// What all radios of a site share.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SiteSettings {
    /// An idle slot: 9 µs by default.
    pub slot: Seconds,
    /// From the start of data until others notice it: 4 µs.
    pub sensing_time: Seconds,
    /// What a Wi-Fi sender waits after a failed frame: 45 µs.
    pub ack_timeout: Seconds,
    /// From here Wi-Fi hears a single Wi-Fi transmission: −82 dBm.
    pub preamble_threshold: Watts,
    /// What a link needs if neither of its radios says: 10 dB.
    pub required_sinr: Decibels,
    /// The width of the channel: 20 MHz.
    pub bandwidth: Hertz,
    /// Thermal noise: −174 dBm/Hz.
    pub noise_density: WattsPerHertz,
    /// Fixed by default.
    pub link_model: LinkModel,
    /// Gives the losses between positions. Without one, radios may have no positions.
    pub channel: Option<Channel>,
    /// How much distant interference may be left out: 0.1 by default, and 0 for none.
    ///
    /// A radio that 64 others or fewer reach leaves out nothing. Otherwise, what it leaves out
    /// would, with every radio on the air at once, stay below this share of its threshold, of the
    /// noise and interference at which a link to it fails, and of what spoils the weakest frame
    /// that it reads. For that last, it also leaves out each source below this share of what
    /// spoils a frame at the preamble threshold.
    pub negligible_share: f64,
    /// Whether real Wi-Fi that is reading a frame can turn to a later one.
    #[doc(hidden)]
    pub capture: bool,
    /// What rate control adds to the SINR that each level needs.
    #[doc(hidden)]
    pub rate_margin: Decibels,
}

impl Default for SiteSettings {
    fn default() -> Self {
        Self {
            slot: Seconds(9e-6),
            sensing_time: Seconds(4e-6),
            ack_timeout: Seconds(45e-6),
            preamble_threshold: Watts::from_dbm(-82.0),
            required_sinr: Decibels(10.0),
            bandwidth: Hertz(20e6),
            noise_density: WattsPerHertz(Watts::from_dbm(-174.0).0),
            link_model: LinkModel::Fixed,
            channel: None,
            negligible_share: 0.1,
            capture: false,
            rate_margin: Decibels(0.0),
        }
    }
}

/// A measured or ray-traced loss. It holds both ways, unless the other way is given too.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct GivenLoss {
    /// The name of the radio that sends.
    pub from: String,
    /// The name of the radio that is reached.
    pub to: String,
    /// The loss between their antennas, without antenna gains. Infinity is out of range.
    pub loss: Decibels,
}

impl GivenLoss {
    /// The loss from one named radio to another.
    pub fn new(from: impl Into<String>, to: impl Into<String>, loss: Decibels) -> Self {
        Self { from: from.into(), to: to.into(), loss }
    }
}

/// A site before it is checked. Errors and remarks refer to its radios and losses by index.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct SiteDescription {
    /// What the radios share.
    pub settings: SiteSettings,
    /// The radios.
    pub radios: Vec<Radio>,
    /// Losses that take the place of the channel's.
    pub losses: Vec<GivenLoss>,
    /// The yardstick of TR 36.889: every radio of kind LAA takes this Wi-Fi radio's kind,
    /// threshold, channel access and times. It keeps its place, power, rate and load, and its
    /// links are still pooled as the stations', so that results compare one to one.
    pub laa_as_wifi: Option<Radio>,
    /// Whether each drop places the radios of the indoor hall, and finds their links.
    pub(crate) is_hall: bool,
}
