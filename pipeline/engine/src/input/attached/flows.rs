//! Flows files: one link of a site a row, with its traffic and its target.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::given_file::GivenFile;
use super::schema::{InputField, TableSchema};
use super::table::AttachedTable;
use super::traces::read_trace;
use super::{losses, nodes, users};
use crate::base::Unit::{Fraction, Seconds};
use crate::base::{Result, Value};
use crate::vocabulary::Domain::{Real, Text};

pub const FROM: InputField = losses::FROM;
pub const TO: InputField = losses::TO;
pub const PERIOD: InputField =
    InputField::new("period", &["period", "interval", "cycletime"], Real(Seconds, 1e-8, 1e6));
pub const PHASE: InputField = InputField::new("phase", &["phase"], Real(Seconds, 0.0, 1e6));
pub const JITTER: InputField = InputField::new("jitter", &["jitter"], Real(Seconds, 0.0, 1e3));
pub const SIZE_SPREAD: InputField =
    InputField::new("size_spread", &["sizespread"], Real(Fraction, 0.0, 1.0));
pub const TRACE_FILE: InputField = InputField::new("trace_file", &["tracefile", "trace"], Text);
pub const DISCARD_AFTER: InputField =
    InputField::new("discard_after", &["discardafter"], Real(Seconds, 1e-6, 1e4));

#[rustfmt::skip]
pub(super) const SCHEMA: TableSchema = TableSchema {
    noun: "flow",
    stem: "flows",
    fields: &[
        FROM, TO, nodes::TRAFFIC, nodes::PACKET_SIZE, PERIOD, nodes::ARRIVAL_RATE,
        PHASE, JITTER, SIZE_SPREAD, TRACE_FILE, users::DELAY_BOUND, users::VIOLATION, DISCARD_AFTER,
    ],
    needs: &[&[FROM.name], &[TO.name]],
    exclusive: &[],
    names: None,
    most_rows: 100_000,
};

pub(super) fn settle(flows: &AttachedTable) -> Result<()> {
    let has = |field, row| flows.number(field, row).is_some();
    match (0..flows.height()).find(|&row| has(&PERIOD, row) && has(&nodes::ARRIVAL_RATE, row)) {
        Some(row) => {
            Err(flows.error_in(row, "`period` contradicts `arrival_rate`: give one of them".into()))
        }
        None => Ok(()),
    }
}

/// Reads the traces that a table names, and names them by their contents.
pub fn attach_traces(
    table: &mut AttachedTable,
    open: impl Fn(&str) -> Result<GivenFile>,
) -> Result<()> {
    let (mut read, mut names, mut notes) = (BTreeMap::new(), Vec::new(), Vec::new());
    for path in table.cells(&TRACE_FILE).iter().map(Value::text) {
        if let Some(path) = path.filter(|path| !read.contains_key(*path)) {
            let (trace, own_notes) = read_trace(open(path)?)?;
            read.insert(path.to_owned(), Arc::new(trace));
            notes.extend(own_notes);
        }
        names.push(path.map(|path| read[path].name.clone()).into());
    }
    table.set_cells(&TRACE_FILE, names);
    table.traces = read.into_values().collect();
    table.notes.extend(notes);
    Ok(())
}
