//! Nodes files: one radio of a site a row.

use std::collections::BTreeMap;

use effcap_model::{Network, WifiAccess};
use effcap_sim::site::{Deployment, GridAlignment, Phy, RadioKind, Technology};

use super::degrees::LocalPlane;
use super::schema::{InputField, TableSchema};
use super::table::AttachedTable;
use crate::base::Unit::{self, BitRate, Bits, Decibels, Fraction, Meters, Seconds, Watts};
use crate::base::{Result, Value, excerpt};
use crate::syntax::{Choice, suggest};
use crate::vocabulary::Domain::{self, Count, Real, Text};
use crate::vocabulary::choices::TrafficKind;

const COORDINATE: Domain = Real(Meters, -1e8, 1e8);
const SLOTS: Domain = Count(1, Network::MAX_WINDOW as i64);
const TIME: Domain = Real(Seconds, 0.0, 1.0);
const SOME_TIME: Domain = Real(Seconds, 1e-9, 1.0);

pub const NAME: InputField = InputField::new("name", &["name"], Text);
pub const KIND: InputField =
    InputField::new("kind", &["kind", "nodekind"], Domain::Choice(RadioKind::names));
pub const TECHNOLOGY: InputField =
    InputField::new("technology", &["technology"], Domain::Choice(<Option<Technology>>::names));
pub const STREAMS: InputField = InputField::new(
    "streams",
    &["streams", "spatialstreams", "nss"],
    Count(1, Phy::MAX_STREAMS as i64),
);
pub const MCS: InputField = InputField::new("mcs", &["mcs"], Count(0, 14));
pub const AGGREGATION: InputField =
    InputField::new("aggregation", &["aggregation"], Count(1, Phy::MAX_AGGREGATION as i64));
pub const RTS: InputField = InputField::new("rts", &["rts", "rtscts"], Domain::Flag);
pub const TTI: InputField = InputField::new("tti", &["tti"], Real(Seconds, 3e-5, 1.0));
pub const HARQ_DELAY: InputField = InputField::new("harq_delay", &["harqdelay"], TIME);
pub const TO: InputField = InputField::new("to", &["to", "receivers", "receiver"], Text);
pub const X: InputField = InputField::new("x_m", &["x"], COORDINATE).assuming("m");
pub const Y: InputField = InputField::new("y_m", &["y"], COORDINATE).assuming("m");
pub const Z: InputField = InputField::new("z_m", &["z", "height"], COORDINATE).assuming("m");
const LATITUDE: InputField =
    InputField::new("latitude", &["latitude", "lat"], Real(Unit::None, -90.0, 90.0))
        .second_to(X.name);
const LONGITUDE: InputField = InputField::new(
    "longitude",
    &["longitude", "long", "lon", "lng"],
    Real(Unit::None, -180.0, 360.0),
)
.second_to(X.name);
pub const POWER: InputField =
    InputField::new("power", &["power", "txpower", "transmitpower"], Real(Watts, 1e-15, 1e6))
        .plausible(1e-6, 10.0);
pub const ANTENNA_GAIN: InputField =
    InputField::new("antenna_gain", &["antennagain", "gain"], Real(Decibels, -100.0, 100.0))
        .plausible(-20.0, 40.0);
pub const NOISE_FIGURE: InputField =
    InputField::new("noise_figure", &["noisefigure"], Real(Decibels, 0.0, 100.0));
pub const THRESHOLD: InputField =
    InputField::new("threshold", &["threshold", "edthreshold"], Real(Watts, 1e-30, 1e6))
        .plausible(1e-15, 1e-5);
pub const REQUIRED_SINR: InputField =
    InputField::new("required_sinr", &["requiredsinr"], Real(Decibels, -100.0, 200.0));
pub const CLASS: InputField = InputField::new("class", &["class", "priorityclass"], Count(1, 4));
pub const ACCESS: InputField =
    InputField::new("access", &["access", "accesscategory"], Domain::Choice(WifiAccess::names));
pub const WINDOW: InputField = InputField::new("window", &["window"], SLOTS);
pub const MAX_WINDOW: InputField = InputField::new("max_window", &["maxwindow"], SLOTS);
pub const ATTEMPTS: InputField =
    InputField::new("attempts", &["attempts"], Count(1, Network::MAX_ATTEMPTS as i64));
pub const DEFER: InputField = InputField::new("defer", &["defer"], TIME);
pub const TX: InputField = InputField::new("tx", &["tx"], SOME_TIME);
pub const COLLISION_TX: InputField = InputField::new("collision_tx", &["collisiontx"], SOME_TIME);
pub const RATE: InputField = InputField::new("rate", &["rate"], Real(BitRate, 1e-3, 1e15));
pub const BURST_SIZE: InputField =
    InputField::new("burst_size", &["burstsize"], Real(Bits, 1e-3, 1e15));
