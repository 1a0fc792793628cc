//! The pilot of RESTART: rounds that each learn the densities a little higher than the last.

use effcap_model::StreamKey;
use libm::{exp, log};

use super::importance::SenderPace;
use super::probe::SiteProbe;
use super::restart::{HEIGHT_CELLS, Restart, RestartRun, Watched};
use crate::rare::sampler::{Pilot, PilotAim, ProbeLoad};
use crate::rare::weighted::WeightedDelays;
use crate::site::scene::rules::SiteRules;
use crate::site::world::World;
use crate::statistics::doubt::DelayDoubt;
use crate::statistics::estimate::Estimate;
use crate::time::NANOS_A_SECOND;

/// A round has so many batches, and a cell is known if so many of them got there.
const BATCHES: usize = 8;
const BATCHES_TO_KNOW: usize = 5;
/// Student's quantile for those.
const BATCH_ERRORS: f64 = 2.36;
/// The processor seconds of the first round.
const FIRST_ROUND_WORK: f64 = 0.004;
/// The least work of all replications, for each factor of e in the densities.
const WORK_A_LEVEL: f64 = 0.03;
/// A pilot's last round has at least this share of the path that an answer needs.
const ROUGH_PATH: f64 = 0.1;
/// A pilot has stalled if rounds of this much work got no higher, and the share at its top has
/// this standard error still.
const STALLED_WORK: f64 = 0.2;
const STALLED_ERROR: f64 = 0.64;
/// A short run seldom meets the rare copies that carry most weight, and so looks too good. Its
/// error is taken to be at least this, and its work to be worth that much less.
const LEAST_ERROR: f64 = 0.12;
const UNSEEN_VARIANCE: f64 = 1.25;
/// Heights run ahead of delays, but densities pass the inverse of a share by no more than this.
const MOST_LEAD: f64 = 100.0;
/// Beyond what a pilot has seen, ln density grows by no more than this.
const MOST_EXTENSION: f64 = 8.0;
/// The density need not be looked up before it can have grown by about this share.
const GROWTH_IN_A_STEP: f64 = 0.05;

/// What one round found.
struct Round {
    delays: WeightedDelays,
    /// For each cell that is known, the share of a plain path's work that is done in it or above.
    tail: Vec<f64>,
    work: f64,
    seconds: f64,
}

impl Round {
    fn new(
        restart: &Restart,
        rules: &SiteRules,
        path: &mut World,
        work: f64,
        key: StreamKey,
    ) -> Self {
        let (mut samples, mut highest, mut tail, mut spent) =
            (Vec::new(), Vec::new(), vec![0.0; HEIGHT_CELLS], 0.0);
        for batch in 0..BATCHES {
            let mut run = RestartRun::new(restart, rules, key.child(batch as u64));
            run.continue_path(path, work / BATCHES as f64);
            highest.push(run.occupancy.iter().rposition(|&steps| steps > 0.0).unwrap_or(0));
            for (sum, steps) in tail.iter_mut().zip(&run.occupancy) {
                *sum += steps;
            }
            spent += run.work;
            samples.push(run.finish());
        }
        for cell in (1..HEIGHT_CELLS).rev() {
            tail[cell - 1] += tail[cell];
        }
        highest.sort_unstable();
        let known = &tail[..=highest[BATCHES - BATCHES_TO_KNOW]];
        Self {
            delays: WeightedDelays::new(&samples.iter().collect::<Vec<_>>(), 0),
            tail: known
                .iter()
                .map(|steps| if tail[0] > 0.0 { steps / tail[0] } else { 1.0 })
                .collect(),
            work: spent,
            seconds: samples.iter().map(|sample| sample.seconds).sum(),
        }
    }
}

/// What the pilot learnt.
pub struct RestartPilot {
    restart: Restart,
    last: Round,
    /// The delay that it got to, and the worst link's share beyond that.
    top: f64,
    share: Option<Estimate>,
}

/// The nanoseconds between two looks at a copy, for a tail that falls like e^(−`decay` × t).
fn step_for(unit: f64, decay: f64) -> u64 {
    let seconds = (0.5 * unit).max(GROWTH_IN_A_STEP / decay);
    ((seconds * NANOS_A_SECOND) as u64).clamp(1, 1_000_000_000)
}

fn without_copies(
    rules: &SiteRules,
    watched: Watched,
    paces: &[SenderPace],
    probe: &SiteProbe,
) -> Restart {
    let unit = paces.iter().map(SenderPace::first_attempt).fold(f64::INFINITY, f64::min);
    let warm_up = probe.memory().max(probe.world.clock() / 64);
    Restart {
        watched,
        marks: Vec::new(),
        importances: paces.iter().map(|pace| pace.importance(rules, 1.0 / unit)).collect(),
        unit,
        densities: vec![1.0],
        step: step_for(unit, 1.0 / unit),
        prices: probe.prices(),
        warm_up,
        warm_up_work: probe.plain_work() * warm_up as f64,
        arrival_gap: probe.arrival_gap,
    }
}

