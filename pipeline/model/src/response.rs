//! A point of F⁻¹.

/// How x answers y.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Response {
    pub x: f64,
    /// ln(dx/dy), which stays finite where dx/dy underflows.
    pub log_slope: f64,
    /// The derivative of `log_slope` by y; never positive.
    pub decay: f64,
}
