//! What is refused, what is remarked on, and the layouts that are drawn.

use effcap_model::channel::{Channel, Propagation};
use effcap_model::units::{Decibels, Hertz, Meters, Seconds};
use effcap_sim::site::*;

use crate::support::*;

fn pair() -> SiteDescription {
    site_of(vec![wifi("laptop", &["router"]), wifi("router", &[])], &[("laptop", "router", 60.0)])
}

type Mistake = fn(&mut SiteDescription);

#[test]
fn a_fault_names_its_place_and_its_cause() {
    let grid = |site: &mut SiteDescription| {
        site.radios[0].grid = Some(SlotGrid::new(Seconds(1e-4), GridAlignment::Gap));
    };
    let mistakes: [(Mistake, SitePart, &str); 11] = [
        (|site| site.radios[0].to[0] = "ruoter".into(), SitePart::Radio(0), "\"ruoter\""),
        (|site| site.radios[1].name = "laptop".into(), SitePart::Radio(1), "used twice"),
        (|site| site.radios[0].to.push("router".into()), SitePart::Radio(0), "twice"),
        (|site| site.radios[1].to.push("router".into()), SitePart::Radio(1), "itself"),
        (|site| site.radios[0].to.clear(), SitePart::Whole, "nobody transmits"),
        (|site| site.losses.push(site.losses[0].clone()), SitePart::Loss(1), "twice"),
        (|site| site.losses[0].loss.0 = -60.0, SitePart::Loss(0), "loss_db"),
        (|site| site.radios[1].power.0 = f64::NAN, SitePart::Radio(1), "power"),
        (|site| site.radios[0].overhead = site.radios[0].tx, SitePart::Radio(0), "overhead"),
        (|site| site.settings.sensing_time.0 = 1.5e-9, SitePart::Whole, "nanoseconds"),
        (grid, SitePart::Radio(0), "is for stations"),
    ];
    for (mistake, part, words) in mistakes {
        let mut site = pair();
        mistake(&mut site);
        let error = Deployment::new(site).unwrap_err();
        assert!(error.part == part && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_link_that_can_never_succeed_and_an_unused_radio_are_remarked_on() {
    assert_eq!(first_drop(pair()).remarks(), []);
    let mut site = pair();
    site.losses[0].loss = Decibels(110.0);
    site.radios.push(wifi("spare", &[]));
    let remarks = first_drop(site.clone()).remarks();
    assert!(remarks[0].to_string().contains("its SNR is 4.0 dB, and it needs 10.0 dB"));
    assert_eq!(remarks[1..], [SiteRemark::Unused(2)]);
    let link = simulate(site, 1.0).remove(0);
    assert_eq!((link.throughput.value, link.collision_probability.unwrap().value), (0.0, 1.0));
}

#[test]
fn a_loss_holds_both_ways_unless_both_are_given() {
    let mut site = pair();
    assert_eq!(first_drop(site.clone()).loss(1, 0), Some(Decibels(60.0)));
    site.losses.push(GivenLoss::new("router", "laptop", Decibels(70.0)));
    let drop = first_drop(site);
    assert_eq!([drop.loss(0, 1), drop.loss(1, 0)], [60.0, 70.0].map(|loss| Some(Decibels(loss))));
}

#[test]
fn stations_as_wifi_behave_as_wifi_and_are_still_counted_as_stations() {
    let mut site = room(vec![radio("", RadioKind::Laa, &[]), wifi("", &[])]);
    site.laa_as_wifi = Some(wifi("", &[]));
    let changed = tally(&first_drop(site), lasting(1.0), 4);
    let all_wifi = tally(&first_drop(room(vec![wifi("", &[]); 2])), lasting(1.0), 4);
    assert_eq!(each_link(&changed), each_link(&all_wifi));
    assert_eq!(changed.site().links_of(RadioKind::Laa), [0]);
}

#[test]
fn each_user_of_the_hall_is_served_by_its_operators_strongest_cell() {
    let cells = [RadioKind::Laa, RadioKind::Wifi].map(IndoorHall::cell);
    let hall = Deployment::new(IndoorHall::describe(SiteSettings::default(), &cells)).unwrap();
    for number in 0..20 {
        let drop = hall.draw(1, number).unwrap();
        let places: Vec<_> = drop.radios().iter().map(|radio| radio.position.unwrap()).collect();
        assert!(places.iter().all(|at| (0.0..120.0).contains(&at.x.0)));
        assert!(places.iter().all(|at| (0.0..50.0).contains(&at.y.0)));
        assert_near(places[3].x.0 - places[0].x.0, 75.0, 1e-12);
        assert_eq!((drop.links().len(), drop.links_of(RadioKind::Laa).len()), (40, 20));
        for link in drop.links() {
            let first = link.receiver / 24 * 24;
            let loss_from = |cell| drop.loss(cell, link.receiver).unwrap().0;
            assert!((first..first + 4).all(|cell| loss_from(link.sender) <= loss_from(cell)));
        }
    }
    let [one, again, other] = [0, 0, 1].map(|number| hall.draw(1, number).unwrap());
    assert!(hall.is_random() && one.radios() == again.radios() && one.radios() != other.radios());
}

#[test]
fn leaving_out_distant_interference_changes_no_throughput_by_much() {
    let mut site = SiteDescription::default();
    site.settings.channel = Some(Channel::new(Propagation::Office, Hertz(5e9)).unwrap());
    for index in 0..100 {
        let (x, y) = (40.0 * f64::from(index % 10), 40.0 * f64::from(index / 10));
        let router = format!("router {index}");
        for (mut radio, x) in
            [(wifi(&index.to_string(), &[&router]), x), (wifi(&router, &[]), x + 8.0)]
        {
            radio.position = Some(RadioPosition::new(Meters(x), Meters(y), Meters(1.0)));
            site.radios.push(radio);
        }
    }
    let remarks = first_drop(site.clone()).remarks();
    assert!(remarks.iter().any(|remark| matches!(remark, SiteRemark::InterferenceLeftOut(_))));
    let pruned = simulate(site.clone(), 0.25);
    site.settings.negligible_share = 0.0;
    let whole = simulate(site, 0.25);
    let total = |links: &[LinkPerformance]| links.iter().map(|link| link.throughput.value).sum();
    assert_near(total(&pruned), total(&whole), 0.01);
}
