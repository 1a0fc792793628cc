//! The pilot of a climb: rounds that each learn the densities a little higher than the last.

use effcap_model::StreamKey;
use effcap_model::units::Seconds;
use libm::log;
use serde::{Deserialize, Serialize};

use super::climb::{ClimbYield, Climber, HEIGHT_CELLS, SiteClimb};
use super::doubt::SiteDoubt;
use super::guide::SenderPace;
use super::probe::{LOOK_COST, SiteProbe};
use super::question::SiteSplitting;
use crate::estimate::Estimate;
use crate::rules::NANOS_A_SECOND;
use crate::site::events::world::SiteWorld;
use crate::site::results::histogram::HistogramGroups;
use crate::site::scene::drop::SiteDrop;
use crate::site::scene::rules::SiteRules;

/// A round has so many batches, and a cell is known if so many of them got there.
const BATCHES: usize = 8;
const BATCHES_TO_KNOW: usize = 5;
/// Processor seconds: of a probe, of the first round, of all rounds, and of copying a site and
/// each of its senders and links.
const PROBE_WORK: f64 = 0.25;
const FIRST_ROUND_WORK: f64 = 0.004;
const ROUNDS_WORK: f64 = 1.5;
const COPY_COST: f64 = 3e-7;
const PART_COPY_COST: f64 = 2e-8;
/// A survey is done when the share at its top has this relative half-width.
const ROUGH_ERROR: f64 = 0.7;
/// A replication's plain path must outlast its warm-up so many times.
const FEWEST_WARM_UPS: u64 = 2;
const USUAL_REPLICATIONS: f64 = 16.0;
const LEAST_RUN_WORK: f64 = 0.01;

/// A survey climbs to this delay, or down to this share of the bits, whichever comes first.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SiteAim {
    pub delay: f64,
    pub share: f64,
}

/// The delays of the watched links in several independent climbs.
pub(crate) struct WatchedDelays(pub Vec<HistogramGroups>);

impl WatchedDelays {
    pub fn new(links: usize, yields: &[&ClimbYield]) -> Self {
        let of_links =
            (0..links).map(|link| yields.iter().map(|found| found.delays[link].clone()).collect());
        Self(of_links.map(HistogramGroups::new).collect())
    }

    /// The longest of the links' delays that `share` of their bits exceed, and whose it is.
    /// `None` if a link delivered nothing.
    pub fn worst_quantile(&self, share: f64) -> Option<(usize, Estimate)> {
        let quantiles: Vec<Estimate> =
            self.0.iter().map(|link| link.exceeded_by(share)).collect::<Option<_>>()?;
        quantiles.into_iter().enumerate().max_by(|one, other| one.1.value.total_cmp(&other.1.value))
    }

    /// The largest of the links' shares later than `delay`; `None` if there is none.
    pub fn worst_share(&self, delay: f64) -> Option<Estimate> {
        let shares = self
            .0
            .iter()
            .filter_map(|link| link.share_above(delay))
            .filter(|share| share.value > 0.0);
        shares.max_by(|one, other| one.value.total_cmp(&other.value))
    }
}

/// A climb with the work of one replication.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct PlannedClimb {
    pub climb: SiteClimb,
    pub work: f64,
}

impl PlannedClimb {
    pub fn fits(&self, rules: &SiteRules) -> bool {
        self.climb.guides.iter().all(|guide| guide.fits(rules))
    }

    /// The processor seconds of a replication.
    pub fn cost(&self) -> f64 {
        self.work + self.climb.step_work * (self.climb.warm_up / self.climb.step) as f64
    }

    /// `None` unless all `yields` are of a climb like this.
    pub fn pool(&self, yields: &[&ClimbYield]) -> Option<(WatchedDelays, Option<SiteDoubt>)> {
        let links = self.climb.guides.len();
        if yields.is_empty() || yields.iter().any(|found| found.delays.len() != links) {
            return None;
        }
        let mean_path =
            yields.iter().map(|found| found.nanos as f64).sum::<f64>() / yields.len() as f64;
        let is_unsettled = mean_path < (FEWEST_WARM_UPS * self.climb.warm_up) as f64
            || yields.iter().any(|found| found.was_cut_short);
        Some((WatchedDelays::new(links, yields), is_unsettled.then_some(SiteDoubt::Unsettled)))
    }
}

