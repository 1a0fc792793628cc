//! Whom each radio's transmissions reach, and in which way.

use std::collections::BTreeMap;

use effcap_model::Error;
use effcap_model::units::Decibels;

use super::footprint::{DEAFENING, FAINT_THRESHOLD, Footprint, Incidence, Reader};
use super::links::SiteLink;
use super::paths::{ROUNDING, RadioPaths};
use super::rates::{CONTROL_SINR, LinkRates};
use super::sources::{ListenerSources, SourceAllowance};
use crate::checks::invalid;
use crate::site::input::radio::RadioKind;

/// The SINR from which Wi-Fi reads a frame's length.
const PREAMBLE_SINR: Decibels = Decibels(4.0);
/// The limit on the size of all footprints.
const MOST_BYTES: usize = 500_000_000;
/// Their size is added up after so many paths.
const PATHS_BETWEEN_CHECKS: usize = 100_000;

/// The radios that take part are numbered as places: the senders in their order, then the rest.
#[derive(Debug, Clone)]
pub(crate) struct SiteReach {
    pub radio_at: Vec<usize>,
    pub place_of: BTreeMap<usize, usize>,
    pub senders: usize,
    pub footprints: Vec<Footprint>,
    /// For each link, the level at its receiver from which it fails; 0 if it always does.
    pub fails_from: Vec<u64>,
    /// For each link if any is real, and otherwise none.
    pub rates: Vec<LinkRates>,
    /// The paths that are left out as negligible.
    pub left_out: usize,
}

/// The share of a limit that a radio with these `sources` may leave out.
fn negligible_share(paths: &RadioPaths, sources: &ListenerSources) -> f64 {
    if sources.are_many() { paths.settings.negligible_share } else { 0.0 }
}

/// The watts of one unit of a listener's level.
#[derive(Debug, Clone, Copy)]
struct LevelUnit(f64);

impl LevelUnit {
    fn count(self, watts: f64) -> u64 {
        (watts / self.0) as u64
    }

    /// The level from which `signal` has more interference than its `tolerance`.
    fn limit(self, signal: f64, tolerance: f64) -> u64 {
        if tolerance < 0.0 {
            return 0;
        }
        self.count(tolerance).saturating_add(self.count(signal) + 1).min(DEAFENING)
    }
}

impl SiteReach {
    /// `links` ascend by sender.
    pub fn new(paths: &RadioPaths, links: &[SiteLink]) -> Result<Self, Error> {
        let mut reach = Self::without_paths(links);
        if links.iter().any(|link| paths.radios[link.sender].phy.is_some()) {
            reach.rates = vec![LinkRates::default(); links.len()];
        }
        let mut radiates: Vec<bool> =
            (0..reach.radio_at.len()).map(|place| place < reach.senders).collect();
        let mut links_to = vec![Vec::new(); reach.radio_at.len()];
        for (index, link) in links.iter().enumerate() {
            let receiver = reach.place(link.receiver);
            radiates[receiver] |= paths.radios[link.sender].kind == RadioKind::Wifi;
            links_to[receiver].push((index, link));
        }
        let mut unchecked = 0;
        for (listener, links) in links_to.iter().enumerate() {
            let candidates = reach.candidates(paths, listener, &radiates);
            let allowance = reach.allowance(paths, listener, links);
            let sources =
                ListenerSources::new(paths, reach.radio_at[listener], &candidates, allowance);
            reach.add_listener(paths, listener, &sources, links);
            unchecked += sources.listed.len();
            if unchecked < PATHS_BETWEEN_CHECKS {
                continue;
            }
            unchecked = 0;
            if reach.footprints.iter().map(Footprint::bytes).sum::<usize>() > MOST_BYTES {
                return Err(invalid(
                    "nodes_file",
                    "has more radios within reach of each other than fit in memory",
                ));
            }
        }
        Ok(reach)
    }

    fn without_paths(links: &[SiteLink]) -> Self {
        let (mut radio_at, mut place_of) = (Vec::new(), BTreeMap::new());
        for radio in
            links.iter().map(|link| link.sender).chain(links.iter().map(|link| link.receiver))
        {
            if *place_of.entry(radio).or_insert(radio_at.len()) == radio_at.len() {
                radio_at.push(radio);
            }
        }
        let senders = links.chunk_by(|one, next| one.sender == next.sender).count();
        let footprints = vec![Footprint::default(); radio_at.len()];
        Self {
            radio_at,
            place_of,
            senders,
            footprints,
            fails_from: vec![0; links.len()],
            rates: Vec::new(),
            left_out: 0,
        }
    }

    /// The place of a radio that is an end of a link.
    pub fn place(&self, radio: usize) -> usize {
        self.place_of[&radio]
    }

    /// For each place, the senders whose powers are followed there, ascending.
    pub fn followed_senders(&self) -> Vec<Vec<u16>> {
        let mut followed = vec![Vec::new(); self.radio_at.len()];
        for (sender, footprint) in self.footprints[..self.senders].iter().enumerate() {
            for incidence in &footprint.levels {
                followed[incidence.place()].push(sender as u16);
            }
        }
        followed
    }

    /// The places that may reach a listener, each with its radio.
    fn candidates(
        &self,
        paths: &RadioPaths,
        listener: usize,
        radiates: &[bool],
    ) -> Vec<(usize, usize)> {
        let mut places: Vec<_> = match paths.only_neighbours(self.radio_at[listener]) {
            Some(radios) => {
                radios.filter_map(|radio| Some((*self.place_of.get(&radio)?, radio))).collect()
            }
            None => self.radio_at.iter().copied().enumerate().collect(),
        };
        places.retain(|&(place, _)| radiates[place] && place != listener);
        places
    }

