//! The question of the largest load, and its answer.

use effcap_model::units::{BitRate, Seconds};
use effcap_model::{DelayTarget, Error, ErrorRate, Traffic};

use super::doubt::DelayDoubt;
use crate::estimate::Estimate;
use crate::queue::DelayOf;

/// Asks for the highest mean rate at which at most a given share is late. See [`LargestLoad`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LoadQuestion {
    pub(super) traffic: Traffic,
    pub(super) delay_of: DelayOf,
    pub(super) rate: BitRate,
    pub(super) error_rate: ErrorRate,
    pub(super) bound: f64,
    pub(super) violation: f64,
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
        Ok(Self { traffic, delay_of: DelayOf::Bits, rate, error_rate, bound: bound.0, violation })
    }

    /// The same question, with the share counted over bits or over packets.
    #[must_use]
    pub fn with_delay_of(self, delay_of: DelayOf) -> Self {
        Self { delay_of, ..self }
    }
}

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
}
