//! The replications that measure a largest load, and what follows from them.
//!
//! A few loads around the answer are measured. The inverse of the delay that the target's share
//! exceeds is nearly straight in the load, so the answer is interpolated in that.

use effcap_model::Error;
use effcap_model::units::BitRate;
use serde::{Deserialize, Serialize};

use super::climb::ClimbYield;
use super::doubt::SiteDoubt;
use super::planned::{PlannedClimb, of_another_plan};
use super::question::SiteLoadQuestion;
use crate::direct::WIDEST_RELIABLE;
use crate::estimate::Estimate;
use crate::site::input::radio::OfferedLoad;
use crate::site::scene::drop::SiteDrop;
use crate::site::scene::streams::SiteStream;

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
    pub(crate) bound: f64,
    pub(crate) violation: f64,
    /// Ascending. There are none if nothing can be measured, and `doubt` then says why.
    pub(crate) rungs: Vec<LoadRung>,
    /// Whether the first is the lightest load, which gives the shortest feasible delay.
    pub(crate) starts_at_floor: bool,
    /// No load above this can be carried.
    pub(crate) ceiling: f64,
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
    /// The seconds that the target's share exceeds under a load of under 1% of what the weakest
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
            Some([floor, ..]) if self.starts_at_floor && floor.delay.value > self.bound => {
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
        let doubt = doubt.or((!is_precise).then_some(SiteDoubt::Imprecise));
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
        let is_clear = floor.delay.interval.is_some_and(|(shortest, _)| shortest > self.bound);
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
        let (value, around) = self.crossing(readings, |delay| delay.value);
        let (low, _) =
            self.crossing(readings, |delay| delay.interval.map_or(delay.value, |ends| ends.1));
        let (high, _) =
            self.crossing(readings, |delay| delay.interval.map_or(delay.value, |ends| ends.0));
        let interval = readings[0].delay.interval.map(|_| (low.min(value), high.max(value)));
        let rate = Estimate { value, interval };

        let (first, last) = (around[0], around[around.len() - 1]);
        let reach = last.rate - first.rate;
        let is_near = (first.rate - reach..=last.rate + reach).contains(&value);
        let is_borderline = low <= 0.0;
        let doubts = [
            is_borderline.then_some(SiteDoubt::Borderline),
            first.doubt,
            last.doubt,
            (!is_near).then(|| self.doubt.unwrap_or(SiteDoubt::Imprecise)),
            (rate.relative_error() > WIDEST_RELIABLE).then_some(SiteDoubt::Imprecise),
        ];
        SiteLargestLoad {
            feasible: (!is_borderline).then_some(true),
            admissible_rate: Some(rate),
            shortest_delay: self.starts_at_floor.then_some(readings[0].delay),
            limiting_link: Some(last.link),
            doubt: doubts.into_iter().flatten().next(),
        }
    }

    /// The load at which the delays that `read` picks first pass the bound, and the readings that
    /// it comes from. Beyond the readings, the nearest two are extended.
    fn crossing<'a>(
        &self,
        readings: &'a [RungReading],
        read: fn(Estimate) -> f64,
    ) -> (f64, &'a [RungReading]) {
        let beyond = readings.iter().position(|reading| read(reading.delay) > self.bound);
        let upper = beyond.unwrap_or(usize::MAX).max(1).min(readings.len() - 1);
        let around = &readings[upper.saturating_sub(1)..=upper];
        let (first, last) = (around[0], readings[upper]);
        let [from, to] = [first, last].map(|reading| 1.0 / read(reading.delay));
        let rate = if from > to {
            first.rate + (last.rate - first.rate) * (from - 1.0 / self.bound) / (from - to)
        } else if beyond.is_some() {
            0.0
        } else {
            self.ceiling
        };
        (rate.clamp(0.0, self.ceiling), around)
    }
}
