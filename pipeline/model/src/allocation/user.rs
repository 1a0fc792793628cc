//! What a user brings to an allocation.

use crate::error::{Error, within};
use crate::link::{ErrorRate, QosExponent};
use crate::units::Decibels;

/// One user of a station.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct User {
    pub(super) path_loss: Decibels,
    pub(super) theta: QosExponent,
    pub(super) error_rate: ErrorRate,
}

impl User {
    /// A user whose channel gain G_k is `path_loss` below 1, shadowing and fading included.
    pub fn new(path_loss: Decibels, theta: QosExponent, error_rate: ErrorRate) -> Result<Self, Error> {
        within("path_loss_db", path_loss.0, -100.0, 500.0)?;
        Ok(Self { path_loss, theta, error_rate })
    }
}
