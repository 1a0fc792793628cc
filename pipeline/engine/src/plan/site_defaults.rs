//! Where the defaults of a site differ from those of other stages.

use effcap_sim::Protocol;
use effcap_sim::site::{IndoorHall, RadioKind};

use super::point::Point;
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

fn senders(nodes: Option<&AttachedTable>, kind: RadioKind) -> u64 {
    let Some(table) = nodes else { return IndoorHall::CELLS as u64 };
    let sends = |&row: &usize| nodes::receivers(table, row).next().is_some();
    (0..table.height()).filter(sends).filter(|&row| nodes::kind(table, row) == Some(kind)).count()
        as u64
}

/// Comes last: what follows from the site, although it cannot be given, and nulls for what the
/// yardstick sets aside.
pub(super) fn finish_site(point: &mut Point, nodes: Option<&AttachedTable>) {
    point.set(Param::LaaNodes, senders(nodes, RadioKind::Laa).into());
    point.set(Param::WifiNodes, senders(nodes, RadioKind::Wifi).into());
    if *point.get(Param::LaaAsWifi) == Value::Bool(true) {
        for param in STATION_ACCESS {
            point.set(param, Value::Null);
        }
    }
    if point.is(Param::LinkModel, LinkModelKind::Fixed) && !point.has(Param::BurstSize) {
        let mut usual = point.clone();
        usual.set(Param::Snr, Param::Snr.default().clone());
        point.fill(Param::Rate, usual.shannon_rate().0);
    }
}
