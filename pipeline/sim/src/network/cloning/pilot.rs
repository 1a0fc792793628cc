//! A short run that chooses the trial x, the step and the population.

use effcap_model::units::BitRate;
use effcap_model::{Error, ErrorRate, QosExponent};

use super::guide::{BurstWeight, Probe, Tilt};
use super::plan::CloningPlan;
use super::population::{Population, Stretch};
use crate::checks::invalid;
use crate::network::lanes::LANES;
use crate::network::rules::Rules;
use crate::network::simulator::{Purpose, Simulator};
use crate::statistics::estimate::moments;
use crate::statistics::precision::{NOMINAL_REPLICATIONS, Precision, STANDARD_ERRORS};

const FEWEST_COPIES: usize = 128;
const MOST_COPIES: usize = 16_384;
const LONGEST_STEP: f64 = 256.0;
/// The limit on nodes × copies × busy periods of one replication at a precision of 1%.
const MOST_WORK: f64 = 3e8;
/// A selection costs as much as a busy period of this many nodes.
const SELECTION_WORK: f64 = 80.0;
/// So many copies must be expected to meet the rarest event that a step's weight rests on.
const FEWEST_SURVIVORS: f64 = 40.0;
/// A probe with fewer collisions than this may have missed what governs strict QoS.
const FEWEST_COLLISIONS: f64 = 20.0;
/// The pilot measures its variance on so many stretches of half the network's memory.
const SEGMENTS: usize = 24;
const MOST_CORRECTIONS: u32 = 10;

/// What a pilot population measured.
struct Survey {
    tilt: Tilt,
    step: u32,
    /// The variance of ln growth that one copy would add in one busy period.
    variance: f64,
    /// x·time in one busy period.
    progress: f64,
    unevenness: f64,
}

impl Survey {
    /// The copies that stand in for one independent sample. The bias is half this over the
    /// population.
    fn redundancy(&self) -> f64 {
        self.variance / self.progress
    }
}

fn selections(periods: f64, step: u32) -> u32 {
    (periods / f64::from(step)).ceil() as u32
}

impl Simulator {
    /// Plans for a 95% interval of about ± `precision` (relative) from 16 replications. The plan
    /// does not depend on how many are then run.
    pub fn plan_cloning(
        &self,
        rate: BitRate,
        theta: QosExponent,
        error_rate: ErrorRate,
        precision: f64,
    ) -> Result<CloningPlan, Error> {
        self.require_station()?;
        if theta == QosExponent::NONE {
            return Err(invalid(
                "theta",
                "must be above 0 for cloning; without QoS the capacity is the throughput",
            ));
        }
        let relative_work = Precision::new(precision)?.relative_work();
        let (bits, errors) = (self.burst_bits(rate)?, error_rate.probability());
        let rules = self.rules.with_errors(error_rate);
        let burst = BurstWeight::new(&rules, theta.per_bit() * bits, errors);
        let probe = Probe::new(self, &rules);
        // The copies × busy periods that one replication may take.
        let work = MOST_WORK * relative_work.max(1.0);
        let budget =
            |step: u32| work / (self.rules.nodes() as f64 + SELECTION_WORK / f64::from(step));
        let longest_memory = (budget(u32::MAX) / (3.0 * FEWEST_COPIES as f64)).min(1e6);
        let memory = probe.memory.max(32.0).min(longest_memory);
        let within_budget = |copies: f64, step: u32| {
            (copies.min(budget(step) / (3.0 * memory)) as usize)
                .clamp(FEWEST_COPIES, MOST_COPIES)
                .next_multiple_of(LANES)
        };
        let mut copies = 2 * FEWEST_COPIES;
        let mut survey = self.survey(&rules, &probe, burst, copies, memory);
        while survey.redundancy().max(survey.unevenness) > copies as f64 / 16.0
            && probe.successes > 0.0
        {
            let more = within_budget(4.0 * copies as f64, survey.step);
            if more < 2 * copies {
                break;
            }
            copies = more;
            survey = self.survey(&rules, &probe, burst, copies, memory);
        }

        let relative_error = precision / STANDARD_ERRORS;
        let needed = survey.redundancy()
            / (survey.progress * relative_error * relative_error * NOMINAL_REPLICATIONS);
        let unbiased = (survey.redundancy() / precision).max(FEWEST_SURVIVORS * survey.unevenness);
        let copies = within_budget(unbiased.max(needed / (8.0 * memory)), survey.step);
        let length = (needed.min(budget(survey.step)) / copies as f64).max(2.0 * memory);
        let saw_collisions =
            self.rules.nodes() == 1 || probe.collisions >= FEWEST_COLLISIONS || burst.y < 1.0;
        Ok(CloningPlan {
            theta: theta.per_bit(),
            throughput: bits * (1.0 - errors) * probe.burst_frequency,
            corruption: rules.corruption,
            copies,
            step: survey.step,
            burn_in: selections(memory, survey.step),
            length: selections(length, survey.step),
            is_sound: probe.successes > 0.0 && saw_collisions && probe.memory <= longest_memory,
            tilt: survey.tilt,
        })
    }

    fn survey(
        &self,
        rules: &Rules,
        probe: &Probe,
        burst: BurstWeight,
        copies: usize,
        memory: f64,
    ) -> Survey {
        let mut tilt = Tilt::first(rules, probe, burst);
        let mut population =
            Population::new(rules, self.key(Purpose::Pilot, copies as u64), copies);
        let corrected = |tilt: &Tilt, stretch: Stretch| {
            let x =
                (tilt.x - stretch.log_growth / stretch.seconds).max(0.5 * tilt.x).min(2.0 * tilt.x);
            Tilt::new(rules, probe, x, burst)
        };
        // Lengthen the step until the weights spread about as widely as their mean.
        let mut step = 1;
        for _ in 0..6 {
            let unevenness = population.evolve(&tilt, step, 8).unevenness.max(1e-9);
            let factor = (1.0 / unevenness).clamp(0.5, 3.0);
            step = (f64::from(step) * factor).min(LONGEST_STEP).min(memory / 4.0).max(1.0) as u32;
        }
        let segment = selections(memory / 2.0, step);
        population.evolve(&tilt, step, segment);
        for round in 1..=MOST_CORRECTIONS {
            let trial = tilt.x;
            tilt = corrected(&tilt, population.evolve(&tilt, step, segment));
            if round >= 3 && (tilt.x / trial - 1.0).abs() < 0.2 {
                break;
            }
        }
        let stretches: Vec<Stretch> =
            (0..SEGMENTS).map(|_| population.evolve(&tilt, step, segment)).collect();
        let growths: Vec<f64> = stretches.iter().map(|stretch| stretch.log_growth).collect();
        let (log_growth, alone) = moments(&growths);
        // Neighbouring stretches are correlated, which sums of three show.
        let (_, in_threes) =
            moments(&growths.windows(3).map(|three| three.iter().sum()).collect::<Vec<f64>>());
        let variance = alone.max(in_threes / 3.0);
        let seconds =
            stretches.iter().map(|stretch| stretch.seconds).sum::<f64>() / SEGMENTS as f64;
        let tilt = corrected(
            &tilt,
            Stretch { log_growth: log_growth + 0.5 * variance, seconds, unevenness: 0.0 },
        );
        let periods = f64::from(segment) * f64::from(step);
        let unevenness =
            stretches.iter().map(|stretch| stretch.unevenness).sum::<f64>() / SEGMENTS as f64;
        Survey {
            step,
            unevenness,
            variance: variance * copies as f64 / periods,
            progress: tilt.x * seconds / periods,
            tilt,
        }
    }
}
