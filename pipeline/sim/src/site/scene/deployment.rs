//! A description that has passed its checks.

use serde::Serialize;
use std::collections::BTreeMap;

use super::drop::SiteDrop;
use super::paths::{GivenLosses, RadioPaths};
use super::streams::SiteStream;
use crate::checks::between;
use crate::checks::invalid;
use crate::site::input::checks::{check_radio, check_sender, check_settings};
use crate::site::input::description::{GivenLoss, SiteDescription, SiteSettings};
use crate::site::input::error::{SiteError, SiteFault, SitePart};
use crate::site::input::hall::{HALL_RADIOS, cells_of, is_cell, place_in_hall};
use crate::site::input::radio::{Radio, RadioKind};

/// A valid site, from which drops are drawn.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Deployment {
    settings: SiteSettings,
    radios: Vec<Radio>,
    /// The kinds as described, before any became Wi-Fi.
    kinds: Vec<RadioKind>,
    /// Each link's sender and receiver; `None` in the hall, where they depend on the drop.
    pairs: Option<Vec<(usize, usize)>>,
    losses: GivenLosses,
}

impl Deployment {
    /// The limit on the radios of a site.
    pub const MAX_RADIOS: usize = 10_000;

    /// Checks a description, and stops at its first fault.
    pub fn new(description: SiteDescription) -> Result<Self, SiteError> {
        let SiteDescription { settings, mut radios, losses, laa_as_wifi, is_hall } = description;
        check_settings(&settings)?;
        if radios.len() > Self::MAX_RADIOS {
            return Err(invalid(
                "nodes_file",
                &format!("has more radios than the limit of {}", Self::MAX_RADIOS),
            )
            .into());
        }
        if is_hall && !is_whole_hall(&radios, &settings) {
            return Err(invalid(
                "layout",
                "needs its channel, and finds its own radios and receivers",
            )
            .into());
        }
        let kinds = radios.iter().map(|radio| radio.kind).collect();
        check_radios(&radios, &settings, is_hall)?;
        if let Some(wifi) = laa_as_wifi {
            if wifi.kind != RadioKind::Wifi {
                return Err(invalid("laa_as_wifi", "needs a Wi-Fi radio as its pattern").into());
            }
            for station in radios.iter_mut().filter(|radio| radio.kind == RadioKind::Laa) {
                station.become_like(&wifi);
            }
            check_radios(&radios, &settings, is_hall)?;
        }
        let names = RadioNames::new(&radios)?;
        let pairs = if is_hall { None } else { Some(names.links(&radios)?) };
        for &(from, to) in pairs.iter().flatten() {
            if radios[from].phy.is_some() && radios[from].kind != radios[to].kind {
                let requirement =
                    format!("names \"{}\", which is of another `kind`", radios[to].name);
                return Err(SitePart::Radio(from).refuses(invalid("to", &requirement)));
            }
        }
        let losses = names.losses(&losses)?;
        Ok(Self { settings, radios, kinds, pairs, losses })
    }

    /// Whether drops differ: they do if the channel gives any loss.
    pub fn is_random(&self) -> bool {
        let placed: Vec<usize> =
            (0..self.radios.len()).filter(|&at| self.radios[at].position.is_some()).collect();
        let is_drawn = |from: usize, to: usize| from != to && self.losses.get(from, to).is_none();
        self.pairs.is_none()
            || placed.iter().any(|&from| placed.iter().any(|&to| is_drawn(from, to)))
    }

    /// Drop number `drop` of `seed`: positions, losses, rates, and who reaches whom.
    ///
    /// This glances at every pair of radios with positions, so keep a drop for all of its replications.
    pub fn draw(&self, seed: u64, drop: u64) -> Result<SiteDrop, SiteError> {
        let mut radios = self.radios.clone();
        if self.pairs.is_none() {
            place_in_hall(&mut radios, SiteStream::Positions.key(seed, drop));
        }
        let mut paths = RadioPaths::new(
            self.settings,
            radios,
            self.losses.clone(),
            SiteStream::Losses.key(seed, drop),
        );
        let pairs = match &self.pairs {
            Some(pairs) => pairs.clone(),
            None => attach_users(&mut paths),
        };
        SiteDrop::new(paths, &pairs, &self.kinds, seed, drop)
    }
}

