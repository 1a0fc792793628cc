//! The weight of a copy, and a forecast of its future weight.
//!
//! A copy whose tagged station has just drawn a long counter will gain weight later. Cloning it
//! now, by a forecast that is taken back as the future arrives, lowers the variance many times
//! over. Any forecast gives the same expected growth, so a rough one from measurements will do.

use libm::{exp, expm1, log, log1p};
use serde::{Deserialize, Serialize};

use crate::network::lanes::{LANES, NEVER};
use crate::network::rules::Rules;
use crate::network::simulator::{Purpose, Simulator};
use crate::time::NANOS_A_SECOND;

const PROBE_PERIODS: u32 = 4096;

/// What a short plain run shows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Probe {
    pub collisions: f64,
    pub successes: f64,
    /// One station's collision-free bursts a second.
    pub burst_frequency: f64,
    /// The mean time of a count of a station.
    pub count_seconds: f64,
    /// The busy periods after which the network has forgotten its state.
    pub memory: f64,
    /// The mean time of a busy period with its idle time, and its mean number of senders.
    pub period_seconds: f64,
    pub senders: f64,
}

impl Probe {
    pub fn new(simulator: &Simulator, rules: &Rules) -> Self {
        let mut lanes = simulator.start(
            rules,
            Purpose::Probe,
            &std::array::from_fn::<u64, LANES, _>(|lane| lane as u64),
        );
        lanes.warm_up(rules, 0);
        let sum = |lanes: &[u32; LANES]| lanes.iter().map(|&count| f64::from(count)).sum::<f64>();
        let mut slots = 0.0;
        for _ in 0..PROBE_PERIODS {
            lanes.run(rules, 1, &[NEVER; LANES]);
            slots += sum(&lanes.tally.laa_slots);
        }
        let totals =
            [lanes.tally.laa_attempts, lanes.tally.wifi_attempts, lanes.tally.wifi_successes];
        let [attempts, wifi_attempts, wifi_successes] =
            totals.map(|lanes| lanes.iter().sum::<u64>() as f64);
        let successes: f64 =
            lanes.nodes[..rules.laa.count].iter().map(|node| sum(&node.successes)).sum();
        let own_attempts = attempts / rules.laa.count as f64;
        let nanos: f64 = lanes.clock.iter().map(|&nanos| nanos as f64).sum();
        let waiting = nanos - own_attempts * own_period(rules);
        let count_nanos = (waiting / (slots - own_attempts).max(1.0)).max(rules.slot.into());
        let own_ladder = if attempts > successes || rules.corruption > 0 {
            rules.laa.total_slots()
        } else {
            rules.laa.visited_slots(0.0)
        };
        let ladder =
            own_ladder.max(rules.wifi.visited_slots(1.0 - wifi_successes / wifi_attempts.max(1.0)));
        let periods = f64::from(PROBE_PERIODS) * LANES as f64;
        Self {
            collisions: attempts - successes,
            successes,
            burst_frequency: successes / rules.laa.count as f64 * NANOS_A_SECOND / nanos,
            count_seconds: count_nanos / NANOS_A_SECOND,
            memory: ladder * f64::from(PROBE_PERIODS) * LANES as f64 / slots.max(1.0),
            period_seconds: nanos / NANOS_A_SECOND / periods,
            senders: (attempts + wifi_attempts) / periods,
        }
    }
}

/// A station's own burst with its defer, in nanoseconds.
fn own_period(rules: &Rules) -> f64 {
    f64::from(rules.laa.success_tx) + f64::from(rules.laa.defer)
}

/// The weight e^(x·time − y·bursts), and the forecast e^(per_count·counter +
/// per_attempt\[attempt\]).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tilt {
    pub x: f64,
    pub y: f64,
    pub per_count: f64,
    pub per_attempt: Vec<f64>,
    /// The share of a collision-free burst's weight in which it fails and widens the window.
    pub failing: f64,
}

/// What a collision-free burst of the tagged station weighs: e^(−y), of which the share `failing`
/// comes from its being corrupted in a way that contention feels.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BurstWeight {
    pub y: f64,
    pub failing: f64,
}

impl BurstWeight {
    /// Averages corruption, of probability `errors`, out of the weight e^(−y) of a delivered burst.
    pub fn new(rules: &Rules, y: f64, errors: f64) -> Self {
        let y = match errors {
            0.0 => y,
            _ if y < 1.0 => -log1p((1.0 - errors) * expm1(-y)),
            _ => -log(errors + (1.0 - errors) * exp(-y)),
        };
        Self { y, failing: if rules.corruption > 0 { exp(log(errors) + y).min(1.0) } else { 0.0 } }
    }
}

