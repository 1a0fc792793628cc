//! One drop of a site.

use std::sync::Arc;

use effcap_model::units::{Decibels, Seconds};
use effcap_model::{Error, StreamKey, Traffic};

use super::links::SiteLink;
use super::paths::RadioPaths;
use super::reach::SiteReach;
use super::remarks::remarks;
use super::rules::SiteRules;
use super::streams::SiteStream;
use crate::rules::{NANOS_A_SECOND, invalid};
use crate::site::input::checks::check_load;
use crate::site::input::error::{SiteError, SitePart, SiteRemark};
use crate::site::input::radio::{OfferedLoad, Radio, RadioKind};

/// The processor seconds of an attempt, of each radio that it reaches, and of a packet, roughly.
const ATTEMPT_COST: f64 = 8e-8;
const REACH_COST: f64 = 3e-9;
pub(crate) const PACKET_COST: f64 = 3e-8;

/// A sender that can spoil a link by itself, and that does not take turns with the link's sender.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct HiddenSender {
    /// The index of the link that suffers.
    pub link: usize,
    /// The index of the radio that spoils it.
    pub radio: usize,
    /// Whether the link's sender hears that radio.
    pub is_heard: bool,
    /// Whether that radio hears the link's sender.
    pub hears: bool,
}

/// A site with its positions and losses drawn, ready to run. Cloning it is cheap.
///
/// ```
/// use effcap_model::units::Decibels;
/// use effcap_sim::site::{Deployment, GivenLoss, Radio, RadioKind, SiteDescription};
///
/// // Two laptops reach a router, but not each other.
/// let mut site = SiteDescription::default();
/// site.radios = ["left", "right", "router"].map(|name| Radio::new(name, RadioKind::Wifi)).into();
/// for laptop in &mut site.radios[..2] {
///     laptop.to.push("router".into());
///     site.losses.push(GivenLoss::new(&laptop.name, "router", Decibels(70.0)));
/// }
/// let drop = Deployment::new(site)?.draw(1, 0)?;
/// assert!(drop.hears(2, 0) && !drop.hears(1, 0));
/// assert_eq!(drop.hidden_senders().len(), 2);
/// # Ok::<(), effcap_sim::site::SiteError>(())
/// ```
#[derive(Debug, Clone)]
pub struct SiteDrop {
    paths: Arc<RadioPaths>,
    links: Vec<SiteLink>,
    pub(crate) rules: Arc<SiteRules>,
    seed: u64,
    number: u64,
}

impl SiteDrop {
    /// `pairs` are the links' senders and receivers, and ascend by sender.
    pub(crate) fn new(
        paths: RadioPaths,
        pairs: &[(usize, usize)],
        kinds: &[RadioKind],
        seed: u64,
        number: u64,
    ) -> Result<Self, SiteError> {
        let links: Vec<_> =
            pairs.iter().map(|&(from, to)| SiteLink::new(&paths, from, to, kinds[from])).collect();
        for link in &links {
            link.check_packets().map_err(|error| SitePart::Radio(link.sender).refuses(error))?;
        }
        let reach = Arc::new(SiteReach::new(&paths, &links)?);
        let rules = Arc::new(SiteRules::new(&paths, &links, reach));
        Ok(Self { paths: Arc::new(paths), links, rules, seed, number })
    }

    /// Which drop this is.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The radios in the order of the description, with this drop's positions and receivers.
    pub fn radios(&self) -> &[Radio] {
        &self.paths.radios
    }

    /// The links, by sender and then in the order of its receivers.
    pub fn links(&self) -> &[SiteLink] {
        &self.links
    }

    /// What a user should know about this drop.
    pub fn remarks(&self) -> Vec<SiteRemark> {
        remarks(&self.paths, &self.links, &self.rules.reach)
    }

    /// The loss from one radio to another, without antenna gains; `None` if they are out of range.
    pub fn loss(&self, from: usize, to: usize) -> Option<Decibels> {
        (from != to && from.max(to) < self.radios().len())
            .then(|| self.paths.loss(from, to))
            .flatten()
    }

    /// Whether a transmission of `sender` alone makes the channel busy for `listener`.
    pub fn hears(&self, listener: usize, sender: usize) -> bool {
        self.loss(sender, listener).is_some()
            && self.paths.silences(sender, listener, self.paths.power(sender, listener))
    }

