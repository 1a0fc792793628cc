//! A run of splitting: a plain path, and a tree of weighted copies from each of its spells.

use effcap_model::StreamKey;
use serde::{Deserialize, Serialize};

use super::access::{Pace, TaggedAccess};
use super::arrivals::QueueFeed;
use super::levels::WeightLevels;
use super::scores::DelayScores;
use super::walker::{Mover, Walker};
use crate::simulator::Uniforms;

/// A copy is split above this multiple of its level's weight, and risked below that one.
const SPLIT_ABOVE: f64 = 1.8;
const RISK_BELOW: f64 = 0.35;
/// The levels give way where a cell has seen this multiple of the weight that they expect of the
/// spells so far, taken as at least `FEWEST_SPELLS`. So wrong levels cannot make a tree explode.
const MOST_SURPLUS: f64 = 4.0;
const FEWEST_SPELLS: f64 = 64.0;

/// What a run found. Bits are weighted, and only their ratios mean anything.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Harvest {
    /// For each load, all bits, and those later than each delay.
    pub bits: Vec<(f64, Vec<f64>)>,
    pub spells: f64,
    /// The channel time of the plain path.
    pub seconds: f64,
    /// Whether a tree was given up at the limit on work, so that late bits are missing.
    pub was_cut_short: bool,
}

/// How long a run is.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RunQuota {
    /// It starts trees for this much work after its warm-up.
    pub work: u64,
    /// Up to `most_work`, it goes on until its plain path has so many seconds and spells.
    pub seconds: f64,
    pub spells: f64,
    pub most_work: u64,
    /// Everything stops at this work, the warm-up included.
    pub limit: u64,
}

impl RunQuota {
    pub fn of_work(work: u64, limit: u64) -> Self {
        Self { work, seconds: 0.0, spells: 0.0, most_work: work, limit }
    }
}

/// How the copies of a run climbed.
#[derive(Debug, Clone, Default)]
pub(super) struct Ascent {
    /// For each cell, the weight and the number of the copies that were the first of their line
    /// there.
    pub weights: Vec<f64>,
    pub copies: Vec<f64>,
    /// The sums over the trees of their bits later than the last delay but one, and of the square.
    pub top_sum: f64,
    pub top_squares: f64,
    /// The work of the trees, and of the plain path between them.
    pub tree_work: u64,
    pub path_work: u64,
}

/// Copies of one state that wait for their turn.
struct Branch<S> {
    walker: Walker<S>,
    waiting: u64,
    weight: f64,
    /// The cells that their line has reached.
    reached: usize,
}

/// Grows trees, depth first.
pub(crate) struct Forest<'a, A: TaggedAccess> {
    mover: Mover<'a, A>,
    levels: &'a WeightLevels,
    scores: Vec<DelayScores>,
    /// For the bits of the plain path, which do not count.
    unread: Vec<DelayScores>,
    path: Walker<A::Snapshot>,
    /// The first `depth` are in use; the rest keep their memory.
    branches: Vec<Branch<A::Snapshot>>,
    depth: usize,
    warm_up: f64,
    harvest: Harvest,
    pub(super) ascent: Ascent,
}

impl<'a, A: TaggedAccess> Forest<'a, A> {
    /// Late bits are counted at the ascending `delays`.
    pub fn new(
        access: &'a A,
        feed: &'a QueueFeed,
        pace: Pace,
        levels: &'a WeightLevels,
        delays: &[f64],
        key: StreamKey,
    ) -> Self {
        let mut mover = Mover::new(access, feed, pace, Uniforms::new(key));
        let cells = vec![0.0; levels.weights.len()];
        Self {
            path: mover.start(),
            mover,
            levels,
            scores: vec![DelayScores::new(delays); feed.loads.len()],
            unread: vec![DelayScores::new(&[]); feed.loads.len()],
            branches: Vec::new(),
            depth: 0,
            warm_up: 2.0 * pace.memory.max(feed.law.memory()),
            harvest: Harvest::default(),
            ascent: Ascent { weights: cells.clone(), copies: cells, ..Ascent::default() },
        }
    }

