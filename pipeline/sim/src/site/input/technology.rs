//! Real radios: their technologies, and the modulation and coding schemes (MCS) of each.

use effcap_model::units::{BitRate, Decibels, Hertz, Seconds};
use serde::Serialize;

/// The rules by which a radio senses and sends.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub enum RadioKind {
    /// An LAA or NR-U station, or its user.
    Laa,
    /// A Wi-Fi radio.
    Wifi,
}

/// A standard that a real radio follows. Of two of a kind, the later is the greater.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub enum Technology {
    /// IEEE 802.11ac.
    Wifi5,
    /// IEEE 802.11ax, without OFDMA.
    Wifi6,
    /// LTE's licensed-assisted access.
    Laa,
    /// 5G NR in unlicensed spectrum.
    NrU,
}

/// What a real radio has besides the fields of any radio.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Phy {
    /// Its standard.
    pub technology: Technology,
    /// Its spatial streams. A link has the fewer of its two ends'.
    pub streams: u32,
    /// A fixed level in place of rate control.
    pub mcs: Option<u32>,
    /// Wi-Fi: the most MPDUs in a burst.
    pub aggregation: u32,
    /// Wi-Fi: whether RTS and CTS go before each burst.
    pub rts: bool,
    /// Stations: a slot of data.
    pub tti: Seconds,
    /// Stations: from a failed slot's end until its data may go again.
    pub harq_delay: Seconds,
}

/// One level of a technology, for one stream.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Mcs {
    pub rate: BitRate,
    pub sinr: Decibels,
}

/// The data bits of a subcarrier in a symbol, at each level of Wi-Fi.
const WIFI_BITS: [f64; 12] =
    [0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 4.5, 5.0, 6.0, 20.0 / 3.0, 7.5, 25.0 / 3.0];
/// The SINR in dB for 10% packet errors, by ns-3's tables.
const WIFI5_SINRS: [f64; 10] = [0.9, 3.9, 6.4, 9.6, 12.7, 17.0, 18.3, 19.6, 23.7, 25.1];
const WIFI6_SINRS: [f64; 12] =
    [-0.7, 2.3, 4.8, 7.9, 10.9, 15.1, 16.5, 18.0, 21.6, 23.5, 26.8, 28.9];
/// The widths of Wi-Fi's channels in hertz, and the data subcarriers of Wi-Fi 5 and 6 in each.
pub(crate) const WIFI_WIDTHS: [(f64, [f64; 2]); 4] = [
    (20e6, [52.0, 234.0]),
    (40e6, [108.0, 468.0]),
    (80e6, [234.0, 980.0]),
    (160e6, [468.0, 1960.0]),
];
/// The bits of a symbol in the CQI tables of TS 38.214.
const LAA_BITS: [f64; 15] = [
    0.1523, 0.2344, 0.3770, 0.6016, 0.8770, 1.1758, 1.4766, 1.9141, 2.4063, 2.7305, 3.3223, 3.9023,
    4.5234, 5.1152, 5.5547,
];
const NR_BITS: [f64; 15] = [
    0.1523, 0.3770, 0.8770, 1.4766, 1.9141, 2.4063, 2.7305, 3.3223, 3.9023, 4.5234, 5.1152, 5.5547,
    6.2266, 6.9141, 7.4063,
];
/// No technology has more levels.
pub(crate) const MOST_LEVELS: usize = 15;

/// `symbols` a second in 20 MHz. A level needs twice the SINR that Shannon's formula asks.
fn station_levels(bits: &[f64], symbols: f64, bandwidth: Hertz) -> Vec<Mcs> {
    let level = |&bits: &f64| Mcs {
        rate: BitRate(bits * symbols * bandwidth.0 / 20e6),
        sinr: Decibels(10.0 * libm::log10(2.0 * (libm::exp2(bits) - 1.0))),
    };
    bits.iter().map(level).collect()
}

