//! What the `precision` setting asks for.

use effcap_model::Error;

use crate::rules::invalid;

/// The precision is met with this many replications.
pub(crate) const NOMINAL_REPLICATIONS: f64 = 16.0;
/// Student's quantile for those, with room for a pilot's own error.
pub(crate) const STANDARD_ERRORS: f64 = 2.6;
/// Limits on work are stated for this precision.
const USUAL: f64 = 0.01;

pub(crate) fn check_precision(precision: f64) -> Result<(), Error> {
    if !(1e-4..=0.1).contains(&precision) {
        return Err(invalid("precision", "must lie between the limits 0.0001 and 0.1"));
    }
    Ok(())
}

/// The work that `precision` takes, over that of the usual one.
pub(crate) fn relative_work(precision: f64) -> f64 {
    USUAL / precision * (USUAL / precision)
}

/// The relative half-width for a share of late bits, which moves some ten times as fast as a rate.
pub(crate) fn share_precision(precision: f64) -> f64 {
    (10.0 * precision).min(0.25)
}
