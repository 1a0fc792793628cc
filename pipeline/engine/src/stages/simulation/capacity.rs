//! Effective capacity, directly or by cloning.

use std::ops::Range;

use effcap_model::QosExponent;
use effcap_sim::{Capacity, CloningPlan, CloningRun, Replication};

use super::runs::{BATCH, SimulatedCase};
use crate::base::Result;
use crate::cache::{Family, Work};
use crate::vocabulary::Param;
use crate::vocabulary::choices::Estimator;

#[derive(Debug, Clone, Copy)]
pub(super) struct MeasuredCapacity {
    pub capacity: Capacity,
    pub method: Estimator,
}

/// The capacity of one case at one θ.
#[derive(Clone, Copy)]
pub(super) struct CapacityQuestion<'a> {
    pub case: &'a SimulatedCase<'a>,
    pub theta: QosExponent,
}

impl CapacityQuestion<'_> {
    fn estimator(&self) -> Result<Estimator> {
        Ok(self.case.point().choice(Param::Estimator)?)
    }

    pub fn may_clone(&self) -> bool {
        let point = self.case.point();
        self.theta != QosExponent::NONE
            && point.count(Param::LaaNodes) > 0
            && !point.is(Param::Estimator, Estimator::Direct)
    }

    fn direct(&self, runs: &[Replication]) -> Result<Capacity> {
        Ok(self.case.simulator.direct_capacity(runs, self.case.point().rate(), self.theta)?)
    }

    /// Decided on the first batch alone, so that shards agree without waiting for each other.
    pub fn wants_cloning(&self, first_batch: &[Replication]) -> Result<bool> {
        if !self.may_clone() || self.estimator()? == Estimator::Cloning {
            return Ok(self.may_clone());
        }
        let direct = self.direct(first_batch)?;
        let precision = self.case.point().real(Param::Precision);
        let allowed = precision * (BATCH as f64 / first_batch.len() as f64).sqrt();
        Ok(!direct.reliable || direct.bits_per_second.relative_error() > allowed)
    }

    pub fn clones(
        &self,
        work: &Work,
        numbers: Range<u64>,
    ) -> Result<(CloningPlan, Vec<CloningRun>)> {
        let (simulator, point) = (&self.case.simulator, self.case.point());
        let (rate, error_rate) = (point.rate(), point.error_rate()?);
        let precision = point.real(Param::Precision);
        let shape = (simulator, rate, self.theta, error_rate, precision);
        let plan = work.plan(Family::of(&("pilot", shape)), &numbers, || {
            Ok(simulator.plan_cloning(rate, self.theta, error_rate, precision)?)
        })?;
        let family = Family::of(&("cloning", shape));
        let runs =
            work.each_piece(family, numbers, |number| Ok(simulator.run_cloning(&plan, number)))?;
        Ok((plan, runs))
    }

    /// `None` without stations.
    pub fn answer(
        &self,
        work: &Work,
        first_batch: &[Replication],
        runs: &[Replication],
    ) -> Result<Option<MeasuredCapacity>> {
        if self.case.point().count(Param::LaaNodes) == 0 {
            return Ok(None);
        }
        let direct = self.direct(runs)?;
        if self.wants_cloning(first_batch)? || self.may_clone() && !direct.reliable {
            let (plan, clones) = self.clones(work, 0..self.case.replications)?;
            let cloned = plan.capacity(&clones)?;
            if cloned.reliable || !direct.reliable || self.estimator()? == Estimator::Cloning {
                return Ok(Some(MeasuredCapacity { capacity: cloned, method: Estimator::Cloning }));
            }
        }
        Ok(Some(MeasuredCapacity { capacity: direct, method: Estimator::Direct }))
    }
}
