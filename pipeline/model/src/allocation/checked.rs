//! A guard against NaN.
//!
//! `max`, `min` and comparisons drop a NaN without a sign, which would turn a failed computation
//! into a proof of optimality. So every computed value passes here before it meets one of them.

use crate::error::Error;

/// Returns `value`, or the failure of the solver for `what` if it is NaN.
pub(super) fn defined(what: &'static str, value: f64) -> Result<f64, Error> {
    if value.is_nan() { Err(Error::NoConvergence(what)) } else { Ok(value) }
}
