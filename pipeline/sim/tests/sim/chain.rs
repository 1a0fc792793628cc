//! The true effective capacity of a small network, from the joint Markov chain of all counters.

use std::collections::BTreeMap;

use effcap_model::units::Seconds;
use effcap_model::{Backoff, Countdown, Network};
use effcap_sim::{Protocol, Simulator};
use libm::exp;

use crate::support::{RATE, assert_close, clone, network};

/// Each node's attempt and counter.
type State = Vec<(usize, u32)>;

struct Step {
    seconds: f64,
    tagged_succeeds: bool,
    /// Equally likely.
    next: Vec<usize>,
    /// The same after a station's collision-free burst was corrupted; empty in other periods.
    after_error: Vec<usize>,
}

pub struct Chain(Vec<Step>);

/// One busy period, by a clock that ticks every microsecond: its end, and who transmitted.
fn tick_through(network: &Network, protocol: Protocol, state: &mut State) -> (u32, Vec<usize>) {
    let micros = |time: Seconds| (time.0 * 1e6).round() as u32;
    let (slot, is_laa) = (micros(network.slot), |node: usize| node < network.laa.count as usize);
    let mut starts: Vec<(usize, u32)> = Vec::new();
    for now in 0.. {
        if starts.first().is_some_and(|first| now == first.1 + slot) {
            break;
        }
        for (node, (_, counter)) in state.iter_mut().enumerate() {
            let own = if is_laa(node) { network.laa.defer } else { network.wifi.defer };
            let defer =
                micros(if protocol == Protocol::Slotted { network.shortest_defer() } else { own });
            let legacy = protocol == Protocol::Standard
                && !is_laa(node)
                && network.wifi_countdown == Countdown::AfterSlot;
            if now >= defer && (now - defer) % slot == 0 {
                *counter -= u32::from(legacy && now > defer);
                if *counter == 0 {
                    starts.push((node, now));
                } else if !legacy {
                    *counter -= 1;
                }
            }
        }
    }
    let wifi_tx = if starts.len() == 1 { network.wifi.tx } else { network.wifi_collision() };
    let end = starts
        .iter()
        .map(|&(node, start)| start + micros(if is_laa(node) { network.laa.tx } else { wifi_tx }))
        .max();
    (end.unwrap(), starts.iter().map(|start| start.0).collect())
}

/// The equally likely states after the `senders` have drawn their next counters.
fn redrawn(network: &Network, state: &State, senders: &[usize], failed: bool) -> Vec<State> {
    let mut outcomes = vec![state.clone()];
    for &node in senders {
        let windows = if node < network.laa.count as usize {
            network.laa_windows()
        } else {
            network.wifi_windows()
        };
        let attempt = if failed { (state[node].0 + 1) % windows.len() } else { 0 };
        let redraw = |state: State| {
            (0..windows[attempt]).map(move |counter| {
                [&state[..node], &[(attempt, counter)], &state[node + 1..]].concat()
            })
        };
        outcomes = outcomes.into_iter().flat_map(redraw).collect();
    }
    outcomes
}

impl Step {
    /// The mean of `values` over the next state, a delivery of the tagged station times `discount`.
    fn mean(&self, values: &[f64], per: f64, discount: f64) -> f64 {
        let over = |states: &[usize]| {
            states.iter().map(|&state| values[state]).sum::<f64>() / states.len() as f64
        };
        let intact = over(&self.next) * if self.tagged_succeeds { discount } else { 1.0 };
        if self.after_error.is_empty() || per == 0.0 {
            intact
        } else {
            (1.0 - per) * intact + per * over(&self.after_error)
        }
    }
}

impl Chain {
    pub fn new(network: &Network, protocol: Protocol) -> Self {
        let nodes = (network.laa.count + network.wifi.count) as usize;
        let mut states: Vec<State> = vec![vec![(0, 0); nodes]];
        let mut numbers = BTreeMap::from([(states[0].clone(), 0)]);
        let mut steps = Vec::new();
        while let Some(mut state) = states.get(steps.len()).cloned() {
            let (end, senders) = tick_through(network, protocol, &mut state);
            let mut successors = |failed: bool| -> Vec<usize> {
                let number = |state: State| {
                    *numbers.entry(state).or_insert_with_key(|state| {
                        states.push(state.clone());
                        states.len() - 1
                    })
                };
                redrawn(network, &state, &senders, failed).into_iter().map(number).collect()
            };
            let next = successors(senders.len() > 1);
            let is_exposed = senders.len() == 1 && senders[0] < network.laa.count as usize;
            let after_error =
                if is_exposed { successors(protocol == Protocol::Standard) } else { Vec::new() };
            steps.push(Step {
                seconds: f64::from(end) / 1e6,
                tagged_succeeds: senders == [0],
                next,
                after_error,
            });
        }
        Self(steps)
    }

