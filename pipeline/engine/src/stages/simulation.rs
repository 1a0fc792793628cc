//! The simulation stage: replications, the choice of estimator, and queues.

use std::ops::Range;
use std::sync::Arc;

use effcap_model::units::{BitRate, Seconds};
use effcap_model::{Error as ModelError, QosExponent};
use effcap_sim::{Capacity, CloningPlan, CloningRun, Delays, Estimate, Load, QueueRun, Replication, Simulator};
use rayon::prelude::*;

use super::{GridStage, Task, Work, blocks, in_windows};
use crate::dataset::{Sink, TableBuilder};
use crate::error::Result;
use crate::plan::{Grid, Point, Site, Sites};
use crate::store::Family;
use crate::value::{Column, Role, Value};
use crate::vocabulary::{Kind, Param, result};

const BATCH: u64 = Simulator::BATCH as u64;
/// The limit on the busy periods of one replication: months of a core's time.
const MAX_PERIODS: f64 = 1e13;

/// Each of these has `_low` and `_high` after it.
const CHANNEL: [&str; 7] = [
    "effective_capacity",
    "throughput",
    "laa_collision_probability",
    "wifi_collision_probability",
    "laa_share",
    "wifi_share",
    "wifi_fairness",
];
const QUEUE: [&str; 6] = ["late_share", "mean_delay", "delay_p50", "delay_p99", "delay_p999", "measured_theta"];
const FLAGS: [&str; 5] = ["reliable", "method", "attempts", "stable", "delay_reliable"];
/// A tail is read at these digits in every decade.
const TAIL_STEPS: [u32; 10] = [100, 125, 160, 200, 250, 315, 400, 500, 630, 800];

pub(super) struct Simulation;

fn with_interval(name: &str) -> [Column; 3] {
    let [low, high] = result(name).interval();
    [result(name), low, high]
}

fn cells(estimate: Option<Estimate>) -> [Value; 3] {
    let interval = estimate.and_then(|estimate| estimate.interval);
    [estimate.map(|it| it.value).into(), interval.map(|it| it.0).into(), interval.map(|it| it.1).into()]
}

fn load(point: &Point) -> Result<Option<Load>, ModelError> {
    let load =
        || Load::new(point.traffic(), BitRate(point.real(Param::ArrivalRate)), point.rate(), point.error_rate()?);
    (point.has(Param::ArrivalRate) && point.count(Param::LaaNodes) > 0).then(load).transpose()
}

/// The simulations of one site. Each family of pieces is named by just what shapes it.
struct Job<'a> {
    site: Site<'a>,
    simulator: Simulator,
    duration: Seconds,
    replications: u64,
}

impl<'a> Job<'a> {
    fn new(site: Site<'a>) -> Result<Self> {
        let point = &site.point;
        Ok(Self {
            simulator: point.simulator()?,
            duration: point.seconds(Param::Duration),
            replications: point.count(Param::Replications),
            site,
        })
    }

    fn is_tail(&self) -> bool {
        self.site.point.choice(Param::Rows) == "tail"
    }

    /// All replications, a batch to a thread.
    fn all<T: Send>(&self, work: &Work, batch: impl Fn(Range<u64>) -> Result<Vec<T>> + Sync) -> Result<Vec<T>> {
        let batches: Vec<Range<u64>> = blocks(self.replications, BATCH).collect();
        let run = |range: Range<u64>| batch(range.clone()).inspect(|_| work.progress.advance(range.end - range.start));
        Ok(batches
            .into_par_iter()
            .with_max_len(1)
            .map(run)
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect())
    }

    fn measure(&self, work: &Work, numbers: Range<u64>) -> Result<Vec<Replication>> {
        let error_rate = self.site.point.error_rate()?;
        let family = Family::of(&("measure", &self.simulator, self.duration, error_rate));
        work.pieces(family, numbers, |missing| Ok(self.simulator.measure(self.duration, error_rate, missing)?))
    }

    fn queues(&self, work: &Work, load: &Load, numbers: Range<u64>) -> Result<Vec<QueueRun>> {
        let family = Family::of(&("queue", &self.simulator, self.duration, load));
        work.pieces(family, numbers, |missing| Ok(self.simulator.run_queues(load, self.duration, missing)?))
    }

    fn clones(&self, work: &Work, theta: QosExponent, numbers: Range<u64>) -> Result<(CloningPlan, Vec<CloningRun>)> {
        let point = &self.site.point;
        let (rate, error_rate, precision) = (point.rate(), point.error_rate()?, point.real(Param::Precision));
        let family = |part| Family::of(&(part, &self.simulator, rate, theta, error_rate, precision));
        let plan =
            work.piece(family("pilot"), 0, || Ok(self.simulator.plan_cloning(rate, theta, error_rate, precision)?))?;
        let family = family("cloning");
        let run = |number| work.piece(family, number, || Ok(self.simulator.run_cloning(&plan, number)));
        let runs = numbers.into_par_iter().map(run).collect::<Result<_>>()?;
        Ok((plan, runs))
    }

