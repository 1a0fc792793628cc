//! One replication of a drop.

use effcap_model::units::Seconds;
use effcap_model::{Error, StreamKey};
use serde::{Deserialize, Serialize};

use super::record::{LinkRecord, QueueRecord};
use crate::checks::between;
use crate::site::exchange::burst::{Burst, Outcome};
use crate::site::exchange::witness::{Unwatched, Witness};
use crate::site::input::radio::GridAlignment;
use crate::site::scene::drop::SiteDrop;
use crate::site::scene::rules::SiteRules;
use crate::site::scene::streams::{RunStream, SiteStream};
use crate::site::traffic::delivery::Delivery;
use crate::site::traffic::queue::LinkQueue;
use crate::site::world::World;
use crate::statistics::blocks::{BlockRecorder, SHORTEST_BLOCK_CYCLES};
use crate::time::NANOS_A_SECOND;
use crate::time::ticks;

/// A run warms up for this share of its duration.
pub(crate) const WARM_UP_SHARE: f64 = 0.1;
/// Replications all start in phase, so each warms up for a random time more: up to as long again,
/// and at most so many nanoseconds.
const MOST_STAGGER: u64 = 1_000_000_000;
/// Where reservation signals or real radios make bursts unequal, deliveries are counted in these parts of one.
const GRAINS_OF_A_BURST: f64 = 16.0;

/// How long a replication runs, and what it records.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct SiteMeasurement {
    nanos: u64,
    of_packets: bool,
    has_files: bool,
}

impl SiteMeasurement {
    /// Measures for `duration`, from 1 ms to 1e5 s, after a warm-up of a tenth of that or more.
    pub fn new(duration: Seconds) -> Result<Self, Error> {
        between("duration", duration.0, 1e-3, 1e5)?;
        Ok(Self { nanos: ticks(duration), of_packets: false, has_files: false })
    }

    /// Gives each Poisson packet the delay of its last bit. Links are still pooled by their bits.
    #[must_use]
    pub fn of_packets(self) -> Self {
        Self { of_packets: true, ..self }
    }

    /// Also takes each Poisson packet as a file, and records its size over its delay.
    #[must_use]
    pub fn with_files(self) -> Self {
        Self { has_files: true, ..self }
    }

    /// The time that a replication simulates, with its least warm-up.
    pub fn simulated(&self) -> Seconds {
        Seconds((self.warm_up() + self.nanos) as f64 / NANOS_A_SECOND)
    }

    fn warm_up(&self) -> u64 {
        (self.nanos as f64 * WARM_UP_SHARE) as u64
    }
}

/// The record of one replication. Its serialised form is for caches: it may change with a release.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SiteRun {
    pub(crate) drop: u64,
    pub(crate) measurement: SiteMeasurement,
    pub(crate) links: Vec<LinkRecord>,
}

/// The nanoseconds of a block of level 0.
pub(crate) fn shortest_site_block(rules: &SiteRules) -> u64 {
    let senders = rules.senders.len();
    SHORTEST_BLOCK_CYCLES
        * ((0..senders).map(|sender| rules.lone_cycle(sender)).sum::<u64>() / senders as u64)
}

/// The bits in which a link's blocks are counted.
pub(crate) fn grain(rules: &SiteRules, link: usize) -> f64 {
    let link = &rules.links[link];
    let is_uneven =
        link.has_pieces || rules.senders[link.sender].is_aligned_by(GridAlignment::Reservation);
    link.burst_bits / if is_uneven { GRAINS_OF_A_BURST } else { 1.0 }
}

/// A link's record while it is being made.
#[derive(Debug, Default)]
struct LinkWatch {
    record: LinkRecord,
    airtime: u64,
    last_success: u64,
    longest_lull: u64,
    blocks: BlockRecorder,
    longest_in_spell: f64,
    offered_rate: f64,
    may_lose: bool,
}

impl LinkWatch {
    fn new(rules: &SiteRules, link: usize, begin: u64, levels: u32) -> Self {
        let mut watch = Self { last_success: begin, ..Self::default() };
        if let Some(load) = rules.links[link].load {
            (watch.offered_rate, watch.may_lose) =
                (load.arrival_rate.0, rules.links[link].has_pieces);
            watch.record.queue = Some(Box::default());
        } else {
            watch.blocks = BlockRecorder::new(1, levels);
        }
        watch
    }

    fn finish(
        mut self,
        queue: Option<&LinkQueue>,
        (begin, measurement): (u64, SiteMeasurement),
        can_succeed: bool,
    ) -> LinkRecord {
        let (end, duration) = (begin + measurement.nanos, measurement.nanos);
        if let (Some(queue), Some(record)) = (queue, &mut self.record.queue) {
            let (behind, longest) = queue.times_behind(end);
            record.delays.spells.add(self.longest_in_spell);
            record.longest_spells = longest / NANOS_A_SECOND;
            if behind >= 0.5 * duration as f64 {
                record.stuck_runs = 1;
                if let Some(file) = queue.packet().filter(|_| measurement.has_files) {
                    add_unfinished_files(record, queue, (file, self.offered_rate), end);
                }
            }
            (record.delays, record.files) = (record.delays.compacted(), record.files.compacted());
        } else if can_succeed {
            self.record.longest_lulls =
                self.longest_lull.max(end - self.last_success) as f64 / NANOS_A_SECOND;
        }
        let (seconds, airtime) =
            (duration as f64 / NANOS_A_SECOND, self.airtime as f64 / NANOS_A_SECOND);
        LinkRecord { runs: 1, seconds, airtime, blocks: self.blocks.counts, ..self.record }
    }
}

