//! The summary of a site. Stations have the columns of any simulation, and Wi-Fi's start with
//! `wifi_`.

use effcap_sim::Capacity;
use effcap_sim::site::{LinkPerformance, RadioKind};

use super::case::SiteCase;
use super::headings::{
    FILE_THROUGHPUT, FILE_THROUGHPUT_P05, FILE_THROUGHPUT_P50, LOST_SHARE, OF_CHANNEL, OF_QUEUE,
};
use super::links::{is_stable, lost_share};
use super::pool::{KindFindings, Laggard, LoadFindings, SitePool};
use crate::base::{Flag, Result, Unit};
use crate::dataset::TableBuilder;
use crate::stages::delays::QueueFindings;
use crate::stages::fields::{Field, estimate, value, vouched};
use crate::stages::grid_stage::push_row;
use crate::syntax::Choice;
use crate::vocabulary::Heading;
use crate::vocabulary::choices::Estimator;
use crate::vocabulary::headings::{
    ADMISSIBLE_RATE, ATTEMPTS, DELAY_METHOD, DELAY_P50, DELAY_P99, DELAY_P999, EFFECTIVE_CAPACITY,
    FEASIBLE, LAA_COLLISION_PROBABILITY, LAA_SHARE, LATE_SHARE, MEAN_DELAY, SHORTEST_DELAY, STABLE,
    THROUGHPUT, WIFI_COLLISION_PROBABILITY, WIFI_SHARE, of_flag,
};

pub(super) struct SiteRow {
    stations: Option<KindFindings>,
    wifi: Option<KindFindings>,
    capacity: Option<Capacity>,
    load: Option<LoadFindings>,
    slowest: Option<Laggard>,
    latest: Option<Laggard>,
    delay_reliable: Option<bool>,
}

fn pooled(kind: &Option<KindFindings>) -> Option<&LinkPerformance> {
    Some(&kind.as_ref()?.kind.pooled)
}

fn queue(kind: &Option<KindFindings>) -> QueueFindings {
    kind.as_ref().map(|kind| kind.queue).unwrap_or_default()
}

const fn rate(name: &'static str, label: &'static str, help: &'static str) -> Heading {
    Heading::real(name, label, Unit::BitRate).help(help)
}

const fn delay(name: &'static str, label: &'static str, help: &'static str) -> Heading {
    Heading::real(name, label, Unit::Seconds).help(help)
}

