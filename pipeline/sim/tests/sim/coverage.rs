//! 95% intervals hold the true value about 95 times in 100. With 200 seeds, a count outside
//! 180 to 198 has a probability of 0.2%.

use effcap_model::Backoff;
use effcap_sim::{Capacity, Protocol};

use crate::chain::{Chain, small_network};
use crate::support::{RATE, clone, covers, measure, network, service, slotted, theta};

#[track_caller]
fn assert_covers(truth: f64, estimate: impl Fn(u64) -> Capacity) {
    let capacities: Vec<Capacity> = (0..200).map(estimate).collect();
    assert!(capacities.iter().all(|capacity| capacity.reliable));
    let covered =
        capacities.iter().filter(|capacity| covers(capacity.bits_per_second, truth)).count();
    assert!((180..=198).contains(&covered), "{covered} of 200");
}

#[test]
fn cloning_intervals_cover_the_exact_value() {
    let chain = Chain::new(&small_network(), Protocol::Slotted);
    for exponent in [2e-5, 1e-4] {
        assert_covers(chain.capacity(exponent, 50e3, 0.0), |seed| {
            clone(&slotted(&small_network(), seed), exponent, 0.0, 0.01)
        });
    }
}

#[test]
fn direct_intervals_cover_the_exact_value() {
    let truth = Chain::new(&small_network(), Protocol::Slotted).capacity(2e-6, 50e3, 0.1);
    assert_covers(truth, |seed| {
        let simulator = slotted(&small_network(), seed);
        simulator.direct_capacity(&measure(&simulator, 30.0, 0.1), RATE, theta(2e-6)).unwrap()
    });
}

#[test]
fn throughput_intervals_cover_that_of_a_lone_station() {
    let alone = network(1, 0, Backoff::Fcw);
    assert_covers(service(&alone, 0.3).throughput(RATE).unwrap().0, |seed| {
        let simulator = slotted(&alone, seed);
        simulator.direct_capacity(&measure(&simulator, 5.0, 0.3), RATE, theta(0.0)).unwrap()
    });
}
