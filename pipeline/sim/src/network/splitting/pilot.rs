//! A pilot: runs of growing length that learn the weight windows and a rough tail.

use effcap_model::StreamKey;
use libm::{exp, log};

use super::arrivals::{ArrivalLaw, QueueFeed};
use super::levels::{FallingCurve, WeightLevels};
use super::run::{Passages, RunLength, WeightWindows, WindowRun};
use super::tagged::{Outlook, Pace};
use crate::network::rules::Rules;
use crate::rare::sampler::{Pilot, PilotAim, ProbeLoad, Sample};
use crate::statistics::precision::NOMINAL_REPLICATIONS;
use crate::time::NANOS_A_SECOND;

const CELLS: usize = 4096;
/// The tail falls by about e to this power in a cell, and at least by that in a finer one.
const FALL_IN_A_CELL: f64 = 0.25;
const LEAST_FALL: f64 = 0.025;
/// The top has risen if the tail is expected to fall by e to this power on the way.
const RISE: f64 = 1.5;
const FIRST_WORK: u64 = 500_000;
/// The trees get at most about this multiple of the work of the plain path.
const TREES_OVER_PATH: f64 = 12.0;
const MOST_THINNING: f64 = 1e3;
/// At least so many cells lie below a bound.
const CELLS_TO_THE_BOUND: f64 = 16.0;
/// A pilot's error exceeds that of its effective sample size by about this factor: its runs are
/// too short to meet the heaviest trees.
const UNSEEN_SPREAD: f64 = 1.3;

/// Sums over the runs since the top last rose.
#[derive(Debug, Clone, Copy, Default)]
struct AtTop {
    /// The effective sample size there.
    samples: f64,
    work: f64,
    /// The samples of the runs in which a second load was late too, and those times the contrast.
    contrasted: f64,
    contrasts: f64,
}

/// What the pilot learnt, mostly of the first load.
#[derive(Debug, Clone)]
pub struct WindowPilot {
    /// Its levels are those of the last run.
    windows: WeightWindows,
    cell: f64,
    reach: FallingCurve,
    shares: FallingCurve,
    at_top: AtTop,
    /// The work of all trees, and that of the plain path had there been no thinning.
    tree_work: f64,
    root_work: f64,
    /// The work of the plain path, and its channel time.
    path_work: f64,
    path_seconds: f64,
}

impl WindowPilot {
    pub(super) fn new(
        rules: &Rules,
        (outlook, pace): (Outlook, Pace),
        feed: QueueFeed,
        aim: PilotAim,
        key: StreamKey,
    ) -> Self {
        let resolution = aim.bound.map_or(f64::INFINITY, |bound| bound / CELLS_TO_THE_BOUND);
        let fall = (resolution * pace.decay).clamp(LEAST_FALL, FALL_IN_A_CELL);
        let least_delay = pace.mean_gap * feed.law.bursts(feed.burst_bits);
        let cell = (fall / pace.decay).max(pace.mean_gap / 64.0).max(least_delay / 512.0);
        let guess = FallingCurve::new(CELLS, exp(-fall));
        let mut pilot = Self {
            windows: WeightWindows {
                outlook,
                pace,
                feed,
                levels: WeightLevels::default(),
                marks: Vec::new(),
            },
            cell,
            reach: guess.clone(),
            shares: guess,
            at_top: AtTop::default(),
            tree_work: 0.0,
            root_work: 1.0,
            path_work: 1.0,
            path_seconds: 0.0,
        };
        let (mut work, mut left) = (FIRST_WORK, (aim.work * NANOS_A_SECOND) as u64);
        for round in 0.. {
            let top = pilot.top(aim);
            pilot.windows.levels = pilot.levels(top);
            let mark = (pilot.windows.levels.weights.len() - 1) as f64 * cell;
            pilot.windows.marks = vec![mark];
            let mut run = WindowRun::new(rules, &pilot.windows, key.child(round));
            let sample = run.grow(RunLength::of_work(work.min(left / 2), left));
            left = left.saturating_sub(run.work());
            if sample.was_cut_short || sample.spells == 0.0 {
                break;
            }
            pilot.learn(&run.passages.clone(), &sample, mark);
            let has_risen = pilot.top(aim) > top + RISE * cell / fall;
            if !has_risen && pilot.at_top.samples >= aim.samples || left < work {
                break;
            }
            if has_risen {
                pilot.at_top = AtTop::default();
            }
            work += work / 2;
        }
        pilot
    }