    fn may_clone(&self, theta: QosExponent) -> bool {
        let point = &self.site.point;
        theta != QosExponent::NONE && point.count(Param::LaaNodes) > 0 && point.choice(Param::Estimator) != "direct"
    }

    /// Decided on the first batch alone, so that shards agree without waiting for each other.
    fn wants_cloning(&self, theta: QosExponent, first_batch: &[Replication]) -> Result<bool> {
        let point = &self.site.point;
        if !self.may_clone(theta) || point.choice(Param::Estimator) == "cloning" {
            return Ok(self.may_clone(theta));
        }
        let direct = self.simulator.direct_capacity(first_batch, point.rate(), theta)?;
        let allowed = point.real(Param::Precision) * (BATCH as f64 / first_batch.len() as f64).sqrt();
        Ok(!direct.reliable || direct.bits_per_second.relative_error() > allowed)
    }

    fn capacity(
        &self,
        work: &Work,
        theta: QosExponent,
        runs: &[Replication],
    ) -> Result<Option<(Capacity, &'static str)>> {
        let point = &self.site.point;
        if point.count(Param::LaaNodes) == 0 {
            return Ok(None);
        }
        let direct = self.simulator.direct_capacity(runs, point.rate(), theta)?;
        if self.wants_cloning(theta, &runs[..runs.len().min(Simulator::BATCH)])?
            || self.may_clone(theta) && !direct.reliable
        {
            let (plan, clones) = self.clones(work, theta, 0..self.replications)?;
            let cloned = plan.capacity(&clones)?;
            if cloned.reliable || !direct.reliable || point.choice(Param::Estimator) == "cloning" {
                return Ok(Some((cloned, "cloning")));
            }
        }
        Ok(Some((direct, "direct")))
    }

    /// `None` without a queue, and `Some(None)` if it is unstable.
    fn delays(&self, work: &Work) -> Result<Option<Option<Delays>>> {
        let pooled = |load: Load| Ok(Delays::pool(&self.all(work, |numbers| self.queues(work, &load, numbers))?));
        load(&self.site.point)?.map(pooled).transpose()
    }

    fn summary_rows(&self, work: &Work) -> Result<Vec<Vec<Value>>> {
        let point = &self.site.point;
        let (runs, queue) = rayon::join(|| self.all(work, |numbers| self.measure(work, numbers)), || self.delays(work));
        let (runs, queue) = (runs?, queue?);
        let summary = self.simulator.summarize(&runs, point.rate())?;
        let bound = point.has(Param::DelayBound).then(|| point.seconds(Param::DelayBound));
        let delays = queue.as_ref().and_then(Option::as_ref);
        let of_queue: [Option<Estimate>; QUEUE.len()] = delays.map_or_else(Default::default, |it| {
            [
                bound.map(|bound| it.late_share(bound)),
                it.mean(),
                it.quantile(0.5),
                it.quantile(0.99),
                it.quantile(0.999),
                it.measured_theta(),
            ]
        });
        let row = |site: Site| {
            let capacity = self.capacity(work, QosExponent::new(site.point.real(Param::Theta))?, &runs)?;
            work.progress.advance(self.replications);
            let of_channel: [Option<Estimate>; CHANNEL.len()] = [
                capacity.map(|it| it.0.bits_per_second),
                summary.throughput,
                summary.laa_collision_probability,
                summary.wifi_collision_probability,
                summary.laa_share,
                summary.wifi_share,
                summary.wifi_fairness,
            ];
            let flags: [Value; FLAGS.len()] = [
                (summary.reliable && capacity.is_none_or(|it| it.0.reliable)).into(),
                capacity.map(|it| it.1).into(),
                summary.attempts.into(),
                queue.as_ref().map(Option::is_some).into(),
                delays.map(|delays| delays.is_reliable(bound)).into(),
            ];
            let estimates = of_channel.into_iter().chain(of_queue).flat_map(cells);
            Ok(site.leading_cells(Kind::Simulation).cloned().chain(estimates).chain(flags).collect())
        };
        self.site.each_theta().collect::<Vec<_>>().into_par_iter().with_max_len(1).map(row).collect()
    }

    /// A row for each delay up to the longest seen; for an unstable queue, one row that says so.
    fn tail_rows(&self, work: &Work) -> Result<Vec<Vec<Value>>> {
        let row = |delay: Option<f64>, share, stable: Option<bool>, reliable: Option<bool>| {
            let results = [delay.into()].into_iter().chain(cells(share)).chain([stable.into(), reliable.into()]);
            self.site.leading_cells(Kind::Simulation).cloned().chain(results).collect()
        };
        let delays = match self.delays(work)? {
            Some(Some(delays)) => delays,
            queue => return Ok(vec![row(None, None, queue.map(|_| false), None)]),
        };
        let steps =
            (-7..8).flat_map(|power| TAIL_STEPS.map(|digits| format!("{digits}e{power}").parse().unwrap_or(f64::MAX)));
        let reached = steps
            .enumerate()
            .take_while(|&(index, delay)| index == 0 || delay < delays.longest().0)
            .map(|step| Seconds(step.1));
        Ok(reached
            .map(|delay| {
                row(Some(delay.0), Some(delays.late_share(delay)), Some(true), Some(delays.is_reliable(Some(delay))))
            })
            .collect())
    }

