//! Sixteen copies of a network stepped together, one in each vector lane. It follows `plain`
//! exactly, in integers, so the instruction set that is chosen at run time changes nothing.

use effcap_model::{Countdown, StreamKey};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, mask32x16, u32x16, u64x8};

use crate::plain::{draw_counter, node_generator};
use crate::rules::{Kind, Rules};

pub(crate) const LANES: usize = 16;
/// A mark that no clock reaches.
pub(crate) const NEVER: u64 = u64::MAX;
/// The most busy periods of one [`Lanes::run`]; after more, a tally could overflow.
pub(crate) const MAX_PERIODS: u32 = 1 << 16;
/// Above every counter, and still below 2³² with any difference of defers added.
const ABSENT: u32 = 1 << 31;
/// Among more nodes of a kind than this, most transmit in no lane, and it pays to skip them.
const CROWD: usize = 40;

/// One node in every lane.
#[derive(Debug, Clone, Default)]
#[repr(align(64))]
pub(crate) struct NodeLanes {
    pub counter: [u32; LANES],
    pub attempt: [u32; LANES],
    /// A station's collision-free transmissions since the caller last cleared it.
    pub successes: [u32; LANES],
    /// The words of xoshiro128++.
    generator: [[u32; LANES]; 4],
}

impl NodeLanes {
    /// Changes in a lane whenever the node draws there.
    pub fn draw_marks(&self) -> [u32; LANES] {
        self.generator[0]
    }
}

/// What has happened in each lane since the start, or the warm-up.
#[derive(Debug, Clone, Default)]
#[repr(align(64))]
pub(crate) struct Tally {
    pub laa_attempts: [u64; LANES],
    pub wifi_attempts: [u64; LANES],
    pub wifi_successes: [u64; LANES],
    /// The slots that a station could count in the last busy period and the idle time before it.
    pub laa_slots: [u32; LANES],
}

#[derive(Debug, Clone)]
pub(crate) struct Lanes {
    pub nodes: Vec<NodeLanes>,
    /// The end of each lane's last busy period, in nanoseconds.
    pub clock: [u64; LANES],
    pub tally: Tally,
}

impl Lanes {
    /// Networks at their start, drawing from the streams below each lane's key.
    pub fn new(rules: &Rules, keys: [StreamKey; LANES]) -> Self {
        let mut nodes = vec![NodeLanes::default(); rules.nodes()];
        for (number, node) in nodes.iter_mut().enumerate() {
            for (lane, &key) in keys.iter().enumerate() {
                let mut generator = node_generator(key, number);
                node.counter[lane] = draw_counter(&mut generator, rules.kind(number).windows[0]);
                for (word, bytes) in node.generator.iter_mut().zip(generator.state().as_chunks().0) {
                    word[lane] = u32::from_le_bytes(*bytes);
                }
            }
        }
        Self { nodes, clock: [0; LANES], tally: Tally::default() }
    }

    /// Plays `periods` busy periods, or stops early once a lane's clock has reached its mark.
    /// Returns a bit for each lane whose clock has.
    pub fn run(&mut self, rules: &Rules, periods: u32, marks: &[u64; LANES]) -> u32 {
        self.run_at(Level::new(), rules, periods, marks)
    }

    fn run_at(&mut self, level: Level, rules: &Rules, periods: u32, marks: &[u64; LANES]) -> u32 {
        dispatch!(level, simd => play(simd, self, rules, periods.min(MAX_PERIODS), marks))
    }

    /// Lets the networks forget that they all started with fresh packets, for as long as their
    /// windows need but no longer than the `duration` to come. Restarts the clocks and tallies,
    /// and returns the time that each lane took.
    pub fn warm_up(&mut self, rules: &Rules, duration: u64) -> [u64; LANES] {
        let ladder = rules.laa.ladder().max(rules.wifi.ladder()) as u64;
        let mut periods = ladder.clamp(256, (duration / rules.typical_period()).max(16_384));
        while periods > 0 {
            let part = periods.min(MAX_PERIODS.into());
            self.run(rules, part as u32, &[NEVER; LANES]);
            periods -= part;
        }
        self.tally = Tally::default();
        self.nodes.iter_mut().for_each(|node| node.successes = [0; LANES]);
        std::mem::take(&mut self.clock)
    }
}

