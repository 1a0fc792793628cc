//! The result columns that several kinds of stage have. A column of one kind alone is declared
//! beside its getter, in that stage.

use super::heading::Heading;
use crate::base::{Flag, Role, Showing, Unit};

pub const EFFECTIVE_CAPACITY: Heading =
    Heading::real("effective_capacity", "Effective capacity", Unit::BitRate).help(
        "The highest constant load that keeps the guarantee (in a simulation, that of `theta`): \
         for one station, or an allocation's sum over its users",
    );

pub const THROUGHPUT: Heading = Heading::real("throughput", "Throughput", Unit::BitRate)
    .help("The mean rate that one station delivers");

pub const LAA_COLLISION_PROBABILITY: Heading =
    Heading::real("laa_collision_probability", "LAA collision probability", Unit::Fraction)
        .help("The share of the stations' transmissions that collide");

pub const WIFI_COLLISION_PROBABILITY: Heading =
    Heading::real("wifi_collision_probability", "Wi-Fi collision probability", Unit::Fraction)
        .help("The share of Wi-Fi's transmissions that collide");

pub const LAA_SHARE: Heading = Heading::real("laa_share", "LAA share of time", Unit::Fraction)
    .help("The share of time in all stations' collision-free bursts, defer excluded");

pub const WIFI_SHARE: Heading = Heading::real("wifi_share", "Wi-Fi share of time", Unit::Fraction)
    .help("The share of time in all collision-free Wi-Fi transmissions, defer excluded");

pub const WIFI_FAIRNESS: Heading = Heading::real("wifi_fairness", "Wi-Fi fairness", Unit::None)
    .help(
        "A Wi-Fi node's share of time here over its share when every station is replaced by a \
         Wi-Fi node",
    );

pub const ADMISSIBLE_RATE: Heading =
    Heading::real("admissible_rate", "Admissible mean rate", Unit::BitRate)
        .showing(Showing::UnlessSameAs(EFFECTIVE_CAPACITY.name))
        .help(
            "The highest mean rate of `traffic` that keeps the guarantee: measured in a \
             simulation, and from the effective capacity in an analysis",
        );

pub const FEASIBLE: Heading = Heading::flag("feasible", "Feasible").sampled().help(
    "In a simulation, whether any load keeps the delay target; in an analysis, whether its formula \
     promises one; in an allocation, whether every least rate is met; in `best`, whether any row \
     meets the constraints",
);

pub const SHORTEST_DELAY: Heading =
    Heading::real("shortest_delay", "Shortest feasible delay", Unit::Seconds).help(
        "The least `delay_bound` at this `violation` that the lightest load keeps (a simulation \
         measures it where `delay_bound` is near or below it), or that an analysis's bound \
         promises",
    );

pub const IMPLIED_THETA: Heading =
    Heading::real("implied_theta", "Implied QoS exponent θ", Unit::PerBit)
        .help("The θ that the delay target or the arrival rate amounts to");

pub const DELAY_METHOD: Heading = Heading::text("delay_method", "Delay method")
    .sampled()
    .help("The estimator that gave the share of late bits: `direct` or `splitting`");

pub const LATE_SHARE: Heading = Heading::real("late_share", "Share of bits late", Unit::Fraction)
    .help(
        "The share of bits delayed by more than `delay_bound` (in a tail, `delay`), queueing \
         included",
    );

pub const MEAN_DELAY: Heading = Heading::real("mean_delay", "Mean delay", Unit::Seconds)
    .help("The mean delay of a bit, from its arrival to the end of its burst");

pub const DELAY_P50: Heading = Heading::real("delay_p50", "Median delay", Unit::Seconds)
    .help("The delay that half of the bits stay within, queueing included");

pub const DELAY_P99: Heading = Heading::real("delay_p99", "99th percentile delay", Unit::Seconds)
    .help("The delay that 99% of the bits stay within, queueing included");

pub const DELAY_P999: Heading =
    Heading::real("delay_p999", "99.9th percentile delay", Unit::Seconds)
        .help("The delay that 99.9% of the bits stay within, queueing included");

pub const DELAY: Heading = Heading::real("delay", "Delay", Unit::Seconds)
    .sampled()
    .role(Role::Axis)
    .help("The delay at which the tail is read, ten to a decade");

pub const ATTEMPTS: Heading = Heading::count("attempts", "Transmissions").sampled().help(
    "The transmissions measured in the replications; warm-up, cloning, queues and the \
     fairness yardstick add more",
);

pub const NAME: Heading = Heading::text("name", "Name")
    .role(Role::Setting)
    .help("The user's name in the users file, or the sender of a site's link");

pub const VERDICT: Heading = Heading::text("verdict", "Verdict").sampled().help(
    "`holds` or `fails` if a whole 95% interval says so of the promise, and otherwise `undecided`; \
     for a cell, the worst of its served users",
);

pub const STABLE: Heading = Heading::flag("stable", "Stable").sampled().help(
    "Whether `arrival_rate` is below the throughput (in a simulation, below its whole interval)",
);

pub const DROP: Heading =
    Heading::count("drop", "Drop").role(Role::Axis).help("The number of the drop, from 0");

pub const COUNT: Heading = Heading::count("count", "Rows").help("The rows in the group");

/// The column of a flag.
pub const fn of_flag(flag: Flag) -> Heading {
    match flag {
        Flag::Reliable => Heading::flag(flag.name(), "Reliable").sampled().help(
            "False where a few samples carry the estimate of capacity, where the runs are too \
             short to forget their start, where the analysis of the standard protocol is rough, or \
             where an allocation rests on such a value",
        ),
        Flag::DelayReliable => Heading::flag(flag.name(), "Delay reliable").sampled().help(
            "Whether the queues settled and, for a share of late bits or a largest load, enough \
             late bits were seen",
        ),
        Flag::InputReliable => Heading::flag(flag.name(), "Input reliable")
            .sampled()
            .showing(Showing::UnlessTrue)
            .help(
                "False where what the row took from another stage is not reliable, or is a \
                 statistic that leaves out rows without a value",
            ),
    }
}
