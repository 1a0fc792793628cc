//! Plain replications: shares of time, collisions and throughput.

use effcap_model::units::{BitRate, Seconds};
use effcap_model::{Error, ErrorRate};

use crate::network::lanes::{Agenda, LANES, Lanes, MAX_PERIODS, NEVER};
use crate::network::replication::{Counts, Replication};
use crate::network::rules::{KindRules, Rules};
use crate::network::simulator::{Purpose, Simulator, duration_nanos};
use crate::random::Uniforms;
use crate::statistics::blocks::{BlockRecorder, SHORTEST_BLOCK_CYCLES};
use crate::statistics::estimate::Estimate;
use crate::time::NANOS_A_SECOND;

/// The total share of identical nodes varies little, so the all-Wi-Fi network needs a shorter run.
const YARDSTICK_SHORTER_BY: u64 = 16;
/// Fewer successes than this are "a few samples".
const FEWEST_SUCCESSES: u64 = 100;

/// Replications pooled. A field is `None` where its kind of node is absent or never transmitted.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// Bits a second that one station delivers.
    pub throughput: Option<Estimate>,
    /// The share of the stations' transmissions that collide.
    pub laa_collision_probability: Option<Estimate>,
    /// The share of Wi-Fi's transmissions that collide.
    pub wifi_collision_probability: Option<Estimate>,
    /// The share of time in the stations' collision-free bursts.
    pub laa_share: Option<Estimate>,
    /// The share of time in Wi-Fi's collision-free transmissions.
    pub wifi_share: Option<Estimate>,
    /// A Wi-Fi node's share over its share when every station is replaced by a Wi-Fi node.
    pub wifi_fairness: Option<Estimate>,
    /// The transmissions measured.
    pub attempts: u64,
    /// Whether there are replications and successes enough for the intervals, and the runs are
    /// long enough to have forgotten their start.
    pub reliable: bool,
}

/// The nanoseconds of a block of level 0.
pub(super) fn shortest_block(rules: &Rules) -> u64 {
    SHORTEST_BLOCK_CYCLES * rules.typical_period()
}

/// What the stations of one lane have got through.
struct StationLog {
    blocks: BlockRecorder,
    errors: Uniforms,
    successes: u64,
    /// The intact bursts of each station.
    delivered: Vec<u64>,
}

impl StationLog {
    fn new(rules: &Rules, errors: Uniforms) -> Self {
        // Enough levels for the longest two to outlast any backoff.
        let slots = rules.laa.total_slots().max(rules.wifi.total_slots()) as u64;
        let levels = (slots / SHORTEST_BLOCK_CYCLES).next_power_of_two().ilog2() + 3;
        let blocks = BlockRecorder::new(rules.laa.count, levels);
        Self { blocks, errors, successes: 0, delivered: vec![0; rules.laa.count] }
    }
}

/// Warms up, and runs until each of the first `used` lanes has passed `duration`, calling
/// `on_block` with the lane whenever its clock passes a multiple of `block`, or the end (then with
/// `false`).
fn run_blocks(
    lanes: &mut Lanes,
    rules: &Rules,
    used: usize,
    (duration, block): (u64, u64),
    mut on_block: impl FnMut(&mut Lanes, usize, bool),
) -> Vec<Counts> {
    let warm_ups = lanes.warm_up(rules, duration);
    let mut boundaries = [block; LANES];
    let mut marks: [u64; LANES] =
        std::array::from_fn(|lane| if lane < used { block.min(duration) } else { NEVER });
    let mut counts = vec![Counts::default(); used];
    let mut running = used;
    let mut agenda = Agenda::new(rules, lanes);
    while running > 0 {
        let mut due = match &mut agenda {
            Some(agenda) => agenda.run(lanes, &marks),
            None => lanes.run(rules, MAX_PERIODS, &marks),
        };
        while due != 0 {
            let lane = due.trailing_zeros() as usize;
            due &= due - 1;
            let nanos = lanes.clock[lane];
            while boundaries[lane] <= nanos.min(duration) {
                on_block(lanes, lane, true);
                boundaries[lane] += block;
            }
            marks[lane] = boundaries[lane].min(duration);
            if nanos >= duration {
                on_block(lanes, lane, false);
                let [laa_attempts, wifi_attempts, wifi_successes] = [
                    lanes.tally.laa_attempts,
                    lanes.tally.wifi_attempts,
                    lanes.tally.wifi_successes,
                ]
                .map(|total| total[lane]);
                counts[lane] = Counts {
                    runs: 1,
                    warm_up_nanos: warm_ups[lane],
                    nanos,
                    laa_attempts,
                    wifi_attempts,
                    wifi_successes,
                    ..Counts::default()
                };
                marks[lane] = NEVER;
                running -= 1;
            }
        }
    }
    counts
}

