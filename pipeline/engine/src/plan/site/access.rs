//! A sender's channel access. Its cells win over given parameters, and those over presets.

use effcap_model::units::Seconds;
use effcap_model::{Backoff, Error as ModelError, LaaClass, Network, WifiAccess};
use effcap_sim::site::{GridAlignment, Radio, RadioKind, SlotGrid};

use super::source::{RadioSource, chosen, real, whole};
use crate::input::attached::nodes;
use crate::plan::network::{NodeParameters, STATIONS, WIFI, laa_class};
use crate::vocabulary::Param;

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
    radio.tx = Seconds(source.number(&nodes::TX, names.tx));
    radio.overhead = Seconds(source.number(&nodes::OVERHEAD, Param::Overhead));
}

fn slot_grid(source: &mut RadioSource) -> Option<SlotGrid> {
    let period = source.value(&nodes::GRID, Param::LaaGrid).number().filter(|&it| it > 0.0)?;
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
pub(super) fn station(name: &str, source: &mut RadioSource) -> Result<Radio, ModelError> {
    let class = laa_class(whole(source.value(&nodes::CLASS, Param::LaaClass)).into());
    let mut network = Network::default();
    if let Some(class) = class {
        class.apply(&mut network);
    }
    let mut radio = Radio::like(name, RadioKind::Laa, &network);
    set_contention(&mut radio, source, &STATIONS);
    let has_own_cap = source.cell(&nodes::MAX_WINDOW).is_some();
    if !has_own_cap && chosen(source.parameter(Param::Backoff)) == Some(Backoff::Fcw) {
        radio.max_window = Some(radio.window);
    }
    radio.threshold.0 = source.number(&nodes::THRESHOLD, Param::LaaThreshold);
    radio.grid = slot_grid(source);
    check_burst_length(&radio, class)?;
    Ok(radio)
}

/// Where both come from parameters, the note is the same as off a site.
fn mark_if_past_txop(radio: &Radio, access: WifiAccess, source: &mut RadioSource) {
    let is_own = source.cell(&nodes::ACCESS).or(source.cell(&nodes::TX)).is_some();
    if let Some((_, row)) = source.row
        && is_own
        && access.longest_transmission().is_some_and(|limit| radio.tx > limit)
    {
        source.read.past_txop.insert(row, access);
    }
}

/// A Wi-Fi radio that is ready to send.
pub(super) fn wifi_sender(name: &str, source: &mut RadioSource) -> Radio {
    let mut network = Network::default();
    let access = chosen::<WifiAccess>(source.value(&nodes::ACCESS, Param::WifiAccess));
    if let Some(access) = access {
        access.apply(&mut network);
    }
    let mut radio = Radio::like(name, RadioKind::Wifi, &network);
    set_contention(&mut radio, source, &WIFI);
    if let Some(access) = access {
        mark_if_past_txop(&radio, access, source);
    }
    let collision_tx = source.outright(&nodes::COLLISION_TX, Param::WifiCollisionTx);
    radio.collision_tx = collision_tx.map(|time| Seconds(real(time)));
    radio.threshold.0 = source.number(&nodes::THRESHOLD, Param::WifiThreshold);
    source.read.parameters.extend([Param::AckTimeout, Param::PreambleThreshold]);
    radio
}
