//! A link's share of late bits at the bound or along its tail, from plain runs or by splitting.

use effcap_model::units::Seconds;
use effcap_sim::site::{LinkLateShare, LinkTailPlan, LinkTailRun, SiteDelays};

use super::rare::{LinkLateness, split_delays};
use super::runs::DropRuns;
use crate::base::Result;
use crate::stages::tail::tail_delays;

/// A tail runs to its first share below this.
const LAST_SHARE: f64 = 1e-9;

/// What has been measured of one link's delays.
pub(super) struct LinkEvidence<'a> {
    pub plain: &'a SiteDelays,
    pub split: Option<(LinkTailPlan, Vec<LinkTailRun>)>,
}

impl LinkEvidence<'_> {
    pub fn at_bound(&self, bound: Seconds) -> Result<LinkLateness> {
        let direct = LinkLateness::direct(self.plain, bound);
        Ok(match &self.split {
            Some((plan, runs)) => direct.or_split(plan.late_share(runs, bound)?),
            None => direct,
        })
    }

    /// Splitting's answers for the first of the tail's delays.
    fn split_tail(&self) -> Result<Vec<LinkLateShare>> {
        let Some((plan, runs)) = &self.split else { return Ok(Vec::new()) };
        let mut tail = Vec::new();
        for delay in split_delays() {
            let late = plan.late_share(runs, delay)?;
            tail.push(late);
            let is_last =
                late.share.map_or(delay >= self.plain.longest(), |it| it.value < LAST_SHARE);
            if is_last {
                break;
            }
        }
        Ok(tail)
    }

    /// The tail as far as either method reaches.
    pub fn tail(&self, runs: &DropRuns) -> Result<Vec<(Seconds, LinkLateness)>> {
        let rare = self.split_tail()?;
        let reached = rare.iter().take_while(|late| late.share.is_some()).count();
        let seen = tail_delays().take_while(|&delay| delay < self.plain.longest()).count();
        let mut tail = Vec::new();
        for (index, delay) in tail_delays().take(seen.max(reached).max(1)).enumerate() {
            let direct = LinkLateness::direct(self.plain, delay);
            let split = rare
                .get(index)
                .filter(|_| runs.always_splits() || !runs.is_seen_at(self.plain, delay));
            tail.push((delay, split.map_or(direct, |&split| direct.or_split(split))));
        }
        Ok(tail)
    }
}
