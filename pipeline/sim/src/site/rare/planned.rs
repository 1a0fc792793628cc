//! A climb with the work of one replication, and whether its replications were long enough.

use effcap_model::{Error, StreamKey};
use serde::{Deserialize, Serialize};

use super::climb::{ClimbYield, SiteClimb};
use super::doubt::SiteDoubt;
use super::watched::WatchedDelays;
use crate::rules::invalid;
use crate::site::scene::rules::SiteRules;

/// The replications that a plan is made for.
pub(crate) const USUAL_REPLICATIONS: f64 = 16.0;
/// The plain paths must together outlast so many warm-ups, and meet so many arrivals of each
/// neighbour.
const FEWEST_WARM_UPS: f64 = 32.0;
const FEWEST_ARRIVALS: f64 = 100.0;

/// The nanoseconds of plain path that an answer needs.
pub(crate) fn shortest_path(climb: &SiteClimb) -> f64 {
    (FEWEST_WARM_UPS * climb.warm_up as f64).max(FEWEST_ARRIVALS * climb.arrival_gap as f64)
}

pub(crate) fn of_another_plan() -> Error {
    invalid("replications", "must be at least 1, and all of one plan")
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct PlannedClimb {
    pub climb: SiteClimb,
    /// Processor seconds: of a replication's climb, and of its warm-up.
    pub work: f64,
    pub warm_up_work: f64,
}

impl PlannedClimb {
    /// The processor seconds of a replication.
    pub fn cost(&self) -> f64 {
        self.work + self.warm_up_work
    }

    /// One replication. Refuses a site that the plan cannot have been made for.
    pub fn run(&self, rules: &SiteRules, key: StreamKey) -> Result<ClimbYield, Error> {
        if !self.climb.guides.iter().all(|guide| guide.fits(rules)) {
            return Err(invalid("drops", "must be the one that the plan was made for"));
        }
        Ok(self.climb.run(rules, self.work, key))
    }

    /// Refuses `yields` that are not of a climb like this.
    pub fn pool(
        &self,
        yields: &[&ClimbYield],
    ) -> Result<(WatchedDelays, Option<SiteDoubt>), Error> {
        let links = self.climb.guides.len();
        if yields.is_empty() || yields.iter().any(|found| found.delays.len() != links) {
            return Err(of_another_plan());
        }
        let path: f64 = yields.iter().map(|found| found.nanos as f64).sum();
        let is_unsettled =
            path < shortest_path(&self.climb) || yields.iter().any(|found| found.was_cut_short);
        Ok((WatchedDelays::new(links, yields), is_unsettled.then_some(SiteDoubt::Unsettled)))
    }
}