    /// Warms up, and grows trees until the `quota` is met.
    pub fn grow(&mut self, quota: RunQuota) -> Harvest {
        let limit = quota.limit;
        while self.harvest.seconds < self.warm_up && self.finish_spell(limit) {}
        self.harvest.seconds = 0.0;
        let [enough, end] = [quota.work, quota.most_work]
            .map(|work| self.mover.work.saturating_add(work).min(limit));
        let mut walker = self.path.clone();
        while self.mover.work < end {
            let is_long =
                self.harvest.seconds >= quota.seconds && self.harvest.spells >= quota.spells;
            if is_long && self.mover.work >= enough {
                break;
            }
            let began = self.mover.work;
            self.grow_tree(&mut walker, limit);
            let grown = self.mover.work;
            self.finish_spell(end);
            self.ascent.tree_work += grown - began;
            self.ascent.path_work += self.mover.work - grown;
        }
        Harvest {
            bits: self.scores.iter().map(DelayScores::totals).collect(),
            ..self.harvest.clone()
        }
    }

    /// The work done, the warm-up included.
    pub(super) fn work(&self) -> u64 {
        self.mover.work
    }

    /// Plays the plain path until its queues are empty. Returns false if the work ran out first.
    fn finish_spell(&mut self, limit: u64) -> bool {
        while self.mover.work < limit {
            let leg = self.mover.advance(&mut self.path, false);
            self.harvest.seconds += leg.seconds;
            if leg.is_delivery && self.mover.deliver(&mut self.path, &mut self.unread, 0.0) {
                return true;
            }
        }
        false
    }

    fn grow_tree(&mut self, walker: &mut Walker<A::Snapshot>, limit: u64) {
        self.harvest.spells += 1.0;
        walker.clone_from(&self.path);
        let factor = self.mover.hasten(walker);
        self.follow(walker, (1.0, 0), factor, limit);
        while self.depth > 0 && !self.harvest.was_cut_short {
            let branch = &mut self.branches[self.depth - 1];
            walker.clone_from(&branch.walker);
            let line = (branch.weight, branch.reached);
            branch.waiting -= 1;
            self.depth -= usize::from(branch.waiting == 0);
            self.mover.diverge(walker);
            self.follow(walker, line, factor, limit);
        }
        let (before, after) = (self.ascent.top_sum, self.scores[0].nearly_latest());
        self.ascent.top_squares += (after - before) * (after - before);
        self.ascent.top_sum = after;
    }

    /// Plays one copy until it is dropped or its spell ends. Its bits count `factor` times its
    /// weight.
    fn follow(
        &mut self,
        walker: &mut Walker<A::Snapshot>,
        line: (f64, usize),
        factor: f64,
        limit: u64,
    ) {
        let (mut weight, mut reached) = line;
        let surplus_share =
            1.0 / (MOST_SURPLUS * (self.harvest.spells / self.levels.thrift).max(FEWEST_SPELLS));
        while self.mover.work < limit {
            let cell = self.levels.cell(self.mover.height(walker));
            if cell >= reached {
                self.ascent.weights[reached..=cell].iter_mut().for_each(|sum| *sum += weight);
                self.ascent.copies[reached..=cell].iter_mut().for_each(|count| *count += 1.0);
                reached = cell + 1;
            }
            let target = self.levels.weights[cell].max(self.ascent.weights[cell] * surplus_share);
            if weight > SPLIT_ABOVE * target {
                let copies = (weight / target + 0.5) as u64;
                weight /= copies as f64;
                self.push(walker, copies - 1, weight, reached);
            } else if weight < RISK_BELOW * target {
                if self.mover.random.draw() * target >= weight {
                    return;
                }
                weight = target;
            }
            let leg = self.mover.advance(walker, true);
            weight *= leg.likelihood;
            if leg.is_delivery && self.mover.deliver(walker, &mut self.scores, weight * factor) {
                return;
            }
        }
        self.harvest.was_cut_short = true;
    }

    fn push(&mut self, walker: &Walker<A::Snapshot>, waiting: u64, weight: f64, reached: usize) {
        match self.branches.get_mut(self.depth) {
            Some(branch) => {
                branch.walker.clone_from(walker);
                (branch.waiting, branch.weight, branch.reached) = (waiting, weight, reached);
            }
            None => self.branches.push(Branch { walker: walker.clone(), waiting, weight, reached }),
        }
        self.depth += 1;
    }
}
