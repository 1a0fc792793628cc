//! The result columns of an analysis.

use super::answer::Answer;
use crate::base::{Showing, Unit};
use crate::stages::fields::{Field, numbers, value};
use crate::vocabulary::Heading;
use crate::vocabulary::headings::{
    ADMISSIBLE_RATE, EFFECTIVE_CAPACITY, FEASIBLE, IMPLIED_THETA, LAA_COLLISION_PROBABILITY,
    LAA_SHARE, LATE_SHARE, SHORTEST_DELAY, STABLE, THROUGHPUT, WIFI_COLLISION_PROBABILITY,
    WIFI_FAIRNESS, WIFI_SHARE,
};

pub(super) const FIELDS: &[Field<Answer>] = &[
    numbers(EFFECTIVE_CAPACITY, |answer| &answer.capacities),
    numbers(ADMISSIBLE_RATE, |answer| &answer.admissible_rates),
    value(THROUGHPUT, |answer| answer.throughput.map(|rate| rate.0).into()),
    value(
        Heading::real("laa_attempt_probability", "LAA attempt probability", Unit::Fraction)
            .help("The probability that a station transmits in a slot"),
        |answer| answer.laa.map(|laa| laa.attempt_probability).into(),
    ),
    value(LAA_COLLISION_PROBABILITY, |answer| answer.laa.map(|laa| laa.collision_probability).into()),
    value(WIFI_COLLISION_PROBABILITY, |answer| {
        answer.wifi.map(|wifi| wifi.collision_probability).into()
    }),
    value(LAA_SHARE, |answer| answer.laa.map(|laa| laa.airtime).into()),
    value(WIFI_SHARE, |answer| answer.wifi.map(|wifi| wifi.airtime).into()),
    value(WIFI_FAIRNESS, |answer| answer.fairness.into()),
    value(
        Heading::flag("unique_fixed_point", "Unique fixed point").showing(Showing::UnlessTrue).help(
            "False where the network has several operating points; the row has the stations' worst",
        ),
        |answer| answer.is_unique.into(),
    ),
    value(FEASIBLE, |answer| answer.delay.feasible.into()),
    value(SHORTEST_DELAY, |answer| answer.delay.shortest_delay.map(|delay| delay.0).into()),
    value(IMPLIED_THETA, |answer| answer.delay.implied_theta.into()),
    value(LATE_SHARE, |answer| answer.delay.late_share.into()),
    value(STABLE, |answer| answer.delay.stable.into()),
];
