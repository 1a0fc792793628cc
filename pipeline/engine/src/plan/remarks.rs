//! What is valid, but may not do what the user expects. Such parameters describe the network, so
//! they stay in the rows and are not refused.

use effcap_model::channel::Propagation;
use effcap_model::{Backoff, WifiAccess};

use super::cases::Cases;
use super::grid::Grid;
use super::network::{NodeParameters, STATIONS, WIFI};
use super::point::Point;
use crate::vocabulary::{GridKind, Param, Subject};

/// So many cases are looked at.
const MOST_CASES: u64 = 2000;

/// The notes that hold for any kind of stage.
pub fn remarks(cases: &Cases) -> Vec<String> {
    let grid = cases.grid;
    let points: Vec<Point> = cases.sample(MOST_CASES).map(|case| case.point).collect();
    let mut notes = [&grid.notes[..], &cases.notes].concat();
    notes.extend(grid.tables.values().flat_map(|table| table.notes.clone()));
    notes.extend(empty_networks(cases));
    notes.extend(absent_nodes(grid, &STATIONS, Subject::Stations, "there are no stations"));
    notes.extend(absent_nodes(grid, &WIFI, Subject::Wifi, "there are no Wi-Fi nodes"));
    notes.extend(cap_of_a_fixed_window(grid, &points));
    notes.extend(slots_in_place_of_the_standard(grid, &points));
    notes.extend(hidden_nodes(grid));
    notes.extend(carrier_beyond_the_channel(&points));
    notes.extend(long_wifi_transmissions(&points));
    notes.extend([&STATIONS, &WIFI].into_iter().filter_map(|it| met_ends(grid, &points, it)));
    notes
}

fn empty_networks(cases: &Cases) -> Option<String> {
    let which = match cases.grid.kind {
        GridKind::Analysis | GridKind::Simulation => {
            "`laa_nodes` and `wifi_nodes` are both 0, since nobody transmits there"
        }
        GridKind::Allocation => "`laa_nodes` is 0, since there is no station",
    };
    cases.has_empty_networks().then(|| format!("points are left out where {which}"))
}

fn absent_nodes(
    grid: &Grid,
    nodes: &NodeParameters,
    subject: Subject,
    reason: &str,
) -> Vec<String> {
    if !grid.has_none_of(nodes.count) || !grid.has_none_of(nodes.hidden) {
        return Vec::new();
    }
    let idle = grid.axes.keys().filter(|param| param.declaration().subject == subject);
    idle.map(|param| format!("`{}` has no effect: {reason}", param.name())).collect()
}

/// Whether one end of the window's range is given, and the preset's other end equals it.
fn ends_meet(grid: &Grid, points: &[Point], nodes: &NodeParameters) -> bool {
    grid.is_given(nodes.preset)
        && grid.is_given(nodes.window) != grid.is_given(nodes.cap)
        && points.iter().any(|it| it.has(nodes.cap) && it.get(nodes.window) == it.get(nodes.cap))
}

fn met_ends(grid: &Grid, points: &[Point], nodes: &NodeParameters) -> Option<String> {
    if !ends_meet(grid, points, nodes) {
        return None;
    }
    let (window, cap) = (nodes.window.name(), nodes.cap.name());
    Some(if grid.is_given(nodes.cap) {
        format!("`{cap}` is not above the preset's `{window}`, and replaces it")
    } else {
        format!("`{window}` reaches the preset's cap, so it never doubles; `{cap}` sets another")
    })
}

fn cap_of_a_fixed_window(grid: &Grid, points: &[Point]) -> Option<String> {
    let is_idle = grid.axes.contains_key(&STATIONS.cap)
        && grid.always_has(Param::Backoff, Backoff::Fcw)
        && !ends_meet(grid, points, &STATIONS);
    is_idle.then(|| "`laa_max_window` has no effect: a fixed window never doubles".to_owned())
}

fn has_evened_defers(point: &Point) -> bool {
    point.count(STATIONS.count) > 0
        && point.count(WIFI.count) > 0
        && point.real(STATIONS.defer) != point.real(WIFI.defer)
}

/// Where the paper's slots are given what only the standard protocol follows.
fn slots_in_place_of_the_standard(grid: &Grid, points: &[Point]) -> Option<String> {
    // Whoever names the protocol knows of both.
    if grid.axes.get(&Param::Protocol).is_some_and(|axis| axis.count() > 1) {
        return None;
    }
    let mut slotted = points.iter().filter(|point| !point.is_standard()).peekable();
    slotted.peek()?;
    let has_presets = grid.is_given(STATIONS.preset) || grid.is_given(WIFI.preset);
    let has_defers = grid.is_given(STATIONS.defer) || grid.is_given(WIFI.defer);
    let difference = if (has_presets || has_defers) && slotted.any(has_evened_defers) {
        "the two defers differ, and the slotted protocol gives both kinds the shorter"
    } else if has_presets {
        "the slotted protocol takes a preset's numbers, and not its countdown rule"
    } else {
        return None;
    };
    Some(format!("{difference}; `protocol = \"standard\"` follows the standards' own rules"))
}

fn long_wifi_transmissions(points: &[Point]) -> Option<String> {
    points.iter().filter(|point| point.count(WIFI.count) > 0).find_map(|point| {
        let limit = point.optional::<WifiAccess>(WIFI.preset)?.longest_transmission()?;
        (point.seconds(WIFI.tx) > limit).then(|| {
            format!(
                "`wifi_tx` is past {} ms, the usual TXOP limit of `wifi_access` {}",
                (limit.0 * 1e6).round() / 1e3,
                point.get(WIFI.preset)
            )
        })
    })
}

fn hidden_nodes(grid: &Grid) -> Option<String> {
    let param = [STATIONS.hidden, WIFI.hidden].into_iter().find(|&it| !grid.has_none_of(it))?;
    Some(format!(
        "`{}` follows the paper's formula, which can be far too kind: in the default network it \
         charges a station 13% for one hidden Wi-Fi node, and a simulated one costs it over half, \
         or everything if that node never suffers in turn; simulate a site, with a `nodes_file`",
        param.name()
    ))
}

fn carrier_beyond_the_channel(points: &[Point]) -> Option<String> {
    points.iter().find_map(|point| {
        let (least, most) = point.optional::<Propagation>(Param::Channel)?.carriers();
        let carrier = point.get(Param::Carrier).number()?;
        (!(least.0..=most.0).contains(&carrier)).then(|| {
            format!(
                "`channel` {} holds from {} to {} GHz, and is extrapolated to this `carrier`; the \
                 3gpp models hold from 0.5 to 100 GHz",
                point.get(Param::Channel),
                least.0 / 1e9,
                most.0 / 1e9
            )
        })
    })
}
