//! The search for the load at which the delay of a given share meets its bound.
//!
//! A load is named by its log-odds, ln(load / (throughput − load)). The logarithm of the delay is
//! flat in them under a light load, and rises with slope 1 under a heavy one.

use libm::{exp, log};

const MOST_TRIALS: u64 = 10;
const LONGEST_STEP: f64 = 1.5;
/// A step towards the highest load that can be simulated is not worth a trial if it is shorter.
const SHORTEST_CLIMB: f64 = 0.25;
/// The search turns back from a load that takes this multiple of the work that it meant to afford.
const TOLERATED_WORK: f64 = 3.0;
/// The lowest log-odds that are tried, and those up to which work is no reason to stop.
const LOWEST_ODDS: f64 = -7.0;
const ALWAYS_TRIED: f64 = 1.0;
/// The worth of the trees of the first trial, and at least of later ones.
const FIRST_TREES: f64 = 6.0;
const LATER_TREES: f64 = 16.0;
/// A trial gets this share of the trees that the final measurement will need.
const TRIAL_SHARE: f64 = 0.05;

/// The share of the throughput that has these log-odds.
pub(crate) fn utilisation(odds: f64) -> f64 {
    1.0 / (1.0 + exp(-odds))
}

/// What a pilot at one load found.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LoadTrial {
    pub odds: f64,
    /// The delay that the target's share exceeds.
    pub delay: f64,
    /// How fast ln share falls with ln delay there, and how fast it rises with the log-odds.
    pub fall: f64,
    pub rise: f64,
    /// The standard error of ln share, and the work that would bring it to 1.
    pub error: f64,
    pub unit_work: f64,
}

impl LoadTrial {
    /// By how much ln share at `bound` lies above the target.
    pub fn excess(&self, bound: f64) -> f64 {
        self.fall * log(self.delay / bound)
    }

    /// The relative half-width of the share that gives the load to within `precision`.
    pub fn share_precision(&self, precision: f64) -> f64 {
        precision * self.rise / (1.0 - utilisation(self.odds))
    }
}

/// A simulator that can try loads.
pub(crate) trait TriesLoads {
    /// Runs the pilot `number` until it has about so many `trees`; `None` to give up the search.
    fn try_load(&mut self, number: u64, odds: f64, trees: f64) -> Option<LoadTrial>;
}

/// What to look for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SearchGoal {
    pub bound: f64,
    pub precision: f64,
    pub first_odds: f64,
    pub highest_odds: f64,
    /// The most that a trial's `unit_work` may be, for a measurement there to be affordable.
    pub most_unit_work: f64,
}

/// Where a search ended, with the trial to go on from.
#[derive(Debug, Clone, Copy)]
pub(crate) enum SearchEnd {
    /// The bound is met at about these log-odds.
    Near(LoadTrial, f64),
    /// It is met at a higher load than can be simulated.
    Beyond(LoadTrial),
}

/// The trees for the next trial: a small part of those of the final measurement, and few while the
/// target is far.
fn next_trees(trial: &LoadTrial, goal: SearchGoal) -> f64 {
    let error =
        (trial.share_precision(goal.precision) / 2.0).max(trial.excess(goal.bound).abs() / 40.0);
    let affordable = 5.0 * goal.most_unit_work / trial.unit_work;
    (TRIAL_SHARE / (error * error)).min(affordable).max(LATER_TREES)
}

