//! A run of splitting: a plain path, and a tree of weighted copies from each of its spells.

use effcap_model::StreamKey;
use serde::{Deserialize, Serialize};

use super::arrivals::QueueFeed;
use super::levels::WeightLevels;
use super::tagged::{Outlook, Pace, TaggedStation};
use super::walker::{Mover, Walker};
use crate::network::rules::Rules;
use crate::network::simulator::{Purpose, Simulator};
use crate::random::Uniforms;
use crate::rare::sampler::{Quota, Sample, Splitting};
use crate::statistics::histogram::LogHistogram;
use crate::time::NANOS_A_SECOND;

/// A copy is split above this multiple of its level's weight, and risked below that one.
const SPLIT_ABOVE: f64 = 1.8;
const RISK_BELOW: f64 = 0.35;
/// The levels give way where a cell has seen this multiple of the weight that they expect of the
/// spells so far, taken as at least `FEWEST_SPELLS`. So wrong levels cannot make a tree explode.
const MOST_SURPLUS: f64 = 4.0;
const FEWEST_SPELLS: f64 = 64.0;
/// A replication is given up at this multiple of its most work, but not before that much work.
const OVERRUN: f64 = 4.0;
const LEAST_LIMIT: f64 = 1e9;
/// A replication's plain path must outlast so many memories, and have so many spells.
const SETTLING_MEMORIES: f64 = 4.0;
const SETTLING_SPELLS: f64 = 50.0;

/// How the copies of a network are played, and the weight that they should have at each height.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct WeightWindows {
    pub(super) outlook: Outlook,
    pub(super) pace: Pace,
    pub(super) feed: QueueFeed,
    pub(super) levels: WeightLevels,
    /// The delays at which late bits are counted exactly.
    pub(super) marks: Vec<f64>,
}

impl WeightWindows {
    /// The channel time that a replication's plain path must outlast.
    pub(super) fn settling_seconds(&self) -> f64 {
        SETTLING_MEMORIES * self.pace.memory
    }
}

impl Splitting for WeightWindows {
    type Host = Simulator;

    fn shape(&self) -> (usize, usize) {
        (self.feed.loads.len(), 1)
    }

    fn cost(&self, quota: Quota) -> f64 {
        quota.expected
    }

    fn run(&self, host: &Simulator, quota: Quota, stream: StreamKey) -> Sample {
        let length = RunLength {
            work: (quota.precise * NANOS_A_SECOND) as u64,
            seconds: self.settling_seconds(),
            spells: SETTLING_SPELLS,
            most_work: (quota.most * NANOS_A_SECOND) as u64,
            limit: (OVERRUN * quota.most * NANOS_A_SECOND).max(LEAST_LIMIT) as u64,
        };
        let key = host.key(Purpose::Splitting, stream.seed());
        WindowRun::new(&host.rules, self, key).grow(length)
    }

    fn has_settled(&self, samples: &[&Sample]) -> bool {
        let mean = |part: fn(&&Sample) -> f64| {
            samples.iter().map(part).sum::<f64>() / samples.len() as f64
        };
        mean(|it| it.seconds) >= self.settling_seconds() && mean(|it| it.spells) >= SETTLING_SPELLS
    }
}

/// How long a run is.
#[derive(Debug, Clone, Copy)]
pub(super) struct RunLength {
    /// It starts trees for this much work after its warm-up.
    pub work: u64,
    /// Up to `most_work`, it goes on until its plain path has so many seconds and spells.
    pub seconds: f64,
    pub spells: f64,
    pub most_work: u64,
    /// Everything stops at this work, the warm-up included.
    pub limit: u64,
}

impl RunLength {
    pub fn of_work(work: u64, limit: u64) -> Self {
        Self { work, seconds: 0.0, spells: 0.0, most_work: work, limit }
    }
}

/// How the copies of a run passed through the cells.
#[derive(Debug, Clone, Default)]
pub(super) struct Passages {
    /// For each cell, the weight and the number of the copies that were the first of their line
    /// there.
    pub weights: Vec<f64>,
    pub copies: Vec<f64>,
    /// The sums over the trees of their bits later than the last mark, and of the square.
    pub top_sum: f64,
    pub top_squares: f64,
    /// The work of the trees, and of the plain path between them.
    pub tree_work: u64,
    pub path_work: u64,
}

/// Copies of one state that wait for their turn.
struct Branch {
    walker: Walker,
    waiting: u64,
    weight: f64,
    /// The cells that their line has reached.
    reached: usize,
}

