//! The pilots that plan the measurement of a largest load.

use effcap_model::Error;
use libm::{exp, log};

use super::climb::{Climb, ClimbEffort};
use super::doubt::DelayDoubt;
use super::largest::{LoadMeasure, LoadPlan};
use super::question::LoadQuestion;
use super::scout::{Scout, ScoutedTail, last_holding};
use crate::precision::{check_precision, relative_work};
use crate::simulator::Simulator;
use crate::splitting::{
    ArrivalLaw, LoadTrial, SearchEnd, SearchGoal, SurveyAim, TailSurvey, TriesLoads, search_load,
    utilisation,
};

/// The log-odds of a load so light that no two arrivals meet.
const VANISHING_ODDS: f64 = -40.0;
/// A trial also serves a load that is lower by these log-odds, to find the slope.
const CONTRAST_ODDS: f64 = 0.1;
/// The loads that are measured, in steps from the expected answer, and the longest step in
/// log-odds.
const RUNGS: [f64; 8] = [0.0, -15.0, -6.0, -2.5, -1.0, 1.0, 2.0, 4.0];
const LONGEST_RUNG: f64 = 0.4;
/// A pilot tells so many delays apart up to the bound.
const CELLS_TO_THE_BOUND: f64 = 16.0;
/// The delays among which a quantile is interpolated.
const QUANTILE_DELAYS: u32 = 48;
/// A share must be measured this well for its interval to hold, however little the load needs.
const COARSEST_SHARE: f64 = 0.3;
/// The same behind an extrapolation, whose interval hardly depends on it.
const COARSEST_FOOTHOLD: f64 = 0.6;
/// The limits on the work of a trial, and of all replications at the usual precision.
const TRIAL_WORK: f64 = 1e9;
const MOST_WORK: f64 = 8e9;
/// The worth of the trees of the pilots under a vanishing load. Each runs only if those before it
/// leave the bound within `CLEAR_ERRORS` standard errors of the shortest feasible delay.
const FLOOR_TREES: [f64; 3] = [16.0, 128.0, 1024.0];
const CLEAR_ERRORS: f64 = 5.0;
/// However coarse the precision, loads are tried up to this part of the throughput below it.
const WIDEST_BRACKET: f64 = 0.12;
/// The worth of trees that a measurement must be able to afford.
const AFFORDED_TREES: f64 = 150.0;
/// The numbers of the pilots that are no trials of the search.
const LADDER_PILOT: u64 = 100;
const FLOOR_PILOTS: u64 = 200;

struct Planner<'a, F> {
    scout: Scout<'a>,
    question: LoadQuestion,
    precision: f64,
    may_continue: F,
    /// The pilots so far, each with its log-odds.
    pilots: Vec<(f64, ScoutedTail)>,
}

impl Simulator {
    /// Plans for a 95% interval of about ± `precision` (relative) from 16 replications. The search
    /// takes up to a dozen steps of at most a second or two. It asks `may_continue` before each,
    /// and gives `None` if that says no. See [`LargestLoad`](crate::LargestLoad).
    pub fn plan_largest_load(
        &self,
        question: &LoadQuestion,
        precision: f64,
        may_continue: impl FnMut() -> bool,
    ) -> Result<Option<LoadPlan>, Error> {
        check_precision(precision)?;
        let mut scout = Scout::new(
            self,
            (question.traffic, question.delay_of),
            question.rate,
            question.error_rate,
        )?;
        if scout.throughput.relative_error() > 0.02 {
            scout.measure_throughput(32.0)?;
        }
        Planner { scout, question: *question, precision, may_continue, pilots: Vec::new() }.plan()
    }
}

/// How fast ln share falls with ln delay, just before it reaches `share`.
fn fall(survey: &TailSurvey, share: f64) -> f64 {
    let span = (-0.5 * log(share)).min(2.0);
    span / log(survey.delay_at(share) / survey.delay_at(share * exp(span))).max(1e-6)
}