pub const OVERHEAD: InputField = InputField::new("overhead", &["overhead"], TIME);
pub const PER: InputField =
    InputField::new("per", &["per", "packeterrorrate"], Real(Fraction, 0.0, 0.999_999));
/// Infinite for a sender that is saturated whatever the stage says.
pub const ARRIVAL_RATE: InputField =
    InputField::new("arrival_rate", &["arrivalrate"], Real(BitRate, 1e-3, 1e15))
        .or(f64::INFINITY)
        .called("saturated");
pub const TRAFFIC: InputField =
    InputField::new("traffic", &["traffic"], Domain::Choice(TrafficKind::names));
pub const PACKET_SIZE: InputField =
    InputField::new("packet_size", &["packetsize"], Real(Bits, 1.0, 1e12));
/// 0 for none.
pub const GRID: InputField = InputField::new("grid", &["grid"], TIME);
pub const ALIGNMENT: InputField =
    InputField::new("alignment", &["alignment"], Domain::Choice(GridAlignment::names));
pub const GRID_OFFSET: InputField = InputField::new("grid_offset", &["gridoffset"], TIME);

#[rustfmt::skip]
pub(super) const SCHEMA: TableSchema = TableSchema {
    noun: "radio",
    stem: "nodes",
    fields: &[
        NAME, KIND, TO, X, Y, Z, LATITUDE, LONGITUDE,
        POWER, ANTENNA_GAIN, NOISE_FIGURE, THRESHOLD, REQUIRED_SINR,
        CLASS, ACCESS, WINDOW, MAX_WINDOW, ATTEMPTS, DEFER, TX, COLLISION_TX,
        RATE, BURST_SIZE, OVERHEAD, PER,
        ARRIVAL_RATE, TRAFFIC, PACKET_SIZE,
        GRID, ALIGNMENT, GRID_OFFSET,
        TECHNOLOGY, STREAMS, MCS, AGGREGATION, RTS, TTI, HARQ_DELAY,
    ],
    needs: &[&[NAME.name]],
    exclusive: &[],
    names: Some(NAME.name),
    most_rows: Deployment::MAX_RADIOS,
};

const SEPARATOR: char = ';';

pub fn kind(nodes: &AttachedTable, row: usize) -> Option<RadioKind> {
    RadioKind::named(nodes.text(&KIND, row)).or_else(|| Some(technology(nodes, row)??.kind()))
}

/// `None` for an empty cell, and `Some(None)` for a generic radio.
pub fn technology(nodes: &AttachedTable, row: usize) -> Option<Option<Technology>> {
    Choice::named(nodes.text(&TECHNOLOGY, row))
}

pub fn receivers(nodes: &AttachedTable, row: usize) -> impl Iterator<Item = &str> {
    nodes.text(&TO, row).split(SEPARATOR).map(str::trim).filter(|name| !name.is_empty())
}

/// The complaint about a `name` that no radio has.
pub fn unknown_radio(nodes: &AttachedTable, name: &str) -> String {
    let names: Vec<&str> = (0..nodes.height()).map(|row| nodes.text(&NAME, row)).collect();
    let is_a_list = name.split([',', ' ']).all(|part| part.is_empty() || names.contains(&part));
    let hint = if is_a_list {
        format!("separate several receivers by `{SEPARATOR}`")
    } else {
        excerpt(&suggest(name, names).to_string())
    };
    format!("no radio has the name `{}`; {hint}", excerpt(name))
}

/// Each radio's row by its name.
pub struct RadioRows<'a>(BTreeMap<&'a str, usize>);

impl RadioRows<'_> {
    /// Data frames write a whole number in a column with gaps as `1.0`, which names the radio `1`.
    pub fn find(&self, name: &str) -> Option<usize> {
        let get = |name: &str| self.0.get(name).copied();
        let whole = name.strip_suffix(".0").unwrap_or(name);
        let respelled = || get(whole).or_else(|| get(&format!("{whole}.0")));
        get(name).or_else(|| whole.parse::<i64>().ok().and_then(|_| respelled()))
    }
}

pub fn rows_by_name(nodes: &AttachedTable) -> Result<RadioRows<'_>> {
    let mut rows = BTreeMap::new();
    for row in 0..nodes.height() {
        let name = nodes.text(&NAME, row);
        let complaint = match rows.insert(name, row) {
            Some(first) => format!("is used twice, first at {}", nodes.place_of(first)),
            None if name.contains(SEPARATOR) => {
                format!("holds a `{SEPARATOR}`, which separates the receivers in `to`")
            }
            None => continue,
        };
        return Err(nodes.error_in(row, format!("the name `{}` {complaint}", excerpt(name))));
    }
    Ok(RadioRows(rows))
}

