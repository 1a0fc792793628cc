//! The replications that measure a largest load, and what follows from them.

use effcap_model::Error;
use libm::log;
use serde::{Deserialize, Serialize};

use super::crossing::ShareCurve;
use super::planned::{Planned, Pooled, of_another_plan};
use super::sampler::{RareStream, Sample, Splitting};
use super::search::utilisation;
use super::weighted::Worst;
use crate::statistics::doubt::DelayDoubt;
use crate::statistics::estimate::Estimate;
use crate::statistics::precision::WIDEST_RELIABLE;

/// The widest interval of the shares behind a reliable answer, as half its width in the logarithm.
const WIDEST_SHARE: f64 = 0.6;

/// What a station can carry under a delay guarantee.
///
/// ```
/// use effcap_model::units::{BitRate, Seconds};
/// use effcap_model::{Backoff, ErrorRate, Network, Traffic};
/// use effcap_sim::{LoadQuestion, Protocol, Simulator};
///
/// let mut network = Network::default();
/// network.backoff = Backoff::Fcw;
/// let simulator = Simulator::new(&network, Protocol::Slotted, 1)?;
/// let (traffic, rate) = (Traffic::Constant, BitRate(50e6));
/// let ask = |bound| {
///     let question = LoadQuestion::new(traffic, rate, ErrorRate::ZERO, bound, 1e-5)?;
///     let plan = simulator.plan_largest_load(&question, 0.03, || true)?.expect("not cancelled");
///     let runs: Vec<_> = (0..16).map(|run| simulator.run_largest_load(&plan, run)).collect();
///     plan.largest_load(&runs)
/// };
/// let (loose, tight) = (ask(Seconds(0.1))?, ask(Seconds(0.02))?);
/// assert_eq!((loose.feasible, tight.feasible), (Some(true), Some(false)));
/// assert!(loose.admissible_rate.is_some_and(|rate| rate.value > 3e6));
/// assert!(tight.shortest_delay.is_some_and(|delay| delay.value > 0.06));
/// # Ok::<(), effcap_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LargestLoad {
    /// Whether any load meets the guarantee; `None` if that cannot be told.
    pub feasible: Option<bool>,
    /// The highest mean rate that does, in bits a second: 0 if none, and `None` if unknown.
    pub admissible_rate: Option<Estimate>,
    /// The shortest bound that a vanishing load meets, in seconds. It is measured where the bound
    /// is below it or near it.
    pub shortest_delay: Option<Estimate>,
    /// `None` if the answer is reliable.
    pub doubt: Option<DelayDoubt>,
    /// Which of the watched queues reaches the bound first.
    #[doc(hidden)]
    pub limiting_queue: Option<usize>,
}

/// Where the shortest feasible delay lies.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum Floor<S> {
    /// Clearly below the bound.
    Below,
    /// Near the bound or above it, so it is measured.
    Near(Planned<S>),
    /// A vanishing load brings too little data to tell.
    Unknown,
}

/// How the load is measured.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum Method<S> {
    /// It cannot be. It is at most the throughput.
    Hopeless(DelayDoubt),
    /// Even a vanishing load is clearly late too often.
    Infeasible,
    /// Between the probe loads of these rates, whose shares are measured.
    Interpolation { planned: Planned<S>, rates: Vec<f64> },
    /// Between the throughput and a `rate` that keeps the guarantee. The logarithm of the delay
    /// has this `slope` in the log-odds of that load.
    Extrapolation { planned: Planned<S>, rate: f64, slope: f64 },
}

/// What a search chose for measuring a [`LargestLoad`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LargestLoadPlan<S> {
    pub(super) bound: f64,
    pub(super) violation: f64,
    /// The ends of its interval.
    pub(super) throughput: (f64, f64),
    pub(super) floor: Floor<S>,
    pub(super) method: Method<S>,
}

/// The record of one replication of a plan for a [`LargestLoad`]. Its serialised form is for caches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LoadRun {
    floor: Sample,
    load: Sample,
}

/// A rate or a delay, the queue that decides it, and what speaks against it.
#[derive(Debug, Clone, Copy, Default)]
struct Finding {
    estimate: Option<Estimate>,
    queue: Option<usize>,
    doubt: Option<DelayDoubt>,
}

