//! The links of a drop, with their rates.

use effcap_model::units::{BitRate, Bits, Decibels, Hertz, Seconds};
use effcap_model::{Error, Traffic, shannon_rate};

use super::paths::{ROUNDING, RadioPaths};
use crate::checks::invalid;
use crate::site::input::description::LinkModel;
use crate::site::input::radio::{BurstSize, OfferedLoad, RadioKind};

/// MCS 0 to 8 of 802.11n/ac with one stream: the SNR in dB for 10% packet errors by ns-3's
/// tables, and the Mbit/s in 20 MHz.
const WIFI_MCS_TABLE: [(f64, f64); 9] = [
    (0.9, 6.5),
    (3.9, 13.0),
    (6.4, 19.5),
    (9.6, 26.0),
    (12.7, 39.0),
    (17.0, 52.0),
    (18.3, 58.5),
    (19.6, 65.0),
    (23.7, 78.0),
];
/// The widths of 802.11ac's channels in hertz, and their data subcarriers.
const DATA_SUBCARRIERS: [(f64, f64); 4] =
    [(20e6, 52.0), (40e6, 108.0), (80e6, 234.0), (160e6, 468.0)];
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
    /// Below this a burst fails.
    pub required_sinr: Decibels,
    /// The rate during data.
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
        let (burst, required_sinr) = match settings.link_model {
            LinkModel::Fixed => {
                let given = [radio.required_sinr, paths.radios[receiver].required_sinr];
                let highest = given.into_iter().flatten().map(|sinr| sinr.0).reduce(f64::max);
                (radio.burst_size, highest.map_or(settings.required_sinr, Decibels))
            }
            LinkModel::Adaptive { margin } => {
                let (rate, required) = match radio.kind {
                    RadioKind::Laa => station_mcs(snr_db - margin.0, settings.bandwidth),
                    RadioKind::Wifi => wifi_mcs(snr_db - margin.0, settings.bandwidth),
                };
                (BurstSize::AtRate(rate), required)
            }
        };
        let (rate, burst_size) = rate_and_size(burst, Seconds(radio.tx.0 - radio.overhead.0));
        let snr = snr_db.is_finite().then_some(Decibels(snr_db));
        Self { sender, receiver, kind, snr, required_sinr, rate, burst_size, load: radio.load }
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

/// The fastest MCS that `sinr_db` allows, or the slowest, and what it needs.
fn wifi_mcs(sinr_db: f64, bandwidth: Hertz) -> (BitRate, Decibels) {
    let allowed = WIFI_MCS_TABLE.into_iter().rfind(|mcs| mcs.0 <= sinr_db + ROUNDING);
    let (required, megabits) = allowed.unwrap_or(WIFI_MCS_TABLE[0]);
    // Any other width is taken for the next narrower channel, at another clock rate.
    let fitting = DATA_SUBCARRIERS.into_iter().rfind(|channel| channel.0 <= bandwidth.0);
    let (width, subcarriers) = fitting.unwrap_or(DATA_SUBCARRIERS[0]);
    let rate = megabits * 1e6 * subcarriers / DATA_SUBCARRIERS[0].1 * (bandwidth.0 / width);
    (BitRate(rate), Decibels(required))
}

fn station_mcs(sinr_db: f64, bandwidth: Hertz) -> (BitRate, Decibels) {
    let enough_for_the_cap =
        10.0 * libm::log10(libm::exp2(MOST_BITS_PER_HERTZ / SHANNON_SHARE) - 1.0);
    let required = Decibels(sinr_db.clamp(LOWEST_STATION_SINR, enough_for_the_cap));
    (BitRate(SHANNON_SHARE * shannon_rate(bandwidth, required).0), required)
}