    /// The least that a listener with many sources spares, for its links and for sensing.
    fn allowance(
        &self,
        paths: &RadioPaths,
        listener: usize,
        links: &[(usize, &SiteLink)],
    ) -> SourceAllowance {
        let (radio, share) = (self.radio_at[listener], paths.settings.negligible_share);
        let mut least = SourceAllowance { each: f64::INFINITY, together: f64::INFINITY };
        if listener < self.senders {
            least.together = share * paths.radios[radio].threshold.0;
        }
        if listener < self.senders || !self.rates.is_empty() {
            least.each = share / PREAMBLE_SINR.ratio() * paths.settings.preamble_threshold.0;
        }
        for (_, link) in links {
            let (signal, tolerance) = (paths.power(link.sender, radio), link.tolerance(paths));
            if tolerance >= 0.0 {
                let budget = share * (tolerance + paths.noise(radio));
                least.together = least.together.min(budget).min(signal);
            }
        }
        least
    }

    fn add_listener(
        &mut self,
        paths: &RadioPaths,
        listener: usize,
        sources: &ListenerSources,
        links: &[(usize, &SiteLink)],
    ) {
        let radio = self.radio_at[listener];
        // Each sender causes one transmission at a time: its data, or the acknowledgement.
        let strongest =
            sources.listed.last().map_or(0.0, |source| source.watts).max(paths.noise(radio));
        let unit = LevelUnit(2.0 * strongest * self.senders as f64 / DEAFENING as f64);
        let share = negligible_share(paths, sources);
        // For each use of the listener's level, how many sources it can do without.
        let mut spared = Vec::new();
        for &(index, link) in links {
            let (signal, tolerance) = (paths.power(link.sender, radio), link.tolerance(paths));
            self.fails_from[index] = unit.limit(signal, tolerance);
            let limit = |sinr| unit.limit(signal, paths.tolerance(radio, signal, sinr));
            if let Some(rates) = LinkRates::new(paths, link, unit.count(signal), limit) {
                self.rates[index] = rates;
            }
            if tolerance >= 0.0 {
                let budget = share * (tolerance + paths.noise(radio));
                spared.push(sources.negligible(budget).min(sources.weaker_than(signal)));
            }
        }
        let sensed =
            (listener < self.senders).then(|| self.add_sensing(paths, listener, sources, unit));
        let read = self.add_reading(paths, listener, sources, unit);
        if let Some(weakest_frame) = sensed.flatten().into_iter().chain(read).reduce(f64::min) {
            let share = share / PREAMBLE_SINR.ratio();
            let singly = sources.weaker_than(share * paths.settings.preamble_threshold.0);
            spared.push(sources.negligible(share * weakest_frame).max(singly));
        }
        let Some(skipped) = spared.into_iter().min() else { return };
        self.left_out += sources.dim_count + skipped;
        for source in &sources.listed[skipped..] {
            let incidence = Incidence::new(listener, unit.count(source.watts));
            self.footprints[source.place].levels.push(incidence);
        }
    }

    /// Lists a Wi-Fi radio as a reader of real frames. Returns the watts of the weakest.
    fn add_reading(
        &mut self,
        paths: &RadioPaths,
        place: usize,
        sources: &ListenerSources,
        unit: LevelUnit,
    ) -> Option<f64> {
        let (radio, mut weakest) = (self.radio_at[place], None);
        for source in sources.listed.iter().filter(|_| !self.rates.is_empty()) {
            let limit = |sinr| unit.limit(source.watts, paths.tolerance(radio, source.watts, sinr));
            let reads_below = limit(PREAMBLE_SINR);
            if reads_below > 0
                && paths.shows_preamble(self.radio_at[source.place], radio, source.watts)
            {
                let reader = Reader { place, reads_below, control_fails_from: limit(CONTROL_SINR) };
                self.footprints[source.place].readers.push(reader);
                weakest = weakest.or(Some(source.watts));
            }
        }
        weakest
    }

    /// Lists a sender as a hearer and for faint powers. Returns the watts of the weakest frame
    /// that it can read.
    fn add_sensing(
        &mut self,
        paths: &RadioPaths,
        sender: usize,
        sources: &ListenerSources,
        unit: LevelUnit,
    ) -> Option<f64> {
        let radio = self.radio_at[sender];
        let (mut faint, mut weakest) = (ListenerSources { listed: Vec::new(), ..*sources }, None);
        for &source in &sources.listed {
            let from = self.radio_at[source.place];
            if !paths.silences(from, radio, source.watts) {
                faint.listed.push(source);
                continue;
            }
            let mut preamble_below = 0;
            if source.place < self.senders && paths.shows_preamble(from, radio, source.watts) {
                preamble_below =
                    unit.limit(source.watts, paths.tolerance(radio, source.watts, PREAMBLE_SINR));
            }
            weakest = weakest.or((preamble_below > 0).then_some(source.watts));
            self.footprints[source.place].add_hearer(sender, preamble_below);
        }
        self.add_faint(paths, sender, &faint, negligible_share(paths, sources));
        weakest
    }

    fn add_faint(
        &mut self,
        paths: &RadioPaths,
        sender: usize,
        faint: &ListenerSources,
        share: f64,
    ) {
        let threshold = paths.radios[self.radio_at[sender]].threshold.0 * (1.0 - ROUNDING);
        if faint.dim_watts + faint.listed.iter().map(|source| source.watts).sum::<f64>() < threshold
        {
            return;
        }
        let skipped = faint.negligible(share * threshold);
        self.left_out += faint.dim_count + skipped;
        for source in &faint.listed[skipped..] {
            let power = (source.watts / threshold * FAINT_THRESHOLD as f64) as u64;
            self.footprints[source.place].faint.push(Incidence::new(sender, power));
        }
    }
}
