use effcap_model::units::{BitRate, Bits, Seconds};
use effcap_model::{Backoff, DelayModel, DelayTarget, Network, Traffic};
use effcap_sim::{DelayOf, Delays, Load};

use crate::support::{RATE, assert_close, errors, network, numbers, service, slotted, theta};

fn queue(
    network: &Network,
    traffic: Traffic,
    arrival_rate: f64,
    per: f64,
    seconds: f64,
) -> Option<Delays> {
    let load = Load::new(traffic, BitRate(arrival_rate), RATE, errors(per)).unwrap();
    Delays::pool(&slotted(network, 1).run_queues(&load, Seconds(seconds), &numbers(16)).unwrap())
}

/// A station alone with a window of 1: a burst every millisecond exactly.
fn metronome() -> Network {
    let mut network = network(1, 0, Backoff::Fcw);
    (network.laa.window, network.laa.defer) = (1, Seconds(0.0));
    network
}

#[test]
fn regular_bursts_delay_a_steady_flow_uniformly() {
    let delays = queue(&metronome(), Traffic::Constant, 20e6, 0.0, 1.0).unwrap();
    assert_close(delays.mean().unwrap().value, 0.5e-3, 1e-9);
    assert_close(delays.quantile(0.99).unwrap().value, 0.99e-3, 1e-9);
    assert_close(delays.late_share(Seconds(0.25e-3)).value, 0.75, 1e-9);
    assert_eq!(delays.late_share(Seconds(1.001e-3)).value, 0.0);
    assert!(
        delays.is_reliable(Some(Seconds(0.25e-3))) && !delays.is_reliable(Some(Seconds(1.001e-3)))
    );
}

#[test]
fn poisson_packets_of_one_burst_wait_as_in_a_slotted_md1_queue() {
    let delays =
        queue(&metronome(), Traffic::Poisson { packet: Bits(50e3) }, 30e6, 0.0, 200.0).unwrap();
    assert_close(delays.mean().unwrap().value, 1e-3 / (2.0 * (1.0 - 0.6)), 0.01);
}

#[test]
fn the_admissible_rate_gives_the_queue_its_theta() {
    // Alone, the analysis is exact; errors make the service random.
    let (alone, per, exponent) = (network(1, 0, Backoff::Fcw), 0.4, 2e-6);
    let capacity = service(&alone, per).effective_capacity(RATE, theta(exponent)).unwrap();
    let sources = [
        Traffic::Constant,
        Traffic::Poisson { packet: Bits(1e5) },
        Traffic::OnOff { on: Seconds(5e-3), off: Seconds(15e-3) },
    ];
    for traffic in sources {
        let admissible = traffic.admissible_rate(capacity, exponent).unwrap().0;
        let measured =
            queue(&alone, traffic, admissible, per, 1500.0).unwrap().measured_theta().unwrap();
        assert_close(measured.value, exponent, 0.05);
    }
}

#[test]
fn the_papers_delay_formula_is_optimistic_by_the_known_amounts() {
    let mut network = Network::default();
    (network.laa.defer, network.wifi.defer) = (Seconds(0.0), Seconds(0.0));
    for (bound, promised, late) in [(0.01, 0.1, 0.425..0.435), (0.1, 1e-3, 0.055..0.065)] {
        let target = DelayTarget::new(Seconds(bound), promised).unwrap();
        let load = service(&network, 0.0)
            .delay_capacity(RATE, target, DelayModel::Paper)
            .unwrap()
            .capacity;
        let share = queue(&network, Traffic::Constant, load.0, 0.0, 500.0)
            .unwrap()
            .late_share(Seconds(bound))
            .value;
        assert!(late.contains(&share), "{share} later than {bound} s");
    }
}

#[test]
fn the_bound_holds_where_gaps_are_independent() {
    let (alone, per) = (network(1, 0, Backoff::Fcw), 0.4);
    for (bound, violation) in [(0.01, 0.05), (0.05, 1e-3)] {
        let target = DelayTarget::new(Seconds(bound), violation).unwrap();
        let load =
            service(&alone, per).delay_capacity(RATE, target, DelayModel::Bound).unwrap().capacity;
        let share = queue(&alone, Traffic::Constant, load.0, per, 300.0)
            .unwrap()
            .late_share(Seconds(bound))
            .value;
        assert!((0.2 * violation..violation).contains(&share), "{share} against {violation}");
    }
}

#[test]
fn an_overloaded_queue_is_unstable_and_a_nearly_full_one_unsettled() {
    assert!(queue(&Network::default(), Traffic::Constant, 5.3e6, 0.0, 20.0).is_none());
    assert!(
        !queue(&Network::default(), Traffic::Constant, 5.1e6, 0.0, 100.0)
            .unwrap()
            .is_reliable(None)
    );
    assert!(
        queue(&Network::default(), Traffic::Constant, 4e6, 0.0, 100.0).unwrap().is_reliable(None)
    );
}

#[test]
fn an_estimate_that_rests_on_a_few_packets_or_spells_is_withheld() {
    let packets = Traffic::Poisson { packet: Bits(12e3) };
    let spurts = Traffic::OnOff { on: Seconds(1e-3), off: Seconds(1.2) };
    let station = network(1, 5, Backoff::Vcw);
    for traffic in [packets, spurts] {
        // About 3, 130 and 40,000 arrivals.
        let [few, some, many] =
            [0.2, 10.0, 3000.0].map(|seconds| queue(&station, traffic, 1e4, 0.0, seconds).unwrap());
        assert!(few.mean().is_none() && few.quantile(0.5).is_none() && !few.is_reliable(None));
        assert!(few.measured_theta().is_none() && !few.is_reliable(Some(Seconds(1e-4))));
        assert!(some.mean().is_some() && some.quantile(0.5).is_some());
        assert!(some.quantile(0.99).is_none() && some.quantile(0.999).is_none());
        assert!(many.quantile(0.999).is_some() && many.quantile(0.99999).is_none());
    }
    // A steady flow has bits without number, but its longest delays come from a few long gaps.
    let steady = queue(&station, Traffic::Constant, 1e6, 0.0, 5.0).unwrap();
    assert!(steady.quantile(0.9).is_some() && steady.quantile(0.9999).is_none());
}

#[test]
fn a_packet_is_as_late_as_its_last_bit() {
    // A lone packet of three bursts waits half a millisecond for the first.
    let bits = Load::new(Traffic::Poisson { packet: Bits(150e3) }, BitRate(1e5), RATE, errors(0.0))
        .unwrap();
    for (delay_of, mean, late) in
        [(DelayOf::Bits, 1.5e-3, 1.0 / 3.0), (DelayOf::Packets, 2.5e-3, 1.0)]
    {
        let runs = slotted(&metronome(), 1).run_queues(
            &bits.with_delay_of(delay_of),
            Seconds(300.0),
            &numbers(16),
        );
        let delays = Delays::pool(&runs.unwrap()).unwrap();
        assert_close(delays.mean().unwrap().value, mean, 0.02);
        assert_close(delays.quantile(0.5).unwrap().value, mean, 0.02);
        assert_close(delays.late_share(Seconds(2e-3)).value, late, 0.02);
    }
}
