//! Notes on what is given to a site and has no effect there, and on defaults that seldom fit.

use std::collections::BTreeSet;

use effcap_sim::site::{Radio, RadioKind};

use super::blueprint::SiteBlueprint;
use super::source::InputsRead;
use crate::base::Value;
use crate::input::attached::{AttachedTable, InputField, flows, losses, nodes};
use crate::plan::cases::Cases;
use crate::plan::grid::Grid;
use crate::syntax::Choice;
use crate::vocabulary::Param;
use crate::vocabulary::choices::{LinkModelKind, RowKind};

/// So many cases are looked at.
const MOST_SITES: u64 = 200;

/// What every site reads, or is refused where it would not.
const ALWAYS_READ: [Param; 16] = [
    Param::NodesFile,
    Param::LossesFile,
    Param::Layout,
    Param::Protocol,
    Param::Slot,
    Param::SensingTime,
    Param::Bandwidth,
    Param::NoiseDensity,
    Param::FlowsFile,
    Param::Duration,
    Param::Replications,
    Param::Seed,
    Param::Estimator,
    Param::Precision,
    Param::Violation,
    Param::Rows,
];
const OF_CHANNEL: [Param; 3] = [Param::Channel, Param::Carrier, Param::Drops];

/// Whether some link has no `required_sinr` at either end.
fn needs_a_required_sinr(radios: &[Radio]) -> bool {
    let lacking = radios.iter().filter(|radio| radio.required_sinr.is_none());
    let names: BTreeSet<&String> = lacking.clone().map(|radio| &radio.name).collect();
    names.len() == radios.len() || lacking.flat_map(|it| &it.to).any(|to| names.contains(to))
}

/// All that any of a sample of the cases reads.
fn inputs_read(cases: &Cases) -> InputsRead {
    let mut read = InputsRead::default();
    read.parameters.extend(ALWAYS_READ);
    for (index, case) in cases.sample(MOST_SITES).enumerate() {
        let Ok(mut blueprint) = SiteBlueprint::new(cases.grid, &case.point) else { continue };
        read.absorb(std::mem::take(&mut blueprint.read));
        if case.point.is(Param::LinkModel, LinkModelKind::Adaptive) {
            read.parameters.insert(Param::LinkMargin);
        }
        if case.point.count(Param::LaaNodes) > 0 || !case.point.is(Param::Rows, RowKind::Summary) {
            read.parameters.insert(Param::Theta);
        }
        let has_generic =
            cases.grid.site_files().senders(&case.point).iter().any(|it| it.1.is_none());
        if has_generic {
            read.parameters.insert(Param::LinkModel);
        }
        if has_generic && needs_a_required_sinr(blueprint.radios()) {
            read.parameters.insert(Param::RequiredSinr);
        }
        if index == 0 && blueprint.deploy().is_ok_and(|site| site.is_random()) {
            read.parameters.extend(OF_CHANNEL);
        }
    }
    read
}

fn why_idle(grid: &Grid, param: Param) -> &'static str {
    let is_yardstick = grid.constant(Param::LaaAsWifi) == Some(Value::Bool(true));
    match param {
        Param::Channel | Param::Carrier => "no loss comes from positions",
        Param::Drops => "no loss comes from positions, so drops only add replications",
        Param::Theta => "a summary has the stations' capacity alone; `rows = \"links\"` has all",
        Param::DelayBound => "every link is saturated",
        Param::DelayOf => "no link has Poisson packets",
        Param::Traffic | Param::PacketSize | Param::OnTime | Param::OffTime => {
            "the radios are saturated, or have their own"
        }
        Param::Period | Param::Phase | Param::Jitter | Param::SizeSpread => {
            "no flow is periodic, or those that are have their own"
        }
        _ if is_yardstick => "no radio takes it, and stations act as Wi-Fi",
        _ => "no radio takes it, as they are of another kind or have their own",
    }
}

/// One note for each reason.
fn idle_parameters(grid: &Grid, read: &InputsRead) -> Vec<String> {
    let mut idle: Vec<Param> = Param::all().filter(|&param| grid.is_given(param)).collect();
    idle.retain(|param| !read.parameters.contains(param));
    let mut notes = Vec::new();
    while let Some(reason) = idle.first().map(|&param| why_idle(grid, param)) {
        let alike = idle.extract_if(.., |param| why_idle(grid, *param) == reason);
        let names: Vec<String> = alike.map(|param| format!("`{}`", param.name())).collect();
        let verb = if names.len() == 1 { "has" } else { "have" };
        notes.push(format!("{} {verb} no effect: {reason}", names.join(", ")));
    }
    notes
}

