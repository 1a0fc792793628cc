//! The result columns.

use crate::value::{Column, Role, Type, Unit};

#[derive(Debug)]
pub struct Output {
    pub name: &'static str,
    pub label: &'static str,
    pub holds: Type,
    pub unit: Unit,
    pub help: &'static str,
}

pub fn outputs() -> &'static [Output] {
    TABLE
}

/// The result column of this name; for a name that the table lacks, a plain number.
pub(crate) fn result(name: &str) -> Column {
    let known = TABLE.iter().find(|output| output.name == name);
    let (holds, unit, label) = known.map_or((Type::Float, Unit::None, name), |it| (it.holds, it.unit, it.label));
    Column { name: name.to_owned(), holds, unit, role: Role::Result, label: label.to_owned() }
}

/// The column in which a simulation says whether it vouches for this one, or for what is derived from it.
pub(crate) fn reliability_flag(column: &str) -> Option<&'static str> {
    let is_about = |names: &[&str]| names.iter().any(|name| column.starts_with(name));
    if is_about(&["effective_capacity"]) {
        return Some("reliable");
    }
    is_about(&["late_share", "mean_delay", "delay_p", "measured_theta"]).then_some("delay_reliable")
}

#[rustfmt::skip]
const TABLE: &[Output] = &[
    Output { name: "effective_capacity", label: "Effective capacity", holds: Type::Float, unit: Unit::BitRate,
        help: "The highest constant load that keeps the guarantee: for one station, or an allocation's sum over its users" },
    Output { name: "throughput", label: "Throughput", holds: Type::Float, unit: Unit::BitRate,
        help: "The mean rate that one station delivers" },
    Output { name: "laa_attempt_probability", label: "LAA attempt probability", holds: Type::Float, unit: Unit::Fraction,
        help: "The probability that a station transmits in a slot" },
    Output { name: "laa_collision_probability", label: "LAA collision probability", holds: Type::Float, unit: Unit::Fraction,
        help: "The share of the stations' transmissions that collide" },
    Output { name: "wifi_collision_probability", label: "Wi-Fi collision probability", holds: Type::Float, unit: Unit::Fraction,
        help: "The share of Wi-Fi's transmissions that collide" },
    Output { name: "laa_share", label: "LAA share of time", holds: Type::Float, unit: Unit::Fraction,
        help: "The share of time in all stations' collision-free bursts, defer excluded" },
    Output { name: "wifi_share", label: "Wi-Fi share of time", holds: Type::Float, unit: Unit::Fraction,
        help: "The share of time in all collision-free Wi-Fi transmissions, defer excluded" },
    Output { name: "wifi_fairness", label: "Wi-Fi fairness", holds: Type::Float, unit: Unit::None,
        help: "A Wi-Fi node's share of time here over its share when every station is replaced by a Wi-Fi node" },
    Output { name: "admissible_rate", label: "Admissible mean rate", holds: Type::Float, unit: Unit::BitRate,
        help: "The mean rate of `traffic` whose effective bandwidth is the effective capacity" },
    Output { name: "feasible", label: "Feasible", holds: Type::Bool, unit: Unit::None,
        help: "Whether any load meets the delay target; in `best`, whether any row meets the constraints" },
    Output { name: "shortest_delay", label: "Shortest feasible delay", holds: Type::Float, unit: Unit::Seconds,
        help: "The least `delay_bound` that the bound can promise at this `violation`" },
    Output { name: "implied_theta", label: "Implied QoS exponent θ", holds: Type::Float, unit: Unit::PerBit,
        help: "The θ that the delay target or the arrival rate amounts to" },
    Output { name: "late_share", label: "Share of bits late", holds: Type::Float, unit: Unit::Fraction,
        help: "The share of bits delayed by more than `delay_bound` (in a tail, `delay`), queueing included" },
    Output { name: "stable", label: "Stable", holds: Type::Bool, unit: Unit::None,
        help: "Whether `arrival_rate` is below the throughput (in a simulation, below its whole interval)" },
    Output { name: "unique_fixed_point", label: "Unique fixed point", holds: Type::Bool, unit: Unit::None,
        help: "False where the network has several operating points; the row has the stations' worst" },
    Output { name: "reliable", label: "Reliable", holds: Type::Bool, unit: Unit::None,
        help: "False where a few samples carry the estimate of capacity, or the runs are too short to forget their start" },
    Output { name: "method", label: "Method", holds: Type::Text, unit: Unit::None,
        help: "The estimator that gave the capacity: `direct` or `cloning`" },
    Output { name: "attempts", label: "Transmissions", holds: Type::Int, unit: Unit::None,
        help: "The transmissions measured in the replications; warm-up, cloning, queues and the fairness yardstick add more" },
    Output { name: "mean_delay", label: "Mean delay", holds: Type::Float, unit: Unit::Seconds,
        help: "The mean delay of a bit, from its arrival to the end of its burst" },
    Output { name: "delay_p50", label: "Median delay", holds: Type::Float, unit: Unit::Seconds,
        help: "The delay that half of the bits stay within, queueing included" },
    Output { name: "delay_p99", label: "99th percentile delay", holds: Type::Float, unit: Unit::Seconds,
        help: "The delay that 99% of the bits stay within, queueing included" },
    Output { name: "delay_p999", label: "99.9th percentile delay", holds: Type::Float, unit: Unit::Seconds,
        help: "The delay that 99.9% of the bits stay within, queueing included" },
    Output { name: "measured_theta", label: "Measured QoS exponent θ", holds: Type::Float, unit: Unit::PerBit,
        help: "One over the mean excess of the longest 1% of the backlogs" },
    Output { name: "delay_reliable", label: "Delay reliable", holds: Type::Bool, unit: Unit::None,
        help: "Whether the queues settled and, for a share of late bits, enough replications saw some" },
    Output { name: "delay", label: "Delay", holds: Type::Float, unit: Unit::Seconds,
        help: "The delay at which the tail is read, ten to a decade" },
    Output { name: "drop", label: "Drop", holds: Type::Int, unit: Unit::None,
        help: "The number of the drop, from 0" },
    Output { name: "energy_efficiency", label: "Energy efficiency", holds: Type::Float, unit: Unit::BitsPerJoule,
        help: "The effective capacity over the mean power" },
    Output { name: "transmit_power", label: "Transmit power", holds: Type::Float, unit: Unit::Watts,
        help: "The power radiated during a burst" },
    Output { name: "mean_power", label: "Mean power", holds: Type::Float, unit: Unit::Watts,
        help: "What the station draws on average" },
    Output { name: "users_served", label: "Users served", holds: Type::Int, unit: Unit::None,
        help: "The users that get any capacity" },
    Output { name: "jain_index", label: "Jain's index", holds: Type::Float, unit: Unit::None,
        help: "The evenness of the users' capacities, from 1/users to 1" },
    Output { name: "optimality_residual", label: "Optimality residual", holds: Type::Float, unit: Unit::None,
        help: "How far the users' logarithmic marginal returns on power are from equal" },
    Output { name: "optimality_gap", label: "Optimality gap", holds: Type::Float, unit: Unit::None,
        help: "The most by which any allocation could be better, relatively, proven by a dual bound" },
    Output { name: "user", label: "User", holds: Type::Int, unit: Unit::None,
        help: "The number of the user, from 0" },
    Output { name: "name", label: "Name", holds: Type::Text, unit: Unit::None,
        help: "The user's name in the users file" },
    Output { name: "user_theta", label: "User's QoS exponent θ", holds: Type::Float, unit: Unit::PerBit,
        help: "The user's θ: its own from the users file, or else the stage's" },
    Output { name: "user_per", label: "User's packet error rate", holds: Type::Float, unit: Unit::Fraction,
        help: "The user's error rate: its own from the users file, or else the stage's" },
    Output { name: "path_loss_db", label: "Path loss", holds: Type::Float, unit: Unit::Decibels,
        help: "The user's loss, shadowing and fading included" },
    Output { name: "user_bandwidth", label: "User's bandwidth", holds: Type::Float, unit: Unit::Hertz,
        help: "The bandwidth that the user is given" },
    Output { name: "user_rate", label: "User's link rate", holds: Type::Float, unit: Unit::BitRate,
        help: "The user's rate during a burst" },
    Output { name: "served", label: "Served", holds: Type::Bool, unit: Unit::None,
        help: "Whether the user gets any capacity" },
    Output { name: "count", label: "Rows", holds: Type::Int, unit: Unit::None,
        help: "The rows in the group" },
];
