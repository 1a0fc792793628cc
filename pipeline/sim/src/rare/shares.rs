//! Shares of late bits too small for plain runs.

use effcap_model::Error;
use effcap_model::units::Seconds;
use serde::{Deserialize, Serialize};

use super::climb::{Climb, ClimbEffort, log_error, pooled_share};
use super::doubt::DelayDoubt;
use super::scout::Scout;
use crate::estimate::Estimate;
use crate::precision::{check_precision, relative_work, share_precision};
use crate::queue::Load;
use crate::rules::invalid;
use crate::simulator::{Purpose, Simulator};
use crate::splitting::{Harvest, SurveyAim};

/// A tail ends with the first share below this, which leaves room for the pilot's error at 1e-9.
const TAIL_DEPTH: f64 = 4e-10;
/// Below this, a share is only bounded from above.
const DEEPEST: f64 = 1e-14;
/// An upper limit below this is an answer.
const NEGLIGIBLE: f64 = 1e-11;
/// The widest reliable interval, as half its width in the logarithm.
const WIDEST_RELIABLE: f64 = 0.4;
/// The limits on the work of the pilot, and of all replications at the usual precision.
const PILOT_WORK: u64 = 1_200_000_000;
const MOST_WORK: f64 = 6e9;
const PILOT_TREES: f64 = 30.0;
const MOST_DELAYS: usize = 1000;

/// What a pilot run chose for measuring rare delays. Its serialised form is for caches.
///
/// ```
/// use effcap_model::units::{BitRate, Seconds};
/// use effcap_model::{ErrorRate, Network, Traffic};
/// use effcap_sim::{Load, Protocol, Simulator};
///
/// let simulator = Simulator::new(&Network::default(), Protocol::Slotted, 1)?;
/// let load = Load::new(Traffic::Constant, BitRate(1e6), BitRate(50e6), ErrorRate::ZERO)?;
/// let plan = simulator.plan_late_share(&load, Seconds(0.8), 0.02)?;
/// let runs: Vec<_> = (0..16).map(|number| simulator.run_splitting(&plan, number)).collect();
/// let late = plan.late_shares(&runs)?[0];
/// assert!(late.doubt.is_none() && late.share.is_some_and(|share| share.value < 1e-6));
/// # Ok::<(), effcap_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SplittingPlan {
    /// Those that are answered, ascending.
    delays: Vec<f64>,
    /// The delay that no bit can exceed.
    longest: Option<f64>,
    /// No climb is needed if no delay can be exceeded.
    climb: Result<Option<Climb>, DelayDoubt>,
}

/// The record of one replication of a [`SplittingPlan`]. Its serialised form is for caches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SplittingRun(Harvest);

/// The share of bits, or of packets, that are later than a delay. See [`SplittingPlan`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct RareShare {
    /// The delay.
    pub delay: Seconds,
    /// `None` if nothing could be measured. A value of 0 has an interval from 0 to an upper limit,
    /// which is 0 too where no bit can be so late.
    pub share: Option<Estimate>,
    /// `None` if the share is reliable.
    pub doubt: Option<DelayDoubt>,
}

fn checked_delays(delays: &[Seconds]) -> Result<Vec<f64>, Error> {
    if !delays.iter().all(|delay| (1e-9..=1e12).contains(&delay.0)) {
        return Err(invalid("delay_bound", "must lie between the limits 1 ns and 1e12 s"));
    }
    if !(1..=MOST_DELAYS).contains(&delays.len())
        || !delays.is_sorted_by(|first, second| first < second)
    {
        return Err(invalid("delay_bound", "must be a rising list of 1 to 1,000 delays"));
    }
    Ok(delays.iter().map(|delay| delay.0).collect())
}

impl Simulator {
    /// Plans to measure the share that is later than `bound`, down to 1e-14. Sixteen replications
    /// give about ± ten times `precision`, or ±25% if that is less. Their work is limited to some
    /// seconds at a precision of 0.01 or coarser.
    pub fn plan_late_share(
        &self,
        load: &Load,
        bound: Seconds,
        precision: f64,
    ) -> Result<SplittingPlan, Error> {
        self.plan_splitting(load, &[bound], DEEPEST, precision)
    }

    /// As [`Self::plan_late_share`] for rising `delays`, up to the first whose share is below 1e-9.
    pub fn plan_delay_tail(
        &self,
        load: &Load,
        delays: &[Seconds],
        precision: f64,
    ) -> Result<SplittingPlan, Error> {
        self.plan_splitting(load, delays, TAIL_DEPTH, precision)
    }

    /// Runs one independent replication, by a plan of this simulator.
    pub fn run_splitting(&self, plan: &SplittingPlan, replication: u64) -> SplittingRun {
        let key = self.key(Purpose::Splitting, replication);
        SplittingRun(plan.climb().map(|climb| climb.run(&self.rules, key)).unwrap_or_default())
    }

