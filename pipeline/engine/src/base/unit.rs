//! The units of columns and parameters.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Unit {
    #[serde(rename = "")]
    None,
    /// A pure number that reads best as a percentage. It is stored as a fraction.
    #[serde(rename = "fraction")]
    Fraction,
    #[serde(rename = "s")]
    Seconds,
    #[serde(rename = "W")]
    Watts,
    #[serde(rename = "W/Hz")]
    WattsPerHertz,
    #[serde(rename = "Hz")]
    Hertz,
    #[serde(rename = "m")]
    Meters,
    #[serde(rename = "dB")]
    Decibels,
    #[serde(rename = "bit")]
    Bits,
    #[serde(rename = "bit/s")]
    BitRate,
    #[serde(rename = "1/bit")]
    PerBit,
    #[serde(rename = "bit/J")]
    BitsPerJoule,
}

impl Unit {
    /// What follows a number; nothing for a pure one.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::None | Self::Fraction => "",
            Self::Seconds => "s",
            Self::Watts => "W",
            Self::WattsPerHertz => "W/Hz",
            Self::Hertz => "Hz",
            Self::Meters => "m",
            Self::Decibels => "dB",
            Self::Bits => "bit",
            Self::BitRate => "bit/s",
            Self::PerBit => "1/bit",
            Self::BitsPerJoule => "bit/J",
        }
    }
}