pub(super) const SITE_SUMMARY: &[Field<SiteRow>] = &[
    estimate(ADMISSIBLE_RATE, OF_QUEUE, |row| row.load.as_ref()?.mean),
    estimate(
        rate(
            "least_admissible_rate",
            "Least admissible mean rate",
            "Of a site's several drops, the least `admissible_rate`, which itself is their mean",
        ),
        OF_QUEUE,
        |row| row.load.as_ref()?.least,
    ),
    vouched(FEASIBLE, OF_QUEUE, |row| row.load.as_ref().and_then(|load| load.feasible).into()),
    estimate(SHORTEST_DELAY, OF_QUEUE, |row| row.load.as_ref()?.shortest_delay),
    value(
        Heading::text("limiting_link", "Limiting link")
            .sampled()
            .help("A site's first link to miss the delay target as the load rises"),
        |row| row.load.as_ref().and_then(|load| load.limiting_link.clone()).into(),
    ),
    estimate(EFFECTIVE_CAPACITY, OF_CHANNEL, |row| Some(row.capacity?.bits_per_second)),
    estimate(THROUGHPUT, OF_CHANNEL, |row| Some(pooled(&row.stations)?.throughput)),
    estimate(
        rate("wifi_throughput", "Wi-Fi throughput", "The mean rate of one of a site's Wi-Fi links"),
        OF_CHANNEL,
        |row| Some(pooled(&row.wifi)?.throughput),
    ),
    estimate(LAA_COLLISION_PROBABILITY, OF_CHANNEL, |row| {
        pooled(&row.stations)?.collision_probability
    }),
    estimate(WIFI_COLLISION_PROBABILITY, OF_CHANNEL, |row| {
        pooled(&row.wifi)?.collision_probability
    }),
    estimate(LAA_SHARE, OF_CHANNEL, |row| Some(pooled(&row.stations)?.share)),
    estimate(WIFI_SHARE, OF_CHANNEL, |row| Some(pooled(&row.wifi)?.share)),
    estimate(LATE_SHARE, OF_QUEUE, |row| Some(queue(&row.stations).late?.share)),
    estimate(LOST_SHARE, OF_CHANNEL, |row| lost_share(pooled(&row.stations)?)),
    estimate(
        Heading::real("wifi_lost_share", "Wi-Fi share lost", Unit::Fraction)
            .help("`lost_share` of a site's Wi-Fi links together"),
        OF_CHANNEL,
        |row| lost_share(pooled(&row.wifi)?),
    ),
    estimate(MEAN_DELAY, OF_QUEUE, |row| queue(&row.stations).mean),
    estimate(DELAY_P50, OF_QUEUE, |row| queue(&row.stations).median),
    estimate(DELAY_P99, OF_QUEUE, |row| queue(&row.stations).p99),
    estimate(DELAY_P999, OF_QUEUE, |row| queue(&row.stations).p999),
    estimate(FILE_THROUGHPUT, OF_QUEUE, |row| Some(queue(&row.stations).files?.mean)),
    estimate(FILE_THROUGHPUT_P50, OF_QUEUE, |row| Some(queue(&row.stations).files?.median)),
    estimate(FILE_THROUGHPUT_P05, OF_QUEUE, |row| {
        Some(queue(&row.stations).files?.fifth_percentile)
    }),
    estimate(
        Heading::real("wifi_late_share", "Wi-Fi share of bits late", Unit::Fraction)
            .help("`late_share` of a site's Wi-Fi links together"),
        OF_QUEUE,
        |row| Some(queue(&row.wifi).late?.share),
    ),
    estimate(
        delay("wifi_mean_delay", "Wi-Fi mean delay", "`mean_delay` of a site's Wi-Fi links"),
        OF_QUEUE,
        |row| queue(&row.wifi).mean,
    ),
    estimate(
        delay("wifi_delay_p50", "Wi-Fi median delay", "`delay_p50` of a site's Wi-Fi links"),
        OF_QUEUE,
        |row| queue(&row.wifi).median,
    ),
    estimate(
        delay(
            "wifi_delay_p99",
            "Wi-Fi 99th percentile delay",
            "`delay_p99` of a site's Wi-Fi links",
        ),
        OF_QUEUE,
        |row| queue(&row.wifi).p99,
    ),
    estimate(
        rate(
            "wifi_file_throughput",
            "Wi-Fi mean file throughput",
            "`file_throughput` of a site's Wi-Fi links",
        ),
        OF_QUEUE,
        |row| Some(queue(&row.wifi).files?.mean),
    ),
    estimate(
        rate(
            "wifi_file_throughput_p50",
            "Wi-Fi median file throughput",
            "`file_throughput_p50` of a site's Wi-Fi links",
        ),
        OF_QUEUE,
        |row| Some(queue(&row.wifi).files?.median),
    ),
    estimate(
        rate(
            "wifi_file_throughput_p05",
            "Wi-Fi 5th percentile file throughput",
            "`file_throughput_p05` of a site's Wi-Fi links",
        ),
        OF_QUEUE,
        |row| Some(queue(&row.wifi).files?.fifth_percentile),
    ),
    value(
        Heading::text("worst_link", "Worst link")
            .sampled()
            .help("The link of a site, of either kind, with the least throughput"),
        |row| row.slowest.as_ref().map(|link| link.label.clone()).into(),
    ),
    estimate(
        rate(
            "worst_throughput",
            "Worst link's throughput",
            "The throughput of `worst_link`; its interval makes no allowance for the choice",
        ),
        OF_CHANNEL,
        |row| Some(row.slowest.as_ref()?.throughput),
    ),
    value(
        Heading::text("latest_link", "Latest link").sampled().help(
            "An overloaded link of a site, or else the one with the largest late share, and then \
             the longest mean delay",
        ),
        |row| row.latest.as_ref().map(|link| link.label.clone()).into(),
    ),
    estimate(
        Heading::real("worst_late_share", "Latest link's share of bits late", Unit::Fraction)
            .help("`late_share` of `latest_link`"),
        OF_QUEUE,
        |row| Some(row.latest.as_ref()?.queue.late?.share),
    ),
    estimate(
        delay("worst_mean_delay", "Latest link's mean delay", "`mean_delay` of `latest_link`"),
        OF_QUEUE,
        |row| row.latest.as_ref()?.queue.mean,
    ),
    value(
        Heading::count("overloaded_links", "Overloaded links")
            .sampled()
            .help("The links that do not keep up with their load, in all of a site's drops"),
        |row| row.is_stable().map(|_| row.kinds().map(overloaded_links).sum::<u64>()).into(),
    ),
    value(of_flag(Flag::Reliable), |row| {
        (row.kinds().all(|it| it.is_reliable) && row.capacity.is_none_or(|it| it.reliable)).into()
    }),
    value(ATTEMPTS, |row| row.kinds().map(|it| it.kind.pooled.attempts).sum::<u64>().into()),
    value(STABLE, |row| row.is_stable().into()),
    value(of_flag(Flag::DelayReliable), |row| row.delay_reliable.into()),
    value(DELAY_METHOD, |row| row.delay_method().map(Estimator::name).into()),
];

