//! A group of like nodes, and its answer to the rest of the network.

use libm::log;

use super::balance::Balance;
use super::census::Census;
use super::conduct::{Conduct, NodeRole};
use super::counter::CounterChain;
use super::crowd::{Crowd, Surroundings};
use super::fates::Fates;
use super::stages::BurstOutcome;
use super::timeline::{Ending, NodeKind};

/// A node that loses a count less often than this after a busy period is shut out.
const LEAST_PROGRESS: f64 = 1e-12;
/// The part of the way to its answer that a group goes at most. Its nodes answer each other, so
/// going all the way overshoots.
const LONGEST_STRIDE: f64 = 0.6;
const SHORTEST_STRIDE: f64 = 0.03;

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
    ShutOut(NodeKind),
    Diverged,
}

#[derive(Debug, Clone)]
pub(super) struct NodeGroup {
    pub side: NodeKind,
    pub reception: BurstOutcome,
    pub activity: Activity,
    count: u32,
    windows: Vec<u32>,
    conduct: Conduct,
    /// All but one of the nodes, and all of them.
    pub fellows: Crowd,
    pub everyone: Crowd,
    per_count: f64,
    stride: f64,
    /// Where the last answer wanted the logarithm of the total of having collided to move.
    movement: f64,
}

impl NodeGroup {
    /// At a first guess, for a network of `nodes` in all.
    pub fn new(
        endings: &[Ending],
        side: NodeKind,
        count: u32,
        windows: Vec<u32>,
        nodes: u32,
    ) -> Self {
        let attempt_with = |window: u32| 2.0 / (f64::from(window) + 1.0);
        let attempt = (0.6 / f64::from(nodes))
            .clamp(attempt_with(windows[windows.len() - 1]), attempt_with(windows[0]));
        let conduct = Conduct::memoryless(endings, side, attempt.min(0.7));
        let [fellows, everyone] = crowds(&conduct, count);
        Self {
            side,
            reception: BurstOutcome::new(0.0, 0.0),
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

    /// Moves towards the conduct that the `surroundings` lead to, with its senders scaled by
    /// `anchor`. Returns the relative change of the activity, scaled to a full stride.
    pub fn answer(
        &mut self,
        endings: &[Ending],
        surroundings: &Surroundings,
        anchor: f64,
    ) -> Result<f64, Impasse> {
        let largest_window = self.windows[self.windows.len() - 1];
        let chain = CounterChain::new(endings, &surroundings.weights, self.side, largest_window);
        if surroundings.has_rivals() && chain.progress() < LEAST_PROGRESS {
            return Err(Impasse::ShutOut(self.side));
        }
        let balance = Balance::find(
            &chain,
            &self.windows,
            self.reception,
            self.per_count,
            surroundings.resolution,
        )
        .ok_or(Impasse::Diverged)?;
        let census = Census::take(&chain, &balance);
        let frequency = 1.0 / census.seconds(surroundings);
        let activity = Activity {
            transmissions: balance.stages.transmissions() * frequency,
            deliveries: balance.stages.deliveries() * frequency,
            slots: balance.stages.slots(&self.windows) * frequency,
            steps: census.steps() * frequency,
            excess: log(balance.cruise.growth) * census.steps() * frequency,
        };
        if !(activity.excess.is_finite() && activity.transmissions.total() > 0.0) {
            return Err(Impasse::Diverged);
        }
        let change = self.change_to(&activity);
        self.adopt(endings, census.into_conduct(surroundings), anchor);
        [self.fellows, self.everyone] = crowds(&self.conduct, self.count);
        (self.activity, self.per_count) = (activity, balance.per_count);
        Ok(change)
    }

    /// The relative change of the activity, scaled to a full stride.
    fn change_to(&self, next: &Activity) -> f64 {
        let rates = |activity: &Activity| [activity.slots, activity.transmissions.total()];
        let ([slots, transmissions], [next_slots, next_transmissions]) =
            (rates(&self.activity), rates(next));
        let change =
            (next_slots / slots - 1.0).abs().max((next_transmissions / transmissions - 1.0).abs());
        change * LONGEST_STRIDE / self.stride
    }

    fn adopt(&mut self, endings: &[Ending], mut target: Conduct, anchor: f64) {
        let [waited, won, collided] = target.totals;
        if self.activity == Activity::default() {
            // Nothing of the first guess may stay: it has counters that no window has.
            target.set_totals(endings, [waited, collided, collided]);
            self.conduct = target;
            return;
        }
        // If all nodes scale so, only collisions of three or more become more or less likely.
        target.set_totals(endings, [waited, won * anchor * anchor, collided * anchor]);
        self.adapt_stride(log(
            target.total(NodeRole::Collides) / self.conduct.total(NodeRole::Collides)
        ));
        let stride = if self.count == 1 { self.stride / LONGEST_STRIDE } else { self.stride };
        self.conduct.approach(endings, target, stride);
    }

    /// Shortens the stride while the answers swing to and fro.
    fn adapt_stride(&mut self, movement: f64) {
        let swings = movement * self.movement < 0.0 && movement.abs() > 0.6 * self.movement.abs();
        self.stride =
            (self.stride * if swings { 0.6 } else { 1.1 }).clamp(SHORTEST_STRIDE, LONGEST_STRIDE);
        self.movement = movement;
    }

    /// [`Conduct::total`], summed over the nodes.
    pub fn total(&self, last: NodeRole) -> f64 {
        f64::from(self.count) * self.conduct.total(last)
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
