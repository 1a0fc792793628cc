//! Losses files: the loss between two radios of a site in each row.

use super::schema::{InputField, TableSchema};
use super::table::AttachedTable;
use crate::base::Unit::{Decibels, Watts};
use crate::input::sheet::{SheetCell, SheetRow};
use crate::vocabulary::Domain::{Real, Text};

/// The greatest loss, which nothing gets through.
pub const OUT_OF_RANGE: f64 = 1000.0;

pub const FROM: InputField =
    InputField::new("from", &["from", "tx", "transmitter", "sender", "source", "src"], Text);
pub const TO: InputField =
    InputField::new("to", &["to", "rx", "receiver", "destination", "dst", "target"], Text);
/// Infinite for radios that are out of range.
pub const LOSS: InputField =
    InputField::new("loss_db", &["loss", "pathloss"], Real(Decibels, 0.0, OUT_OF_RANGE))
        .assuming("dB")
        .plausible(20.0, OUT_OF_RANGE)
        .or(f64::INFINITY);
const GAIN: InputField = InputField::new(
    "gain_db",
    &["gain", "pathgain", "channelgain"],
    Real(Decibels, -OUT_OF_RANGE, 0.0),
)
.assuming("dB")
.plausible(-OUT_OF_RANGE, -20.0)
.or(f64::NEG_INFINITY)
.second_to(LOSS.name);
/// What `to` receives when `from` sends.
pub const RSSI: InputField =
    InputField::new("rssi", &["rssi", "rss", "rxpower", "receivedpower"], Real(Watts, 1e-30, 1e3))
        .assuming("dBm")
        .plausible(1e-20, 1e-3)
        .or(f64::NEG_INFINITY)
        .second_to(LOSS.name);

pub(super) const SCHEMA: TableSchema = TableSchema {
    noun: "pair",
    stem: "losses",
    fields: &[FROM, TO, LOSS, GAIN, RSSI],
    needs: &[&[LOSS.name, GAIN.name, RSSI.name], &[FROM.name], &[TO.name]],
    exclusive: &[[GAIN.name, RSSI.name]],
    names: None,
    most_rows: 2_000_000,
};

/// Whether a row is a radio's loss to itself, or says that a pair was not measured. The columns are
/// those of its ends and of its value.
pub(super) fn says_nothing(row: &SheetRow, [from, to, value]: [usize; 3]) -> bool {
    let is_unmeasured = |cell: &SheetCell| cell.is_missing_number() && !cell.is_failed_lookup();
    let ends = [from, to].map(|end| &row.cell(end).text);
    !ends[0].is_empty()
        && !ends[1].is_empty()
        && (ends[0] == ends[1] || is_unmeasured(row.cell(value)))
}

/// Turns gains into losses.
pub(super) fn settle(losses: &mut AttachedTable) {
    losses.replace(&GAIN, &LOSS, |gain| 0.0 - gain);
}
