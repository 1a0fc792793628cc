//! The links of each kind together, over one drop or many.

use effcap_model::units::Seconds;
use effcap_model::{Error, QosExponent};

use super::drop_tally::DropTally;
use super::performance::{LinkPerformance, QueueCondition, QueueVerdict};
use super::record::LinkRecord;
use crate::checks::invalid;
use crate::site::input::radio::RadioKind;
use crate::statistics::capacity::CapacityDraft;
use crate::statistics::estimate::Estimate;

/// Drops are dealt in turn to this many groups, which are then the independent units.
const DROP_GROUPS: usize = 64;

/// The link that did worst. Its interval is its own, and makes no allowance for the choice.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct WorstLink {
    /// The number of its drop.
    pub drop: u64,
    /// Its index in that drop.
    pub link: usize,
    /// The name of its sender.
    pub name: String,
    /// The name of its receiver.
    pub to: String,
    /// Its result.
    pub performance: LinkPerformance,
}

/// All links whose senders are described as one kind.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct KindPerformance {
    /// Their pooled result. Its intervals are over drops if there are several, and otherwise over
    /// replications.
    pub pooled: LinkPerformance,
    /// How many there are in a drop.
    pub links: usize,
    /// How many are overloaded, in all drops together.
    pub overloaded_links: u64,
    /// The one with the least throughput.
    pub slowest: WorstLink,
    /// Of those with a load: an overloaded one, or else the one with the largest late share, and
    /// then the longest mean delay.
    pub latest: Option<WorstLink>,
}

/// The links of a kind, summed over some drops or some replications.
#[derive(Debug, Clone, Default)]
struct PooledLinks {
    groups: Vec<LinkRecord>,
    /// For each θ, the mean over the links.
    capacities: Vec<CapacityDraft>,
}

#[derive(Debug, Clone)]
struct KindTally {
    links: usize,
    drops: usize,
    /// By groups of replications; it serves while there is one drop.
    last_drop: PooledLinks,
    /// For each group of drops: one record, and the sums of its drops' capacities.
    by_drops: Vec<PooledLinks>,
    are_all_saturated: bool,
    verdict: QueueVerdict,
    overloaded_links: u64,
    /// Each with the rank by which it is the worst.
    slowest: Option<([f64; 3], WorstLink)>,
    latest: Option<([f64; 3], WorstLink)>,
}

fn add_capacities(sums: &mut Vec<CapacityDraft>, drafts: &[CapacityDraft], weight: f64) {
    sums.resize(sums.len().max(drafts.len()), CapacityDraft::default());
    for (sum, draft) in sums.iter_mut().zip(drafts) {
        sum.add(draft, weight);
    }
}

/// The higher, the worse; `None` without a load.
fn lateness(performance: &LinkPerformance, bound: Option<Seconds>) -> Option<[f64; 3]> {
    if performance.condition == QueueCondition::Overloaded {
        return Some([1.0, -performance.throughput.value, 0.0]);
    }
    let delays = performance.delays.as_ref()?;
    let mean = delays.mean().map_or(delays.longest().0, |mean| mean.value);
    Some([0.0, bound.map_or(0.0, |bound| delays.late_share(bound).value), mean])
}

fn keep_worse(worst: &mut Option<([f64; 3], WorstLink)>, rank: [f64; 3], link: &WorstLink) {
    if worst.as_ref().is_none_or(|(worst, _)| rank > *worst) {
        *worst = Some((rank, link.clone()));
    }
}

impl KindTally {
    fn new() -> Self {
        Self {
            links: 0,
            drops: 0,
            last_drop: PooledLinks::default(),
            by_drops: Vec::new(),
            are_all_saturated: true,
            verdict: QueueVerdict::SATURATED,
            overloaded_links: 0,
            slowest: None,
            latest: None,
        }
    }

    fn add_link(
        &mut self,
        tally: &DropTally,
        link: usize,
        thetas: &[QosExponent],
        bound: Option<Seconds>,
    ) -> Option<()> {
        let (performance, drafts) = tally.link_with_drafts(link, thetas)?;
        let groups = tally.groups(link);
        self.last_drop.groups.resize(groups.len(), LinkRecord::default());
        for (sum, group) in self.last_drop.groups.iter_mut().zip(groups) {
            sum.add_link(group);
        }
        add_capacities(&mut self.last_drop.capacities, &drafts, 1.0 / self.links as f64);
        self.are_all_saturated &= performance.condition == QueueCondition::Saturated;
        self.verdict = self.verdict.with(QueueVerdict::of_link(groups));
        self.overloaded_links += u64::from(performance.condition == QueueCondition::Overloaded);

        let site = tally.site();
        let ends = site.links()[link];
        let [name, to] =
            [ends.sender, ends.receiver].map(|radio| site.radios()[radio].name.clone());
        let candidate = WorstLink { drop: site.number(), link, name, to, performance };
        keep_worse(
            &mut self.slowest,
            [-candidate.performance.throughput.value, 0.0, 0.0],
            &candidate,
        );
        if let Some(rank) = lateness(&candidate.performance, bound) {
            keep_worse(&mut self.latest, rank, &candidate);
        }
        Some(())
    }

