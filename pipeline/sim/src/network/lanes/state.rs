//! The counters, clocks and tallies of all lanes.

use effcap_model::StreamKey;

use super::draw::GeneratorState;
use super::vectors::LANES;
use crate::network::plain::{counter_generator, draw_counter};
use crate::network::rules::Rules;

/// A mark that no clock reaches.
pub(crate) const NEVER: u64 = u64::MAX;

/// One node in every lane.
#[derive(Debug, Clone, Default)]
#[repr(align(64))]
pub(crate) struct NodeLanes {
    pub counter: [u32; LANES],
    pub attempt: [u32; LANES],
    /// A station's collision-free transmissions since the caller last cleared it.
    pub successes: [u32; LANES],
    /// Those of them that failed, where the rules draw corruption.
    pub corrupted: [u32; LANES],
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
    pub(super) wifi_slots: [u32; LANES],
}

#[derive(Debug, Clone)]
pub(crate) struct Lanes {
    pub nodes: Vec<NodeLanes>,
    /// The end of each lane's last busy period, in nanoseconds.
    pub clock: [u64; LANES],
    pub tally: Tally,
    pub(super) generator: GeneratorState,
}

impl Lanes {
    /// Networks at their start, drawing from the stream of each lane's key.
    pub fn new(rules: &Rules, keys: [StreamKey; LANES]) -> Self {
        let mut nodes = vec![NodeLanes::default(); rules.nodes()];
        let mut state = GeneratorState::default();
        for (lane, key) in keys.into_iter().enumerate() {
            let mut generator = counter_generator(key);
            for (number, node) in nodes.iter_mut().enumerate() {
                node.counter[lane] =
                    draw_counter(&mut generator, rules.kind(number).windows[0].into());
            }
            for (word, bytes) in state.iter_mut().zip(generator.state().as_chunks().0) {
                word[lane] = u32::from_le_bytes(*bytes);
            }
        }
        Self { nodes, clock: [0; LANES], tally: Tally::default(), generator: state }
    }

    /// A bit for each lane in which `node` sent in the last busy period, given its counters before
    /// that.
    pub fn sent(&self, rules: &Rules, node: usize, counters: &[u32; LANES]) -> u16 {
        let slots =
            if node < rules.laa.count { &self.tally.laa_slots } else { &self.tally.wifi_slots };
        (0..LANES).fold(0, |mask, lane| mask | u16::from(counters[lane] < slots[lane]) << lane)
    }
}
