//! Where the search for the largest load begins.

use effcap_model::{Error, StreamKey};

use super::load::SiteLoadPlan;
use super::probe::SiteProbe;
use super::question::{SiteLoadQuestion, SiteSplitting};
use super::search::{LIGHTEST_SHARES, LoadSearch};
use super::trials::SiteLoadTrials;
use crate::rules::NANOS_A_SECOND;
use crate::site::scene::drop::SiteDrop;
use crate::site::scene::streams::SiteStream;

impl SiteDrop {
    /// Searches for the answer to `question`, and plans its measurement. The search has up to
    /// twenty steps of at most two seconds at the usual precision. It asks `may_continue` before
    /// each, and gives `None` if that says no.
    ///
    /// ```
    /// use effcap_model::units::{Decibels, Seconds};
    /// use effcap_model::{ErrorRate, Traffic};
    /// use effcap_sim::site::*;
    ///
    /// let mut site = SiteDescription::default();
    /// site.radios = vec![Radio::new("cell", RadioKind::Laa), Radio::new("phone", RadioKind::Laa)];
    /// site.radios[0].to.push("phone".into());
    /// site.radios[0].per = ErrorRate::new(0.1)?;
    /// site.losses.push(GivenLoss::new("cell", "phone", Decibels(70.0)));
    /// let drop = Deployment::new(site)?.draw(1, 0)?;
    ///
    /// let (links, splitting) = (drop.links_of(RadioKind::Laa), SiteSplitting::new(0.02)?);
    /// let question = SiteLoadQuestion::new(&links, Traffic::Constant, Seconds(0.02), 1e-6)?;
    /// let plan = drop.plan_largest_load(&question, splitting, || true)?.expect("not cancelled");
    /// let runs = (0..16).map(|index| drop.run_largest_load(&question, &plan, index));
    /// let answer = plan.largest_load(&runs.collect::<Result<Vec<_>, _>>()?)?;
    /// assert!(answer.admissible_rate.is_some_and(|rate| (25e6..40e6).contains(&rate.value)));
    /// # Ok::<(), SiteError>(())
    /// ```
    pub fn plan_largest_load(
        &self,
        question: &SiteLoadQuestion,
        splitting: SiteSplitting,
        may_continue: impl FnMut() -> bool,
    ) -> Result<Option<SiteLoadPlan>, Error> {
        let key = self.key(SiteStream::LoadSearch);
        let (weakest, ceiling) = self.saturated_rates(question, splitting, key.child(0))?;
        let trials = SiteLoadTrials::below(ceiling);
        LoadSearch::new(self, question, splitting, may_continue, trials).into_plan(weakest)
    }

    /// About the least throughput of the links when all are saturated, which is 0 if one can never
    /// succeed, and a rate that one of them cannot pass.
    fn saturated_rates(
        &self,
        question: &SiteLoadQuestion,
        splitting: SiteSplitting,
        key: StreamKey,
    ) -> Result<(f64, f64), Error> {
        let saturated = self.with_load(&question.links, None)?;
        let (rules, links) = saturated.around(&question.links);
        if links.iter().any(|&link| rules.reach.fails_from[link] == 0) {
            return Ok((0.0, 0.0));
        }
        let probe = SiteProbe::new(rules, &links, splitting, key);
        let (mut weakest, mut ceiling) = (f64::INFINITY, f64::INFINITY);
        for &link in &links {
            // Even a vanishing burst takes a countdown, so no load gets more than full bursts do.
            let cycle = rules.lone_cycle(rules.links[link].sender) as f64 / NANOS_A_SECOND;
            ceiling = ceiling.min(rules.links[link].burst_bits / cycle);
            weakest = weakest.min(probe.counts()[link].bits / probe.seconds());
        }
        // A link that saturated neighbours starve may still carry a light load beside light ones.
        Ok((weakest.max(LIGHTEST_SHARES[0] * ceiling / links.len() as f64), ceiling))
    }
}