    /// Adds the last drop to its group.
    fn close_drop(&mut self) {
        let group = self.drops % DROP_GROUPS;
        if group == self.by_drops.len() {
            self.by_drops
                .push(PooledLinks { groups: vec![LinkRecord::default()], capacities: Vec::new() });
        }
        let sums = &mut self.by_drops[group];
        for record in &self.last_drop.groups {
            sums.groups[0].add_link(record);
        }
        add_capacities(&mut sums.capacities, &self.last_drop.capacities, 1.0);
        self.drops += 1;
    }

    /// The mean capacity at the θ of this index, and its interval over drops.
    fn capacity_over_drops(&self, theta: usize) -> Option<(CapacityDraft, Estimate)> {
        let (mut mean, mut terms) = (CapacityDraft::default(), Vec::new());
        for (group, sums) in self.by_drops.iter().enumerate() {
            mean.add(&sums.capacities[theta], 1.0 / self.drops as f64);
            terms.push([
                sums.capacities[theta].value(),
                (self.drops - group).div_ceil(DROP_GROUPS) as f64,
            ]);
        }
        Some((mean, Estimate::of_ratio(terms.into_iter())?))
    }

    fn pooled(&self) -> Option<LinkPerformance> {
        let by_drops: Vec<LinkRecord> =
            self.by_drops.iter().flat_map(|sums| sums.groups.clone()).collect();
        let groups = if self.drops == 1 { &self.last_drop.groups } else { &by_drops };
        let mut pooled = LinkPerformance::new(groups, self.links, self.verdict)?;
        for (theta, draft) in
            self.last_drop.capacities.iter().enumerate().filter(|_| self.are_all_saturated)
        {
            let (draft, estimate) = if self.drops == 1 {
                (draft.clone(), draft.estimate()?)
            } else {
                self.capacity_over_drops(theta)?
            };
            pooled.capacities.push(draft.judge(estimate, pooled.reliable));
        }
        Some(pooled)
    }
}

/// Pools the links of each kind over the drops of a site, in memory that does not grow with them.
///
/// Add drops in the order of their numbers. The [module's example](crate::site) shows it in use.
#[derive(Debug, Clone)]
pub struct SiteTally {
    thetas: Vec<QosExponent>,
    delay_bound: Option<Seconds>,
    stations: KindTally,
    wifi: KindTally,
}

impl SiteTally {
    /// Capacities will be those at `thetas`. A `delay_bound` serves to find the latest link.
    pub fn new(thetas: &[QosExponent], delay_bound: Option<Seconds>) -> Self {
        Self {
            thetas: thetas.to_vec(),
            delay_bound,
            stations: KindTally::new(),
            wifi: KindTally::new(),
        }
    }

    /// Adds a drop with all its replications. Refuses one that has none, or is of another site.
    pub fn add(&mut self, tally: &DropTally) -> Result<(), Error> {
        let [stations, wifi] =
            [RadioKind::Laa, RadioKind::Wifi].map(|kind| tally.site().links_of(kind));
        if self.wifi.drops > 0
            && (stations.len(), wifi.len()) != (self.stations.links, self.wifi.links)
        {
            return Err(invalid("drops", "must all be of one site"));
        }
        for (kind, links) in [(&mut self.stations, stations), (&mut self.wifi, wifi)] {
            (kind.links, kind.last_drop) = (links.len(), PooledLinks::default());
            for link in links {
                let added = kind.add_link(tally, link, &self.thetas, self.delay_bound);
                added.ok_or_else(|| invalid("replications", "must be at least 1"))?;
            }
        }
        self.stations.close_drop();
        self.wifi.close_drop();
        Ok(())
    }

    /// `None` if the site has no link of this kind.
    pub fn kind(&self, kind: RadioKind) -> Option<KindPerformance> {
        let tally = match kind {
            RadioKind::Laa => &self.stations,
            RadioKind::Wifi => &self.wifi,
        };
        Some(KindPerformance {
            slowest: tally.slowest.clone()?.1,
            latest: tally.latest.clone().map(|(_, link)| link),
            pooled: tally.pooled()?,
            links: tally.links,
            overloaded_links: tally.overloaded_links,
        })
    }
}
