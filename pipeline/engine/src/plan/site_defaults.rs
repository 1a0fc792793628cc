//! Where the defaults of a site differ from those of other stages.

use effcap_sim::Protocol;
use effcap_sim::site::RadioKind;

use super::point::Point;
use super::site_files::SiteFiles;
use crate::base::Value;
use crate::input::attached::{AttachedTable, nodes};
use crate::syntax::Choice;
use crate::vocabulary::Param;
use crate::vocabulary::choices::LinkModelKind;

/// What TR 36.889 sets for its indoor hall.
const HALL: [(Param, &str); 4] = [
    (Param::LaaPower, "18 dBm"),
    (Param::WifiPower, "18 dBm"),
    (Param::Channel, "itu-inh"),
    (Param::Bandwidth, "20 MHz"),
];
/// The defaults of a site with any real radio.
const REAL: [(Param, &str); 6] = [
    (Param::Bandwidth, "20 MHz"),
    (Param::NoiseFigure, "7 dB"),
    (Param::LaaClass, "3"),
    (Param::WifiAccess, "best-effort"),
    (Param::DelayOf, "packets"),
    (Param::Per, "1%"),
];
/// Real radios have no use for these, or defaults of their own.
const OF_GENERIC_RADIOS: [Param; 5] =
    [Param::LaaTx, Param::WifiTx, Param::WifiCollisionTx, Param::RequiredSinr, Param::Overhead];
/// What stations give up when they act as Wi-Fi.
const STATION_ACCESS: [Param; 10] = [
    Param::Backoff,
    Param::LaaClass,
    Param::LaaWindow,
    Param::LaaMaxWindow,
    Param::LaaAttempts,
    Param::LaaTx,
    Param::LaaDefer,
    Param::LaaThreshold,
    Param::LaaAlignment,
    Param::LaaGrid,
];
/// The slot that every preset assumes.
const PRESET_SLOT: f64 = 9e-6;

/// Comes before the defaults. `nodes` is `None` for a layout.
pub(super) fn fill_site(point: &mut Point, nodes: Option<&AttachedTable>) {
    point.fill(Param::Protocol, Protocol::Standard.name());
    match nodes {
        Some(table) if table.has_any(&nodes::CLASS) || table.has_any(&nodes::ACCESS) => {
            point.fill(Param::Slot, PRESET_SLOT);
        }
        Some(_) => {}
        None => {
            for (param, text) in HALL {
                point.fill(param, param.domain().parse(text).ok());
            }
        }
    }
}

/// Comes before the presets. Returns the parameters that are to have no default, as no radio has
/// a use for it.
pub(super) fn fill_real_site(point: &mut Point, files: SiteFiles) -> Vec<Param> {
    let is_named = [Param::LaaTechnology, Param::WifiTechnology].iter().any(|&it| point.has(it))
        || files.nodes.is_some_and(|table| table.has_any(&nodes::TECHNOLOGY));
    let senders = if is_named { files.senders(point) } else { Vec::new() };
    if senders.iter().all(|sender| sender.1.is_none()) {
        let has_no_margin = is_named && !point.is(Param::LinkModel, LinkModelKind::Adaptive);
        return has_no_margin.then_some(Param::LinkMargin).into_iter().collect();
    }
    let of_layout = |param| param == Param::NoiseFigure && files.nodes.is_none();
    for (param, text) in REAL.into_iter().filter(|default| !of_layout(default.0)) {
        point.fill(param, param.domain().parse(text).ok());
    }
    let has_generic = senders.iter().any(|sender| sender.1.is_none());
    let mut empty = if has_generic { Vec::new() } else { OF_GENERIC_RADIOS.to_vec() };
    empty.extend(
        (!point.is(Param::LinkModel, LinkModelKind::Adaptive)).then_some(Param::LinkMargin),
    );
    empty
}

/// Comes last: what follows from the site, although it cannot be given, and nulls for what the
/// yardstick sets aside.
pub(super) fn finish_site(point: &mut Point, files: SiteFiles) {
    let senders = files.senders(point);
    for (param, kind) in [(Param::LaaNodes, RadioKind::Laa), (Param::WifiNodes, RadioKind::Wifi)] {
        point.set(param, (senders.iter().filter(|sender| sender.0 == kind).count() as u64).into());
    }
    let has_generic = senders.iter().any(|sender| sender.1.is_none());
    if *point.get(Param::LaaAsWifi) == Value::Bool(true) {
        for param in STATION_ACCESS {
            point.set(param, Value::Null);
        }
    }
    if has_generic
        && point.is(Param::LinkModel, LinkModelKind::Fixed)
        && !point.has(Param::BurstSize)
    {
        let mut usual = point.clone();
        usual.set(Param::Snr, Param::Snr.default().clone());
        point.fill(Param::Rate, usual.shannon_rate().0);
    }
}
