//! What short plain runs tell about a station's service, and the forecast that follows at a load.

use effcap_model::units::{BitRate, Seconds};
use effcap_model::{Error, ErrorRate, Traffic};
use libm::{exp, log};

use super::tagged::{AttemptOutlook, Outlook, TaggedStation};
use crate::cloning::{BurstWeight, Probe, Tilt};
use crate::estimate::Estimate;
use crate::queue::DelayOf;
use crate::rules::{NANOS_A_SECOND, Rules};
use crate::simulator::{Purpose, Simulator};
use crate::splitting::{ArrivalLaw, Pace, QueueFeed, SurveyAim, TailSurvey};

/// The range of ln y, where y is θ times the bits of a burst.
const LOG_Y_RANGE: (f64, f64) = (-20.0, 4.5);
/// The throughput is measured on this many busy periods of one node in each lane, or a multiple.
const THROUGHPUT_WORK: f64 = 5e5;
/// A plain run's work follows its time, also if the channel is idle. So a busy period with its idle
/// time counts for no more than this many transmissions.
const MOST_IDLING: f64 = 8.0;
/// Arrivals are drawn one by one, so more than this in a burst leave no work for anything else.
const MOST_ARRIVALS: f64 = 2e4;
/// The limits on what a forecast takes off ln importance, and on steering.
const MOST_DISCOUNT: f64 = 2.0;
const MOST_LEAN: f64 = 0.7;
const MOST_ERRORS: f64 = 0.5;

/// A station with its link and its kind of traffic, at any load.
pub(super) struct Scout<'a> {
    simulator: &'a Simulator,
    rules: Rules,
    probe: Probe,
    traffic: Traffic,
    rate: BitRate,
    error_rate: ErrorRate,
    pub law: ArrivalLaw,
    pub burst_bits: f64,
    pub throughput: Estimate,
}

