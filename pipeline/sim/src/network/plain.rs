//! Channel access, one node at a time. This is the specification; `lanes` is the fast twin.

use effcap_model::{Countdown, StreamKey};
use rand_xoshiro::Xoshiro128PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::network::rules::Rules;

/// A node, numbered from 0 within its kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Node {
    /// An LAA station.
    Laa(usize),
    /// A Wi-Fi node.
    Wifi(usize),
}

/// A time in which the channel is busy without a break.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct BusyPeriod {
    /// When the first transmission starts, in nanoseconds from the start of the run.
    pub start_ns: u64,
    /// When the last transmission ends.
    pub end_ns: u64,
    /// Who transmits. Two or more collide.
    pub senders: Vec<Node>,
}

/// A network has one generator, and the nodes of a collision draw from it in their order.
pub(crate) fn counter_generator(network: StreamKey) -> Xoshiro128PlusPlus {
    Xoshiro128PlusPlus::seed_from_u64(network.seed())
}

/// A counter in `0..window`.
pub(crate) fn draw_counter(generator: &mut Xoshiro128PlusPlus, window: u64) -> u32 {
    ((u64::from(generator.next_u32()) * window) >> 32) as u32
}

/// Drawing from this window gives a whole random word.
const ANY_WORD: u64 = 1 << 32;

/// `draw(node, window)` supplies the counters, and the words that decide on corruption.
pub(crate) struct PlainChannel<'a, D> {
    rules: &'a Rules,
    draw: D,
    counters: Vec<u32>,
    attempts: Vec<usize>,
    idle_since: u64,
    /// Whether the last period was a station's collision-free burst that failed.
    pub was_corrupted: bool,
}

/// The network whose nodes draw from the stream of `key`.
pub(crate) fn random(
    rules: &Rules,
    key: StreamKey,
) -> PlainChannel<'_, impl FnMut(usize, u64) -> u32 + use<>> {
    let mut generator = counter_generator(key);
    PlainChannel::new(rules, move |_, window| draw_counter(&mut generator, window))
}

impl<'a, D: FnMut(usize, u64) -> u32> PlainChannel<'a, D> {
    pub fn new(rules: &'a Rules, mut draw: D) -> Self {
        let counters =
            (0..rules.nodes()).map(|node| draw(node, rules.kind(node).windows[0].into())).collect();
        Self {
            rules,
            draw,
            counters,
            attempts: vec![0; rules.nodes()],
            idle_since: 0,
            was_corrupted: false,
        }
    }

    /// Skips the idle slots, and plays out the next busy period.
    pub fn next_period(&mut self) -> BusyPeriod {
        let (rules, slot) = (self.rules, u64::from(self.rules.slot));
        // A node's slots start when its defer is over, and it transmits after `counter` of them.
        let resumes: Vec<u64> = (0..rules.nodes())
            .map(|node| self.idle_since + u64::from(rules.kind(node).defer))
            .collect();
        let starts: Vec<u64> = resumes
            .iter()
            .zip(&self.counters)
            .map(|(resume, &counter)| resume + u64::from(counter) * slot)
            .collect();
        let start_ns = starts.iter().copied().fold(u64::MAX, u64::min);
        // It takes a slot to notice a transmission.
        let noticed = start_ns + slot;
        let collided = starts.iter().filter(|&&start| start < noticed).count() > 1;
        let lone_station =
            starts[..rules.laa.count].iter().position(|&start| start < noticed && !collided);
        self.was_corrupted = rules.corruption > 0
            && lone_station.is_some_and(|node| (self.draw)(node, ANY_WORD) < rules.corruption);
        let failed = collided || self.was_corrupted;

        let mut period = BusyPeriod { start_ns, end_ns: start_ns, senders: Vec::new() };
        for node in 0..rules.nodes() {
            let kind = rules.kind(node);
            if starts[node] < noticed {
                let tx = if collided { kind.collision_tx } else { kind.success_tx };
                period.end_ns = period.end_ns.max(starts[node] + u64::from(tx));
                period
                    .senders
                    .push(node.checked_sub(rules.laa.count).map_or(Node::Laa(node), Node::Wifi));
                // A success starts a new packet, and so does a failure at the last attempt.
                self.attempts[node] =
                    if failed { kind.after_failure(self.attempts[node]) } else { 0 };
                self.counters[node] = (self.draw)(node, kind.windows[self.attempts[node]].into());
            } else {
                let slots_begun = noticed.saturating_sub(resumes[node]).div_ceil(slot) as u32;
                let uncounted = u32::from(kind.countdown == Countdown::AfterSlot);
                self.counters[node] -= slots_begun.saturating_sub(uncounted);
            }
        }
        self.idle_since = period.end_ns;
        period
    }
}

#[cfg(test)]
mod tests {
    //! Scripted draws, worked out by the rules. Times are microseconds and slots are 9.

    use effcap_model::units::Seconds;
    use effcap_model::{LaaClass, Network, WifiAccess};

    use super::Node::{Laa, Wifi};
    use super::*;
    use crate::network::rules::Protocol;

