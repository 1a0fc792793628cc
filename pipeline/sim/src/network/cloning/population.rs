//! Copies of a network, cloned and pruned by weight.

use effcap_model::StreamKey;
use libm::{expm1, log, log1p};

use super::guide::Tilt;
use crate::network::lanes::{LANES, Lanes, NEVER};
use crate::network::rules::Rules;
use crate::random::Uniforms;
use crate::time::NANOS_A_SECOND;

/// What a population did over some selections.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Stretch {
    pub log_growth: f64,
    /// How much older the copies' lines of descent have become, on average.
    pub seconds: f64,
    /// The mean squared coefficient of variation of the weights at a selection.
    pub unevenness: f64,
}

/// Copy `i` is lane `i % LANES` of batch `i / LANES`, and station 0 is the tagged one. A clone
/// takes its parent's counters and age, and keeps the generator of its place.
pub(super) struct Population<'a> {
    rules: &'a Rules,
    batches: Vec<Lanes>,
    selection: Uniforms,
    /// Each copy's log-weight, then its weight less 1.
    weights: Vec<f64>,
    /// For each batch and node, the lanes in which it drew in a step of one busy period.
    fresh: Vec<u16>,
    pruned: Vec<usize>,
    cloned: Vec<usize>,
}

fn forecast(tilt: &Tilt, lanes: &Lanes, lane: usize) -> f64 {
    let tagged = &lanes.nodes[0];
    tilt.per_count * f64::from(tagged.counter[lane])
        + tilt.per_attempt[tagged.attempt[lane] as usize]
}

/// Plays a busy period in which a collision-free burst of the tagged station fails with the
/// `steered` probability of its attempt, and adds the logarithm of what makes that fair.
fn play_steered(
    rules: &Rules,
    lanes: &mut Lanes,
    (failing, steered): (f64, &[f64]),
    uniforms: &mut Uniforms,
    log_ratios: &mut [f64; LANES],
) {
    let before = lanes.nodes[0].clone();
    lanes.run(rules, 1, &[NEVER; LANES]);
    let tagged = &mut lanes.nodes[0];
    tagged.corrupted = [0; LANES];
    for (lane, log_ratio) in log_ratios.iter_mut().enumerate() {
        if tagged.successes[lane] == before.successes[lane] {
            continue;
        }
        let attempt = before.attempt[lane] as usize;
        let (next, ratio) = if uniforms.draw() < steered[attempt] {
            (rules.laa.after_failure(attempt), failing / steered[attempt])
        } else {
            (0, (1.0 - failing) / (1.0 - steered[attempt]))
        };
        *log_ratio += log(ratio);
        tagged.attempt[lane] = next as u32;
        tagged.counter[lane] = (uniforms.draw() * f64::from(rules.laa.windows[next])) as u32;
    }
}

impl<'a> Population<'a> {
    /// `copies` must be a multiple of [`LANES`].
    pub fn new(rules: &'a Rules, key: StreamKey, copies: usize) -> Self {
        let batch = |first: usize| {
            Lanes::new(rules, std::array::from_fn(|lane| key.child((first + lane) as u64)))
        };
        Self {
            rules,
            batches: (0..copies).step_by(LANES).map(batch).collect(),
            selection: Uniforms::new(key),
            weights: vec![0.0; copies],
            fresh: vec![0; copies / LANES * rules.nodes()],
            pruned: Vec::new(),
            cloned: Vec::new(),
        }
    }

    /// Plays `selections` steps of `step` busy periods each.
    pub fn evolve(&mut self, tilt: &Tilt, step: u32, selections: u32) -> Stretch {
        let mut stretch = Stretch::default();
        let born = self.mean_age();
        for _ in 0..selections {
            self.advance(tilt, step);
            let copies = self.weights.len() as f64;
            let top = self.weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            let (mut excess, mut squares) = (0.0, 0.0);
            for weight in &mut self.weights {
                *weight = expm1(*weight - top);
                excess += *weight;
                squares += (1.0 + *weight) * (1.0 + *weight);
            }
            let mean = 1.0 + excess / copies;
            stretch.log_growth += top + log1p(excess / copies);
            stretch.unevenness += (squares / copies / (mean * mean) - 1.0) / f64::from(selections);
            self.select(mean);
        }
        stretch.seconds = self.mean_age() - born;
        stretch
    }

