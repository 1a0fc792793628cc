//! Optima found by other solvers.

use effcap_model::DelayModel;
use effcap_model::allocation::{Objective, Scheme, Split, UnmetDemands};

use crate::scene::{FairScene, Subscriber, capacities, delay, exponent};

const TOLERANCE: f64 = 1e-4;

fn number(word: &str) -> f64 {
    word.parse().unwrap()
}

fn subscriber(words: &[&str]) -> Subscriber {
    let &[loss, theta, bound, violation, model, per, weight, min_rate] = words else {
        panic!("a user of {words:?}")
    };
    let guarantee = match model {
        "-" => exponent(number(theta)),
        "bound" => delay(number(bound), number(violation), DelayModel::Bound),
        "paper" => delay(number(bound), number(violation), DelayModel::Paper),
        other => panic!("a delay model {other}"),
    };
    Subscriber {
        loss: number(loss),
        guarantee,
        per: number(per),
        weight: number(weight),
        min_rate: number(min_rate),
    }
}

fn scheme(objective: &str, split: &str) -> Scheme {
    let objective = match objective {
        "capacity" => Objective::Capacity,
        "efficiency" => Objective::Efficiency,
        "proportional" => Objective::Proportional,
        "max-min" => Objective::MaxMin,
        "power" => Objective::Power,
        other => panic!("an objective {other}"),
    };
    let split = match split {
        "equal" => Split::Equal,
        "continuous" => Split::Continuous,
        count => Split::Subchannels(count.parse().unwrap()),
    };
    Scheme::Proposed(objective, split)
}

/// The transmit power and then the capacities. The fixtures give a starved user up to 1 bit/s.
fn optimum_matches(scene: &FairScene, scheme: Scheme, expected: &[&str]) -> bool {
    let Ok(allocation) = scene.admit(scheme) else { return false };
    let mut capacities =
        capacities(&allocation).into_iter().zip(expected[1..].iter().copied().map(number));
    (allocation.transmit_power.0 / number(expected[0]) - 1.0).abs() <= TOLERANCE
        && expected.len() == 1 + allocation.grants.len()
        && capacities.all(|(ours, theirs)| {
            (ours - theirs).abs() <= TOLERANCE * theirs || ours.max(theirs) < 1.0
        })
        && allocation.optimality.unwrap().gap < 1e-9
}

fn need_matches(scene: &FairScene, scheme: Scheme, power: f64) -> bool {
    let Err(UnmetDemands::TooLittlePower { needed, .. }) = scene.admit(scheme) else {
        return false;
    };
    (needed.0 / power - 1.0).abs() <= TOLERANCE
}

/// Checks every answer in a fixture, and returns how many there were.
fn check(fixture: &str) -> usize {
    let (mut scene, mut checked, mut missed) = (FairScene::new(&[]), 0, Vec::new());
    for line in fixture.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let words: Vec<&str> = line.split(' ').collect();
        let matches = match words[..] {
            ["cell"] => {
                scene.subscribers.clear();
                continue;
            }
            ["user", ..] => {
                scene.subscribers.push(subscriber(&words[1..]));
                continue;
            }
            ["optimum", objective, split, ..] => {
                optimum_matches(&scene, scheme(objective, split), &words[3..])
            }
            ["needs", objective, split, power] => {
                need_matches(&scene, scheme(objective, split), number(power))
            }
            _ => panic!("a line {line}"),
        };
        checked += 1;
        if !matches {
            let ours = scene
                .admit(scheme(words[1], words[2]))
                .map(|it| (it.transmit_power, capacities(&it)));
            missed.push(format!("{line}\n  but {ours:?}"));
        }
    }
    assert!(missed.is_empty(), "{}", missed.join("\n"));
    checked
}

#[test]
fn equal_splits_match_the_reference() {
    assert_eq!(check(include_str!("fixtures/equal-split.txt")), 7);
}

#[test]
fn every_objective_under_every_split_matches_scipy() {
    assert_eq!(check(include_str!("fixtures/every-split.txt")), 360);
}
