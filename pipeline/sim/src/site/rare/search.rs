//! The pilots that find about where the largest load is.

use effcap_model::{Error, StreamKey};
use libm::log;

use super::bracket::LoadBracket;
use super::doubt::SiteDoubt;
use super::load::{LoadRung, SiteLoadPlan};
use super::probe::SiteProbe;
use super::question::{SiteLoadQuestion, SiteSplitting};
use super::survey::{SiteAim, SiteSurvey};
use super::trials::{SiteLoadTrials, TriedLoad};
use crate::site::scene::drop::SiteDrop;
use crate::site::scene::streams::SiteStream;

/// The lightest load, as a share of what the weakest link carries when all are saturated. The
/// later ones serve where so few packets come that it cannot be measured.
pub(crate) const LIGHTEST_SHARES: [f64; 3] = [1.0 / 128.0, 1.0 / 16.0, 1.0 / 4.0];
/// The most trials for the answer, and for a ceiling above an answer that cannot be measured.
const MOST_SITE_TRIALS: usize = 7;
const CEILING_TRIALS: usize = 5;
/// The outer rungs are meant to have margins at least this far off 1, and loads at most that.
const RUNG_MARGIN: f64 = 0.08;
const RUNG_LOAD_SHARE: f64 = 0.3;
/// A step of more than this share of the load gets a rung in its middle.
const WIDE_STEP_SHARE: f64 = 0.1;
/// A trial climbs no higher than this multiple of the bound.
const HIGHEST_CLIMB: f64 = 1.5;
/// The processor seconds of a rung's 16 replications at the usual precision.
const RUNG_WORK: f64 = 4.0;

/// Why a search stops early.
enum SearchStop {
    Cancelled,
    Refused(Error),
}

pub(crate) struct LoadSearch<'a, F> {
    drop: &'a SiteDrop,
    question: &'a SiteLoadQuestion,
    splitting: SiteSplitting,
    may_continue: F,
    /// That of the last trial.
    key: StreamKey,
    trials: SiteLoadTrials,
    /// One for each measured trial.
    surveys: Vec<SiteSurvey>,
    rungs: Vec<LoadRung>,
    starts_at_floor: bool,
    doubt: Option<SiteDoubt>,
}

impl<'a, F: FnMut() -> bool> LoadSearch<'a, F> {
    pub fn new(
        drop: &'a SiteDrop,
        question: &'a SiteLoadQuestion,
        splitting: SiteSplitting,
        may_continue: F,
        trials: SiteLoadTrials,
    ) -> Self {
        Self {
            drop,
            question,
            splitting,
            may_continue,
            key: drop.key(SiteStream::LoadSearch),
            trials,
            surveys: Vec::new(),
            rungs: Vec::new(),
            starts_at_floor: false,
            doubt: None,
        }
    }

    fn run(&mut self, weakest: f64) -> Result<(), SearchStop> {
        if weakest == 0.0 {
            self.doubt = Some(SiteDoubt::Starved);
            return Ok(());
        }
        let Some(floor) = self.try_lightest(weakest)? else { return Ok(()) };
        let spread = self.spread();
        let is_floor = floor.rate <= (LIGHTEST_SHARES[0] * weakest).max(1e-3);
        if floor.margin < 1.0 + 2.0 * spread {
            self.starts_at_floor = is_floor;
            self.add_rung(floor.rate, self.splitting.share_precision());
        }
        self.doubt = (!is_floor).then_some(SiteDoubt::Unsettled);
        if floor.margin < 1.0 - 2.0 * spread {
            return Ok(());
        }
        for _ in 0..MOST_SITE_TRIALS {
            let trial = self.try_load(self.trials.guess(weakest), HIGHEST_CLIMB)?;
            if let Some(centre) = trial.filter(|trial| (trial.margin - 1.0).abs() <= 0.5 * spread) {
                return self.surround(centre.rate);
            }
        }
        if !self.trials.has_passed_the_target() {
            return self.approach();
        }
        let centre = self.trials.guess(weakest);
        self.try_load(centre, HIGHEST_CLIMB)?;
        self.surround(centre)
    }

    /// How far off 1 the outer rungs' margins should be: by more than a pilot's error.
    fn spread(&self) -> f64 {
        (-1.0 / log(self.question.violation)).clamp(RUNG_MARGIN, 2.5 * RUNG_MARGIN)
    }

    fn try_lightest(&mut self, weakest: f64) -> Result<Option<TriedLoad>, SearchStop> {
        for share in LIGHTEST_SHARES {
            let (rate, ceiling) = ((share * weakest).max(1e-3), self.trials.ceiling);
            let trial = self.try_load(rate, f64::INFINITY)?;
            if self.trials.ceiling < ceiling && trial.is_none() {
                let is_lightest = share == LIGHTEST_SHARES[0];
                self.doubt = is_lightest.then_some(SiteDoubt::Starved);
                break;
            }
            if trial.is_some() {
                self.trials.unmeasured = ceiling;
                return Ok(trial);
            }
        }
        Ok(None)
    }

