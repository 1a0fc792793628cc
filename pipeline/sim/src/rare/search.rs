//! The search for the load at which the delay of a given share meets its bound.
//!
//! A load is named by its log-odds, ln(load / (throughput − load)). The logarithm of the delay is
//! flat in them under a light load, and rises with slope 1 under a heavy one.

use libm::{exp, log};

use crate::statistics::doubt::DelayDoubt;

const MOST_TRIALS: u64 = 10;
const LONGEST_STEP: f64 = 1.5;
/// A step towards the highest load that can be simulated is not worth a trial if it is shorter.
const SHORTEST_STEP: f64 = 0.25;
/// The search turns back from a load that takes this multiple of the work that it meant to afford.
const TOLERATED_WORK: f64 = 3.0;
/// The lowest log-odds that are tried, and those up to which work is no reason to stop.
const LOWEST_ODDS: f64 = -7.0;
const ALWAYS_TRIED: f64 = 1.0;
/// The effective sample size of the first trial, and at least of later ones.
const FIRST_SAMPLES: f64 = 6.0;
const LATER_SAMPLES: f64 = 16.0;
/// A trial gets this share of the samples that the final measurement will need.
const TRIAL_SHARE: f64 = 0.05;
/// Far from the target, ln share is needed only to this part of its distance from there.
const FAR_ACCURACY: f64 = 1.0 / 40.0;
/// A trial is on one side of the target, or of another trial, if it is so many standard errors off.
const CLEAR_ERRORS: f64 = 2.5;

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

    /// The slope of ln delay in the log-odds, if the delay is a constant plus a multiple of the
    /// odds. It comes from the nearest of some `others` whose delay clearly differs, or else from
    /// the farthest. Without any it is that of a heavy load, which gives the shortest step.
    pub fn slope_from<'a>(&self, others: impl Iterator<Item = &'a Self>) -> f64 {
        let noise = |other: &Self| libm::hypot(self.error / self.fall, other.error / other.fall);
        let change =
            |other: &Self| log(other.delay / self.delay) * (other.odds - self.odds).signum();
        let mut others: Vec<&Self> = others.filter(|other| other.odds != self.odds).collect();
        others.sort_by(|a, b| (a.odds - self.odds).abs().total_cmp(&(b.odds - self.odds).abs()));
        let clear = others.iter().find(|other| change(other) > CLEAR_ERRORS * noise(other));
        clear.or(others.last()).map_or(1.0, |other| {
            let distance = other.odds - self.odds;
            let change = change(other).max(noise(other)).copysign(distance);
            libm::expm1(change) / libm::expm1(distance)
        })
    }
}

/// Why a trial gives nothing.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Stop {
    Cancelled,
    Unmeasurable(DelayDoubt),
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

/// The samples for the next trial: a small part of those of the final measurement, and few while the
/// target is far.
fn next_samples(trial: &LoadTrial, goal: SearchGoal) -> f64 {
    let error = (trial.share_precision(goal.precision) / 2.0)
        .max(FAR_ACCURACY * trial.excess(goal.bound).abs());
    let affordable = 5.0 * goal.most_unit_work / trial.unit_work;
    (TRIAL_SHARE / (error * error)).min(affordable).max(LATER_SAMPLES)
}

/// What the trials so far have shown.
struct Bracket {
    goal: SearchGoal,
    too_low: f64,
    too_high: f64,
    /// The latest load that could be measured.
    latest: Option<LoadTrial>,
    /// The latest heavy load that is clearly too low, and can be afforded.
    foothold: Option<LoadTrial>,
}

/// Where a search goes from a trial.
enum Step {
    Try { odds: f64, samples: f64 },
    End(SearchEnd),
}

impl Bracket {
    /// Goes halfway back to `lighter` from log-odds that are out of reach.
    fn turn_back(&mut self, lighter: LoadTrial, odds: f64, is_last: bool) -> Step {
        if is_last || odds < lighter.odds + 2.0 * SHORTEST_STEP {
            return Step::End(SearchEnd::Beyond(lighter));
        }
        self.goal.highest_odds = 0.5 * (lighter.odds + odds);
        Step::Try { odds: self.goal.highest_odds, samples: LATER_SAMPLES }
    }

    /// `None` if no lighter load is left to try.
    fn after_failure(&mut self, odds: f64, is_last: bool) -> Option<Step> {
        match self.latest {
            Some(lighter) if lighter.odds < odds => {
                return Some(self.turn_back(lighter, odds, is_last));
            }
            Some(heavier) => return Some(Step::End(SearchEnd::Near(heavier, heavier.odds))),
            None => {}
        }
        self.goal.highest_odds = odds - LONGEST_STEP;
        let step = Step::Try { odds: self.goal.highest_odds, samples: FIRST_SAMPLES };
        (!is_last && self.goal.highest_odds > LOWEST_ODDS).then_some(step)
    }