impl<F: FnMut() -> bool> TriesLoads for Planner<'_, F> {
    fn try_load(&mut self, number: u64, odds: f64, trees: f64) -> Option<LoadTrial> {
        let loads = vec![(self.load(odds), 1.0), (self.load(odds - CONTRAST_ODDS), 1.0)];
        self.survey(number, odds, loads, trees)
    }
}

impl<F: FnMut() -> bool> Planner<'_, F> {
    fn plan(mut self) -> Result<Option<LoadPlan>, Error> {
        let LoadQuestion { bound, violation, .. } = self.question;
        let mut plan = LoadPlan { bound, violation, floor: None, measure: LoadMeasure::Infeasible };
        let is_starved = self.scout.throughput.relative_error() > 0.2;
        if is_starved || self.scout.is_too_fine() {
            let doubt = if is_starved { DelayDoubt::Starved } else { DelayDoubt::TooManyArrivals };
            return Ok(Some(LoadPlan {
                measure: LoadMeasure::Hopeless(doubt, self.scout.throughput_range().1),
                ..plan
            }));
        }
        if self.scout.longest_delay(self.load(VANISHING_ODDS)).is_none_or(|longest| longest > bound)
        {
            let Some(floor) = self.survey_floor() else { return Ok(None) };
            let margin = floor.excess(bound) / floor.error;
            if margin > -CLEAR_ERRORS {
                let share_precision = (self.precision * floor.fall).min(COARSEST_SHARE);
                plan.floor = self.quantile_climb(&floor, share_precision);
            }
            if margin > CLEAR_ERRORS {
                return Ok(Some(plan));
            }
        }
        let goal = self.goal();
        let measure = match search_load(&mut self, goal) {
            Some(SearchEnd::Near(trial, odds)) => self.ladder(&trial, odds),
            Some(SearchEnd::Beyond(trial)) => self.extrapolation(&trial)?,
            None => None,
        };
        Ok(measure.map(|measure| LoadPlan { measure, ..plan }))
    }

    /// Tries a vanishing load, until it is clear whether that meets the target or work forbids.
    fn survey_floor(&mut self) -> Option<LoadTrial> {
        let mut floor = None;
        for (number, trees) in (0..).zip(FLOOR_TREES) {
            let loads = vec![(self.load(VANISHING_ODDS), 1.0)];
            let trial = self.survey(FLOOR_PILOTS + number, VANISHING_ODDS, loads, trees)?;
            floor = Some(trial);
            let is_clear = trial.excess(self.question.bound).abs() > CLEAR_ERRORS * trial.error;
            if is_clear || trial.unit_work * trees > 0.5 * self.trial_work() {
                break;
            }
        }
        floor
    }

    fn trial_work(&self) -> f64 {
        (0.1 * self.most_work()).min(TRIAL_WORK)
    }

    fn load(&self, odds: f64) -> f64 {
        self.scout.throughput.value * utilisation(odds)
    }

    fn most_work(&self) -> f64 {
        MOST_WORK * relative_work(self.precision).max(0.2)
    }

    fn effort(&self, share_precision: f64) -> ClimbEffort {
        ClimbEffort { precision: share_precision, most_work: self.most_work() }
    }

    fn goal(&self) -> SearchGoal {
        let LoadQuestion { bound, violation, .. } = self.question;
        let depth = -log(violation);
        let is_met = |odds: f64| self.scout.outlook(self.load(odds), depth).1.decay * bound > depth;
        SearchGoal {
            bound,
            precision: self.precision,
            first_odds: last_holding((-1.5, 1.5), 5, is_met),
            highest_odds: -log((4.0 * self.scout.throughput.relative_error())
                .max(2.0 * self.precision)
                .min(WIDEST_BRACKET)),
            most_unit_work: self.most_work() / AFFORDED_TREES,
        }
    }

    /// Runs a pilot down to the target's share, unless the search is to be given up.
    fn survey(
        &mut self,
        number: u64,
        odds: f64,
        loads: Vec<(f64, f64)>,
        trees: f64,
    ) -> Option<LoadTrial> {
        if !(self.may_continue)() {
            return None;
        }
        let (share, longest) = (self.question.violation, self.scout.longest_delay(loads[0].0));
        let work = self.trial_work() as u64;
        let aim = SurveyAim {
            delay: longest.map_or(f64::INFINITY, |gap| 0.98 * gap),
            share,
            resolution: self.question.bound / CELLS_TO_THE_BOUND,
            trees,
            work,
        };
        self.pilots.push((odds, self.scout.survey(loads, aim, number)));
        let survey = &self.pilots.last()?.1.survey;
        let (delay, fall) =
            (survey.delay_at(share).min(longest.unwrap_or(f64::INFINITY)), fall(survey, share));
        // Without a contrast, take the slope of a heavy load, which gives the shortest step.
        let rise =
            survey.contrast().map_or(fall, |contrast| (contrast / CONTRAST_ODDS).max(1e-3 * fall));
        Some(LoadTrial {
            odds,
            delay,
            fall,
            rise,
            error: survey.error(),
            unit_work: survey.unit_work(),
        })
    }

    /// Measures the delay that the target's share exceeds, at the load of a trial.
    fn quantile_climb(&mut self, trial: &LoadTrial, share_precision: f64) -> Option<Climb> {
        let (_, mut scouted) = self.pilots.iter().rfind(|pilot| pilot.0 == trial.odds)?.clone();
        scouted.feed.loads.truncate(1);
        let reach = (1.0 + 8.0 * trial.error) / trial.fall
            + 2.0 * scouted.survey.resolution() / trial.delay;
        let delay = |step: u32| {
            trial.delay
                * exp(reach.min(2.0) * (2.0 * f64::from(step) / f64::from(QUANTILE_DELAYS) - 1.0))
        };
        Some(Climb::new(
            scouted,
            trial.delay,
            (0..=QUANTILE_DELAYS).map(delay).collect(),
            self.effort(share_precision),
        ))
    }

    /// Measures the share at the bound for several loads around these log-odds.
    fn ladder(&mut self, trial: &LoadTrial, odds: f64) -> Option<LoadMeasure> {
        let step = (1.5 * trial.error / trial.rise).min(LONGEST_RUNG);
        // A higher load's queue is scaled down to the age that it has along with the first's.
        let rung = |rung: f64| {
            (self.load(odds + rung * step), exp(-(rung * step).max(0.0) * trial.rise / trial.fall))
        };
        let loads = RUNGS.map(rung).to_vec();
        if self.scout.law != ArrivalLaw::Steady {
            // These queues also differ by chance, which changes the levels and the work.
            self.survey(LADDER_PILOT, odds, loads.clone(), 16.0)?;
        }
        let (_, mut scouted) = self.pilots.pop()?;
        scouted.feed.loads = loads;
        let (bound, effort) = (
            self.question.bound,
            self.effort(trial.share_precision(self.precision).min(COARSEST_SHARE)),
        );
        Some(LoadMeasure::Ladder(
            Climb::new(scouted, bound, vec![bound], effort),
            self.scout.throughput_range().1,
        ))
    }

    fn extrapolation(&mut self, trial: &LoadTrial) -> Result<Option<LoadMeasure>, Error> {
        if !(self.may_continue)() {
            return Ok(None);
        }
        let share_precision = trial.share_precision(self.precision).min(COARSEST_FOOTHOLD);
        let climb = self.quantile_climb(trial, share_precision);
        self.scout.measure_throughput(16.0 * relative_work(self.precision).clamp(0.25, 16.0))?;
        let (throughput, slope) = (self.scout.throughput_range(), trial.rise / trial.fall);
        Ok(climb.map(|climb| LoadMeasure::Extrapolation { climb, throughput, slope }))
    }
}
