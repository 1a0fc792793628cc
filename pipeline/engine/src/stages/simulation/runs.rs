//! The replications of one case. Each family of pieces is named by just what shapes it.

use std::ops::Range;

use effcap_model::Error as ModelError;
use effcap_model::units::{BitRate, Seconds};
use effcap_sim::{
    Load, LoadQuestion, Mergeable, QueueRun, Replication, ReplicationGroups, Simulator,
};

use crate::base::Result;
use crate::cache::{Family, Work};
use crate::plan::{Case, Point};
use crate::stages::batches::{blocks, in_windows};
use crate::vocabulary::Param;
use crate::vocabulary::choices::RowKind;

pub(super) const BATCH: u64 = Simulator::BATCH as u64;

/// All the replications of a case, in bounded memory.
pub(super) struct PooledRuns<R> {
    first_batch: Vec<R>,
    groups: ReplicationGroups<R>,
}

impl<R: Mergeable> PooledRuns<R> {
    pub fn first_batch(&self) -> &[R] {
        &self.first_batch
    }

    pub fn records(&self) -> &[R] {
        self.groups.records()
    }
}

pub(super) struct SimulatedCase<'a> {
    pub case: Case<'a>,
    pub simulator: Simulator,
    pub duration: Seconds,
    pub replications: u64,
    /// `None` without a queue.
    pub load: Option<Load>,
    /// `None` unless the largest load is asked for.
    pub load_question: Option<LoadQuestion>,
}

fn load(point: &Point) -> Result<Option<Load>, ModelError> {
    if !point.has(Param::ArrivalRate) || point.count(Param::LaaNodes) == 0 {
        return Ok(None);
    }
    let arrival_rate = BitRate(point.real(Param::ArrivalRate));
    let load = Load::new(point.traffic()?, arrival_rate, point.rate(), point.error_rate()?)?;
    Ok(Some(load.with_delay_of(point.choice(Param::DelayOf)?)))
}

fn load_question(point: &Point) -> Result<Option<LoadQuestion>, ModelError> {
    if !point.has(Param::Violation) || point.count(Param::LaaNodes) == 0 {
        return Ok(None);
    }
    let (bound, violation) = (point.seconds(Param::DelayBound), point.real(Param::Violation));
    let question =
        LoadQuestion::new(point.traffic()?, point.rate(), point.error_rate()?, bound, violation)?;
    Ok(Some(question.with_delay_of(point.choice(Param::DelayOf)?)))
}

impl<'a> SimulatedCase<'a> {
    pub fn new(case: Case<'a>) -> Result<Self, ModelError> {
        let point = &case.point;
        let (protocol, seed) = (point.choice(Param::Protocol)?, point.count(Param::Seed));
        Ok(Self {
            simulator: Simulator::new(&point.network()?, protocol, seed)?,
            duration: point.seconds(Param::Duration),
            replications: point.count(Param::Replications),
            load: load(point)?,
            load_question: load_question(point)?,
            case,
        })
    }

    pub fn point(&self) -> &Point {
        &self.case.point
    }

    pub fn has_a_row_for_each_delay(&self) -> bool {
        self.point().is(Param::Rows, RowKind::Tail)
    }

    pub fn batches(&self) -> impl Iterator<Item = Range<u64>> + use<> {
        blocks(self.replications, BATCH)
    }

    /// All replications in order, a batch to a thread.
    pub fn all<T: Mergeable + Clone + Send>(
        &self,
        work: &Work,
        batch: impl Fn(Range<u64>) -> Result<Vec<T>> + Sync,
    ) -> Result<PooledRuns<T>> {
        let mut all = PooledRuns { first_batch: Vec::new(), groups: ReplicationGroups::new() };
        in_windows(
            self.batches(),
            8 * rayon::current_num_threads(),
            |numbers| batch(numbers).inspect(|runs| work.monitor.advance(runs.len() as u64)),
            |batches| {
                for runs in batches {
                    if all.first_batch.is_empty() {
                        all.first_batch.clone_from(&runs);
                    }
                    all.groups.extend(runs);
                }
                Ok(())
            },
        )?;
        Ok(all)
    }

    /// Replications of the channel alone.
    pub fn measure(&self, work: &Work, numbers: Range<u64>) -> Result<Vec<Replication>> {
        let Self { simulator, duration, .. } = self;
        let error_rate = self.point().error_rate()?;
        let family = Family::of(&("measure", simulator, duration, error_rate));
        work.pieces(family, numbers, |missing| {
            Ok(simulator.measure(*duration, error_rate, missing)?)
        })
    }

    pub fn first_batch(&self, work: &Work) -> Result<Vec<Replication>> {
        self.measure(work, 0..self.replications.min(BATCH))
    }

    pub fn queues(&self, work: &Work, load: &Load, numbers: Range<u64>) -> Result<Vec<QueueRun>> {
        let Self { simulator, duration, .. } = self;
        let family = Family::of(&("queue", simulator, duration, load));
        work.pieces(family, numbers, |missing| Ok(simulator.run_queues(load, *duration, missing)?))
    }
}
