//! A plain path of a site, with the copies that branch off it.
//!
//! Each cell of heights has a density: how many copies stand there for one plain path. A copy has
//! a label, uniform below its cell's density, and ends where the density is no longer above that.
//! One that rises makes up the labels between the two densities with new copies. So every state
//! is seen its density times as often as it would be, and counts with the inverse.

use effcap_model::StreamKey;
use serde::{Deserialize, Serialize};

use super::importance::Importance;
use super::prices::WorkPrices;
use super::probe::{LAST_NANOSECOND, next_look};
use crate::random::Uniforms;
use crate::rare::sampler::{Quota, Sample, Splitting};
use crate::site::exchange::burst::{Burst, Outcome};
use crate::site::exchange::witness::{Unwatched, Witness};
use crate::site::scene::drop::SiteDrop;
use crate::site::scene::rules::SiteRules;
use crate::site::scene::streams::SiteStream;
use crate::site::traffic::delivery::Delivery;
use crate::site::world::World;
use crate::statistics::histogram::LogHistogram;
use crate::time::seconds;

/// Cells are 32 to the octave of one plus the height over the unit.
const CELL_SHIFT: u32 = 47;
pub(super) const HEIGHT_CELLS: usize = 32 * 24;
/// A leap makes no more copies than this; they then count for more.
const MOST_COPIES: f64 = 32.0;
/// A run is given up at this multiple of its work, plus so many processor seconds.
const OVERRUN: f64 = 4.0;
const GRACE: f64 = 0.5;

/// The plain paths must together outlast so many warm-ups, and meet so many arrivals of each
/// neighbour.
const FEWEST_WARM_UPS: f64 = 32.0;
const FEWEST_ARRIVALS: f64 = 100.0;

/// Whose delays are measured.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Watched {
    /// Among those of the whole site, ascending.
    pub links: Vec<usize>,
    /// The mean rates that they are given in turn. With none, they keep their own.
    pub rates: Vec<f64>,
    pub of_packets: bool,
}

impl Watched {
    /// The drop under each load; `None` where it cannot have that.
    pub fn drops(&self, drop: &SiteDrop) -> impl Iterator<Item = Option<SiteDrop>> {
        let has_links = self.links.iter().all(|&link| link < drop.links().len());
        let own = self.rates.is_empty().then(|| has_links.then(|| drop.clone()));
        own.into_iter().chain(self.rates.iter().map(|&rate| drop.with_rate(&self.links, rate).ok()))
    }

    pub fn key(&self, drop: &SiteDrop, stream: StreamKey) -> StreamKey {
        drop.key(SiteStream::Splitting).child(self.links[0] as u64).child(stream.seed())
    }
}

/// How copies are made.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Restart {
    pub(super) watched: Watched,
    /// The delays at which late bits are counted exactly.
    pub(super) marks: Vec<f64>,
    /// For each watched link.
    pub(super) importances: Vec<Importance>,
    /// The seconds of height that the cells are scaled by.
    pub(super) unit: f64,
    /// For each cell, ascending from 1. The last holds for all above it.
    pub(super) densities: Vec<f64>,
    /// The nanoseconds between two looks at a copy.
    pub(super) step: u64,
    pub(super) prices: WorkPrices,
    /// The nanoseconds in which the queues forget their start, and the work of those.
    pub(super) warm_up: u64,
    pub(super) warm_up_work: f64,
    /// The mean nanoseconds between arrivals at the quietest neighbour.
    pub(super) arrival_gap: u64,
}

impl Restart {
    pub(super) fn cell(&self, height: f64) -> usize {
        let cell = ((1.0 + height.max(0.0) / self.unit).to_bits() - 1f64.to_bits()) >> CELL_SHIFT;
        (cell as usize).min(HEIGHT_CELLS - 1)
    }

    /// The least height in a cell.
    pub(super) fn floor_of(&self, cell: usize) -> f64 {
        (f64::from_bits(1f64.to_bits() + ((cell as u64) << CELL_SHIFT)) - 1.0) * self.unit
    }

    pub(super) fn density_at_top(&self) -> f64 {
        self.density(HEIGHT_CELLS)
    }

    fn density(&self, cell: usize) -> f64 {
        self.densities[cell.min(self.densities.len() - 1)]
    }

    fn cell_of(&self, rules: &SiteRules, world: &World) -> usize {
        self.cell(self.importances.iter().map(|it| it.height(rules, world)).fold(0.0, f64::max))
    }

    /// The seconds of plain path that an answer needs.
    pub(super) fn shortest_path(&self) -> f64 {
        (FEWEST_WARM_UPS * seconds(self.warm_up)).max(FEWEST_ARRIVALS * seconds(self.arrival_gap))
    }

    /// The two loads next to an answer both count towards it, so each of several needs half.
    fn work_at_a_load(&self, quota: Quota) -> f64 {
        quota.expected * if self.watched.rates.len() > 1 { 0.5 } else { 1.0 }
    }

    fn run_at_a_load(&self, drop: &SiteDrop, work: f64, key: StreamKey) -> Option<Sample> {
        let rules = drop.around(&self.watched.links).0;
        self.importances.iter().all(|importance| importance.fits(rules)).then(|| {
            let mut world = World::new(rules, key.child(0));
            world.run_until(rules, self.warm_up, &mut Unwatched);
            let mut run = RestartRun::new(self, rules, key.child(1));
            run.continue_path(&mut world, work);
            run.finish()
        })
    }
}

impl Splitting for Restart {
    type Host = SiteDrop;

    fn shape(&self) -> (usize, usize) {
        (self.watched.rates.len().max(1), self.watched.links.len())
    }

    fn cost(&self, quota: Quota) -> f64 {
        self.shape().0 as f64 * (self.work_at_a_load(quota) + self.warm_up_work)
    }

