//! The ways to allocate.

/// What the proposed scheme optimises. Every objective gives each user its least rate.
///
/// ```
/// use effcap_model::allocation::{Allocator, Cell, Objective, Scheme, Split, User};
/// use effcap_model::units::Decibels;
/// use effcap_model::{Contention, ErrorRate, Network, QosExponent};
///
/// let allocator = Allocator::new(&Contention::solve(&Network::default())?, Cell::default())?;
/// let near = User::new(Decibels(95.0), QosExponent::new(1e-5)?, ErrorRate::ZERO)?;
/// let far = User::new(Decibels(125.0), QosExponent::new(1e-5)?, ErrorRate::ZERO)?;
/// let scheme = Scheme::Proposed(Objective::MaxMin, Split::Continuous);
/// let grants = allocator.allocate(&[near, far.with_weight(2.0)?], scheme)?.grants;
/// let ratio = grants[1].effective_capacity.0 / grants[0].effective_capacity.0;
/// assert!((ratio - 2.0).abs() < 1e-9);
/// # Ok::<(), effcap_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The weighted sum of effective capacities: problem P1.
    Capacity,
    /// That sum over the station's mean power: problem P3.
    Efficiency,
    /// Σ weight × log capacity.
    Proportional,
    /// The least capacity over weight. A user that its least rate holds above that level gets no
    /// more. Once a user's capacity has levelled off to 12 digits, the others share what is left
    /// in the same way; power stays unspent only when all have levelled off.
    MaxMin,
    /// The least transmit power. Weights play no part, and users without a least rate get nothing.
    Power,
}

/// How the proposed scheme may divide the bandwidth.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Split {
    /// Every user has the same share.
    Equal,
    /// In any proportions.
    Continuous,
    /// In this many equal subchannels, each whole to one user.
    Subchannels(u32),
}

impl Split {
    /// The limit on subchannels.
    pub const MAX_SUBCHANNELS: u32 = 10_000;
}

/// A way to allocate. The baselines spend the whole budget on equal shares of the bandwidth,
/// whatever the weights and least rates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// The global optimum.
    Proposed(Objective, Split),
    /// The highest sum of rates, whatever the users' QoS.
    WaterFilling,
    /// The same SNR for every user.
    ChannelInversion,
    /// The same power for every user.
    EqualPower,
}
