//! The levels (MCS) of a real link, with the interference at which each fails.

use effcap_model::units::Decibels;

use super::links::SiteLink;
use super::paths::RadioPaths;

/// The SINR that a preamble, an RTS and a CTS need throughout.
pub(crate) const CONTROL_SINR: Decibels = Decibels(0.9);

#[derive(Debug, Clone, Copy)]
pub(crate) struct Level {
    /// Bits a nanosecond.
    pub rate: f64,
    /// The level of power at the receiver from which data fails, and that from which rate control
    /// reckons so.
    pub fails_from: u64,
    pub is_doubted_from: u64,
}

/// A generic link has no levels.
#[derive(Debug, Clone, Default)]
pub(crate) struct LinkRates {
    /// From the slowest up.
    pub levels: Vec<Level>,
    /// In place of rate control.
    pub fixed: Option<usize>,
    /// The level of power at the receiver at which the link's sender is alone on the air.
    pub signal: u64,
    pub control_fails_from: u64,
    /// The nanoseconds of Wi-Fi's preamble, and of a symbol.
    pub preamble: u64,
    pub symbol: u64,
}

impl LinkRates {
    /// `None` for a generic link. `limit` gives the level from which an SINR is missed.
    pub fn new(
        paths: &RadioPaths,
        link: &SiteLink,
        signal: u64,
        limit: impl Fn(Decibels) -> u64,
    ) -> Option<Self> {
        let (phy, settings) = (paths.phy(link.sender, link.receiver)?, &paths.settings);
        let levels = phy.levels(settings.bandwidth).into_iter().map(|mcs| Level {
            rate: mcs.rate.0 * 1e-9,
            fails_from: limit(mcs.sinr),
            is_doubted_from: limit(Decibels(mcs.sinr.0 + settings.rate_margin.0)),
        });
        let levels: Vec<Level> = levels.collect();
        let (preamble, symbol) = phy.technology.frame_times(phy.streams);
        let fixed = phy.mcs.map(|mcs| (mcs as usize).min(levels.len() - 1));
        Some(Self {
            levels,
            fixed,
            signal,
            control_fails_from: limit(CONTROL_SINR),
            preamble,
            symbol,
        })
    }
}
