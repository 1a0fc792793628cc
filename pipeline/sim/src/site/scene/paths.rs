//! The power that each radio gets from each other one in a drop.

use effcap_model::StreamKey;
use effcap_model::units::{Decibels, Meters};
use serde::Serialize;

use super::ceiling::GainCeiling;
use crate::site::input::description::SiteSettings;
use crate::site::input::radio::{Radio, RadioKind};
use crate::site::input::technology::Phy;

/// A power this close to a limit has reached it, so that 20 dBm less 92 dB meets −72 dBm.
pub(crate) const ROUNDING: f64 = 1e-9;

/// For each radio, the losses towards it by sender, ascending. One that is given one way only
/// stands here both ways.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct GivenLosses(Vec<Vec<(usize, Decibels)>>);

impl GivenLosses {
    /// `directed` has the ends (from, to), each at most once.
    pub fn new(radios: usize, directed: &[((usize, usize), Decibels)]) -> Self {
        let mut towards = vec![Vec::new(); radios];
        for &((from, to), loss) in directed {
            towards[to].push((from, loss));
        }
        for &((from, to), loss) in directed {
            towards[from].push((to, loss));
        }
        for losses in &mut towards {
            // The sort is stable, so a loss that is given in this direction comes first and stays.
            losses.sort_by_key(|entry| entry.0);
            losses.dedup_by_key(|entry| entry.0);
        }
        Self(towards)
    }

    pub fn get(&self, from: usize, to: usize) -> Option<Decibels> {
        let towards = &self.0[to];
        towards.binary_search_by_key(&from, |entry| entry.0).ok().map(|at| towards[at].1)
    }
}

/// The radios of a drop and the paths between them. A drawn loss is not stored but drawn again
/// from its pair's stream, so memory does not grow with the pairs.
#[derive(Debug, Clone)]
pub(crate) struct RadioPaths {
    pub settings: SiteSettings,
    pub radios: Vec<Radio>,
    given: GivenLosses,
    key: StreamKey,
    ceiling: Option<GainCeiling>,
    /// Each radio's antenna gain, as a ratio.
    antennas: Vec<f64>,
    /// What names each radio's random streams, if that is its name and not its position.
    names: Option<Vec<usize>>,
}

fn stream_of(name: &str) -> usize {
    name.bytes().fold(StreamKey::new(0), |key, byte| key.child(byte.into())).seed() as usize
}

impl RadioPaths {
    pub fn new(
        settings: SiteSettings,
        radios: Vec<Radio>,
        given: GivenLosses,
        key: StreamKey,
    ) -> Self {
        let ceiling = settings.channel.as_ref().and_then(GainCeiling::new);
        let antennas = radios.iter().map(|radio| radio.antenna_gain.ratio()).collect();
        let is_real = radios.iter().any(|radio| radio.phy.is_some());
        let names = is_real.then(|| radios.iter().map(|radio| stream_of(&radio.name)).collect());
        Self { settings, radios, given, key, ceiling, antennas, names }
    }

    /// What names the streams of a radio on a site with real ones.
    pub fn named_stream(&self, radio: usize) -> Option<usize> {
        Some(self.names.as_ref()?[radio])
    }

    /// What a real sender uses on its link to a receiver.
    pub fn phy(&self, sender: usize, receiver: usize) -> Option<Phy> {
        Some(self.radios[sender].phy?.towards(self.radios[receiver].phy))
    }

    /// The radios that may be in range of `to`; `None` if any may be, as it has a position.
    pub fn only_neighbours(&self, to: usize) -> Option<impl Iterator<Item = usize>> {
        self.radios[to].position.is_none().then(|| self.given.0[to].iter().map(|entry| entry.0))
    }

    /// The ground distance and the rise of a pair whose loss is the channel's.
    pub fn drawn_offset(&self, from: usize, to: usize) -> Option<(Meters, Meters)> {
        let offset = self.radios[from].position?.offset_to(self.radios[to].position?);
        self.given.get(from, to).is_none().then_some(offset)
    }

    /// `None` if the two are out of range.
    pub fn loss(&self, from: usize, to: usize) -> Option<Decibels> {
        let Some((ground, rise)) = self.drawn_offset(from, to) else {
            return self.given.get(from, to).filter(|loss| loss.0.is_finite());
        };
        self.settings.channel?.draw_loss(ground, rise, self.key_of(from, to)).ok()
    }

    fn key_of(&self, from: usize, to: usize) -> StreamKey {
        let [from, to] = [from, to].map(|radio| self.named_stream(radio).unwrap_or(radio));
        self.key.child(from.min(to) as u64).child(from.max(to) as u64)
    }

    /// At least the watts that arrive over a long drawn path, at a fraction of their cost.
    pub fn most_power(&self, from: usize, to: usize) -> Option<f64> {
        let (ground, _) = self.drawn_offset(from, to)?;
        let gain = self.ceiling.as_ref()?.above(ground, self.key_of(from, to))?;
        Some(self.radios[from].power.0 * self.antennas[from] * self.antennas[to] * gain)
    }

    /// The watts that arrive.
    pub fn power(&self, from: usize, to: usize) -> f64 {
        let (sender, receiver) = (&self.radios[from], &self.radios[to]);
        let gains = sender.antenna_gain.0 + receiver.antenna_gain.0;
        self.loss(from, to).map_or(0.0, |loss| sender.power.0 * Decibels(gains - loss.0).ratio())
    }

    /// The watts of noise at a radio.
    pub fn noise(&self, radio: usize) -> f64 {
        self.settings.noise_density.0
            * self.settings.bandwidth.0
            * self.radios[radio].noise_figure.ratio()
    }

    /// Whether `to` finds a Wi-Fi preamble in `power` watts from `from`.
    pub fn shows_preamble(&self, from: usize, to: usize, power: f64) -> bool {
        self.radios[from].kind == RadioKind::Wifi
            && self.radios[to].kind == RadioKind::Wifi
            && power >= self.settings.preamble_threshold.0 * (1.0 - ROUNDING)
    }

    /// Whether `power` watts from `from` are enough to make the channel busy for `to`.
    pub fn silences(&self, from: usize, to: usize, power: f64) -> bool {
        power >= self.radios[to].threshold.0 * (1.0 - ROUNDING)
            || self.shows_preamble(from, to, power)
    }

    /// The watts of interference under which `signal` watts at a radio still have this SINR.
    /// It is negative if noise alone is too much.
    pub fn tolerance(&self, radio: usize, signal: f64, sinr: Decibels) -> f64 {
        signal * (1.0 + ROUNDING) / sinr.ratio() - self.noise(radio)
    }
}
