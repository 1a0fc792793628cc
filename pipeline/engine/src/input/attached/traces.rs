//! Trace files: the time and the size of one packet a row.

use std::sync::Arc;

use effcap_sim::site::PacketTrace;

use super::given_file::GivenFile;
use super::pcap::{self, Captured};
use super::schema::{InputField, TableSchema};
use super::table::AttachedTable;
use super::trace_file::TraceFile;
use super::{canonical, read};
use crate::base::Unit::{Bits, Seconds};
use crate::base::{Result, Value};
use crate::input::sheet::SheetSource;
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
    most_rows: 2_000_000,
};
/// In seconds.
const LONGEST: f64 = 1e8;

fn of_capture(name: String, captured: Result<Vec<Captured>, &str>) -> Result<AttachedTable> {
    let source = SheetSource { name, is_binary: true };
    let packets = captured.map_err(|fault| source.error(&fault.to_owned().into()))?;
    let first = packets.iter().map(|packet| packet.0).min().unwrap_or(0);
    let mut table = AttachedTable::new(&SCHEMA, source, (1..=packets.len() as u64).collect());
    table.set_cells(&TIME, packets.iter().map(|it| ((it.0 - first) as f64 / 1e9).into()).collect());
    table.set_cells(&SIZE, packets.iter().map(|it| Value::from(8.0 * f64::from(it.1))).collect());
    Ok(table)
}

/// Packets may stand in any order. It returns what the user should know of the file, too.
pub(super) fn read_trace(file: GivenFile) -> Result<(TraceFile, Vec<String>)> {
    let table = match file {
        GivenFile::Carried { name, text } => canonical::read(&SCHEMA, &name, &text)?,
        GivenFile::Saved { name, bytes } => match pcap::read(&bytes) {
            Some(captured) => of_capture(name, captured)?,
            None => read::read(&SCHEMA, &name, bytes)?,
        },
    };
    let number = |field, row| table.number(field, row).unwrap_or(0.0);
    let mut packets: Vec<_> =
        (0..table.height()).map(|it| (number(&TIME, it), number(&SIZE, it))).collect();
    packets.sort_by(|one, other| one.0.total_cmp(&other.0));
    let first = packets.first().map_or(0.0, |packet| packet.0);
    if packets.last().is_some_and(|last| last.0 - first > LONGEST) {
        return Err(table.error("lasts for years: give the unit of its times in their heading"));
    }
    let whole = |&(time, bits): &(f64, f64)| {
        (((time - first) * 1e9).round() as u64, (bits / 8.0).ceil() as u32)
    };
    let ((name, text), (times, bytes)) = (table.canonical(), packets.iter().map(whole).unzip());
    let packets = PacketTrace::new(name.clone(), times, bytes);
    let packets =
        packets.map_err(|_| table.error("needs packets with sizes, at two times or more"))?;
    // A capture has many columns that a trace has no use for.
    let notes = table.notes.into_iter().filter(|note| !note.contains(read::UNUSED_COLUMNS));
    Ok((TraceFile { name, text, packets: Arc::new(packets) }, notes.collect()))
}