    /// Who cannot hear whom, where that harms a link.
    pub fn hidden_senders(&self) -> Vec<HiddenSender> {
        let reach = &self.rules.reach;
        let mut hidden = Vec::new();
        for (index, link) in self.links.iter().enumerate() {
            let tolerance = link.tolerance(&self.paths);
            let others =
                reach.radio_at[..reach.senders].iter().filter(|&&radio| radio != link.sender);
            for &radio in others.filter(|_| tolerance >= 0.0) {
                if radio == link.receiver || self.paths.power(radio, link.receiver) > tolerance {
                    let (is_heard, hears) =
                        (self.hears(link.sender, radio), self.hears(radio, link.sender));
                    hidden.extend((!is_heard || !hears).then_some(HiddenSender {
                        link: index,
                        radio,
                        is_heard,
                        hears,
                    }));
                }
            }
        }
        hidden
    }

    /// The same drop with another load on some `links`; `None` saturates them. That is how to
    /// measure the effective capacity of a link that has a load.
    pub fn with_load(&self, links: &[usize], load: Option<OfferedLoad>) -> Result<Self, Error> {
        load.map_or(Ok(()), check_load)?;
        let mut changed = self.links.clone();
        for &index in links {
            let link = changed
                .get_mut(index)
                .ok_or_else(|| invalid("link", "is not one of the drop's"))?;
            link.load = load;
            link.check_packets()?;
        }
        let rules = Arc::new(SiteRules::new(&self.paths, &changed, self.rules.reach.clone()));
        Ok(Self { links: changed, rules, ..self.clone() })
    }

    /// The indices of the links whose senders are described as `kind`.
    pub fn links_of(&self, kind: RadioKind) -> Vec<usize> {
        (0..self.links.len()).filter(|&link| self.links[link].kind == kind).collect()
    }

    /// Roughly the processor seconds that it takes to simulate `duration`, for dividing work.
    pub fn cost(&self, duration: Seconds) -> f64 {
        duration.0
            * (0..self.rules.senders.len()).map(|sender| self.cost_of_a_second(sender)).sum::<f64>()
    }

    fn cost_of_a_second(&self, sender: usize) -> f64 {
        let rules = &self.rules;
        let footprint = &rules.reach.footprints[sender];
        let rivals = footprint.hearers().count() as f64;
        let cycle = rules.lone_cycle(sender) as f64 / NANOS_A_SECOND;
        // With more rivals a sender has fewer turns, but more of them collide.
        let turns = (1.0 + 0.2 * libm::log1p(rivals)) / ((1.0 + rivals) * cycle);
        let (mut attempts, mut packets) = (0.0, 0.0);
        for link in &rules.links[rules.senders[sender].links.clone()] {
            match link.load {
                None => attempts += turns,
                Some(OfferedLoad { traffic: Traffic::Poisson { packet }, arrival_rate }) => {
                    attempts += arrival_rate.0 / packet.0.min(link.burst_bits);
                    packets += arrival_rate.0.min(turns * link.burst_bits) / packet.0;
                }
                // A fluid is sent in short bursts, one after each countdown.
                Some(_) => attempts += turns * self.short_burst_gain(sender),
            }
        }
        let attempts = attempts.min(turns * self.short_burst_gain(sender));
        attempts * self.attempt_cost(sender) + packets * PACKET_COST
    }

    /// Roughly the processor seconds of one attempt of a sender.
    pub(crate) fn attempt_cost(&self, sender: usize) -> f64 {
        let footprint = &self.rules.reach.footprints[sender];
        let reached = footprint.teams.len() + footprint.faint.len() + footprint.levels.len();
        ATTEMPT_COST + REACH_COST * reached as f64
    }

    /// How many more turns a sender gets if its bursts are empty; 1 if it is saturated.
    fn short_burst_gain(&self, sender: usize) -> f64 {
        let (own, cycle) = (&self.rules.senders[sender], self.rules.lone_cycle(sender));
        let is_saturated =
            self.rules.links[own.links.clone()].iter().any(|link| link.load.is_none());
        if is_saturated { 1.0 } else { cycle as f64 / (cycle - own.tx + own.overhead + 1) as f64 }
    }

    pub(crate) fn key(&self, stream: SiteStream) -> StreamKey {
        stream.key(self.seed, self.number)
    }
}
