//! The replications that measure a largest load, and what follows from them.

use effcap_model::Error;
use effcap_model::units::Seconds;
use libm::log;
use serde::{Deserialize, Serialize};

use super::climb::{Climb, log_error, pooled_share};
use super::doubt::DelayDoubt;
use super::question::LargestLoad;
use crate::direct::WIDEST_RELIABLE;
use crate::estimate::Estimate;
use crate::rules::invalid;
use crate::simulator::{Purpose, Simulator};
use crate::splitting::{Crossing, Harvest, ShareCurve, utilisation};

/// The widest interval of the shares behind a reliable answer, as half its width in the logarithm.
const WIDEST_SHARE: f64 = 0.6;

/// How the load is measured.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum LoadMeasure {
    /// It cannot be. It is at most this throughput.
    Hopeless(DelayDoubt, f64),
    /// Even a vanishing load is clearly late too often.
    Infeasible,
    /// Between loads whose shares are measured. It is at most this throughput.
    Ladder(Climb, f64),
    /// Between the throughput and a load that keeps the guarantee. The logarithm of the delay has
    /// this `slope` in the log-odds of that load.
    Extrapolation { climb: Climb, throughput: (f64, f64), slope: f64 },
}

/// What a search chose for measuring a [`LargestLoad`]. Its serialised form is for caches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LoadPlan {
    pub(super) bound: f64,
    pub(super) violation: f64,
    /// Measures the shortest feasible delay, unless the bound is clearly above that.
    pub(super) floor: Option<Climb>,
    pub(super) measure: LoadMeasure,
}

/// The record of one replication of a [`LoadPlan`]. Its serialised form is for caches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LoadRun {
    floor: Harvest,
    load: Harvest,
}

/// An estimate, if there is one, and what speaks against it.
type Judged = (Option<Estimate>, Option<DelayDoubt>);

impl Simulator {
    /// Runs one independent replication, by a plan of this simulator.
    pub fn run_largest_load(&self, plan: &LoadPlan, replication: u64) -> LoadRun {
        let key = self.key(Purpose::LargestLoad, replication);
        let run = |climb: Option<&Climb>, part| {
            climb.map(|climb| climb.run(&self.rules, key.child(part)))
        };
        LoadRun {
            floor: run(plan.floor.as_ref(), 0).unwrap_or_default(),
            load: run(plan.climb(), 1).unwrap_or_default(),
        }
    }
}

impl LoadPlan {
    fn climb(&self) -> Option<&Climb> {
        match &self.measure {
            LoadMeasure::Ladder(climb, _) | LoadMeasure::Extrapolation { climb, .. } => Some(climb),
            LoadMeasure::Hopeless(..) | LoadMeasure::Infeasible => None,
        }
    }

    /// About the processor time of one replication; 0 if the answer needs none.
    pub fn replication_cost(&self) -> Seconds {
        Seconds(self.floor.iter().chain(self.climb()).fold(0.0, |sum, climb| sum + climb.seconds()))
    }

    /// Whether the load is too near the throughput to simulate, so that it is extrapolated from a
    /// lower one. Its interval then runs from that load to the throughput.
    pub fn is_extrapolated(&self) -> bool {
        matches!(self.measure, LoadMeasure::Extrapolation { .. })
    }

    /// Pools the replications that were run by this plan.
    pub fn largest_load(&self, runs: &[LoadRun]) -> Result<LargestLoad, Error> {
        let fits = |run: &LoadRun| {
            self.floor.iter().all(|climb| climb.fits(&run.floor))
                && self.climb().is_none_or(|climb| climb.fits(&run.load))
        };
        if runs.is_empty() || !runs.iter().all(fits) {
            return Err(invalid("replications", "must be at least 1, and all of this plan"));
        }
        let (floors, loads): (Vec<&Harvest>, Vec<&Harvest>) =
            runs.iter().map(|run| (&run.floor, &run.load)).unzip();
        let (admissible_rate, doubt) = match &self.measure {
            LoadMeasure::Hopeless(doubt, most) => {
                let admissible_rate =
                    (*doubt == DelayDoubt::Starved).then_some(between(0.0, 0.0, *most));
                return Ok(LargestLoad {
                    feasible: None,
                    admissible_rate,
                    shortest_delay: None,
                    doubt: Some(*doubt),
                });
            }
            LoadMeasure::Infeasible => (None, None),
            LoadMeasure::Ladder(climb, most) => self.interpolate(climb, &loads, *most),
            LoadMeasure::Extrapolation { climb, throughput, slope } => {
                self.extrapolate(climb, &loads, *throughput, *slope)
            }
        };
        let answer =
            LargestLoad { feasible: Some(true), admissible_rate, shortest_delay: None, doubt };
        Ok(self
            .floor
            .as_ref()
            .map_or(answer, |floor| self.with_floor(answer, self.quantile(floor, &floors))))
    }