/// What is wrong with a row's cells taken together.
fn contradiction(nodes: &AttachedTable, row: usize) -> Option<String> {
    let has = |field: &InputField| !nodes.cells(field)[row].is_null();
    let (foreign, owners, own): (&[InputField], _, _) = match kind(nodes, row) {
        Some(RadioKind::Wifi) => {
            (&[CLASS, GRID, ALIGNMENT, GRID_OFFSET, TTI, HARQ_DELAY], "stations", "wifi")
        }
        Some(_) => (&[ACCESS, COLLISION_TX, AGGREGATION, RTS], "Wi-Fi", "laa"),
        None if nodes.has_any(&TECHNOLOGY) => (&[], "", ""),
        None => return Some("`kind`: the cell is empty; give it, or a `technology`".to_owned()),
    };
    if technology(nodes, row).flatten().is_some_and(|it| Some(it.kind()) != kind(nodes, row)) {
        return Some("`technology` contradicts `kind`: leave one of them out".to_owned());
    }
    if let Some(InputField { name, .. }) = foreign.iter().find(|field| has(field)) {
        return Some(format!(
            "`{name}` is for {owners}, and this radio's `kind` is {own}: leave the cell empty"
        ));
    }
    if has(&RATE) && has(&BURST_SIZE) {
        return Some("`burst_size` contradicts `rate`: give one of them".to_owned());
    }
    let is_partial = has(&X) != has(&Y) || has(&Z) && !has(&X);
    is_partial.then(|| "a position needs both `x_m` and `y_m`".to_owned())
}

fn heights_left_out(nodes: &AttachedTable) -> Option<String> {
    let lacks_height =
        |&row: &usize| nodes.number(&X, row).is_some() && nodes.number(&Z, row).is_none();
    let rows = (0..nodes.height()).filter(lacks_height).filter(|_| nodes.has_any(&Z));
    nodes.note_on(rows, "`z_m` is empty, so the radio stands at a height of 0 m")
}

/// Turns degrees into metres.
fn place_on_a_plane(nodes: &mut AttachedTable) -> Result<()> {
    let mut places = Vec::new();
    for row in 0..nodes.height() {
        let (latitude, longitude) = (nodes.number(&LATITUDE, row), nodes.number(&LONGITUDE, row));
        if latitude.is_some() != longitude.is_some() {
            let complaint = "a position needs both `latitude` and `longitude`";
            return Err(nodes.error_in(row, complaint.to_owned()));
        }
        places.push(latitude.zip(longitude));
    }
    let known: Vec<_> = places.iter().copied().flatten().collect();
    let Some(plane) = LocalPlane::around(&known) else { return Ok(()) };
    let metres = places.into_iter().map(|place| place.map(|place| plane.metres(place)).unzip());
    let (east, north) = metres.map(|(x, y)| (Value::from(x), Value::from(y))).unzip();
    nodes.set_cells(&X, east);
    nodes.set_cells(&Y, north);
    [LATITUDE, LONGITUDE].iter().for_each(|field| nodes.clear(field));
    Ok(())
}

/// Checks what holds whatever the stage's parameters are, and spells kinds and receivers one way.
pub(super) fn settle(nodes: &mut AttachedTable) -> Result<()> {
    if !nodes.has_any(&KIND) && !nodes.has_any(&TECHNOLOGY) {
        return Err(nodes.error("no column is headed `kind` or `technology`, or it is empty"));
    }
    place_on_a_plane(nodes)?;
    let rows = rows_by_name(nodes)?;
    let (mut kinds, mut lists) = (Vec::new(), Vec::new());
    for row in 0..nodes.height() {
        let spelled = |name| rows.find(name).map_or(name, |row| nodes.text(&NAME, row));
        let list: Vec<&str> = receivers(nodes, row).map(spelled).collect();
        let unknown = list.iter().find(|name| rows.find(name).is_none());
        let unknown = unknown.map(|name| format!("`to`: {}", unknown_radio(nodes, name)));
        if let Some(complaint) = unknown.or_else(|| contradiction(nodes, row)) {
            return Err(nodes.error_in(row, complaint));
        }
        kinds.push(kind(nodes, row).map(RadioKind::name).into());
        lists.push(Value::from((!list.is_empty()).then(|| list.join(";"))));
    }
    let note = heights_left_out(nodes);
    nodes.notes.extend(note);
    nodes.set_cells(&KIND, kinds);
    nodes.set_cells(&TO, lists);
    Ok(())
}