    fn after(&mut self, trial: LoadTrial, is_last: bool) -> Step {
        let (goal, excess) = (self.goal, trial.excess(self.goal.bound));
        let is_clear = excess.abs() > CLEAR_ERRORS * trial.error;
        let is_light = is_clear && excess < 0.0;
        if is_clear {
            *(if is_light { &mut self.too_low } else { &mut self.too_high }) = trial.odds;
        }
        self.latest = Some(trial);
        if trial.unit_work > TOLERATED_WORK * goal.most_unit_work {
            if let Some(foothold) = self.foothold {
                return self.turn_back(foothold, trial.odds, is_last);
            }
        } else if is_light && trial.odds >= ALWAYS_TRIED {
            self.foothold = Some(trial);
        }
        let mut odds = trial.odds + (-excess / trial.rise).clamp(-LONGEST_STEP, LONGEST_STEP);
        if odds <= self.too_low || odds >= self.too_high {
            odds = 0.5 * (trial.odds + odds.max(self.too_low).min(self.too_high));
        }
        // Near the throughput, work grows with the square of the odds.
        let affordable = trial.odds + 0.5 * log(goal.most_unit_work / trial.unit_work);
        let ceiling = affordable.max(ALWAYS_TRIED).min(goal.highest_odds);
        if is_light && odds > ceiling && (ceiling < trial.odds + SHORTEST_STEP || is_last) {
            return Step::End(SearchEnd::Beyond(trial));
        }
        let samples = next_samples(&trial, goal);
        let is_sharp = trial.error * trial.error * samples < 4.0;
        if is_last || !is_clear && is_sharp {
            return Step::End(SearchEnd::Near(trial, odds.min(goal.highest_odds)));
        }
        Step::Try { odds: odds.min(ceiling.max(trial.odds)), samples }
    }
}

/// Newton's method, kept between the loads that are known to be too low and too high. `try_load`
/// runs a pilot at some log-odds until it has some effective sample size.
pub(crate) fn search_load(
    goal: SearchGoal,
    mut try_load: impl FnMut(f64, f64) -> Result<LoadTrial, Stop>,
) -> Result<SearchEnd, Stop> {
    let (too_low, too_high) = (LOWEST_ODDS, f64::INFINITY);
    let mut bracket = Bracket { goal, too_low, too_high, latest: None, foothold: None };
    let (mut step, mut trials) = (Step::Try { odds: goal.first_odds, samples: FIRST_SAMPLES }, 0);
    loop {
        let (odds, samples) = match step {
            Step::Try { odds, samples } => (odds, samples),
            Step::End(end) => return Ok(end),
        };
        trials += 1;
        step = match try_load(odds, samples) {
            Ok(trial) => bracket.after(trial, trials >= MOST_TRIALS),
            Err(Stop::Cancelled) => return Err(Stop::Cancelled),
            Err(stop) => bracket.after_failure(odds, trials >= MOST_TRIALS).ok_or(stop)?,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A queue whose delay is 1 + the odds.
    fn formula(odds: f64) -> LoadTrial {
        let (delay, rise) = (1.0 + exp(odds), 20.0 * utilisation(odds));
        LoadTrial { odds, delay, fall: 20.0, rise, error: 0.01, unit_work: delay * delay }
    }

    fn goal(bound: f64) -> SearchGoal {
        let (precision, most_unit_work) = (0.01, 1e4);
        SearchGoal { bound, precision, first_odds: 0.0, highest_odds: 9.0, most_unit_work }
    }

    #[test]
    fn the_search_turns_back_from_a_load_that_is_too_costly_or_cannot_be_measured() {
        let costly = |odds| Ok(LoadTrial { unit_work: f64::INFINITY, ..formula(odds) });
        for cliff in [costly, |_| Err(Stop::Unmeasurable(DelayDoubt::Unsettled))] {
            let easy = |odds| Ok(LoadTrial { unit_work: 1.0, ..formula(odds) });
            let end = search_load(goal(1e3), |it, _| if it > 2.4 { cliff(it) } else { easy(it) });
            assert!(matches!(end, Ok(SearchEnd::Beyond(last)) if last.odds == 2.25), "{end:?}");
        }
    }

    #[test]
    fn a_few_trials_find_the_load_or_stop_where_work_forbids() {
        for (bound, most_trials) in [(1.05, 6), (1.5, 4), (30.0, 5)] {
            let mut trials = 0;
            let end = search_load(goal(bound), |odds, _| {
                trials += 1;
                Ok(formula(odds))
            });
            let Ok(SearchEnd::Near(_, odds)) = end else { panic!("{bound}") };
            assert!((odds - log(bound - 1.0)).abs() < 1e-3, "{odds}");
            assert!(trials <= most_trials, "{trials}");
        }
        let end = search_load(goal(1e4), |odds, _| Ok(formula(odds)));
        assert!(matches!(end, Ok(SearchEnd::Beyond(last)) if (70.0..=101.0).contains(&last.delay)));
    }

    #[test]
    fn another_trial_gives_the_slope() {
        for other in [-40.0, -1.0, 2.0] {
            let slope = formula(0.5).slope_from([formula(other)].iter());
            assert!((slope - utilisation(0.5)).abs() < 1e-12, "{other}");
        }
    }
}
