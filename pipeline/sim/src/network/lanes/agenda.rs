//! Long runs of a network whose nodes all count the same slots, a transmission at a time.
//!
//! Each lane keeps its nodes sorted by the slot in which they will send. A step takes the first,
//! draws once, and sorts it back in, for two comparisons a node. Lanes do not wait for each other
//! to finish a collision, so this suits runs of many busy periods.

use effcap_model::Countdown;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, mask32x16, u32x16};

use super::draw::{Generator, Windows};
use super::state::{Lanes, NEVER, NodeLanes};
use super::vectors::{LANES, add_to, below, ones};
use crate::interruption::checkpoint;
use crate::network::rules::Rules;

/// Stands for a node in a step without a success. Nodes are numbered below it.
const NOBODY: u8 = u8::MAX;
/// Successes are noted as a vector, and counted lane by lane after so many steps.
const NOTED_STEPS: usize = 16;
/// Sorts after every entry. Entries stay below 2³⁰.
const END: u32 = i32::MAX as u32;
/// Neither a leg nor a busy period with its idle time takes more nanoseconds, so their sum is below
/// 2³¹.
const LONGEST: u64 = (1 << 30) - 1;

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct LaneRow([u32; LANES]);

/// Each node's collision-free transmissions in a leg.
#[derive(Debug, Clone)]
struct Successes([[u32; LANES]; NOBODY as usize + 1]);