    /// The x/θ at which the chain weighted by e^(x·time − θ·bits) has spectral radius 1.
    pub fn capacity(&self, theta: f64, burst_bits: f64, per: f64) -> f64 {
        let discount = exp(-theta * burst_bits);
        let mut vector = vec![1.0; self.0.len()];
        let mut log_radius = |x: f64| {
            let weights: Vec<f64> = self.0.iter().map(|step| exp(x * step.seconds)).collect();
            let mut growth = 0.0;
            for _ in 0..600 {
                let next: Vec<f64> = self
                    .0
                    .iter()
                    .zip(&weights)
                    .zip(&vector)
                    .map(|((step, weight), own)| own + weight * step.mean(&vector, per, discount))
                    .collect();
                growth = next.iter().sum::<f64>() / vector.iter().sum::<f64>();
                vector = next.iter().map(|entry| entry / growth).collect();
            }
            libm::log(growth - 1.0)
        };
        let [mut old, mut new] = [1.0, 2.0].map(|x| (x, log_radius(x)));
        while (new.0 - old.0).abs() > 1e-9 * new.0 {
            let x = (new.0 - new.1 * (new.0 - old.0) / (new.1 - old.1)).min(4.0 * new.0);
            (old, new) = (new, (x, log_radius(x)));
        }
        new.0 / theta
    }
}

/// Two stations and a Wi-Fi node with windows of 4.
pub fn small_network() -> Network {
    let mut network = network(2, 1, Backoff::Vcw);
    (network.laa.window, network.wifi.window, network.laa.attempts, network.wifi.attempts) =
        (4, 4, 2, 3);
    network
}

#[test]
fn the_chain_agrees_with_an_independent_computation() {
    assert_close(
        Chain::new(&small_network(), Protocol::Slotted).capacity(5e-4, 1e4, 0.0),
        626_352.6,
        1e-6,
    );
}

#[test]
fn cloning_meets_the_chain_under_both_protocols_with_errors_and_unequal_times() {
    let mut unequal = network(1, 2, Backoff::Vcw);
    (unequal.laa.window, unequal.wifi.window, unequal.laa.attempts, unequal.wifi.attempts) =
        (6, 3, 3, 2);
    (unequal.laa.max_window, unequal.wifi.tx, unequal.wifi_collision_tx) =
        (Some(16), Seconds(4e-4), Some(Seconds(1e-4)));
    let mut outranked = unequal;
    (outranked.laa.defer, outranked.wifi.window, outranked.wifi_countdown) =
        (Seconds(64e-6), 5, Countdown::BeforeSlot);
    let mut pair = network(1, 1, Backoff::Fcw);
    (pair.laa.attempts, pair.wifi.window, pair.wifi.attempts) = (1, 16, 4);
    let mut head_start = pair;
    (head_start.laa.window, head_start.laa.attempts) = (4, 6);
    let cases = [
        (head_start, Protocol::Standard),
        (unequal, Protocol::Slotted),
        (unequal, Protocol::Standard),
        (outranked, Protocol::Standard),
        (pair, Protocol::Slotted),
    ];
    for (network, protocol) in cases {
        let (chain, simulator) =
            (Chain::new(&network, protocol), Simulator::new(&network, protocol, 1).unwrap());
        for (exponent, per) in [(1e-5, 0.0), (1e-4, 0.2), (1e-2, 0.0)] {
            let capacity = clone(&simulator, exponent, per, 0.01);
            assert!(capacity.reliable, "{protocol:?} at {exponent}: {capacity:?}");
            assert_close(
                capacity.bits_per_second.value,
                chain.capacity(exponent, RATE.0 * 1e-3, per),
                0.02,
            );
        }
    }
}

#[test]
fn cloning_sees_rare_runs_of_errors_that_widen_the_window() {
    let mut alone = network(1, 0, Backoff::Vcw);
    (alone.laa.window, alone.laa.attempts, alone.slot) = (4, 5, Seconds(100e-6));
    let (chain, simulator) = (
        Chain::new(&alone, Protocol::Standard),
        Simulator::new(&alone, Protocol::Standard, 1).unwrap(),
    );
    for (exponent, per) in [(1e-6, 0.5), (1e-4, 1e-4), (2e-4, 1e-7), (1e-2, 1e-3)] {
        let capacity = clone(&simulator, exponent, per, 0.01);
        assert!(capacity.reliable, "{exponent} with {per}: {capacity:?}");
        assert_close(
            capacity.bits_per_second.value,
            chain.capacity(exponent, RATE.0 * 1e-3, per),
            0.02,
        );
    }
}
