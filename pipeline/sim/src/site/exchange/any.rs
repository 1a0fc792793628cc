//! The exchange of a sender of any sort.

use super::generic::GenericExchange;
use super::rate_control::RateControl;
use super::station::StationExchange;
use super::turn::Turn;
use super::wifi::WifiExchange;
use super::witness::Witness;
use crate::site::scene::rules::{Framing, SenderRules, SiteRules};
use crate::site::timetable::Happening;

#[derive(Debug, Clone)]
pub(crate) enum Exchange {
    Generic(GenericExchange),
    Wifi(Box<WifiExchange>),
    Station(Box<StationExchange>),
}

impl Exchange {
    pub fn new(rules: &SiteRules, own: &SenderRules) -> Self {
        let controls =
            || rules.reach.rates[own.links.clone()].iter().map(RateControl::new).collect();
        match own.framing {
            Framing::Generic => Self::Generic(GenericExchange::default()),
            Framing::Wifi(wifi) => Self::Wifi(Box::new(WifiExchange::new(wifi, controls()))),
            Framing::Station(it) => Self::Station(Box::new(StationExchange::new(it, controls()))),
        }
    }

    /// `turn` is made in each arm, so that a generic radio's can stay in registers.
    #[inline(always)]
    pub fn handle<'a, W: Witness + 'a>(
        &mut self,
        happening: Happening,
        turn: impl FnOnce() -> Turn<'a, W>,
    ) {
        match self {
            Self::Generic(exchange) => exchange.handle(happening, &mut turn()),
            Self::Wifi(exchange) => exchange.handle(happening, &mut turn()),
            Self::Station(exchange) => exchange.handle(happening, &mut turn()),
        }
    }
}
