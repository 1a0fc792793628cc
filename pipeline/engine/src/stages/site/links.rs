//! All that is measured of one drop, link by link.

use effcap_model::QosExponent;
use effcap_model::units::Seconds;
use effcap_sim::site::{
    DropTally, FileThroughput, LinkPerformance, QueueCondition, SiteDrop, SiteLargestLoad,
};
use effcap_sim::{Capacity, Estimate};
use rayon::prelude::*;

use super::case::has_files;
use super::lateness::LinkEvidence;
use super::rare::LinkLateness;
use super::runs::DropRuns;
use crate::base::{EngineError, Result};
use crate::cache::Work;

/// A link that delivers nothing in so many attempts is shut out, and that is no matter of chance.
const CONCLUSIVE_ATTEMPTS: u64 = 1000;

/// What the queue of a link shows, or the queues of several. All is empty without a load.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct QueueFindings {
    pub late: Option<LinkLateness>,
    pub mean: Option<Estimate>,
    pub median: Option<Estimate>,
    pub p99: Option<Estimate>,
    pub p999: Option<Estimate>,
    pub files: Option<FileThroughput>,
    pub is_reliable: Option<bool>,
}

impl QueueFindings {
    pub fn new(plain: &LinkPerformance, late: Option<LinkLateness>, of_files: bool) -> Self {
        let (delays, files) = (plain.delays.as_ref(), plain.files.filter(|_| of_files));
        let verdicts = [delays.map(|it| it.is_reliable(None)), files.map(|files| files.reliable)];
        let bulk = Self {
            late: None,
            mean: delays.and_then(|delays| delays.mean()),
            median: delays.and_then(|delays| delays.quantile(0.5)),
            p99: delays.and_then(|delays| delays.quantile(0.99)),
            p999: delays.and_then(|delays| delays.quantile(0.999)),
            files,
            is_reliable: verdicts.into_iter().flatten().reduce(|one, other| one && other),
        };
        match late {
            Some(LinkLateness { is_reliable, .. }) => Self { late, ..bulk.under(is_reliable) },
            None => bulk,
        }
    }

    /// One flag vouches for all the delays of a row, so a row keeps none that it cannot vouch for.
    pub fn under(self, flag: bool) -> Self {
        let is_kept = !flag || self.is_reliable == Some(true);
        Self { is_reliable: Some(flag), ..if is_kept { self } else { Self::default() } }
    }
}

#[derive(Debug, Clone)]
pub(super) struct LinkOutcome {
    pub plain: LinkPerformance,
    /// At each θ, or none if they are not measured.
    pub capacities: Vec<Capacity>,
    pub late: Option<LinkLateness>,
    /// Empty unless the rows are a tail, and the link has delays.
    pub tail: Vec<(Seconds, LinkLateness)>,
}

/// Whether no attempt of many has delivered anything.
pub(super) fn is_shut_out(link: &LinkPerformance) -> bool {
    link.attempts >= CONCLUSIVE_ATTEMPTS && link.throughput.interval == Some((0.0, 0.0))
}

pub(super) fn is_measured_well(link: &LinkPerformance) -> bool {
    link.reliable || is_shut_out(link)
}

/// `None` if saturated.
pub(super) fn is_stable(link: &LinkPerformance) -> Option<bool> {
    let condition = link.condition;
    (condition != QueueCondition::Saturated).then_some(condition == QueueCondition::Stable)
}

pub(super) struct DropFindings {
    pub tally: DropTally,
    pub links: Vec<LinkOutcome>,
    pub largest: Option<SiteLargestLoad>,
    /// Whether splitting was left out for the size of the site.
    pub is_too_large_to_split: bool,
}

fn performance(tally: &DropTally, link: usize, thetas: &[QosExponent]) -> Result<LinkPerformance> {
    let mut performance = tally
        .link(link, thetas)
        .ok_or_else(|| EngineError::Failed("a link of a site has no result".to_owned()))?;
    if is_shut_out(&performance) {
        for capacity in &mut performance.capacities {
            (capacity.bits_per_second, capacity.reliable) = (performance.throughput, true);
        }
    }
    Ok(performance)
}

pub(super) fn each_link(tally: &DropTally, thetas: &[QosExponent]) -> Result<Vec<LinkPerformance>> {
    (0..tally.site().links().len()).map(|link| performance(tally, link, thetas)).collect()
}

fn measure_links(runs: &DropRuns, work: &Work) -> Result<(DropTally, Vec<LinkOutcome>)> {
    let (case, count) = (runs.case, runs.case.replications());
    let tally = runs.tally(work, count, |done| work.monitor.advance(done))?;
    let plain = each_link(&tally, &case.thetas)?;
    let (to_split, to_saturate) = (runs.links_to_split(&plain), runs.links_to_saturate());
    let links = plain.into_par_iter().enumerate().map(|(link, plain)| {
        let (mut late, mut tail) = (None, Vec::new());
        if let Some(delays) = &plain.delays {
            let split = if to_split.contains(&link) { runs.split(work, link)? } else { None };
            let evidence = LinkEvidence { plain: delays, split };
            late = case.bound().map(|bound| evidence.at_bound(bound)).transpose()?;
            if case.is_tail() {
                tail = evidence.tail(runs)?;
            }
        }
        let mut capacities = plain.capacities.clone();
        if to_saturate.contains(&link) {
            let saturated = runs.with_saturated(link)?.tally(work, count, |_| {})?;
            capacities = performance(&saturated, link, &case.thetas)?.capacities;
        }
        Ok(LinkOutcome { plain, capacities, late, tail })
    });
    let links = links.collect::<Result<_>>()?;
    Ok((tally, links))
}

impl DropFindings {
    pub fn of(runs: &DropRuns, work: &Work) -> Result<Self> {
        let (measured, largest) =
            rayon::join(|| measure_links(runs, work), || runs.largest_load(work));
        let (tally, links) = measured?;
        let is_too_large_to_split = runs.is_too_large_to_split();
        Ok(Self { tally, links, largest: largest?, is_too_large_to_split })
    }

    pub fn site(&self) -> &SiteDrop {
        self.tally.site()
    }

    /// The names of a link's sender and receiver.
    pub fn ends(&self, link: usize) -> [&str; 2] {
        let (site, link) = (self.site(), self.site().links()[link]);
        [link.sender, link.receiver].map(|radio| site.radios()[radio].name.as_str())
    }

    pub fn queue(&self, link: usize) -> QueueFindings {
        let LinkOutcome { plain, late, .. } = &self.links[link];
        QueueFindings::new(plain, *late, has_files(self.site().links()[link].load))
    }
}