fn overloaded_links(kind: &KindFindings) -> u64 {
    kind.kind.overloaded_links
}

impl SiteRow {
    fn new(site: &SiteCase, pool: &SitePool) -> Self {
        let mut row = Self {
            stations: pool.of_kind(site, RadioKind::Laa),
            wifi: pool.of_kind(site, RadioKind::Wifi),
            capacity: None,
            load: pool.largest_load(),
            slowest: pool.slowest.clone(),
            latest: pool.latest.clone(),
            delay_reliable: None,
        };
        // The flag is about the largest load where that is sought, and otherwise about both kinds.
        let of_kinds = row.kinds().filter_map(|it| it.queue.is_reliable).reduce(|a, b| a && b);
        row.delay_reliable = row.load.as_ref().map(|load| load.is_reliable).or(of_kinds);
        if let Some(flag) = row.delay_reliable {
            let kinds = row.stations.iter_mut().chain(&mut row.wifi).map(|it| &mut it.queue);
            for queue in kinds.chain(row.latest.as_mut().map(|link| &mut link.queue)) {
                *queue = queue.under(flag);
            }
        }
        row
    }

    fn kinds(&self) -> impl Iterator<Item = &KindFindings> {
        self.stations.iter().chain(&self.wifi)
    }

    fn is_stable(&self) -> Option<bool> {
        self.kinds().filter_map(|it| is_stable(&it.kind.pooled)).reduce(|a, b| a && b)
    }

    /// Splitting, if it had a part in either kind's late share.
    fn delay_method(&self) -> Option<Estimator> {
        let methods = self.kinds().filter_map(|kind| Some(kind.queue.late?.method));
        methods.max_by_key(|&method| method == Estimator::Splitting)
    }
}

/// A row for each θ.
pub(super) fn push_summary(
    table: &mut TableBuilder,
    site: &SiteCase,
    pool: &SitePool,
) -> Result<()> {
    let mut row = SiteRow::new(site, pool);
    for (index, theta) in site.case.thetas.values().enumerate() {
        row.capacity = row.stations.as_ref().and_then(|stations| pool.capacity(stations, index));
        push_row(table, &site.case.at_theta(theta), SITE_SUMMARY, &row)?;
    }
    Ok(())
}
