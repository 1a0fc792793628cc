//! Rare delays and the largest load on a site's links, by [`crate::rare`].

use std::fmt::{self, Display, Formatter};

use effcap_model::units::{BitRate, Seconds};
use effcap_model::{Error, Traffic};
use serde::{Deserialize, Serialize};

use super::input::radio::OfferedLoad;
use super::scene::drop::SiteDrop;
use super::splitting::{LinkSampler, Restart};
use crate::checks::{between, invalid};
use crate::rare::late::{LatePlan, RareShare, check_delay};
use crate::rare::load::{LargestLoad, LargestLoadPlan, LoadRun};
use crate::rare::sampler::{Sample, Sampler};
use crate::statistics::doubt::DelayDoubt;
use crate::statistics::estimate::Estimate;
use crate::statistics::precision::Precision;

/// A [`DelayDoubt`] about a site. It prints as a clause.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SiteDoubt {
    /// A link does not keep up with its load.
    Overloaded,
    /// A link delivers next to nothing.
    Starved,
    /// The queues change too slowly, or the site is too large, for the work allowed.
    Unsettled,
    /// No copy got so late.
    Unreached,
    /// The interval is too wide to be trusted, or there is none.
    Imprecise,
    /// The bound is so near the shortest feasible delay that any load may miss it.
    Borderline,
    /// A load's interval rests on shares of late bits that are themselves too uncertain.
    RoughShares,
}

impl SiteDoubt {
    fn of(doubt: DelayDoubt) -> Self {
        match doubt {
            DelayDoubt::Unstable => Self::Overloaded,
            DelayDoubt::Starved => Self::Starved,
            DelayDoubt::Unsettled | DelayDoubt::TooManyArrivals => Self::Unsettled,
            DelayDoubt::Unreached => Self::Unreached,
            DelayDoubt::Imprecise => Self::Imprecise,
            DelayDoubt::Borderline => Self::Borderline,
            DelayDoubt::RoughShares => Self::RoughShares,
        }
    }
}

impl Display for SiteDoubt {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let doubt = match self {
            Self::Overloaded => DelayDoubt::Unstable,
            Self::Starved => DelayDoubt::Starved,
            Self::Unsettled => DelayDoubt::Unsettled,
            Self::Unreached => DelayDoubt::Unreached,
            Self::Imprecise => DelayDoubt::Imprecise,
            Self::Borderline => DelayDoubt::Borderline,
            Self::RoughShares => DelayDoubt::RoughShares,
        };
        doubt.fmt(out)
    }
}

/// How rare delays are measured.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SiteSplitting {
    precision: Precision,
    of_packets: bool,
}

impl SiteSplitting {
    /// Aims at a 95% interval of ± `precision` (relative, 1e-4 to 0.1) for a load or a delay from
    /// 16 replications. A late share is far steeper, and gets ten times that, up to ±25%.
    ///
    /// At 0.01 a pilot and 16 replications together are limited to about ten seconds of a
    /// processor for a late share, and half a minute for a load. The limit grows
    /// with the inverse square of `precision`.
    pub fn new(precision: f64) -> Result<Self, Error> {
        Ok(Self { precision: Precision::new(precision)?, of_packets: false })
    }

    /// Gives each packet the delay of its last bit.
    #[must_use]
    pub fn of_packets(self) -> Self {
        Self { of_packets: true, ..self }
    }
}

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
/// let (bound, splitting) = (Seconds(0.02), SiteSplitting::new(0.02)?);
/// let plan = drop.plan_late_share(0, bound, splitting)?;
/// let runs = (0..16).map(|index| drop.run_late_share(&plan, index));
/// let late = plan.late_share(&runs.collect::<Result<Vec<_>, _>>()?, bound)?;
/// assert!(late.share.is_some_and(|share| 0.0 < share.value && share.value < 1e-6));
///
/// // The load at which one bit in a million is late.
/// let question = SiteLoadQuestion::new(&[0], Traffic::Constant, bound, 1e-6)?;
/// let plan = drop.plan_largest_load(&question, splitting, || true)?.expect("not cancelled");
/// let runs = (0..16).map(|index| drop.run_largest_load(&question, &plan, index));
/// let answer = plan.largest_load(&runs.collect::<Result<Vec<_>, _>>()?)?;
/// assert!(answer.admissible_rate.is_some_and(|rate| (25e6..40e6).contains(&rate.value)));
/// # Ok::<(), SiteError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LinkTailPlan(LatePlan<Restart>);

/// The record of one replication of a [`LinkTailPlan`]. Its serialised form is for caches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LinkTailRun(Sample);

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

impl LinkTailPlan {
    /// About the processor seconds of one replication; 0 if the answer needs none.
    pub fn replication_cost(&self) -> f64 {
        self.0.cost()
    }

    /// Pools replications of this plan, for any `delay`. Beyond its bound they soon say little.
    pub fn late_share(&self, runs: &[LinkTailRun], delay: Seconds) -> Result<LinkLateShare, Error> {
        check_delay(delay)?;
        let RareShare { share, doubt, .. } =
            self.0.shares_at(runs.iter().map(|run| &run.0), &[delay.0])?[0];
        Ok(LinkLateShare { share, doubt: doubt.map(SiteDoubt::of) })
    }
}

/// Asks for the largest mean rate of some traffic that each of some links can be offered at once,
/// so that none has more than the share `violation` later than `delay_bound`.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct SiteLoadQuestion {
    links: Vec<usize>,
    traffic: Traffic,
    bound: Seconds,
    violation: f64,
}

