//! Plain replications with queues.

use effcap_model::Error;
use effcap_model::units::Seconds;
use serde::{Deserialize, Serialize};

use super::fifo::{Fifo, Log};
use super::load::Load;
use crate::network::lanes::{LANES, NEVER};
use crate::network::simulator::{Purpose, Simulator, duration_nanos};
use crate::random::Uniforms;
use crate::statistics::delays::{Delays, SpellRecord};
use crate::statistics::estimate::Estimate;
use crate::statistics::groups::Mergeable;
use crate::statistics::histogram::bin_start;
use crate::time::NANOS_A_SECOND;

/// Queues start empty, and fill for this share of the duration before it begins.
const WARM_UP_SHARE: u64 = 10;
/// θ is measured on this share of the backlogs, the longest.
const TAIL_SHARE: f64 = 0.01;

/// The record of the queues of one replication. Its serialised form is for caches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct QueueRun {
    /// The replications recorded.
    runs: f64,
    /// The arrival rate, and the rate that one station could have delivered, summed over the runs.
    offered: f64,
    served: f64,
    warm_up_seconds: f64,
    delays: SpellRecord,
    backlogs: SpellRecord,
}

impl Mergeable for QueueRun {
    fn merge(&mut self, other: &Self) {
        self.runs += other.runs;
        self.served += other.served;
        self.delays.merge(&other.delays);
        self.backlogs.merge(&other.backlogs);
    }
}

impl Delays {
    /// Pools runs of one load. `None` if the queue is unstable: the arrival rate is not below the
    /// whole confidence interval of the service rate.
    pub fn pool(runs: &[QueueRun]) -> Option<Self> {
        let served = Estimate::of_ratio(runs.iter().map(|run| [run.served, run.runs]))?;
        let QueueRun { offered, warm_up_seconds, .. } = runs[0];
        if offered >= served.low().unwrap_or(served.value) {
            return None;
        }
        let mut delays = Self::new(runs.iter().map(|run| &run.delays), false);
        // A queue forgets its start in a few times its mean delay over its spare capacity.
        let relaxation = delays.mean().map(|mean| mean.value / (1.0 - offered / served.value));
        delays.has_settled = relaxation.is_some_and(|time| 2.0 * time <= warm_up_seconds);
        let (backlogs, reach) = SpellRecord::pool(runs.iter().map(|run| &run.backlogs));
        let threshold = backlogs.pooled.exceeded_by(TAIL_SHARE);
        if threshold.is_finite() && bin_start(threshold) < reach {
            delays.theta = backlogs.decay_rate(threshold);
        }
        Some(delays)
    }
}

impl Simulator {
    /// Runs the numbered replications with queues. A bit's delay runs from its arrival to the
    /// end of the burst that delivers it.
    ///
    /// ```
    /// use effcap_model::units::{BitRate, Seconds};
    /// use effcap_model::{ErrorRate, Network, Traffic};
    /// use effcap_sim::{Delays, Load, Protocol, Simulator};
    ///
    /// let simulator = Simulator::new(&Network::default(), Protocol::Slotted, 1)?;
    /// let load = Load::new(Traffic::Constant, BitRate(2e6), BitRate(50e6), ErrorRate::ZERO)?;
    /// let runs = simulator.run_queues(&load, Seconds(50.0), &[0, 1, 2, 3])?;
    /// let delays = Delays::pool(&runs).expect("2 Mbit/s is below the throughput");
    /// assert!((0.03..0.12).contains(&delays.late_share(Seconds(0.1)).value));
    /// # Ok::<(), effcap_model::Error>(())
    /// ```
    pub fn run_queues(
        &self,
        load: &Load,
        duration: Seconds,
        replications: &[u64],
    ) -> Result<Vec<QueueRun>, Error> {
        self.require_station()?;
        let (duration, bits) = (duration_nanos(duration)?, self.burst_bits(load.rate)?);
        Ok(replications
            .chunks(LANES)
            .flat_map(|batch| self.queue_batch(load, bits, duration, batch))
            .collect())
    }

    fn queue_batch(&self, load: &Load, bits: f64, duration: u64, batch: &[u64]) -> Vec<QueueRun> {
        let (rules, error_rate) =
            (&self.rules.with_errors(load.error_rate), self.rules.errors_apart(load.error_rate));
        let stations = rules.laa.count;
        let warm_up = duration / WARM_UP_SHARE;
        let end = warm_up + duration;
        let fifos = |&number: &u64| -> Vec<Fifo> {
            let key = self.key(Purpose::Arrivals, number);
            (0..stations).map(|station| Fifo::new(load, key.child(station as u64))).collect()
        };
        let mut fifos: Vec<Vec<Fifo>> = batch.iter().map(fifos).collect();
        let mut errors: Vec<Uniforms> =
            batch.iter().map(|&number| Uniforms::new(self.key(Purpose::Errors, number))).collect();
        let mut logs = vec![Log::default(); batch.len()];
        let mut bursts = [0u64; LANES];

        let mut lanes = self.start(rules, Purpose::Counters, batch);
        lanes.warm_up(rules, duration);
        while lanes.clock[..batch.len()].iter().any(|&clock| clock < end) {
            lanes.run(rules, 1, &[NEVER; LANES]);
            for (station, node) in lanes.nodes[..stations].iter_mut().enumerate() {
                let successes = std::mem::take(&mut node.successes);
                let corrupted = std::mem::take(&mut node.corrupted);
                let mut winners = (0..LANES)
                    .fold(0u32, |mask, lane| mask | (successes[lane] - corrupted[lane]) << lane)
                    & ((1 << batch.len()) - 1);
                while winners != 0 {
                    let lane = winners.trailing_zeros() as usize;
                    winners &= winners - 1;
                    let now = lanes.clock[lane];
                    if now < end && errors[lane].survivors(1, error_rate) == 1 {
                        bursts[lane] += 1;
                        let log = (now >= warm_up).then_some(&mut logs[lane]);
                        fifos[lane][station].serve(now as f64 / NANOS_A_SECOND, bits, log);
                    }
                }
            }
        }
        let finish = |(log, bursts): (&Log, u64)| QueueRun {
            runs: 1.0,
            offered: load.arrival_rate,
            served: bits * bursts as f64 / stations as f64 * NANOS_A_SECOND / end as f64,
            warm_up_seconds: warm_up as f64 / NANOS_A_SECOND,
            delays: log.delays.compacted(),
            backlogs: log.backlogs.compacted(),
        };
        logs.iter().zip(bursts).map(finish).collect()
    }
}
