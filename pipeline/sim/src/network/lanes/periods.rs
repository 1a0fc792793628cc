//! Any network, a busy period at a time: every node of every lane is visited in each.

use effcap_model::Countdown;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16};

use super::draw::{Generator, Windows};
use super::state::{Lanes, NEVER, NodeLanes, Tally};
use super::vectors::{LANES, add_to, below, load_wide, ones, store_wide};
use crate::interruption::checkpoint;
use crate::network::rules::{KindRules, Rules};

/// The most busy periods of one [`Lanes::run`]; after more, a tally could overflow.
pub(crate) const MAX_PERIODS: u32 = 1 << 16;
/// Above every counter, and still below 2³² with any difference of defers added.
const ABSENT: u32 = 1 << 31;
/// Among more nodes of a kind than this, most transmit in no lane, and it pays to skip them.
const CROWD: usize = 40;

impl Lanes {
    /// Plays `periods` busy periods, or stops early once a lane's clock has reached its mark.
    /// Returns a bit for each lane whose clock has.
    pub fn run(&mut self, rules: &Rules, periods: u32, marks: &[u64; LANES]) -> u32 {
        checkpoint();
        self.run_at(Level::new(), rules, periods, marks)
    }

    pub(super) fn run_at(
        &mut self,
        level: Level,
        rules: &Rules,
        periods: u32,
        marks: &[u64; LANES],
    ) -> u32 {
        let periods = periods.min(MAX_PERIODS);
        if rules.corruption > 0 {
            dispatch!(level, simd => play::<_, true>(simd, self, rules, periods, marks))
        } else {
            dispatch!(level, simd => play::<_, false>(simd, self, rules, periods, marks))
        }
    }

    /// Lets the networks forget that they all started with fresh packets, for as long as their
    /// windows need but no longer than the `duration` to come. Restarts the clocks and tallies,
    /// and returns the time that each lane took.
    pub fn warm_up(&mut self, rules: &Rules, duration: u64) -> [u64; LANES] {
        let ladder = rules.laa.total_slots().max(rules.wifi.total_slots()) as u64;
        let mut periods = ladder.clamp(256, (duration / rules.typical_period()).max(16_384));
        while periods > 0 {
            let part = periods.min(MAX_PERIODS.into());
            self.run(rules, part as u32, &[NEVER; LANES]);
            periods -= part;
        }
        self.tally = Tally::default();
        self.nodes
            .iter_mut()
            .for_each(|node| (node.successes, node.corrupted) = Default::default());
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
        holders -= ones(u32x16::load_array_ref(simd, &node.counter).simd_eq(lowest));
    }
    (lowest, holders)
}

/// Nodes whose counter is below `begun` transmit and draw again; the others count down.
/// `clear` is 1 in the lanes where a transmission is alone, and 0 elsewhere; `corrupted`
/// likewise where it is alone and fails.
#[inline(always)]
fn update<S: Simd, const ARE_STATIONS: bool, const CORRUPTS: bool>(
    simd: S,
    nodes: &mut [NodeLanes],
    (kind, windows): (&KindRules, Windows<S>),
    generator: &mut Generator<S>,
    begun: u32x16<S>,
    (clear, corrupted): (u32x16<S>, u32x16<S>),
) {
    let splat = |value| u32x16::splat(simd, value);
    let counted = begun.saturating_sub(splat(u32::from(kind.countdown == Countdown::AfterSlot)));
    // The attempt after which a packet is over: any, if the transmission got through.
    let final_attempt =
        clear.simd_eq(corrupted).select(splat(kind.windows.len() as u32 - 1), splat(0));
    let is_crowd = nodes.len() > CROWD;
    for node in nodes {
        let counter = u32x16::load_array_ref(simd, &node.counter);
        let sends = below(counter, begun);
        if is_crowd && !sends.any_true() {
            (counter - counted).store_array(&mut node.counter);
            continue;
        }
        let attempt = u32x16::load_array_ref(simd, &node.attempt);
        let next_attempt = (attempt + 1) & ones(below(attempt, final_attempt));
        let drawn = windows.draw(generator.next(sends), next_attempt);
        sends.select(drawn, counter - counted).store_array(&mut node.counter);
        sends.select(next_attempt, attempt).store_array(&mut node.attempt);
        if ARE_STATIONS {
            let successes = u32x16::load_array_ref(simd, &node.successes);
            (successes + (clear & ones(sends))).store_array(&mut node.successes);
        }
        if CORRUPTS {
            let failures = u32x16::load_array_ref(simd, &node.corrupted);
            (failures + (corrupted & ones(sends))).store_array(&mut node.corrupted);
        }
    }
}

