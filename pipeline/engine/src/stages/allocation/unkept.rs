//! Delay targets that no power can keep.

use std::collections::HashMap;

use effcap_model::allocation::Guarantee;
use effcap_model::units::BitRate;
use effcap_model::{Contention, Error as ModelError, ErrorRate, Service};
use effcap_sim::Estimate;

use super::measured::{CellOffers, Offer};
use super::need::{Need, Question};
use super::population::CellUsers;

/// So many targets are named.
const MOST_NAMED: usize = 5;

/// The targets of a cell's users that are shorter than the network allows.
#[derive(Debug, Default)]
pub(super) struct UnkeptTargets {
    shortest_delays: HashMap<Need, Estimate>,
    pub remark: Option<String>,
}

fn by_analysis(
    contention: &Contention,
    guarantee: Guarantee,
    per: f64,
) -> Result<Option<Estimate>, ModelError> {
    let Guarantee::Delay(target, model) = guarantee else { return Ok(None) };
    let service = Service::new(contention, ErrorRate::new(per)?)?;
    let answer = service.delay_capacity(BitRate(1.0), target, model)?;
    let shortest = answer.shortest_delay.filter(|_| answer.capacity.0 == 0.0);
    Ok(shortest.map(|delay| Estimate::new(delay.0, None)))
}

fn by_measurement(offer: &Offer) -> Option<Estimate> {
    match offer {
        Offer::Share { promised, shortest_delay, .. } if *promised == 0.0 => *shortest_delay,
        Offer::Share { .. } | Offer::Curve(_) => None,
    }
}

/// To three digits, and never less.
fn milliseconds(seconds: f64) -> String {
    let decimals = (2.0 - libm::log10(1e3 * seconds).floor()).max(0.0);
    let scale = libm::exp10(decimals);
    format!("{} ms", (1e3 * seconds * scale * (1.0 - 1e-12)).ceil() / scale)
}

impl UnkeptTargets {
    pub fn of(
        users: CellUsers,
        contention: &Contention,
        offers: Option<&CellOffers>,
    ) -> Result<Self, ModelError> {
        let (mut unkept, mut phrases) = (Self::default(), Vec::new());
        for (need, sharing) in Need::all(users) {
            let Question::LargestLoad { bound, .. } = need.question else { continue };
            let shortest = match offers {
                Some(offers) => offers.by_need.get(&need).and_then(|offer| by_measurement(offer)),
                None => by_analysis(contention, users.guarantee(sharing[0])?, need.per)?,
            };
            let Some(shortest) = shortest else { continue };
            unkept.shortest_delays.insert(need, shortest);
            let who = if users.file.is_some() { users.named(&sharing) } else { "the users".into() };
            let least = shortest.interval.map_or(shortest.value, |(_, high)| high);
            let (bound, least) = (milliseconds(bound), milliseconds(least));
            phrases
                .push(format!("{who} ({bound}, where the shortest that can be kept is {least})"));
        }
        if phrases.len() > MOST_NAMED {
            let more = phrases.split_off(MOST_NAMED).len();
            phrases.push(format!("{more} more, as `rows = \"users\"` shows"));
        }
        let source = if offers.is_some() { "" } else { "by the analysis, " };
        unkept.remark = (!phrases.is_empty())
            .then(|| format!("{source}no power keeps the delay target of {}", phrases.join("; ")));
        Ok(unkept)
    }

    pub fn shortest_delay(&self, users: CellUsers, user: usize) -> Option<Estimate> {
        let may_be_unkept = !self.shortest_delays.is_empty();
        may_be_unkept.then(|| self.shortest_delays.get(&Need::of(users, user)).copied())?
    }
}