/// The rate at which the tail of the heights falls, per second.
fn decay_of(restart: &Restart) -> f64 {
    log(restart.density_at_top()).max(1.0) / restart.floor_of(restart.densities.len())
}

impl RestartPilot {
    /// `links` are the watched ones in `rules`, and those of the `probe`.
    pub(super) fn new(
        rules: &SiteRules,
        (watched, links): (Watched, &[usize]),
        mut probe: SiteProbe,
        aim: PilotAim,
        key: StreamKey,
    ) -> Result<Self, DelayDoubt> {
        probe.doubt.map_or(Ok(()), Err)?;
        let paces: Vec<SenderPace> =
            links.iter().map(|&link| SenderPace::new(rules, link, &probe)).collect();
        let mut restart = without_copies(rules, watched, &paces, &probe);
        let rough_path = ROUGH_PATH * restart.shortest_path();
        let rough_work = probe.plain_work() * NANOS_A_SECOND * rough_path;
        let mut work = (2.0 * rough_work).clamp(FIRST_ROUND_WORK, aim.work / 16.0);
        let wanted_error = (1.5 / aim.samples.sqrt()).max(LEAST_ERROR);
        let (mut round, mut left, mut in_vain) = (0, aim.work, 0.0);
        loop {
            round += 1;
            let last = Round::new(&restart, rules, &mut probe.world, work, key.child(round));
            let quantile = last.delays.quantile(aim.share);
            let top = quantile.map_or(aim.delay, |worst| worst.estimate.value.min(aim.delay));
            if top == f64::INFINITY {
                return Err(DelayDoubt::Unsettled);
            }
            let share = last.delays.own_share(top);
            let mut pilot = Self { restart, last, top, share };
            let has_risen = pilot.learn_densities(aim);
            left -= pilot.last.work;
            work *= if has_risen { 1.2 } else { 2.0 };
            in_vain = if has_risen { 0.0 } else { in_vain + pilot.last.work };
            let has_stalled = in_vain > STALLED_WORK * aim.precision.pilot_effort()
                && pilot.error() > STALLED_ERROR;
            let is_known = pilot.error() <= wanted_error && pilot.last.seconds >= rough_path;
            if left < work || has_stalled || !has_risen && is_known {
                return Ok(pilot);
            }
            restart = pilot.restart;
            if has_risen {
                let decay = decay_of(&restart);
                restart.importances = paces.iter().map(|it| it.importance(rules, decay)).collect();
                restart.step = step_for(restart.unit, decay);
            }
        }
    }

    /// Returns whether the densities have risen much.
    fn learn_densities(&mut self, aim: PilotAim) -> bool {
        let before = self.restart.density_at_top();
        let shares = self.last.tail.iter().take(self.restart.cell(self.top) + 1);
        self.restart.densities = shares.map(|it| (1.0 / it).min(MOST_LEAD / aim.share)).collect();
        self.restart.density_at_top() > 3.0 * before
    }
}

impl Pilot for RestartPilot {
    type Splitting = Restart;

    /// Beyond its top, the tail is extended as an exponential one.
    fn delay_at(&self, share: f64) -> f64 {
        let at_top = self.share.map_or(share, |at_top| at_top.value.min(0.9));
        match self.last.delays.quantile(share) {
            Some(worst) if share >= at_top => worst.estimate.value,
            _ => self.top * log(share) / log(at_top),
        }
    }

    fn error(&self) -> f64 {
        let half_width = self.share.map_or(f64::INFINITY, |share| share.relative_error());
        (half_width / BATCH_ERRORS).clamp(LEAST_ERROR, 1.0)
    }

    fn unit_work(&self) -> f64 {
        UNSEEN_VARIANCE * self.last.work * self.error() * self.error()
    }

    /// That of twice the path that an answer needs.
    fn settling_work(&self) -> f64 {
        let paths = 2.0 * self.restart.shortest_path() / self.last.seconds.max(1e-9);
        (paths * self.last.work).max(WORK_A_LEVEL * log(self.restart.density_at_top()))
    }

    fn splitting(&self, top: f64, marks: &[f64], loads: Option<&[ProbeLoad]>) -> Restart {
        let mut restart = Restart { marks: marks.to_vec(), ..self.restart.clone() };
        if let Some(loads) = loads {
            restart.watched.rates = loads.iter().map(|load| load.rate).collect();
        }
        let (known, cells) = (restart.densities.len(), restart.cell(top) + 1);
        if self.error() <= STALLED_ERROR && known > restart.cell(self.top) {
            // The densities go on rising as they have.
            let (decay, last) = (decay_of(&restart), restart.floor_of(known - 1));
            let growth =
                |cell| exp((decay * (self.restart.floor_of(cell) - last)).min(MOST_EXTENSION));
            restart
                .densities
                .extend((known..cells).map(|cell| self.restart.density_at_top() * growth(cell)));
        }
        restart.densities.truncate(cells);
        restart
    }
}
