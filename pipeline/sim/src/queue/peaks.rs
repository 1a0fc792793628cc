//! How much independent evidence lies beyond a value.
//!
//! Bits that wait together are one observation, however many they are. What counts is a spell: the
//! time from one emptying of a queue to the next.

use serde::{Deserialize, Serialize};

/// An estimate must rest on this many spells.
const FEWEST_SPELLS: usize = 10;

/// The highest values that spells have reached, one for each spell, descending.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Peaks(Vec<f64>);

impl Peaks {
    pub fn add(&mut self, peak: f64) {
        if peak > self.reach() {
            self.0.truncate(FEWEST_SPELLS - 1);
            self.0.insert(self.0.partition_point(|&higher| higher >= peak), peak);
        }
    }

    pub fn pooled<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut pooled = Self::default();
        parts.into_iter().flat_map(|part| &part.0).for_each(|&peak| pooled.add(peak));
        pooled
    }

    /// Enough spells went beyond every value below this one.
    pub fn reach(&self) -> f64 {
        self.0.get(FEWEST_SPELLS - 1).copied().unwrap_or(0.0)
    }
}
