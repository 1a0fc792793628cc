//! The senders that act on some links, and how seldom their data comes.
//!
//! Copies branch only once a delay grows. What sets it off, such as a neighbour's next file, must
//! come by itself, so a plain path has to be long enough to meet that often.

use effcap_model::Traffic;

use crate::site::scene::footprint::{FAINT_THRESHOLD, Incidence};
use crate::site::scene::rules::{LinkRules, SiteRules};
use crate::site::timetable::HORIZON;
use crate::time::NANOS_A_SECOND;

/// A source counts if so many like it would silence a link's sender or spoil its bursts.
const ALIKE_SOURCES: u64 = 8;

fn power_at(powers: &[Incidence], place: usize) -> u64 {
    powers.iter().find(|incidence| incidence.place() == place).map_or(0, |found| found.power())
}

/// Whether a transmission from `place` holds up a link or endangers its bursts.
fn disturbs(rules: &SiteRules, place: usize, link: usize) -> bool {
    let (reach, ends) = (&rules.reach, &rules.links[link]);
    let footprint = &reach.footprints[place];
    let signal = power_at(&reach.footprints[ends.sender].levels, ends.receiver);
    let tolerance = reach.fails_from[link].saturating_sub(signal);
    place == ends.sender
        || place == ends.receiver
        || footprint.hearers().any(|(sender, _)| sender == ends.sender)
        || power_at(&footprint.faint, ends.sender) > FAINT_THRESHOLD / ALIKE_SOURCES
        || power_at(&footprint.levels, ends.receiver) > tolerance / ALIKE_SOURCES
}

/// The links whose data or acknowledgements disturb any `watched` one, those included.
pub(crate) fn neighbouring_links(rules: &SiteRules, watched: &[usize]) -> Vec<usize> {
    let is_near = |place: usize| watched.iter().any(|&link| disturbs(rules, place, link));
    let mut near = Vec::new();
    for (index, sender) in rules.senders.iter().enumerate() {
        let is_sender_near = is_near(index);
        for link in sender.links.clone() {
            if is_sender_near || sender.is_answered() && is_near(rules.links[link].receiver) {
                near.push(link);
            }
        }
    }
    near
}

/// The packets or spurts in a second; without end for what never pauses.
fn arrivals_a_second(link: &LinkRules) -> f64 {
    let Some(load) = link.load else { return f64::INFINITY };
    match (link.packet(), load.traffic) {
        (_, Traffic::OnOff { on, off }) => 1.0 / (on.0 + off.0),
        (Some(packet), _) => load.arrival_rate.0 / packet,
        (None, _) => f64::INFINITY,
    }
}

/// The mean nanoseconds between arrivals at the quietest sender of some `links`, which ascend.
pub(crate) fn slowest_arrivals(rules: &SiteRules, links: &[usize]) -> u64 {
    let mut slowest: f64 = 0.0;
    for own in links.chunk_by(|&one, &next| rules.links[one].sender == rules.links[next].sender) {
        let arrivals: f64 = own.iter().map(|&link| arrivals_a_second(&rules.links[link])).sum();
        slowest = slowest.max(NANOS_A_SECOND / arrivals);
    }
    (slowest as u64).min(HORIZON)
}
