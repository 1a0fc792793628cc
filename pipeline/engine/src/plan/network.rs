//! What every kind of stage reads from a point: the network, a station's link and its traffic.

use effcap_model::units::{BitRate, Bits, Decibels, Hertz};
use effcap_model::{
    Contention, Error as ModelError, ErrorRate, LaaClass, Network, Nodes, Traffic, WifiAccess,
};
use effcap_sim::Protocol;

use super::point::{Point, invalid};
use crate::vocabulary::Param;
use crate::vocabulary::choices::TrafficKind;

/// The parameters that describe one kind of node.
pub(super) struct NodeParameters {
    pub preset: Param,
    pub count: Param,
    pub hidden: Param,
    pub window: Param,
    pub cap: Param,
    pub attempts: Param,
    pub tx: Param,
    pub defer: Param,
}

pub(super) const STATIONS: NodeParameters = NodeParameters {
    preset: Param::LaaClass,
    count: Param::LaaNodes,
    hidden: Param::HiddenLaa,
    window: Param::LaaWindow,
    cap: Param::LaaMaxWindow,
    attempts: Param::LaaAttempts,
    tx: Param::LaaTx,
    defer: Param::LaaDefer,
};

pub(super) const WIFI: NodeParameters = NodeParameters {
    preset: Param::WifiAccess,
    count: Param::WifiNodes,
    hidden: Param::HiddenWifi,
    window: Param::WifiWindow,
    cap: Param::WifiMaxWindow,
    attempts: Param::WifiAttempts,
    tx: Param::WifiTx,
    defer: Param::WifiDefer,
};

/// The priority class of this number.
pub(super) fn laa_class(number: u64) -> Option<LaaClass> {
    match number {
        1 => Some(LaaClass::One),
        2 => Some(LaaClass::Two),
        3 => Some(LaaClass::Three),
        4 => Some(LaaClass::Four),
        _ => None,
    }
}

impl Point {
    fn laa_class(&self) -> Option<LaaClass> {
        laa_class(self.count(Param::LaaClass))
    }

    /// The default network with this point's presets, and nothing else of it.
    pub(super) fn presets(&self) -> Network {
        let mut network = Network::default();
        if let Some(class) = self.laa_class() {
            class.apply(&mut network);
        }
        if let Some(access) = self.optional::<WifiAccess>(Param::WifiAccess) {
            access.apply(&mut network);
        }
        network
    }

    fn describe_nodes(&self, nodes: &mut Nodes, names: &NodeParameters) {
        nodes.count = self.small_count(names.count);
        nodes.hidden = self.small_count(names.hidden);
        nodes.window = self.small_count(names.window);
        nodes.max_window = self.has(names.cap).then(|| self.small_count(names.cap));
        nodes.attempts = self.small_count(names.attempts);
        nodes.tx = self.seconds(names.tx);
        nodes.defer = self.seconds(names.defer);
    }

    fn check_burst_length(&self) -> Result<(), ModelError> {
        let Some(longest) = self.laa_class().map(LaaClass::longest_burst) else { return Ok(()) };
        if self.seconds(Param::LaaTx) <= longest {
            return Ok(());
        }
        let (limit, class) = (longest.0 * 1e3, self.count(Param::LaaClass));
        let requirement = format!("is longer than {limit} ms, the limit of `laa_class` {class}");
        Err(invalid(Param::LaaTx, requirement))
    }

    pub(crate) fn network(&self) -> Result<Network, ModelError> {
        let mut network = self.presets();
        self.describe_nodes(&mut network.laa, &STATIONS);
        self.describe_nodes(&mut network.wifi, &WIFI);
        network.backoff = self.choice(Param::Backoff)?;
        network.slot = self.seconds(Param::Slot);
        network.wifi_collision_tx = Some(self.seconds(Param::WifiCollisionTx));
        self.check_burst_length()?;
        network.validate()?;
        Ok(network)
    }

    pub(crate) fn is_standard(&self) -> bool {
        self.is(Param::Protocol, Protocol::Standard)
    }

    /// The operating point of its network under its protocol.
    pub(crate) fn contention(&self) -> Result<Contention, ModelError> {
        if self.is_standard() {
            Contention::solve_standard(&self.network()?, self.error_rate()?)
        } else {
            Contention::solve(&self.network()?)
        }
    }

    pub(super) fn shannon_rate(&self) -> BitRate {
        let bandwidth = Hertz(self.real(Param::Bandwidth));
        effcap_model::shannon_rate(bandwidth, Decibels(self.real(Param::Snr)))
    }

    pub(crate) fn rate(&self) -> BitRate {
        BitRate(self.real(Param::Rate))
    }

    pub(crate) fn error_rate(&self) -> Result<ErrorRate, ModelError> {
        ErrorRate::new(self.real(Param::Per))
    }

    pub(crate) fn traffic(&self) -> Result<Traffic, ModelError> {
        Ok(match self.choice(Param::Traffic)? {
            TrafficKind::Constant => Traffic::Constant,
            TrafficKind::Poisson => Traffic::Poisson { packet: Bits(self.real(Param::PacketSize)) },
            TrafficKind::OnOff => Traffic::OnOff {
                on: self.seconds(Param::OnTime),
                off: self.seconds(Param::OffTime),
            },
            TrafficKind::Saturated
            | TrafficKind::Periodic
            | TrafficKind::Xr
            | TrafficKind::Trace => {
                let requirement =
                    format!("is \"{}\", which needs a site", self.get(Param::Traffic));
                return Err(invalid(Param::Traffic, requirement));
            }
        })
    }
}