fn is_whole_hall(radios: &[Radio], settings: &SiteSettings) -> bool {
    settings.channel.is_some()
        && radios.len() == HALL_RADIOS
        && radios.iter().all(|radio| radio.to.is_empty())
}

fn check_radios(radios: &[Radio], settings: &SiteSettings, is_hall: bool) -> Result<(), SiteError> {
    for (index, radio) in radios.iter().enumerate() {
        let part = SitePart::Radio(index);
        check_radio(radio, settings).map_err(|error| part.refuses(error))?;
        if !radio.to.is_empty() || is_hall && is_cell(index) {
            check_sender(radio, settings).map_err(|error| part.refuses(error))?;
        }
    }
    Ok(())
}

/// Links each user of the hall to its operator's strongest cell.
fn attach_users(paths: &mut RadioPaths) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    for user in (0..HALL_RADIOS).filter(|&radio| !is_cell(radio)) {
        let strongest = cells_of(user)
            .max_by(|&one, &other| paths.power(one, user).total_cmp(&paths.power(other, user)));
        pairs.extend(strongest.map(|cell| (cell, user)));
    }
    pairs.sort_unstable();
    for &(cell, user) in &pairs {
        let name = paths.radios[user].name.clone();
        paths.radios[cell].to.push(name);
    }
    pairs
}

/// Each radio's index by its name.
struct RadioNames<'a>(BTreeMap<&'a str, usize>);

impl<'a> RadioNames<'a> {
    fn new(radios: &'a [Radio]) -> Result<Self, SiteError> {
        let mut indices = BTreeMap::new();
        for (index, radio) in radios.iter().enumerate() {
            if let Some(first) = indices.insert(radio.name.as_str(), index) {
                return Err(SitePart::Radio(index)
                    .has(SiteFault::RepeatedName { name: radio.name.clone(), first }));
            }
        }
        Ok(Self(indices))
    }

    fn find(&self, name: &str, part: SitePart) -> Result<usize, SiteError> {
        self.0.get(name).copied().ok_or_else(|| part.has(SiteFault::UnknownRadio(name.to_owned())))
    }

    fn ends(&self, from: &str, to: &str, part: SitePart) -> Result<(usize, usize), SiteError> {
        let ends = (self.find(from, part)?, self.find(to, part)?);
        if from == to { Err(part.has(SiteFault::ToItself(to.to_owned()))) } else { Ok(ends) }
    }

    fn links(&self, radios: &[Radio]) -> Result<Vec<(usize, usize)>, SiteError> {
        let mut pairs = Vec::new();
        for (index, radio) in radios.iter().enumerate() {
            let part = SitePart::Radio(index);
            for (earlier, to) in radio.to.iter().enumerate() {
                pairs.push(self.ends(&radio.name, to, part)?);
                if radio.to[..earlier].contains(to) {
                    return Err(part.has(SiteFault::RepeatedReceiver(to.clone())));
                }
            }
        }
        if pairs.is_empty() { Err(SitePart::Whole.has(SiteFault::NoLinks)) } else { Ok(pairs) }
    }

    fn losses(&self, losses: &[GivenLoss]) -> Result<GivenLosses, SiteError> {
        let mut indices = BTreeMap::new();
        for (index, given) in losses.iter().enumerate() {
            let part = SitePart::Loss(index);
            if given.loss.0 != f64::INFINITY {
                between("loss_db", given.loss.0, 0.0, 1000.0)
                    .map_err(|error| part.refuses(error))?;
            }
            if let Some(first) = indices.insert(self.ends(&given.from, &given.to, part)?, index) {
                return Err(part.has(SiteFault::RepeatedLoss { first }));
            }
        }
        let directed: Vec<_> =
            indices.into_iter().map(|(ends, index)| (ends, losses[index].loss)).collect();
        Ok(GivenLosses::new(self.0.len(), &directed))
    }
}