/// The lowest counter of a kind, and how many of its nodes hold it.
#[inline(always)]
fn front<S: Simd>(simd: S, nodes: &[NodeLanes]) -> (u32x16<S>, u32x16<S>) {
    let mut lowest = u32x16::splat(simd, ABSENT);
    for node in nodes {
        lowest = lowest.min(u32x16::load_array_ref(simd, &node.counter));
    }
    let mut holders = u32x16::splat(simd, 0);
    for node in nodes {
        holders = u32x16::load_array_ref(simd, &node.counter).simd_eq(lowest).select(holders + 1, holders);
    }
    (lowest, holders)
}

/// How a kind's nodes draw: the high half of a random word times the window, in the cheapest way
/// that gives exactly that.
#[derive(Clone, Copy)]
struct Windows {
    first: u32,
    last: u32,
    doublings: u32,
    are_powers_of_two: bool,
}

impl Windows {
    fn new(kind: &Kind) -> Self {
        let (first, last) = (kind.windows[0], kind.windows[kind.windows.len() - 1]);
        let doublings = last.div_ceil(first).next_power_of_two().ilog2();
        Self {
            first,
            last,
            doublings,
            are_powers_of_two: first > 1 && first.is_power_of_two() && last.is_power_of_two(),
        }
    }

    #[inline(always)]
    fn draw<S: Simd>(self, simd: S, random: u32x16<S>, attempt: u32x16<S>) -> u32x16<S> {
        let splat = |value| u32x16::splat(simd, value);
        let doublings = attempt.min(splat(self.doublings));
        if self.are_powers_of_two {
            return random >> (splat(32 - self.first.trailing_zeros()) - doublings);
        }
        let window = (splat(self.first) << doublings).min(splat(self.last));
        if self.last <= 1 << 16 {
            return ((random >> 16) * window + (((random & 0xffff) * window) >> 16)) >> 16;
        }
        let (low, high) = random.widening_mul(window);
        (low >> 32).narrow(high >> 32)
    }
}

/// The next word of xoshiro128++ in every lane. Only the lanes in `advances` move on.
#[inline(always)]
fn next_random<S: Simd>(simd: S, [a, b, c, d]: &mut [[u32; LANES]; 4], advances: mask32x16<S>) -> u32x16<S> {
    let (s0, s1) = (u32x16::load_array_ref(simd, a), u32x16::load_array_ref(simd, b));
    let (s2, s3) = (u32x16::load_array_ref(simd, c), u32x16::load_array_ref(simd, d));
    let (sum, t2, t3) = (s0 + s3, s2 ^ s0, s3 ^ s1);
    advances.select(s0 ^ t3, s0).store_array(a);
    advances.select(s1 ^ t2, s1).store_array(b);
    advances.select(t2 ^ (s1 << 9), s2).store_array(c);
    advances.select((t3 << 11) | (t3 >> 21), s3).store_array(d);
    ((sum << 7) | (sum >> 25)) + s0
}

/// Nodes whose counter is below `begun` transmit and draw again; the others count down.
/// `clear` is 1 in the lanes where a transmission is alone, and 0 elsewhere.
#[inline(always)]
fn update<S: Simd, const ARE_STATIONS: bool>(
    simd: S,
    nodes: &mut [NodeLanes],
    (kind, windows): (&Kind, Windows),
    begun: u32x16<S>,
    clear: u32x16<S>,
) {
    let splat = |value| u32x16::splat(simd, value);
    let counted = begun.saturating_sub(splat(u32::from(kind.countdown == Countdown::AfterSlot)));
    // The attempt after which a packet is over: any, if the transmission was clear.
    let final_attempt = clear.simd_eq(splat(0)).select(splat(kind.windows.len() as u32 - 1), splat(0));
    let is_crowd = nodes.len() > CROWD;
    for node in nodes {
        let counter = u32x16::load_array_ref(simd, &node.counter);
        let sends = counter.simd_lt(begun);
        if is_crowd && !sends.any_true() {
            (counter - counted).store_array(&mut node.counter);
            continue;
        }
        let attempt = u32x16::load_array_ref(simd, &node.attempt);
        let next_attempt = attempt.simd_lt(final_attempt).select(attempt + 1, splat(0));
        let drawn = windows.draw(simd, next_random(simd, &mut node.generator, sends), next_attempt);
        sends.select(drawn, counter - counted).store_array(&mut node.counter);
        sends.select(next_attempt, attempt).store_array(&mut node.attempt);
        if ARE_STATIONS {
            let successes = u32x16::load_array_ref(simd, &node.successes);
            sends.select(successes + clear, successes).store_array(&mut node.successes);
        }
    }
}

