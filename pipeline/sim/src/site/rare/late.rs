//! The share of a link's data that is later than a bound, however small.

use effcap_model::Error;
use effcap_model::units::Seconds;
use serde::{Deserialize, Serialize};

use super::climb::ClimbYield;
use super::doubt::SiteDoubt;
use super::planned::PlannedClimb;
use super::probe::SiteProbe;
use super::question::{ROUGHEST_SHARE, SiteSplitting, check_bound};
use super::survey::{SiteAim, SiteSurvey};
use super::watched::WatchedDelays;
use crate::estimate::Estimate;
use crate::rules::invalid;
use crate::site::scene::drop::SiteDrop;
use crate::site::scene::streams::SiteStream;

/// Splitting stops at shares this small.
const SMALLEST_SHARE: f64 = 1e-14;
/// A whole tail is planned to this share, which is safely below 1e-9.
const TAIL_DEPTH: f64 = 4e-10;
/// The limit on the processor seconds of 16 replications, at the usual precision.
const LATE_SHARE_WORK: f64 = 8.0;
/// An upper limit below this is an answer.
const NEGLIGIBLE_SHARE: f64 = 1e-11;
/// An upper limit is sought at shares that rise by this factor.
const LIMIT_STEP: f64 = 2.0;

/// What a pilot chose for measuring a link's late share. Its serialised form is for caches.
///
/// ```
/// use effcap_model::units::{BitRate, Decibels, Seconds};
/// use effcap_model::{ErrorRate, Traffic};
/// use effcap_sim::site::*;
///
/// // A lone station that loses a tenth of its bursts.
/// let mut site = SiteDescription::default();
/// site.radios = vec![Radio::new("cell", RadioKind::Laa), Radio::new("phone", RadioKind::Laa)];
/// site.radios[0].to.push("phone".into());
/// site.radios[0].per = ErrorRate::new(0.1)?;
/// site.radios[0].load = Some(OfferedLoad::new(Traffic::Constant, BitRate(20e6)));
/// site.losses.push(GivenLoss::new("cell", "phone", Decibels(70.0)));
/// let drop = Deployment::new(site)?.draw(1, 0)?;
///
/// let plan = drop.plan_late_share(0, Seconds(0.02), SiteSplitting::new(0.02)?)?;
/// let runs = (0..16).map(|index| drop.run_late_share(&plan, index));
/// let late = plan.late_share(&runs.collect::<Result<Vec<_>, _>>()?, Seconds(0.02))?;
/// assert!(late.share.is_some_and(|share| 0.0 < share.value && share.value < 1e-6));
/// # Ok::<(), SiteError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LinkTailPlan {
    link: usize,
    climb: Result<PlannedClimb, SiteDoubt>,
}

/// The record of one replication of a [`LinkTailPlan`]. Its serialised form is for caches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LinkTailRun(ClimbYield);

/// The share of a link's bits or packets that are late.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LinkLateShare {
    /// `None` if the queue does not settle. Where the bound is out of reach, the interval runs
    /// from 0 to the upper limit at a shorter delay.
    pub share: Option<Estimate>,
    /// `None` if the share can be trusted.
    pub doubt: Option<SiteDoubt>,
}

impl SiteDrop {
    /// Runs the pilot for the share of a link's data that is later than `bound`. It takes up to
    /// two seconds at the usual precision. The link must have a load.
    pub fn plan_late_share(
        &self,
        link: usize,
        bound: Seconds,
        splitting: SiteSplitting,
    ) -> Result<LinkTailPlan, Error> {
        self.check_late_question(link, bound)?;
        let aim = SiteAim { delay: bound.0, share: SMALLEST_SHARE };
        let climb = self.survey_link(link, aim, splitting).map(|survey| {
            // Short of the bound there is only an upper limit to find.
            let is_short = survey.top < bound.0;
            let precision = if is_short { ROUGHEST_SHARE } else { splitting.share_precision() };
            survey.plan(precision, LATE_SHARE_WORK * splitting.effort())
        });
        Ok(LinkTailPlan { link, climb })
    }

