//! The result columns of an allocation.

use effcap_sim::Estimate;

use super::outcome::{CellOutcome, Demands, UserOutcome};
use super::verify::Verification;
use crate::base::{Column, Flag, Role, Showing, Unit, Value};
use crate::plan::Grid;
use crate::stages::fields::{self, Field, estimate, value};
use crate::stages::roughness;
use crate::syntax::Choice;
use crate::vocabulary::choices::{CapacitySource, RowKind};
use crate::vocabulary::headings::{
    DROP, EFFECTIVE_CAPACITY, FEASIBLE, IMPLIED_THETA, LATE_SHARE, NAME, SHORTEST_DELAY, VERDICT,
    of_flag,
};
use crate::vocabulary::{Heading, Param};

/// The measures of optimality are relative errors themselves, and consist of rounding.
const ROUNDING: f64 = 1e-12;

const TRANSMIT_POWER: Heading = Heading::real("transmit_power", "Transmit power", Unit::Watts)
    .help("The power radiated during a burst");

pub(super) struct CellRow {
    pub drop: u64,
    /// `None` if there is no allocation.
    pub outcome: Option<CellOutcome>,
}

pub(super) struct UserRow {
    pub drop: u64,
    pub user: u64,
    pub name: Value,
    pub theta: Option<f64>,
    pub delay_bound: Option<f64>,
    pub violation: Option<f64>,
    pub min_rate: Option<f64>,
    pub weight: Option<f64>,
    pub per: f64,
    /// Where no power keeps its delay target.
    pub shortest_delay: Option<Estimate>,
    pub outcome: UserOutcome,
}

pub(super) const BY_DROP: &[Field<CellRow>] = &[
    value(DROP, |row| row.drop.into()),
    estimate(EFFECTIVE_CAPACITY, &[], |row| Some(row.outcome?.capacity.estimate())),
    estimate(
        Heading::real("energy_efficiency", "Energy efficiency", Unit::BitsPerJoule)
            .help("The effective capacity over the mean power"),
        &[],
        |row| Some(row.outcome?.efficiency.estimate()),
    ),
    value(TRANSMIT_POWER, |row| row.outcome.map(|it| it.transmit_power).into()),
    value(
        Heading::real("mean_power", "Mean power", Unit::Watts)
            .help("What the station draws on average"),
        |row| row.outcome.and_then(|it| it.mean_power).into(),
    ),
    value(
        Heading::count("users_served", "Users served").help("The users that get any capacity"),
        |row| row.outcome.map(|it| it.users_served).into(),
    ),
    value(
        Heading::real("jain_index", "Jain's index", Unit::None)
            .help("The evenness of the users' capacities, from 1/users to 1"),
        |row| row.outcome.and_then(|it| it.jain_index).into(),
    ),
    value(
        Heading::real("optimality_residual", "Optimality residual", Unit::None)
            .noise_floor(ROUNDING)
            .help("How far the users' logarithmic marginal returns on power are from equal"),
        |row| row.outcome.and_then(|it| it.residual).into(),
    ),
    value(
        Heading::real("optimality_gap", "Optimality gap", Unit::None).noise_floor(ROUNDING).help(
            "The most by which any allocation could be better, relatively, proven by a dual bound",
        ),
        |row| row.outcome.and_then(|it| it.gap).into(),
    ),
    estimate(
        Heading::real("weighted_capacity", "Weighted capacity", Unit::BitRate)
            .showing(Showing::UnlessSameAs(EFFECTIVE_CAPACITY.name))
            .help("The sum of the users' effective capacities times their weights"),
        &[],
        |row| Some(row.outcome?.weighted_capacity.estimate()),
    ),
    estimate(
        Heading::real("least_capacity", "Worst user's capacity", Unit::BitRate)
            .help("The least effective capacity that any user gets"),
        &[],
        |row| Some(row.outcome?.least_capacity.estimate()),
    ),
    value(
        Heading::count("users_short", "Users left short")
            .help("The users that get less than their `min_rate`; only a baseline leaves any"),
        |row| row.outcome.and_then(|it| it.users_short).into(),
    ),
];