    fn mean_age(&self) -> f64 {
        let nanos: f64 =
            self.batches.iter().flat_map(|lanes| lanes.clock).map(|nanos| nanos as f64).sum();
        nanos / NANOS_A_SECOND / self.weights.len() as f64
    }

    fn advance(&mut self, tilt: &Tilt, step: u32) {
        let per_nano = tilt.x / NANOS_A_SECOND;
        let mut counters = Vec::new();
        let steered_attempts = if tilt.failing > 0.0 { self.rules.laa.windows.len() } else { 0 };
        let steered: Vec<f64> = (0..steered_attempts)
            .map(|attempt| tilt.steered_failing(self.rules, attempt))
            .collect();
        let batches = self.batches.iter_mut().zip(self.fresh.chunks_mut(self.rules.nodes()));
        for ((lanes, fresh), weights) in batches.zip(self.weights.as_chunks_mut::<LANES>().0) {
            let began = lanes.clock;
            let promised: [f64; LANES] = std::array::from_fn(|lane| forecast(tilt, lanes, lane));
            lanes.nodes[0].successes = [0; LANES];
            counters.clear();
            counters.extend(lanes.nodes.iter().filter(|_| step == 1).map(|node| node.counter));
            let mut log_ratios = [0.0; LANES];
            if steered.is_empty() {
                lanes.run(self.rules, step, &[NEVER; LANES]);
            } else {
                for _ in 0..step {
                    play_steered(
                        self.rules,
                        lanes,
                        (tilt.failing, &steered),
                        &mut self.selection,
                        &mut log_ratios,
                    );
                }
            }
            fresh.fill(0);
            for (node, (fresh, before)) in fresh.iter_mut().zip(&counters).enumerate().skip(1) {
                *fresh = lanes.sent(self.rules, node, before);
            }
            for (lane, weight) in weights.iter_mut().enumerate() {
                let elapsed = lanes.clock[lane].wrapping_sub(began[lane]) as f64;
                let earned =
                    per_nano * elapsed - tilt.y * f64::from(lanes.nodes[0].successes[lane]);
                *weight =
                    earned + (forecast(tilt, lanes, lane) - promised[lane]) + log_ratios[lane];
            }
        }
    }

    /// Systematic resampling: a copy has its weight over the `mean` in offspring, rounded at
    /// random.
    fn select(&mut self, mean: f64) {
        self.pruned.clear();
        self.cloned.clear();
        let (mut reach, mut placed) = (self.selection.draw(), 0);
        let scale = 1.0 / mean;
        for (copy, excess) in self.weights.iter().enumerate() {
            reach += (1.0 + excess) * scale;
            let offspring = reach as usize - placed;
            placed += offspring;
            if offspring == 0 {
                self.pruned.push(copy);
            }
            self.cloned.extend(std::iter::repeat_n(copy, offspring.saturating_sub(1)));
        }
        for (&child, &parent) in self.pruned.iter().zip(&self.cloned) {
            let (to, to_lane, from, from_lane) =
                (child / LANES, child % LANES, parent / LANES, parent % LANES);
            self.batches[to].clock[to_lane] = self.batches[from].clock[from_lane];
            for node in 0..self.rules.nodes() {
                let source = &self.batches[from].nodes[node];
                let mut state = (source.counter[from_lane], source.attempt[from_lane]);
                // No weight has depended on a rival's newest counter yet, so a clone may draw its
                // own. Where survival hangs on that draw, clones then do not all share one fate.
                if self.fresh[from * self.rules.nodes() + node] >> from_lane & 1 == 1 {
                    state.0 = (self.selection.draw()
                        * f64::from(self.rules.kind(node).windows[state.1 as usize]))
                        as u32;
                }
                let target = &mut self.batches[to].nodes[node];
                (target.counter[to_lane], target.attempt[to_lane]) = state;
            }
        }
    }
}
