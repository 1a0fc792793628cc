//! The shared channel as splitting sees it.
//!
//! What befalls the tagged station decides most of a long delay. So in a copy its collisions, its
//! errors and its long counters are made likelier, and the copy's weight makes up for that exactly.

use serde::{Deserialize, Serialize};

use super::backoff::Backoffs;
use super::kind_backoff::Chance;
use crate::network::rules::Rules;
use crate::random::Uniforms;
use crate::time::NANOS_A_SECOND;

/// The work of looking at a copy after a leg.
const LEG_WORK: u64 = 25;
/// Collisions are not made likelier than this, as only deliveries show late bits.
const MOST_COLLISIONS: f64 = 0.75;

/// How the tagged station's attempts of one number are judged and steered.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct AttemptOutlook {
    /// The seconds that it adds to the forecast.
    pub forecast: f64,
    /// The factor on the odds of a collision.
    pub collision_odds: f64,
    /// The chance that its counter is the larger of two draws.
    pub lean: f64,
}

/// How copies of a network are played and judged at some load.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Outlook {
    /// The seconds that each count of the tagged station adds to the forecast.
    pub per_count: f64,
    pub attempts: Vec<AttemptOutlook>,
    /// The chance that a burst is corrupted, and that which is used for the tagged station of a
    /// copy.
    pub errors: f64,
    pub steered_errors: f64,
    /// The most busy periods of a leg, and the work of one.
    pub stride: u32,
    pub period_work: u64,
}

/// Rough scales of a station's service at some load. They steer the effort and bias nothing.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Pace {
    /// The rate at which the tail of the delay falls, per second.
    pub decay: f64,
    /// The mean seconds between deliveries.
    pub mean_gap: f64,
    /// The seconds of height that the need for one more delivery is worth.
    pub burst_worth: f64,
    /// The seconds in which the channel and the source forget their state.
    pub memory: f64,
}

/// A stretch of channel time, which ends at the latest with a delivery of the tagged station.
#[derive(Debug, Clone, Copy)]
pub(super) struct Leg {
    pub seconds: f64,
    pub is_delivery: bool,
    /// How much likelier this leg really is than it was made.
    pub likelihood: f64,
    pub work: u64,
}

#[derive(Clone, Copy)]
pub(super) struct TaggedStation<'a> {
    pub rules: &'a Rules,
    pub outlook: &'a Outlook,
}

/// Draws as they really are.
struct FairChance<'a> {
    random: &'a mut Uniforms,
    /// The chance of an error that counts as a failed attempt.
    failures: f64,
}

impl Chance for FairChance<'_> {
    #[inline(always)]
    fn counter(&mut self, _: usize, _: usize, window: u32) -> u64 {
        self.random.below(window.into())
    }

    #[inline(always)]
    fn fails(&mut self, _: usize) -> bool {
        self.failures > 0.0 && self.random.draw() < self.failures
    }
}

/// The draws of a busy period in which the tagged station sends.
struct SteeredChance<'a> {
    station: &'a TaggedStation<'a>,
    random: &'a mut Uniforms,
    may_steer: bool,
    is_corrupted: bool,
    likelihood: f64,
}

impl SteeredChance<'_> {
    /// Leaves a collision that is coming, and may bring one about.
    fn steer_collision(&mut self, backoffs: &mut Backoffs) {
        let TaggedStation { rules, outlook } = self.station;
        let odds = outlook.attempts[backoffs.tagged().1].collision_odds;
        if !self.may_steer || odds <= 1.0 {
            return;
        }
        let real = backoffs.collision_chance(rules);
        let steered = (real * odds / (1.0 + real * (odds - 1.0))).min(MOST_COLLISIONS);
        if steered <= real {
            return;
        }
        if !backoffs.will_collide() && self.random.draw() * (1.0 - real) < steered - real {
            backoffs.force_collision(rules, real, self.random);
        }
        self.likelihood *=
            if backoffs.will_collide() { real / steered } else { (1.0 - real) / (1.0 - steered) };
    }
}

impl Chance for SteeredChance<'_> {
    #[inline(always)]
    fn counter(&mut self, node: usize, attempt: usize, window: u32) -> u64 {
        let mut counter = self.random.below(window.into());
        if node == 0 && self.may_steer {
            let (lean, other) =
                (self.station.outlook.attempts[attempt].lean, self.random.below(window.into()));
            counter = counter.max(other * u64::from(self.random.draw() < lean));
            self.likelihood /=
                1.0 - lean + lean * f64::from(2 * counter as u32 + 1) / f64::from(window);
        }
        counter
    }

    #[inline(always)]
    fn fails(&mut self, _: usize) -> bool {
        let Outlook { errors, steered_errors, .. } = *self.station.outlook;
        if errors > 0.0 {
            let used = if self.may_steer { steered_errors } else { errors };
            self.is_corrupted = self.random.draw() < used;
            self.likelihood *=
                if self.is_corrupted { errors / used } else { (1.0 - errors) / (1.0 - used) };
        }
        self.is_corrupted && self.station.rules.errors_widen
    }
}

impl TaggedStation<'_> {
    pub fn start(&self, random: &mut Uniforms) -> Backoffs {
        Backoffs::new(self.rules, &mut FairChance { random, failures: 0.0 })
    }

    /// Plays up to the tagged station's next transmission, or for the stride.
    pub fn advance(&self, backoffs: &mut Backoffs, may_steer: bool, random: &mut Uniforms) -> Leg {
        let Outlook { errors, stride, period_work, .. } = *self.outlook;
        let mut fair =
            FairChance { random, failures: if self.rules.errors_widen { errors } else { 0.0 } };
        let (mut nanos, mut periods) = (0, 0);
        while periods < stride && !backoffs.is_tagged_next() {
            nanos += backoffs.play(self.rules, &mut fair).0;
            periods += 1;
        }
        let (mut is_delivery, mut likelihood) = (false, 1.0);
        if periods < stride {
            let mut steered =
                SteeredChance { station: self, random, may_steer, is_corrupted: false, likelihood };
            steered.steer_collision(backoffs);
            let (own_nanos, is_alone) = backoffs.play(self.rules, &mut steered);
            (nanos, periods) = (nanos + own_nanos, periods + 3);
            (is_delivery, likelihood) = (is_alone && !steered.is_corrupted, steered.likelihood);
        }
        let work = LEG_WORK + u64::from(periods) * period_work;
        Leg { seconds: nanos as f64 / NANOS_A_SECOND, is_delivery, likelihood, work }
    }

    /// The seconds that the state promises to add to the age of the oldest bit.
    pub fn forecast(&self, backoffs: &Backoffs) -> f64 {
        let (counter, attempt) = backoffs.tagged();
        self.outlook.per_count * f64::from(counter as u32) + self.outlook.attempts[attempt].forecast
    }

    /// Draws afresh whatever no leg and no forecast has shown yet, so that copies do not share one
    /// fate. Returns the work of that and of a copy.
    pub fn diverge(&self, backoffs: &mut Backoffs, random: &mut Uniforms) -> u64 {
        backoffs.diverge(self.rules, random);
        60 + 20 * self.rules.nodes() as u64
    }
}