/// What one round found.
struct SurveyRound {
    delays: WatchedDelays,
    /// For each cell that is known, the share of the time spent in it or above.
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
            let mut climber = Climber::new(climb, rules, key.child(batch as u64));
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
    /// The delay that it climbed to, and the worst link's share beyond that.
    pub top: f64,
    pub share: Option<Estimate>,
}

fn first_climb(
    drop: &SiteDrop,
    paces: &[SenderPace],
    probe: &SiteProbe,
    of_packets: bool,
) -> SiteClimb {
    let rules = &*drop.rules;
    let unit = paces.iter().map(SenderPace::first_attempt).fold(f64::INFINITY, f64::min);
    let step = ((0.5 * unit * NANOS_A_SECOND) as u64).clamp(1, 1_000_000_000);
    SiteClimb {
        guides: paces.iter().map(|pace| pace.guide(rules, 1.0 / unit)).collect(),
        unit,
        densities: vec![1.0],
        step,
        step_work: drop.cost(Seconds(step as f64 / NANOS_A_SECOND))
            + LOOK_COST * (2 + paces.len()) as f64,
        copy_work: COPY_COST + PART_COPY_COST * (rules.senders.len() + rules.links.len()) as f64,
        of_packets,
        warm_up: (probe.longest_spell as u64).max(probe.world.clock() / 64),
    }
}

impl SiteSurvey {
    /// `links` ascend, and have loads.
    pub fn new(
        drop: &SiteDrop,
        links: &[usize],
        aim: SiteAim,
        splitting: SiteSplitting,
        key: StreamKey,
    ) -> Result<Self, SiteDoubt> {
        let rules = &*drop.rules;
        let mut probe =
            SiteProbe::new(drop, links, PROBE_WORK * splitting.pilot_effort(), key.child(0));
        probe.doubt.map_or(Ok(()), Err)?;
        let paces: Vec<SenderPace> =
            links.iter().map(|&link| SenderPace::new(rules, link, &probe)).collect();
        let mut climb = first_climb(drop, &paces, &probe, splitting.of_packets);
        let (mut work, mut left) = (FIRST_ROUND_WORK, ROUNDS_WORK * splitting.pilot_effort());
        let mut round = 0;
        loop {
            round += 1;
            let last = SurveyRound::new(&climb, rules, &mut probe.world, work, key.child(round));
            let top = last
                .delays
                .worst_quantile(aim.share)
                .map_or(aim.delay, |(_, delay)| delay.value.min(aim.delay));
            let mut survey = Self { share: last.delays.worst_share(top), climb, last, top };
            let has_risen = survey.learn_densities(aim);
            left -= survey.last.work;
            work *= if has_risen { 1.2 } else { 2.0 };
            if left < work || !has_risen && survey.error() <= ROUGH_ERROR {
                return Ok(survey);
            }
            climb = survey.climb;
            if has_risen {
                let height = climb.floor_of(climb.densities.len());
                let decay = log(climb.density_at_top()).max(1.0) / height;
                climb.guides = paces.iter().map(|pace| pace.guide(rules, decay)).collect();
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

    /// The relative half-width of the share at the top.
    fn error(&self) -> f64 {
        self.share.map_or(f64::INFINITY, |share| share.relative_error())
    }

    /// Plans replications that together give the share at the top to within `precision`, if they
    /// can in `most_work`.
    pub fn plan(self, precision: f64, most_work: f64) -> PlannedClimb {
        // A short run seldom meets the rare copies that carry most weight, and so looks too good.
        let ratio = self.error().clamp(0.2, 2.0) / precision;
        let precise = 1.5 * self.last.work * ratio * ratio;
        let path_work = self.last.work / self.last.nanos.max(1) as f64;
        let settled = path_work * (2 * FEWEST_WARM_UPS * self.climb.warm_up) as f64;
        let work = (precise / USUAL_REPLICATIONS)
            .max(settled)
            .max(LEAST_RUN_WORK)
            .min(most_work / USUAL_REPLICATIONS);
        PlannedClimb { climb: self.climb, work }
    }
}