    /// Runs a pilot for the bound to plan a link's whole tail with: the first of the ascending
    /// `delays` that less than 1e-9 of its data seems to exceed, or else the last.
    pub fn find_tail_end(
        &self,
        link: usize,
        delays: &[Seconds],
        splitting: SiteSplitting,
    ) -> Result<Seconds, Error> {
        let last = *delays.last().ok_or_else(|| invalid("delay_bound", "is needed for a tail"))?;
        self.check_late_question(link, last)?;
        let survey =
            self.survey_link(link, SiteAim { delay: last.0, share: TAIL_DEPTH }, splitting);
        let end = survey.map_or(last.0, |survey| survey.delay_exceeded_by(TAIL_DEPTH));
        Ok(delays.iter().copied().find(|delay| delay.0 >= end).unwrap_or(last))
    }

    fn check_late_question(&self, link: usize, bound: Seconds) -> Result<(), Error> {
        check_bound(bound)?;
        if self.links().get(link).is_none_or(|link| link.load.is_none()) {
            return Err(invalid("arrival_rate", "is needed on a link whose delays are asked for"));
        }
        Ok(())
    }

    fn survey_link(
        &self,
        link: usize,
        aim: SiteAim,
        splitting: SiteSplitting,
    ) -> Result<SiteSurvey, SiteDoubt> {
        let (rules, links) = self.around(&[link]);
        let key = self.key(SiteStream::Pilot).child(link as u64);
        let probe = SiteProbe::new(rules, &links, splitting, key.child(0));
        SiteSurvey::new(rules, &links, probe, aim, splitting, key)
    }

    /// Runs one independent replication by a plan of this drop.
    pub fn run_late_share(&self, plan: &LinkTailPlan, index: u64) -> Result<LinkTailRun, Error> {
        let key = self.key(SiteStream::Splitting).child(plan.link as u64).child(index);
        match &plan.climb {
            Ok(planned) => planned.run(self.around(&[plan.link]).0, key).map(LinkTailRun),
            Err(_) => Ok(LinkTailRun(ClimbYield::default())),
        }
    }
}

impl LinkTailPlan {
    /// About the processor seconds of one replication; 0 if the answer needs none.
    pub fn replication_cost(&self) -> f64 {
        self.climb.as_ref().map_or(0.0, PlannedClimb::cost)
    }

    /// Pools replications of this plan, for any `delay`. Beyond its bound they soon say little.
    pub fn late_share(&self, runs: &[LinkTailRun], delay: Seconds) -> Result<LinkLateShare, Error> {
        check_bound(delay)?;
        let planned = match &self.climb {
            Ok(planned) => planned,
            Err(doubt) => return Ok(LinkLateShare { share: None, doubt: Some(*doubt) }),
        };
        let (delays, doubt) = planned.pool(&runs.iter().map(|run| &run.0).collect::<Vec<_>>())?;
        let late = match delays.trusted_share(0, delay.0) {
            Some(share) => LinkLateShare { share: Some(leaning(share)), doubt: None },
            None => out_of_reach(&delays, delay.0),
        };
        Ok(LinkLateShare { doubt: doubt.or(late.doubt), ..late })
    }
}

/// The upper end of the share at the longest delay, up to `bound`, at which it can be trusted.
fn upper_limit(delays: &WatchedDelays, bound: f64) -> Option<f64> {
    let mut level = SMALLEST_SHARE;
    while level < 1.0 {
        let delay = delays.worst_quantile(level)?.1.value.min(bound);
        if let Some(share) = delays.trusted_share(0, delay) {
            return Some(leaning(share).interval?.1);
        }
        level *= LIMIT_STEP;
    }
    None
}

/// What can be said of a share that too few copies carry.
fn out_of_reach(delays: &WatchedDelays, bound: f64) -> LinkLateShare {
    let seen = delays.worst_share(bound);
    let value = seen.map_or(0.0, |share| share.value);
    let limit = upper_limit(delays, bound).map(|limit| limit.max(value));
    let doubt = if seen.is_some() { SiteDoubt::Imprecise } else { SiteDoubt::Unreached };
    LinkLateShare {
        share: Some(Estimate { value, interval: limit.map(|limit| (0.0, limit)) }),
        doubt: limit.is_none_or(|limit| limit > NEGLIGIBLE_SHARE).then_some(doubt),
    }
}

/// Sums of weights lean to the right, so their interval is made symmetric in the logarithm.
fn leaning(share: Estimate) -> Estimate {
    let interval = share.interval.map(|(_, high)| {
        let factor = libm::exp(high / share.value - 1.0);
        (share.value / factor, (share.value * factor).min(1.0))
    });
    Estimate { value: share.value, interval }
}
