//! Any number of replications in bounded memory.

/// The record of a replication, which can take in that of another.
pub trait Mergeable {
    /// Makes this the record of both, as if they were one longer replication.
    fn merge(&mut self, other: &Self);
}

/// Takes replications one at a time, in the order of their numbers, and keeps at most
/// [`Self::MOST`] records. Up to that many stay as they are. Later ones are merged into them in
/// turn, so intervals then come from a jackknife over groups, and values stay the same.
///
/// ```
/// use effcap_model::units::{BitRate, Seconds};
/// use effcap_model::{ErrorRate, Network};
/// use effcap_sim::{Protocol, ReplicationGroups, Simulator};
///
/// let simulator = Simulator::new(&Network::default(), Protocol::Slotted, 1)?;
/// let mut groups = ReplicationGroups::new();
/// for first in (0..1024).step_by(Simulator::BATCH) {
///     let numbers: Vec<u64> = (first..).take(Simulator::BATCH).collect();
///     groups.extend(simulator.measure(Seconds(0.1), ErrorRate::ZERO, &numbers)?);
/// }
/// assert_eq!(groups.records().len(), 512);
/// assert!(simulator.summarize(groups.records(), BitRate(50e6))?.throughput.is_some());
/// # Ok::<(), effcap_model::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ReplicationGroups<R> {
    records: Vec<R>,
    taken: usize,
}

impl<R: Mergeable> ReplicationGroups<R> {
    /// The number of groups.
    pub const MOST: usize = 512;

    /// No replications yet.
    pub fn new() -> Self {
        Self { records: Vec::new(), taken: 0 }
    }

    /// Takes the next replication.
    pub fn push(&mut self, replication: R) {
        match self.records.get_mut(self.taken % Self::MOST) {
            Some(group) => group.merge(&replication),
            None => self.records.push(replication),
        }
        self.taken += 1;
    }

    /// What to pool in place of the replications.
    pub fn records(&self) -> &[R] {
        &self.records
    }
}

impl<R: Mergeable> Default for ReplicationGroups<R> {
    fn default() -> Self {
        Self::new()
    }
}

impl<R: Mergeable> Extend<R> for ReplicationGroups<R> {
    fn extend<I: IntoIterator<Item = R>>(&mut self, replications: I) {
        replications.into_iter().for_each(|replication| self.push(replication));
    }
}
