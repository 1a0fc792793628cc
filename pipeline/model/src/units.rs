//! Physical quantities, as types that cannot be mixed up.

/// A span of time.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, serde::Serialize)]
pub struct Seconds(pub f64);

/// A power.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, serde::Serialize)]
pub struct Watts(pub f64);

/// A power spectral density.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, serde::Serialize)]
pub struct WattsPerHertz(pub f64);

/// A frequency or a bandwidth.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, serde::Serialize)]
pub struct Hertz(pub f64);

/// An amount of data.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, serde::Serialize)]
pub struct Bits(pub f64);

/// Bits a second.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, serde::Serialize)]
pub struct BitRate(pub f64);

/// An energy efficiency.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, serde::Serialize)]
pub struct BitsPerJoule(pub f64);

/// A length.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, serde::Serialize)]
pub struct Meters(pub f64);

/// A power ratio on the logarithmic scale.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, serde::Serialize)]
pub struct Decibels(pub f64);

impl Decibels {
    /// The plain ratio: 100 for 20 dB.
    pub fn ratio(self) -> f64 {
        libm::exp10(self.0 / 10.0)
    }
}

impl Watts {
    /// The power that is `dbm` decibels above a milliwatt.
    ///
    /// ```
    /// assert_eq!(effcap_model::units::Watts::from_dbm(30.0).0, 1.0);
    /// ```
    pub fn from_dbm(dbm: f64) -> Self {
        Self(Decibels(dbm - 30.0).ratio())
    }
}