#[inline(always)]
fn play<S: Simd, const CORRUPTS: bool>(
    simd: S,
    lanes: &mut Lanes,
    rules: &Rules,
    periods: u32,
    marks: &[u64; LANES],
) -> u32 {
    let splat = |value| u32x16::splat(simd, value);
    let zero = splat(0);
    let (stations, wifi_nodes) = lanes.nodes.split_at_mut(rules.laa.count);
    // Slots are numbered from the end of the shorter defer. A kind's first is `lag` slots later,
    // and `phase` nanoseconds more.
    let defer = rules.laa.defer.min(rules.wifi.defer);
    let offset =
        |kind: &KindRules| ((kind.defer - defer) / rules.slot, (kind.defer - defer) % rules.slot);
    let ((laa_lag, laa_phase), (wifi_lag, wifi_phase)) = (offset(&rules.laa), offset(&rules.wifi));
    let (mut clock, marks) = (load_wide(simd, &lanes.clock), load_wide(simd, marks));
    let (laa, wifi) = (
        (&rules.laa, Windows::of(simd, &rules.laa)),
        (&rules.wifi, Windows::of(simd, &rules.wifi)),
    );
    let mut generator = Generator::load(simd, &lanes.generator);
    let [mut laa_attempts, mut wifi_attempts, mut wifi_successes, mut laa_begun, mut wifi_begun] =
        [zero; 5];

    for _ in 0..periods {
        let (laa_counter, laa_holders) = front(simd, stations);
        let (wifi_counter, wifi_holders) = front(simd, wifi_nodes);
        let (laa_start, wifi_start) = (laa_counter + laa_lag, wifi_counter + wifi_lag);
        let first = laa_start.min(wifi_start);
        // A start out of phase is noticed only after the other kind has begun one more slot.
        let laa_extra =
            wifi_start.simd_lt(laa_start).select(splat(u32::from(wifi_phase > 0)), zero);
        let wifi_extra =
            laa_start.simd_lt(wifi_start).select(splat(u32::from(laa_phase > 0)), zero);
        laa_begun = (first + laa_extra + 1).saturating_sub(splat(laa_lag));
        wifi_begun = (first + wifi_extra + 1).saturating_sub(splat(wifi_lag));
        let (laa_sends, wifi_sends) =
            (laa_counter.simd_lt(laa_begun), wifi_counter.simd_lt(wifi_begun));
        let (laa_senders, wifi_senders) =
            (laa_sends.select(laa_holders, zero), wifi_sends.select(wifi_holders, zero));
        let alone = (laa_senders + wifi_senders).simd_eq(splat(1));

        let wifi_tx = alone.select(splat(rules.wifi.success_tx), splat(rules.wifi.collision_tx));
        let laa_end =
            laa_sends.select(laa_extra * rules.slot + (laa_phase + rules.laa.success_tx), zero);
        let wifi_end = wifi_sends.select(wifi_extra * rules.slot + wifi_phase + wifi_tx, zero);
        let (idle, rest) =
            (first.widening_mul(splat(rules.slot)), (laa_end.max(wifi_end) + defer).widen());
        clock = (clock.0 + idle.0 + rest.0, clock.1 + idle.1 + rest.1);

        laa_attempts += laa_senders;
        wifi_attempts += wifi_senders;
        wifi_successes += alone.select(wifi_senders, zero);
        let clear = alone.select(splat(1), zero);
        let mut corrupted = zero;
        if CORRUPTS {
            let is_exposed = alone & laa_sends;
            corrupted = (is_exposed & generator.next(is_exposed).simd_lt(splat(rules.corruption)))
                .select(clear, zero);
        }
        update::<S, true, CORRUPTS>(
            simd,
            stations,
            laa,
            &mut generator,
            laa_begun,
            (clear, corrupted),
        );
        update::<S, false, false>(
            simd,
            wifi_nodes,
            wifi,
            &mut generator,
            wifi_begun,
            (clear, zero),
        );
        if (clock.0.simd_ge(marks.0) | clock.1.simd_ge(marks.1)).any_true() {
            break;
        }
    }
    store_wide(clock, &mut lanes.clock);
    add_to(simd, &mut lanes.tally.laa_attempts, laa_attempts);
    add_to(simd, &mut lanes.tally.wifi_attempts, wifi_attempts);
    add_to(simd, &mut lanes.tally.wifi_successes, wifi_successes);
    laa_begun.store_array(&mut lanes.tally.laa_slots);
    wifi_begun.store_array(&mut lanes.tally.wifi_slots);
    generator.store(&mut lanes.generator);
    (clock.0.simd_ge(marks.0).to_bitmask() | clock.1.simd_ge(marks.1).to_bitmask() << 8) as u32
}
