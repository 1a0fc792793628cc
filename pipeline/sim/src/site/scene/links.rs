//! The links of a drop, with their rates.

use effcap_model::units::{BitRate, Bits, Decibels, Hertz, Seconds};
use effcap_model::{Error, Traffic, shannon_rate};

use super::paths::{ROUNDING, RadioPaths};
use crate::checks::invalid;
use crate::site::input::description::LinkModel;
use crate::site::input::radio::{BurstSize, OfferedLoad, RadioKind};
use crate::site::input::technology::{Mcs, Technology};

/// An adaptive generic link has MCS 0 to 8 of 802.11n/ac.
const GENERIC_WIFI_LEVELS: usize = 9;
/// TR 36.942: the share of Shannon's rate that is reached, its cap in bit/s/Hz, and the lowest
/// SINR in dB that has a code.
const SHANNON_SHARE: f64 = 0.6;
const MOST_BITS_PER_HERTZ: f64 = 4.4;
const LOWEST_STATION_SINR: f64 = -10.0;
/// A burst's packets are held in memory while it is on the air.
const MOST_PACKETS_IN_A_BURST: f64 = 1e6;

/// A sender and one of its receivers, in one drop.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SiteLink {
    /// The index of the radio that sends.
    pub sender: usize,
    /// The index of the radio that receives.
    pub receiver: usize,
    /// The sender's kind as described, even where it acts as Wi-Fi.
    pub kind: RadioKind,
    /// `None` if the receiver is out of range.
    pub snr: Option<Decibels>,
    /// Below this a burst fails. On a real link, it is that of the level that the link starts at.
    pub required_sinr: Decibels,
    /// The rate during data, at that level.
    pub rate: BitRate,
    /// What a full burst carries.
    pub burst_size: Bits,
    /// `None` if the link is saturated.
    pub load: Option<OfferedLoad>,
}

impl SiteLink {
    pub(crate) fn new(paths: &RadioPaths, sender: usize, receiver: usize, kind: RadioKind) -> Self {
        let (radio, settings) = (&paths.radios[sender], &paths.settings);
        let snr_db = 10.0 * libm::log10(paths.power(sender, receiver) / paths.noise(receiver));
        let (burst, required_sinr) = match (paths.phy(sender, receiver), settings.link_model) {
            (Some(phy), _) => {
                let levels = phy.levels(settings.bandwidth);
                let fixed = phy.mcs.map(|mcs| levels[(mcs as usize).min(levels.len() - 1)]);
                let mcs =
                    fixed.unwrap_or_else(|| fastest(&levels, snr_db - settings.rate_margin.0));
                (BurstSize::AtRate(mcs.rate), mcs.sinr)
            }
            (None, LinkModel::Fixed) => {
                let given = [radio.required_sinr, paths.radios[receiver].required_sinr];
                let highest = given.into_iter().flatten().map(|sinr| sinr.0).reduce(f64::max);
                (radio.burst_size, highest.map_or(settings.required_sinr, Decibels))
            }
            (None, LinkModel::Adaptive { margin }) => {
                let (rate, required) = match radio.kind {
                    RadioKind::Laa => station_mcs(snr_db - margin.0, settings.bandwidth),
                    RadioKind::Wifi => wifi_mcs(snr_db - margin.0, settings.bandwidth),
                };
                (BurstSize::AtRate(rate), required)
            }
        };
        let (rate, burst_size) = rate_and_size(burst, Seconds(radio.tx.0 - radio.overhead.0));
        let load = radio.flow(&paths.radios[receiver].name).map_or(radio.load, |flow| flow.load);
        let snr = snr_db.is_finite().then_some(Decibels(snr_db));
        Self { sender, receiver, kind, snr, required_sinr, rate, burst_size, load }
    }

    /// The watts of interference that a burst survives; negative if it never succeeds.
    pub(crate) fn tolerance(&self, paths: &RadioPaths) -> f64 {
        paths.tolerance(self.receiver, paths.power(self.sender, self.receiver), self.required_sinr)
    }

    pub(crate) fn check_packets(&self) -> Result<(), Error> {
        match self.load.map(|load| load.traffic) {
            Some(Traffic::Poisson { packet })
                if self.burst_size.0 > MOST_PACKETS_IN_A_BURST * packet.0 =>
            {
                Err(invalid(
                    "packet_size",
                    "puts more packets into a burst than the limit of a million",
                ))
            }
            _ => Ok(()),
        }
    }
}

fn rate_and_size(burst: BurstSize, data_time: Seconds) -> (BitRate, Bits) {
    match burst {
        BurstSize::AtRate(rate) => (rate, Bits(rate.0 * data_time.0)),
        BurstSize::Fixed(bits) => (BitRate(bits.0 / data_time.0), bits),
    }
}

/// The fastest level that `sinr_db` allows, or else the slowest.
fn fastest(levels: &[Mcs], sinr_db: f64) -> Mcs {
    *levels.iter().rfind(|mcs| mcs.sinr.0 <= sinr_db + ROUNDING).unwrap_or(&levels[0])
}

fn wifi_mcs(sinr_db: f64, bandwidth: Hertz) -> (BitRate, Decibels) {
    let mcs = fastest(&Technology::Wifi5.levels(bandwidth)[..GENERIC_WIFI_LEVELS], sinr_db);
    (mcs.rate, mcs.sinr)
}

fn station_mcs(sinr_db: f64, bandwidth: Hertz) -> (BitRate, Decibels) {
    let enough_for_the_cap =
        10.0 * libm::log10(libm::exp2(MOST_BITS_PER_HERTZ / SHANNON_SHARE) - 1.0);
    let required = Decibels(sinr_db.clamp(LOWEST_STATION_SINR, enough_for_the_cap));
    (BitRate(SHANNON_SHARE * shannon_rate(bandwidth, required).0), required)
}
