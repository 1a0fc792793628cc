//! One station's queue, as the measurement of rare delays sees it.

use std::sync::OnceLock;

use effcap_model::units::{BitRate, Seconds};
use effcap_model::{Error, ErrorRate, Traffic};
use libm::log;

use super::arrivals::{ArrivalLaw, QueueFeed};
use super::forecast::Forecaster;
use super::pilot::WindowPilot;
use super::run::WeightWindows;
use crate::network::cloning::Probe;
use crate::network::queue::DelayOf;
use crate::network::rules::Rules;
use crate::network::simulator::{Purpose, Simulator};
use crate::rare::sampler::{PilotAim, ProbeLoad, Sampler, TrialLoads};
use crate::statistics::doubt::DelayDoubt;
use crate::statistics::estimate::Estimate;
use crate::time::seconds;

/// The throughput is measured on this many busy periods of one node in each lane, or a multiple.
const THROUGHPUT_WORK: f64 = 5e5;
/// The multiple for a load that is too near the throughput to tell which is higher.
const CLOSE_EFFORT: f64 = 32.0;
/// A plain run's work follows its time, also if the channel is idle. So a busy period with its idle
/// time counts for no more than this many transmissions.
const MOST_IDLING: f64 = 8.0;
/// Arrivals are drawn one by one, so more than this in a burst leave no work for anything else.
const MOST_ARRIVALS: f64 = 2e4;

/// A station with its link and its kind of traffic.
pub struct StationSampler<'a> {
    simulator: &'a Simulator,
    rules: Rules,
    traffic: Traffic,
    law: ArrivalLaw,
    rate: BitRate,
    error_rate: ErrorRate,
    burst_bits: f64,
    /// The queue's own load.
    pub(crate) arrival_rate: f64,
    probe: OnceLock<Probe>,
}

impl<'a> StationSampler<'a> {
    pub(crate) fn new(
        simulator: &'a Simulator,
        (traffic, delay_of): (Traffic, DelayOf),
        rate: BitRate,
        error_rate: ErrorRate,
    ) -> Result<Self, Error> {
        simulator.require_station()?;
        Ok(Self {
            simulator,
            rules: simulator.rules.with_errors(error_rate),
            traffic,
            law: ArrivalLaw::new(traffic, delay_of),
            rate,
            error_rate,
            burst_bits: simulator.burst_bits(rate)?,
            arrival_rate: 0.0,
            probe: OnceLock::new(),
        })
    }

    fn probe(&self) -> &Probe {
        self.probe.get_or_init(|| Probe::new(self.simulator, &self.rules))
    }

    fn forecaster(&self, throughput: f64) -> Forecaster<'_> {
        let Self { traffic, law, burst_bits, .. } = *self;
        let (rules, probe, errors) = (&self.rules, self.probe(), self.error_rate.probability());
        Forecaster { rules, probe, traffic, law, errors, burst_bits, throughput }
    }

    /// The queue's own load, if it is clearly below the throughput.
    fn own_load(&self) -> Option<TrialLoads> {
        let (rate, mut throughput) = (self.arrival_rate, self.throughput(1.0).ok()?);
        if (rate - throughput.value).abs() <= 2.0 * (throughput.high()? - throughput.low()?) {
            throughput = self.throughput(CLOSE_EFFORT).ok()?;
        }
        let loads = TrialLoads { loads: vec![ProbeLoad::at(rate)], throughput: throughput.value };
        (rate < throughput.low()?).then_some(loads)
    }

    /// Whether a burst carries too many packets or spurts to draw them.
    fn is_too_fine(&self, throughput: f64) -> bool {
        let arrivals = match self.law {
            ArrivalLaw::Steady => 0.0,
            ArrivalLaw::Packets { bits, .. } => self.burst_bits / bits,
            ArrivalLaw::Spurts { on, off } => self.burst_bits / throughput / (on + off),
        };
        arrivals > MOST_ARRIVALS
    }
}

impl Sampler for StationSampler<'_> {
    type Splitting = WeightWindows;
    type Pilot = WindowPilot;
    /// The same bursts serve them all, so they cost little more than one.
    const PROBE_STEPS: &'static [f64] = &[0.0, -15.0, -6.0, -2.5, -1.0, 1.0, 2.0, 4.0];
    /// So light that no two arrivals meet.
    const LIGHTEST_ODDS: f64 = -40.0;

    fn host(&self) -> &Simulator {
        self.simulator
    }

    fn throughput(&self, effort: f64) -> Result<Estimate, Error> {
        let periods = (effort * THROUGHPUT_WORK / self.rules.nodes() as f64).max(4096.0);
        let longest_period = MOST_IDLING * seconds(self.rules.typical_period());
        let duration = (periods * self.probe().period_seconds.min(longest_period)).clamp(1e-3, 1e8);
        let mut simulator = self.simulator.reseeded(Purpose::Throughput);
        simulator.yardstick = None;
        let numbers: Vec<u64> = (0..Simulator::BATCH as u64).collect();
        let runs = simulator.measure(Seconds(duration), self.error_rate, &numbers)?;
        let throughput = simulator.summarize(&runs, self.rate)?.throughput;
        Ok(throughput.unwrap_or(Estimate { value: 0.0, interval: None }))
    }

    /// There is one if nothing can disturb the station, and a burst takes all that can arrive in
    /// its longest gap.
    fn longest_delay(&self, load: Option<f64>) -> Option<f64> {
        let Rules { laa, wifi, slot, .. } = &self.rules;
        let latest_start = u64::from(laa.defer) + u64::from(laa.windows[0] - 1) * u64::from(*slot);
        let has_no_rival =
            wifi.count == 0 || u64::from(wifi.defer) >= latest_start + u64::from(*slot);
        let gap = seconds(latest_start + u64::from(laa.success_tx));
        let is_undisturbed = laa.count == 1 && has_no_rival && self.error_rate == ErrorRate::ZERO;
        let peak = self.law.peak(load.unwrap_or(self.arrival_rate));
        (is_undisturbed && peak * gap <= self.burst_bits).then_some(gap)
    }

    fn decay(&self, load: f64, throughput: f64, depth: f64) -> Option<f64> {
        Some(self.forecaster(throughput).outlook(load, depth).1.decay)
    }

    fn pilot(&self, loads: Option<&TrialLoads>, aim: PilotAim) -> Result<WindowPilot, DelayDoubt> {
        let loads = loads.cloned().or_else(|| self.own_load());
        let TrialLoads { loads, throughput } = loads.ok_or(DelayDoubt::Unstable)?;
        if self.is_too_fine(throughput) {
            return Err(DelayDoubt::TooManyArrivals);
        }
        let (forecaster, depth) = (self.forecaster(throughput), -log(aim.share));
        let deepest = forecaster.outlook(loads[0].rate, depth).1.decay * aim.delay;
        let forecast = forecaster.outlook(loads[0].rate, depth.min(deepest));
        let feed = QueueFeed { law: self.law, burst_bits: self.burst_bits, loads };
        let key = self.simulator.key(Purpose::Splitting, aim.stream.seed());
        Ok(WindowPilot::new(&self.rules, forecast, feed, aim, key))
    }
}
