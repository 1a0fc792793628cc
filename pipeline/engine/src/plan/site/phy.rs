//! What a real radio has, from its row and the stage's parameters.

use effcap_model::units::Seconds;
use effcap_sim::site::{Phy, RadioKind, Technology};

use super::source::{RadioSource, real, whole};
use crate::base::Value;
use crate::input::attached::nodes;
use crate::vocabulary::Param;

pub(super) fn sending(technology: Technology, source: &mut RadioSource) -> Phy {
    let mut phy = Phy::new(technology);
    source.read.parameters.extend([Param::DelayOf, Param::LinkMargin]);
    phy.streams = source.outright(&nodes::STREAMS, Param::Streams).map_or(phy.streams, whole);
    phy.mcs = source.outright(&nodes::MCS, Param::Mcs).map(whole);
    if technology.kind() == RadioKind::Wifi {
        source.read.parameters.insert(Param::Capture);
        phy.aggregation =
            source.outright(&nodes::AGGREGATION, Param::Aggregation).map_or(phy.aggregation, whole);
        phy.rts = source.outright(&nodes::RTS, Param::Rts) == Some(&Value::Bool(true));
    } else {
        phy.tti = source.outright(&nodes::TTI, Param::Tti).map(real).map_or(phy.tti, Seconds);
        phy.harq_delay = source
            .outright(&nodes::HARQ_DELAY, Param::HarqDelay)
            .map(real)
            .map_or(phy.harq_delay, Seconds);
    }
    phy
}

/// A radio that only receives takes all its sender's streams, unless its row has fewer.
pub(super) fn receiving(technology: Technology, source: &mut RadioSource) -> Phy {
    let streams = source.cell(&nodes::STREAMS).map_or(Phy::MAX_STREAMS, whole);
    Phy { streams, ..Phy::new(technology) }
}