/// Grows trees, depth first.
pub(super) struct WindowRun<'a> {
    mover: Mover<'a>,
    levels: &'a WeightLevels,
    last_mark: f64,
    scores: Vec<LogHistogram>,
    path: Walker,
    /// The first `depth` are in use; the rest keep their memory.
    branches: Vec<Branch>,
    depth: usize,
    warm_up: f64,
    sample: Sample,
    pub(super) passages: Passages,
}

impl<'a> WindowRun<'a> {
    pub fn new(rules: &'a Rules, windows: &'a WeightWindows, key: StreamKey) -> Self {
        let WeightWindows { outlook, pace, feed, levels, marks } = windows;
        let mut mover =
            Mover::new(TaggedStation { rules, outlook }, feed, *pace, Uniforms::new(key));
        let cells = vec![0.0; levels.weights.len()];
        Self {
            path: mover.start(),
            mover,
            levels,
            last_mark: marks.last().copied().unwrap_or(0.0),
            scores: vec![LogHistogram::exact_at(marks); feed.loads.len()],
            branches: Vec::new(),
            depth: 0,
            warm_up: 2.0 * pace.memory,
            sample: Sample::default(),
            passages: Passages { weights: cells.clone(), copies: cells, ..Passages::default() },
        }
    }

    /// Warms up, and grows trees until the `length` is met.
    pub fn grow(&mut self, length: RunLength) -> Sample {
        let limit = length.limit;
        while self.sample.seconds < self.warm_up && self.finish_spell(limit) {}
        self.sample.seconds = 0.0;
        let [enough, end] = [length.work, length.most_work]
            .map(|work| self.mover.work.saturating_add(work).min(limit));
        let mut walker = self.path.clone();
        while self.mover.work < end {
            let is_long =
                self.sample.seconds >= length.seconds && self.sample.spells >= length.spells;
            if is_long && self.mover.work >= enough {
                break;
            }
            let began = self.mover.work;
            self.grow_tree(&mut walker, limit);
            let grown = self.mover.work;
            self.finish_spell(end);
            self.passages.tree_work += grown - began;
            self.passages.path_work += self.mover.work - grown;
        }
        let delays = self.scores.iter().map(|scores| vec![scores.compacted()]).collect();
        Sample { delays, ..self.sample.clone() }
    }

    /// The work done, the warm-up included.
    pub(super) fn work(&self) -> u64 {
        self.mover.work
    }

    /// Plays the plain path until its queues are empty. Returns false if the work ran out first.
    fn finish_spell(&mut self, limit: u64) -> bool {
        while self.mover.work < limit {
            let leg = self.mover.advance(&mut self.path, false);
            self.sample.seconds += leg.seconds;
            if leg.is_delivery && self.mover.deliver(&mut self.path, &mut self.scores, 0.0) {
                return true;
            }
        }
        false
    }

    fn grow_tree(&mut self, walker: &mut Walker, limit: u64) {
        self.sample.spells += 1.0;
        walker.clone_from(&self.path);
        let factor = self.mover.hasten(walker);
        self.follow(walker, (1.0, 0), factor, limit);
        while self.depth > 0 && !self.sample.was_cut_short {
            let branch = &mut self.branches[self.depth - 1];
            walker.clone_from(&branch.walker);
            let line = (branch.weight, branch.reached);
            branch.waiting -= 1;
            self.depth -= usize::from(branch.waiting == 0);
            self.mover.diverge(walker);
            self.follow(walker, line, factor, limit);
        }
        let (before, after) =
            (self.passages.top_sum, self.scores[0].exactly_above(self.last_mark).unwrap_or(0.0));
        self.passages.top_squares += (after - before) * (after - before);
        self.passages.top_sum = after;
    }

    /// Plays one copy until it is dropped or its spell ends. Its bits count `factor` times its
    /// weight.
    fn follow(&mut self, walker: &mut Walker, line: (f64, usize), factor: f64, limit: u64) {
        let (mut weight, mut reached) = line;
        let surplus_share =
            1.0 / (MOST_SURPLUS * (self.sample.spells / self.levels.thinning).max(FEWEST_SPELLS));
        while self.mover.work < limit {
            let cell = self.levels.cell(self.mover.height(walker));
            if cell >= reached {
                self.passages.weights[reached..=cell].iter_mut().for_each(|sum| *sum += weight);
                self.passages.copies[reached..=cell].iter_mut().for_each(|count| *count += 1.0);
                reached = cell + 1;
            }
            let target = self.levels.weights[cell].max(self.passages.weights[cell] * surplus_share);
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
        self.sample.was_cut_short = true;
    }

    fn push(&mut self, walker: &Walker, waiting: u64, weight: f64, reached: usize) {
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
