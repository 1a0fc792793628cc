//! The rows of a site's links, and of their tails.

use effcap_sim::site::{LinkPerformance, QueueCondition, RadioKind, RadioPosition, SiteLink};
use effcap_sim::{Capacity, Estimate, LargestLoad};

use super::case::SiteCase;
use super::headings::{
    FILE_THROUGHPUT, FILE_THROUGHPUT_P05, FILE_THROUGHPUT_P50, LOST_SHARE, OF_CHANNEL, OF_QUEUE,
};
use super::links::{DropFindings, is_measured_well, is_stable, lost_share};
use crate::base::{Flag, Result, Role, Unit, Value};
use crate::dataset::TableBuilder;
use crate::plan::FlowTarget;
use crate::stages::delays::{Lateness, QueueFindings, Verdict};
use crate::stages::fields::{Field, estimate, value, vouched};
use crate::stages::grid_stage::push_row;
use crate::syntax::Choice;
use crate::vocabulary::Heading;
use crate::vocabulary::headings::{
    ADMISSIBLE_RATE, ATTEMPTS, DELAY, DELAY_METHOD, DELAY_P50, DELAY_P99, DELAY_P999, DROP,
    EFFECTIVE_CAPACITY, FEASIBLE, LATE_SHARE, MEAN_DELAY, NAME, SHORTEST_DELAY, STABLE, THROUGHPUT,
    VERDICT, of_flag,
};

/// What tells one link from another.
#[derive(Clone)]
struct LinkIdentity {
    drop: u64,
    name: String,
    to: String,
    link: SiteLink,
}

pub(super) struct LinkRow {
    who: LinkIdentity,
    positions: [Option<RadioPosition>; 2],
    cannot_hear: Option<String>,
    plain: LinkPerformance,
    capacity: Option<Capacity>,
    queue: QueueFindings,
    /// For a station's link.
    largest: Option<LargestLoad>,
    limits_load: Option<bool>,
    target: FlowTarget,
}

pub(super) struct LinkTailRow {
    who: LinkIdentity,
    stable: Option<bool>,
    late: Option<Lateness>,
}

const SENDER: Heading = NAME.role(Role::Axis);
const RECEIVER: Heading =
    Heading::text("to", "Receiver").role(Role::Axis).help("The receiver of a site's link");
const NODE_KIND: Heading = Heading::text("node_kind", "Kind")
    .role(Role::Setting)
    .help("The `kind` of a link's sender as it is described, even under `laa_as_wifi`");

const fn coordinate(name: &'static str, label: &'static str, help: &'static str) -> Heading {
    Heading::real(name, label, Unit::Meters).role(Role::Setting).help(help)
}

fn condition(row: &LinkRow) -> Value {
    Value::from(match row.plain.condition {
        QueueCondition::Saturated => "saturated",
        QueueCondition::Stable => "stable",
        _ => "overloaded",
    })
}

fn late_share(row: &LinkRow) -> Option<Estimate> {
    Some(row.queue.late?.share)
}

/// `None` without a `violation` of its own.
fn verdict(row: &LinkRow) -> Option<Verdict> {
    let violation = row.target.violation?;
    let is_behind =
        row.plain.throughput.interval.zip(row.who.link.load).is_some_and(|(carried, load)| {
            row.plain.condition == QueueCondition::Overloaded
                && carried.1 < (1.0 - violation) * load.arrival_rate.0
        });
    Some(match row.queue.late.filter(|late| late.is_reliable) {
        Some(late) => Verdict::at_most(late.share, violation),
        None if is_behind => Verdict::Fails,
        None => Verdict::Undecided,
    })
}

