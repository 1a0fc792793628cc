//! A pilot: runs of growing length that learn the levels and a rough tail.

use effcap_model::StreamKey;
use libm::{exp, log};

use super::access::{Pace, TaggedAccess};
use super::arrivals::QueueFeed;
use super::forest::{Ascent, Forest, Harvest, RunQuota};
use super::levels::{FallingCurve, WeightLevels};

const CELLS: usize = 4096;
/// The tail falls by about e to this power in a cell, and at least by that in a finer one.
const FALL_IN_A_CELL: f64 = 0.25;
const LEAST_FALL: f64 = 0.025;
/// The top has risen if the tail is expected to fall by e to this power on the way.
const RISE: f64 = 1.5;
const FIRST_WORK: u64 = 500_000;
/// The trees get at most about this multiple of the work of the plain path.
const TREES_OVER_PATH: f64 = 12.0;
const MOST_THRIFT: f64 = 1e3;
/// A cell has been seen if so many copies reached it in a run.
const FEWEST_COPIES: f64 = 30.0;

/// How far a survey climbs, and how well.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SurveyAim {
    /// It climbs to this delay or down to this share, whichever comes first.
    pub delay: f64,
    pub share: f64,
    /// The seconds to which it should know delays, if that is finer than it would choose.
    pub resolution: f64,
    /// It ends once its runs have had the worth of so many equal trees there, or the `work` is
    /// done.
    pub trees: f64,
    pub work: u64,
}

/// Sums over the runs since the top last rose.
#[derive(Debug, Clone, Copy, Default)]
struct Summit {
    /// The worth of the trees at the top.
    trees: f64,
    work: f64,
    /// The trees of the runs in which a second load was late too, and those times the contrast.
    contrasted: f64,
    contrasts: f64,
}

/// What the pilot learnt, mostly of the first load.
#[derive(Debug, Clone)]
pub(crate) struct TailSurvey {
    cell: f64,
    reach: FallingCurve,
    shares: FallingCurve,
    /// The cells that the last run saw.
    seen: usize,
    summit: Summit,
    /// The work of all trees, and that of the plain path had there been no thrift.
    tree_work: f64,
    root_work: f64,
    /// The work of the plain path, and its channel time.
    path_work: f64,
    path_seconds: f64,
}

impl TailSurvey {
    pub fn new<A: TaggedAccess>(
        access: &A,
        feed: &QueueFeed,
        pace: Pace,
        aim: SurveyAim,
        key: StreamKey,
    ) -> Self {
        let fall = (aim.resolution * pace.decay).clamp(LEAST_FALL, FALL_IN_A_CELL);
        let least_delay = pace.mean_gap * feed.law.bursts(feed.burst_bits);
        let cell = (fall / pace.decay).max(pace.mean_gap / 64.0).max(least_delay / 512.0);
        let mut survey = Self::guess(cell, fall);
        let (mut work, mut left) = (FIRST_WORK, aim.work);
        for round in 0.. {
            let top = survey.top(aim);
            let levels = survey.levels(top);
            let delays: Vec<f64> =
                (0..=levels.weights.len()).map(|edge| edge as f64 * cell).collect();
            let mut forest = Forest::new(access, feed, pace, &levels, &delays, key.child(round));
            let harvest = forest.grow(RunQuota::of_work(work.min(left / 2), left));
            left = left.saturating_sub(forest.work());
            if harvest.was_cut_short || harvest.spells == 0.0 {
                break;
            }
            survey.learn(&forest.ascent, &harvest, levels.thrift);
            let has_risen = survey.top(aim) > top + RISE * cell / fall;
            if !has_risen && survey.summit.trees >= aim.trees || left < work {
                break;
            }
            if has_risen {
                survey.summit = Summit::default();
            }
            work += work / 2;
        }
        survey
    }

    fn guess(cell: f64, fall: f64) -> Self {
        let curve = FallingCurve::new(CELLS, exp(-fall));
        Self {
            cell,
            reach: curve.clone(),
            shares: curve,
            seen: 0,
            summit: Summit::default(),
            tree_work: 0.0,
            root_work: 1.0,
            path_work: 1.0,
            path_seconds: 0.0,
        }
    }

    fn learn(&mut self, ascent: &Ascent, harvest: &Harvest, thrift: f64) {
        let (bits, late) = &harvest.bits[0];
        self.reach.learn(&ascent.weights, &ascent.copies);
        self.shares.learn(late, &ascent.copies);
        let is_seen = |&(&copies, &late): &(&f64, &f64)| copies >= FEWEST_COPIES && late > 0.0;
        self.seen = ascent.copies.iter().zip(late).take_while(is_seen).count();
        self.tree_work += ascent.tree_work as f64;
        self.root_work += ascent.path_work as f64 / thrift;
        self.path_work += ascent.path_work as f64;
        self.path_seconds += harvest.seconds;

        let trees = if ascent.top_squares > 0.0 {
            ascent.top_sum * ascent.top_sum / ascent.top_squares
        } else {
            0.0
        };
        self.summit.trees += trees;
        self.summit.work += (ascent.tree_work + ascent.path_work) as f64;
        let top = late.len() - 2;
        let contrast =
            harvest.bits.get(1).map(|second| log(late[top] / bits * second.0 / second.1[top]));
        if let Some(contrast) = contrast.filter(|contrast| contrast.is_finite()) {
            self.summit.contrasted += trees;
            self.summit.contrasts += trees * contrast;
        }
    }

    fn top(&self, aim: SurveyAim) -> f64 {
        self.delay_at(aim.share).min(aim.delay)
    }

    /// The seconds to which delays are known.
    pub fn resolution(&self) -> f64 {
        self.cell
    }

    /// The delay that `share` of the bits exceed.
    pub fn delay_at(&self, share: f64) -> f64 {
        self.shares.place_of(share) * self.cell
    }

    /// The longest delay that was well seen.
    pub fn longest_seen(&self) -> f64 {
        self.seen.saturating_sub(1) as f64 * self.cell
    }

    /// The levels for a climb to `delay`.
    pub fn levels(&self, delay: f64) -> WeightLevels {
        let cells = ((delay / self.cell) as usize).saturating_add(1);
        let thrift = (self.tree_work / self.root_work / TREES_OVER_PATH).clamp(1.0, MOST_THRIFT);
        let weights =
            self.reach.values().take(cells).map(|chance| (thrift * chance).min(1.0)).collect();
        WeightLevels { cells_a_second: 1.0 / self.cell, weights, thrift }
    }

    /// About the work that brings the relative variance of the share at the top down to 1.
    pub fn unit_work(&self) -> f64 {
        if self.summit.trees > 0.0 { self.summit.work / self.summit.trees } else { f64::INFINITY }
    }

    /// About the standard error of ln of this survey's share at the top.
    pub fn error(&self) -> f64 {
        1.3 / self.summit.trees.max(1.0).sqrt()
    }

    /// About the work of a run for each second of its plain path.
    pub fn work_rate(&self) -> f64 {
        (1.0 + TREES_OVER_PATH) * self.path_work / self.path_seconds
    }

    /// ln of the share at the top under the first load over that under the second.
    pub fn contrast(&self) -> Option<f64> {
        (self.summit.contrasted > 0.0).then(|| self.summit.contrasts / self.summit.contrasted)
    }
}