    fn learn(&mut self, passages: &Passages, sample: &Sample, mark: f64) {
        let tails: Vec<_> = sample.delays.iter().take(2).map(|it| it[0].survival()).collect();
        let edges = (0..=passages.copies.len()).map(|edge| edge as f64 * self.cell);
        let late: Vec<f64> = edges.map(|edge| tails[0].mass_above(edge)).collect();
        self.reach.learn(&passages.weights, &passages.copies);
        self.shares.learn(&late, &passages.copies);
        self.tree_work += passages.tree_work as f64;
        self.root_work += passages.path_work as f64 / self.windows.levels.thinning;
        self.path_work += passages.path_work as f64;
        self.path_seconds += sample.seconds;

        let Passages { top_sum, top_squares, .. } = *passages;
        let samples = if top_squares > 0.0 { top_sum * top_sum / top_squares } else { 0.0 };
        self.at_top.samples += samples;
        self.at_top.work += (passages.tree_work + passages.path_work) as f64;
        let shares: Vec<f64> = tails.iter().map(|tail| tail.mass_above(mark) / tail.mass).collect();
        let contrast = shares.get(1).map(|second| log(shares[0] / second));
        if let Some(contrast) = contrast.filter(|contrast| contrast.is_finite()) {
            self.at_top.contrasted += samples;
            self.at_top.contrasts += samples * contrast;
        }
    }

    fn top(&self, aim: PilotAim) -> f64 {
        self.delay_at(aim.share).min(aim.delay)
    }

    /// The levels up to the delay `top`.
    fn levels(&self, top: f64) -> WeightLevels {
        let cells = ((top / self.cell) as usize).saturating_add(1);
        let thinning =
            (self.tree_work / self.root_work / TREES_OVER_PATH).clamp(1.0, MOST_THINNING);
        let weights =
            self.reach.values().take(cells).map(|chance| (thinning * chance).min(1.0)).collect();
        WeightLevels { cells_a_second: 1.0 / self.cell, weights, thinning }
    }
}

impl Pilot for WindowPilot {
    type Splitting = WeightWindows;

    fn delay_at(&self, share: f64) -> f64 {
        self.shares.place_of(share) * self.cell
    }

    fn error(&self) -> f64 {
        UNSEEN_SPREAD / self.at_top.samples.max(1.0).sqrt()
    }

    fn unit_work(&self) -> f64 {
        let AtTop { samples, work, .. } = self.at_top;
        if samples > 0.0 { work / samples / NANOS_A_SECOND } else { f64::INFINITY }
    }

    fn settling_work(&self) -> f64 {
        let of_a_second = (1.0 + TREES_OVER_PATH) * self.path_work / self.path_seconds;
        NOMINAL_REPLICATIONS * self.windows.settling_seconds() * of_a_second / NANOS_A_SECOND
    }

    fn contrast(&self) -> Option<f64> {
        (self.at_top.contrasted > 0.0).then(|| self.at_top.contrasts / self.at_top.contrasted)
    }

    /// Random arrivals make the queues differ by chance, which changes the levels and the work.
    fn depends_on_loads(&self) -> bool {
        self.windows.feed.law != ArrivalLaw::Steady
    }

    fn splitting(&self, top: f64, marks: &[f64], loads: Option<&[ProbeLoad]>) -> WeightWindows {
        let mut windows = WeightWindows {
            levels: self.levels(top),
            marks: marks.to_vec(),
            ..self.windows.clone()
        };
        windows.feed.loads = loads.unwrap_or(&self.windows.feed.loads[..1]).to_vec();
        windows
    }
}
