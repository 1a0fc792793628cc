//! What a station has to divide.

use super::scheme::{Objective, Scheme, Split};
use crate::error::{Error, within};
use crate::units::{Decibels, Hertz, Watts, WattsPerHertz};

/// How the share of time that a station radiates is counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum EnergyAccounting {
    /// From the contention fixed point.
    Exact,
    /// With the paper's counts of collisions and slots, both of which are slips.
    Paper,
}

/// A station's resources and running costs. The default is the paper's, with 5 MHz.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// The bandwidth to divide: B.
    pub bandwidth: Hertz,
    /// The transmit power to divide: P_tot.
    pub total_power: Watts,
    /// Thermal noise.
    pub noise_density: WattsPerHertz,
    /// What a user's receiver adds to the noise.
    pub noise_figure: Decibels,
    /// Power drawn at all times.
    pub static_power: Watts,
    /// Power drawn while sensing the channel.
    pub idle_power: Watts,
    /// The share of the amplifier's power that is radiated: ξ.
    pub amplifier_efficiency: f64,
    /// How radiating time is counted.
    pub energy_accounting: EnergyAccounting,
}

impl Default for Cell {
    fn default() -> Self {
        Self {
            bandwidth: Hertz(5e6),
            total_power: Watts::from_dbm(23.0),
            noise_density: WattsPerHertz(Watts::from_dbm(-174.0).0),
            noise_figure: Decibels(0.0),
            static_power: Watts(0.1),
            idle_power: Watts(0.1),
            amplifier_efficiency: 0.1,
            energy_accounting: EnergyAccounting::Exact,
        }
    }
}

impl Cell {
    /// Checks every field against its limits, and that `scheme` has an answer in this cell.
    pub fn validate(&self, scheme: Scheme) -> Result<(), Error> {
        within("bandwidth", self.bandwidth.0, 1.0, 1e12)?;
        within("total_power", self.total_power.0, 1e-12, 1e6)?;
        within("noise_density", self.noise_density.0, 1e-30, 1e-3)?;
        within("noise_figure", self.noise_figure.0, 0.0, 100.0)?;
        within("static_power", self.static_power.0, 0.0, 1e6)?;
        within("idle_power", self.idle_power.0, 0.0, 1e6)?;
        within("amplifier_efficiency", self.amplifier_efficiency, 1e-6, 1.0)?;
        let Scheme::Proposed(objective, split) = scheme else { return Ok(()) };
        if let Split::Subchannels(count) = split {
            within("subchannels", count.into(), 1.0, Split::MAX_SUBCHANNELS.into())?;
        }
        if objective == Objective::Efficiency && self.static_power.0 + self.idle_power.0 < 1e-9 {
            let requirement = "is under 1 nW together with `idle_power`, so efficiency is highest \
                at no power at all";
            return Err(Error::invalid("static_power", requirement));
        }
        Ok(())
    }
}
