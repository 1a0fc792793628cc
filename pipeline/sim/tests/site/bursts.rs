//! Bursts and queues of lone senders, whose results follow by hand.

use effcap_model::units::{BitRate, Bits, Decibels, Seconds};
use effcap_model::{ErrorRate, QosExponent, Traffic};
use effcap_sim::site::*;

use crate::support::*;

/// A lone station of 50 Mbit/s that waits 34 us and then 7.5 slots of 9 us on average.
const WAIT: f64 = 34e-6 + 7.5 * 9e-6;

fn plain_station() -> Radio {
    Radio::new("", RadioKind::Laa)
}

fn alone(radio: Radio, seconds: f64) -> LinkPerformance {
    simulate(room(vec![radio]), seconds).remove(0)
}

#[test]
fn overhead_carries_no_data() {
    let mut radio = plain_station();
    radio.overhead = micros(200.0);
    let link = alone(radio, 5.0);
    assert_near(link.throughput.value, 50e6 * 0.8e-3 / (1e-3 + WAIT), 1e-3);
    assert_near(link.share.value, 1e-3 / (1e-3 + WAIT), 1e-3);
}

#[test]
fn a_packet_on_an_idle_channel_waits_only_for_its_own_short_burst() {
    let mut radio = plain_station();
    (radio.overhead, radio.load) = (micros(200.0), packets(12e3));
    assert_near(mean_delay(&alone(radio, 100.0)), 200e-6 + 12e3 / 50e6, 2e-3);
}

#[test]
fn one_packet_a_burst_gives_the_delay_of_pollaczek_and_khinchine() {
    // The server is busy for a burst and the countdown after it, and a packet is done before that.
    let (mut radio, arrivals) = (wifi("", &[]), 1500.0);
    radio.load = packets(12e3 * arrivals);
    let (service, variance) = (292e-6 + WAIT, 81e-12 * (256.0 - 1.0) / 12.0);
    let waiting = arrivals * (service * service + variance) / (2.0 * (1.0 - arrivals * service));
    assert_near(mean_delay(&alone(radio, 40.0)), waiting + 292e-6, 0.01);
}

#[test]
fn a_reservation_signal_takes_its_time_out_of_the_burst_and_a_gap_does_not() {
    let aligned = |alignment| {
        let mut radio = plain_station();
        (radio.window, radio.max_window) = (1, Some(1));
        radio.grid = Some(SlotGrid::new(micros(250.0), alignment));
        alone(radio, 5.0).throughput.value
    };
    // Starts 1034 us apart fall evenly over the grid, and a gap makes the cycle 1250 us.
    assert_near(aligned(GridAlignment::Reservation), 50e6 * (1000.0 - 125.0) / 1034.0, 2e-3);
    assert_near(aligned(GridAlignment::Gap), 50e6 * 1000.0 / 1250.0, 1e-3);
}

#[test]
fn a_sender_serves_its_links_in_turn() {
    let radios = vec![wifi("ap", &["near", "far"]), wifi("near", &[]), wifi("far", &[])];
    let links = simulate(site_of(radios, &[("ap", "near", 60.0), ("ap", "far", 90.0)]), 2.0);
    for link in links {
        assert_near(link.throughput.value, 0.5 * 12e3 / (292e-6 + WAIT), 3e-3);
    }
}

#[test]
fn adaptive_rates_follow_the_snr_less_the_margin() {
    let link_at = |kind, snr: f64| {
        // 20 dBm over the noise of 20 MHz with a figure of 7 dB.
        let loss = 20.0 + 174.0 - 10.0 * libm::log10(20e6) - 7.0 - snr;
        let radios = vec![radio("from", kind, &["to"]), radio("to", kind, &[])];
        let mut site = site_of(radios, &[("from", "to", loss)]);
        site.settings.link_model = LinkModel::Adaptive { margin: Decibels(3.0) };
        first_drop(site).links()[0]
    };
    for (snr, megabits, required) in [(2.0, 6.5, 0.9), (20.5, 52.0, 17.0), (50.0, 78.0, 23.7)] {
        let link = link_at(RadioKind::Wifi, snr);
        assert_eq!((link.rate.0, link.required_sinr.0), (1e6 * megabits, required));
    }
    assert_near(link_at(RadioKind::Laa, 13.0).rate.0, 0.6 * 20e6 * libm::log2(11.0), 1e-9);
    assert_near(link_at(RadioKind::Laa, 13.0).required_sinr.0, 10.0, 1e-9);
    assert_near(link_at(RadioKind::Laa, 50.0).rate.0, 4.4 * 20e6, 1e-9);
}

#[test]
fn saturated_and_overloaded_links_say_so_and_give_no_delays() {
    let saturated = alone(plain_station(), 1.0);
    assert!(saturated.condition == QueueCondition::Saturated && saturated.delays.is_none());
    // At 1e12 bit/s, a queue that held its packets would take many gigabytes.
    let spurts = Traffic::OnOff { on: Seconds(0.01), off: Seconds(0.01) };
    for traffic in [Traffic::Constant, Traffic::Poisson { packet: Bits(12e3) }, spurts] {
        for rate in [60e6, 1e12] {
            let mut radio = plain_station();
            radio.load = Some(OfferedLoad::new(traffic, BitRate(rate)));
            let link = alone(radio, 5.0);
            assert!(link.condition == QueueCondition::Overloaded && link.delays.is_none());
            assert_near(link.throughput.value, saturated.throughput.value, 0.01);
        }
    }
}

#[test]
fn the_capacity_of_a_lossy_link_is_that_of_its_renewal_process() {
    let mut radio = plain_station();
    (radio.window, radio.max_window, radio.per) = (1, Some(1), ErrorRate::new(0.3).unwrap());
    let (theta, bits) = (2e-6, 50e3);
    let exact = -libm::log(0.3 + 0.7 * libm::exp(-theta * bits)) / (theta * 1034e-6);
    let tally = tally(&first_drop(room(vec![radio])), lasting(100.0), 16);
    let thetas = [theta, 1e-3].map(|theta| QosExponent::new(theta).unwrap());
    let link = tally.link(0, &thetas).unwrap();
    assert!(link.capacities[0].reliable && !link.capacities[1].reliable);
    assert_near(link.capacities[0].bits_per_second.value, exact, 2e-3);
    assert!(exact < 0.99 * link.throughput.value);
}
