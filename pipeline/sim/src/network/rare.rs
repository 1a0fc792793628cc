//! Rare delays and the largest load of a station, by [`crate::rare`].

use effcap_model::units::{BitRate, Seconds};
use effcap_model::{DelayTarget, Error, ErrorRate, Traffic};
use serde::{Deserialize, Serialize};

use super::queue::{DelayOf, Load};
use super::simulator::Simulator;
use super::splitting::{StationSampler, WeightWindows};
use crate::rare::late::{LatePlan, RareShare};
use crate::rare::load::{LargestLoad, LargestLoadPlan, LoadRun};
use crate::rare::sampler::Sample;
use crate::statistics::precision::Precision;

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
pub struct SplittingPlan(LatePlan<WeightWindows>);

/// The record of one replication of a [`SplittingPlan`]. Its serialised form is for caches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SplittingRun(Sample);

impl SplittingPlan {
    /// About the processor time of one replication; 0 if the answer needs none.
    pub fn replication_cost(&self) -> Seconds {
        Seconds(self.0.cost())
    }

    /// Pools the replications that were run by this plan. There is a share for each delay that the
    /// plan reaches, and always for the first.
    pub fn late_shares(&self, runs: &[SplittingRun]) -> Result<Vec<RareShare>, Error> {
        self.0.late_shares(runs.iter().map(|run| &run.0))
    }
}

/// Asks for the highest mean rate at which at most a given share is late. See [`LargestLoad`].
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct LoadQuestion {
    traffic: Traffic,
    delay_of: DelayOf,
    rate: BitRate,
    error_rate: ErrorRate,
    bound: Seconds,
    violation: f64,
}

impl LoadQuestion {
    /// At most the share `violation` of `traffic` may wait longer than `bound`, on a link that
    /// transmits at `rate`.
    pub fn new(
        traffic: Traffic,
        rate: BitRate,
        error_rate: ErrorRate,
        bound: Seconds,
        violation: f64,
    ) -> Result<Self, Error> {
        traffic.validate()?;
        DelayTarget::new(bound, violation)?;
        Ok(Self { traffic, delay_of: DelayOf::Bits, rate, error_rate, bound, violation })
    }

    /// The same question, with the share counted over bits or over packets.
    #[must_use]
    pub fn with_delay_of(self, delay_of: DelayOf) -> Self {
        Self { delay_of, ..self }
    }
}

/// What a search chose for measuring a [`LargestLoad`]. Its serialised form is for caches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LoadPlan(LargestLoadPlan<WeightWindows>);

impl LoadPlan {
    /// About the processor time of one replication; 0 if the answer needs none.
    pub fn replication_cost(&self) -> Seconds {
        Seconds(self.0.cost())
    }

    /// Whether the load is too near the throughput to simulate, so that it is extrapolated from a
    /// lower one. Its interval then runs from that load to the throughput.
    pub fn is_extrapolated(&self) -> bool {
        self.0.is_extrapolated()
    }

    /// Pools the replications that were run by this plan.
    pub fn largest_load(&self, runs: &[LoadRun]) -> Result<LargestLoad, Error> {
        self.0.largest_load(runs.iter())
    }
}

impl Simulator {
    #[doc(hidden)]
    pub fn late_sampler(&self, load: &Load) -> Result<StationSampler<'_>, Error> {
        let Load { traffic, delay_of, rate, error_rate, arrival_rate } = *load;
        let mut sampler = StationSampler::new(self, (traffic, delay_of), rate, error_rate)?;
        sampler.arrival_rate = arrival_rate;
        Ok(sampler)
    }

    #[doc(hidden)]
    pub fn load_sampler(&self, question: &LoadQuestion) -> Result<StationSampler<'_>, Error> {
        let LoadQuestion { traffic, delay_of, rate, error_rate, .. } = *question;
        StationSampler::new(self, (traffic, delay_of), rate, error_rate)
    }

    /// Plans to measure the share that is later than `bound`, down to 1e-14. Sixteen replications
    /// give about ± ten times `precision`, or ±25% if that is less. Their work is limited to some
    /// seconds at a precision of 0.01 or coarser.
    pub fn plan_late_share(
        &self,
        load: &Load,
        bound: Seconds,
        precision: f64,
    ) -> Result<SplittingPlan, Error> {
        let precision = Precision::new(precision)?;
        LatePlan::at_bound(&self.late_sampler(load)?, bound, precision).map(SplittingPlan)
    }

    /// As [`Self::plan_late_share`] for rising `delays`, up to the first whose share is below 1e-9.
    pub fn plan_delay_tail(
        &self,
        load: &Load,
        delays: &[Seconds],
        precision: f64,
    ) -> Result<SplittingPlan, Error> {
        let precision = Precision::new(precision)?;
        LatePlan::along_tail(&self.late_sampler(load)?, delays, precision).map(SplittingPlan)
    }

    /// Runs one independent replication, by a plan of this simulator.
    pub fn run_splitting(&self, plan: &SplittingPlan, replication: u64) -> SplittingRun {
        SplittingRun(plan.0.run(self, replication))
    }

    /// Plans for a 95% interval of about ± `precision` (relative) from 16 replications. The search
    /// takes up to a dozen steps of at most a second or two. It asks `may_continue` before each,
    /// and gives `None` if that says no. See [`LargestLoad`].
    pub fn plan_largest_load(
        &self,
        question: &LoadQuestion,
        precision: f64,
        may_continue: impl FnMut() -> bool,
    ) -> Result<Option<LoadPlan>, Error> {
        let (precision, sampler) = (Precision::new(precision)?, self.load_sampler(question)?);
        let LoadQuestion { bound, violation, .. } = *question;
        let plan = LargestLoadPlan::search(&sampler, bound, violation, precision, may_continue)?;
        Ok(plan.map(LoadPlan))
    }

    /// Runs one independent replication, by a plan of this simulator.
    pub fn run_largest_load(&self, plan: &LoadPlan, replication: u64) -> LoadRun {
        plan.0.run(self, replication)
    }
}
