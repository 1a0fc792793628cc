//! What arrives for each link, and waits there.

pub(super) mod arrivals;
pub(super) mod delivery;
mod fluid;
pub(super) mod packets;
pub(super) mod queue;
