//! The result columns of a simulation.

use super::rows::{SummaryRow, TailRow};
use crate::base::{Flag, Unit};
use crate::stages::fields::{Field, estimate, value, vouched};
use crate::syntax::Choice;
use crate::vocabulary::Heading;
use crate::vocabulary::headings::{
    ADMISSIBLE_RATE, ATTEMPTS, DELAY, DELAY_METHOD, DELAY_P50, DELAY_P99, DELAY_P999,
    EFFECTIVE_CAPACITY, FEASIBLE, LAA_COLLISION_PROBABILITY, LAA_SHARE, LATE_SHARE, MEAN_DELAY,
    SHORTEST_DELAY, STABLE, THROUGHPUT, WIFI_COLLISION_PROBABILITY, WIFI_FAIRNESS, WIFI_SHARE,
    of_flag,
};

const OF_CHANNEL: &[Flag] = &[Flag::Reliable];
const OF_QUEUE: &[Flag] = &[Flag::Reliable, Flag::DelayReliable];

pub(super) const SUMMARY: &[Field<SummaryRow>] = &[
    estimate(ADMISSIBLE_RATE, OF_QUEUE, |row| row.largest?.admissible_rate),
    vouched(FEASIBLE, OF_QUEUE, |row| row.largest.and_then(|it| it.feasible).into()),
    estimate(SHORTEST_DELAY, OF_QUEUE, |row| row.largest?.shortest_delay),
    estimate(EFFECTIVE_CAPACITY, OF_CHANNEL, |row| Some(row.capacity?.capacity.bits_per_second)),
    estimate(THROUGHPUT, OF_CHANNEL, |row| row.channel.throughput),
    estimate(LAA_COLLISION_PROBABILITY, OF_CHANNEL, |row| row.channel.laa_collision_probability),
    estimate(WIFI_COLLISION_PROBABILITY, OF_CHANNEL, |row| row.channel.wifi_collision_probability),
    estimate(LAA_SHARE, OF_CHANNEL, |row| row.channel.laa_share),
    estimate(WIFI_SHARE, OF_CHANNEL, |row| row.channel.wifi_share),
    estimate(WIFI_FAIRNESS, OF_CHANNEL, |row| row.channel.wifi_fairness),
    estimate(LATE_SHARE, OF_QUEUE, |row| Some(row.queue.late?.share)),
    estimate(MEAN_DELAY, OF_QUEUE, |row| row.queue.mean),
    estimate(DELAY_P50, OF_QUEUE, |row| row.queue.median),
    estimate(DELAY_P99, OF_QUEUE, |row| row.queue.p99),
    estimate(DELAY_P999, OF_QUEUE, |row| row.queue.p999),
    estimate(
        Heading::real("measured_theta", "Measured QoS exponent θ", Unit::PerBit)
            .help("One over the mean excess of the longest 1% of the backlogs"),
        OF_QUEUE,
        |row| row.queue.theta,
    ),
    value(of_flag(Flag::Reliable), |row| {
        (row.channel.reliable && row.capacity.is_none_or(|it| it.capacity.reliable)).into()
    }),
    value(
        Heading::text("method", "Method")
            .sampled()
            .help("The estimator that gave the capacity: `direct` or `cloning`"),
        |row| row.capacity.map(|it| it.method.name()).into(),
    ),
    value(ATTEMPTS, |row| row.channel.attempts.into()),
    value(STABLE, |row| row.stable.into()),
    value(of_flag(Flag::DelayReliable), |row| row.delay_reliable.into()),
    value(DELAY_METHOD, |row| row.queue.late.map(|late| late.method.name()).into()),
];

pub(super) const TAIL: &[Field<TailRow>] = &[
    value(DELAY, |row| row.late.map(|late| late.delay.0).into()),
    estimate(LATE_SHARE, &[Flag::DelayReliable], |row| Some(row.late?.share)),
    value(STABLE, |row| row.stable.into()),
    value(of_flag(Flag::DelayReliable), |row| row.late.map(|late| late.is_reliable).into()),
    value(DELAY_METHOD, |row| row.late.map(|late| late.method.name()).into()),
];
