//! The names of a site's random streams.

use effcap_model::StreamKey;

/// What a stream below a drop is for. The numbers are part of every result: add, never change.
#[derive(Debug, Clone, Copy)]
pub(crate) enum SiteStream {
    Positions = 0,
    Losses = 1,
    Replications = 2,
    Splitting = 4,
    Saturation = 5,
}

/// Sets sites apart from the other users of a seed.
const SITES: u64 = u64::from_be_bytes(*b"sitedrop");

impl SiteStream {
    pub fn key(self, seed: u64, drop: u64) -> StreamKey {
        StreamKey::new(seed).child(SITES).child(drop).child(self as u64)
    }
}

/// What a stream below a replication is for. Below it, each sender or link has its own.
#[derive(Debug, Clone, Copy)]
pub(crate) enum RunStream {
    Access = 0,
    Arrivals = 1,
    GridOffset = 2,
    /// Of the whole replication.
    WarmUp = 3,
}

impl RunStream {
    pub fn key(self, run: StreamKey, owner: usize) -> StreamKey {
        run.child(self as u64).child(owner as u64)
    }
}