impl Simulator {
    /// Runs the numbered replications for `duration` each, after a warm-up.
    pub fn measure(
        &self,
        duration: Seconds,
        error_rate: ErrorRate,
        replications: &[u64],
    ) -> Result<Vec<Replication>, Error> {
        let duration = duration_nanos(duration)?;
        Ok(replications
            .chunks(LANES)
            .flat_map(|batch| self.measure_batch(duration, error_rate, batch))
            .collect())
    }

    fn measure_batch(
        &self,
        duration: u64,
        error_rate: ErrorRate,
        batch: &[u64],
    ) -> Vec<Replication> {
        let (rules, error_rate) =
            (&self.rules.with_errors(error_rate), self.rules.errors_apart(error_rate));
        let errors = batch.iter().map(|&number| Uniforms::new(self.key(Purpose::Errors, number)));
        let mut logs: Vec<_> = errors.map(|errors| StationLog::new(rules, errors)).collect();
        let on_block = |lanes: &mut Lanes, lane: usize, is_whole: bool| {
            let log = &mut logs[lane];
            for (delivered, node) in log.delivered.iter_mut().zip(&mut lanes.nodes) {
                let clear = std::mem::take(&mut node.successes[lane]);
                let corrupted = std::mem::take(&mut node.corrupted[lane]);
                log.successes += u64::from(clear);
                *delivered += u64::from(log.errors.survivors(clear, error_rate) - corrupted);
            }
            if is_whole {
                log.blocks.close(&log.delivered);
            }
        };
        let mut lanes = self.start(rules, Purpose::Counters, batch);
        let counts =
            run_blocks(&mut lanes, rules, batch.len(), (duration, shortest_block(rules)), on_block);

        let yardsticks = self.yardstick.as_ref().map(|rules| {
            let length =
                (duration / YARDSTICK_SHORTER_BY).max(duration.min(1000 * rules.typical_period()));
            run_blocks(
                &mut self.start(rules, Purpose::Yardstick, batch),
                rules,
                batch.len(),
                (length, length),
                |_, _, _| {},
            )
        });
        let finish = |(lane, log): (usize, StationLog)| Replication {
            counts: Counts {
                laa_successes: log.successes,
                delivered: log.delivered.iter().sum(),
                ..counts[lane]
            },
            yardstick: yardsticks.as_ref().map_or_else(Counts::default, |counts| counts[lane]),
            blocks: log.blocks.counts,
        };
        logs.into_iter().enumerate().map(finish).collect()
    }

