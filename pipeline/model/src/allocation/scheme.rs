//! The ways to allocate.

/// What the proposed scheme maximises.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The sum of effective capacities: problem P1.
    Capacity,
    /// That sum over the station's mean power: problem P3.
    Efficiency,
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

/// A way to allocate. The baselines spend the whole budget on equal shares of the bandwidth.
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
