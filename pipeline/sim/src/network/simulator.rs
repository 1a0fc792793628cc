//! The entry point, and the names of the random streams.

use effcap_model::units::{BitRate, Seconds};
use effcap_model::{Error, Network, StreamKey};
use serde::Serialize;

use crate::checks::invalid;
use crate::network::lanes::{LANES, Lanes};
use crate::network::plain::{self, BusyPeriod};
use crate::network::rules::{Protocol, Rules};
use crate::time::{NANOS_A_SECOND, ticks};

/// What a random stream is for. The numbers are part of every result: add, never change.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Purpose {
    Counters = 0,
    Errors = 1,
    Yardstick = 2,
    Arrivals = 3,
    Probe = 4,
    Pilot = 5,
    Cloning = 6,
    Throughput = 16,
    Splitting = 18,
}

/// A network under a protocol, with a seed.
#[derive(Debug, Clone, Serialize)]
pub struct Simulator {
    pub(crate) rules: Rules,
    /// The network that fairness is measured against, if both kinds are present.
    pub(crate) yardstick: Option<Rules>,
    seed: StreamKey,
}

impl Simulator {
    /// Replications run this many at a time, so a batch of fewer costs as much.
    pub const BATCH: usize = LANES;

    /// Refuses hidden nodes, and times that are not whole nanoseconds.
    pub fn new(network: &Network, protocol: Protocol, seed: u64) -> Result<Self, Error> {
        let rules = Rules::new(network, protocol)?;
        let wifi_defer = Rules::new(network, Protocol::Standard)?.wifi.defer;
        let yardstick =
            (rules.laa.count > 0 && rules.wifi.count > 0).then(|| rules.all_wifi(wifi_defer));
        Ok(Self { rules, yardstick, seed: StreamKey::new(seed) })
    }

    /// Every busy period of a replication, from the first, without end.
    ///
    /// ```
    /// use effcap_model::Network;
    /// use effcap_sim::{Protocol, Simulator};
    ///
    /// let simulator = Simulator::new(&Network::default(), Protocol::Standard, 1)?;
    /// let periods = simulator.trace(0).take(1000);
    /// let collisions = periods.filter(|period| period.senders.len() > 1).count();
    /// assert!((100..400).contains(&collisions));
    /// # Ok::<(), effcap_model::Error>(())
    /// ```
    pub fn trace(&self, replication: u64) -> impl Iterator<Item = BusyPeriod> + use<'_> {
        let mut channel = plain::random(&self.rules, self.key(Purpose::Counters, replication));
        std::iter::repeat_with(move || channel.next_period())
    }

    /// About how many busy periods fit in `duration`: a measure of the work of a replication.
    pub fn busy_periods(&self, duration: Seconds) -> f64 {
        duration.0 * NANOS_A_SECOND / self.rules.typical_period() as f64
    }

    pub(crate) fn key(&self, purpose: Purpose, replication: u64) -> StreamKey {
        self.seed.child(purpose as u64).child(replication)
    }

    /// The same network with random streams of its own.
    pub(crate) fn reseeded(&self, purpose: Purpose) -> Self {
        Self { seed: self.key(purpose, 0), ..self.clone() }
    }

    /// Networks for one batch. Lanes beyond the batch repeat it and are not read.
    pub(crate) fn start(&self, rules: &Rules, purpose: Purpose, batch: &[u64]) -> Lanes {
        Lanes::new(rules, std::array::from_fn(|lane| self.key(purpose, batch[lane % batch.len()])))
    }

    /// The bits of a station's burst.
    pub(crate) fn burst_bits(&self, rate: BitRate) -> Result<f64, Error> {
        if !(1e-30..=1e15).contains(&rate.0) {
            return Err(invalid("rate", "must lie between the limits 1e-30 and 1e15"));
        }
        Ok(rate.0 * f64::from(self.rules.laa.success_tx) / NANOS_A_SECOND)
    }

    pub(crate) fn require_station(&self) -> Result<(), Error> {
        if self.rules.laa.count == 0 {
            return Err(invalid("laa_nodes", "is 0, so there is no station to measure"));
        }
        Ok(())
    }
}

pub(crate) fn duration_nanos(duration: Seconds) -> Result<u64, Error> {
    if !(1e-3..=1e8).contains(&duration.0) {
        return Err(invalid("duration", "must lie between the limits 1 ms and 1e8 s"));
    }
    Ok(ticks(duration))
}
