//! The importance function: what a short plain run tells about the way to a long delay at a load.

use effcap_model::Traffic;
use effcap_model::units::BitRate;
use libm::{exp, log};

use super::arrivals::ArrivalLaw;
use super::tagged::{AttemptOutlook, Outlook, Pace};
use crate::network::cloning::{BurstWeight, Probe, Tilt};
use crate::network::rules::Rules;
use crate::rare::crossing::last_holding;
use crate::time::NANOS_A_SECOND;

/// The range of ln y, where y is θ times the bits of a burst.
const LOG_Y_RANGE: (f64, f64) = (-20.0, 4.5);
/// The limits on what a forecast takes off ln importance, and on steering.
const MOST_DISCOUNT: f64 = 2.0;
const MOST_LEAN: f64 = 0.7;
const MOST_ERRORS: f64 = 0.5;

/// A station with its link and its kind of traffic, at any load.
pub(super) struct Forecaster<'a> {
    pub rules: &'a Rules,
    pub probe: &'a Probe,
    pub traffic: Traffic,
    pub law: ArrivalLaw,
    pub errors: f64,
    pub burst_bits: f64,
    pub throughput: f64,
}

impl Forecaster<'_> {
    fn tilt(&self, y: f64) -> Tilt {
        Tilt::first(self.rules, self.probe, BurstWeight::new(self.rules, y, self.errors))
    }

    /// The share of the throughput at which the queue has the exponent `y`, roughly.
    fn utilisation(&self, y: f64, x: f64, frequency: f64) -> f64 {
        let share = x / y / frequency;
        let capacity = BitRate(share * self.throughput);
        let admissible = self.traffic.admissible_rate(capacity, y / self.burst_bits);
        admissible.map_or(0.0, |rate| rate.0 / self.throughput)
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
            self.utilisation(y, x, frequency) * self.throughput > mean_rate
                && rarity < depth.max(4.0)
        }))
    }

    fn attempt_outlook(&self, tilt: &Tilt, attempt: usize) -> AttemptOutlook {
        let laa = &self.rules.laa;
        // A copy that is about to deliver has little future, but its bits may be late now.
        let least = f64::from(laa.success_tx + laa.defer) / NANOS_A_SECOND - MOST_DISCOUNT / tilt.x;
        let gain =
            if self.rules.nodes() > 1 { tilt.gain_of_collision(self.rules, attempt) } else { 0.0 };
        AttemptOutlook {
            forecast: (tilt.per_attempt[attempt] / tilt.x).max(least),
            collision_odds: exp(gain.min(50.0)),
            lean: (0.5 * tilt.per_count * f64::from(laa.windows[attempt])).min(MOST_LEAN),
        }
    }

    /// The forecast and the scales for splitting down to a share of about e^(−`depth`).
    pub fn outlook(&self, mean_rate: f64, depth: f64) -> (Outlook, Pace) {
        let y = self.exponent(mean_rate, depth);
        let (tilt, errors, period) = (self.tilt(y), self.errors, self.probe.period_seconds);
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
        let memory = (self.probe.memory.max(32.0) * period).max(self.law.memory());
        (
            outlook,
            Pace {
                decay: tilt.x,
                mean_gap: self.burst_bits / self.throughput,
                burst_worth: y / tilt.x,
                memory,
            },
        )
    }
}
