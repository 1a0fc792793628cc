//! All that is measured of one drop, link by link.

use effcap_model::QosExponent;
use effcap_sim::site::{DropTally, LinkPerformance, QueueCondition, SiteDrop};
use effcap_sim::{Capacity, Estimate, LargestLoad};
use rayon::prelude::*;

use super::case::has_files;
use super::runs::DropRuns;
use crate::base::{EngineError, Result};
use crate::cache::Work;
use crate::stages::delays::{Lateness, QueueFindings};

/// A link that delivers nothing in so many attempts is shut out, and that is no matter of chance.
const CONCLUSIVE_ATTEMPTS: u64 = 1000;

/// `of_files` if its packets are judged as files.
pub(super) fn queue_findings(
    plain: &LinkPerformance,
    late: Option<Lateness>,
    of_files: bool,
) -> QueueFindings {
    QueueFindings::new(
        plain.delays.as_ref().map(AsRef::as_ref),
        plain.files.filter(|_| of_files),
        late,
    )
}

#[derive(Debug, Clone)]
pub(super) struct LinkOutcome {
    pub plain: LinkPerformance,
    /// At each θ, or none if they are not measured.
    pub capacities: Vec<Capacity>,
    pub late: Option<Lateness>,
    /// Empty unless the rows are a tail, and the link has delays.
    pub tail: Vec<Lateness>,
}

/// Whether no attempt of many has delivered anything.
pub(super) fn is_shut_out(link: &LinkPerformance) -> bool {
    link.attempts >= CONCLUSIVE_ATTEMPTS && link.throughput.interval == Some((0.0, 0.0))
}

pub(super) fn is_measured_well(link: &LinkPerformance) -> bool {
    link.reliable || is_shut_out(link)
}

/// Plain runs that lose nothing say nothing of how seldom that happens, so 0 has no interval.
pub(super) fn lost_share(link: &LinkPerformance) -> Option<Estimate> {
    link.lost_share.map(|it| if it.value > 0.0 { it } else { Estimate::new(0.0, None) })
}

/// `None` if saturated.
pub(super) fn is_stable(link: &LinkPerformance) -> Option<bool> {
    let condition = link.condition;
    (condition != QueueCondition::Saturated).then_some(condition == QueueCondition::Stable)
}

pub(super) struct DropFindings {
    pub tally: DropTally,
    pub links: Vec<LinkOutcome>,
    pub largest: Option<LargestLoad>,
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
        let rare = if to_split.contains(&link) { runs.rare_shares(work, link)? } else { vec![] };
        let asked = runs.lateness(link).zip(plain.delays.as_ref());
        let mut tail =
            asked.map(|(it, delays)| it.answers(delays.as_ref(), &rare)).unwrap_or_default();
        let late = if case.is_tail() { None } else { tail.pop() };
        let mut capacities = plain.capacities.clone();
        if to_saturate.contains(&link) {
            work.monitor.expect_more(count);
            let saturated =
                runs.with_saturated(link)?.tally(work, count, |done| work.monitor.advance(done))?;
            capacities = performance(&saturated, link, &case.thetas)?.capacities;
        }
        Ok(LinkOutcome { plain, capacities, late, tail })
    });
    let links = links.collect::<Result<_>>()?;
    Ok((tally, links))
}

impl DropFindings {
    pub fn of(runs: &DropRuns, work: &Work) -> Result<Self> {
        let (measured, largest) = rayon::join(
            || measure_links(runs, work),
            || runs.largest_load(work, &(0..runs.case.replications())),
        );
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
        queue_findings(plain, *late, has_files(self.site().links()[link].load))
    }
}
