//! The pilot of a climb: rounds that each learn the densities a little higher than the last.

use effcap_model::StreamKey;
use libm::log;

use super::climb::{HEIGHT_CELLS, SiteClimb, SiteClimber};
use super::doubt::SiteDoubt;
use super::guide::SenderPace;
use super::planned::{PlannedClimb, USUAL_REPLICATIONS, shortest_path};
use super::probe::SiteProbe;
use super::question::SiteSplitting;
use super::watched::WatchedDelays;
use crate::estimate::Estimate;
use crate::rules::NANOS_A_SECOND;
use crate::site::events::world::SiteWorld;
use crate::site::scene::rules::SiteRules;

/// A round has so many batches, and a cell is known if so many of them got there.
const BATCHES: usize = 8;
const BATCHES_TO_KNOW: usize = 5;
/// Processor seconds: of the first round, of all rounds, and the least of a run.
const FIRST_ROUND_WORK: f64 = 0.004;
const ROUNDS_WORK: f64 = 1.5;
const LEAST_RUN_WORK: f64 = 0.01;
/// The least work of all replications, for each factor of e in the densities.
const WORK_A_LEVEL: f64 = 0.03;
/// A survey is done when the share at its top has this relative half-width, and its last round had
/// this share of the path that an answer needs.
const ROUGH_ERROR: f64 = 0.6;
const ROUGH_PATH: f64 = 0.1;
/// A survey has stalled if rounds of this much work got no higher, and the share at its top has
/// this half-width still. Its replications then get this share of the most work.
const STALLED_WORK: f64 = 0.2;
const STALLED_ERROR: f64 = 1.5;
const STALLED_EFFORT: f64 = 0.15;
/// The density need not be looked up before it can have grown by about this share.
const GROWTH_IN_A_STEP: f64 = 0.05;

/// A survey climbs to this delay, or down to this share of the bits, whichever comes first.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SiteAim {
    pub delay: f64,
    pub share: f64,
}

/// What one round found.
struct SurveyRound {
    delays: WatchedDelays,
    /// For each cell that is known, the share of a plain path's work that is done in it or above.
    tail: Vec<f64>,
    work: f64,
    nanos: u64,
}

impl SurveyRound {
    fn new(
        climb: &SiteClimb,
        rules: &SiteRules,
        path: &mut SiteWorld,
        work: f64,
        key: StreamKey,
    ) -> Self {
        let (mut yields, mut highest, mut tail, mut spent) =
            (Vec::new(), Vec::new(), vec![0.0; HEIGHT_CELLS], 0.0);
        for batch in 0..BATCHES {
            let mut climber = SiteClimber::new(climb, rules, key.child(batch as u64));
            climber.continue_path(path, work / BATCHES as f64);
            highest.push(climber.occupancy.iter().rposition(|&steps| steps > 0.0).unwrap_or(0));
            for (sum, steps) in tail.iter_mut().zip(&climber.occupancy) {
                *sum += steps;
            }
            spent += climber.work;
            yields.push(climber.found);
        }
        for cell in (1..HEIGHT_CELLS).rev() {
            tail[cell - 1] += tail[cell];
        }
        highest.sort_unstable();
        let known = &tail[..=highest[BATCHES - BATCHES_TO_KNOW]];
        Self {
            delays: WatchedDelays::new(climb.guides.len(), &yields.iter().collect::<Vec<_>>()),
            tail: known
                .iter()
                .map(|steps| if tail[0] > 0.0 { steps / tail[0] } else { 1.0 })
                .collect(),
            work: spent,
            nanos: yields.iter().map(|found| found.nanos).sum(),
        }
    }
}

/// What the pilot learnt.
pub(crate) struct SiteSurvey {
    climb: SiteClimb,
    last: SurveyRound,
    warm_up_work: f64,
    /// The delay that it climbed to, and the worst link's share beyond that.
    pub top: f64,
    pub share: Option<Estimate>,
}

/// The nanoseconds between two looks at a copy, for a tail that falls like e^(−`decay` × t).
fn step_for(unit: f64, decay: f64) -> u64 {
    let seconds = (0.5 * unit).max(GROWTH_IN_A_STEP / decay);
    ((seconds * NANOS_A_SECOND) as u64).clamp(1, 1_000_000_000)
}

fn first_climb(
    rules: &SiteRules,
    paces: &[SenderPace],
    probe: &SiteProbe,
    of_packets: bool,
) -> SiteClimb {
    let unit = paces.iter().map(SenderPace::first_attempt).fold(f64::INFINITY, f64::min);
    SiteClimb {
        guides: paces.iter().map(|pace| pace.guide(rules, 1.0 / unit)).collect(),
        unit,
        densities: vec![1.0],
        step: step_for(unit, 1.0 / unit),
        prices: probe.prices(),
        of_packets,
        warm_up: probe.memory().max(probe.world.clock() / 64),
        arrival_gap: probe.arrival_gap,
    }
}

