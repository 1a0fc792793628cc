//! Names for random streams.

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use serde::Serialize;

/// Names a random stream by a seed and a path of integers below it, such as a replication and a
/// node. A stream depends on nothing else, so adding one changes no other.
///
/// ```
/// use effcap_model::StreamKey;
/// let drop = StreamKey::new(1).child(7);
/// assert_ne!(drop.child(0).seed(), drop.child(1).seed());
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct StreamKey(u64);

impl StreamKey {
    /// The root of all streams of `seed`.
    pub fn new(seed: u64) -> Self {
        Self(SplitMix64::seed_from_u64(seed).next_u64())
    }

    /// The stream numbered `index` below this one.
    #[must_use]
    pub fn child(self, index: u64) -> Self {
        Self::new(self.0 ^ Self::new(!index).0)
    }

    /// The value to seed a generator with.
    pub fn seed(self) -> u64 {
        self.0
    }

    /// A number uniform on the open interval (0, 1), from 64 random bits.
    pub fn uniform(bits: u64) -> f64 {
        ((bits >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }
}