impl Finding {
    /// Adds the doubt of an interval that is too wide, or of a share behind it that is.
    fn judged(self, is_enclosed: bool, share: Option<Estimate>) -> Self {
        let is_narrow = self.estimate.is_some_and(|it| it.relative_error() <= WIDEST_RELIABLE);
        let vagueness = match share {
            _ if !is_narrow || !is_enclosed => Some(DelayDoubt::Imprecise),
            None => Some(DelayDoubt::RoughShares),
            Some(_) => None,
        };
        Self { doubt: self.doubt.or(vagueness), ..self }
    }
}

impl<S: Splitting> LargestLoadPlan<S> {
    fn floor(&self) -> Option<&Planned<S>> {
        if let Floor::Near(planned) = &self.floor { Some(planned) } else { None }
    }

    fn planned(&self) -> Option<&Planned<S>> {
        match &self.method {
            Method::Interpolation { planned, .. } | Method::Extrapolation { planned, .. } => {
                Some(planned)
            }
            Method::Hopeless(_) | Method::Infeasible => None,
        }
    }

    /// About the processor seconds of one replication; 0 if the answer needs none.
    pub fn cost(&self) -> f64 {
        self.floor()
            .into_iter()
            .chain(self.planned())
            .fold(0.0, |sum, planned| sum + planned.cost())
    }

    /// Whether the load is too near the throughput to simulate, so that it is extrapolated from a
    /// lower one. Its interval then runs from that load to the throughput.
    pub fn is_extrapolated(&self) -> bool {
        matches!(self.method, Method::Extrapolation { .. })
    }

    /// Runs one independent replication.
    pub fn run(&self, host: &S::Host, replication: u64) -> LoadRun {
        let run = |planned: Option<&Planned<S>>, stream: RareStream| {
            planned.map(|planned| planned.run(host, stream.key(replication))).unwrap_or_default()
        };
        LoadRun {
            floor: run(self.floor(), RareStream::ShortestDelay),
            load: run(self.planned(), RareStream::LargestLoad),
        }
    }

    pub(crate) fn fits(&self, run: &LoadRun) -> bool {
        self.floor().is_none_or(|floor| floor.fits(&run.floor))
            && self.planned().is_none_or(|planned| planned.fits(&run.load))
    }