    /// Pools replications of this simulator, for stations that transmit at `rate`. The stations
    /// are alike, so all of them count.
    pub fn summarize(&self, replications: &[Replication], rate: BitRate) -> Result<Summary, Error> {
        let Rules { laa, wifi, .. } = &self.rules;
        let ratio = |scale: f64, part: fn(&Counts) -> (u64, u64)| {
            let terms = replications.iter().map(|run| part(&run.counts));
            Estimate::of_ratio(terms.map(|(above, below)| [scale * above as f64, below as f64]))
        };
        let share = |estimate: Option<Estimate>, nodes: usize| {
            estimate.filter(|_| nodes > 0).map(|share| share.clamped(0.0, 1.0))
        };
        let per_station = self.burst_bits(rate)? * NANOS_A_SECOND / laa.count as f64;
        let sides = |run: &Replication| {
            [
                run.counts.wifi_successes,
                run.counts.nanos,
                run.yardstick.wifi_successes,
                run.yardstick.nanos,
            ]
            .map(|count| count as f64)
        };
        let fairness = Estimate::of_sums(
            &replications.iter().map(sides).collect::<Vec<_>>(),
            |[here, time, there, their_time]| {
                (here / time / wifi.count as f64) / (there / their_time / self.rules.nodes() as f64)
            },
        );
        let total = |part: fn(&Counts) -> u64| {
            replications.iter().map(|run| part(&run.counts)).sum::<u64>()
        };
        let successes = if laa.count > 0 {
            total(|counts| counts.delivered)
        } else {
            total(|counts| counts.wifi_successes)
        };
        let (laa_memory, wifi_memory) = self.memories(replications, false);
        let settling =
            total(|counts| counts.warm_up_nanos + counts.nanos / 10) as f64 / NANOS_A_SECOND;
        let has_settled =
            0.5 * laa_memory.max(wifi_memory) * total(|counts| counts.runs) as f64 <= settling;
        Ok(Summary {
            throughput: ratio(per_station, |c| (c.delivered, c.nanos))
                .map(|rate| rate.clamped(0.0, f64::MAX)),
            laa_collision_probability: share(
                ratio(1.0, |c| (c.laa_attempts - c.laa_successes, c.laa_attempts)),
                laa.count,
            ),
            wifi_collision_probability: share(
                ratio(1.0, |c| (c.wifi_attempts - c.wifi_successes, c.wifi_attempts)),
                wifi.count,
            ),
            laa_share: share(
                ratio(laa.success_tx.into(), |c| (c.laa_successes, c.nanos)),
                laa.count,
            ),
            wifi_share: share(
                ratio(wifi.success_tx.into(), |c| (c.wifi_successes, c.nanos)),
                wifi.count,
            ),
            wifi_fairness: fairness.map(|fairness| fairness.clamped(0.0, f64::MAX)),
            attempts: total(|counts| counts.laa_attempts + counts.wifi_attempts),
            reliable: replications.len() > 1 && successes >= FEWEST_SUCCESSES && has_settled,
        })
    }

    /// The seconds that a station, and a Wi-Fi node, take to count through the windows that they
    /// visit; with `is_whole`, a station through all of its own.
    pub(crate) fn memories(&self, replications: &[Replication], is_whole: bool) -> (f64, f64) {
        let total = |part: fn(&Counts) -> u64| {
            replications.iter().map(|run| part(&run.counts)).sum::<u64>() as f64
        };
        let seconds = total(|counts| counts.nanos) / NANOS_A_SECOND;
        let memory = |kind: &KindRules, attempts: f64, successes: f64, is_whole: bool| {
            if attempts == 0.0 {
                return 0.0;
            }
            // An attempt takes half its window on average, which gives the time that a count takes.
            let p = 1.0 - successes / attempts;
            let (tries, slots) =
                kind.windows.iter().rev().fold((0.0, 0.0), |(tries, slots), &window| {
                    (tries * p + 1.0, slots * p + 0.5 * (f64::from(window) + 1.0))
                });
            let count_seconds = seconds * kind.count as f64 / attempts * tries / slots;
            count_seconds
                * if is_whole && p > 0.0 { kind.total_slots() } else { kind.visited_slots(p) }
        };
        let (laa_attempts, wifi_attempts) =
            (total(|it| it.laa_attempts), total(|it| it.wifi_attempts));
        // Wi-Fi that is all but shut out counts very slowly, and the stations do not feel it.
        let felt_attempts = if wifi_attempts < 0.01 * laa_attempts { 0.0 } else { wifi_attempts };
        let resets = if self.rules.errors_widen {
            total(|it| it.delivered)
        } else {
            total(|it| it.laa_successes)
        };
        (
            memory(&self.rules.laa, laa_attempts, resets, is_whole),
            memory(&self.rules.wifi, felt_attempts, total(|it| it.wifi_successes), false),
        )
    }
}
