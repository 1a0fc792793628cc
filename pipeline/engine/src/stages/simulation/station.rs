//! Single measurements of a station under a constant load, for a stage that is no simulation.

use effcap_model::{Error as ModelError, QosExponent};
use effcap_sim::{Capacity, DelayOf, Estimate, LargestLoad};

use super::capacity::CapacityQuestion;
use super::queue::QueueResults;
use super::runs::SimulatedCase;
use crate::base::{EngineError, Result, Value};
use crate::cache::Work;
use crate::plan::{Case, Point};
use crate::stages::delays::Lateness;
use crate::syntax::Choice;
use crate::vocabulary::Param;
use crate::vocabulary::choices::TrafficKind;

/// Under a constant load, delays depend on the load's share of the rate alone. So one rate serves.
const RATE: f64 = 1e6;

/// A station in the network of some point. Its capacities and loads are shares of its link rate.
#[derive(Debug, Clone)]
pub(in crate::stages) struct SimulatedStation(Point);

fn as_share(mut rate: Estimate) -> Estimate {
    rate.value /= RATE;
    rate.interval = rate.interval.map(|(low, high)| (low / RATE, high / RATE));
    rate
}

impl SimulatedStation {
    /// Takes the point's network, seed and precision, and nothing else.
    pub fn of(point: &Point, per: f64) -> Self {
        let mut own = Point::default();
        for param in Param::all().filter(|&param| param < Param::Per) {
            own.set(param, point.get(param).clone());
        }
        for param in [Param::Protocol, Param::Seed, Param::Precision] {
            own.set(param, point.get(param).clone());
        }
        for param in [Param::Duration, Param::Replications, Param::Estimator] {
            own.set(param, param.default().clone());
        }
        own.set(Param::Traffic, TrafficKind::Constant.name().into());
        own.set(Param::DelayOf, DelayOf::Bits.name().into());
        Self(own).with(Param::Per, per).with(Param::Rate, RATE)
    }

    pub fn with(mut self, param: Param, value: impl Into<Value>) -> Self {
        self.0.set(param, value.into());
        self
    }

    pub fn point(&self) -> &Point {
        &self.0
    }

    fn case(&self) -> Result<SimulatedCase<'static>, ModelError> {
        SimulatedCase::new(Case::alone(self.0.clone()))
    }

    pub fn validate(&self) -> Result<(), ModelError> {
        self.case().map(drop)
    }

    /// Where θ times the bits of a burst is `y`.
    pub fn capacity(&self, y: f64, work: &Work) -> Result<Capacity> {
        let (case, work) = (&self.case()?, &work.muted());
        let theta = QosExponent::new(y / (RATE * self.0.real(Param::LaaTx)))?;
        work.monitor.expect_more(case.replications);
        let runs = case.all(work, |numbers| case.measure(work, numbers))?;
        let answer =
            CapacityQuestion { case, theta }.answer(work, runs.first_batch(), runs.records())?;
        let mut capacity = answer.ok_or_else(no_station)?.capacity;
        capacity.bits_per_second = as_share(capacity.bits_per_second);
        Ok(capacity)
    }

    pub fn largest_load(&self, bound: f64, violation: f64, work: &Work) -> Result<LargestLoad> {
        let case =
            self.clone().with(Param::DelayBound, bound).with(Param::Violation, violation).case()?;
        let mut load =
            case.largest_load(&work.muted(), &(0..case.replications))?.ok_or_else(no_station)?;
        load.admissible_rate = load.admissible_rate.map(as_share);
        Ok(load)
    }

    /// `None` if the queue is not shown to be stable under this `load`.
    pub fn lateness(&self, load: f64, bound: f64, work: &Work) -> Result<Option<Lateness>> {
        let loaded = self.clone().with(Param::ArrivalRate, load * RATE);
        let case = loaded.with(Param::DelayBound, bound).case()?;
        work.monitor.expect_more(case.replications);
        Ok(QueueResults::of(&case, &work.muted())?.lateness.first().copied())
    }
}

fn no_station() -> EngineError {
    EngineError::Input("`laa_nodes` is 0, so there is no station to measure".to_owned())
}