pub(super) const LINKS: &[Field<LinkRow>] = &[
    value(DROP, |row| row.who.drop.into()),
    value(SENDER, |row| row.who.name.clone().into()),
    value(RECEIVER, |row| row.who.to.clone().into()),
    value(NODE_KIND, |row| row.who.link.kind.name().into()),
    value(coordinate("x_m", "Sender's x", "Where a link's sender is, along the floor"), |row| {
        row.positions[0].map(|at| at.x.0).into()
    }),
    value(coordinate("y_m", "Sender's y", "Where a link's sender is, across the floor"), |row| {
        row.positions[0].map(|at| at.y.0).into()
    }),
    value(coordinate("to_x_m", "Receiver's x", "Where its receiver is, along the floor"), |row| {
        row.positions[1].map(|at| at.x.0).into()
    }),
    value(coordinate("to_y_m", "Receiver's y", "Where its receiver is, across the floor"), |row| {
        row.positions[1].map(|at| at.y.0).into()
    }),
    estimate(ADMISSIBLE_RATE, OF_QUEUE, |row| row.largest?.admissible_rate),
    vouched(FEASIBLE, OF_QUEUE, |row| row.largest.and_then(|it| it.feasible).into()),
    estimate(SHORTEST_DELAY, OF_QUEUE, |row| row.largest?.shortest_delay),
    value(
        Heading::flag("limits_load", "Limits the load")
            .sampled()
            .help("Whether this link is the first to miss the delay target as the load rises"),
        |row| row.limits_load.into(),
    ),
    estimate(THROUGHPUT, OF_CHANNEL, |row| Some(row.plain.throughput)),
    estimate(EFFECTIVE_CAPACITY, OF_CHANNEL, |row| Some(row.capacity?.bits_per_second)),
    estimate(
        Heading::real("share", "Share of time", Unit::Fraction)
            .help("The share of time in a link's successful bursts"),
        OF_CHANNEL,
        |row| Some(row.plain.share),
    ),
    estimate(
        Heading::real("collision_probability", "Collision probability", Unit::Fraction)
            .help("The share of a link's attempts that fail, for whatever reason"),
        OF_CHANNEL,
        |row| row.plain.collision_probability,
    ),
    value(
        Heading::text("queue", "Queue").sampled().help(
            "A link is `saturated` (it has no load, and always has data), `stable` or `overloaded`",
        ),
        condition,
    ),
    value(
        Heading::real("offered_rate", "Offered load", Unit::BitRate).help("A link's mean load"),
        |row| row.who.link.load.map(|load| load.arrival_rate.0).into(),
    ),
    value(
        Heading::real("flow_delay_bound", "Flow's delay bound", Unit::Seconds)
            .role(Role::Setting)
            .help("A flow's own `delay_bound`, at which its `late_share` is measured"),
        |row| row.target.bound.map(|bound| bound.0).into(),
    ),
    value(
        Heading::real("flow_violation", "Flow's violation probability", Unit::Fraction)
            .role(Role::Setting)
            .help("A flow's own `violation`, against which it gets its `verdict`"),
        |row| row.target.violation.into(),
    ),
    estimate(LATE_SHARE, OF_QUEUE, late_share),
    value(VERDICT, |row| verdict(row).map(Verdict::name).into()),
    estimate(LOST_SHARE, OF_CHANNEL, |row| lost_share(&row.plain)),
    estimate(
        Heading::real("mean_mcs", "Mean MCS", Unit::None)
            .help("The mean level of a real link's bursts or transport blocks, counted from 0"),
        OF_CHANNEL,
        |row| row.plain.mean_mcs,
    ),
    estimate(MEAN_DELAY, OF_QUEUE, |row| row.queue.mean),
    estimate(DELAY_P50, OF_QUEUE, |row| row.queue.median),
    estimate(DELAY_P99, OF_QUEUE, |row| row.queue.p99),
    estimate(DELAY_P999, OF_QUEUE, |row| row.queue.p999),
    estimate(FILE_THROUGHPUT, OF_QUEUE, |row| Some(row.queue.files?.mean)),
    estimate(FILE_THROUGHPUT_P50, OF_QUEUE, |row| Some(row.queue.files?.median)),
    estimate(FILE_THROUGHPUT_P05, OF_QUEUE, |row| Some(row.queue.files?.fifth_percentile)),
    value(
        Heading::real("snr", "SNR", Unit::Decibels)
            .help("A link's signal over the noise; null if its receiver is out of range"),
        |row| row.who.link.snr.map(|snr| snr.0).into(),
    ),
    value(
        Heading::real("link_required_sinr", "Link's required SINR", Unit::Decibels)
            .help("The SINR below which a link's bursts fail"),
        |row| row.who.link.required_sinr.0.into(),
    ),
    value(
        Heading::real("link_rate", "Link's rate", Unit::BitRate)
            .help("A link's rate during the data of a burst; for a real one, at the level that it starts at"),
        |row| row.who.link.rate.0.into(),
    ),
    value(
        Heading::text("cannot_hear", "Cannot hear").help(
            "The senders that can each spoil a link and that its sender does not sense, separated \
             by `;`",
        ),
        |row| row.cannot_hear.clone().into(),
    ),
    value(of_flag(Flag::Reliable), |row| {
        (is_measured_well(&row.plain) && row.capacity.is_none_or(|it| it.reliable)).into()
    }),
    value(ATTEMPTS, |row| row.plain.attempts.into()),
    value(STABLE, |row| is_stable(&row.plain).into()),
    value(of_flag(Flag::DelayReliable), |row| row.queue.is_reliable.into()),
    value(DELAY_METHOD, |row| row.queue.late.map(|late| late.method.name()).into()),
];

