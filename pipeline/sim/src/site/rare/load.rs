//! The replications that measure a largest load, and what follows from them.

use effcap_model::Error;
use effcap_model::units::BitRate;
use serde::{Deserialize, Serialize};

use super::bracket::LoadBracket;
use super::climb::ClimbYield;
use super::doubt::SiteDoubt;
use super::planned::{PlannedClimb, of_another_plan};
use super::question::SiteLoadQuestion;
use crate::direct::WIDEST_RELIABLE;
use crate::estimate::Estimate;
use crate::site::input::radio::OfferedLoad;
use crate::site::scene::drop::SiteDrop;
use crate::site::scene::streams::SiteStream;

/// The widest relative half-width that is trusted of an answer beyond every measured load.
const WIDEST_UNENCLOSED: f64 = 0.03;

/// A load that is measured.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct LoadRung {
    pub rate: f64,
    pub planned: PlannedClimb,
}

/// What a search chose for measuring a [`SiteLargestLoad`]. Its serialised form is for caches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SiteLoadPlan {
    pub(crate) links: Vec<usize>,
    pub(crate) bracket: LoadBracket,
    pub(crate) violation: f64,
    /// Ascending. There are none if nothing can be measured.
    pub(crate) rungs: Vec<LoadRung>,
    /// Whether the first is the lightest load, which gives the shortest feasible delay.
    pub(crate) starts_at_floor: bool,
    /// Why there are no rungs, or none beyond the answer.
    pub(crate) doubt: Option<SiteDoubt>,
}

/// The record of one replication of a [`SiteLoadPlan`]. Its serialised form is for caches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SiteLoadRun(Vec<ClimbYield>);

/// The largest load on each of some links that keeps all of them within a delay target.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SiteLargestLoad {
    /// Whether any load meets the target; `None` if that could not be told.
    pub feasible: Option<bool>,
    /// The mean bits a second on each link: 0 if infeasible, and `None` if nothing was measured.
    pub admissible_rate: Option<Estimate>,
    /// The seconds that the target's share exceeds under a load of about 1% of what the weakest
    /// link can carry. It is measured only if the bound is near or below it.
    pub shortest_delay: Option<Estimate>,
    /// The index of the link that reaches the bound first.
    pub limiting_link: Option<usize>,
    /// `None` if the answer can be trusted.
    pub doubt: Option<SiteDoubt>,
}

/// What the replications show at one load.
#[derive(Debug, Clone, Copy)]
struct RungReading {
    rate: f64,
    /// The worst link, and the delay that the target's share of its data exceeds.
    link: usize,
    delay: Estimate,
    doubt: Option<SiteDoubt>,
}

impl SiteDrop {
    /// This drop with `rate` on each link of a question.
    pub(crate) fn loaded(&self, question: &SiteLoadQuestion, rate: f64) -> Result<Self, Error> {
        self.with_load(&question.links, Some(OfferedLoad::new(question.traffic, BitRate(rate))))
    }

    /// Runs one independent replication, by the plan that this drop made for `question`.
    pub fn run_largest_load(
        &self,
        question: &SiteLoadQuestion,
        plan: &SiteLoadPlan,
        index: u64,
    ) -> Result<SiteLoadRun, Error> {
        let mut yields = Vec::new();
        for (number, LoadRung { rate, planned }) in (0..).zip(&plan.rungs) {
            let loaded = self.loaded(question, *rate)?;
            let key = self.key(SiteStream::LargestLoad).child(index).child(number);
            yields.push(planned.run(loaded.around(&question.links).0, key)?);
        }
        Ok(SiteLoadRun(yields))
    }
}

impl SiteLoadPlan {
    /// About the processor seconds of one replication; 0 if the answer needs none.
    pub fn replication_cost(&self) -> f64 {
        self.rungs.iter().fold(0.0, |sum, rung| sum + rung.planned.cost())
    }

    /// Pools the replications that were run by this plan.
    pub fn largest_load(&self, runs: &[SiteLoadRun]) -> Result<SiteLargestLoad, Error> {
        if runs.is_empty() || runs.iter().any(|run| run.0.len() != self.rungs.len()) {
            return Err(of_another_plan());
        }
        let readings: Option<Vec<RungReading>> =
            (0..self.rungs.len()).map(|rung| self.read(rung, runs)).collect();
        Ok(match readings.as_deref() {
            None | Some([]) => self.unmeasured(),
            Some([floor, ..]) if self.starts_at_floor && floor.delay.value > self.bracket.bound => {
                self.infeasible(floor)
            }
            Some(readings) => self.interpolated(readings),
        })
    }

    fn read(&self, rung: usize, runs: &[SiteLoadRun]) -> Option<RungReading> {
        let LoadRung { rate, planned } = &self.rungs[rung];
        let (delays, doubt) =
            planned.pool(&runs.iter().map(|run| &run.0[rung]).collect::<Vec<_>>()).ok()?;
        let (watched, delay) = delays.worst_quantile(self.violation)?;
        let is_precise = delays.trusted_share(watched, delay.value).is_some();
        let doubt = doubt.or((!is_precise).then_some(SiteDoubt::RoughShares));
        Some(RungReading { rate: *rate, link: *self.links.get(watched)?, delay, doubt })
    }

    fn unmeasured(&self) -> SiteLargestLoad {
        let is_starved = self.doubt == Some(SiteDoubt::Starved);
        SiteLargestLoad {
            feasible: is_starved.then_some(false),
            admissible_rate: is_starved.then_some(Estimate { value: 0.0, interval: None }),
            shortest_delay: None,
            limiting_link: None,
            doubt: self.doubt.or(Some(SiteDoubt::Unsettled)),
        }
    }

    fn infeasible(&self, floor: &RungReading) -> SiteLargestLoad {
        let is_clear =
            floor.delay.interval.is_some_and(|(shortest, _)| shortest > self.bracket.bound);
        SiteLargestLoad {
            feasible: is_clear.then_some(false),
            admissible_rate: Some(Estimate {
                value: 0.0,
                interval: is_clear.then_some((0.0, 0.0)),
            }),
            shortest_delay: Some(floor.delay),
            limiting_link: Some(floor.link),
            doubt: floor.doubt.or((!is_clear).then_some(SiteDoubt::Borderline)),
        }
    }

    fn interpolated(&self, readings: &[RungReading]) -> SiteLargestLoad {
        let delays: Vec<_> = readings.iter().map(|reading| (reading.rate, reading.delay)).collect();
        let (rate, upper) = self.bracket.crossing(&delays);
        let is_feasible = rate.interval.is_some_and(|(low, _)| low > 0.0);
        let vagueness = match self.doubt {
            _ if self.starts_at_floor && !is_feasible => SiteDoubt::Borderline,
            Some(doubt) => doubt,
            None => SiteDoubt::Imprecise,
        };
        let is_enclosed = rate.value < readings[upper].rate;
        let widest = if is_enclosed { WIDEST_RELIABLE } else { WIDEST_UNENCLOSED };
        let doubts = [
            readings[upper.saturating_sub(1)].doubt.filter(|_| is_enclosed),
            readings[upper].doubt,
            (rate.relative_error() > widest).then_some(vagueness),
        ];
        SiteLargestLoad {
            feasible: is_feasible.then_some(true),
            admissible_rate: Some(rate),
            shortest_delay: self.starts_at_floor.then_some(readings[0].delay),
            limiting_link: Some(readings[upper].link),
            // Any other doubt says more than that of rough shares.
            doubt: doubts.into_iter().flatten().min_by_key(|&it| it == SiteDoubt::RoughShares),
        }
    }
}
