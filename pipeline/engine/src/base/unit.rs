//! The units of columns and parameters.

use serde::{Deserialize, Serialize};

use super::powers::UnitPowers;

/// Its hertz is kept, or a spectral efficiency would be in bits.
const SPECTRAL_EFFICIENCY: &str = "bit/s/Hz";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub enum Unit {
    None,
    /// A pure number that reads best as a percentage. It is stored as a fraction.
    Fraction,
    Seconds,
    Watts,
    WattsPerHertz,
    Hertz,
    Meters,
    Decibels,
    Bits,
    BitRate,
    PerBit,
    BitsPerJoule,
    /// What a formula makes of the others, such as J or s^2.
    Compound(UnitPowers),
}

impl Unit {
    /// All but the compound ones.
    pub const NAMED: [Self; 12] = [
        Self::None,
        Self::Fraction,
        Self::Seconds,
        Self::Watts,
        Self::WattsPerHertz,
        Self::Hertz,
        Self::Meters,
        Self::Decibels,
        Self::Bits,
        Self::BitRate,
        Self::PerBit,
        Self::BitsPerJoule,
    ];

    /// The named unit with these powers, or else a compound one.
    pub fn of(powers: UnitPowers) -> Self {
        if Some(powers) == UnitPowers::parse(SPECTRAL_EFFICIENCY) {
            return Self::Compound(powers);
        }
        let is_it = |unit: &Self| match unit {
            // An energy is no density of noise.
            Self::WattsPerHertz => unit.powers() == powers,
            _ => unit.powers().is_like(powers),
        };
        Self::NAMED.into_iter().find(is_it).unwrap_or(Self::Compound(powers.without_hertz()))
    }

    pub fn powers(self) -> UnitPowers {
        match self {
            Self::Compound(powers) => powers,
            named => UnitPowers::parse(named.symbol()).unwrap_or_default(),
        }
    }

    /// The unit with exactly this symbol.
    pub fn with_symbol(symbol: &str) -> Option<Self> {
        let unit =
            if symbol.is_empty() { Self::None } else { Self::of(UnitPowers::parse(symbol)?) };
        (unit.symbol() == symbol).then_some(unit)
    }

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
            Self::Compound(powers) => powers.symbol(),
        }
    }
}

/// How a dataset names [`Unit::Fraction`]. Every other unit goes by its symbol.
const FRACTION: &str = "fraction";

impl From<Unit> for String {
    fn from(unit: Unit) -> Self {
        if unit == Unit::Fraction { FRACTION } else { unit.symbol() }.to_owned()
    }
}

impl TryFrom<String> for Unit {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let unit = if name == FRACTION { Some(Self::Fraction) } else { Self::with_symbol(&name) };
        unit.ok_or(name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_product_and_quotient_of_units_reads_back_from_its_name() {
        for (first, second) in Unit::NAMED.iter().flat_map(|a| Unit::NAMED.map(|b| (*a, b))) {
            assert_eq!(Unit::try_from(String::from(first)), Ok(first));
            for exponent in [-2.0, -1.0, 1.0, 2.0] {
                let powers = first.powers().times(second.powers().raised(exponent).unwrap());
                let unit = Unit::of(powers.unwrap());
                assert!(unit.powers().is_like(powers.unwrap()));
                assert_eq!(Unit::try_from(String::from(unit)), Ok(unit));
            }
        }
    }
}
