//! Sites that several tests use.

use effcap_model::units::{BitRate, Bits, Decibels, Seconds, Watts};
use effcap_model::{LaaClass, QosExponent, Traffic, WifiAccess};
use effcap_sim::Estimate;
use effcap_sim::site::*;

pub fn micros(count: f64) -> Seconds {
    Seconds(count * 1e-6)
}

pub fn packets(bits_a_second: f64) -> Option<OfferedLoad> {
    Some(OfferedLoad::new(Traffic::Poisson { packet: Bits(12e3) }, BitRate(bits_a_second)))
}

/// A radio of 20 dBm with a noise figure of 7 dB, whose bursts carry 1500 bytes.
pub fn radio(name: &str, kind: RadioKind, to: &[&str]) -> Radio {
    let mut radio = Radio::new(name, kind);
    radio.to = to.iter().map(|&name| name.to_owned()).collect();
    (radio.power, radio.noise_figure) = (Watts::from_dbm(20.0), Decibels(7.0));
    radio.burst_size = BurstSize::Fixed(Bits(12e3));
    radio
}

/// 802.11a at 54 Mbit/s.
pub fn wifi(name: &str, to: &[&str]) -> Radio {
    let mut radio = radio(name, RadioKind::Wifi, to);
    radio.apply_access(WifiAccess::Dcf);
    (radio.tx, radio.collision_tx) = (micros(292.0), Some(micros(248.0)));
    radio
}

/// The same with a load of packets.
pub fn laptop(bits_a_second: f64) -> Radio {
    let mut laptop = wifi("", &[]);
    laptop.load = packets(bits_a_second);
    laptop
}

/// A station of class 3 that sends 50 Mbit/s for up to 1 ms.
pub fn station(load: Option<OfferedLoad>) -> Radio {
    let mut station = Radio::new("", RadioKind::Laa);
    station.apply_class(LaaClass::Three);
    station.load = load;
    station
}

/// A site in which only the pairs with these losses are in range.
pub fn site_of(radios: Vec<Radio>, losses: &[(&str, &str, f64)]) -> SiteDescription {
    let mut site = SiteDescription::default();
    site.radios = radios;
    site.losses =
        losses.iter().map(|&(from, to, loss)| GivenLoss::new(from, to, Decibels(loss))).collect();
    site
}

/// Senders with one receiver, "hub", and 60 dB between any two radios.
pub fn room(mut senders: Vec<Radio>) -> SiteDescription {
    for (index, sender) in senders.iter_mut().enumerate() {
        (sender.name, sender.to) = (format!("sender {index}"), vec!["hub".into()]);
    }
    senders.push(wifi("hub", &[]));
    let mut site = site_of(senders, &[]);
    for (index, from) in site.radios.iter().enumerate() {
        site.losses.extend(
            site.radios[..index]
                .iter()
                .map(|to| GivenLoss::new(&from.name, &to.name, Decibels(60.0))),
        );
    }
    site
}

pub fn first_drop(site: SiteDescription) -> SiteDrop {
    Deployment::new(site).unwrap().draw(1, 0).unwrap()
}

pub fn lasting(seconds: f64) -> SiteMeasurement {
    SiteMeasurement::new(Seconds(seconds)).unwrap()
}

pub fn tally(drop: &SiteDrop, measurement: SiteMeasurement, runs: u64) -> DropTally {
    let mut tally = DropTally::new(drop);
    for index in 0..runs {
        tally.add(&drop.run(measurement, index)).unwrap();
    }
    tally
}

pub fn each_link(tally: &DropTally) -> Vec<LinkPerformance> {
    (0..).map_while(|link| tally.link(link, &[])).collect()
}

/// Each link's result from 16 runs of the first drop.
pub fn simulate(site: SiteDescription, seconds: f64) -> Vec<LinkPerformance> {
    each_link(&tally(&first_drop(site), lasting(seconds), 16))
}

pub fn pooled(tally: &DropTally, kind: RadioKind, thetas: &[QosExponent]) -> LinkPerformance {
    let mut kinds = SiteTally::new(thetas, None);
    kinds.add(tally).unwrap();
    kinds.kind(kind).unwrap().pooled
}

pub fn mean_delay(link: &LinkPerformance) -> f64 {
    link.delays.as_ref().unwrap().mean().unwrap().value
}

pub fn covers(estimate: Estimate, truth: f64) -> bool {
    estimate.interval.is_some_and(|(low, high)| (low..=high).contains(&truth))
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, relative: f64) {
    assert!(
        (value - expected).abs() <= relative * expected.abs(),
        "{value} is not within {relative} of {expected}"
    );
}

fn half_width(estimate: Estimate) -> f64 {
    estimate.relative_error() * estimate.value
}

/// Within about four standard errors of the difference, which is itself within `sharpness`.
#[track_caller]
pub fn assert_agree(one: Estimate, other: Estimate, sharpness: f64) {
    let allowed = 2.0 * libm::hypot(half_width(one), half_width(other));
    assert!((one.value - other.value).abs() <= allowed, "{one:?} against {other:?}");
    assert!(allowed <= sharpness * other.value, "{allowed} is too wide for {other:?}");
}
