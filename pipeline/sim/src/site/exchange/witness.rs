//! Whoever measures a run.

use super::burst::{Burst, Outcome};
use crate::site::traffic::delivery::Delivery;

/// Hears what a run does. A failure is told when its data ends, and a success when its burst does.
pub(crate) trait Witness {
    fn attempted(&mut self, _burst: &Burst, _outcome: Outcome) {}
    fn delivered(&mut self, _link: usize, _delivery: Delivery) {}
    /// A link's queue has caught up with its arrivals.
    fn ended_spell(&mut self, _link: usize) {}
}

/// The witness of a warm-up.
pub(crate) struct Unwatched;

impl Witness for Unwatched {}
