//! What can go wrong.

/// Why a question has no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is out of range, or contradicts another.
    #[error("`{parameter}` {requirement}")]
    Invalid {
        /// The parameter's name, as manifests spell it.
        parameter: &'static str,
        /// What it has to satisfy.
        requirement: String,
    },
    /// A solver ran out of iterations. This is a fault of the library, not of the input.
    #[error("the solver for {0} did not converge")]
    NoConvergence(&'static str),
}

impl Error {
    pub(crate) fn invalid(parameter: &'static str, requirement: impl Into<String>) -> Self {
        Self::Invalid { parameter, requirement: requirement.into() }
    }
}

/// Returns `value` if it lies in `low..=high`, which NaN never does.
pub(crate) fn within(
    parameter: &'static str,
    value: f64,
    low: f64,
    high: f64,
) -> Result<f64, Error> {
    if (low..=high).contains(&value) {
        return Ok(value);
    }
    let is_short = |number: f64| number == 0.0 || (1e-3..1e6).contains(&number.abs());
    let [low, high, value] =
        [low, high, value].map(|it| if is_short(it) { format!("{it}") } else { format!("{it:e}") });
    Err(Error::invalid(
        parameter,
        format!("must lie between the limits {low} and {high}, not at {value}"),
    ))
}
