//! The 95% intervals of rare delays hold the exact value about 95 times in 100.

use effcap_model::Traffic;
use effcap_sim::site::*;

use crate::networks::known_tails;
use crate::support::covers;

/// Of 120, a count below 106 has a probability of 0.1%.
#[test]
fn intervals_of_late_shares_cover_the_exact_ones() {
    let (mut covered, mut reliable) = (0, 0);
    for known in [1, 5, 6].map(|case| known_tails().remove(case)) {
        for drop in (0..40).map(|seed| known.drop(seed)) {
            let splitting = SiteSplitting::new(0.02).unwrap();
            let plan = drop.plan_late_share(0, known.bound, splitting).unwrap();
            let runs = (0..16).map(|index| drop.run_late_share(&plan, index).unwrap());
            let late = plan.late_share(&runs.collect::<Vec<_>>(), known.bound).unwrap();
            covered += u32::from(covers(late.share.unwrap(), known.late_share));
            reliable += u32::from(late.doubt.is_none());
        }
    }
    assert!(covered >= 106 && reliable >= 114, "{covered} cover, and {reliable} are reliable");
}

/// Of 40, a count below 33 has a probability of 0.1%.
#[test]
fn intervals_of_largest_loads_cover_the_exact_one() {
    let known = known_tails().remove(6);
    let question = SiteLoadQuestion::new(&[0], Traffic::Constant, known.bound, known.late_share);
    let (question, splitting) = (question.unwrap(), SiteSplitting::new(0.02).unwrap());
    let covers_it = |drop: &SiteDrop| {
        let plan = drop.plan_largest_load(&question, splitting, || true).unwrap().unwrap();
        let runs = (0..16).map(|index| drop.run_largest_load(&question, &plan, index).unwrap());
        let answer = plan.largest_load(&runs.collect::<Vec<_>>()).unwrap();
        answer.doubt.is_none() && covers(answer.admissible_rate.unwrap(), known.load)
    };
    let covered = (0..40).map(|seed| known.drop(seed)).filter(covers_it).count();
    assert!(covered >= 33, "{covered}");
}
