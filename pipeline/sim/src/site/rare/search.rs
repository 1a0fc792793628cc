//! The pilots that find about where the largest load is.

use effcap_model::{Error, StreamKey};
use libm::log;

use super::doubt::SiteDoubt;
use super::load::{LoadRung, SiteLoadPlan};
use super::probe::SiteProbe;
use super::question::{SiteLoadQuestion, SiteSplitting};
use super::survey::{SiteAim, SiteSurvey};
use crate::rules::NANOS_A_SECOND;
use crate::site::scene::drop::SiteDrop;
use crate::site::scene::streams::SiteStream;

/// The lightest load, as a share of what the weakest link carries when all are saturated.
const LIGHTEST_SHARE: f64 = 1.0 / 128.0;
const MOST_SITE_TRIALS: usize = 9;
/// A trial whose delay is within this share of the bound ends the search.
const CLOSE_ENOUGH: f64 = 0.04;
/// The outer rungs are meant to have delays this share off the bound, and loads at most that.
const RUNG_DELAY_SHARE: f64 = 0.08;
const RUNG_LOAD_SHARE: f64 = 0.3;
/// A trial climbs no higher than this multiple of the bound.
const HIGHEST_CLIMB: f64 = 1.5;
/// Processor seconds: of the saturated probe, and of 16 replications at the usual precision.
const SATURATED_WORK: f64 = 0.5;
const RUNG_WORK: f64 = 5.0;

/// A load, and the bound over the delay that the target's share exceeds there: above 1 the load
/// is light enough. The margin is 0 for a load that is too heavy to be measured.
#[derive(Debug, Clone, Copy)]
struct TriedLoad {
    rate: f64,
    margin: f64,
}

impl TriedLoad {
    /// How fast the margin falls with the load, between two trials.
    fn slope_to(self, other: Self) -> f64 {
        (self.margin - other.margin) / (other.rate - self.rate)
    }
}

/// Why a search stops early.
enum SearchStop {
    Cancelled,
    Refused(Error),
}

struct LoadSearch<'a, F> {
    drop: &'a SiteDrop,
    question: &'a SiteLoadQuestion,
    splitting: SiteSplitting,
    may_continue: F,
    key: StreamKey,
    surveys: u64,
    tried: Vec<TriedLoad>,
    plan: SiteLoadPlan,
}

impl SiteDrop {
    /// Searches for the answer to `question`, and plans its measurement. The search has up to a
    /// dozen steps of at most two seconds at the usual precision. It asks `may_continue` before
    /// each, and gives `None` if that says no.
    ///
    /// ```
    /// use effcap_model::units::{Decibels, Seconds};
    /// use effcap_model::{ErrorRate, Traffic};
    /// use effcap_sim::site::*;
    ///
    /// let mut site = SiteDescription::default();
    /// site.radios = vec![Radio::new("cell", RadioKind::Laa), Radio::new("phone", RadioKind::Laa)];
    /// site.radios[0].to.push("phone".into());
    /// site.radios[0].per = ErrorRate::new(0.1)?;
    /// site.losses.push(GivenLoss::new("cell", "phone", Decibels(70.0)));
    /// let drop = Deployment::new(site)?.draw(1, 0)?;
    ///
    /// let question = SiteLoadQuestion::new(&drop.links_of(RadioKind::Laa), Traffic::Constant, Seconds(0.02), 1e-6)?;
    /// let plan = drop.plan_largest_load(&question, SiteSplitting::new(0.02)?, || true)?.expect("not cancelled");
    /// let runs = (0..16).map(|index| drop.run_largest_load(&question, &plan, index));
    /// let answer = plan.largest_load(&runs.collect::<Result<Vec<_>, _>>()?)?;
    /// assert!(answer.admissible_rate.is_some_and(|rate| (30e6..40e6).contains(&rate.value)));
    /// # Ok::<(), SiteError>(())
    /// ```
    pub fn plan_largest_load(
        &self,
        question: &SiteLoadQuestion,
        splitting: SiteSplitting,
        may_continue: impl FnMut() -> bool,
    ) -> Result<Option<SiteLoadPlan>, Error> {
        let (bound, violation) = (question.bound, question.violation);
        let plan = SiteLoadPlan {
            links: question.links.clone(),
            bound,
            violation,
            rungs: Vec::new(),
            starts_at_floor: false,
            ceiling: 0.0,
            doubt: None,
        };
        let key = self.key(SiteStream::LoadSearch);
        let mut search = LoadSearch {
            drop: self,
            question,
            splitting,
            may_continue,
            key,
            surveys: 0,
            tried: Vec::new(),
            plan,
        };
        match search.run() {
            Ok(()) => Ok(Some(search.plan)),
            Err(SearchStop::Cancelled) => Ok(None),
            Err(SearchStop::Refused(error)) => Err(error),
        }
    }
}