    /// One station of class 3 (defer 43, bursts of 1000) and one Wi-Fi node (300, or 100 if it
    /// collides).
    fn pair(access: WifiAccess) -> Network {
        let mut network = Network::default();
        LaaClass::Three.apply(&mut network);
        access.apply(&mut network);
        (network.laa.count, network.wifi.count) = (1, 1);
        (network.wifi.tx, network.wifi_collision_tx) = (Seconds(300e-6), Some(Seconds(100e-6)));
        network
    }

    /// Checks the periods that follow from each node's script, and returns the windows drawn from.
    #[track_caller]
    fn play(
        network: &Network,
        protocol: Protocol,
        scripts: [&[u32]; 2],
        expected: &[(u64, u64, &[Node])],
    ) -> [Vec<u64>; 2] {
        let rules = Rules::new(network, protocol).unwrap();
        let mut windows = [Vec::new(), Vec::new()];
        let mut channel = PlainChannel::new(&rules, |node: usize, window| {
            windows[node].push(window);
            scripts[node][windows[node].len() - 1]
        });
        for &(start, end, senders) in expected {
            assert_eq!(
                channel.next_period(),
                BusyPeriod {
                    start_ns: start * 1000,
                    end_ns: end * 1000,
                    senders: senders.to_vec()
                }
            );
        }
        windows
    }

    #[test]
    fn slotted_nodes_resume_together_and_count_a_busy_period_as_a_slot() {
        // Both wait 34. The station sends after 2 slots; Wi-Fi has 5 − 2 − 1 = 2 left.
        let expected: &[(u64, u64, &[Node])] =
            &[(52, 1052, &[Laa(0)]), (1052 + 34 + 18, 1404, &[Wifi(0)])];
        play(&pair(WifiAccess::Dcf), Protocol::Slotted, [&[2, 15], &[5, 15]], expected);
    }

    #[test]
    fn type_1_loses_a_count_to_an_interruption() {
        // Wi-Fi sends at 34 + 27 = 61. The station began slots at 43, 52 and 61, so 6 − 3 are left.
        let expected: &[(u64, u64, &[Node])] =
            &[(61, 361, &[Wifi(0)]), (361 + 43 + 27, 1431, &[Laa(0)])];
        play(&pair(WifiAccess::Dcf), Protocol::Standard, [&[6, 15], &[3, 15]], expected);
    }

    #[test]
    fn legacy_dcf_loses_no_count_to_an_interruption() {
        // The station sends at 43 + 18 = 61. Wi-Fi saw whole idle slots end at 43, 52 and 61: 7 −
        // 3.
        let expected: &[(u64, u64, &[Node])] =
            &[(61, 1061, &[Laa(0)]), (1061 + 34 + 36, 1431, &[Wifi(0)])];
        play(&pair(WifiAccess::Dcf), Protocol::Standard, [&[2, 15], &[7, 15]], expected);
    }

    #[test]
    fn edca_loses_a_count_to_an_interruption() {
        // As under DCF with the same defer, but the slot begun at 61 counts too: 7 − 4.
        let expected: &[(u64, u64, &[Node])] =
            &[(61, 1061, &[Laa(0)]), (1061 + 34 + 27, 1422, &[Wifi(0)])];
        play(&pair(WifiAccess::Video), Protocol::Standard, [&[2, 15], &[7, 7]], expected);
    }

    #[test]
    fn an_interrupted_defer_counts_nothing() {
        // Wi-Fi sends at 34, a slot before the station's defer ends, so the station keeps its 2.
        let expected: &[(u64, u64, &[Node])] =
            &[(34, 334, &[Wifi(0)]), (334 + 43 + 18, 1395, &[Laa(0)])];
        play(&pair(WifiAccess::Dcf), Protocol::Standard, [&[2, 15], &[0, 15]], expected);
    }

    #[test]
    fn starts_less_than_a_slot_apart_collide_and_the_longest_holds_the_channel() {
        let mut network = pair(WifiAccess::Dcf);
        network.wifi.defer = Seconds(50e-6);
        let both: &[Node] = &[Laa(0), Wifi(0)];
        // The station at 43 and Wi-Fi at 50; then Wi-Fi at 50 and the station at 52; then 43 and
        // 59.
        let expected =
            [(43, 1043, both), (1043 + 50, 1043 + 52 + 1000, both), (2095 + 43, 3138, &[Laa(0)])];
        play(&network, Protocol::Standard, [&[0, 1, 0, 9], &[0, 0, 1]], &expected);
    }

    #[test]
    fn windows_double_to_their_cap_and_start_over_after_a_drop_or_a_success() {
        let mut network = pair(WifiAccess::BestEffort);
        (network.laa.attempts, network.laa.tx) = (4, Seconds(50e-6));
        // Five collisions of 43 + 100, Wi-Fi's being the longer; then the station alone.
        let both: &[Node] = &[Laa(0), Wifi(0)];
        let mut expected: Vec<_> =
            (0..5).map(|round| (143 * round + 43, 143 * (round + 1), both)).collect();
        expected.push((715 + 43, 808, &[Laa(0)]));
        let windows = play(&network, Protocol::Standard, [&[0; 7], &[0, 0, 0, 0, 0, 4]], &expected);
        assert_eq!(windows, [vec![16, 32, 64, 64, 16, 32, 16], vec![16, 32, 64, 128, 256, 512]]);
    }
}