    /// Cloning for some replications, if the first batch calls for it.
    fn share_cloning(&self, work: &Work, thetas: &[QosExponent], numbers: &Range<u64>) -> Result<()> {
        let first_batch = self.measure(work, 0..self.replications.min(BATCH))?;
        thetas.iter().try_for_each(|&theta| {
            if self.wants_cloning(theta, &first_batch)? {
                self.clones(work, theta, numbers.clone()).map(drop)
            } else {
                Ok(())
            }
        })
    }
}

impl GridStage for Simulation {
    fn result_columns(&self, grid: &Grid) -> Vec<Column> {
        if grid.single(Param::Rows).text() == Some("tail") {
            let delay = result("delay").with_role(Role::Axis);
            return [delay]
                .into_iter()
                .chain(with_interval("late_share"))
                .chain(["stable", "delay_reliable"].map(result))
                .collect();
        }
        CHANNEL.into_iter().chain(QUEUE).flat_map(with_interval).chain(FLAGS.map(result)).collect()
    }

    fn validate(&self, _: &Grid, Site { point, .. }: &Site) -> Result<(), ModelError> {
        let invalid =
            |parameter, requirement: &str| Err(ModelError::Invalid { parameter, requirement: requirement.to_owned() });
        match point.choice(Param::Rows) {
            "users" => return invalid("rows", "must be \"summary\" or \"tail\" in a simulation"),
            "tail" if !point.has(Param::ArrivalRate) => {
                return invalid("rows", "is \"tail\", which needs an `arrival_rate`");
            }
            _ => {}
        }
        if point.simulator()?.busy_periods(point.seconds(Param::Duration)) > MAX_PERIODS {
            return invalid("duration", &format!("holds more busy periods than the limit of {MAX_PERIODS:e}"));
        }
        point.error_rate().and(load(point)).map(drop)
    }

    fn compute(&self, sites: &Sites, columns: &Arc<[Column]>, work: &Work, sink: &mut dyn Sink) -> Result<()> {
        let steps = |Site { point, thetas, .. }: Site| {
            let of_channel = if point.choice(Param::Rows) == "tail" { 0 } else { 1 + thetas.count() };
            point.count(Param::Replications) * (of_channel + u64::from(point.has(Param::ArrivalRate)))
        };
        work.progress.expect(sites.iter().map(steps).sum());
        let rows = |site| {
            Job::new(site).and_then(|job| if job.is_tail() { job.tail_rows(work) } else { job.summary_rows(work) })
        };
        in_windows(sites.iter(), 256, rows, |rows| {
            let mut table = TableBuilder::new(columns.clone());
            rows.into_iter().flatten().for_each(|row| table.push(row));
            sink.write(table.finish())
        })
    }

    fn tasks<'a>(&self, sites: &'a Sites, _: &'a Arc<[Column]>) -> Result<Vec<Task<'a>>> {
        let mut tasks = Vec::new();
        for site in sites.iter() {
            let job = Arc::new(Job::new(site)?);
            let point = &job.site.point;
            let nodes = point.real(Param::LaaNodes) + point.real(Param::WifiNodes);
            let batch_cost = 8e-9 * (nodes + 4.0) * job.simulator.busy_periods(job.duration);
            let cloning_cost = 2e-6 * nodes / (point.real(Param::Precision) * point.real(Param::Precision));
            let thetas = job.site.thetas.values().filter_map(|theta| QosExponent::new(theta.number()?).ok());
            let thetas: Vec<QosExponent> = thetas.filter(|&theta| job.may_clone(theta)).collect();
            // Each task that may clone repeats the first batch, so they are split only if that is cheap.
            let groups: Vec<&[QosExponent]> =
                thetas.chunks(if batch_cost < cloning_cost { 1 } else { usize::MAX }).collect();
            for numbers in blocks(job.replications, BATCH) {
                if let Some(load) = load(point)? {
                    let (job, numbers) = (job.clone(), numbers.clone());
                    tasks.push(Task {
                        cost: 4.0 * batch_cost,
                        run: Box::new(move |work| job.queues(work, &load, numbers.clone()).map(drop)),
                    });
                }
                for index in (0..groups.len().max(1)).filter(|_| !job.is_tail()) {
                    let (job, numbers, group) =
                        (job.clone(), numbers.clone(), groups.get(index).map_or(Vec::new(), |group| group.to_vec()));
                    let share = (numbers.end - numbers.start) as f64 / BATCH as f64;
                    let cost =
                        batch_cost + if group.is_empty() { 0.0 } else { cloning_cost * share * group.len() as f64 };
                    let run = move |work: &Work| {
                        if index == 0 {
                            job.measure(work, numbers.clone())?;
                        }
                        if group.is_empty() { Ok(()) } else { job.share_cloning(work, &group, &numbers) }
                    };
                    tasks.push(Task { cost, run: Box::new(run) });
                }
            }
        }
        Ok(tasks)
    }
}
