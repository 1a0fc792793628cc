//! The drops of one point, pooled by the kinds of their links.

use effcap_model::Traffic;
use effcap_sim::site::{KindPerformance, RadioKind, SiteTally};
use effcap_sim::{Capacity, Estimate, LargestLoad};

use super::case::{SiteCase, has_files};
use super::links::{DropFindings, LinkOutcome, is_measured_well, is_stable, queue_findings};
use crate::base::Result;
use crate::stages::delays::{Lateness, QueueFindings};
use crate::vocabulary::Param;
use crate::vocabulary::choices::Estimator;

/// The weighted mean of estimates from the same runs. Its interval is the mean of theirs, which
/// holds however they are correlated.
fn weighted_mean(terms: &[(Estimate, f64)]) -> Option<Estimate> {
    let total: f64 = terms.iter().map(|term| term.1).sum();
    let (mut value, mut low, mut high) = (0.0, 0.0, 0.0);
    for (estimate, weight) in terms {
        let ends = estimate.interval.unwrap_or((estimate.value, estimate.value));
        value += estimate.value * weight / total;
        low += ends.0 * weight / total;
        high += ends.1 * weight / total;
    }
    let mut mean = terms.first()?.0;
    mean.value = value;
    mean.interval = terms.iter().any(|term| term.0.interval.is_some()).then_some((low, high));
    Some(mean)
}

/// The estimate of the one drop, or the mean of several with its interval over them.
fn over_drops(estimates: &[Estimate]) -> Option<Estimate> {
    if let [only] = estimates {
        return Some(*only);
    }
    let values: Vec<f64> = estimates.iter().map(|estimate| estimate.value).collect();
    let mut mean = Estimate::of_mean(&values)?;
    mean.interval = mean.interval.map(|(low, high)| (low.max(0.0), high));
    Some(mean)
}

fn label(found: &DropFindings, link: usize, site: &SiteCase) -> String {
    let [name, to] = found.ends(link);
    match site.drops() {
        1 => format!("{name} → {to}"),
        _ => format!("{name} → {to} in drop {}", found.site().number()),
    }
}

/// The link that is the worst so far.
#[derive(Debug, Clone)]
pub(super) struct Laggard {
    rank: [f64; 3],
    pub label: String,
    pub throughput: Estimate,
    pub queue: QueueFindings,
}

/// What the library's tally does not know of one kind's links.
#[derive(Default)]
struct KindPool {
    /// For each drop.
    late_shares: Vec<Estimate>,
    /// The largest late share of any link.
    latest: Option<Lateness>,
    has_split: bool,
    /// For each θ, each drop's mean capacity.
    capacities: Vec<Vec<Capacity>>,
    has_small_packets: bool,
    has_a_rough_link: bool,
}

impl KindPool {
    fn add(&mut self, found: &DropFindings, kind: RadioKind, thetas: usize) {
        let (mut shares, mut links) = (Vec::new(), Vec::new());
        for link in found.site().links_of(kind) {
            let (outcome, load) = (&found.links[link], found.site().links()[link].load);
            let is_poisson = matches!(load.map(|it| it.traffic), Some(Traffic::Poisson { .. }));
            self.has_small_packets |= is_poisson && !has_files(load);
            self.has_a_rough_link |= !is_measured_well(&outcome.plain);
            if let Some((late, load)) = outcome.late.zip(load) {
                shares.push((late.share, load.arrival_rate.0));
                self.has_split |= late.method == Estimator::Splitting;
                if self.latest.is_none_or(|latest| late.share.value > latest.share.value) {
                    self.latest = Some(late);
                }
            }
            links.push(outcome);
        }
        self.late_shares.extend(weighted_mean(&shares));
        self.capacities.resize(thetas, Vec::new());
        for (theta, means) in self.capacities.iter_mut().enumerate() {
            means.extend(mean_capacity(&links, theta));
        }
    }

    fn capacity(&self, theta: usize) -> Option<Capacity> {
        let drops = self.capacities.get(theta)?;
        let mut mean = *drops.first()?;
        let estimates: Vec<Estimate> = drops.iter().map(|drop| drop.bits_per_second).collect();
        mean.bits_per_second = over_drops(&estimates)?;
        mean.reliable = drops.iter().all(|drop| drop.reliable);
        Some(mean)
    }

    /// From the links' own shares, each at its own bound.
    fn mean_share(&self) -> Option<Lateness> {
        Some(Lateness { share: over_drops(&self.late_shares)?, ..self.latest? })
    }

    /// That, if splitting gave any of them.
    fn split_share(&self) -> Option<Lateness> {
        Some(Lateness {
            method: Estimator::Splitting,
            ..self.mean_share().filter(|_| self.has_split)?
        })
    }
}

/// `None` unless every link has a capacity.
fn mean_capacity(links: &[&LinkOutcome], theta: usize) -> Option<Capacity> {
    let all: Vec<Capacity> =
        links.iter().map(|link| link.capacities.get(theta).copied()).collect::<Option<_>>()?;
    let terms: Vec<_> = all.iter().map(|capacity| (capacity.bits_per_second, 1.0)).collect();
    let mut mean = *all.first()?;
    mean.bits_per_second = weighted_mean(&terms)?;
    mean.reliable = all.iter().all(|capacity| capacity.reliable);
    Some(mean)
}

