//! Shares of late bits too small for plain runs.

use effcap_model::Error;
use effcap_model::units::Seconds;
use serde::{Deserialize, Serialize};

use super::planned::{Planned, of_another_plan};
use super::sampler::{Pilot, PilotAim, RareStream, Sample, Sampler, Splitting};
use super::weighted::{WeightedDelays, log_error};
use crate::checks::{between, invalid};
use crate::statistics::doubt::DelayDoubt;
use crate::statistics::estimate::Estimate;
use crate::statistics::precision::Precision;

/// A tail ends with the first share below this, which leaves room for the pilot's error at 1e-9.
const TAIL_DEPTH: f64 = 4e-10;
/// Below this, a share is only bounded from above.
const DEEPEST: f64 = 1e-14;
/// An upper limit below this is an answer.
const NEGLIGIBLE: f64 = 1e-11;
/// The widest interval of a reliable share, and of one that gives a limit, as [`log_error`].
const WIDEST_SHARE: f64 = 0.4;
const WIDEST_LIMIT: f64 = 1.0;
/// The limits on the work of the pilot, and of all replications, at the usual precision.
const PILOT_WORK: f64 = 1.5;
const MOST_WORK: f64 = 8.0;
const PILOT_SAMPLES: f64 = 30.0;
const MOST_DELAYS: usize = 1000;

/// The share of bits, or of packets, that are later than a delay.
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

/// What a pilot chose for measuring rare delays.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LatePlan<S> {
    /// Those that are answered, ascending.
    delays: Vec<f64>,
    /// The delay that no bit can exceed.
    longest: Option<f64>,
    /// No splitting is needed if no delay can be exceeded.
    planned: Result<Option<Planned<S>>, DelayDoubt>,
}

pub(crate) fn check_delay(delay: Seconds) -> Result<(), Error> {
    between("delay_bound", delay.0, 1e-9, 1e12)
}

impl<S: Splitting> LatePlan<S> {
    /// For the share that is later than `bound`, down to 1e-14.
    pub fn at_bound(
        sampler: &impl Sampler<Splitting = S>,
        bound: Seconds,
        precision: Precision,
    ) -> Result<Self, Error> {
        Self::new(sampler, &[bound], DEEPEST, precision)
    }

    /// For rising `delays`, up to the first whose share is below 1e-9.
    pub fn along_tail(
        sampler: &impl Sampler<Splitting = S>,
        delays: &[Seconds],
        precision: Precision,
    ) -> Result<Self, Error> {
        Self::new(sampler, delays, TAIL_DEPTH, precision)
    }

    fn new(
        sampler: &impl Sampler<Splitting = S>,
        delays: &[Seconds],
        depth: f64,
        precision: Precision,
    ) -> Result<Self, Error> {
        delays.iter().copied().try_for_each(check_delay)?;
        if !(1..=MOST_DELAYS).contains(&delays.len()) || !delays.is_sorted_by(|a, b| a < b) {
            return Err(invalid("delay_bound", "must be a rising list of 1 to 1,000 delays"));
        }
        let longest = sampler.longest_delay(None);
        let possible = delays.partition_point(|delay| longest.is_none_or(|most| delay.0 < most));
        let mut delays: Vec<f64> = delays.iter().take(possible + 1).map(|delay| delay.0).collect();
        if possible == 0 {
            return Ok(Self { delays, longest, planned: Ok(None) });
        }
        let aim = PilotAim {
            delay: delays[possible - 1],
            share: depth,
            bound: None,
            samples: PILOT_SAMPLES,
            work: PILOT_WORK * precision.pilot_effort(),
            precision,
            stream: RareStream::LatePilot.key(0),
        };
        let pilot = sampler.pilot(None, aim);
        let end = pilot.as_ref().map_or(0.0, |pilot| pilot.delay_at(depth));
        delays.truncate(1 + delays.partition_point(|&delay| delay < end));
        let planned = pilot.map(|pilot| {
            let top = delays[possible.min(delays.len()) - 1].min(pilot.delay_at(DEEPEST));
            let most_work = MOST_WORK * precision.effort(0.5);
            Some(Planned::new(
                &pilot,
                pilot.splitting(top, &delays, None),
                precision.of_share(),
                most_work,
            ))
        });
        Ok(Self { delays, longest, planned })
    }