/// The last point of `range` at which `holds` does, if it holds up to some point.
pub(super) fn last_holding(range: (f64, f64), halvings: u32, holds: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = range;
    for _ in 0..halvings {
        let middle = 0.5 * (low + high);
        *(if holds(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}

impl<'a> Scout<'a> {
    pub fn new(
        simulator: &'a Simulator,
        (traffic, delay_of): (Traffic, DelayOf),
        rate: BitRate,
        error_rate: ErrorRate,
    ) -> Result<Self, Error> {
        simulator.require_station()?;
        let rules = simulator.rules.with_errors(error_rate);
        let mut scout = Self {
            simulator,
            burst_bits: simulator.burst_bits(rate)?,
            probe: Probe::new(simulator, &rules),
            rules,
            traffic,
            rate,
            error_rate,
            law: ArrivalLaw::new(traffic, delay_of),
            throughput: Estimate { value: 0.0, interval: None },
        };
        scout.measure_throughput(1.0)?;
        Ok(scout)
    }

    /// Measures the throughput with `effort` times the least work.
    pub fn measure_throughput(&mut self, effort: f64) -> Result<(), Error> {
        let periods = (effort * THROUGHPUT_WORK / self.rules.nodes() as f64).max(4096.0);
        let longest_period = MOST_IDLING * self.rules.typical_period() as f64 / NANOS_A_SECOND;
        let seconds = (periods * self.probe.period_seconds.min(longest_period)).clamp(1e-3, 1e8);
        let mut simulator = self.simulator.reseeded(Purpose::Throughput);
        simulator.yardstick = None;
        let numbers: Vec<u64> = (0..Simulator::BATCH as u64).collect();
        let runs = simulator.measure(Seconds(seconds), self.error_rate, &numbers)?;
        self.throughput =
            simulator.summarize(&runs, self.rate)?.throughput.unwrap_or(self.throughput);
        Ok(())
    }

    /// The ends of the throughput's interval.
    pub fn throughput_range(&self) -> (f64, f64) {
        self.throughput.interval.unwrap_or((self.throughput.value, self.throughput.value))
    }

    fn mean_gap(&self) -> f64 {
        self.burst_bits / self.throughput.value
    }

    /// Whether a burst carries too many packets or spurts to draw them.
    pub fn is_too_fine(&self) -> bool {
        match self.law {
            ArrivalLaw::Steady => false,
            ArrivalLaw::Packets { bits, .. } => self.burst_bits / bits > MOST_ARRIVALS,
            ArrivalLaw::Spurts { on, off } => self.mean_gap() / (on + off) > MOST_ARRIVALS,
        }
    }

    /// The delay that no bit can exceed at this load, if there is one: nothing can disturb the
    /// station, and a burst takes all that can arrive in its longest gap.
    pub fn longest_delay(&self, mean_rate: f64) -> Option<f64> {
        let Rules { laa, wifi, slot, .. } = &self.rules;
        let latest_start = u64::from(laa.defer) + u64::from(laa.windows[0] - 1) * u64::from(*slot);
        let has_no_rival =
            wifi.count == 0 || u64::from(wifi.defer) >= latest_start + u64::from(*slot);
        let gap = (latest_start + u64::from(laa.success_tx)) as f64 / NANOS_A_SECOND;
        let is_undisturbed = laa.count == 1 && has_no_rival && self.error_rate == ErrorRate::ZERO;
        (is_undisturbed && self.law.peak(mean_rate) * gap <= self.burst_bits).then_some(gap)
    }

    fn tilt(&self, y: f64) -> Tilt {
        Tilt::first(
            &self.rules,
            &self.probe,
            BurstWeight::new(&self.rules, y, self.error_rate.probability()),
        )
    }

    /// The share of the throughput at which the queue has the exponent `y`, roughly.
    fn utilisation(&self, y: f64, x: f64, frequency: f64) -> f64 {
        let share = x / y / frequency;
        let capacity = BitRate(share * self.throughput.value);
        let admissible = self.traffic.admissible_rate(capacity, y / self.burst_bits);
        admissible.map_or(0.0, |rate| rate.0 / self.throughput.value)
    }

    /// The y that the likeliest way to a share of e^(−`depth`) has. Under a light load that way is
    /// no steeper than what makes the gaps of a single arrival so rare.
    fn exponent(&self, mean_rate: f64, depth: f64) -> f64 {
        let least = exp(LOG_Y_RANGE.0);
        let frequency = self.tilt(least).x / least;
        exp(last_holding(LOG_Y_RANGE, 13, |log_y| {
            let y = exp(log_y);
            let (x, nearby) = (self.tilt(y).x, self.tilt(1.01 * y).x);
            let rarity =
                self.law.bursts(self.burst_bits) * y * (0.01 * x / (nearby - x).max(0.0) - 1.0);
            self.utilisation(y, x, frequency) * self.throughput.value > mean_rate
                && rarity < depth.max(4.0)
        }))
    }

    fn attempt_outlook(&self, tilt: &Tilt, attempt: usize) -> AttemptOutlook {
        let laa = &self.rules.laa;
        // A copy that is about to deliver has little future, but its bits may be late now.
        let least = f64::from(laa.success_tx + laa.defer) / NANOS_A_SECOND - MOST_DISCOUNT / tilt.x;
        let gain =
            if self.rules.nodes() > 1 { tilt.gain_of_collision(&self.rules, attempt) } else { 0.0 };
        AttemptOutlook {
            forecast: (tilt.per_attempt[attempt] / tilt.x).max(least),
            collision_odds: exp(gain.min(50.0)),
            lean: (0.5 * tilt.per_count * f64::from(laa.windows[attempt])).min(MOST_LEAN),
        }
    }

    /// The forecast and the scales for a climb to a share of about e^(−`depth`).
    pub fn outlook(&self, mean_rate: f64, depth: f64) -> (Outlook, Pace) {
        let y = self.exponent(mean_rate, depth);
        let (tilt, errors, period) =
            (self.tilt(y), self.error_rate.probability(), self.probe.period_seconds);
        let crowd = self.rules.laa.count.max(self.rules.wifi.count) as f64;
        let outlook = Outlook {
            per_count: tilt.per_count / tilt.x,
            attempts: (0..self.rules.laa.windows.len())
                .map(|attempt| self.attempt_outlook(&tilt, attempt))
                .collect(),
            errors,
            steered_errors: exp(log(errors) + tilt.y).min(MOST_ERRORS).max(errors),
            stride: (0.5 / (tilt.x * period)).clamp(1.0, 64.0) as u32,
            period_work: (14.0 + self.probe.senders * (8.0 + crowd)) as u64,
        };
        let memory = self.probe.memory.max(32.0) * period;
        (
            outlook,
            Pace { decay: tilt.x, mean_gap: self.mean_gap(), burst_worth: y / tilt.x, memory },
        )
    }

    /// Runs the pilot numbered `trial` on `loads`, guided for the first.
    pub fn survey(&self, loads: Vec<(f64, f64)>, aim: SurveyAim, trial: u64) -> ScoutedTail {
        let depth = -log(aim.share);
        let deepest = self.outlook(loads[0].0, depth).1.decay * aim.delay;
        let (outlook, pace) = self.outlook(loads[0].0, depth.min(deepest));
        let feed = QueueFeed { law: self.law, burst_bits: self.burst_bits, loads };
        let access = TaggedStation { rules: &self.rules, outlook: &outlook };
        let survey =
            TailSurvey::new(&access, &feed, pace, aim, self.simulator.key(Purpose::Survey, trial));
        ScoutedTail { outlook, pace, feed, survey }
    }
}

/// A survey, with what it was made by.
#[derive(Debug, Clone)]
pub(super) struct ScoutedTail {
    pub outlook: Outlook,
    pub pace: Pace,
    pub feed: QueueFeed,
    pub survey: TailSurvey,
}