impl Successes {
    fn count(&mut self, steps: &[LaneRow]) {
        for winners in steps {
            for (lane, &winner) in winners.0.iter().enumerate() {
                self.0[usize::from(winner as u8)][lane] += 1;
            }
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Agenda<'a> {
    rules: &'a Rules,
    /// Ascending in each lane, and closed by [`END`]. An entry's bits are the slot, counted from
    /// the start of the leg, then the node, then its attempt.
    entries: Vec<LaneRow>,
    node_shift: u32,
    slot_shift: u32,
    /// The nanoseconds that can be played in one leg, before an entry could overflow.
    leg: u64,
    successes: Box<Successes>,
}

impl<'a> Agenda<'a> {
    /// Takes over the counters of `lanes`, which then go stale. `None` if the kinds count apart,
    /// the rules draw corruption, or the network does not fit the entries.
    pub fn new(rules: &'a Rules, lanes: &Lanes) -> Option<Self> {
        let kinds = || [&rules.laa, &rules.wifi].into_iter().filter(|kind| kind.count > 0);
        let defer = rules.kind(0).defer;
        let are_in_step =
            kinds().all(|kind| kind.defer == defer && kind.countdown == Countdown::BeforeSlot);
        let bits = |count: usize| count.next_power_of_two().ilog2();
        let node_shift = bits(kinds().map(|kind| kind.windows.len()).max()?);
        let slot_shift = node_shift + bits(rules.nodes());
        let (slots, window) = (
            1u64 << (30 - slot_shift),
            u64::from(kinds().map(|kind| kind.largest_window()).max()?),
        );
        let busy = || {
            kinds()
                .flat_map(|kind| [kind.success_tx, kind.collision_tx])
                .map(|tx| u64::from(tx + defer))
        };
        let fits = rules.nodes() <= NOBODY.into()
            && 4 * window <= slots
            && window * u64::from(rules.slot) + busy().max()? <= LONGEST;
        if !(are_in_step && fits) || rules.corruption > 0 {
            return None;
        }
        let mut entries = vec![LaneRow([END; LANES]); rules.nodes() + 1];
        for lane in 0..LANES {
            let entry = |(number, node): (u32, &NodeLanes)| {
                node.counter[lane] << slot_shift | number << node_shift | node.attempt[lane]
            };
            let mut sorted: Vec<u32> = (0..).zip(&lanes.nodes).map(entry).collect();
            sorted.sort_unstable();
            entries.iter_mut().zip(sorted).for_each(|(row, entry)| row.0[lane] = entry);
        }
        // A leg may use half the slots. Its last period adds a window at most, and so does the last
        // draw.
        let leg = (slots / 2 * busy().min()?.min(rules.slot.into())).min(LONGEST);
        Some(Self {
            rules,
            entries,
            node_shift,
            slot_shift,
            leg,
            successes: Box::new(Successes([[0; LANES]; _])),
        })
    }

    /// Plays each lane until its clock has reached its mark; a lane with the mark [`NEVER`] rests.
    /// Returns a bit for each lane that has a mark.
    pub fn run(&mut self, lanes: &mut Lanes, marks: &[u64; LANES]) -> u32 {
        checkpoint();
        self.run_at(Level::new(), lanes, marks)
    }

    pub(super) fn run_at(&mut self, level: Level, lanes: &mut Lanes, marks: &[u64; LANES]) -> u32 {
        loop {
            let left = |lane: usize| {
                if marks[lane] == NEVER { 0 } else { marks[lane].saturating_sub(lanes.clock[lane]) }
            };
            let nanos: [u32; LANES] = std::array::from_fn(|lane| left(lane).min(self.leg) as u32);
            if nanos == [0; LANES] {
                return (0..LANES)
                    .fold(0, |due, lane| due | u32::from(marks[lane] != NEVER) << lane);
            }
            dispatch!(level, simd => self.play_leg(simd, lanes, &nanos));
        }
    }

    /// Plays whole busy periods in each lane until they have taken its `nanos`.
    #[inline(always)]
    fn play_leg<S: Simd>(&mut self, simd: S, lanes: &mut Lanes, nanos: &[u32; LANES]) {
        let (splat, load) = (
            |value| u32x16::splat(simd, value),
            |row: &LaneRow| u32x16::load_array_ref(simd, &row.0),
        );
        let (Rules { laa, wifi, slot, .. }, node_shift, slot_shift) =
            (self.rules, self.node_shift, self.slot_shift);
        let (attempt_bits, one_slot) = ((1 << node_shift) - 1, 1 << slot_shift);
        let (nanos, windows) =
            (u32x16::load_array_ref(simd, nanos), Windows::of_both(simd, self.rules));
        // A busy period takes the place of a slot.
        let beyond_slot = self.rules.kind(0).defer.wrapping_sub(*slot);
        let mut generator = Generator::load(simd, &lanes.generator);
        let [mut attempts, mut laa_attempts, mut slots, mut busy, mut longest_tx] = [splat(0); 5];
        let (mut plays, mut follows) = (below(splat(0), nanos), mask32x16::splat(simd, false));
        let (mut winners, mut steps) = ([LaneRow([0; LANES]); NOTED_STEPS], 0);

        while plays.any_true() {
            let (sender, next) = (load(&self.entries[0]), load(&self.entries[1]));
            let is_followed = below(sender ^ next, splat(one_slot));
            let (collides, ends_period) = (follows | is_followed, plays & !is_followed);
            let (node, attempt) = ((sender & (one_slot - 1)) >> node_shift, sender & attempt_bits);
            let is_station = below(node, splat(laa.count as u32));
            let by_kind =
                |station: u32, wifi_node: u32| is_station.select(splat(station), splat(wifi_node));

            let tries = by_kind(laa.windows.len() as u32, wifi.windows.len() as u32);
            let next_attempt = (attempt + 1) & ones(collides & below(attempt + 1, tries));
            let counter =
                Windows::mixed(is_station, windows).draw(generator.next(plays), next_attempt);
            let moved =
                sender + ((((counter + 1) << slot_shift) + next_attempt - attempt) & ones(plays));
            let mut behind = sender;
            for place in 1..self.entries.len() {
                let entry = load(&self.entries[place]);
                moved.max(behind).min(entry).store_array(&mut self.entries[place - 1].0);
                behind = entry;
            }

            (node | ones(collides | !plays)).store_array(&mut winners[steps % NOTED_STEPS].0);
            steps += 1;
            if steps % NOTED_STEPS == 0 {
                self.successes.count(&winners);
            }
            attempts -= ones(plays);
            laa_attempts -= ones(plays & is_station);
            let wifi_tx = collides.select(splat(wifi.collision_tx), splat(wifi.success_tx));
            longest_tx =
                (longest_tx & ones(follows)).max(is_station.select(splat(laa.success_tx), wifi_tx));
            busy += (longest_tx + beyond_slot) & ones(ends_period);
            slots = slots.max(((sender >> slot_shift) + 1) & ones(plays));
            follows = is_followed & plays;
            plays = follows | below(slots * *slot + busy, nanos);
        }

        self.successes.count(&winners[..steps % NOTED_STEPS]);
        generator.store(&mut lanes.generator);
        add_to(simd, &mut lanes.clock, slots * *slot + busy);
        add_to(simd, &mut lanes.tally.laa_attempts, laa_attempts);
        add_to(simd, &mut lanes.tally.wifi_attempts, attempts - laa_attempts);
        let mut wifi_successes = splat(0);
        for (number, node) in lanes.nodes.iter_mut().enumerate() {
            (load(&self.entries[number]) - (slots << slot_shift))
                .store_array(&mut self.entries[number].0);
            let successes = u32x16::load_array(simd, std::mem::take(&mut self.successes.0[number]));
            if number < laa.count {
                (u32x16::load_array_ref(simd, &node.successes) + successes)
                    .store_array(&mut node.successes);
            } else {
                wifi_successes += successes;
            }
        }
        self.successes.0[usize::from(NOBODY)] = [0; LANES];
        add_to(simd, &mut lanes.tally.wifi_successes, wifi_successes);
    }
}