/// Newton's method, kept between the loads that are known to be too low and too high.
pub(crate) fn search_load(trials: &mut impl TriesLoads, mut goal: SearchGoal) -> Option<SearchEnd> {
    let (mut too_low, mut too_high) = (LOWEST_ODDS, f64::INFINITY);
    let mut trial = trials.try_load(0, goal.first_odds, FIRST_TREES)?;
    let mut number = 0;
    // The latest heavy load that is clearly too low, and can be measured.
    let mut foothold: Option<LoadTrial> = None;
    loop {
        number += 1;
        let excess = trial.excess(goal.bound);
        let is_clear = excess.abs() > 2.5 * trial.error;
        if is_clear {
            *(if excess > 0.0 { &mut too_high } else { &mut too_low }) = trial.odds;
        }
        let is_last = number >= MOST_TRIALS;
        if trial.unit_work > TOLERATED_WORK * goal.most_unit_work {
            if let Some(foothold) = foothold {
                if is_last || trial.odds < foothold.odds + 2.0 * SHORTEST_CLIMB {
                    return Some(SearchEnd::Beyond(foothold));
                }
                goal.highest_odds = 0.5 * (foothold.odds + trial.odds);
                trial = trials.try_load(number, goal.highest_odds, LATER_TREES)?;
                continue;
            }
        } else if is_clear && excess < 0.0 && trial.odds >= ALWAYS_TRIED {
            foothold = Some(trial);
        }
        let step = (-excess / trial.rise).clamp(-LONGEST_STEP, LONGEST_STEP);
        let mut odds = trial.odds + step;
        if odds <= too_low || odds >= too_high {
            odds = 0.5 * (trial.odds + odds.clamp(too_low, too_high));
        }
        // Near the throughput, work grows with the square of the odds.
        let affordable = trial.odds + 0.5 * log(goal.most_unit_work / trial.unit_work);
        let ceiling = affordable.max(ALWAYS_TRIED).min(goal.highest_odds);
        if is_clear
            && excess < 0.0
            && odds > ceiling
            && (ceiling < trial.odds + SHORTEST_CLIMB || is_last)
        {
            return Some(SearchEnd::Beyond(trial));
        }
        let trees = next_trees(&trial, goal);
        let is_sharp = trial.error * trial.error * trees < 4.0;
        if is_last || !is_clear && is_sharp {
            return Some(SearchEnd::Near(trial, odds.min(goal.highest_odds)));
        }
        trial = trials.try_load(number, odds.min(ceiling.max(trial.odds)), trees)?;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A queue whose delay is 1 + the odds, and which counts its trials.
    struct Formula(u64);

    impl TriesLoads for Formula {
        fn try_load(&mut self, _: u64, odds: f64, _: f64) -> Option<LoadTrial> {
            self.0 += 1;
            let (delay, rise) = (1.0 + exp(odds), 20.0 * utilisation(odds));
            Some(LoadTrial { odds, delay, fall: 20.0, rise, error: 0.01, unit_work: delay * delay })
        }
    }

    /// The same queue, which is far harder to simulate above log-odds of 2.4.
    struct Cliff;

    impl TriesLoads for Cliff {
        fn try_load(&mut self, number: u64, odds: f64, trees: f64) -> Option<LoadTrial> {
            let unit_work = if odds > 2.4 { f64::INFINITY } else { 1.0 };
            Some(LoadTrial { unit_work, ..Formula(0).try_load(number, odds, trees)? })
        }
    }

    fn goal(bound: f64) -> SearchGoal {
        SearchGoal {
            bound,
            precision: 0.01,
            first_odds: 0.0,
            highest_odds: 9.0,
            most_unit_work: 1e4,
        }
    }

    #[test]
    fn the_search_turns_back_from_a_load_that_cannot_be_measured() {
        let Some(SearchEnd::Beyond(last)) = search_load(&mut Cliff, goal(1e3)) else {
            panic!("it is too far")
        };
        assert_eq!(last.odds, 2.25);
    }

    #[test]
    fn a_few_trials_find_the_load_or_stop_where_work_forbids() {
        for (bound, most_trials) in [(1.05, 6), (1.5, 4), (30.0, 5)] {
            let mut formula = Formula(0);
            let Some(SearchEnd::Near(_, odds)) = search_load(&mut formula, goal(bound)) else {
                panic!("{bound}")
            };
            assert!(
                (odds - log(bound - 1.0)).abs() < 1e-3 && formula.0 <= most_trials,
                "{odds} after {}",
                formula.0
            );
        }
        let Some(SearchEnd::Beyond(last)) = search_load(&mut Formula(0), goal(1e4)) else {
            panic!("it is too far")
        };
        assert!((70.0..=101.0).contains(&last.delay));
    }
}
