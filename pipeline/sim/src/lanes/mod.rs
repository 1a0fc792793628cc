//! Sixteen copies of a network stepped together, one in each vector lane. It follows `plain`
//! exactly, in integers, so the instruction set that is chosen at run time changes nothing.

mod agenda;
mod draw;
mod periods;
#[cfg(test)]
mod tests;
mod vectors;

use effcap_model::StreamKey;
use fearless_simd::{Level, dispatch};

pub(crate) use self::agenda::Agenda;
use self::draw::GeneratorState;
use crate::plain::{counter_generator, draw_counter};
use crate::rules::Rules;

pub(crate) const LANES: usize = 16;
/// A mark that no clock reaches.
pub(crate) const NEVER: u64 = u64::MAX;
/// The most busy periods of one [`Lanes::run`]; after more, a tally could overflow.
pub(crate) const MAX_PERIODS: u32 = 1 << 16;

/// One node in every lane.
#[derive(Debug, Clone, Default)]
#[repr(align(64))]
pub(crate) struct NodeLanes {
    pub counter: [u32; LANES],
    pub attempt: [u32; LANES],
    /// A station's collision-free transmissions since the caller last cleared it.
    pub successes: [u32; LANES],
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
    wifi_slots: [u32; LANES],
}

#[derive(Debug, Clone)]
pub(crate) struct Lanes {
    pub nodes: Vec<NodeLanes>,
    /// The end of each lane's last busy period, in nanoseconds.
    pub clock: [u64; LANES],
    pub tally: Tally,
    generator: GeneratorState,
}

impl Lanes {
    /// Networks at their start, drawing from the stream of each lane's key.
    pub fn new(rules: &Rules, keys: [StreamKey; LANES]) -> Self {
        let mut nodes = vec![NodeLanes::default(); rules.nodes()];
        let mut state = GeneratorState::default();
        for (lane, key) in keys.into_iter().enumerate() {
            let mut generator = counter_generator(key);
            for (number, node) in nodes.iter_mut().enumerate() {
                node.counter[lane] = draw_counter(&mut generator, rules.kind(number).windows[0]);
            }
            for (word, bytes) in state.iter_mut().zip(generator.state().as_chunks().0) {
                word[lane] = u32::from_le_bytes(*bytes);
            }
        }
        Self { nodes, clock: [0; LANES], tally: Tally::default(), generator: state }
    }

    /// Plays `periods` busy periods, or stops early once a lane's clock has reached its mark.
    /// Returns a bit for each lane whose clock has.
    pub fn run(&mut self, rules: &Rules, periods: u32, marks: &[u64; LANES]) -> u32 {
        self.run_at(Level::new(), rules, periods, marks)
    }

    fn run_at(&mut self, level: Level, rules: &Rules, periods: u32, marks: &[u64; LANES]) -> u32 {
        dispatch!(level, simd => periods::play(simd, self, rules, periods.min(MAX_PERIODS), marks))
    }

    /// A bit for each lane in which `node` sent in the last busy period, given its counters before that.
    pub fn sent(&self, rules: &Rules, node: usize, counters: &[u32; LANES]) -> u16 {
        let slots = if node < rules.laa.count { &self.tally.laa_slots } else { &self.tally.wifi_slots };
        (0..LANES).fold(0, |mask, lane| mask | u16::from(counters[lane] < slots[lane]) << lane)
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
