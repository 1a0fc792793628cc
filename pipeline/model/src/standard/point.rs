//! A network's operating point under the standard protocol.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::contender::{Activity, Impasse};
use super::curve::ResponseCurve;
use super::field::MeanField;
use super::rates::NodeRates;
use super::timeline::{DeferLag, NodeKind};
use crate::error::Error;
use crate::network::{Countdown, Network};
use crate::roughness::{Roughness, Symptoms};

/// The limit on the slots between the two defers, where both kinds get to transmit.
const LONGEST_LAG: usize = 256;
/// A node with fewer successes than this in a step of the channel is starved.
const FEWEST_SUCCESSES: f64 = 1e-11;
/// A fixed point that fills more of the time than this is no operating point. Windows below 4 can
/// give one.
const MOST_AIRTIME: f64 = 1.0 + 1e-9;
/// The error rates whose bursts are remembered.
const MOST_REMEMBERED: usize = 1024;

/// How one station's bursts arrive.
#[derive(Debug, Clone)]
pub(crate) enum BurstLaw {
    Never,
    /// Nobody else ever transmits.
    Alone,
    Contended(Arc<ResponseCurve>),
}

/// One station at one error rate.
#[derive(Debug, Clone)]
pub(crate) struct StationBursts {
    pub law: BurstLaw,
    pub roughness: Option<Roughness>,
}

#[derive(Debug)]
pub(crate) struct StandardPoint {
    network: Network,
    error_rate: f64,
    /// Without a kind that is shut out.
    field: MeanField,
    is_lone: bool,
    /// By the bits of the error rate. They are costly, and depend on nothing else.
    bursts: Mutex<BTreeMap<u64, StationBursts>>,
}

impl PartialEq for StandardPoint {
    fn eq(&self, other: &Self) -> bool {
        (self.network, self.error_rate) == (other.network, other.error_rate)
    }
}

