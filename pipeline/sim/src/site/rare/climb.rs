//! A plain path of a site, with the copies that branch off it.
//!
//! Each cell of heights has a density: how many copies stand there for one plain path. A copy has
//! a label, uniform below its cell's density, and ends where the density is no longer above that.
//! One that rises makes up the labels between the two densities with new copies. So every state
//! is seen its density times as often as it would be, and counts with the inverse.

use effcap_model::StreamKey;
use serde::{Deserialize, Serialize};

use super::guide::LinkGuide;
use super::prices::WorkPrices;
use super::probe::{LAST_NANOSECOND, next_look};
use crate::simulator::Uniforms;
use crate::site::events::backlog::Delivery;
use crate::site::events::burst::SiteBurst;
use crate::site::events::world::{RunWitness, SiteWorld, Unwatched};
use crate::site::results::histogram::LogHistogram;
use crate::site::scene::rules::SiteRules;

/// Cells are 32 to the octave of one plus the height over the unit.
const CELL_SHIFT: u32 = 47;
pub(crate) const HEIGHT_CELLS: usize = 32 * 24;
/// A leap makes no more copies than this; they then count for more.
const MOST_COPIES: f64 = 32.0;
/// A climb is given up at this multiple of its work, plus so many processor seconds.
const OVERRUN: f64 = 4.0;
const GRACE: f64 = 0.5;

/// How copies are made.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct SiteClimb {
    pub guides: Vec<LinkGuide>,
    /// The seconds of height that the cells are scaled by.
    pub unit: f64,
    /// For each cell, ascending from 1. The last holds for all above it.
    pub densities: Vec<f64>,
    /// The nanoseconds between two looks at a copy.
    pub step: u64,
    pub prices: WorkPrices,
    pub of_packets: bool,
    /// The nanoseconds in which the queues forget their start.
    pub warm_up: u64,
    /// The mean nanoseconds between arrivals at the quietest neighbour.
    pub arrival_gap: u64,
}

/// What a climb found.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ClimbYield {
    /// For each watched link, its weighted bits by their delay.
    pub delays: Vec<LogHistogram>,
    /// The length of the plain path.
    pub nanos: u64,
    /// Whether copies were given up at the limit on work, so that late bits are missing.
    pub was_cut_short: bool,
}

impl SiteClimb {
    pub fn cell(&self, height: f64) -> usize {
        let cell = ((1.0 + height.max(0.0) / self.unit).to_bits() - 1f64.to_bits()) >> CELL_SHIFT;
        (cell as usize).min(HEIGHT_CELLS - 1)
    }

    /// The least height in a cell.
    pub fn floor_of(&self, cell: usize) -> f64 {
        (f64::from_bits(1f64.to_bits() + ((cell as u64) << CELL_SHIFT)) - 1.0) * self.unit
    }

    pub fn density_at_top(&self) -> f64 {
        self.density(HEIGHT_CELLS)
    }

    fn density(&self, cell: usize) -> f64 {
        self.densities[cell.min(self.densities.len() - 1)]
    }

    fn cell_of(&self, rules: &SiteRules, world: &SiteWorld) -> usize {
        self.cell(self.guides.iter().map(|guide| guide.height(rules, world)).fold(0.0, f64::max))
    }

    /// An independent replication.
    pub fn run(&self, rules: &SiteRules, work: f64, key: StreamKey) -> ClimbYield {
        let mut world = SiteWorld::new(rules, key.child(0));
        world.run_until(rules, self.warm_up, &mut Unwatched);
        let mut climber = SiteClimber::new(self, rules, key.child(1));
        climber.continue_path(&mut world, work);
        climber.found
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
    climb: &'a SiteClimb,
    delays: &'a mut [LogHistogram],
    weight: f64,
    work: f64,
}

impl RunWitness for WeightedWitness<'_> {
    fn failed(&mut self, _burst: &SiteBurst) {
        self.work += self.climb.prices.attempt;
    }

    fn succeeded(&mut self, _burst: &SiteBurst) {
        self.work += self.climb.prices.attempt;
    }

    fn delivered(&mut self, link: usize, delivery: Delivery) {
        self.work += self.climb.prices.delivery;
        let Ok(watched) = self.climb.guides.binary_search_by_key(&link, |guide| guide.link) else {
            return;
        };
        let counted = delivery.counted(self.climb.of_packets);
        if counted > 0.0 {
            self.work += self.climb.prices.record;
            self.delays[watched].add_evenly(
                delivery.shortest,
                delivery.longest,
                self.weight * counted,
            );
        }
    }
}

/// Plays copies, depth first.
pub(crate) struct SiteClimber<'a> {
    climb: &'a SiteClimb,
    rules: &'a SiteRules,
    uniforms: Uniforms,
    key: StreamKey,
    copies: u64,
    pub work: f64,
    limit: f64,
    pub found: ClimbYield,
    /// The weighted work of the steps that began in each cell.
    pub occupancy: Vec<f64>,
}

impl<'a> SiteClimber<'a> {
    pub fn new(climb: &'a SiteClimb, rules: &'a SiteRules, key: StreamKey) -> Self {
        Self {
            climb,
            rules,
            uniforms: Uniforms::new(key.child(0)),
            key: key.child(1),
            copies: 0,
            work: 0.0,
            limit: 0.0,
            found: ClimbYield {
                delays: vec![LogHistogram::default(); climb.guides.len()],
                ..ClimbYield::default()
            },
            occupancy: vec![0.0; HEIGHT_CELLS],
        }
    }

    /// Plays `world` on as the plain path, until `work` is done.
    pub fn continue_path(&mut self, world: &mut SiteWorld, work: f64) {
        self.limit = OVERRUN * work + GRACE;
        // Copies run on past the path's end, in place of those that branched before its start.
        let cell = self.climb.cell_of(self.rules, world);
        let (mut path, start) = (Lineage { label: 0.0, multiple: 1.0, cell }, world.clock());
        // A pilot plays many paths in a row, and each must find time left.
        let last = start + LAST_NANOSECOND.saturating_sub(start) / 16;
        while self.work < work && world.clock() < last {
            self.step(world, &mut path);
        }
        self.found.nanos += world.clock() - start;
    }

    /// Moves a copy on, and plays all that branch off it there. Returns whether it goes on.
    fn step(&mut self, world: &mut SiteWorld, line: &mut Lineage) -> bool {
        let (climb, rules) = (self.climb, self.rules);
        let before = climb.density(line.cell);
        let (weight, work) = (line.multiple / before, climb.prices.look);
        let mut witness = WeightedWitness { climb, delays: &mut self.found.delays, weight, work };
        let until = next_look(world, climb.guides.iter().map(|guide| guide.link), climb.step);
        world.run_until(rules, until, &mut witness);
        self.work += witness.work;
        self.occupancy[line.cell] += weight * witness.work;

        line.cell = climb.cell_of(rules, world);
        let after = climb.density(line.cell);
        if after > before {
            self.branch(world, *line, before, after);
        }
        line.label < after
    }

    fn branch(&mut self, world: &SiteWorld, parent: Lineage, before: f64, after: f64) {
        let wanted = after / before - 1.0;
        let copies = (wanted.min(MOST_COPIES) + self.uniforms.draw()) as u32;
        let multiple = parent.multiple * (wanted / MOST_COPIES).max(1.0);
        for _ in 0..copies {
            if self.found.was_cut_short {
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
            self.work += self.climb.prices.copy;
            while self.step(&mut copy, &mut line) && !self.found.was_cut_short {
                self.found.was_cut_short = self.work > self.limit || copy.clock() > LAST_NANOSECOND;
            }
        }
    }
}