impl SiteSurvey {
    /// `links` ascend, have loads, and are those of the `probe`.
    pub fn new(
        rules: &SiteRules,
        links: &[usize],
        mut probe: SiteProbe,
        aim: SiteAim,
        splitting: SiteSplitting,
        key: StreamKey,
    ) -> Result<Self, SiteDoubt> {
        probe.doubt.map_or(Ok(()), Err)?;
        let paces: Vec<SenderPace> =
            links.iter().map(|&link| SenderPace::new(rules, link, &probe)).collect();
        let mut climb = first_climb(rules, &paces, &probe, splitting.of_packets);
        let mut left = ROUNDS_WORK * splitting.pilot_effort();
        let rough_work = probe.plain_work() * ROUGH_PATH * shortest_path(&climb);
        let mut work = (2.0 * rough_work).clamp(FIRST_ROUND_WORK, left / 16.0);
        let warm_up_work = probe.plain_work() * climb.warm_up as f64;
        let (mut round, mut in_vain) = (0, 0.0);
        loop {
            round += 1;
            let last = SurveyRound::new(&climb, rules, &mut probe.world, work, key.child(round));
            let top = last
                .delays
                .worst_quantile(aim.share)
                .map_or(aim.delay, |(_, delay)| delay.value.min(aim.delay));
            let mut survey =
                Self { share: last.delays.worst_share(top), climb, last, warm_up_work, top };
            let has_risen = survey.learn_densities(aim);
            left -= survey.last.work;
            work *= if has_risen { 1.2 } else { 2.0 };
            in_vain = if has_risen { 0.0 } else { in_vain + survey.last.work };
            let has_stalled =
                in_vain > STALLED_WORK * splitting.pilot_effort() && survey.error() > STALLED_ERROR;
            if left < work || has_stalled || !has_risen && survey.is_roughly_known() {
                return Ok(survey);
            }
            climb = survey.climb;
            if has_risen {
                let height = climb.floor_of(climb.densities.len());
                let decay = log(climb.density_at_top()).max(1.0) / height;
                climb.guides = paces.iter().map(|pace| pace.guide(rules, decay)).collect();
                climb.step = step_for(climb.unit, decay);
            }
        }
    }

    /// Returns whether the densities have risen much.
    fn learn_densities(&mut self, aim: SiteAim) -> bool {
        let before = self.climb.density_at_top();
        let wanted =
            self.last.tail.iter().take(self.climb.cell(self.top) + 1).map(|share| 1.0 / share);
        // Heights run ahead of delays, but not by more than this.
        self.climb.densities = wanted.map(|density| density.min(100.0 / aim.share)).collect();
        self.climb.density_at_top() > 3.0 * before
    }

    pub fn is_roughly_known(&self) -> bool {
        self.error() <= ROUGH_ERROR
            && self.last.nanos as f64 >= ROUGH_PATH * shortest_path(&self.climb)
    }

    /// The relative half-width of the share at the top.
    fn error(&self) -> f64 {
        self.share.map_or(f64::INFINITY, |share| share.relative_error())
    }

    /// The work in which replications have twice the path that an answer needs.
    pub fn settling_work(&self) -> f64 {
        2.0 * shortest_path(&self.climb) * self.last.work / self.last.nanos.max(1) as f64
    }

    /// The delay that a `share` exceeds. If the survey stopped short of that, its tail is extended
    /// as an exponential one.
    pub fn delay_exceeded_by(&self, share: f64) -> f64 {
        let at_top = self.share.map_or(share, |at_top| at_top.value.clamp(share, 0.9));
        self.top * log(share) / log(at_top)
    }

    /// Plans replications that together give the share at the top to within `precision`, if they
    /// can in `most_work`.
    pub fn plan(&self, precision: f64, most_work: f64) -> PlannedClimb {
        // A short run seldom meets the rare copies that carry most weight, and so looks too good.
        let ratio = self.error().clamp(0.25, 2.0) / precision;
        let depth = log(self.climb.density_at_top());
        let mut precise = (1.5 * self.last.work * ratio * ratio).max(WORK_A_LEVEL * depth);
        if self.error() > STALLED_ERROR {
            precise = precise.min(STALLED_EFFORT * most_work);
        }
        let settled = self.settling_work();
        let work = (precise.max(settled).min(most_work) / USUAL_REPLICATIONS).max(LEAST_RUN_WORK);
        PlannedClimb { climb: self.climb.clone(), work, warm_up_work: self.warm_up_work }
    }
}