/// Leaving out the files that a link cannot get to would flatter it. The oldest counts with what
/// has been delivered of it, and the number expected behind it with nothing.
fn add_unfinished_files(
    record: &mut QueueRecord,
    queue: &LinkQueue,
    (file, rate): (f64, f64),
    end: u64,
) {
    let age = (end as f64 - queue.oldest().time) / NANOS_A_SECOND;
    if age > 0.0 {
        record.files.add((file - queue.oldest().bits) / age, 1.0);
        record.files.add(0.0, age * rate / file);
    }
}

struct SiteWatch {
    links: Vec<LinkWatch>,
    measurement: SiteMeasurement,
}

impl Witness for SiteWatch {
    #[inline]
    fn attempted(&mut self, burst: &Burst, outcome: Outcome) {
        let watch = &mut self.links[burst.link];
        watch.record.attempts += 1;
        if let Some(mcs) = burst.mcs {
            watch.record.with_mcs += 1;
            watch.record.mcs_sum += u64::from(mcs);
        }
        let Outcome::Delivered { bits } = outcome else { return };
        watch.record.successes += 1;
        watch.record.bits += bits;
        watch.airtime += burst.end - burst.start;
        watch.longest_lull = watch.longest_lull.max(burst.end - watch.last_success);
        watch.last_success = burst.end;
    }

    fn delivered(&mut self, link: usize, delivery: Delivery) {
        let watch = &mut self.links[link];
        let Some(record) = &mut watch.record.queue else { return };
        let counted = delivery.counted(self.measurement.of_packets);
        record.settled += if watch.may_lose { counted } else { 0.0 };
        if delivery.is_lost() {
            record.lost += counted;
        } else {
            record.delays.values.add_evenly(delivery.shortest, delivery.longest, counted);
        }
        if let Some(file) =
            delivery.packet.filter(|_| self.measurement.has_files && delivery.is_last)
        {
            record.files.add(if delivery.is_lost() { 0.0 } else { file / delivery.longest }, 1.0);
        }
        watch.longest_in_spell = watch.longest_in_spell.max(delivery.longest);
    }

    fn ended_spell(&mut self, link: usize) {
        let watch = &mut self.links[link];
        if let Some(record) = &mut watch.record.queue {
            record.delays.spells.add(std::mem::take(&mut watch.longest_in_spell));
        }
    }
}

/// The records of an island's links. `block` is the nanoseconds of the shortest block.
pub(crate) fn run_island(
    rules: &SiteRules,
    measurement: SiteMeasurement,
    block: u64,
    key: StreamKey,
) -> Vec<LinkRecord> {
    let stagger =
        RunStream::WarmUp.key(key, 0).seed() % (measurement.warm_up().min(MOST_STAGGER) + 1);
    let (begin, duration) = (measurement.warm_up() + stagger, measurement.nanos);
    let mut world = World::new(rules, key);
    world.run_until(rules, begin, &mut Unwatched);

    let saturated: Vec<usize> =
        (0..rules.links.len()).filter(|&link| rules.links[link].load.is_none()).collect();
    let blocks = if saturated.is_empty() { 0 } else { duration / block };
    let levels = blocks.checked_ilog2().map_or(0, |top| top + 1);
    let links = (0..rules.links.len()).map(|link| LinkWatch::new(rules, link, begin, levels));
    let mut watch = SiteWatch { links: links.collect(), measurement };
    for closed in 1..=blocks {
        world.run_until(rules, begin + closed * block, &mut watch);
        for &link in &saturated {
            let LinkWatch { record, blocks, .. } = &mut watch.links[link];
            blocks.close(&[(record.bits / grain(rules, link) + 0.5) as u64]);
        }
    }
    world.run_until(rules, begin + duration, &mut watch);

    let records = watch.links.into_iter().enumerate().map(|(link, watch)| {
        watch.finish(world.queue(link), (begin, measurement), rules.reach.fails_from[link] > 0)
    });
    records.collect()
}

impl SiteDrop {
    /// Replication number `index`. It depends on the site, the seed, the drop and `index` alone.
    pub fn run(&self, measurement: SiteMeasurement, index: u64) -> SiteRun {
        let key = self.key(SiteStream::Replications).child(index);
        let block = shortest_site_block(&self.rules);
        let mut links = vec![LinkRecord::default(); self.links().len()];
        for rules in self.island_rules.iter() {
            for (link, record) in rules.links.iter().zip(run_island(rules, measurement, block, key))
            {
                links[link.number] = record;
            }
        }
        SiteRun { drop: self.number(), measurement, links }
    }
}