fn why_cell_is_idle(
    field: &InputField,
    is_sender: bool,
    [has_flows, is_real]: [bool; 2],
) -> &'static str {
    let is_any_of = |fields: &[InputField]| fields.iter().any(|it| it.name == field.name);
    match is_sender {
        _ if has_flows
            && is_any_of(&[nodes::TO, nodes::ARRIVAL_RATE, nodes::TRAFFIC, nodes::PACKET_SIZE]) =>
        {
            "the `flows_file` gives the links and their loads"
        }
        true if is_any_of(&[
            nodes::STREAMS,
            nodes::MCS,
            nodes::AGGREGATION,
            nodes::RTS,
            nodes::TTI,
            nodes::HARQ_DELAY,
        ]) =>
        {
            "it is for a radio of a real `technology`, and not under `laa_as_wifi`"
        }
        _ if is_real
            && is_any_of(&[
                nodes::REQUIRED_SINR,
                nodes::RATE,
                nodes::BURST_SIZE,
                nodes::OVERHEAD,
                nodes::COLLISION_TX,
            ]) =>
        {
            "a real radio has the rates and times of its `technology`"
        }
        _ if is_any_of(&[nodes::REQUIRED_SINR]) => "`link_model` is adaptive",
        false => "the radio has nobody under `to`, and only receives",
        true if is_any_of(&[nodes::RATE, nodes::BURST_SIZE]) => "`link_model` is adaptive",
        true if is_any_of(&[nodes::TRAFFIC]) => "without an `arrival_rate` the radio is saturated",
        true if is_any_of(&[nodes::PACKET_SIZE]) => "it needs Poisson `traffic` and a load",
        true if is_any_of(&[nodes::ALIGNMENT, nodes::GRID_OFFSET]) => "the station has no `grid`",
        true => "under `laa_as_wifi` a station takes the stage's parameters for Wi-Fi",
    }
}

fn idle_cells(grid: &Grid, table: &AttachedTable, read: &InputsRead) -> Vec<String> {
    let (files, mut notes) = (grid.site_files(), Vec::new());
    let (links, has_flows) = (files.links().unwrap_or_default(), files.flows.is_some());
    let is_real = read.parameters.contains(&Param::LinkMargin)
        && !read.parameters.contains(&Param::LinkModel);
    let mut naming = vec![nodes::NAME.name, nodes::KIND.name, nodes::TECHNOLOGY.name];
    naming.extend((!has_flows).then_some(nodes::TO.name));
    for field in table.schema.fields.iter().filter(|field| !naming.contains(&field.name)) {
        // Real radios of one model are described alike, whether they send or not.
        for is_sender in [true, false].into_iter().filter(|&sends| sends || !is_real) {
            let rows = (0..links.len()).filter(|&row| {
                !table.cells(field)[row].is_null()
                    && !read.has_cell(table, field, row)
                    && links[row].is_empty() != is_sender
            });
            let reason = why_cell_is_idle(field, is_sender, [has_flows, is_real]);
            notes.extend(table.note_on(rows, &format!("`{}` has no effect: {reason}", field.name)));
        }
    }
    notes
}

fn idle_flow_cells(table: &AttachedTable, read: &InputsRead) -> Vec<String> {
    let note = |field: &InputField| {
        let is_idle =
            |&row: &usize| !table.cells(field)[row].is_null() && !read.has_cell(table, field, row);
        let reason = "the flow is saturated, has other `traffic`, or its load is sought by the stage's `violation`";
        table.note_on(
            (0..table.height()).filter(is_idle),
            &format!("`{}` has no effect: {reason}", field.name),
        )
    };
    let naming = [flows::FROM.name, flows::TO.name];
    table
        .schema
        .fields
        .iter()
        .filter(|field| !naming.contains(&field.name))
        .filter_map(note)
        .collect()
}