#[inline(always)]
fn load_wide<S: Simd>(simd: S, lanes: &[u64; LANES]) -> (u64x8<S>, u64x8<S>) {
    (u64x8::from_slice(simd, &lanes[..8]), u64x8::from_slice(simd, &lanes[8..]))
}

#[inline(always)]
fn store_wide<S: Simd>((low, high): (u64x8<S>, u64x8<S>), lanes: &mut [u64; LANES]) {
    low.store_slice(&mut lanes[..8]);
    high.store_slice(&mut lanes[8..]);
}

#[inline(always)]
fn add_to<S: Simd>(simd: S, totals: &mut [u64; LANES], counts: u32x16<S>) {
    let (old, new) = (load_wide(simd, totals), counts.widen());
    store_wide((old.0 + new.0, old.1 + new.1), totals);
}

#[inline(always)]
fn play<S: Simd>(simd: S, lanes: &mut Lanes, rules: &Rules, periods: u32, marks: &[u64; LANES]) -> u32 {
    let splat = |value| u32x16::splat(simd, value);
    let zero = splat(0);
    let (stations, wifi_nodes) = lanes.nodes.split_at_mut(rules.laa.count);
    // Slots are numbered from the end of the shorter defer. A kind's first is `lag` slots later,
    // and `phase` nanoseconds more.
    let defer = rules.laa.defer.min(rules.wifi.defer);
    let offset = |kind: &Kind| ((kind.defer - defer) / rules.slot, (kind.defer - defer) % rules.slot);
    let ((laa_lag, laa_phase), (wifi_lag, wifi_phase)) = (offset(&rules.laa), offset(&rules.wifi));
    let (mut clock, marks) = (load_wide(simd, &lanes.clock), load_wide(simd, marks));
    let (laa, wifi) = ((&rules.laa, Windows::new(&rules.laa)), (&rules.wifi, Windows::new(&rules.wifi)));
    let (mut laa_attempts, mut wifi_attempts, mut wifi_successes, mut laa_begun) = (zero, zero, zero, zero);

    for _ in 0..periods {
        let (laa_counter, laa_holders) = front(simd, stations);
        let (wifi_counter, wifi_holders) = front(simd, wifi_nodes);
        let (laa_start, wifi_start) = (laa_counter + laa_lag, wifi_counter + wifi_lag);
        let first = laa_start.min(wifi_start);
        // A start out of phase is noticed only after the other kind has begun one more slot.
        let laa_extra = wifi_start.simd_lt(laa_start).select(splat(u32::from(wifi_phase > 0)), zero);
        let wifi_extra = laa_start.simd_lt(wifi_start).select(splat(u32::from(laa_phase > 0)), zero);
        laa_begun = (first + laa_extra + 1).saturating_sub(splat(laa_lag));
        let wifi_begun = (first + wifi_extra + 1).saturating_sub(splat(wifi_lag));
        let (laa_sends, wifi_sends) = (laa_counter.simd_lt(laa_begun), wifi_counter.simd_lt(wifi_begun));
        let (laa_senders, wifi_senders) = (laa_sends.select(laa_holders, zero), wifi_sends.select(wifi_holders, zero));
        let alone = (laa_senders + wifi_senders).simd_eq(splat(1));

        let wifi_tx = alone.select(splat(rules.wifi.success_tx), splat(rules.wifi.collision_tx));
        let laa_end = laa_sends.select(laa_extra * rules.slot + (laa_phase + rules.laa.success_tx), zero);
        let wifi_end = wifi_sends.select(wifi_extra * rules.slot + wifi_phase + wifi_tx, zero);
        let (idle, rest) = (first.widening_mul(splat(rules.slot)), (laa_end.max(wifi_end) + defer).widen());
        clock = (clock.0 + idle.0 + rest.0, clock.1 + idle.1 + rest.1);

        laa_attempts += laa_senders;
        wifi_attempts += wifi_senders;
        wifi_successes += alone.select(wifi_senders, zero);
        let clear = alone.select(splat(1), zero);
        update::<S, true>(simd, stations, laa, laa_begun, clear);
        update::<S, false>(simd, wifi_nodes, wifi, wifi_begun, clear);
        if (clock.0.simd_ge(marks.0) | clock.1.simd_ge(marks.1)).any_true() {
            break;
        }
    }
    store_wide(clock, &mut lanes.clock);
    add_to(simd, &mut lanes.tally.laa_attempts, laa_attempts);
    add_to(simd, &mut lanes.tally.wifi_attempts, wifi_attempts);
    add_to(simd, &mut lanes.tally.wifi_successes, wifi_successes);
    laa_begun.store_array(&mut lanes.tally.laa_slots);
    (clock.0.simd_ge(marks.0).to_bitmask() | clock.1.simd_ge(marks.1).to_bitmask() << 8) as u32
}

