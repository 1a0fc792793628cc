//! Refusing a value.

use effcap_model::Error;

pub(crate) fn invalid(parameter: &'static str, requirement: &str) -> Error {
    Error::Invalid { parameter, requirement: requirement.to_owned() }
}

/// Refuses a value outside `least..=most`, where NaN always is.
pub(crate) fn between(
    parameter: &'static str,
    value: f64,
    least: f64,
    most: f64,
) -> Result<(), Error> {
    if (least..=most).contains(&value) {
        return Ok(());
    }
    let [least, most, value] = [least, most, value].map(readable);
    Err(invalid(
        parameter,
        &format!("must lie between the limits {least} and {most}, not at {value}"),
    ))
}

fn readable(number: f64) -> String {
    if number == 0.0 || (1e-3..1e6).contains(&number.abs()) {
        format!("{number}")
    } else {
        format!("{number:e}")
    }
}
