//! A group of like nodes, and its answer to the rest of the network.

use libm::log;

use super::balance::Balance;
use super::census::Census;
use super::conduct::Conduct;
use super::counter::CounterChain;
use super::crowd::{Crowd, Surroundings};
use super::fates::Fates;
use super::ladder::Reception;
use super::timeline::{Ending, Side};

/// A node that loses a count less often than this after a busy period is shut out.
const LEAST_PROGRESS: f64 = 1e-12;
/// The part of the way to its answer that a group goes at most. Its nodes answer each other, so
/// going all the way overshoots.
const LONGEST_STRIDE: f64 = 0.6;

/// What one node does in the long run.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Activity {
    /// Its transmissions a second, by fate.
    pub transmissions: Fates,
    /// Its bursts a second that arrive.
    pub deliveries: f64,
    /// The slots a second that it counts or transmits in.
    pub slots: f64,
    /// The channel's steps a second.
    pub steps: f64,
    /// By how much x is above the root of Theorem 1, per second.
    pub excess: f64,
}

/// Why a group has no answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Impasse {
    /// The other side never lets it count.
    ShutOut(Side),
    Diverged,
}

#[derive(Debug, Clone)]
pub(super) struct Contenders {
    pub side: Side,
    pub reception: Reception,
    pub activity: Activity,
    count: u32,
    windows: Vec<u32>,
    conduct: Conduct,
    /// All but one of the nodes, and all of them.
    pub fellows: Crowd,
    pub everyone: Crowd,
    per_count: f64,
    stride: f64,
    /// How the logarithm of the transmissions a slot moved in the last answer.
    movement: f64,
}

impl Contenders {
    /// At a first guess, for a network of `nodes` in all.
    pub fn new(endings: &[Ending], side: Side, count: u32, windows: Vec<u32>, nodes: u32) -> Self {
        let attempt_with = |window: u32| 2.0 / (f64::from(window) + 1.0);
        let attempt = (0.6 / f64::from(nodes)).clamp(attempt_with(windows[windows.len() - 1]), attempt_with(windows[0]));
        let conduct = Conduct::memoryless(endings, side, attempt.min(0.7));
        let [fellows, everyone] = crowds(&conduct, count);
        Self {
            side,
            reception: Reception::new(0.0, 0.0),
            activity: Activity::default(),
            count,
            windows,
            conduct,
            fellows,
            everyone,
            per_count: 1.0,
            stride: LONGEST_STRIDE,
            movement: 0.0,
        }
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    /// Another number of the same nodes.
    pub fn with_count(&self, count: u32) -> Self {
        let [fellows, everyone] = crowds(&self.conduct, count);
        Self { count, fellows, everyone, ..self.clone() }
    }

    /// Moves towards the conduct that the `surroundings` lead to. Returns the relative change of
    /// the activity, scaled to a full stride.
    pub fn answer(&mut self, endings: &[Ending], surroundings: &Surroundings) -> Result<f64, Impasse> {
        let largest_window = self.windows[self.windows.len() - 1];
        let chain = CounterChain::new(endings, &surroundings.weights, self.side, largest_window);
        if surroundings.has_rivals() && chain.progress() < LEAST_PROGRESS {
            return Err(Impasse::ShutOut(self.side));
        }
        let balance = Balance::find(&chain, &self.windows, self.reception, self.per_count).ok_or(Impasse::Diverged)?;
        let census = Census::take(&chain, &balance);
        let frequency = 1.0 / census.seconds(surroundings);
        let activity = Activity {
            transmissions: balance.ladder.transmissions() * frequency,
            deliveries: balance.ladder.deliveries() * frequency,
            slots: balance.ladder.slots(&self.windows) * frequency,
            steps: census.steps() * frequency,
            excess: log(balance.cruise.growth) * census.steps() * frequency,
        };
        if !(activity.excess.is_finite() && activity.transmissions.total() > 0.0) {
            return Err(Impasse::Diverged);
        }
        // Nothing of the first guess may stay: it has counters that no window has.
        let is_first = self.activity == Activity::default();
        let change = if is_first { f64::INFINITY } else { self.adapt_stride(&activity) };
        let stride = if is_first { 1.0 } else if self.count == 1 { self.stride / LONGEST_STRIDE } else { self.stride };
        self.conduct.approach(&census.into_conduct(surroundings), stride);
        [self.fellows, self.everyone] = crowds(&self.conduct, self.count);
        (self.activity, self.per_count) = (activity, balance.per_count);
        Ok(change)
    }

    /// Shortens the stride while the answers swing, and returns the change that led to `next`.
    fn adapt_stride(&mut self, next: &Activity) -> f64 {
        let pace = log(next.slots / self.activity.slots);
        let movement = log(next.transmissions.total() / self.activity.transmissions.total()) - pace;
        let change = (movement.abs() + pace.abs()) * LONGEST_STRIDE / self.stride;
        let swings = movement * self.movement < 0.0 && movement.abs() > 0.6 * self.movement.abs();
        self.stride = (self.stride * if swings { 0.6 } else { 1.15 }).clamp(0.01, LONGEST_STRIDE);
        self.movement = movement;
        change
    }

    /// Forgets how the answers moved, when the question changes.
    pub fn restart(&mut self) {
        self.movement = 0.0;
    }
}

fn crowds(conduct: &Conduct, count: u32) -> [Crowd; 2] {
    let one = Crowd::one(conduct);
    if count == 1 {
        return [Crowd::empty(conduct.endings.len()), one];
    }
    let fellows = one.times(count - 1);
    let everyone = fellows.with(&one);
    [fellows, everyone]
}
