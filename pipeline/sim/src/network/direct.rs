//! Effective capacity from plain replications.

use effcap_model::units::BitRate;
use effcap_model::{Error, QosExponent};

use super::measure::shortest_block;
use super::replication::Replication;
use super::simulator::Simulator;
use crate::checks::invalid;
use crate::statistics::capacity::{BlockScale, CapacityDraft, Service};
use crate::statistics::estimate::Capacity;
use crate::time::seconds;

impl Simulator {
    /// The effective capacity that plain replications show. Under strict QoS it rests on rare
    /// lulls that they hardly contain; the result then says that it is not reliable.
    pub fn direct_capacity(
        &self,
        replications: &[Replication],
        rate: BitRate,
        theta: QosExponent,
    ) -> Result<Capacity, Error> {
        self.require_station()?;
        let summary = self.summarize(replications, rate)?;
        let throughput =
            summary.throughput.ok_or_else(|| invalid("replications", "must be at least 1"))?;
        if theta == QosExponent::NONE {
            return Ok(Capacity { bits_per_second: throughput, reliable: summary.reliable });
        }
        let burst_bits = self.burst_bits(rate)?;
        let services = replications.iter().map(|run| Service {
            bits: burst_bits * run.counts.delivered as f64 / self.rules.laa.count as f64,
            seconds: seconds(run.counts.nanos),
            blocks: &run.blocks,
        });
        let (own_memory, wifi_memory) = self.memories(replications, true);
        let scale = BlockScale {
            shortest: seconds(shortest_block(&self.rules)),
            grain_bits: burst_bits,
            burst_bits,
            required: own_memory,
            wanted: own_memory.max(wifi_memory),
        };
        let draft = CapacityDraft::new(&services.collect::<Vec<_>>(), scale, theta);
        let mut capacity = draft.judge(draft.estimate().unwrap_or(throughput), summary.reliable);
        let most = throughput.high().unwrap_or(throughput.value);
        capacity.bits_per_second = capacity.bits_per_second.clamped(0.0, most);
        Ok(capacity)
    }
}