    /// Climbs to the target's share, or to the multiple `highest` of the bound. `None` if the
    /// queues do not settle.
    fn try_load(&mut self, rate: f64, highest: f64) -> Result<Option<TriedLoad>, SearchStop> {
        if !(self.may_continue)() {
            return Err(SearchStop::Cancelled);
        }
        self.key = self.key.child(u64::MAX);
        let SiteLoadQuestion { bound, violation, .. } = *self.question;
        let loaded = self.drop.loaded(self.question, rate).map_err(SearchStop::Refused)?;
        let (rules, links) = loaded.around(&self.question.links);
        let probe = SiteProbe::new(rules, &links, self.splitting, self.key.child(0));
        let is_late = probe.oldest_wait(&links) > bound;
        let aim = SiteAim { delay: highest * bound, share: violation };
        match SiteSurvey::new(rules, &links, probe, aim, self.splitting, self.key) {
            Ok(survey) => {
                let margin = bound / survey.delay_exceeded_by(violation);
                let trial = TriedLoad { rate, margin, is_known: survey.is_roughly_known() };
                self.trials.add(trial);
                self.surveys.push(survey);
                Ok(Some(trial))
            }
            Err(doubt) => {
                self.trials.unmeasured = self.trials.unmeasured.min(rate);
                if is_late && doubt != SiteDoubt::Unsettled {
                    self.trials.ceiling = self.trials.ceiling.min(rate);
                }
                Ok(None)
            }
        }
    }

    /// Lays rungs at `centre` and on both sides.
    fn surround(&mut self, centre: f64) -> Result<(), SearchStop> {
        let spacing = (self.spread() / self.trials.slope_at(centre)).min(RUNG_LOAD_SHARE * centre);
        let mut rates = vec![centre];
        for step in [-spacing, spacing] {
            rates.extend(self.try_beside(centre, step)?);
        }
        let steepness = -log(self.question.violation) * self.trials.slope_over(&rates) * centre;
        for rate in rates {
            self.add_rung(rate, self.splitting.share_precision_for_load(steepness));
        }
        Ok(())
    }

    /// Tries loads up to a `step` from `centre`, and farther if that does not pass the bound.
    /// Returns those that could be measured.
    fn try_beside(&mut self, centre: f64, step: f64) -> Result<Vec<f64>, SearchStop> {
        let (mut rates, lightest) = (Vec::new(), self.trials.measured[0].rate);
        let is_wide = step.abs() > WIDE_STEP_SHARE * centre;
        for steps in is_wide.then_some(0.5).into_iter().chain([1.0, 2.0]) {
            let rate = (centre + steps * step).min(0.5 * (centre + self.trials.unmeasured));
            if rate <= lightest {
                rates.push(lightest);
                break;
            }
            let Some(trial) = self.try_load(rate, HIGHEST_CLIMB)? else {
                self.lower_ceiling()?;
                break;
            };
            rates.push(rate);
            if step.signum() * (1.0 - trial.margin) > 0.25 * steps.recip() * self.spread() {
                break;
            }
        }
        Ok(rates)
    }

    /// The answer is too near an overload to be measured. Lays rungs at the heaviest load that can
    /// be, and at a clearly lighter one.
    fn approach(&mut self) -> Result<(), SearchStop> {
        let most_work = RUNG_WORK * self.splitting.effort();
        let mut heaviest = self.trials.measured[0];
        for (trial, survey) in self.trials.measured.iter().zip(&self.surveys) {
            if trial.rate > heaviest.rate && survey.settling_work() <= most_work {
                heaviest = *trial;
            }
        }
        for trial in self.trials.heaviest_above(1.5 * heaviest.margin).into_iter().chain([heaviest])
        {
            self.add_rung(trial.rate, self.splitting.share_precision());
        }
        self.lower_ceiling()
    }

    /// Seeks the lightest load that is plainly too heavy, among those that cannot be measured.
    fn lower_ceiling(&mut self) -> Result<(), SearchStop> {
        self.doubt = Some(SiteDoubt::Unsettled);
        let mut unclear = self.trials.unmeasured;
        for _ in 0..CEILING_TRIALS {
            if self.trials.ceiling <= 1.01 * unclear {
                break;
            }
            let rate = (unclear * self.trials.ceiling).sqrt();
            self.try_load(rate, HIGHEST_CLIMB)?;
            if self.trials.ceiling > rate {
                unclear = rate;
            }
        }
        Ok(())
    }

    /// Makes a rung of the trial at `rate`, if it was measured and is none yet.
    fn add_rung(&mut self, rate: f64, precision: f64) {
        let trial = self.trials.measured.iter().position(|trial| trial.rate == rate);
        if let Some(trial) = trial.filter(|_| self.rungs.iter().all(|rung| rung.rate != rate)) {
            let planned = self.surveys[trial].plan(precision, RUNG_WORK * self.splitting.effort());
            self.rungs.push(LoadRung { rate, planned });
        }
    }

    /// A link carries about `weakest` when all are saturated. `None` if the search is cancelled.
    pub fn into_plan(mut self, weakest: f64) -> Result<Option<SiteLoadPlan>, Error> {
        match self.run(weakest) {
            Ok(()) => {}
            Err(SearchStop::Cancelled) => return Ok(None),
            Err(SearchStop::Refused(error)) => return Err(error),
        }
        self.rungs.sort_by(|one, other| one.rate.total_cmp(&other.rate));
        let (light, heavy) = (self.trials.surely_light(), self.trials.ceiling);
        Ok(Some(SiteLoadPlan {
            links: self.question.links.clone(),
            bracket: LoadBracket { bound: self.question.bound, light, heavy },
            violation: self.question.violation,
            rungs: self.rungs,
            starts_at_floor: self.starts_at_floor,
            doubt: self.doubt,
        }))
    }
}