    /// Pools its replications.
    pub fn largest_load<'a>(
        &self,
        runs: impl ExactSizeIterator<Item = &'a LoadRun> + Clone,
    ) -> Result<LargestLoad, Error> {
        if runs.len() == 0 {
            return Err(of_another_plan());
        }
        let loads = runs.clone().map(|run| &run.load);
        let mut load = match &self.method {
            Method::Hopeless(doubt) => return Ok(self.hopeless(*doubt)),
            Method::Infeasible => Finding::default(),
            Method::Interpolation { planned, rates } => {
                self.interpolate(&planned.pool(loads)?, rates)
            }
            Method::Extrapolation { planned, rate, slope } => {
                self.extrapolate(&planned.pool(loads)?, *rate, *slope)
            }
        };
        if let Some(rate) = load.estimate.as_mut().filter(|_| runs.len() == 1) {
            rate.interval = None;
        }
        let answer = LargestLoad {
            feasible: Some(true),
            admissible_rate: load.estimate,
            shortest_delay: None,
            doubt: load.doubt,
            limiting_queue: load.queue,
        };
        let floor = match &self.floor {
            Floor::Below => return Ok(answer),
            Floor::Near(planned) => self.quantile(&planned.pool(runs.map(|run| &run.floor))?),
            Floor::Unknown => Finding { doubt: Some(DelayDoubt::Unsettled), ..Finding::default() },
        };
        Ok(self.with_floor(answer, floor))
    }

    fn hopeless(&self, doubt: DelayDoubt) -> LargestLoad {
        let (is_starved, most) = (doubt == DelayDoubt::Starved, self.throughput.1);
        LargestLoad {
            feasible: (is_starved && most == 0.0).then_some(false),
            admissible_rate: is_starved.then_some(Estimate::between(0.0, 0.0, most)),
            shortest_delay: None,
            doubt: Some(doubt),
            limiting_queue: None,
        }
    }

    /// Lets the shortest feasible delay decide whether there is any load.
    fn with_floor(&self, answer: LargestLoad, floor: Finding) -> LargestLoad {
        let answer = LargestLoad { shortest_delay: floor.estimate, ..answer };
        let range = floor.estimate.and_then(|delay| delay.interval);
        if range.is_some_and(|(low, _)| low > self.bound) {
            return LargestLoad {
                feasible: Some(false),
                admissible_rate: Some(Estimate::between(0.0, 0.0, 0.0)),
                doubt: floor.doubt,
                limiting_queue: floor.queue,
                ..answer
            };
        }
        let has_a_load = |rate: Estimate| {
            rate.low().is_some_and(|low| low > 0.0)
                || range.is_some_and(|(_, high)| high <= self.bound)
        };
        if answer.admissible_rate.is_some_and(has_a_load) {
            return answer;
        }
        let doubt = floor.doubt.or(Some(DelayDoubt::Borderline));
        LargestLoad { feasible: None, doubt, ..answer }
    }

    /// The delay that the target's share exceeds.
    fn quantile(&self, pooled: &Pooled) -> Finding {
        let delays = &pooled.delays[0];
        let worst = delays.quantile(self.violation);
        let share = worst.and_then(|it| delays.trusted_share(it.estimate.value, WIDEST_SHARE));
        let (estimate, queue) = worst.map(|Worst { estimate, queue }| (estimate, queue)).unzip();
        Finding { estimate, queue, doubt: pooled.doubt }.judged(true, share)
    }

    fn interpolate(&self, pooled: &Pooled, rates: &[f64]) -> Finding {
        let mut probes: Vec<_> = rates.iter().copied().zip(&pooled.delays).collect();
        probes.sort_by(|first, second| first.0.total_cmp(&second.0));
        let shares: Vec<_> = probes.iter().map(|probe| probe.1.share(self.bound)).collect();
        let curve = ShareCurve {
            places: probes.iter().map(|probe| probe.0).collect(),
            shares: shares.iter().map(|share| share.map(|worst| worst.estimate)).collect(),
        };
        let crossing = curve.crossing(self.violation);
        // Beyond the probe loads, all that is known is the side.
        let (nearest, side) = match crossing.first_above {
            Some(probe) => (probe, 0.0),
            None => (probes.len() - 1, probes[probes.len() - 1].0),
        };
        let rate = Estimate::between(
            crossing.low.unwrap_or(0.0),
            crossing.value.unwrap_or(side),
            crossing.high.unwrap_or(self.throughput.1),
        );
        let queue = shares[nearest].map(|worst| worst.queue);
        let share = probes[nearest].1.trusted_share(self.bound, WIDEST_SHARE);
        Finding { estimate: Some(rate), queue, doubt: pooled.doubt }
            .judged(crossing.value.is_some(), share)
    }

    /// Near the throughput the delay is about a constant plus a multiple of the load's odds, which
    /// gives the value. Slow changes of the network or the source can make it rise far faster, so
    /// the interval does not rest on that.
    fn extrapolate(&self, pooled: &Pooled, load: f64, slope: f64) -> Finding {
        let (least, most) = self.throughput;
        let rate = |more_odds: f64| {
            let middle = 0.5 * (least + most);
            middle * utilisation(log(load / (middle - load).max(1e-9 * load)) + more_odds)
        };
        let delay = self.quantile(pooled);
        let value = delay.estimate.map_or(load, |delay| {
            rate(log(1.0 + (self.bound / delay.value - 1.0).max(0.0) / slope.min(1.0)))
        });
        let Some(Estimate { value: likeliest, interval: Some((_, longest)) }) = delay.estimate
        else {
            return Finding { estimate: Some(Estimate::between(0.0, value, most)), ..delay };
        };
        // The delay need not be known well: its interval is taken twice as wide, and if it then
        // passes the bound, the load goes back twice as far as its slope asks.
        let cautious = longest * longest / likeliest;
        let low = rate(2.0 * log(self.bound / cautious).min(0.0) / slope);
        let is_wide = most - low > 2.0 * WIDEST_RELIABLE * most;
        let doubt = pooled.doubt.or(is_wide.then_some(DelayDoubt::Imprecise));
        Finding { estimate: Some(Estimate::between(low, value, most)), doubt, ..delay }
    }
}
