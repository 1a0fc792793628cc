//! The importance function, or height, of a copy: the delay that its oldest watched bit is heading for.
//!
//! The forecast treats a sender's slots as equally long and its failures as independent. If the
//! tail of the delay falls like e^(−γt), an attempt is worth ln E[e^(γ × time to a success)] / γ.

use std::ops::RangeInclusive;

use libm::{exp, expm1, log};
use serde::{Deserialize, Serialize};

use super::probe::SiteProbe;
use crate::site::scene::rules::SiteRules;
use crate::site::world::World;
use crate::time::NANOS_A_SECOND;

/// γ is kept so low that a failure in every backoff stage weighs at most this.
const HEAVIEST_ROUND: f64 = 0.9;

/// A link's sender as the forecast sees it. Times are seconds.
#[derive(Debug, Clone)]
pub(crate) struct SenderPace {
    link: usize,
    failure: f64,
    slot: f64,
    /// An attempt without its countdown.
    sending: f64,
    windows: Vec<f64>,
}

impl SenderPace {
    pub fn new(rules: &SiteRules, link: usize, probe: &SiteProbe) -> Self {
        let sender = &rules.senders[rules.links[link].sender];
        let counts = &probe.counts()[sender.links.clone()];
        let failures: f64 = counts.iter().map(|counts| counts.failures).sum();
        let attempts = failures + counts.iter().map(|counts| counts.successes).sum::<f64>();
        let burst = counts.iter().map(|counts| counts.sending).sum::<f64>() / attempts.max(1.0);
        let mut pace = Self {
            link,
            failure: (failures + 0.5) / (attempts + 1.0),
            slot: rules.slot as f64 / NANOS_A_SECOND,
            sending: burst + sender.defer as f64 / NANOS_A_SECOND,
            windows: sender.windows.iter().map(|&window| window.into()).collect(),
        };
        pace.slot = pace
            .slot
            .max(probe.counts()[link].counting / (attempts * pace.mean_counter()).max(1.0));
        pace
    }

    fn mean_counter(&self) -> f64 {
        let (mut reach, mut attempts, mut slots) = (1.0, 0.0, 0.0);
        for window in &self.windows {
            (attempts, slots) = (attempts + reach, slots + reach * 0.5 * (window - 1.0));
            reach *= self.failure;
        }
        slots / attempts
    }

    /// The mean length of a first attempt.
    pub fn first_attempt(&self) -> f64 {
        self.sending + self.slot * 0.5 * (self.windows[0] - 1.0)
    }

    /// For each attempt, the chance to get to it from the one before, times E[e^(γ × its length)].
    fn gains(&self, decay: f64) -> Vec<f64> {
        let per_slot = decay * self.slot;
        let countdowns =
            self.windows.iter().map(|window| expm1(per_slot * window) / (window * expm1(per_slot)));
        countdowns.map(|countdown| self.failure * countdown * exp(decay * self.sending)).collect()
    }

    /// `decay`, or less if the sender's own failures make a longer tail.
    fn limited(&self, decay: f64) -> f64 {
        let lower = std::iter::successors(Some(decay), |decay| Some(0.95 * decay));
        lower
            .take(400)
            .find(|&decay| self.gains(decay).iter().product::<f64>() <= HEAVIEST_ROUND)
            .unwrap_or(0.0)
    }

    /// The seconds that it is worth to be in each attempt rather than the first.
    fn attempt_worths(&self, decay: f64) -> Vec<f64> {
        let decay = self.limited(decay);
        let gains = self.gains(decay);
        // After attempt j the expectation is N(j) = 1 − p + gain(j + 1) × N(j + 1), in a circle.
        let round = gains.iter().rev().fold(0.0, |later, gain| 1.0 - self.failure + gain * later);
        let mut after = round / (1.0 - gains.iter().product::<f64>());
        let mut worths = vec![0.0; gains.len()];
        for (worth, gain) in worths.iter_mut().zip(&gains).rev() {
            *worth = log(after) / decay;
            after = 1.0 - self.failure + gain * after;
        }
        worths
            .iter()
            .map(|worth| worth - worths[0])
            .map(|worth| if worth.is_finite() { worth } else { 0.0 })
            .collect()
    }

    pub fn importance(&self, rules: &SiteRules, decay: f64) -> Importance {
        let per_success = (self.sending + self.slot * self.mean_counter()) / (1.0 - self.failure);
        let bit = per_success / rules.links[self.link].burst_bits;
        let (decay, attempts) = (self.limited(decay), self.attempt_worths(decay));
        Importance { link: self.link, decay, slot: self.slot, bit, attempts }
    }
}

/// The seconds that a slot, a bit of the oldest packet and each attempt add to a link's height.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Importance {
    pub link: usize,
    decay: f64,
    slot: f64,
    bit: f64,
    attempts: Vec<f64>,
}

impl Importance {
    /// Whether this was made for a site like this.
    pub fn fits(&self, rules: &SiteRules) -> bool {
        let link = rules.links.get(self.link).filter(|link| link.load.is_some());
        link.is_some_and(|link| rules.senders[link.sender].windows.len() == self.attempts.len())
    }

    /// In seconds; 0 while the queue is empty.
    pub fn height(&self, rules: &SiteRules, world: &World) -> f64 {
        let Some(queue) = world.queue(self.link).filter(|queue| queue.busy_from() <= world.clock())
        else {
            return 0.0;
        };
        let link = &rules.links[self.link];
        let (attempt, slots) = world.backoff(rules, link.sender);
        let later_bits =
            queue.packet().map_or(0.0, |_| (queue.oldest().bits - link.burst_bits).max(0.0));
        let age = (world.clock() as f64 - queue.oldest().time) / NANOS_A_SECOND;
        age + self.countdown_worth(slots) + later_bits * self.bit + self.attempts[attempt]
    }

    /// ln E[e^(γ × its time)] / γ for a countdown of any of these `slots`, by a rational form that
    /// is within 5% of it.
    fn countdown_worth(&self, slots: RangeInclusive<u64>) -> f64 {
        let spread = (slots.end() - slots.start()) as f64 * self.slot;
        let exponent = self.decay * spread;
        *slots.start() as f64 * self.slot + spread * (exponent + 6.0) / (exponent + 12.0)
    }
}
