//! The simulator against the plain rules, on random sites.

use effcap_model::units::{BitRate, Bits, Decibels, Seconds, Watts};
use effcap_model::{Countdown, ErrorRate, StreamKey, Traffic};
use effcap_sim::site::*;

use crate::plain::play_plainly;
use crate::support::*;

struct Dice(StreamKey);

impl Dice {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.child(0);
        low + (high - low) * StreamKey::uniform(self.0.seed())
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.between(0.0, choices.len() as f64) as usize]
    }
}

fn random_radio(dice: &mut Dice, index: usize, kinds: &[RadioKind]) -> Radio {
    let mut radio = radio(&index.to_string(), dice.pick(kinds), &[]);
    radio.power = Watts::from_dbm(dice.between(15.0, 23.0));
    radio.antenna_gain = Decibels(dice.pick(&[0.0, 3.0]));
    radio.required_sinr = dice.pick(&[None, None, Some(Decibels(-6.0)), Some(Decibels(20.0))]);
    (radio.window, radio.max_window) =
        dice.pick(&[(1, Some(8)), (4, Some(8)), (16, None), (8, Some(8))]);
    radio.attempts = dice.pick(&[1, 2, 4]);
    radio.defer = micros(dice.pick(&[0.0, 25.0, 34.0, 34.0, 43.0, 50.0]));
    radio.tx = micros(dice.pick(&[120.0, 292.0, 292.0, 500.0]));
    radio.overhead = micros(dice.pick(&[0.0, 20.0, 70.0]));
    radio.per = ErrorRate::new(dice.pick(&[0.0, 0.0, 0.2])).unwrap();
    let traffic = Traffic::Poisson { packet: Bits(dice.pick(&[100.0, 5e3, 12e3, 40e3])) };
    let load = OfferedLoad::new(traffic, BitRate(dice.between(2e5, 2e6)));
    radio.load = dice.pick(&[None, Some(load), Some(load)]);
    if radio.kind == RadioKind::Wifi {
        radio.countdown = dice.pick(&[Countdown::AfterSlot, Countdown::BeforeSlot]);
        radio.collision_tx = Some(Seconds(radio.tx.0 - dice.pick(&[0.0, 44e-6, 44e-6, 60e-6])));
    } else {
        let alignment = dice.pick(&[GridAlignment::Gap, GridAlignment::Reservation]);
        let mut grid = SlotGrid::new(micros(dice.pick(&[36.0, 120.0])), alignment);
        grid.offset = Some(micros(dice.pick(&[0.0, 7.0, 250.0])));
        radio.grid = dice.pick(&[None, Some(grid), Some(grid)]);
    }
    radio
}

fn random_site(dice: &mut Dice, radios: usize) -> SiteDescription {
    let mut site = SiteDescription::default();
    site.settings.sensing_time = micros(dice.pick(&[0.001, 4.0, 4.0, 9.0, 20.0]));
    site.settings.ack_timeout = micros(dice.pick(&[0.0, 45.0]));
    let kinds = dice.pick(&[&[RadioKind::Wifi][..], &[RadioKind::Wifi, RadioKind::Laa]]);
    // A room, a site of faint neighbours, or a bit of everything.
    let (least, most) = dice.pick(&[(55.0, 80.0), (80.0, 108.0), (60.0, 125.0)]);
    // Some sites fall apart into islands.
    let parts = dice.pick(&[1, 1, 1, 2, 3]);
    for from in 0..radios {
        let mut radio = random_radio(dice, from, kinds);
        for to in (0..radios).filter(|&to| to != from && to / 2 % parts == from / 2 % parts) {
            let is_link = (from, to) == (0, 1) || dice.between(0.0, radios as f64) < 1.2;
            radio.to.extend(is_link.then(|| to.to_string()));
            if is_link || from < to {
                let loss = if is_link {
                    dice.between(55.0, f64::min(most, 100.0))
                } else {
                    dice.between(least, most)
                };
                site.losses.push(GivenLoss::new(from.to_string(), to.to_string(), Decibels(loss)));
            }
        }
        site.radios.push(radio);
    }
    site
}

