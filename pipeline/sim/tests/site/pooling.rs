//! Replications and drops as pieces of work, and what they add up to.

use effcap_model::units::Seconds;
use effcap_sim::site::*;

use crate::support::*;

fn mixed_room() -> SiteDrop {
    let [mut light, mut flooded] = [wifi("", &[]), wifi("", &[])];
    (light.load, flooded.load) = (packets(1e6), packets(50e6));
    first_drop(room(vec![radio("", RadioKind::Laa, &[]), light, flooded]))
}

#[test]
fn a_replication_depends_on_its_number_alone() {
    let [one, other, again] = [3, 4, 3].map(|index| mixed_room().run(lasting(0.5), index));
    assert!(one == again && one != other);
}

#[test]
fn runs_of_another_measurement_or_site_are_refused() {
    let drop = mixed_room();
    let mut tally = tally(&drop, lasting(0.1), 1);
    assert!(tally.add(&drop.run(lasting(0.2), 1)).is_err());
    assert!(tally.add(&first_drop(room(vec![wifi("", &[])])).run(lasting(0.1), 1)).is_err());
    assert!(SiteTally::new(&[], None).add(&DropTally::new(&drop)).is_err());
}

#[test]
fn a_kind_is_overloaded_if_any_of_its_links_is_and_names_the_worst() {
    let mut kinds = SiteTally::new(&[], Some(Seconds(0.01)));
    kinds.add(&tally(&mixed_room(), lasting(2.0), 8)).unwrap();
    let nodes = kinds.kind(RadioKind::Wifi).unwrap();
    assert_eq!((nodes.pooled.condition, nodes.overloaded_links), (QueueCondition::Overloaded, 1));
    assert_eq!((nodes.slowest.link, nodes.latest.unwrap().link), (1, 2));
    assert!(kinds.kind(RadioKind::Laa).unwrap().latest.is_none());
}

#[test]
fn intervals_hold_the_truth_about_as_often_as_they_claim() {
    let mut laptop = wifi("", &[]);
    laptop.load = packets(6e6);
    let drop = first_drop(room(vec![wifi("", &[]), laptop]));
    let readings = |tally: &DropTally| {
        let [greedy, light] = [0, 1].map(|link| tally.link(link, &[]).unwrap());
        let delays = light.delays.unwrap();
        let failures = light.collision_probability;
        [Some(greedy.throughput), failures, delays.mean(), delays.quantile(0.95)]
            .map(Option::unwrap)
    };
    let (mut all, mut experiments) = (DropTally::new(&drop), Vec::new());
    for first in (0..200).map(|experiment| 8 * experiment) {
        let mut own = DropTally::new(&drop);
        for run in (first..first + 8).map(|index| drop.run(lasting(1.0), index)) {
            own.add(&run).unwrap();
            all.add(&run).unwrap();
        }
        experiments.push(readings(&own));
    }
    for (reading, truth) in readings(&all).into_iter().enumerate() {
        let held = experiments.iter().filter(|own| covers(own[reading], truth.value)).count();
        assert!((178..=199).contains(&held), "reading {reading}: {held} of 200");
    }
}