#[cfg(test)]
mod tests {
    use effcap_model::units::Seconds;
    use effcap_model::{Backoff, Network};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::plain::{self, Node};
    use crate::rules::Protocol;

    /// Every instruction set that this processor can run.
    fn levels() -> Vec<Level> {
        let mut levels = vec![Level::new(), Level::baseline()];
        #[cfg(target_arch = "x86_64")]
        levels.extend(
            Level::new().as_avx2().map(Level::Avx2).into_iter().chain(Level::new().as_sse4_2().map(Level::Sse4_2)),
        );
        levels
    }

    fn rules() -> impl Strategy<Value = Rules> {
        let time = |least| prop_oneof![6 => least..60u32, 3 => least..2_000_000u32, 1 => Just(1_000_000_000)];
        let window = || prop_oneof![4 => (0..6).prop_map(|power| 1u32 << power), 4 => 1..40u32, 1 => 60_000..70_000u32, 1 => Just(1 << 20)];
        let kind = || {
            (
                prop_oneof![20 => 0..7u32, 1 => 38..50u32],
                window(),
                proptest::option::of(0..300u32),
                1..9u32,
                time(1),
                time(0),
            )
        };
        (kind(), kind(), time(1), time(1), any::<[bool; 3]>()).prop_map(
            |(laa, wifi, slot, collision, [fixed, edca, standard])| {
                let seconds = |nanos: u32| Seconds(f64::from(nanos) / 1e9);
                let mut network = Network::default();
                for (nodes, (count, window, room, attempts, tx, defer)) in
                    [(&mut network.laa, laa), (&mut network.wifi, wifi)]
                {
                    (nodes.count, nodes.window, nodes.max_window) = (count, window, room.map(|room| window + room));
                    (nodes.attempts, nodes.tx, nodes.defer) = (attempts, seconds(tx), seconds(defer));
                }
                network.wifi.count = network.wifi.count.max(u32::from(network.laa.count == 0));
                (network.slot, network.wifi_collision_tx) = (seconds(slot), Some(seconds(collision)));
                network.backoff = if fixed { Backoff::Fcw } else { Backoff::Vcw };
                network.wifi_countdown = if edca { Countdown::BeforeSlot } else { Countdown::AfterSlot };
                Rules::new(&network, if standard { Protocol::Standard } else { Protocol::Slotted }).unwrap()
            },
        )
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(37_213), failure_persistence: None, ..ProptestConfig::with_cases(500) })]

        #[test]
        fn every_instruction_set_plays_exactly_what_the_plain_version_does(rules in rules(), seed: u64, stride in 1..20u32) {
            let keys = std::array::from_fn(|lane| StreamKey::new(seed).child(lane as u64));
            let mut channels = keys.map(|key| plain::random(&rules, key));
            let mut twins: Vec<_> = levels().into_iter().map(|level| (level, Lanes::new(&rules, keys))).collect();
            let (mut successes, mut tallies) = (vec![vec![0; rules.nodes()]; LANES], [[0; 3]; LANES]);
            for _ in 0..10 {
                for (level, lanes) in &mut twins {
                    prop_assert_eq!(lanes.run_at(*level, &rules, stride, &[NEVER; LANES]), 0);
                }
                for (lane, channel) in channels.iter_mut().enumerate() {
                    let (mut clock, counts) = (0, &mut tallies[lane]);
                    for _ in 0..stride {
                        let period = channel.next_period();
                        clock = period.end_ns;
                        period.senders.iter().for_each(|node| counts[usize::from(matches!(node, Node::Wifi(_)))] += 1);
                        match period.senders[..] {
                            [Node::Laa(station)] => successes[lane][station] += 1,
                            [Node::Wifi(_)] => counts[2] += 1,
                            _ => {}
                        }
                    }
                    for (_, Lanes { nodes, clock: clocks, tally }) in &twins {
                        prop_assert_eq!(clocks[lane], clock);
                        prop_assert_eq!([tally.laa_attempts[lane], tally.wifi_attempts[lane], tally.wifi_successes[lane]], *counts);
                        prop_assert_eq!(&nodes.iter().map(|node| node.successes[lane]).collect::<Vec<_>>(), &successes[lane]);
                    }
                }
            }
        }
    }
}
