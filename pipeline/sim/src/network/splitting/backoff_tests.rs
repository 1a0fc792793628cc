//! The backoffs against the plain simulator, and its fresh draws against the real ones.

use effcap_model::units::Seconds;
use effcap_model::{Network, StreamKey};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::backoff::Backoffs;
use super::kind_backoff::Chance;
use crate::network::lanes::tests::rules;
use crate::network::plain::{Node, PlainChannel};
use crate::network::rules::{Protocol, Rules};
use crate::random::Uniforms;

/// A stream for each node, so that the order in which the nodes draw does not matter.
struct NodeStreams {
    streams: Vec<Uniforms>,
    corruption: u64,
}

impl NodeStreams {
    fn new(rules: &Rules, seed: u64) -> Self {
        let streams = (0..rules.nodes())
            .map(|node| Uniforms::new(StreamKey::new(seed).child(node as u64)))
            .collect();
        Self { streams, corruption: rules.corruption.into() }
    }
}

impl Chance for NodeStreams {
    fn counter(&mut self, node: usize, _: usize, window: u32) -> u64 {
        self.streams[node].below(window.into())
    }

    fn fails(&mut self, station: usize) -> bool {
        self.corruption > 0 && self.streams[station].below(1 << 32) < self.corruption
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(36_889),
        failure_persistence: None,
        ..ProptestConfig::with_cases(500)
    })]

    #[test]
    fn a_backoffs_plays_exactly_what_the_plain_version_does(rules in rules(), seed: u64) {
        prop_assume!(rules.laa.count > 0);
        let (mut ours, mut theirs) =
            (NodeStreams::new(&rules, seed), NodeStreams::new(&rules, seed));
        let mut channel = PlainChannel::new(&rules, |node: usize, window| {
            theirs.streams[node].below(window) as u32
        });
        let (mut backoffs, mut clock) = (Backoffs::new(&rules, &mut ours), 0);
        for _ in 0..100 {
            let period = channel.next_period();
            prop_assert_eq!(backoffs.is_tagged_next(), period.senders.contains(&Node::Laa(0)));
            if backoffs.is_tagged_next() {
                prop_assert_eq!(backoffs.will_collide(), period.senders.len() > 1);
            }
            let (nanos, is_alone) = backoffs.play(&rules, &mut ours);
            clock += nanos;
            prop_assert_eq!(
                (clock, is_alone),
                (period.end_ns, matches!(period.senders[..], [Node::Laa(_)]))
            );
        }
    }
}

/// Differences whose mean should be 0, and which do not depend on earlier ones.
#[derive(Default)]
struct Residuals {
    sum: f64,
    squares: f64,
}

impl Residuals {
    fn add(&mut self, residual: f64) {
        self.sum += residual;
        self.squares += residual * residual;
    }

    fn is_centred(&self) -> bool {
        self.squares > 0.0 && self.sum.abs() < 4.0 * self.squares.sqrt()
    }
}

/// The nanoseconds of the next three busy periods.
fn future(mut backoffs: Backoffs, rules: &Rules, chance: &mut NodeStreams) -> f64 {
    (0..3).map(|_| backoffs.play(rules, chance).0 as f64).sum()
}

#[test]
fn fresh_counters_and_forced_collisions_have_the_law_of_the_real_ones() {
    for wifi_defer in [34e-6, 50e-6, 21e-6, 44e-6] {
        let mut network = Network::default();
        (network.laa.count, network.laa.window, network.laa.attempts) = (2, 4, 2);
        (network.wifi.count, network.wifi.window, network.wifi.attempts) = (3, 5, 3);
        (network.wifi.defer, network.wifi.tx, network.wifi_collision_tx) =
            (Seconds(wifi_defer), Seconds(3e-4), Some(Seconds(2e-3)));
        let rules = Rules::new(&network, Protocol::Standard).unwrap();
        let (mut chance, mut random) =
            (NodeStreams::new(&rules, 1), Uniforms::new(StreamKey::new(2)));
        let mut backoffs = Backoffs::new(&rules, &mut chance);
        let [mut diverged, mut collided, mut forced] = [(); 3].map(|_| Residuals::default());
        for _ in 0..100_000 {
            let (real, mut copy) =
                (future(backoffs.clone(), &rules, &mut chance), backoffs.clone());
            copy.diverge(&rules, &mut random);
            diverged.add(future(copy, &rules, &mut chance) - real);
            if backoffs.is_tagged_next() {
                let probability = backoffs.collision_chance(&rules);
                collided.add(f64::from(backoffs.will_collide()) - probability);
                if backoffs.will_collide() {
                    forced.add(-(1.0 - probability) * real);
                } else if probability > 0.0 {
                    let mut copy = backoffs.clone();
                    copy.force_collision(&rules, probability, &mut random);
                    assert!(copy.is_tagged_next() && copy.will_collide());
                    forced.add(probability * future(copy, &rules, &mut chance));
                }
            }
            backoffs.play(&rules, &mut chance);
        }
        assert!(
            diverged.is_centred() && collided.is_centred() && forced.is_centred(),
            "{wifi_defer}"
        );
    }
}
