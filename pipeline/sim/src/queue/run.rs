//! Plain replications with queues.

use effcap_model::Error;
use effcap_model::units::Seconds;
use serde::{Deserialize, Serialize};

use super::fifo::{Fifo, Log, flow_rate};
use super::load::Load;
use super::peaks::Peaks;
use super::tail::Tail;
use crate::groups::Mergeable;
use crate::lanes::{LANES, NEVER};
use crate::rules::NANOS_A_SECOND;
use crate::simulator::{Purpose, Simulator, Uniforms, duration_nanos};

/// Queues start empty, and fill for this share of the duration before it begins.
const WARM_UP_SHARE: u64 = 10;

/// The record of the queues of one replication. Its serialised form is for caches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct QueueRun {
    /// The replications recorded.
    pub(super) runs: f64,
    /// The arrival rate, and the rate that one station could have delivered, summed over the runs.
    pub(super) offered: f64,
    pub(super) served: f64,
    pub(super) warm_up_seconds: f64,
    pub(super) bits: f64,
    pub(super) bit_seconds: f64,
    pub(super) delays: Tail,
    pub(super) backlogs: Tail,
    pub(super) delay_peaks: Peaks,
    pub(super) backlog_peaks: Peaks,
}

impl Mergeable for QueueRun {
    fn merge(&mut self, other: &Self) {
        self.runs += other.runs;
        self.served += other.served;
        self.bits += other.bits;
        self.bit_seconds += other.bit_seconds;
        self.delays.merge(&other.delays);
        self.backlogs.merge(&other.backlogs);
        self.delay_peaks = Peaks::pooled([&self.delay_peaks, &other.delay_peaks]);
        self.backlog_peaks = Peaks::pooled([&self.backlog_peaks, &other.backlog_peaks]);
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
        let mut logs = vec![Log::new(flow_rate(load.traffic, load.arrival_rate)); batch.len()];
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
            bits: log.bits,
            bit_seconds: log.bit_seconds,
            delays: log.delays.finish(),
            backlogs: log.backlogs.finish(),
            delay_peaks: log.delay_peaks.clone(),
            backlog_peaks: log.backlog_peaks.clone(),
        };
        logs.iter().zip(bursts).map(finish).collect()
    }
}