#[test]
fn every_attempt_on_random_sites_is_that_of_the_plain_rules() {
    let mut attempts = 0;
    for case in 0..400 {
        let mut dice = Dice(StreamKey::new(case));
        let site = random_site(&mut dice, if case % 50 == 0 { 28 } else { 2 + case as usize % 8 });
        let (settings, drop) = (site.settings, first_drop(site));
        let plain = play_plainly(&drop, settings, 50_000_000);
        for (link, (fast, plain)) in
            each_link(&tally(&drop, lasting(0.05), 1)).iter().zip(plain).enumerate()
        {
            assert_eq!(fast.attempts, plain.attempts, "site {case}, link {link}");
            assert_near(fast.throughput.value, plain.bits / 0.05, 1e-9);
            // A burst counts whole when it ends, so a short run can hold more than its length.
            assert_near(fast.share.value, (plain.airtime as f64 / 5e7).min(1.0), 1e-9);
            if let Some(mean) = fast.delays.as_ref().and_then(SiteDelays::mean) {
                assert_near(mean.value, 1e-9 * plain.bit_nanos / plain.bits, 1e-7);
            }
            attempts += plain.attempts;
        }
    }
    assert!(attempts > 100_000, "{attempts}");
}

/// Makes every radio real, with one technology and one number of streams for each kind.
fn make_real(site: &mut SiteDescription, dice: &mut Dice) {
    let of_wifi = dice.pick(&[Technology::Wifi5, Technology::Wifi6]);
    let (of_stations, streams) =
        (dice.pick(&[Technology::Laa, Technology::NrU]), dice.pick(&[1, 2]));
    site.settings.capture = dice.pick(&[false, false, true]);
    site.settings.sensing_time = micros(dice.pick(&[4.0, 9.0]));
    let kinds: Vec<RadioKind> = site.radios.iter().map(|radio| radio.kind).collect();
    for radio in &mut site.radios {
        let mut phy = Phy::new(if radio.kind == RadioKind::Wifi { of_wifi } else { of_stations });
        (phy.streams, phy.mcs) = (streams, dice.pick(&[None, None, None, Some(1), Some(7)]));
        (phy.aggregation, phy.rts) = (dice.pick(&[1, 3, 64]), dice.pick(&[false, true]));
        (phy.tti, phy.harq_delay) =
            (micros(dice.pick(&[125.0, 250.0])), micros(dice.pick(&[1.0, 700.0])));
        (radio.phy, radio.per, radio.collision_tx) = (Some(phy), ErrorRate::ZERO, None);
        (radio.tx, radio.defer) =
            (micros(dice.pick(&[400.0, 1500.0])), Seconds(radio.defer.0.max(25e-6)));
        radio.to.retain(|to| kinds[to.parse::<usize>().unwrap()] == radio.kind);
    }
}

#[test]
fn every_attempt_of_real_radios_is_that_of_the_plain_rules() {
    let mut attempts = 0;
    for case in 0..1000 {
        let mut dice = Dice(StreamKey::new(case));
        let mut site = random_site(&mut dice, 2 + case as usize % 8);
        make_real(&mut site, &mut dice);
        if site.radios.iter().all(|radio| radio.to.is_empty()) {
            continue;
        }
        let (settings, drop) = (site.settings, first_drop(site));
        let plain = play_plainly(&drop, settings, 50_000_000);
        for (link, (fast, plain)) in
            each_link(&tally(&drop, lasting(0.05), 1)).iter().zip(plain).enumerate()
        {
            assert_eq!(fast.attempts, plain.attempts, "site {case}, link {link}");
            assert_near(fast.throughput.value, plain.bits / 0.05, 1e-7);
            if let Some(mean) = fast.delays.as_ref().and_then(SiteDelays::mean) {
                assert_near(mean.value, 1e-9 * plain.bit_nanos / plain.bits, 1e-7);
            }
            attempts += plain.attempts;
        }
    }
    assert!(attempts > 100_000, "{attempts}");
}
