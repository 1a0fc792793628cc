//! One drop of a site.

use std::sync::Arc;

use effcap_model::units::{BitRate, Decibels, Seconds};
use effcap_model::{Error, StreamKey};

use super::islands::Island;
use super::links::SiteLink;
use super::paths::RadioPaths;
use super::reach::SiteReach;
use super::remarks::remarks;
use super::rules::SiteRules;
use super::streams::SiteStream;
use crate::checks::invalid;
use crate::site::input::checks::{LEAST_LOAD, check_load};
use crate::site::input::error::{SiteError, SitePart, SiteRemark};
use crate::site::input::radio::{OfferedLoad, Radio, RadioKind};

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
    islands: Arc<[Island]>,
    /// Of the whole site, and of each island.
    pub(crate) rules: Arc<SiteRules>,
    pub(crate) island_rules: Arc<[SiteRules]>,
    seed: u64,
    number: u64,
}

fn rules_of(
    paths: &RadioPaths,
    links: &[SiteLink],
    whole: &Island,
    islands: &[Island],
) -> (Arc<SiteRules>, Arc<[SiteRules]>) {
    let of_islands =
        islands.iter().map(|island| SiteRules::new(paths, links, &whole.reach, island));
    (Arc::new(SiteRules::new(paths, links, &whole.reach, whole)), of_islands.collect())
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
        let whole = Island::whole(&links, Arc::new(SiteReach::new(&paths, &links)?));
        let islands: Arc<[Island]> = whole.split(&paths, &links)?.into();
        let (rules, island_rules) = rules_of(&paths, &links, &whole, &islands);
        Ok(Self { paths: Arc::new(paths), links, islands, rules, island_rules, seed, number })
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
        let (followed, mut hidden) = (reach.followed_senders(), Vec::new());
        for (index, link) in self.links.iter().enumerate() {
            let tolerance = link.tolerance(&self.paths);
            if tolerance < 0.0 {
                continue;
            }
            let (receiver, noise) = (reach.place(link.receiver), self.paths.noise(link.receiver));
            let mut suspects: Vec<usize> = followed[receiver].iter().map(|&it| it.into()).collect();
            suspects.extend((receiver < reach.senders).then_some(receiver));
            suspects.sort_unstable();
            // A link that barely beats the noise can be spoilt by a sender that is not followed.
            if tolerance < self.paths.settings.negligible_share * (tolerance + noise) {
                suspects = (0..reach.senders).collect();
            }
            let others = suspects.into_iter().map(|sender| reach.radio_at[sender]);
            for radio in others.filter(|&radio| radio != link.sender) {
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
        self.reloaded(links, |_| load)
    }

    /// The same drop, where those of `links` that have a load have this mean rate.
    pub(crate) fn with_rate(&self, links: &[usize], rate: f64) -> Result<Self, Error> {
        let arrival_rate = BitRate(rate.max(LEAST_LOAD));
        self.reloaded(links, |load| Some(OfferedLoad { arrival_rate, ..load? }))
    }

    fn reloaded(
        &self,
        links: &[usize],
        change: impl Fn(Option<OfferedLoad>) -> Option<OfferedLoad>,
    ) -> Result<Self, Error> {
        let mut changed = self.links.clone();
        for &index in links {
            let link = changed
                .get_mut(index)
                .ok_or_else(|| invalid("link", "is not one of the drop's"))?;
            link.load = change(link.load);
            link.load.map_or(Ok(()), check_load)?;
            link.check_packets()?;
        }
        let whole = Island::whole(&changed, self.rules.reach.clone());
        let (rules, island_rules) = rules_of(&self.paths, &changed, &whole, &self.islands);
        Ok(Self { links: changed, rules, island_rules, ..self.clone() })
    }

    /// The indices of the links whose senders are described as `kind`.
    pub fn links_of(&self, kind: RadioKind) -> Vec<usize> {
        (0..self.links.len()).filter(|&link| self.links[link].kind == kind).collect()
    }

    /// Roughly the processor seconds that it takes to simulate `duration`, for dividing work.
    pub fn cost(&self, duration: Seconds) -> f64 {
        duration.0 * self.island_rules.iter().map(SiteRules::cost_of_a_second).sum::<f64>()
    }

    /// The island of some `links` and their indices there; the whole site if they are on several.
    pub(crate) fn around(&self, links: &[usize]) -> (&SiteRules, Vec<usize>) {
        let mut islands = self.island_rules.iter();
        let found = islands.find_map(|rules| Some((rules, rules.find_links(links)?)));
        found.unwrap_or_else(|| (&self.rules, links.to_vec()))
    }

    pub(crate) fn key(&self, stream: SiteStream) -> StreamKey {
        stream.key(self.seed, self.number)
    }
}
