//! Simulated time, which is a whole number of nanoseconds.

use effcap_model::Error;
use effcap_model::units::Seconds;

use crate::checks::invalid;

pub(crate) const NANOS_A_SECOND: f64 = 1e9;

pub(crate) fn ticks(time: Seconds) -> u64 {
    (time.0 * NANOS_A_SECOND).round() as u64
}

pub(crate) fn seconds(ticks: u64) -> f64 {
    ticks as f64 / NANOS_A_SECOND
}

/// Refuses a time that [`ticks`] would round.
pub(crate) fn exact_ticks(parameter: &'static str, time: Seconds) -> Result<u64, Error> {
    if (time.0 * NANOS_A_SECOND - ticks(time) as f64).abs() > 1e-6 {
        let requirement = "must be a whole number of nanoseconds, the simulator's tick";
        return Err(invalid(parameter, requirement));
    }
    Ok(ticks(time))
}