    /// Lets the shortest feasible delay decide whether there is any load.
    fn with_floor(
        &self,
        answer: LargestLoad,
        (shortest_delay, floor_doubt): Judged,
    ) -> LargestLoad {
        let range = shortest_delay.and_then(|delay| delay.interval);
        if range.is_some_and(|(low, _)| low > self.bound) {
            let admissible_rate = Some(between(0.0, 0.0, 0.0));
            return LargestLoad {
                feasible: Some(false),
                admissible_rate,
                shortest_delay,
                doubt: floor_doubt,
            };
        }
        let has_a_load =
            answer.admissible_rate.and_then(|rate| rate.interval).is_some_and(|(low, _)| low > 0.0);
        if answer.admissible_rate.is_some()
            && (has_a_load || range.is_some_and(|(_, high)| high <= self.bound))
        {
            return LargestLoad { shortest_delay, ..answer };
        }
        LargestLoad {
            feasible: None,
            shortest_delay,
            doubt: floor_doubt.or(Some(DelayDoubt::Borderline)),
            ..answer
        }
    }

    /// The delay that the target's share exceeds.
    fn quantile(&self, climb: &Climb, harvests: &[&Harvest]) -> Judged {
        let falling = (0..climb.delays.len()).rev();
        let curve = ShareCurve {
            places: falling.clone().map(|index| -climb.delays[index]).collect(),
            shares: falling.map(|index| pooled_share(harvests, 0, index)).collect(),
        };
        let crossing = curve.crossing(self.violation);
        let interval =
            crossing.high.zip(crossing.low).map(|(shortest, longest)| (-shortest, -longest));
        judged(
            crossing.value.map(|place| Estimate { value: -place, interval }),
            crossing,
            climb.doubt(harvests),
        )
    }

    fn interpolate(&self, climb: &Climb, harvests: &[&Harvest], most: f64) -> Judged {
        let mut rungs: Vec<(usize, f64)> =
            climb.feed.loads.iter().map(|load| load.0).enumerate().collect();
        rungs.sort_by(|first, second| first.1.total_cmp(&second.1));
        let curve = ShareCurve {
            places: rungs.iter().map(|rung| rung.1).collect(),
            shares: rungs.iter().map(|rung| pooled_share(harvests, rung.0, 0)).collect(),
        };
        let crossing = curve.crossing(self.violation);
        // Off the ladder, all that is known is the side.
        let nearest_end = if crossing.nearest.is_some() { 0.0 } else { rungs[rungs.len() - 1].1 };
        let rate = between(
            crossing.low.unwrap_or(0.0),
            crossing.value.unwrap_or(nearest_end),
            crossing.high.unwrap_or(most),
        );
        let rate = Estimate { interval: rate.interval.filter(|_| harvests.len() > 1), ..rate };
        judged(Some(rate), crossing, climb.doubt(harvests))
    }

    /// Near the throughput the delay is about a constant plus a multiple of the load's odds, which
    /// gives the value. Slow changes of the network or the source can make it rise far faster, so
    /// the interval does not rest on that.
    fn extrapolate(
        &self,
        climb: &Climb,
        harvests: &[&Harvest],
        throughput: (f64, f64),
        slope: f64,
    ) -> Judged {
        let load = climb.feed.loads[0].0;
        let rate = |more_odds: f64| {
            let most = 0.5 * (throughput.0 + throughput.1);
            most * utilisation(log(load / (most - load).max(1e-9 * load)) + more_odds)
        };
        let (delay, delay_doubt) = self.quantile(climb, harvests);
        let value = delay.map_or(load, |delay| {
            rate(log(1.0 + (self.bound / delay.value - 1.0).max(0.0) / slope.min(1.0)))
        });
        let Some(Estimate { value: likeliest, interval: Some((_, longest)) }) = delay else {
            let interval = (harvests.len() > 1).then_some((0.0, throughput.1));
            return (Some(Estimate { value, interval }), delay_doubt);
        };
        // The delay need not be known well: its interval is taken twice as wide, and if it then
        // passes the bound, the load goes back twice as far as its slope asks.
        let cautious = longest * longest / likeliest;
        let low = rate(2.0 * log(self.bound / cautious).min(0.0) / slope);
        let is_wide = throughput.1 - low > 2.0 * WIDEST_RELIABLE * throughput.1;
        let doubt = climb.doubt(harvests).or(is_wide.then_some(DelayDoubt::Imprecise));
        (Some(between(low, value, throughput.1)), doubt)
    }
}

fn between(low: f64, value: f64, high: f64) -> Estimate {
    Estimate { value, interval: Some((low.min(value), high.max(value))) }
}

/// Adds the doubt of a crossing whose interval, or whose shares, are too wide.
fn judged(estimate: Option<Estimate>, crossing: Crossing, doubt: Option<DelayDoubt>) -> Judged {
    let is_precise = estimate.is_some_and(|estimate| estimate.relative_error() <= WIDEST_RELIABLE)
        && crossing.value.is_some()
        && crossing.nearest.is_some_and(|share| log_error(share) <= WIDEST_SHARE);
    (estimate, doubt.or((!is_precise).then_some(DelayDoubt::Imprecise)))
}
