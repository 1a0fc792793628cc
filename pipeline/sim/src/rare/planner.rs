//! The pilots that plan the measurement of a largest load.

use effcap_model::Error;
use effcap_model::units::Seconds;
use libm::{exp, log};

use super::crossing::last_holding;
use super::load::{Floor, LargestLoadPlan, Method};
use super::planned::Planned;
use super::sampler::{Pilot, PilotAim, ProbeLoad, RareStream, Sampler, Splitting, TrialLoads};
use super::search::{LoadTrial, SearchEnd, SearchGoal, Stop, search_load, utilisation};
use crate::statistics::doubt::DelayDoubt;
use crate::statistics::estimate::Estimate;
use crate::statistics::precision::Precision;

/// A trial also serves a load that is lower by these log-odds, to find the slope.
const CONTRAST_ODDS: f64 = 0.1;
/// A step between probe loads changes ln share by so many of the pilot's standard errors, and is
/// at most so long in log-odds.
const STEP_ERRORS: f64 = 1.5;
const LONGEST_STEP: f64 = 0.4;
/// A share must be measured this well for its interval to hold, however little the load needs.
const COARSEST_SHARE: f64 = 0.3;
/// The same behind an extrapolation, whose interval hardly depends on it.
const COARSEST_FOOTHOLD: f64 = 0.6;
/// The limits on the work of a trial, and of all replications at the usual precision.
const TRIAL_WORK: f64 = 1.0;
const MOST_WORK: f64 = 8.0;
/// The effective samples of the pilots under a vanishing load. Each runs only if those before it
/// leave the bound within `CLEAR_ERRORS` standard errors of the shortest feasible delay.
const FLOOR_SAMPLES: [f64; 3] = [16.0, 128.0, 1024.0];
const CLEAR_ERRORS: f64 = 5.0;
/// However coarse the precision, loads are tried up to this part of the throughput below it.
const WIDEST_BRACKET: f64 = 0.12;
/// The effective samples that a measurement must be able to afford.
const AFFORDED_SAMPLES: f64 = 150.0;
/// A throughput with a wider relative interval is measured again, with so much effort. If it then
/// has the last one, the link is starved.
const ROUGH_THROUGHPUT: f64 = 0.02;
const THROUGHPUT_EFFORT: f64 = 32.0;
const STARVED_THROUGHPUT: f64 = 0.2;

struct Planner<'a, P: Sampler, F> {
    sampler: &'a P,
    bound: f64,
    violation: f64,
    precision: Precision,
    throughput: Estimate,
    may_continue: F,
    /// The pilots so far, each with what it found, and the number of those that were begun.
    pilots: Vec<(LoadTrial, P::Pilot)>,
    begun: u64,
    floor: Floor<P::Splitting>,
}

impl<S: Splitting> LargestLoadPlan<S> {
    /// Searches for the highest mean rate at which at most the share `violation` is later than
    /// `bound`. It asks `may_continue` before each step, and gives `None` if that says no.
    pub fn search(
        sampler: &impl Sampler<Splitting = S>,
        Seconds(bound): Seconds,
        violation: f64,
        precision: Precision,
        may_continue: impl FnMut() -> bool,
    ) -> Result<Option<Self>, Error> {
        let mut throughput = sampler.throughput(1.0)?;
        if throughput.relative_error() > ROUGH_THROUGHPUT {
            throughput = sampler.throughput(THROUGHPUT_EFFORT)?;
        }

        let mut planner = Planner {
            sampler,
            bound,
            violation,
            precision,
            throughput,
            may_continue,
            pilots: Vec::new(),
            begun: 0,
            floor: Floor::Below,
        };
        let method = match planner.method() {
            Ok(method) => method,
            Err(Stop::Unmeasurable(doubt)) => Method::Hopeless(doubt),
            Err(Stop::Cancelled) => return Ok(None),
        };
        let mut throughput = planner.throughput;
        if let Method::Extrapolation { .. } = method {
            throughput = sampler.throughput(16.0 * precision.pilot_effort())?;
        }
        let throughput = throughput.interval.unwrap_or((throughput.value, throughput.value));
        Ok(Some(Self { bound, violation, throughput, floor: planner.floor, method }))
    }
}