    fn plan_splitting(
        &self,
        load: &Load,
        delays: &[Seconds],
        depth: f64,
        precision: f64,
    ) -> Result<SplittingPlan, Error> {
        check_precision(precision)?;
        let mut delays = checked_delays(delays)?;
        let mut scout =
            Scout::new(self, (load.traffic, load.delay_of), load.rate, load.error_rate)?;
        let (low, high) = scout.throughput_range();
        if (load.arrival_rate - scout.throughput.value).abs() <= 2.0 * (high - low) {
            scout.measure_throughput(32.0)?;
        }
        let longest = scout.longest_delay(load.arrival_rate);
        let possible =
            delays.partition_point(|&delay| longest.is_none_or(|longest| delay < longest));
        delays.truncate(possible + 1);
        if possible == 0 {
            return Ok(SplittingPlan { delays, longest, climb: Ok(None) });
        }
        let is_stable = load.arrival_rate < scout.throughput_range().0;
        if !is_stable || scout.is_too_fine() {
            let doubt = if is_stable { DelayDoubt::TooManyArrivals } else { DelayDoubt::Unstable };
            return Ok(SplittingPlan { delays: vec![delays[0]], longest, climb: Err(doubt) });
        }

        let aim = SurveyAim {
            delay: delays[possible - 1],
            share: depth,
            resolution: f64::INFINITY,
            trees: PILOT_TREES,
            work: PILOT_WORK,
        };
        let scouted = scout.survey(vec![(load.arrival_rate, 1.0)], aim, 0);
        let survey = &scouted.survey;
        delays.truncate(1 + delays.partition_point(|&delay| delay < survey.delay_at(depth)));
        let mut counted = delays[..possible.min(delays.len())].to_vec();
        let top = counted[counted.len() - 1].min(survey.delay_at(DEEPEST));
        // What cannot be reached is bounded by the share at a shorter delay.
        counted.extend([top, survey.longest_seen().min(top)]);
        counted.sort_by(f64::total_cmp);
        counted.dedup();
        let effort = ClimbEffort {
            precision: share_precision(precision),
            most_work: MOST_WORK * relative_work(precision).max(1.0),
        };
        Ok(SplittingPlan {
            delays,
            longest,
            climb: Ok(Some(Climb::new(scouted, top, counted, effort))),
        })
    }
}

impl SplittingPlan {
    fn climb(&self) -> Option<&Climb> {
        self.climb.as_ref().ok()?.as_ref()
    }

    /// About the processor time of one replication; 0 if the answer needs none.
    pub fn replication_cost(&self) -> Seconds {
        Seconds(self.climb().map_or(0.0, Climb::seconds))
    }

    /// Pools the replications that were run by this plan. There is a share for each delay that the
    /// plan reaches, and always for the first.
    pub fn late_shares(&self, runs: &[SplittingRun]) -> Result<Vec<RareShare>, Error> {
        let harvests: Vec<&Harvest> = runs.iter().map(|run| &run.0).collect();
        if runs.is_empty()
            || self.climb().is_some_and(|climb| !harvests.iter().all(|harvest| climb.fits(harvest)))
        {
            return Err(invalid("replications", "must be at least 1, and all of this plan"));
        }
        let answer = |&delay: &f64| {
            let (share, doubt) = match &self.climb {
                Err(doubt) => (None, Some(*doubt)),
                Ok(Some(climb)) if self.longest.is_none_or(|longest| delay < longest) => {
                    judge(climb, &harvests, delay)
                }
                Ok(_) => (Some(at_most(0.0)), None),
            };
            RareShare { delay: Seconds(delay), share, doubt }
        };
        Ok(self.delays.iter().map(answer).collect())
    }
}

fn at_most(limit: f64) -> Estimate {
    Estimate { value: 0.0, interval: Some((0.0, limit)) }
}

/// The share at `delay`, or failing that an upper limit from a shorter delay.
fn judge(
    climb: &Climb,
    harvests: &[&Harvest],
    delay: f64,
) -> (Option<Estimate>, Option<DelayDoubt>) {
    let index = climb.delays.partition_point(|&shorter| shorter < delay);
    let is_precise = |share: &Estimate| log_error(*share) <= WIDEST_RELIABLE;
    let (share, doubt) = (pooled_share(harvests, 0, index), climb.doubt(harvests));
    if share.as_ref().is_some_and(is_precise) {
        return (share, doubt);
    }
    let shorter = (0..index).rev().filter_map(|shorter| pooled_share(harvests, 0, shorter));
    let limit =
        shorter.filter(|share| log_error(*share) <= 1.0).find_map(|share| Some(share.interval?.1));
    match (share, limit) {
        (_, Some(limit)) if limit < NEGLIGIBLE => (Some(at_most(limit)), doubt),
        (Some(_), _) => (share, doubt.or(Some(DelayDoubt::Imprecise))),
        (None, _) => (limit.map(at_most), doubt.or(Some(DelayDoubt::Unreached))),
    }
}
