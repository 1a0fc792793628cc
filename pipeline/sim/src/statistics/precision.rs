//! What the `precision` setting asks for.

use effcap_model::Error;
use serde::Serialize;

use crate::checks::between;

/// The precision is met with this many replications.
pub(crate) const NOMINAL_REPLICATIONS: f64 = 16.0;
/// Student's quantile for those, with room for a pilot's own error.
pub(crate) const STANDARD_ERRORS: f64 = 2.6;
/// The widest relative half-width of a rate or a delay that is called reliable.
pub(crate) const WIDEST_RELIABLE: f64 = 0.1;
/// Limits on work are stated for this precision.
const USUAL: f64 = 0.01;
/// A share of late bits moves about this much faster than a rate.
const SHARE_STEEPNESS: f64 = 10.0;
/// No share is planned to have a wider relative half-width.
const ROUGHEST_SHARE: f64 = 0.25;
/// A pilot cannot be spread over processors, so its work grows by no more than this.
const MOST_PILOT_EFFORT: f64 = 16.0;

/// The relative half-width of a rate's 95% interval that sixteen replications aim at.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Precision {
    half_width: f64,
    /// The part of the usual limits on work that holds.
    work_share: f64,
}

impl Precision {
    /// From 0.0001 to 0.1.
    pub fn new(precision: f64) -> Result<Self, Error> {
        between("precision", precision, 1e-4, 0.1)
            .map(|()| Self { half_width: precision, work_share: 1.0 })
    }

    /// The same aim, within a `share` of the limits on work.
    #[must_use]
    pub fn within(self, share: f64) -> Self {
        Self { work_share: share.min(1.0), ..self }
    }

    /// The half-width for a rate or a delay.
    pub fn of_rate(self) -> f64 {
        self.half_width
    }

    /// The half-width for a share of late bits.
    pub fn of_share(self) -> f64 {
        (SHARE_STEEPNESS * self.half_width).min(ROUGHEST_SHARE)
    }

    /// The work that it takes, over that of the usual precision.
    pub fn relative_work(self) -> f64 {
        USUAL / self.half_width * (USUAL / self.half_width)
    }

    /// The factor on the limits of the work of replications, however coarse it is at `least`.
    pub(crate) fn effort(self, least: f64) -> f64 {
        self.relative_work().max(least) * self.work_share
    }

    /// The factor on the limits of a pilot's work.
    pub(crate) fn pilot_effort(self) -> f64 {
        self.effort(0.0).clamp(0.25, MOST_PILOT_EFFORT)
    }
}