impl SiteLoadQuestion {
    /// `links` are usually the stations', from [`links_of`](SiteDrop::links_of). Their own loads
    /// are replaced; all other links keep theirs. `violation` may be 1e-12 to 0.5.
    pub fn new(
        links: &[usize],
        traffic: Traffic,
        delay_bound: Seconds,
        violation: f64,
    ) -> Result<Self, Error> {
        if links.is_empty() {
            let requirement = "asks for the load of the stations' links, but there are none";
            return Err(invalid("violation", requirement));
        }
        traffic.validate()?;
        between("delay_bound", delay_bound.0, 1e-6, 1e3)?;
        between("violation", violation, 1e-12, 0.5)?;
        let mut links = links.to_vec();
        links.sort_unstable();
        links.dedup();
        Ok(Self { links, traffic, bound: delay_bound, violation })
    }
}

/// What a search chose for measuring a [`SiteLargestLoad`]. Its serialised form is for caches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SiteLoadPlan {
    links: Vec<usize>,
    plan: LargestLoadPlan<Restart>,
}

/// The record of one replication of a [`SiteLoadPlan`]. Its serialised form is for caches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SiteLoadRun(LoadRun);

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

impl SiteLoadPlan {
    /// About the processor seconds of one replication; 0 if the answer needs none.
    pub fn replication_cost(&self) -> f64 {
        self.plan.cost()
    }

    /// Pools the replications that were run by this plan.
    pub fn largest_load(&self, runs: &[SiteLoadRun]) -> Result<SiteLargestLoad, Error> {
        let LargestLoad { feasible, admissible_rate, shortest_delay, doubt, limiting_queue } =
            self.plan.largest_load(runs.iter().map(|run| &run.0))?;
        let limiting_link = limiting_queue.map(|queue| self.links[queue]);
        let doubt = doubt.map(SiteDoubt::of);
        Ok(SiteLargestLoad { feasible, admissible_rate, shortest_delay, limiting_link, doubt })
    }
}

fn check_fit(fits: bool) -> Result<(), Error> {
    if fits { Ok(()) } else { Err(invalid("drops", "must be the one that the plan was made for")) }
}

impl SiteDrop {
    #[doc(hidden)]
    pub fn late_sampler(&self, link: usize, of_packets: bool) -> Result<LinkSampler, Error> {
        if self.links().get(link).is_none_or(|link| link.load.is_none()) {
            return Err(invalid("arrival_rate", "is needed on a link whose delays are asked for"));
        }
        Ok(LinkSampler::new(self.clone(), vec![link], of_packets))
    }

    #[doc(hidden)]
    pub fn load_sampler(
        &self,
        question: &SiteLoadQuestion,
        of_packets: bool,
    ) -> Result<LinkSampler, Error> {
        let any_load = OfferedLoad::new(question.traffic, BitRate(1.0));
        let drop = self.with_load(&question.links, Some(any_load))?;
        Ok(LinkSampler::new(drop, question.links.clone(), of_packets))
    }

    /// Runs the pilot for the share of a link's data that is later than `bound`. It takes up to
    /// two seconds at the usual precision. The link must have a load. See [`LinkTailPlan`].
    pub fn plan_late_share(
        &self,
        link: usize,
        bound: Seconds,
        splitting: SiteSplitting,
    ) -> Result<LinkTailPlan, Error> {
        let sampler = self.late_sampler(link, splitting.of_packets)?;
        LatePlan::at_bound(&sampler, bound, splitting.precision).map(LinkTailPlan)
    }

    /// Runs a pilot for the bound to plan a link's whole tail with: the first of the ascending
    /// `delays` that less than 1e-9 of its data seems to exceed, or else the last.
    pub fn find_tail_end(
        &self,
        link: usize,
        delays: &[Seconds],
        splitting: SiteSplitting,
    ) -> Result<Seconds, Error> {
        let sampler = self.late_sampler(link, splitting.of_packets)?;
        let end = LatePlan::along_tail(&sampler, delays, splitting.precision)?.end();
        Ok(end.unwrap_or(delays[delays.len() - 1]))
    }

    /// Runs one independent replication by a plan of this drop.
    pub fn run_late_share(&self, plan: &LinkTailPlan, index: u64) -> Result<LinkTailRun, Error> {
        let sample = plan.0.run(self, index);
        check_fit(plan.0.fits(&sample)).map(|()| LinkTailRun(sample))
    }

    /// Searches for the answer to `question`, and plans its measurement. The search has up to a
    /// dozen steps of about a second at the usual precision. It asks `may_continue` before each,
    /// and gives `None` if that says no. [`LinkTailPlan`] shows it in use.
    pub fn plan_largest_load(
        &self,
        question: &SiteLoadQuestion,
        splitting: SiteSplitting,
        may_continue: impl FnMut() -> bool,
    ) -> Result<Option<SiteLoadPlan>, Error> {
        let sampler = self.load_sampler(question, splitting.of_packets)?;
        let (bound, violation, precision) =
            (question.bound, question.violation, splitting.precision);
        let plan = LargestLoadPlan::search(&sampler, bound, violation, precision, may_continue)?;
        Ok(plan.map(|plan| SiteLoadPlan { links: question.links.clone(), plan }))
    }

    /// Runs one independent replication, by the plan that this drop made for `question`.
    pub fn run_largest_load(
        &self,
        question: &SiteLoadQuestion,
        plan: &SiteLoadPlan,
        index: u64,
    ) -> Result<SiteLoadRun, Error> {
        let run = plan.plan.run(self.load_sampler(question, false)?.host(), index);
        check_fit(plan.plan.fits(&run)).map(|()| SiteLoadRun(run))
    }
}