impl<F: FnMut() -> bool> LoadSearch<'_, F> {
    fn run(&mut self) -> Result<(), SearchStop> {
        let weakest = self.weakest_throughput().map_err(SearchStop::Refused)?;
        if weakest == 0.0 {
            self.plan.doubt = Some(SiteDoubt::Starved);
            return Ok(());
        }
        let lightest = (LIGHTEST_SHARE * weakest).max(1e-3);
        let Some(survey) = self.survey(lightest, f64::INFINITY)? else { return Ok(()) };
        let floor = self.tried[0];
        if floor.margin < 1.0 + 2.0 * RUNG_DELAY_SHARE {
            self.plan.starts_at_floor = true;
            self.add_rung(lightest, survey, self.splitting.share_precision());
        }
        if floor.margin < 1.0 - 2.0 * RUNG_DELAY_SHARE {
            return Ok(());
        }
        let centre = self.find_centre(floor, weakest)?;
        let spacing = (RUNG_DELAY_SHARE / self.slope_at(centre)).min(RUNG_LOAD_SHARE * centre);
        let steepness = -log(self.question.violation) * self.slope_at(centre) * centre;
        let precision = self.splitting.share_precision_for_load(steepness);
        for rate in
            [centre - spacing, centre, centre + spacing].into_iter().filter(|&rate| rate > lightest)
        {
            if let Some(survey) = self.survey(rate, HIGHEST_CLIMB * self.question.bound)? {
                self.add_rung(rate, survey, precision);
            }
        }
        Ok(())
    }

    /// The least throughput of the links when all are saturated. It also sets the ceiling.
    fn weakest_throughput(&mut self) -> Result<f64, Error> {
        let saturated = self.drop.with_load(&self.question.links, None)?;
        let (rules, links) = saturated.around(&self.question.links);
        // Even a vanishing burst takes a countdown, so no load gets more than full bursts do alone.
        let alone = links
            .iter()
            .map(|&link| &rules.links[link])
            .map(|link| link.burst_bits * NANOS_A_SECOND / rules.lone_cycle(link.sender) as f64);
        self.plan.ceiling = alone.fold(f64::INFINITY, f64::min);
        let probe = SiteProbe::new(
            rules,
            &links,
            SATURATED_WORK * self.splitting.pilot_effort(),
            self.key.child(0),
        );
        let least = links
            .iter()
            .map(|&link| probe.counts()[link].bits / probe.seconds())
            .fold(f64::INFINITY, f64::min);
        // A link that saturated neighbours starve may still carry a light load beside light ones.
        let can_succeed = links.iter().all(|&link| rules.reach.fails_from[link] > 0);
        Ok(if can_succeed {
            least.max(self.plan.ceiling / (16 * links.len()) as f64 / 8.0)
        } else {
            0.0
        })
    }

    /// Tries a load, climbing to the target's share or to the delay `highest`.
    fn survey(&mut self, rate: f64, highest: f64) -> Result<Option<SiteSurvey>, SearchStop> {
        if !(self.may_continue)() {
            return Err(SearchStop::Cancelled);
        }
        self.surveys += 1;
        let loaded = self.drop.loaded(self.question, rate).map_err(SearchStop::Refused)?;
        let aim = SiteAim { delay: highest, share: self.question.violation };
        let (rules, links) = loaded.around(&self.question.links);
        let survey =
            SiteSurvey::new(rules, &links, aim, self.splitting, self.key.child(self.surveys));
        let margin =
            survey.as_ref().map_or(0.0, |survey| self.question.bound / delay_of(survey, aim));
        self.tried.push(TriedLoad { rate, margin });
        match survey {
            Err(SiteDoubt::Overloaded) => self.plan.doubt = Some(SiteDoubt::Unsettled),
            Err(doubt) => self.plan.doubt = Some(doubt),
            Ok(_) => {}
        }
        Ok(survey.ok())
    }

    /// Narrows down the loads that are too light and too heavy. Returns the best guess between.
    fn find_centre(&mut self, floor: TriedLoad, weakest: f64) -> Result<f64, SearchStop> {
        let (mut light, mut heavy) = (floor, TriedLoad { rate: self.plan.ceiling, margin: 0.0 });
        let mut rate = weakest.min(heavy.rate) * (1.0 - 1.0 / floor.margin).clamp(0.1, 0.8);
        for _ in 0..MOST_SITE_TRIALS {
            self.survey(rate, HIGHEST_CLIMB * self.question.bound)?;
            let trial = self.tried[self.tried.len() - 1];
            if (trial.margin - 1.0).abs() <= CLOSE_ENOUGH {
                let step = (trial.margin - 1.0) / self.slope_at(rate);
                return Ok(rate + step.clamp(-RUNG_LOAD_SHARE * rate, RUNG_LOAD_SHARE * rate));
            }
            // Without a measured heavy load, the line through the light ones points ahead.
            let pointed = trial.rate + (trial.margin - 1.0) / light.slope_to(trial);
            *(if trial.margin > 1.0 { &mut light } else { &mut heavy }) = trial;
            let width = heavy.rate - light.rate;
            rate = if heavy.margin > 0.0 {
                light.rate
                    + width
                        * ((light.margin - 1.0) / (light.margin - heavy.margin)).clamp(0.15, 0.85)
            } else if trial.margin > 1.0 && pointed > light.rate {
                pointed.min(light.rate + 0.5 * width).min(2.0 * light.rate)
            } else {
                (light.rate + 0.5 * width).min(2.0 * light.rate.max(0.5 * weakest))
            };
        }
        Ok(if heavy.margin > 0.0 { rate } else { light.rate })
    }

    /// How fast the margin falls at a load whose margin is about 1. It is the steepest line to a
    /// trial that is clearly different, as the margin may fall ever faster.
    fn slope_at(&self, rate: f64) -> f64 {
        let centre = TriedLoad { rate, margin: 1.0 };
        let distant =
            self.tried.iter().filter(|trial| (trial.margin - 1.0).abs() > 2.0 * CLOSE_ENOUGH);
        let slopes = distant.map(|&trial| centre.slope_to(trial)).filter(|slope| slope.is_finite());
        slopes.fold(1.0 / self.plan.ceiling, f64::max)
    }

    fn add_rung(&mut self, rate: f64, survey: SiteSurvey, precision: f64) {
        let planned = survey.plan(precision, RUNG_WORK * self.splitting.effort());
        self.plan.rungs.push(LoadRung { rate, planned });
    }
}

/// The delay that the aim's share exceeds. If the survey stopped short of that, its tail is
/// extended as an exponential one.
fn delay_of(survey: &SiteSurvey, aim: SiteAim) -> f64 {
    let share = survey.share.map_or(aim.share, |share| share.value.clamp(aim.share, 0.9));
    survey.top * log(aim.share) / log(share)
}