/// The links of one kind in all drops.
pub(super) struct KindFindings {
    pub kind: KindPerformance,
    pub queue: QueueFindings,
    pub is_reliable: bool,
}

/// The largest loads of all drops.
#[derive(Debug, Clone, Default)]
pub(super) struct LoadFindings {
    pub mean: Option<Estimate>,
    /// Of several drops.
    pub least: Option<Estimate>,
    pub feasible: Option<bool>,
    pub shortest_delay: Option<Estimate>,
    pub limiting_link: Option<String>,
    pub is_reliable: bool,
}

pub(super) struct SitePool {
    tally: SiteTally,
    stations: KindPool,
    wifi: KindPool,
    /// Each with its limiting link.
    loads: Vec<(LargestLoad, Option<String>)>,
    pub slowest: Option<Laggard>,
    pub latest: Option<Laggard>,
}

impl SitePool {
    pub fn new(site: &SiteCase) -> Self {
        let (stations, wifi, loads, slowest, latest) = Default::default();
        let tally = SiteTally::new(&site.thetas, site.bound());
        Self { tally, stations, wifi, loads, slowest, latest }
    }

    pub fn add(&mut self, site: &SiteCase, found: &DropFindings) -> Result<()> {
        self.tally.add(&found.tally)?;
        self.stations.add(found, RadioKind::Laa, site.thetas.len());
        self.wifi.add(found, RadioKind::Wifi, 0);
        if let Some(load) = found.largest {
            self.loads.push((load, load.limiting_queue.map(|link| label(found, link, site))));
        }
        for (link, LinkOutcome { plain, late, .. }) in found.links.iter().enumerate() {
            let (throughput, queue) = (plain.throughput, found.queue(link));
            let share = late.map_or(0.0, |late| late.share.value);
            let lateness = is_stable(plain).map(|is_stable| match is_stable {
                true => [0.0, share, queue.mean.map_or(0.0, |mean| mean.value)],
                false => [1.0, -throughput.value, 0.0],
            });
            let slowness = Some([-throughput.value, 0.0, 0.0]);
            for (worst, rank) in [(&mut self.slowest, slowness), (&mut self.latest, lateness)] {
                let Some(rank) = rank else { continue };
                if worst.as_ref().is_none_or(|worst| rank > worst.rank) {
                    let label = label(found, link, site);
                    *worst = Some(Laggard { rank, label, throughput, queue });
                }
            }
        }
        Ok(())
    }

    /// `None` if no radio of this kind sends.
    pub fn of_kind(&self, site: &SiteCase, kind: RadioKind) -> Option<KindFindings> {
        let pool = if kind == RadioKind::Laa { &self.stations } else { &self.wifi };
        let kind = self.tally.kind(kind)?;
        let delays = kind.pooled.delays.as_ref().zip(site.bound());
        let late = delays.filter(|_| !site.has_own_bounds()).map(|(delays, bound)| {
            let direct = Lateness::direct(delays.as_ref(), bound);
            let is_forced = site.point().is(Param::Estimator, Estimator::Splitting);
            let is_better = |split: &Lateness| split.is_reliable || !direct.is_reliable;
            pool.split_share().filter(|split| is_forced || is_better(split)).unwrap_or(direct)
        });
        let is_stable = kind.pooled.delays.is_some();
        let late =
            late.or_else(|| pool.mean_share().filter(|_| is_stable && site.has_own_bounds()));
        Some(KindFindings {
            queue: queue_findings(&kind.pooled, late, !pool.has_small_packets),
            is_reliable: kind.pooled.reliable || !pool.has_a_rough_link,
            kind,
        })
    }

    /// The stations' mean capacity at the θ of this index.
    pub fn capacity(&self, stations: &KindFindings, theta: usize) -> Option<Capacity> {
        let pooled = stations.kind.pooled.capacities.get(theta).copied();
        pooled.filter(|it| it.reliable).or_else(|| self.stations.capacity(theta))
    }

    /// `None` unless the largest load is sought.
    pub fn largest_load(&self) -> Option<LoadFindings> {
        let rate = |load: &LargestLoad| load.admissible_rate.map_or(0.0, |rate| rate.value);
        let (worst, link) = self.loads.iter().min_by(|a, b| rate(&a.0).total_cmp(&rate(&b.0)))?;
        let loads = || self.loads.iter().map(|(load, _)| load);
        let rates: Option<Vec<Estimate>> = loads().map(|load| load.admissible_rate).collect();
        let is_refuted = loads().any(|load| load.feasible == Some(false));
        let is_known = is_refuted || loads().all(|load| load.feasible.is_some());
        let shortest_delays = loads().filter_map(|load| load.shortest_delay);
        Some(LoadFindings {
            mean: rates.and_then(|rates| over_drops(&rates)),
            least: worst.admissible_rate.filter(|_| self.loads.len() > 1),
            feasible: is_known.then_some(!is_refuted),
            shortest_delay: shortest_delays.max_by(|a, b| a.value.total_cmp(&b.value)),
            limiting_link: link.clone(),
            is_reliable: loads().all(|load| load.doubt.is_none()),
        })
    }
}
