//! Random arrivals, through their effective bandwidth.

use serde::Serialize;

use crate::error::{Error, within};
use crate::units::{BitRate, Bits, Seconds};

/// How bits arrive at a station's queue.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub enum Traffic {
    /// A steady fluid.
    Constant,
    /// Packets of one size at the instants of a Poisson process.
    Poisson {
        /// The size of a packet: L.
        packet: Bits,
    },
    /// A fluid that is on and off for exponentially distributed times.
    OnOff {
        /// The mean time on.
        on: Seconds,
        /// The mean time off.
        off: Seconds,
    },
}

impl Traffic {
    /// Checks the source's parameters against their limits.
    pub fn validate(&self) -> Result<(), Error> {
        match *self {
            Self::Constant => Ok(()),
            Self::Poisson { packet } => within("packet_size", packet.0, 1.0, 1e12).map(drop),
            Self::OnOff { on, off } => within("on_time", on.0, 1e-6, 1e6)
                .and(within("off_time", off.0, 1e-6, 1e6))
                .map(drop),
        }
    }

    /// The mean rate whose effective bandwidth at `theta` (per bit) equals `capacity`.
    ///
    /// ```
    /// use effcap_model::Traffic;
    /// use effcap_model::units::{BitRate, Bits};
    ///
    /// let packets = Traffic::Poisson { packet: Bits(12_000.0) };
    /// let mean = packets.admissible_rate(BitRate(1e6), 1e-4)?;
    /// assert!((mean.0 - 517_215.3).abs() < 0.1);
    /// # Ok::<(), effcap_model::Error>(())
    /// ```
    pub fn admissible_rate(&self, capacity: BitRate, theta: f64) -> Result<BitRate, Error> {
        self.validate()?;
        let theta = within("theta", theta, 0.0, 1e200)?;
        let capacity = within("capacity", capacity.0, 0.0, 1e30)?;
        let share = match *self {
            Self::Poisson { packet } if theta > 0.0 => {
                theta * packet.0 / libm::expm1(theta * packet.0)
            }
            Self::OnOff { on, off } => {
                // The peak h solves (θh − 1/on − x)(1/off + x) + 1/(on·off) = 0, with x = θC.
                let x = theta * capacity;
                (1.0 + x * on.0 * off.0 / (on.0 + off.0)) / (1.0 + x * off.0)
            }
            _ => 1.0,
        };
        Ok(BitRate(capacity * share))
    }
}
