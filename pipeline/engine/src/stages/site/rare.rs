//! What plain replications cannot reach: rare delays, and the largest load that keeps them rare.

use std::ops::Range;

use effcap_model::units::Seconds;
use effcap_sim::Estimate;
use effcap_sim::site::{
    LinkLateShare, LinkPerformance, LinkTailPlan, LinkTailRun, SiteDelays, SiteDoubt,
    SiteLargestLoad, SiteLoadPlan, SiteLoadRun, SiteSplitting,
};

use super::runs::DropRuns;
use crate::base::{EngineError, Result};
use crate::cache::{Family, Work};
use crate::stages::splitting;
use crate::stages::tail::tail_delays;
use crate::vocabulary::Param;
use crate::vocabulary::choices::Estimator;

/// Splitting takes seconds for a link, so `auto` does it for at most so many in all drops.
pub(super) const MOST_SPLIT_LINKS: u64 = 24;
/// Plain runs give a late share that is off by at most this multiple of `precision`.
const SHARE_TOLERANCE: f64 = 25.0;
/// Splitting follows no longer delay, in seconds.
const LONGEST_SPLIT_DELAY: f64 = 1e3;

/// The delays of a tail that splitting can answer.
pub(super) fn split_delays() -> impl Iterator<Item = Seconds> {
    tail_delays().take_while(|delay| delay.0 <= LONGEST_SPLIT_DELAY)
}

/// The share of a link's data, or of several links', that is late.
#[derive(Debug, Clone, Copy)]
pub(super) struct LinkLateness {
    pub share: Estimate,
    pub is_reliable: bool,
    pub method: Estimator,
    /// What speaks against splitting, where plain runs do no better.
    pub doubt: Option<SiteDoubt>,
}

impl LinkLateness {
    pub fn direct(delays: &SiteDelays, bound: Seconds) -> Self {
        Self {
            share: delays.late_share(bound),
            is_reliable: delays.is_reliable(Some(bound)),
            method: Estimator::Direct,
            doubt: None,
        }
    }

    /// Splitting's answer, unless only this direct one holds.
    pub fn or_split(self, LinkLateShare { share, doubt, .. }: LinkLateShare) -> Self {
        match share {
            Some(share) if doubt.is_none() || !self.is_reliable => {
                Self { share, is_reliable: doubt.is_none(), method: Estimator::Splitting, doubt }
            }
            _ => Self { doubt: doubt.filter(|_| !self.is_reliable), ..self },
        }
    }
}

impl DropRuns<'_> {
    pub fn split_runs(&self) -> u64 {
        splitting::replications(self.case.point())
    }

    pub fn always_splits(&self) -> bool {
        self.case.point().is(Param::Estimator, Estimator::Splitting)
    }

    /// Whether `auto` leaves splitting out, because the links are too many.
    pub fn is_too_large_to_split(&self) -> bool {
        self.case.point().is(Param::Estimator, Estimator::Auto)
            && self.loaded_links().len() as u64 * self.case.drops() > MOST_SPLIT_LINKS
    }

    pub fn may_split(&self) -> bool {
        (self.case.bound().is_some() || self.case.is_tail())
            && self.case.splitting.is_some()
            && !self.is_too_large_to_split()
    }

    /// Whether plain runs give the share later than `delay` well enough.
    pub fn is_seen_at(&self, delays: &SiteDelays, delay: Seconds) -> bool {
        let allowed = SHARE_TOLERANCE * self.case.point().real(Param::Precision);
        delays.is_reliable(Some(delay)) && delays.late_share(delay).relative_error() <= allowed
    }

    /// Plain runs never see the end of a tail, which has no bound.
    fn is_well_seen(&self, link: &LinkPerformance) -> bool {
        let asked = link.delays.as_ref().zip(self.case.bound());
        asked.is_some_and(|(delays, bound)| self.is_seen_at(delays, bound))
    }

    /// The links whose late share is left to splitting, given what plain runs show of each link.
    pub fn links_to_split(&self, plain: &[LinkPerformance]) -> Vec<usize> {
        let links = self.drop.links();
        let mut wanted: Vec<usize> = if self.may_split() { self.loaded_links() } else { vec![] };
        wanted.retain(|&link| plain[link].delays.is_some());
        if !self.always_splits() {
            let (seen, mut unseen): (Vec<usize>, Vec<usize>) =
                wanted.into_iter().partition(|&link| self.is_well_seen(&plain[link]));
            if self.case.is_summary() {
                // Beside a link that is late often enough to be seen, the others add little.
                unseen.retain(|&link| seen.iter().all(|&it| links[it].kind != links[link].kind));
            }
            wanted = unseen;
        }
        wanted
    }

    /// The plan and the replications of splitting for a link, to its bound or its tail's end.
    pub fn split(
        &self,
        work: &Work,
        link: usize,
    ) -> Result<Option<(LinkTailPlan, Vec<LinkTailRun>)>> {
        let Some(splitting) = self.case.splitting else { return Ok(None) };
        let bound = match self.case.bound() {
            Some(bound) => bound,
            None => self.tail_end(work, link, splitting)?,
        };
        let shape = (self.family, link, bound, splitting);
        let plan = work.piece(Family::of(&("survey", shape)), 0, || {
            Ok(self.drop.plan_late_share(link, bound, splitting)?)
        })?;
        let family = Family::of(&("splitting", shape));
        let runs = work.each_piece(family, 0..self.split_runs(), |number| {
            Ok(self.drop.run_late_share(&plan, number)?)
        })?;
        Ok(Some((plan, runs)))
    }

    fn tail_end(&self, work: &Work, link: usize, splitting: SiteSplitting) -> Result<Seconds> {
        let end = work.piece(Family::of(&("tail end", self.family, link, splitting)), 0, || {
            let delays: Vec<Seconds> = split_delays().collect();
            Ok(self.drop.find_tail_end(link, &delays, splitting)?.0)
        });
        end.map(Seconds)
    }

    /// The search for the largest load and some of its replications, if it is sought.
    pub fn load_runs(
        &self,
        work: &Work,
        numbers: Range<u64>,
    ) -> Result<Option<(SiteLoadPlan, Vec<SiteLoadRun>)>> {
        let question = self.case.load_question(&self.drop)?;
        let Some((question, splitting)) = question.as_ref().zip(self.case.splitting) else {
            return Ok(None);
        };
        let shape = (self.family, question, splitting);
        let plan = work.piece(Family::of(&("load search", shape)), 0, || {
            let may_continue = || !work.monitor.is_cancelled();
            let plan = self.drop.plan_largest_load(question, splitting, may_continue)?;
            plan.ok_or(EngineError::Cancelled)
        })?;
        let family = Family::of(&("largest load", shape));
        let runs = work.each_piece(family, numbers, |number| {
            Ok(self.drop.run_largest_load(question, &plan, number)?)
        })?;
        Ok(Some((plan, runs)))
    }

    pub fn largest_load(&self, work: &Work) -> Result<Option<SiteLargestLoad>> {
        let Some((plan, runs)) = self.load_runs(work, 0..self.split_runs())? else {
            return Ok(None);
        };
        Ok(Some(plan.largest_load(&runs)?))
    }
}
