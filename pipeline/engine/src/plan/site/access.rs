//! A sender's channel access. Its cells win over given parameters, and those over presets.

use effcap_model::units::Seconds;
use effcap_model::{Backoff, Error as ModelError, LaaClass, Network, WifiAccess};
use effcap_sim::site::{GridAlignment, Phy, Radio, RadioKind, SlotGrid, Technology};

use super::phy;
use super::source::{RadioSource, chosen, real, whole};
use crate::input::attached::nodes;
use crate::plan::network::{NodeParameters, STATIONS, WIFI, laa_class};
use crate::vocabulary::Param;

/// Classes 3 and 4 may hold the channel for longer only where no other technology can be.
const USUAL_MCOT: Seconds = Seconds(8e-3);

/// Overrides the windows, attempts and times that `radio` has from its preset or the defaults.
fn set_contention(radio: &mut Radio, source: &mut RadioSource, names: &NodeParameters) {
    let window = source.outright(&nodes::WINDOW, names.window).map(whole);
    let cap = source.outright(&nodes::MAX_WINDOW, names.cap).map(whole);
    // Only presets have a cap. Where one end of the window's range is given, theirs yields to it.
    let highest_window = cap.filter(|_| radio.max_window.is_some()).unwrap_or(u32::MAX);
    radio.window = window.unwrap_or(radio.window.min(highest_window));
    radio.max_window = cap.or(radio.max_window.map(|cap| cap.max(radio.window)));
    if let Some(attempts) = source.outright(&nodes::ATTEMPTS, names.attempts) {
        radio.attempts = whole(attempts);
    }
    if let Some(defer) = source.outright(&nodes::DEFER, names.defer) {
        radio.defer = Seconds(real(defer));
    }
    if radio.phy.is_some() {
        radio.tx = source.outright(&nodes::TX, names.tx).map(real).map_or(radio.tx, Seconds);
        return;
    }
    radio.tx = Seconds(source.number(&nodes::TX, names.tx));
    radio.overhead = Seconds(source.number(&nodes::OVERHEAD, Param::Overhead));
}

/// A real station's own grid is no coarser than its TTI.
fn slot_grid(phy: Option<Phy>, source: &mut RadioSource) -> Option<SlotGrid> {
    let usual = phy.and_then(|phy| Some(phy.technology.grid()?.0.min(phy.tti.0)));
    let period =
        source.value(&nodes::GRID, Param::LaaGrid).number().or(usual).filter(|&it| it > 0.0)?;
    let alignment: GridAlignment = chosen(source.value(&nodes::ALIGNMENT, Param::LaaAlignment))?;
    let mut grid = SlotGrid::new(Seconds(period), alignment);
    grid.offset = source.cell(&nodes::GRID_OFFSET).map(|offset| Seconds(real(offset)));
    Some(grid)
}

fn check_burst_length(radio: &Radio, class: Option<LaaClass>) -> Result<(), ModelError> {
    match class.map(LaaClass::longest_burst) {
        Some(longest) if radio.tx > longest => Err(ModelError::Invalid {
            parameter: nodes::TX.name,
            requirement: format!("is longer than {} ms, the limit of its class", longest.0 * 1e3),
        }),
        _ => Ok(()),
    }
}

/// A station that is ready to send.
pub(super) fn station(
    name: &str,
    technology: Option<Technology>,
    source: &mut RadioSource,
) -> Result<Radio, ModelError> {
    let class = laa_class(whole(source.value(&nodes::CLASS, Param::LaaClass)).into());
    let mut network = Network::default();
    if let Some(class) = class {
        class.apply(&mut network);
    }
    let mut radio = Radio::like(name, RadioKind::Laa, &network);
    if let Some(technology) = technology {
        radio.phy = Some(phy::sending(technology, source));
        radio.tx =
            class.map_or(USUAL_MCOT, |class| Seconds(class.longest_burst().0.min(USUAL_MCOT.0)));
    }
    set_contention(&mut radio, source, &STATIONS);
    let has_own_cap = source.cell(&nodes::MAX_WINDOW).is_some();
    if !has_own_cap && chosen(source.parameter(Param::Backoff)) == Some(Backoff::Fcw) {
        radio.max_window = Some(radio.window);
    }
    radio.threshold.0 = source.number(&nodes::THRESHOLD, Param::LaaThreshold);
    radio.grid = slot_grid(radio.phy, source);
    check_burst_length(&radio, class)?;
    Ok(radio)
}

/// Where both come from parameters, the note is the same as off a site.
fn mark_if_past_txop(radio: &Radio, access: WifiAccess, source: &mut RadioSource) {
    let has_own_access = source.has_cell(&nodes::ACCESS) && radio.phy.is_none();
    let is_own = has_own_access || source.has_cell(&nodes::TX);
    if let Some((_, row)) = source.row
        && is_own
        && access.longest_transmission().is_some_and(|limit| radio.tx > limit)
    {
        source.read.past_txop.insert(row, access);
    }
}

/// A Wi-Fi radio that is ready to send.
pub(super) fn wifi_sender(
    name: &str,
    technology: Option<Technology>,
    source: &mut RadioSource,
) -> Radio {
    let mut network = Network::default();
    let access = chosen::<WifiAccess>(source.value(&nodes::ACCESS, Param::WifiAccess));
    if let Some(access) = access {
        access.apply(&mut network);
    }
    let mut radio = Radio::like(name, RadioKind::Wifi, &network);
    if let Some(technology) = technology {
        (radio.phy, radio.tx) = (Some(phy::sending(technology, source)), Phy::LONGEST_PPDU);
    }
    set_contention(&mut radio, source, &WIFI);
    if let Some(access) = access {
        mark_if_past_txop(&radio, access, source);
    }
    let collision_tx =
        technology.is_none().then(|| source.outright(&nodes::COLLISION_TX, Param::WifiCollisionTx));
    radio.collision_tx = collision_tx.flatten().map(|time| Seconds(real(time)));
    radio.threshold.0 = source.number(&nodes::THRESHOLD, Param::WifiThreshold);
    source.read.parameters.extend([Param::AckTimeout, Param::PreambleThreshold]);
    radio
}
