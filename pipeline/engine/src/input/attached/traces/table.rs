//! The packets of a table.

use std::io::Read;

use super::packets::Packets;
use crate::base::Result;
use crate::base::Unit::{Bits, Seconds};
use crate::input::attached::read;
use crate::input::attached::schema::{InputField, TableSchema};
use crate::syntax::quantity;
use crate::vocabulary::Domain::Real;

const TIME: InputField = InputField::new(
    "time",
    &["time", "timestamp", "frametimerelative", "frametimeepoch", "arrival"],
    Real(Seconds, -1e10, 1e10),
)
.assuming("s");
const SIZE: InputField = InputField::new(
    "size",
    &["size", "length", "len", "framelen", "packetsize", "bytes"],
    Real(Bits, 8.0, 3e10),
)
.assuming("B");

const SCHEMA: TableSchema = TableSchema {
    noun: "packet",
    stem: "trace",
    fields: &[TIME, SIZE],
    needs: &[&[TIME.name], &[SIZE.name]],
    exclusive: &[],
    names: None,
    most_rows: 1_000_000,
};

fn add(packets: &mut Packets, seconds: f64, bits: f64) -> Result<(), String> {
    // Whole seconds apart, so that the time of day costs no more digits than it has already.
    let nanos = seconds.trunc() as i128 * 1_000_000_000 + (seconds.fract() * 1e9).round() as i128;
    packets.add(nanos, (bits / 8.0).ceil() as u32)
}

/// In any form that people save. Returns what the user should know of it.
pub(super) fn read_whole(name: &str, bytes: Vec<u8>, packets: &mut Packets) -> Result<Vec<String>> {
    let table = read::read(&SCHEMA, name, bytes)?;
    for row in 0..table.height() {
        let [seconds, bits] = [TIME, SIZE].map(|field| table.number(&field, row).unwrap_or(0.0));
        add(packets, seconds, bits).map_err(|fault| table.error(&fault))?;
    }
    // A capture has many columns that a trace has no use for.
    Ok(table.notes.into_iter().filter(|note| !note.contains(read::UNUSED_COLUMNS)).collect())
}

/// The position of a field's column, and the value of a 1 there.
fn column(header: &csv::StringRecord, field: usize) -> Option<(usize, f64)> {
    let InputField { domain, assumed_symbol, .. } = SCHEMA.fields[field];
    header.iter().enumerate().find_map(|(position, heading)| {
        let (_, symbol) = SCHEMA.field_under(heading).filter(|found| found.0 == field)?;
        let symbol = if symbol.is_empty() { assumed_symbol? } else { &symbol };
        Some((position, quantity::parse(&format!("1 {symbol}"), domain.unit()).ok()?.value))
    })
}

/// Plain CSV, a row at a time: a header, commas, and bare numbers.
pub(super) fn stream(source: impl Read, packets: &mut Packets) -> Result<(), String> {
    let mut reader = csv::Reader::from_reader(source);
    let columns = reader.headers().ok().and_then(|header| column(header, 0).zip(column(header, 1)));
    let (time, size) = columns.ok_or(
        "is so large that it must be a capture, or plain CSV with `time` and `size` in its first line",
    )?;
    let mut row = csv::ByteRecord::new();
    while reader.read_byte_record(&mut row).map_err(|error| error.to_string())? {
        let number = |(position, unit): (usize, f64)| {
            Some(unit * str::from_utf8(&row[position]).ok()?.trim().parse::<f64>().ok()?)
        };
        match number(time)
            .zip(number(size))
            .filter(|(time, bits)| time.abs() <= 1e10 && (8.0..=3e10).contains(bits))
        {
            Some((seconds, bits)) => add(packets, seconds, bits)?,
            None => {
                let line = row.position().map_or(0, csv::Position::line);
                return Err(format!("line {line} lacks a time or a size as a plain number"));
            }
        }
    }
    Ok(())
}
