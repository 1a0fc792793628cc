//! How much independent evidence lies beyond a value.
//!
//! Bits that wait together are one observation, however many they are. What counts is a spell: the
//! time from one emptying of a queue to the next.

use serde::{Deserialize, Serialize};

/// An estimate needs this many separate spells to have gone beyond it.
const ENOUGH_SPELLS: usize = 10;

/// The peaks of the worst few spells, descending.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct WorstSpells([f64; ENOUGH_SPELLS]);

impl WorstSpells {
    pub fn add(&mut self, peak: f64) {
        if peak > self.reach() {
            self.0[ENOUGH_SPELLS - 1] = peak;
            self.0.sort_by(|one, other| other.total_cmp(one));
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|&peak| self.add(peak));
    }

    /// Enough spells went beyond every value below this one.
    pub fn reach(&self) -> f64 {
        self.0[ENOUGH_SPELLS - 1]
    }
}
