//! Users files: one user a row.

use effcap_model::allocation::Allocator;

use super::schema::{InputField, TableSchema};
use super::table::AttachedTable;
use crate::base::Unit::{self, BitRate, Decibels, Fraction, Meters, PerBit, Seconds};
use crate::base::{Result, Value};
use crate::syntax::quantity::complement;
use crate::vocabulary::Domain::{Real, Text};

/// Infinite for a user without coverage.
pub const PATH_LOSS: InputField =
    InputField::new("path_loss_db", &["pathloss"], Real(Decibels, 0.0, 300.0))
        .assuming("dB")
        .plausible(20.0, 300.0)
        .or(f64::INFINITY);
const GAIN: InputField =
    InputField::new("gain_db", &["gain", "channelgain", "pathgain"], Real(Decibels, -300.0, 0.0))
        .plausible(-300.0, -20.0)
        .or(f64::NEG_INFINITY);
pub const DISTANCE: InputField =
    InputField::new("distance_m", &["distance"], Real(Meters, 0.0, 1e5));
pub const THETA: InputField = InputField::new(
    "theta",
    &["theta", "θ", "qosexponent", "qosexponentθ"],
    Real(PerBit, 0.0, 1e6),
)
.plausible(0.0, 1.0)
.always_written();
pub const PER: InputField = InputField::new(
    "per",
    &["per", "packeterrorrate", "errorrate"],
    Real(Fraction, 0.0, 0.999_999),
)
.always_written();
pub const NAME: InputField = InputField::new("name", &["name"], Text).always_written();
pub const WEIGHT: InputField = InputField::new("weight", &["weight"], Real(Unit::None, 0.0, 1e9));
pub const MIN_RATE: InputField =
    InputField::new("min_rate", &["minrate", "minimumrate", "leastrate"], Real(BitRate, 0.0, 1e15));
pub const DELAY_BOUND: InputField =
    InputField::new("delay_bound", &["delaybound", "maxdelay"], Real(Seconds, 1e-9, 1e6));
pub const VIOLATION: InputField = InputField::new(
    "violation",
    &["violationprobability", "violation"],
    Real(Fraction, 1e-30, 0.999_999),
);

const RELIABILITY: InputField =
    InputField::new("reliability", &["reliability"], Real(Fraction, 1e-6, 1.0 - 1e-15))
        .second_to(VIOLATION.name);

pub(super) const SCHEMA: TableSchema = TableSchema {
    noun: "user",
    stem: "users",
    fields: &[
        PATH_LOSS,
        GAIN,
        DISTANCE,
        THETA,
        PER,
        NAME,
        WEIGHT,
        MIN_RATE,
        DELAY_BOUND,
        VIOLATION,
        RELIABILITY,
    ],
    needs: &[&[PATH_LOSS.name, GAIN.name, DISTANCE.name]],
    exclusive: &[[PATH_LOSS.name, GAIN.name]],
    names: Some(NAME.name),
    most_rows: Allocator::MAX_USERS as usize,
};

/// Refuses a user with two guarantees.
fn check_guarantee(users: &AttachedTable, row: usize) -> Result<()> {
    let has = |field: &InputField| users.number(field, row).is_some();
    match [DELAY_BOUND, VIOLATION].into_iter().find(has) {
        Some(field) if has(&THETA) => {
            let message = format!("`{}` contradicts `theta`: give one of them", field.name);
            Err(users.error_in(row, message))
        }
        _ => Ok(()),
    }
}

/// Leaves each user with either a path loss or a distance.
pub(super) fn settle(users: &mut AttachedTable) -> Result<()> {
    users.replace(&RELIABILITY, &VIOLATION, complement);
    users.replace(&GAIN, &PATH_LOSS, |gain| 0.0 - gain);
    let (mut losses, mut distances) = (Vec::new(), Vec::new());
    let mut overruled = Vec::new();
    for row in 0..users.height() {
        check_guarantee(users, row)?;
        let loss = users.number(&PATH_LOSS, row);
        let distance = users.number(&DISTANCE, row);
        match (loss, distance) {
            (None, None) => return Err(users.error_in(row, "the user has no place".to_owned())),
            (Some(_), Some(_)) => overruled.push(row),
            _ => {}
        }
        losses.push(loss.map_or(Value::Null, Value::Float));
        distances.push(distance.filter(|_| loss.is_none()).into());
    }
    let uncovered = (0..users.height()).filter(|&row| losses[row] == Value::Float(f64::INFINITY));
    let notes = [
        users.note_on(overruled, "the path loss is given, so `distance_m` is not used"),
        users.note_on(uncovered, "the user has no coverage, and gets no power and no bandwidth"),
    ];
    users.notes.extend(notes.into_iter().flatten());
    users.set_cells(&PATH_LOSS, losses);
    users.set_cells(&DISTANCE, distances);
    Ok(())
}
