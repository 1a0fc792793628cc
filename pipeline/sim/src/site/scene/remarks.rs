//! Finds what a user should know about a drop.

use std::collections::BTreeSet;

use super::links::SiteLink;
use super::paths::RadioPaths;
use super::reach::SiteReach;
use crate::site::input::error::SiteRemark;
use crate::site::input::radio::{GridAlignment, Radio, RadioKind};
use crate::time::ticks;

pub(crate) fn remarks(
    paths: &RadioPaths,
    links: &[SiteLink],
    reach: &SiteReach,
) -> Vec<SiteRemark> {
    let mut remarks = Vec::new();
    for (link, &fails_from) in links.iter().zip(&reach.fails_from) {
        let (sender, receiver) = (link.sender, &paths.radios[link.receiver]);
        if fails_from == 0 {
            let (to, snr, required_sinr) = (receiver.name.clone(), link.snr, link.required_sinr);
            remarks.push(SiteRemark::NeverSucceeds { sender, to, snr, required_sinr });
        }
        if (paths.radios[sender].kind, receiver.kind) == (RadioKind::Wifi, RadioKind::Laa) {
            remarks.push(SiteRemark::WifiToStation { sender, to: receiver.name.clone() });
        }
    }
    for (index, radio) in paths.radios.iter().enumerate() {
        if !reach.place_of.contains_key(&index) {
            remarks.push(SiteRemark::Unused(index));
        } else if !radio.to.is_empty() && can_send_empty_bursts(radio) {
            remarks.push(SiteRemark::EmptyBursts(index));
        }
    }
    remarks.extend(beyond_the_channel(paths, links, reach));
    if reach.left_out > 0 {
        remarks.push(SiteRemark::InterferenceLeftOut(reach.left_out));
    }
    remarks
}

fn can_send_empty_bursts(radio: &Radio) -> bool {
    radio.grid.filter(|_| radio.phy.is_none()).is_some_and(|grid| {
        grid.alignment == GridAlignment::Reservation
            && ticks(grid.period) + ticks(radio.overhead) > ticks(radio.tx)
    })
}

/// The pairs of radios that serve or hear each other, the lower index first.
fn close_pairs(links: &[SiteLink], reach: &SiteReach) -> BTreeSet<(usize, usize)> {
    let mut pairs: Vec<(usize, usize)> =
        links.iter().map(|link| (link.sender, link.receiver)).collect();
    for (footprint, &from) in reach.footprints.iter().zip(&reach.radio_at) {
        pairs.extend(footprint.hearers().map(|(sender, _)| (from, reach.radio_at[sender])));
    }
    pairs.into_iter().map(|(one, other)| (one.min(other), one.max(other))).collect()
}

fn beyond_the_channel(
    paths: &RadioPaths,
    links: &[SiteLink],
    reach: &SiteReach,
) -> Vec<SiteRemark> {
    let Some(channel) = paths.settings.channel else { return Vec::new() };
    let (least, most) =
        (channel.propagation().least_separation(), channel.propagation().farthest());
    let (mut near, mut far, mut odd) = (0, 0, 0);
    for (from, to) in close_pairs(links, reach) {
        let Some((ground, rise)) = paths.drawn_offset(from, to) else { continue };
        let ends = paths.radios[from].position.zip(paths.radios[to].position);
        odd += usize::from(
            ends.is_some_and(|(a, b)| !channel.propagation().holds_at_heights(a.z, b.z)),
        );
        near += usize::from(libm::hypot(ground.0, rise.0) < least.0);
        far += usize::from(ground > most);
    }
    let too_near = (near > 0).then_some(SiteRemark::TooNear { pairs: near, least });
    too_near
        .into_iter()
        .chain((far > 0).then_some(SiteRemark::TooFar { pairs: far, most }))
        .chain((odd > 0).then_some(SiteRemark::OtherHeights(odd)))
        .collect()
}
