//! Why a cell has no allocation.

use std::fmt;

use crate::error::Error;
use crate::units::Watts;

/// Why the proposed scheme cannot give every user what it must have. Users are counted from 0,
/// in the order given.
///
/// ```
/// use effcap_model::allocation::{Allocator, Cell, Objective, Scheme, Split, UnmetDemands, User};
/// use effcap_model::units::{BitRate, Decibels};
/// use effcap_model::{Contention, ErrorRate, Network, QosExponent};
///
/// let allocator = Allocator::new(&Contention::solve(&Network::default())?, Cell::default())?;
/// let strict = User::new(Decibels(90.0), QosExponent::new(1e-2)?, ErrorRate::ZERO)?;
/// let users = [strict, strict.with_min_rate(BitRate(64e3))?];
/// let outcome = allocator.admit(&users, Scheme::Proposed(Objective::Power, Split::Equal))?;
/// // At this θ capacity levels off below 64 kbit/s.
/// assert!(matches!(outcome, Err(UnmetDemands::OutOfReach { users, .. }) if users == [1]));
/// # Ok::<(), effcap_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum UnmetDemands {
    /// The least rates take more than the cell's power.
    #[non_exhaustive]
    TooLittlePower {
        /// The least power that meets them all, under the split that was asked for.
        needed: Watts,
    },
    /// No power gives some users their least rates: capacity levels off below it, the delay
    /// target cannot be kept, there is no coverage, or it would take over 1e200 W.
    #[non_exhaustive]
    OutOfReach {
        /// Those users; never empty.
        users: Vec<usize>,
    },
    /// More users must be served than there are subchannels, so no power is enough. Those are the
    /// users with a least rate, and under a fair objective those with a weight too.
    #[non_exhaustive]
    TooFewSubchannels {
        /// One for each such user.
        needed: u32,
    },
}

impl UnmetDemands {
    /// The refusal as an error that names the parameter to change.
    pub(super) fn into_error(self) -> Error {
        let parameter = match self {
            Self::TooLittlePower { .. } => "total_power",
            Self::OutOfReach { .. } => "min_rate",
            Self::TooFewSubchannels { .. } => "subchannels",
        };
        Error::invalid(parameter, format!("allows no allocation: {self}"))
    }
}

impl fmt::Display for UnmetDemands {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLittlePower { needed } => {
                write!(formatter, "the least rates need {:.6e} W", needed.0)
            }
            Self::OutOfReach { users } => {
                let first = users.first().copied().unwrap_or_default();
                write!(formatter, "no power gives user {first} its least rate")?;
                if users.len() > 1 {
                    write!(formatter, ", nor {} more", users.len() - 1)
                } else {
                    Ok(())
                }
            }
            Self::TooFewSubchannels { needed } => {
                write!(formatter, "{needed} users need a subchannel each")
            }
        }
    }
}

impl std::error::Error for UnmetDemands {}
