//! Networks of two kinds of alike nodes, as sites.

use effcap_model::units::{BitRate, Bits, Seconds};
use effcap_model::{Backoff, Countdown, ErrorRate, Network, Traffic};
use effcap_sim::site::*;

use crate::support::*;

/// The site that follows the same rules as `network` under the standard protocol. Stations come
/// first.
pub fn site_like(network: &Network) -> SiteDescription {
    let [stations, nodes] = [(RadioKind::Laa, network.laa), (RadioKind::Wifi, network.wifi)]
        .map(|(kind, nodes)| vec![Radio::like("", kind, network); nodes.count as usize]);
    let mut site = room([stations, nodes].concat());
    let settings = &mut site.settings;
    (settings.slot, settings.sensing_time) = (network.slot, network.slot);
    settings.ack_timeout = Seconds(0.0);
    site
}

/// The same, where the first station has a steady `load` and its bursts are never short. It then
/// contends as a saturated one does. As a burst takes only what is queued at its start, every
/// delay is `tx` longer than in a queue that is served at the ends of bursts.
pub fn with_tagged_station(network: &Network, rate: f64, per: f64, load: f64) -> Deployment {
    let mut site = site_like(network);
    let station = &mut site.radios[0];
    station.overhead = Seconds(station.tx.0 - 1e-9);
    station.burst_size = BurstSize::Fixed(Bits(rate * station.tx.0));
    station.per = ErrorRate::new(per).unwrap();
    station.load = Some(OfferedLoad::new(Traffic::Constant, BitRate(load)));
    Deployment::new(site).unwrap()
}

/// A site whose first link has a known share of bits later than `bound`.
pub struct KnownTail {
    pub site: Deployment,
    pub load: f64,
    pub bound: Seconds,
    pub late_share: f64,
}

impl KnownTail {
    pub fn drop(&self, seed: u64) -> SiteDrop {
        self.site.draw(seed, 0).unwrap()
    }
}

/// Shares near 1e-3, 1e-6 and 1e-9 on a link of 40 Mbit/s. Those of the pair come from the Markov
/// chain of both counters and the queue, and those of the lone station from a Wiener–Hopf
/// factorisation. Both were computed apart from this crate.
pub fn known_tails() -> Vec<KnownTail> {
    let mut pair = Network::default();
    for nodes in [&mut pair.laa, &mut pair.wifi] {
        (nodes.count, nodes.defer, nodes.attempts, nodes.window) = (1, Seconds(0.0), 2, 4);
    }
    (pair.slot, pair.laa.tx, pair.wifi.tx) = (micros(100.0), micros(500.0), micros(700.0));
    pair.wifi_countdown = Countdown::BeforeSlot;
    let mut lone = Network::default();
    (lone.laa.count, lone.wifi.count, lone.backoff) = (1, 0, Backoff::Fcw);
    lone.laa.defer = micros(40.0);
    let cases = [
        (pair, 0.0, 20e6 / 3.0, [(10.5, 8.897e-4), (20.5, 9.0038e-7), (30.5, 9.1151e-10)]),
        (lone, 0.1, 20e6, [(3.85, 1.0082e-3), (7.55, 9.563e-7), (11.15, 1.0002e-9)]),
        (lone, 0.1, 80e6 / 3.0, [(5.2, 9.7733e-4), (10.15, 1.0066e-6), (15.15, 9.6717e-10)]),
    ];
    let mut tails = Vec::new();
    for (network, per, load, shares) in cases {
        let site = with_tagged_station(&network, 40e6, per, load);
        for (millis, late_share) in shares {
            let bound = Seconds(1e-3 * millis + network.laa.tx.0);
            tails.push(KnownTail { site: site.clone(), load, bound, late_share });
        }
    }
    tails
}