/// How fast ln share falls with ln delay, just before it reaches `share`.
fn fall(pilot: &impl Pilot, share: f64) -> f64 {
    let span = (-0.5 * log(share)).min(2.0);
    span / log(pilot.delay_at(share) / pilot.delay_at(share * exp(span))).max(1e-6)
}

impl<P: Sampler, F: FnMut() -> bool> Planner<'_, P, F> {
    fn method(&mut self) -> Result<Method<P::Splitting>, Stop> {
        if self.throughput.relative_error() > STARVED_THROUGHPUT {
            return Err(Stop::Unmeasurable(DelayDoubt::Starved));
        }
        let longest = self.sampler.longest_delay(Some(self.load(P::LIGHTEST_ODDS)));
        if longest.is_none_or(|longest| longest > self.bound) {
            match self.try_floor() {
                Ok(floor) => {
                    let margin = floor.excess(self.bound) / floor.error;
                    if margin > -CLEAR_ERRORS {
                        let share_precision = self.precision.of_rate() * floor.fall;
                        let planned =
                            self.quantile_plan(&floor, share_precision.min(COARSEST_SHARE));
                        self.floor = Floor::Near(planned);
                    }
                    if margin > CLEAR_ERRORS {
                        return Ok(Method::Infeasible);
                    }
                }
                Err(Stop::Unmeasurable(DelayDoubt::Unsettled)) => self.floor = Floor::Unknown,
                Err(stop) => return Err(stop),
            }
        }
        let goal = self.goal();
        let end = search_load(goal, |odds, samples| {
            let loads = [odds, odds - CONTRAST_ODDS].map(|odds| ProbeLoad::at(self.load(odds)));
            self.try_loads(odds, &loads, samples)
        });
        match end? {
            SearchEnd::Near(trial, odds) => self.interpolation(&trial, odds),
            SearchEnd::Beyond(trial) => {
                let share_precision = trial.share_precision(goal.precision).min(COARSEST_FOOTHOLD);
                Ok(Method::Extrapolation {
                    planned: self.quantile_plan(&trial, share_precision),
                    rate: self.load(trial.odds),
                    slope: trial.rise / trial.fall,
                })
            }
        }
    }

    /// Tries a vanishing load, until it is clear whether that meets the target or work forbids.
    fn try_floor(&mut self) -> Result<LoadTrial, Stop> {
        let odds = P::LIGHTEST_ODDS;
        let loads = [ProbeLoad::at(self.load(odds))];
        let mut trial = self.try_loads(odds, &loads, FLOOR_SAMPLES[0])?;
        for pair in FLOOR_SAMPLES.windows(2) {
            let is_clear = trial.excess(self.bound).abs() > CLEAR_ERRORS * trial.error;
            if is_clear || trial.unit_work * pair[0] > 0.5 * self.trial_work() {
                break;
            }
            trial = self.try_loads(odds, &loads, pair[1])?;
        }
        Ok(trial)
    }

    fn trial_work(&self) -> f64 {
        (0.1 * self.most_work()).min(TRIAL_WORK)
    }

    fn most_work(&self) -> f64 {
        MOST_WORK * self.precision.effort(0.2)
    }

    fn load(&self, odds: f64) -> f64 {
        self.throughput.value * utilisation(odds)
    }

    fn goal(&self) -> SearchGoal {
        let (precision, depth) = (self.precision.of_rate(), -log(self.violation));
        let is_light = |odds: f64| {
            let decay = self.sampler.decay(self.load(odds), self.throughput.value, depth);
            decay.map_or(odds <= 0.0, |decay| decay * self.bound > depth)
        };
        let nearest = (4.0 * self.throughput.relative_error()).max(2.0 * precision);
        SearchGoal {
            bound: self.bound,
            precision,
            first_odds: last_holding((-1.5, 1.5), 5, is_light),
            highest_odds: -log(nearest.min(WIDEST_BRACKET)),
            most_unit_work: self.most_work() / AFFORDED_SAMPLES,
        }
    }

    /// Runs a pilot down to the target's share. The first of `loads` has these log-odds.
    fn try_loads(
        &mut self,
        odds: f64,
        loads: &[ProbeLoad],
        samples: f64,
    ) -> Result<LoadTrial, Stop> {
        if !(self.may_continue)() {
            return Err(Stop::Cancelled);
        }
        let longest = self.sampler.longest_delay(Some(loads[0].rate)).unwrap_or(f64::INFINITY);
        let aim = PilotAim {
            delay: 0.98 * longest,
            share: self.violation,
            bound: Some(self.bound),
            samples,
            work: self.trial_work(),
            precision: self.precision,
            stream: RareStream::LoadPilot.key(self.begun),
        };
        self.begun += 1;
        let loads = TrialLoads { loads: loads.to_vec(), throughput: self.throughput.value };
        let pilot = self.sampler.pilot(Some(&loads), aim).map_err(Stop::Unmeasurable)?;
        let fall = fall(&pilot, self.violation);
        let mut trial = LoadTrial {
            odds,
            delay: pilot.delay_at(self.violation).min(longest),
            fall,
            rise: fall,
            error: pilot.error(),
            unit_work: pilot.unit_work(),
        };
        let earlier = self.pilots.iter().map(|pilot| &pilot.0);
        let rise = pilot.contrast().map(|contrast| contrast / CONTRAST_ODDS);
        trial.rise = rise.unwrap_or_else(|| fall * trial.slope_from(earlier)).max(1e-3 * fall);
        self.pilots.push((trial, pilot));
        Ok(trial)
    }

    /// The last pilot at the load of a trial.
    fn pilot_of(&self, trial: &LoadTrial) -> &P::Pilot {
        let index = self.pilots.iter().rposition(|pilot| pilot.0.odds == trial.odds);
        &self.pilots[index.unwrap_or(0)].1
    }

    /// Measures the delay that the target's share exceeds, at the load of a trial.
    fn quantile_plan(&self, trial: &LoadTrial, share_precision: f64) -> Planned<P::Splitting> {
        let pilot = self.pilot_of(trial);
        Planned::new(
            pilot,
            pilot.splitting(trial.delay, &[], None),
            share_precision,
            self.most_work(),
        )
    }

    /// Measures the share at the bound for several loads around these log-odds.
    fn interpolation(
        &mut self,
        trial: &LoadTrial,
        odds: f64,
    ) -> Result<Method<P::Splitting>, Stop> {
        let step = (STEP_ERRORS * trial.error / trial.rise).min(LONGEST_STEP);
        let probe = |&steps: &f64| ProbeLoad {
            rate: self.load(odds + steps * step),
            delay_scale: exp(-(steps * step).max(0.0) * trial.rise / trial.fall),
        };
        let loads: Vec<ProbeLoad> = P::PROBE_STEPS.iter().map(probe).collect();
        let mut guide = *trial;
        if self.pilot_of(trial).depends_on_loads() {
            guide = self.try_loads(odds, &loads, FLOOR_SAMPLES[0])?;
        }
        let pilot = self.pilot_of(&guide);
        let splitting = pilot.splitting(self.bound, &[self.bound], Some(&loads));
        let share_precision = trial.share_precision(self.precision.of_rate()).min(COARSEST_SHARE);
        Ok(Method::Interpolation {
            planned: Planned::new(pilot, splitting, share_precision, self.most_work()),
            rates: loads.iter().map(|load| load.rate).collect(),
        })
    }
}
