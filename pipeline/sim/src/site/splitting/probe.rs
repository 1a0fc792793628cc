//! A plain run that finds the pace of the watched links, and whether their queues settle.

use effcap_model::StreamKey;

use super::neighbours::{neighbouring_links, slowest_arrivals};
use super::prices::WorkPrices;
use crate::site::exchange::burst::{Burst, Outcome};
use crate::site::exchange::witness::Witness;
use crate::site::scene::rules::SiteRules;
use crate::site::traffic::delivery::Delivery;
use crate::site::traffic::queue::LinkQueue;
use crate::site::world::World;
use crate::statistics::doubt::DelayDoubt;
use crate::statistics::precision::Precision;
use crate::time::NANOS_A_SECOND;

/// A probe goes on until each watched link has had so many successes, so many times the longest
/// spell has passed, and data has come so often to each neighbour.
const WANTED_SUCCESSES: f64 = 400.0;
const WANTED_SPELLS: f64 = 12.0;
const WANTED_ARRIVALS: u64 = 20;
/// The processor seconds of a probe at the usual precision.
const PROBE_WORK: f64 = 0.25;
/// With fewer successes than this, nothing is known of a link.
const FEWEST_SUCCESSES: f64 = 10.0;
/// No copy of a site runs past this nanosecond.
pub(crate) const LAST_NANOSECOND: u64 = 110_000_000_000_000;
/// Idle time is skipped in strides of at most so many steps.
const LONGEST_STRIDE: u64 = 256;

/// When to look at some `links` again: after a `step`, or when the first of them has data.
pub(crate) fn next_look(world: &World, links: impl Iterator<Item = usize>, step: u64) -> u64 {
    let ready_at = links.map(|link| world.busy_from(link)).min().unwrap_or(0);
    ready_at.clamp(world.clock() + step, world.clock() + LONGEST_STRIDE * step)
}

/// What a link did during a probe.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ProbeCounts {
    pub failures: f64,
    pub successes: f64,
    /// The seconds of its bursts.
    pub sending: f64,
    /// The seconds for which its sender had slots left to count.
    pub counting: f64,
}

#[derive(Debug, Clone)]
struct ProbeWitness {
    counts: Vec<ProbeCounts>,
    prices: WorkPrices,
    work: f64,
}

impl Witness for ProbeWitness {
    fn attempted(&mut self, burst: &Burst, outcome: Outcome) {
        self.work += self.prices.attempt;
        let counts = &mut self.counts[burst.link];
        counts.sending += (burst.end - burst.start) as f64 / NANOS_A_SECOND;
        match outcome {
            Outcome::Delivered { .. } => counts.successes += 1.0,
            _ => counts.failures += 1.0,
        }
    }

    fn delivered(&mut self, _link: usize, _delivery: Delivery) {
        self.work += self.prices.delivery;
    }
}

#[derive(Debug, Clone)]
pub(crate) struct SiteProbe {
    pub world: World,
    witness: ProbeWitness,
    neighbours: Vec<usize>,
    /// The mean nanoseconds between arrivals at the quietest neighbour.
    pub arrival_gap: u64,
    pub doubt: Option<DelayDoubt>,
}

impl SiteProbe {
    /// `links` ascend.
    pub fn new(rules: &SiteRules, links: &[usize], precision: Precision, key: StreamKey) -> Self {
        let work = PROBE_WORK * precision.pilot_effort();
        let cycles = links.iter().map(|&link| rules.lone_cycle(rules.links[link].sender));
        let step = cycles.min().unwrap_or(1).min(1_000_000_000);
        let neighbours = neighbouring_links(rules, links);
        let mut probe = Self {
            world: World::new(rules, key),
            witness: ProbeWitness {
                counts: vec![ProbeCounts::default(); rules.links.len()],
                prices: WorkPrices::new(rules, links.len()),
                work: 0.0,
            },
            arrival_gap: slowest_arrivals(rules, &neighbours),
            neighbours,
            doubt: None,
        };
        let mut until = 1024 * step;
        loop {
            while probe.world.clock() < until && probe.witness.work < work {
                probe.advance(rules, links, step);
            }
            probe.doubt = probe.judge(links);
            until *= 2;
            if probe.witness.work >= work || until > LAST_NANOSECOND / 4 || probe.is_enough(links) {
                return probe;
            }
        }
    }

    /// For every link of the site.
    pub fn counts(&self) -> &[ProbeCounts] {
        &self.witness.counts
    }

    pub fn prices(&self) -> WorkPrices {
        self.witness.prices
    }

    /// The processor seconds of a plain nanosecond.
    pub fn plain_work(&self) -> f64 {
        self.witness.work / self.world.clock() as f64
    }

    /// The nanoseconds in which the queues forget their start. A neighbour that stays behind for
    /// longer than a watched link may is as good as saturated.
    pub fn memory(&self) -> u64 {
        let longest = self.times_behind(&self.neighbours).1;
        longest.min(self.world.clock() as f64 / WANTED_SPELLS) as u64
    }

    fn advance(&mut self, rules: &SiteRules, links: &[usize], step: u64) {
        let mut is_counting = false;
        for &link in links {
            if *self.world.backoff(rules, rules.links[link].sender).1.end() > 0 {
                self.witness.counts[link].counting += step as f64 / NANOS_A_SECOND;
                is_counting = true;
            }
        }
        let until = if is_counting {
            self.world.clock() + step
        } else {
            next_look(&self.world, links.iter().copied(), step)
        };
        self.world.run_until(rules, until, &mut self.witness);
        self.witness.work += self.witness.prices.look;
    }

    /// The longest nanoseconds for which any of `links` is behind now, and ever was.
    fn times_behind(&self, links: &[usize]) -> (f64, f64) {
        let queues = links.iter().filter_map(|&link| self.world.queue(link));
        let times = queues.map(|queue| LinkQueue::times_behind(queue, self.world.clock()));
        times.fold((0.0, 0.0), |most, times| (times.0.max(most.0), times.1.max(most.1)))
    }

    fn fewest_successes(&self, links: &[usize]) -> f64 {
        links.iter().map(|&link| self.counts()[link].successes).fold(f64::INFINITY, f64::min)
    }

    fn is_enough(&self, links: &[usize]) -> bool {
        self.doubt.is_none()
            && self.fewest_successes(links) >= WANTED_SUCCESSES
            && self.has_met_the_neighbours()
    }

    fn has_met_the_neighbours(&self) -> bool {
        self.world.clock() >= WANTED_ARRIVALS * self.arrival_gap
    }

    fn judge(&self, links: &[usize]) -> Option<DelayDoubt> {
        let now = self.world.clock() as f64;
        let (behind, longest) = self.times_behind(links);
        let is_silent = self.fewest_successes(links) < FEWEST_SUCCESSES;
        match (behind >= 0.5 * now && self.has_met_the_neighbours(), is_silent) {
            (true, true) => Some(DelayDoubt::Starved),
            (true, false) => Some(DelayDoubt::Unstable),
            _ => (is_silent || WANTED_SPELLS * longest > now).then_some(DelayDoubt::Unsettled),
        }
    }
}