    fn planned(&self) -> Option<&Planned<S>> {
        self.planned.as_ref().ok()?.as_ref()
    }

    /// The last delay that it answers; `None` if it can measure nothing.
    pub(crate) fn end(&self) -> Option<Seconds> {
        self.delays.last().copied().map(Seconds).filter(|_| self.planned.is_ok())
    }

    /// About the processor seconds of one replication; 0 if the answer needs none.
    pub fn cost(&self) -> f64 {
        self.planned().map_or(0.0, Planned::cost)
    }

    /// Runs one independent replication.
    pub fn run(&self, host: &S::Host, replication: u64) -> Sample {
        let stream = RareStream::LateShare.key(replication);
        self.planned().map(|planned| planned.run(host, stream)).unwrap_or_default()
    }

    pub(crate) fn fits(&self, sample: &Sample) -> bool {
        self.planned().is_none_or(|planned| planned.fits(sample))
    }

    /// Pools its replications. There is a share for each delay that the plan reaches, and always
    /// for the first.
    pub fn late_shares<'a>(
        &self,
        samples: impl ExactSizeIterator<Item = &'a Sample>,
    ) -> Result<Vec<RareShare>, Error> {
        self.shares_at(samples, &self.delays)
    }

    pub(crate) fn shares_at<'a>(
        &self,
        samples: impl ExactSizeIterator<Item = &'a Sample>,
        delays: &[f64],
    ) -> Result<Vec<RareShare>, Error> {
        if samples.len() == 0 {
            return Err(of_another_plan());
        }
        let pooled = self.planned().map(|planned| planned.pool(samples)).transpose()?;
        let answer = |&delay: &f64| {
            let (share, doubt) = match (&self.planned, &pooled) {
                (Err(doubt), _) => (None, Some(*doubt)),
                (_, Some(pooled)) if self.longest.is_none_or(|longest| delay < longest) => {
                    let (share, doubt) = judge(&pooled.delays[0], delay);
                    (share, pooled.doubt.or(doubt))
                }
                _ => (Some(at_most(0.0)), None),
            };
            RareShare { delay: Seconds(delay), share, doubt }
        };
        Ok(delays.iter().map(answer).collect())
    }
}

fn at_most(limit: f64) -> Estimate {
    Estimate::between(0.0, 0.0, limit)
}

/// The upper end of the share at the longest delay, up to `bound`, at which it has one that holds.
fn upper_limit(delays: &WeightedDelays, bound: f64) -> Option<f64> {
    let levels = std::iter::successors(Some(DEEPEST), |level| Some(2.0 * level));
    levels.take_while(|&level| level < 1.0).find_map(|level| {
        let delay = delays.quantile(level)?.estimate.value.min(bound);
        delays.trusted_share(delay, WIDEST_LIMIT)?.high()
    })
}

/// The share at `delay`, or failing that an upper limit from a shorter delay.
fn judge(delays: &WeightedDelays, delay: f64) -> (Option<Estimate>, Option<DelayDoubt>) {
    if let Some(share) = delays.trusted_share(delay, WIDEST_SHARE) {
        return (Some(share), None);
    }
    match (delays.share(delay).map(|worst| worst.estimate), upper_limit(delays, delay)) {
        (_, Some(limit)) if limit < NEGLIGIBLE => (Some(at_most(limit)), None),
        (Some(share), Some(limit)) if log_error(share) > WIDEST_LIMIT => {
            (Some(Estimate::between(0.0, share.value, limit)), Some(DelayDoubt::Imprecise))
        }
        (Some(share), _) => (Some(share), Some(DelayDoubt::Imprecise)),
        (None, limit) => (limit.map(at_most), Some(DelayDoubt::Unreached)),
    }
}
