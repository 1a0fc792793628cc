//! The replications of one drop, added up.

use effcap_model::{Error, QosExponent};

use super::performance::{LinkPerformance, QueueVerdict};
use super::record::LinkRecord;
use super::run::{SiteMeasurement, SiteRun, grain, shortest_site_block};
use crate::checks::invalid;
use crate::site::scene::drop::SiteDrop;
use crate::statistics::capacity::{BlockScale, CapacityDraft, Service};
use crate::time::seconds;

/// Replications are dealt in turn to this many groups, which are then the independent units.
const RUN_GROUPS: u64 = 16;

/// Adds up the replications of a drop, in memory that does not grow with their number.
///
/// Add them in the order of their indices, so that sums are rounded the same way every time.
/// The [module's example](crate::site) shows it in use.
#[derive(Debug, Clone)]
pub struct DropTally {
    drop: SiteDrop,
    measurement: Option<SiteMeasurement>,
    runs: u64,
    /// By link, then by group.
    records: Vec<Vec<LinkRecord>>,
}

impl DropTally {
    /// A tally without replications.
    pub fn new(drop: &SiteDrop) -> Self {
        Self {
            drop: drop.clone(),
            measurement: None,
            runs: 0,
            records: vec![Vec::new(); drop.links().len()],
        }
    }

    /// Refuses a replication of another drop, or one that was measured in another way.
    pub fn add(&mut self, run: &SiteRun) -> Result<(), Error> {
        let loads = self.drop.links().iter().map(|link| link.load.is_some());
        let is_of_drop = run.drop == self.drop.number()
            && loads.eq(run.links.iter().map(|link| link.queue.is_some()));
        if !is_of_drop || *self.measurement.get_or_insert(run.measurement) != run.measurement {
            return Err(invalid("replications", "must all be of one drop and one measurement"));
        }
        let group = (self.runs % RUN_GROUPS) as usize;
        for (groups, record) in self.records.iter_mut().zip(&run.links) {
            groups.resize(groups.len().max(group + 1), LinkRecord::default());
            groups[group].add_run(record);
        }
        self.runs += 1;
        Ok(())
    }

    /// The drop that is measured.
    pub fn site(&self) -> &SiteDrop {
        &self.drop
    }

    /// The result of a link, with its capacity at each of `thetas`. `None` if there is no such
    /// link, or no replication yet.
    pub fn link(&self, link: usize, thetas: &[QosExponent]) -> Option<LinkPerformance> {
        self.link_with_drafts(link, thetas).map(|(performance, _)| performance)
    }

    pub(crate) fn groups(&self, link: usize) -> &[LinkRecord] {
        &self.records[link]
    }

    pub(crate) fn link_with_drafts(
        &self,
        link: usize,
        thetas: &[QosExponent],
    ) -> Option<(LinkPerformance, Vec<CapacityDraft>)> {
        let groups = self.records.get(link)?;
        let mut performance = LinkPerformance::new(groups, 1, QueueVerdict::of_link(groups))?;
        let rules = &self.drop.rules;
        let lull = groups.iter().map(|group| group.longest_lulls).sum::<f64>() / self.runs as f64;
        let services: Vec<_> = groups
            .iter()
            .map(|it| Service { bits: it.bits, seconds: it.seconds, blocks: &it.blocks })
            .collect();
        let scale = BlockScale {
            shortest: seconds(shortest_site_block(rules)),
            grain_bits: grain(rules, link),
            burst_bits: rules.links[link].burst_bits,
            required: lull,
            wanted: 2.0 * lull,
        };
        let thetas = if rules.links[link].load.is_none() { thetas } else { &[] };
        let drafts: Vec<_> =
            thetas.iter().map(|&theta| CapacityDraft::new(&services, scale, theta)).collect();
        for draft in &drafts {
            performance.capacities.push(draft.judge(draft.estimate()?, performance.reliable));
        }
        Some((performance, drafts))
    }
}