    fn run(&self, host: &SiteDrop, quota: Quota, stream: StreamKey) -> Sample {
        let (work, key) = (self.work_at_a_load(quota), self.watched.key(host, stream));
        let mut all = Sample::default();
        for (load, drop) in (0..).zip(self.watched.drops(host)) {
            let sample = drop.and_then(|drop| self.run_at_a_load(&drop, work, key.child(load)));
            let Some(sample) = sample else { return Sample::default() };
            all.delays.extend(sample.delays);
            all.seconds += sample.seconds / self.shape().0 as f64;
            all.was_cut_short |= sample.was_cut_short;
        }
        all
    }

    fn has_settled(&self, samples: &[&Sample]) -> bool {
        samples.iter().map(|sample| sample.seconds).sum::<f64>() >= self.shortest_path()
    }
}

/// What a copy is besides its site.
#[derive(Debug, Clone, Copy)]
struct Lineage {
    label: f64,
    /// How many copies it stands for.
    multiple: f64,
    cell: usize,
}

/// Adds what a copy delivers on the watched links, with the copy's weight.
struct WeightedWitness<'a> {
    restart: &'a Restart,
    delays: &'a mut [LogHistogram],
    weight: f64,
    work: f64,
}

impl Witness for WeightedWitness<'_> {
    fn attempted(&mut self, _burst: &Burst, _outcome: Outcome) {
        self.work += self.restart.prices.attempt;
    }

    fn delivered(&mut self, link: usize, delivery: Delivery) {
        self.work += self.restart.prices.delivery;
        let Ok(watched) = self.restart.importances.binary_search_by_key(&link, |it| it.link) else {
            return;
        };
        let counted = delivery.counted(self.restart.watched.of_packets);
        if counted > 0.0 {
            self.work += self.restart.prices.record;
            self.delays[watched].add_evenly(
                delivery.shortest,
                delivery.longest,
                self.weight * counted,
            );
        }
    }
}

/// Plays copies, depth first.
pub(super) struct RestartRun<'a> {
    restart: &'a Restart,
    rules: &'a SiteRules,
    uniforms: Uniforms,
    key: StreamKey,
    copies: u64,
    pub work: f64,
    limit: f64,
    /// For each watched link, its weighted bits by their delay.
    delays: Vec<LogHistogram>,
    /// The length of the plain path.
    nanos: u64,
    was_cut_short: bool,
    /// The weighted work of the steps that began in each cell.
    pub occupancy: Vec<f64>,
}

impl<'a> RestartRun<'a> {
    pub fn new(restart: &'a Restart, rules: &'a SiteRules, key: StreamKey) -> Self {
        Self {
            restart,
            rules,
            uniforms: Uniforms::new(key.child(0)),
            key: key.child(1),
            copies: 0,
            work: 0.0,
            limit: 0.0,
            delays: vec![LogHistogram::exact_at(&restart.marks); restart.importances.len()],
            nanos: 0,
            was_cut_short: false,
            occupancy: vec![0.0; HEIGHT_CELLS],
        }
    }

    /// Plays `world` on as the plain path, until `work` is done.
    pub fn continue_path(&mut self, world: &mut World, work: f64) {
        self.limit = OVERRUN * work + GRACE;
        // Copies run on past the path's end, in place of those that branched before its start.
        let cell = self.restart.cell_of(self.rules, world);
        let (mut path, start) = (Lineage { label: 0.0, multiple: 1.0, cell }, world.clock());
        // A pilot plays many paths in a row, and each must find time left.
        let last = start + LAST_NANOSECOND.saturating_sub(start) / 16;
        while self.work < work && world.clock() < last {
            self.step(world, &mut path);
        }
        self.nanos += world.clock() - start;
    }

    pub fn finish(self) -> Sample {
        let delays = vec![self.delays.iter().map(LogHistogram::compacted).collect()];
        let was_cut_short = self.was_cut_short;
        Sample { delays, seconds: seconds(self.nanos), was_cut_short, ..Sample::default() }
    }

    /// Moves a copy on, and plays all that branch off it there. Returns whether it goes on.
    fn step(&mut self, world: &mut World, line: &mut Lineage) -> bool {
        let (restart, rules) = (self.restart, self.rules);
        let before = restart.density(line.cell);
        let (weight, work) = (line.multiple / before, restart.prices.look);
        let mut witness = WeightedWitness { restart, delays: &mut self.delays, weight, work };
        let until = next_look(world, restart.importances.iter().map(|it| it.link), restart.step);
        world.run_until(rules, until, &mut witness);
        self.work += witness.work;
        self.occupancy[line.cell] += weight * witness.work;

        line.cell = restart.cell_of(rules, world);
        let after = restart.density(line.cell);
        if after > before {
            self.branch(world, *line, before, after);
        }
        line.label < after
    }

    fn branch(&mut self, world: &World, parent: Lineage, before: f64, after: f64) {
        let wanted = after / before - 1.0;
        let copies = (wanted.min(MOST_COPIES) + self.uniforms.draw()) as u32;
        let multiple = parent.multiple * (wanted / MOST_COPIES).max(1.0);
        for _ in 0..copies {
            if self.was_cut_short {
                return;
            }
            let mut line = Lineage {
                label: before + (after - before) * self.uniforms.draw(),
                multiple,
                ..parent
            };
            let mut copy = world.clone();
            copy.diverge(self.rules, self.key.child(self.copies));
            self.copies += 1;
            self.work += self.restart.prices.copy;
            while self.step(&mut copy, &mut line) && !self.was_cut_short {
                self.was_cut_short = self.work > self.limit || copy.clock() > LAST_NANOSECOND;
            }
        }
    }
}