/// ln(p e^a + (1 − p) e^b), exact also where a and b are tiny.
fn log_mix(p: f64, a: f64, b: f64) -> f64 {
    if p == 0.0 || p == 1.0 {
        return if p == 0.0 { b } else { a };
    }
    let (top, rest, gap) = if a > b { (a, 1.0 - p, b - a) } else { (b, p, a - b) };
    // Where `rest` has rounded to 1, the larger term would be lost.
    if rest == 1.0 && a > b { top + log(p + exp(gap)) } else { top + log1p(rest * expm1(gap)) }
}

/// ln of the mean of e^(rate·counter) over a window.
fn log_countdown(rate: f64, window: u32) -> f64 {
    let window = f64::from(window);
    if rate * window < 1e-3 {
        return rate * (window - 1.0) / 2.0;
    }
    rate * (window - 1.0) + log(expm1(-rate * window) / (window * expm1(-rate)))
}

/// The root of an increasing function of a positive number, by bisection of its logarithm.
fn bisect(function: impl Fn(f64) -> f64) -> f64 {
    let (mut low, mut high) = (-200.0, 100.0);
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        *(if function(exp(middle)) > 0.0 { &mut high } else { &mut low }) = middle;
    }
    exp(low)
}

impl Tilt {
    /// The forecast for each attempt, and that for a fresh packet, which is 0 if it is consistent.
    fn forecast(
        rules: &Rules,
        probe: &Probe,
        (x, burst): (f64, BurstWeight),
        per_count: f64,
    ) -> (Vec<f64>, f64) {
        let p = probe.collisions / (probe.collisions + probe.successes + 1.0);
        let mut per_attempt = vec![0.0; rules.laa.windows.len()];
        let mut next = 0.0;
        for (forecast, &window) in per_attempt.iter_mut().zip(&rules.laa.windows).rev() {
            *forecast = x * own_period(rules) / NANOS_A_SECOND
                + log_mix(p, next, log_mix(burst.failing, next, 0.0) - burst.y);
            next = *forecast + log_countdown(per_count, window);
        }
        (per_attempt, next)
    }

    pub fn new(rules: &Rules, probe: &Probe, x: f64, burst: BurstWeight) -> Self {
        let idle = x * f64::from(rules.slot) / NANOS_A_SECOND;
        let consistent =
            || bisect(|per_count| Self::forecast(rules, probe, (x, burst), per_count).1);
        let per_count =
            if probe.collisions == 0.0 { x * probe.count_seconds } else { consistent().max(idle) };
        Self {
            x,
            y: burst.y,
            failing: burst.failing,
            per_count,
            per_attempt: Self::forecast(rules, probe, (x, burst), per_count).0,
        }
    }

    /// A first trial, as if every count took its mean time.
    pub fn first(rules: &Rules, probe: &Probe, burst: BurstWeight) -> Self {
        let x = bisect(|x| Self::forecast(rules, probe, (x, burst), x * probe.count_seconds).1);
        Self::new(rules, probe, x, burst)
    }

    /// ln of the forecast after a failure at `attempt`, over that for a fresh packet.
    fn gain_of_failure(&self, rules: &Rules, attempt: usize) -> f64 {
        let fresh = |attempt: usize| {
            self.per_attempt[attempt] + log_countdown(self.per_count, rules.laa.windows[attempt])
        };
        fresh(rules.laa.after_failure(attempt)) - fresh(0)
    }

    /// ln of the forecast weight of a collision at `attempt`, over that of a collision-free burst.
    pub fn gain_of_collision(&self, rules: &Rules, attempt: usize) -> f64 {
        let gain = self.gain_of_failure(rules, attempt);
        gain + self.y - log_mix(self.failing, gain, 0.0)
    }

    /// How likely to make it that a collision-free burst at `attempt` fails: in proportion to the
    /// forecast of what follows, so that a run of errors that matters is seen however rare it is.
    pub fn steered_failing(&self, rules: &Rules, attempt: usize) -> f64 {
        let odds = exp((-self.gain_of_failure(rules, attempt)).clamp(-600.0, 600.0));
        self.failing / (self.failing + (1.0 - self.failing) * odds)
    }
}