/// A yardstick is only fair if the stations become like the site's own Wi-Fi.
fn uneven_yardstick(grid: &Grid, table: &AttachedTable, read: &InputsRead) -> Option<String> {
    use nodes::{ACCESS, ATTEMPTS, COLLISION_TX, DEFER, MAX_WINDOW, OVERHEAD, TX, WINDOW};
    let may_act_as_wifi = grid.constant(Param::LaaAsWifi) != Some(Value::Bool(false));
    if !may_act_as_wifi || !read.parameters.contains(&Param::LaaAsWifi) {
        return None;
    }
    let fields = [ACCESS, WINDOW, MAX_WINDOW, ATTEMPTS, DEFER, TX, COLLISION_TX, OVERHEAD];
    let rows = (0..table.height()).filter(|&row| {
        nodes::kind(table, row) == Some(RadioKind::Wifi)
            && fields.iter().any(|field| read.has_cell(table, field, row))
    });
    table.note_on(
        rows,
        "this Wi-Fi radio has its own channel access, and under `laa_as_wifi` stations take the \
         stage's (`wifi_access`, `wifi_tx` and so on)",
    )
}

/// One note for each preset.
fn long_transmissions(table: &AttachedTable, read: &InputsRead) -> Vec<String> {
    let (mut marked, mut notes) = (read.past_txop.clone(), Vec::new());
    while let Some(&access) = marked.values().next() {
        let rows: Vec<usize> = marked.keys().copied().filter(|row| marked[row] == access).collect();
        marked.retain(|_, other| *other != access);
        let Some(limit) = access.longest_transmission() else { continue };
        let message = format!(
            "`tx` is past {} ms, the usual TXOP limit of `access` {}",
            (limit.0 * 1e6).round() / 1e3,
            access.name()
        );
        notes.extend(table.note_on(rows, &message));
    }
    notes
}

fn doubtful_defaults(grid: &Grid, read: &InputsRead) -> Vec<String> {
    let is_default = |param| read.parameters.contains(&param) && !grid.is_given(param);
    let is_taken = |param| {
        grid.feed.iter().any(|feed| feed.parameters.get(&param).is_some_and(|fed| fed.is_taken))
    };
    let has_rssi = grid.table(Param::LossesFile).is_some_and(|it| it.has_any(&losses::RSSI));
    let notes = [
        (
            has_rssi
                && [Param::LaaPower, Param::WifiPower]
                    .iter()
                    .any(|&it| grid.constant(it).is_none()),
            "an RSSI is what arrives at whatever power the sender has, so the sweep of the power \
             leaves it as it is; give losses to see what the power does",
        ),
        (
            read.parameters.contains(&Param::LinkModel)
                && [Param::LaaTechnology, Param::WifiTechnology].into_iter().any(is_default),
            "radios without a `technology` are ideal, with no preamble, slots or rate control; \
             `laa_technology` and `wifi_technology` make them real",
        ),
        (
            is_default(Param::Rate),
            "links without a `rate` or a `burst_size` get Shannon's rate at 30 dB over \
             `bandwidth`; `link_model = \"adaptive\"` takes it from their own SNR",
        ),
        (
            is_default(Param::Channel) && !grid.is_given(Param::Layout),
            "losses between positions follow the default `channel`, the outdoor \"itu-umi\"; \
             \"itu-inh\" and \"3gpp-office\" are for indoors",
        ),
        (
            is_default(Param::Drops),
            "losses are drawn at random, and the results and their intervals are those of one \
             draw; `drops` gives more",
        ),
        (
            is_taken(Param::ArrivalRate) && !grid.is_given(Param::WifiArrivalRate),
            "on a site `arrival_rate` also loads Wi-Fi that has no load of its own; \
             `laa_arrival_rate` loads the stations alone",
        ),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned()).collect()
}

pub(crate) fn idle_inputs(cases: &Cases) -> Vec<String> {
    if cases.sample(MOST_SITES).next().is_none() {
        return Vec::new();
    }
    let (grid, read) = (cases.grid, inputs_read(cases));
    let mut notes = idle_parameters(grid, &read);
    if let Some(table) = grid.table(Param::NodesFile) {
        notes.extend(idle_cells(grid, table, &read));
        notes.extend(uneven_yardstick(grid, table, &read));
        notes.extend(long_transmissions(table, &read));
    }
    notes.extend(
        grid.table(Param::FlowsFile).iter().flat_map(|table| idle_flow_cells(table, &read)),
    );
    notes.extend(doubtful_defaults(grid, &read));
    notes
}
