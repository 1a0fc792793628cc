//! From what is given to what is computed: presets, defaults, and nulls for what does not apply.

use effcap_model::Nodes;

use super::network::{NodeParameters, STATIONS, WIFI};
use super::point::Point;
use super::site_defaults::{fill_real_site, fill_site, finish_site};
use super::usage::Usage;
use crate::base::Value;
use crate::vocabulary::Param;

fn fill_from_preset(point: &mut Point, preset: &Nodes, names: &NodeParameters) {
    point.fill(names.defer, preset.defer.0);
    point.fill(names.attempts, u64::from(preset.attempts));
    // Where only one end of the window's range is given, the preset's other end yields to it.
    let given_cap = if point.has(names.cap) { point.count(names.cap) } else { u64::MAX };
    point.fill(names.window, u64::from(preset.window).min(given_cap));
    let window = point.count(names.window);
    point.fill(names.cap, preset.max_window.map(|cap| u64::from(cap).max(window)));
}

/// Fills in presets and then defaults. A parameter given outright wins over both.
pub(super) fn with_defaults(mut point: Point, usage: &Usage) -> Point {
    let is_site = usage.is_site(&point);
    let mut left_empty =
        if is_site { fill_real_site(&mut point, usage.site_files()) } else { Vec::new() };
    let presets = point.presets();
    for (nodes, names) in [(&presets.laa, &STATIONS), (&presets.wifi, &WIFI)] {
        if point.has(names.preset) {
            point.fill(Param::Slot, presets.slot.0);
            fill_from_preset(&mut point, nodes, names);
        }
    }
    if is_site {
        fill_site(&mut point, usage.site_files().nodes);
    }
    // A layout's cells and users have different noise figures.
    left_empty.extend(point.has(Param::Layout).then_some(Param::NoiseFigure));
    left_empty.retain(|&param| !point.has(param));
    for &param in &usage.parameters {
        point.fill(param, param.default().clone());
    }
    point.fill(Param::WifiCollisionTx, point.real(Param::WifiTx));
    left_empty.into_iter().for_each(|param| point.set(param, Value::Null));
    point
}

/// The point that is computed: every parameter that applies has its value, and no other.
pub(super) fn resolve(point: Point, usage: &Usage) -> Point {
    let mut point = with_defaults(point, usage);
    let mut is_unused = [false; Param::COUNT];
    for &param in &usage.conditional {
        is_unused[param as usize] =
            point.has(param) && usage.unused_because(param, &point).is_some();
    }
    for &param in usage.conditional.iter().filter(|&&param| is_unused[param as usize]) {
        point.set(param, Value::Null);
    }
    if point.has(Param::Snr) {
        point.set(Param::Rate, point.shannon_rate().0.into());
    }
    if usage.is_site(&point) {
        finish_site(&mut point, usage.site_files());
    }
    point
}
