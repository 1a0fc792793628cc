//! Work, in processor seconds by fixed prices and not by a clock, so that results repeat.

use serde::{Deserialize, Serialize};

use crate::site::scene::cost::PACKET_COST;
use crate::site::scene::rules::SiteRules;

/// Looking at a link, adding a delivery to its histogram, copying a site, and copying each of
/// its senders and links.
const LOOK_COST: f64 = 1.5e-8;
const RECORD_COST: f64 = 8e-8;
const COPY_COST: f64 = 5e-7;
const PART_COPY_COST: f64 = 6e-8;

/// What things cost on one site.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct WorkPrices {
    pub attempt: f64,
    pub delivery: f64,
    pub record: f64,
    /// Stopping a copy to look at all its watched links.
    pub look: f64,
    pub copy: f64,
}

impl WorkPrices {
    pub fn new(rules: &SiteRules, watched: usize) -> Self {
        let (senders, links) = (rules.senders.len(), rules.links.len());
        let attempts: f64 = (0..senders).map(|sender| rules.attempt_cost(sender)).sum();
        Self {
            attempt: attempts / senders as f64,
            delivery: PACKET_COST,
            record: RECORD_COST,
            look: LOOK_COST * (2 + watched) as f64,
            copy: COPY_COST + PART_COPY_COST * (senders + links) as f64,
        }
    }
}
