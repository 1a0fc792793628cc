//! Losses files: the loss between two radios of a site in each row.

use super::schema::{InputField, TableSchema};
use crate::base::Unit::Decibels;
use crate::vocabulary::Domain::{Real, Text};

/// The greatest loss, which nothing gets through.
pub const OUT_OF_RANGE: f64 = 1000.0;

pub const FROM: InputField = InputField::new("from", &["from"], Text);
pub const TO: InputField = InputField::new("to", &["to"], Text);
/// Infinite for radios that are out of range.
pub const LOSS: InputField =
    InputField::new("loss_db", &["loss", "pathloss"], Real(Decibels, 0.0, OUT_OF_RANGE))
        .assuming("dB")
        .plausible(20.0, OUT_OF_RANGE)
        .or(f64::INFINITY);

pub(super) const SCHEMA: TableSchema = TableSchema {
    noun: "pair",
    stem: "losses",
    fields: &[FROM, TO, LOSS],
    needs: &[&[LOSS.name], &[FROM.name], &[TO.name]],
    exclusive: &[],
    names: None,
    most_rows: 2_000_000,
};
