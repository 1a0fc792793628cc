//! The result columns of an allocation.

use super::drops::{CellOutcome, UserOutcome};
use crate::base::{Role, Unit, Value};
use crate::stages::fields::{Field, value};
use crate::vocabulary::Heading;
use crate::vocabulary::headings::{DROP, EFFECTIVE_CAPACITY};

/// The measures of optimality are relative errors themselves, and consist of rounding.
const ROUNDING: f64 = 1e-12;

const TRANSMIT_POWER: Heading = Heading::real("transmit_power", "Transmit power", Unit::Watts)
    .help("The power radiated during a burst");

pub(super) struct CellRow {
    pub drop: u64,
    pub outcome: CellOutcome,
}

pub(super) struct UserRow {
    pub drop: u64,
    pub user: u64,
    pub name: Value,
    pub theta: f64,
    pub per: f64,
    pub outcome: UserOutcome,
}

pub(super) const BY_DROP: &[Field<CellRow>] = &[
    value(DROP, |row| row.drop.into()),
    value(EFFECTIVE_CAPACITY, |row| row.outcome.capacity.into()),
    value(
        Heading::real("energy_efficiency", "Energy efficiency", Unit::BitsPerJoule)
            .help("The effective capacity over the mean power"),
        |row| row.outcome.efficiency.into(),
    ),
    value(TRANSMIT_POWER, |row| row.outcome.transmit_power.into()),
    value(
        Heading::real("mean_power", "Mean power", Unit::Watts)
            .help("What the station draws on average"),
        |row| row.outcome.mean_power.into(),
    ),
    value(
        Heading::count("users_served", "Users served").help("The users that get any capacity"),
        |row| row.outcome.users_served.into(),
    ),
    value(
        Heading::real("jain_index", "Jain's index", Unit::None)
            .help("The evenness of the users' capacities, from 1/users to 1"),
        |row| row.outcome.jain_index.into(),
    ),
    value(
        Heading::real("optimality_residual", "Optimality residual", Unit::None)
            .noise_floor(ROUNDING)
            .help("How far the users' logarithmic marginal returns on power are from equal"),
        |row| row.outcome.residual.into(),
    ),
    value(
        Heading::real("optimality_gap", "Optimality gap", Unit::None).noise_floor(ROUNDING).help(
            "The most by which any allocation could be better, relatively, proven by a dual bound",
        ),
        |row| row.outcome.gap.into(),
    ),
];

pub(super) const BY_USER: &[Field<UserRow>] = &[
    value(DROP, |row| row.drop.into()),
    value(
        Heading::count("user", "User").role(Role::Axis).help("The number of the user, from 0"),
        |row| row.user.into(),
    ),
    value(
        Heading::text("name", "Name").role(Role::Setting).help("The user's name in the users file"),
        |row| row.name.clone(),
    ),
    value(
        Heading::real("user_theta", "User's QoS exponent θ", Unit::PerBit)
            .role(Role::Setting)
            .help("The user's θ: its own from the users file, or else the stage's"),
        |row| row.theta.into(),
    ),
    value(
        Heading::real("user_per", "User's packet error rate", Unit::Fraction)
            .role(Role::Setting)
            .help("The user's error rate: its own from the users file, or else the stage's"),
        |row| row.per.into(),
    ),
    value(
        Heading::real("path_loss_db", "Path loss", Unit::Decibels)
            .help("The user's loss, shadowing and fading included; null without coverage"),
        |row| row.outcome.loss.into(),
    ),
    value(EFFECTIVE_CAPACITY, |row| row.outcome.capacity.into()),
    value(TRANSMIT_POWER, |row| row.outcome.power.into()),
    value(
        Heading::real("user_bandwidth", "User's bandwidth", Unit::Hertz)
            .help("The bandwidth that the user is given"),
        |row| row.outcome.bandwidth.into(),
    ),
    value(
        Heading::real("user_rate", "User's link rate", Unit::BitRate)
            .help("The user's rate during a burst"),
        |row| row.outcome.rate.into(),
    ),
    value(Heading::flag("served", "Served").help("Whether the user gets any capacity"), |row| {
        (row.outcome.capacity > 0.0).into()
    }),
];