pub(super) const BY_USER: &[Field<UserRow>] = &[
    value(DROP, |row| row.drop.into()),
    value(
        Heading::count("user", "User").role(Role::Axis).help("The number of the user, from 0"),
        |row| row.user.into(),
    ),
    value(NAME, |row| row.name.clone()),
    value(
        Heading::real("user_theta", "User's QoS exponent θ", Unit::PerBit)
            .role(Role::Setting)
            .help("The user's θ, its own or the stage's; null under a delay target"),
        |row| row.theta.into(),
    ),
    value(
        Heading::real("user_per", "User's packet error rate", Unit::Fraction)
            .role(Role::Setting)
            .help("The user's error rate: its own from the users file, or else the stage's"),
        |row| row.per.into(),
    ),
    value(
        Heading::real("user_delay_bound", "User's delay bound", Unit::Seconds)
            .role(Role::Setting)
            .help("The user's delay bound: its own from the users file, or else the stage's"),
        |row| row.delay_bound.into(),
    ),
    value(
        Heading::real("user_violation", "User's violation probability", Unit::Fraction)
            .role(Role::Setting)
            .help("The user's `violation`: its own from the users file, or else the stage's"),
        |row| row.violation.into(),
    ),
    value(
        Heading::real("user_min_rate", "User's least rate", Unit::BitRate)
            .role(Role::Setting)
            .help("The user's `min_rate`: its own from the users file, or else the stage's"),
        |row| row.min_rate.into(),
    ),
    value(
        Heading::real("user_weight", "User's weight", Unit::None)
            .role(Role::Setting)
            .help("The user's weight from the users file; without one it weighs 1"),
        |row| row.weight.into(),
    ),
    value(
        Heading::real("path_loss_db", "Path loss", Unit::Decibels)
            .help("The user's loss, shadowing and fading included; null without coverage"),
        |row| row.outcome.loss.into(),
    ),
    estimate(EFFECTIVE_CAPACITY, &[], |row| {
        row.outcome.grant.map(|it| Estimate::new(it.capacity, it.interval))
    }),
    value(TRANSMIT_POWER, |row| row.outcome.grant.map(|it| it.power).into()),
    value(
        Heading::real("user_bandwidth", "User's bandwidth", Unit::Hertz)
            .help("The bandwidth that the user is given"),
        |row| row.outcome.grant.map(|it| it.bandwidth).into(),
    ),
    value(
        Heading::real("user_rate", "User's link rate", Unit::BitRate)
            .help("The user's rate during a burst"),
        |row| row.outcome.grant.map(|it| it.rate).into(),
    ),
    value(Heading::flag("served", "Served").help("Whether the user gets any capacity"), |row| {
        row.outcome.grant.map(|it| it.capacity > 0.0).into()
    }),
    value(IMPLIED_THETA, |row| {
        row.delay_bound.and(row.outcome.grant.and_then(|it| it.theta)).into()
    }),
    value(
        Heading::flag("short", "Short").help(
            "Whether the user gets less than its `min_rate`, or no power can give it that much",
        ),
        |row| row.outcome.is_short.into(),
    ),
    estimate(SHORTEST_DELAY, &[], |row| row.shortest_delay),
];

/// They follow the fields of either kind of row.
pub(super) const DEMANDS: &[Field<Demands>] = &[
    value(FEASIBLE, |demands| demands.unmet.is_none().into()),
    value(
        Heading::real("needed_power", "Power needed", Unit::Watts)
            .help("The least `total_power` that meets every `min_rate`, where the budget does not"),
        |demands| demands.needed_power.into(),
    ),
    value(
        Heading::text("unmet", "Unmet demands").help("Why the least rates are not met"),
        |demands| demands.unmet.clone().into(),
    ),
];

const OF_QUEUE: &[Flag] = &[Flag::DelayReliable];

/// The last fields under `verify`. They are empty where nobody is served.
pub(super) const VERIFICATION: &[Field<Option<Verification>>] = &[
    estimate(
        Heading::real("measured_capacity", "Measured capacity", Unit::BitRate).help(
            "Under `verify`, the highest constant load that keeps a served user's guarantee at its \
             rate; for a cell, their sum",
        ),
        OF_QUEUE,
        |checked| checked.as_ref()?.capacity,
    ),
    estimate(LATE_SHARE, OF_QUEUE, |checked| checked.as_ref()?.late_share),
    value(VERDICT, |checked| checked.map(|it| it.verdict.name()).into()),
    value(of_flag(Flag::DelayReliable), |checked| checked.map(|it| it.is_reliable).into()),
];

/// The first fields of a stage's rows. They have intervals only if it measures.
pub(super) struct ResultFields {
    pub by_drop: Vec<Field<CellRow>>,
    pub by_user: Vec<Field<UserRow>>,
}

fn may_measure(grid: &Grid) -> bool {
    !grid.always_has(Param::CapacityFrom, CapacitySource::Analysis)
}

impl ResultFields {
    pub fn of(grid: &Grid) -> Self {
        match may_measure(grid) {
            true => Self { by_drop: BY_DROP.to_vec(), by_user: BY_USER.to_vec() },
            false => Self { by_drop: fields::exact(BY_DROP), by_user: fields::exact(BY_USER) },
        }
    }
}

pub(super) fn result_columns(grid: &Grid) -> Vec<Column> {
    let ResultFields { by_drop, by_user } = ResultFields::of(grid);
    let mut columns = match grid.always_has(Param::Rows, RowKind::Users) {
        true => fields::columns(&by_user),
        false => fields::columns(&by_drop),
    };
    columns.extend(fields::columns(DEMANDS));
    for column in columns.iter_mut().filter(|column| column.role == Role::Result) {
        column.meaning.is_sampled |= may_measure(grid);
    }
    let mut columns = roughness::judged(grid, columns);
    if grid.constant(Param::Verify) == Some(true.into()) {
        columns.extend(fields::columns(VERIFICATION));
    }
    columns
}