impl Technology {
    /// The rules by which it senses.
    pub fn kind(self) -> RadioKind {
        match self {
            Self::Wifi5 | Self::Wifi6 => RadioKind::Wifi,
            Self::Laa | Self::NrU => RadioKind::Laa,
        }
    }

    /// The time between the instants at which a station's data may start.
    pub fn grid(self) -> Option<Seconds> {
        match self {
            Self::Wifi5 | Self::Wifi6 => None,
            Self::Laa => Some(Seconds(1e-3)),
            Self::NrU => Some(Seconds(35.714e-6)),
        }
    }

    /// The nanoseconds of Wi-Fi's preamble, and of one of its symbols.
    pub(crate) fn frame_times(self, streams: u32) -> (u64, u64) {
        let training_fields = u64::from(if streams == 1 { 1 } else { streams.next_multiple_of(2) });
        match self {
            Self::Wifi5 => (36_000 + 4000 * training_fields, 4000),
            _ => (36_000 + 8000 * training_fields, 13_600),
        }
    }

    /// From the slowest up. A width that Wi-Fi does not have counts as the next narrower one, at
    /// another clock rate.
    pub(crate) fn levels(self, bandwidth: Hertz) -> Vec<Mcs> {
        let fitting = WIFI_WIDTHS.into_iter().rfind(|channel| channel.0 <= bandwidth.0);
        let (width, [of_wifi5, of_wifi6]) = fitting.unwrap_or(WIFI_WIDTHS[0]);
        let (sinrs, subcarriers) = match self {
            Self::Laa => return station_levels(&LAA_BITS, 13.44e6, bandwidth),
            Self::NrU => return station_levels(&NR_BITS, 14.74e6, bandwidth),
            Self::Wifi5 if width == WIFI_WIDTHS[0].0 => (&WIFI5_SINRS[..9], of_wifi5),
            Self::Wifi5 => (&WIFI5_SINRS[..], of_wifi5),
            Self::Wifi6 => (&WIFI6_SINRS[..], of_wifi6),
        };
        let symbols = 1e9 / self.frame_times(1).1 as f64 * (bandwidth.0 / width);
        let level = |(&sinr, bits)| Mcs {
            rate: BitRate(bits * subcarriers * symbols),
            sinr: Decibels(sinr),
        };
        sinrs.iter().zip(WIFI_BITS).map(level).collect()
    }
}

impl Phy {
    /// The limit on `streams`.
    pub const MAX_STREAMS: u32 = 8;
    /// The limit on `aggregation`.
    pub const MAX_AGGREGATION: u32 = 1024;
    /// The longest PPDU of Wi-Fi.
    pub const LONGEST_PPDU: Seconds = Seconds(5484e-6);

    /// The usual radio of a technology: two streams, rate control and no RTS.
    pub fn new(technology: Technology) -> Self {
        let (tti, harq_delay) =
            if technology == Technology::Laa { (1e-3, 7e-3) } else { (5e-4, 2e-3) };
        Self {
            technology,
            streams: 2,
            mcs: None,
            aggregation: if technology == Technology::Wifi5 { 64 } else { 256 },
            rts: false,
            tti: Seconds(tti),
            harq_delay: Seconds(harq_delay),
        }
    }

    /// What this sender can use towards a `receiver` of its kind.
    pub(crate) fn towards(self, receiver: Option<Self>) -> Self {
        let other = receiver.unwrap_or(self);
        let (technology, streams) =
            (self.technology.min(other.technology), self.streams.min(other.streams));
        Self { technology, streams, ..self }
    }

    /// The levels of its technology, with all its streams.
    pub(crate) fn levels(&self, bandwidth: Hertz) -> Vec<Mcs> {
        let streams = f64::from(self.streams);
        let with_streams = |Mcs { rate, sinr }| Mcs {
            rate: BitRate(rate.0 * streams),
            sinr: Decibels(sinr.0 + 10.0 * libm::log10(streams)),
        };
        self.technology.levels(bandwidth).into_iter().map(with_streams).collect()
    }
}
