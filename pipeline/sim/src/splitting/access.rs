//! What splitting needs from a simulator of the channel.

use serde::{Deserialize, Serialize};

use crate::simulator::Uniforms;

/// A stretch of channel time, which ends at the latest with a delivery of the tagged station.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Leg {
    pub seconds: f64,
    pub is_delivery: bool,
    /// How much likelier this leg really is than it was made.
    pub likelihood: f64,
    /// Nominal nanoseconds of a processor, as all work here.
    pub work: u64,
}

/// A channel as one station sees it.
pub(crate) trait TaggedAccess {
    /// Its `clone_from` should not allocate.
    type Snapshot: Clone;

    fn start(&self, random: &mut Uniforms) -> Self::Snapshot;

    /// Plays a leg. Only if it `may_steer` may the likelihood differ from 1.
    fn advance(&self, snapshot: &mut Self::Snapshot, may_steer: bool, random: &mut Uniforms)
    -> Leg;

    /// The seconds that the state promises to add to the age of the oldest bit.
    fn forecast(&self, snapshot: &Self::Snapshot) -> f64;

    /// Draws afresh whatever no leg and no forecast has shown yet, so that copies do not share one
    /// fate. Returns the work of that and of a copy.
    fn diverge(&self, snapshot: &mut Self::Snapshot, random: &mut Uniforms) -> u64;
}

/// Rough scales of a station's service at some load. They steer the effort and bias nothing.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pace {
    /// The rate at which the tail of the delay falls, per second.
    pub decay: f64,
    /// The mean seconds between deliveries.
    pub mean_gap: f64,
    /// The seconds of height that the need for one more delivery is worth.
    pub burst_worth: f64,
    /// The seconds in which the channel forgets its state.
    pub memory: f64,
}