impl StandardPoint {
    /// The network must be valid, but for the limit on its nodes.
    pub fn solve(network: &Network, error_rate: f64) -> Result<Self, Error> {
        refuse_hidden_nodes(network)?;
        let mut active =
            outlasted(network, error_rate).map_or(*network, |side| without(network, side));
        check_limits(&active)?;
        loop {
            let mut field = MeanField::new(&active, error_rate);
            let has_both = active.laa.count > 0 && active.wifi.count > 0;
            match field.settle() {
                Ok(()) if airtime(&field, &active) > MOST_AIRTIME => {
                    return Err(too_crowded(&active));
                }
                Ok(()) => {
                    let is_lone = active.laa.count + active.wifi.count == 1;
                    return Ok(Self {
                        network: *network,
                        error_rate,
                        field,
                        is_lone,
                        bursts: Mutex::default(),
                    });
                }
                Err(Impasse::ShutOut(side)) if has_both => active = without(&active, side),
                Err(_) => return Err(too_crowded(&active)),
            }
        }
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    pub fn rates(&self, side: NodeKind) -> NodeRates {
        let Activity { transmissions, slots, steps, .. } = self.field.activity(side);
        let successes =
            if transmissions.wins > FEWEST_SUCCESSES * steps { transmissions.wins } else { 0.0 };
        NodeRates { successes, collisions: transmissions.collides, slots }
    }

    pub fn roughness(&self) -> Option<Roughness> {
        let wifi = self.rates(NodeKind::Wifi);
        let symptoms = Symptoms {
            station_successes: self.rates(NodeKind::Laa).successes,
            wifi_successes: wifi.successes,
            wifi_collision_probability: wifi.collision_odds().0,
        };
        Roughness::of_network(&self.network, symptoms)
    }

    /// The bursts of one station when all have this error rate.
    pub fn bursts(&self, error_rate: f64) -> Result<StationBursts, Error> {
        let remembered = || self.bursts.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = remembered().get(&error_rate.to_bits()) {
            return Ok(known.clone());
        }
        let bursts = if error_rate == self.error_rate {
            self.own_bursts()?
        } else {
            Self::solve(&self.network, error_rate)?.own_bursts()?
        };
        let mut remembered = remembered();
        if remembered.len() >= MOST_REMEMBERED {
            remembered.clear();
        }
        remembered.insert(error_rate.to_bits(), bursts.clone());
        Ok(bursts)
    }

    fn own_bursts(&self) -> Result<StationBursts, Error> {
        let Activity { deliveries, steps, .. } = self.field.activity(NodeKind::Laa);
        let law = if self.is_lone && deliveries > 0.0 {
            BurstLaw::Alone
        } else if deliveries <= FEWEST_SUCCESSES * steps {
            BurstLaw::Never
        } else {
            BurstLaw::Contended(Arc::new(ResponseCurve::trace(&self.field, deliveries)?))
        };
        Ok(StationBursts { law, roughness: self.roughness() })
    }
}

/// The share of time in all collision-free transmissions.
fn airtime(field: &MeanField, network: &Network) -> f64 {
    let of_side = |side: NodeKind| {
        let nodes = side.nodes(network);
        f64::from(nodes.count) * field.activity(side).transmissions.wins * nodes.tx.0
    };
    of_side(NodeKind::Laa) + of_side(NodeKind::Wifi)
}

/// The mean field fails where a typical collision is one of very many nodes, or a kind can do
/// nothing but collide.
fn too_crowded(network: &Network) -> Error {
    let [laa, wifi] =
        [network.laa, network.wifi].map(|nodes| f64::from(nodes.count) / f64::from(nodes.window));
    let requirement = "does not suit these windows and defers: a kind of node collides so often \
        that the analysis of the standard protocol finds no operating point; simulate this network";
    Error::invalid(if laa > wifi { "laa_nodes" } else { "wifi_nodes" }, requirement)
}

fn refuse_hidden_nodes(network: &Network) -> Result<(), Error> {
    for (parameter, hidden) in
        [("hidden_laa", network.laa.hidden), ("hidden_wifi", network.wifi.hidden)]
    {
        if hidden > 0 {
            let requirement = "must be 0 under the standard protocol: only the slotted analysis \
                models hidden nodes";
            return Err(Error::invalid(parameter, requirement));
        }
    }
    Ok(())
}

/// The side whose defer outlasts every countdown that the other side has by itself.
fn outlasted(network: &Network, error_rate: f64) -> Option<NodeKind> {
    let lag = DeferLag::of(network);
    let (early, windows) = (lag.early(), lag.early().windows(network));
    let can_fail = early.nodes(network).count > 1 || (early == NodeKind::Laa && error_rate > 0.0);
    let window = if can_fail { windows[windows.len() - 1] } else { windows[0] };
    let uncounted = usize::from(lag.late.countdown(network) == Countdown::AfterSlot);
    let has_both = network.laa.count > 0 && network.wifi.count > 0;
    (has_both && window as usize <= lag.slots + uncounted).then_some(lag.late)
}

fn without(network: &Network, side: NodeKind) -> Network {
    let mut rest = *network;
    match side {
        NodeKind::Laa => rest.laa.count = 0,
        NodeKind::Wifi => rest.wifi.count = 0,
    }
    rest
}

fn check_limits(network: &Network) -> Result<(), Error> {
    let lag = DeferLag::of(network);
    if lag.slots > LONGEST_LAG {
        let (late, early) = match lag.late {
            NodeKind::Laa => ("laa_defer", "wifi_defer"),
            NodeKind::Wifi => ("wifi_defer", "laa_defer"),
        };
        let requirement = format!(
            "is {} slots longer than `{early}`, and the analysis of the standard protocol takes \
             up to {LONGEST_LAG}",
            lag.slots
        );
        return Err(Error::invalid(late, requirement));
    }
    for (parameter, nodes) in [("laa_window", &network.laa), ("wifi_window", &network.wifi)] {
        if nodes.count > 0 && nodes.window == 1 && network.laa.count + network.wifi.count > 1 {
            let requirement = "must be at least 2 to analyse the standard protocol: a winner \
                would never back off";
            return Err(Error::invalid(parameter, requirement));
        }
    }
    Ok(())
}
