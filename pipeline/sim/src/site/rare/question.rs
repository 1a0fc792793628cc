//! What is asked about rare delays.

use effcap_model::units::Seconds;
use effcap_model::{Error, Traffic};

use crate::site::input::checks::between;

/// The precision at which the limits on work are as they are written.
const USUAL_PRECISION: f64 = 0.01;
/// A pilot cannot tell a smaller steepness from none.
const LEAST_STEEPNESS: f64 = 3.0;
/// No share is planned to have a wider relative half-width than this.
pub(crate) const ROUGHEST_SHARE: f64 = 0.25;

/// How rare delays are measured.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SiteSplitting {
    precision: f64,
    pub(crate) of_packets: bool,
}

impl SiteSplitting {
    /// Aims at a 95% interval of ± `precision` (relative, 1e-4 to 0.1) for a load or a delay from
    /// 16 replications. A late share is far steeper, and gets fifteen times that, up to ±25%.
    ///
    /// At 0.01 a pilot and 16 replications together are limited to about ten seconds of a
    /// processor for a late share, and half a minute for a load. The limit grows
    /// with the inverse square of `precision`.
    pub fn new(precision: f64) -> Result<Self, Error> {
        between("precision", precision, 1e-4, 0.1)?;
        Ok(Self { precision, of_packets: false })
    }

    /// Gives each Poisson packet the delay of its last bit.
    #[must_use]
    pub fn of_packets(self) -> Self {
        Self { of_packets: true, ..self }
    }

    pub(crate) fn share_precision(self) -> f64 {
        (15.0 * self.precision).min(ROUGHEST_SHARE)
    }

    /// The precision of a share whose logarithm grows `steepness` times as fast as the load's.
    pub(crate) fn share_precision_for_load(self, steepness: f64) -> f64 {
        (steepness.max(LEAST_STEEPNESS) * self.precision).min(ROUGHEST_SHARE)
    }

    /// The factor on the limits of the replications' work.
    pub(crate) fn effort(self) -> f64 {
        let ratio = USUAL_PRECISION / self.precision;
        (ratio * ratio).max(0.25)
    }

    /// The same for a pilot, which cannot be spread over processors.
    pub(crate) fn pilot_effort(self) -> f64 {
        self.effort().min(16.0)
    }
}

pub(crate) fn check_bound(bound: Seconds) -> Result<(), Error> {
    between("delay_bound", bound.0, 1e-6, 1e3)
}

/// Asks for the largest mean rate of some traffic that each of some links can be offered at once,
/// so that none has more than the share `violation` later than `delay_bound`.
#[derive(Debug, Clone, PartialEq)]
pub struct SiteLoadQuestion {
    pub(crate) links: Vec<usize>,
    pub(crate) traffic: Traffic,
    pub(crate) bound: f64,
    pub(crate) violation: f64,
}

impl SiteLoadQuestion {
    /// `links` are usually the stations', from [`links_of`](crate::site::SiteDrop::links_of).
    /// Their own loads are replaced; all other links keep theirs. `violation` may be 1e-12 to 0.5.
    pub fn new(
        links: &[usize],
        traffic: Traffic,
        delay_bound: Seconds,
        violation: f64,
    ) -> Result<Self, Error> {
        if links.is_empty() {
            return Err(crate::rules::invalid(
                "violation",
                "asks for the load of the stations' links, but there are none",
            ));
        }
        traffic.validate()?;
        check_bound(delay_bound)?;
        between("violation", violation, 1e-12, 0.5)?;
        let mut links = links.to_vec();
        links.sort_unstable();
        links.dedup();
        Ok(Self { links, traffic, bound: delay_bound.0, violation })
    }
}