pub(super) const LINK_TAILS: &[Field<LinkTailRow>] = &[
    value(DROP, |row| row.who.drop.into()),
    value(SENDER, |row| row.who.name.clone().into()),
    value(RECEIVER, |row| row.who.to.clone().into()),
    value(NODE_KIND, |row| row.who.link.kind.name().into()),
    value(DELAY, |row| row.late.map(|late| late.delay.0).into()),
    estimate(LATE_SHARE, OF_QUEUE, |row| Some(row.late?.share)),
    value(STABLE, |row| row.stable.into()),
    value(of_flag(Flag::DelayReliable), |row| row.late.map(|late| late.is_reliable).into()),
    value(DELAY_METHOD, |row| row.late.map(|late| late.method.name()).into()),
];

fn identity(found: &DropFindings, link: usize) -> LinkIdentity {
    let [name, to] = found.ends(link).map(str::to_owned);
    LinkIdentity { drop: found.site().number(), name, to, link: found.site().links()[link] }
}

/// For each link, the senders that spoil it unheard.
fn unheard(found: &DropFindings) -> Vec<Vec<&str>> {
    let mut names = vec![Vec::new(); found.links.len()];
    for hidden in found.site().hidden_senders().into_iter().filter(|hidden| !hidden.is_heard) {
        names[hidden.link].push(found.site().radios()[hidden.radio].name.as_str());
    }
    names
}

fn link_row(site: &SiteCase, found: &DropFindings, link: usize, unheard: &[&str]) -> LinkRow {
    let who = identity(found, link);
    let largest = found.largest.filter(|_| who.link.kind == RadioKind::Laa);
    let queue = found.queue(link);
    LinkRow {
        positions: [who.link.sender, who.link.receiver]
            .map(|radio| found.site().radios()[radio].position),
        cannot_hear: (!unheard.is_empty()).then(|| unheard.join(";")),
        plain: found.links[link].plain.clone(),
        capacity: None,
        queue: largest.map_or(queue, |largest| queue.under(largest.doubt.is_none())),
        largest,
        limits_load: largest.and_then(|it| it.limiting_queue).map(|limiting| limiting == link),
        target: site.target(&who.link),
        who,
    }
}

/// A row for each link and θ.
pub(super) fn push_links(
    table: &mut TableBuilder,
    site: &SiteCase,
    found: &DropFindings,
) -> Result<()> {
    for (link, unheard) in unheard(found).iter().enumerate() {
        let mut row = link_row(site, found, link, unheard);
        for (index, theta) in site.case.thetas.values().enumerate() {
            row.capacity = found.links[link].capacities.get(index).copied();
            push_row(table, &site.case.at_theta(theta), LINKS, &row)?;
        }
    }
    Ok(())
}

/// For each link with a load, a row for each delay of its tail, or else one row that
/// says that it is overloaded.
pub(super) fn push_tails(
    table: &mut TableBuilder,
    site: &SiteCase,
    found: &DropFindings,
) -> Result<()> {
    for (link, outcome) in found.links.iter().enumerate() {
        let stable = is_stable(&outcome.plain);
        let mut row = LinkTailRow { who: identity(found, link), stable, late: None };
        if outcome.tail.is_empty() && stable.is_some() {
            push_row(table, &site.case, LINK_TAILS, &row)?;
        }
        for &late in &outcome.tail {
            row.late = Some(late);
            push_row(table, &site.case, LINK_TAILS, &row)?;
        }
    }
    Ok(())
}
